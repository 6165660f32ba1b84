"""Elevation grids in metres, on ascending `latitude` and `longitude` of cell centres.

A cell holds its mean height: no grid replaces a site's own elevation.
"""

from functools import cache
from pathlib import Path

import numpy as np
import xarray as xr

from snowtools.datasets.store import pinned_path
from snowtools.errors import InputError
from snowtools.files import PathLike, opened_netcdf
from snowtools.records.quantities import UNITS, unit_named

_WORLD_CELLS_PER_DEGREE = 12
_WORLD_MISSING = 255
_LAND_M = (-450, 8900)  # The Dead Sea to Everest.
_AXES = {"lat": "latitude", "lon": "longitude", "y": "latitude", "x": "longitude"}


def _grid(metres: np.ndarray, latitude: np.ndarray, longitude: np.ndarray) -> xr.DataArray:
    coordinates = {"latitude": latitude, "longitude": longitude}
    return xr.DataArray(metres, coordinates, name="elevation_m", attrs={"units": "m"})


@cache
def _prism(path: Path) -> xr.DataArray:
    import rdata

    grid = rdata.read_rda(path)["PRISMelevation"]
    return _grid(np.ma.filled(grid["z"].astype(float), np.nan).T, grid["y"], grid["x"])


def us_elevation() -> xr.DataArray:
    """PRISM's 4 km grid around the conterminous United States; the sea is at 0 m.

    The grid is downloaded on first use.

    Returns
    -------
    xarray.DataArray
        Each cell's mean elevation in m, on ascending `latitude` and `longitude` in degrees.

    References
    ----------
    PRISM Climate Group, Oregon State University, through the R package fields.
    """
    return _prism(pinned_path("pinned/prism_elevation.rda")).copy()


def world_elevation(extent: tuple[float, float, float, float]) -> xr.DataArray:
    """A part of the 5′ world elevation grid, which is downloaded on first use.

    Parameters
    ----------
    extent : tuple of float
        West, east, south and north, in degrees; west of Greenwich is negative.

    Returns
    -------
    xarray.DataArray
        Elevation in m, in steps of 28 m, on ascending `latitude` and `longitude`. Open sea is NaN.

    References
    ----------
    Mapzen's terrain tiles, through pvlib.
    """
    west, east, south, north = extent
    with opened_netcdf(pinned_path("pinned/world_altitude.h5")) as file:
        file.set_auto_mask(False)
        coded = file["Altitude"][:][::-1]
    latitude = (np.arange(coded.shape[0]) + 0.5) / _WORLD_CELLS_PER_DEGREE - 90
    longitude = (np.arange(coded.shape[1]) + 0.5) / _WORLD_CELLS_PER_DEGREE - 180
    rows = (latitude >= south) & (latitude <= north)
    columns = (longitude >= west) & (longitude <= east)
    coded = coded[np.ix_(rows, columns)]
    metres = np.where(coded == _WORLD_MISSING, np.nan, 28.0 * coded - 450)
    return _grid(metres, latitude[rows], longitude[columns])


def read_elevation(source: PathLike | xr.DataArray) -> xr.DataArray:
    """A user's own grid of latitude and longitude: a GeoTIFF, a NetCDF file or a DataArray.

    Heights are metres unless a `units` attribute says feet.
    """
    from snowtools.records.grids.containers import named_errors

    with named_errors("The elevation grid" if isinstance(source, xr.DataArray) else source):
        grid = source if isinstance(source, xr.DataArray) else _grid_in_file(Path(source))
        grid = grid.squeeze(drop=True)
        grid = grid.rename(
            {dim: _AXES.get(str(dim).lower(), str(dim).lower()) for dim in grid.dims}
        )
        located = set(grid.dims) == {"latitude", "longitude"} <= set(grid.coords)
        if not located or np.abs(grid["latitude"]).max() > 90:
            raise InputError("it is not a latitude-longitude grid. Reproject it to WGS 84.")
        stated = str(grid.attrs.get("units", "m"))
        if (unit := unit_named(stated)) not in UNITS["elevation"]:
            raise InputError(f"its unit is {stated!r}. Give heights in m or ft.")
        grid = grid.assign_coords(longitude=(grid["longitude"].astype(float) + 180) % 360 - 180)
        grid = grid.transpose("latitude", "longitude").sortby(["latitude", "longitude"])
        metres = grid.to_numpy().astype(np.float32) * UNITS["elevation"][unit]
        if (metres > _LAND_M[1]).any():
            raise InputError(f"it rises to {np.nanmax(metres):,.0f} m. Convert it to metres.")
        metres[metres < _LAND_M[0]] = np.nan  # The sea floor, or a code for no value.
        return _grid(metres, *(grid[name].to_numpy().astype(float) for name in grid.dims))


def _grid_in_file(path: Path) -> xr.DataArray:
    from snowtools.records.grids.containers import netcdf_files
    from snowtools.records.grids.geotiff import read_bands

    if not path.is_file():
        raise InputError("there is no such file. Give a GeoTIFF or a NetCDF file.")
    if path.suffix.lower() in (".tif", ".tiff"):
        try:
            bands, latitude, longitude = read_bands(path)
        except InputError:
            raise
        except (ValueError, LookupError, ImportError) as error:
            raise InputError(f"it cannot be read ({error}). Convert it to NetCDF.") from error
        layers = [_grid(band, latitude, longitude) for band in bands]
    else:
        with netcdf_files(path)[0].opened() as file:
            file = file[["elevation_m"]] if "elevation_m" in file else file
            layers = [each.load() for each in file.data_vars.values() if each.squeeze().ndim == 2]
            layers = [each for each in layers if set(each.dims) <= set(each.coords)]
    if len(layers) != 1:
        raise InputError(f"it holds {len(layers)} grids. Save the elevations on their own.")
    return layers[0]
