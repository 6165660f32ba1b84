"""Predicting onto an elevation grid, and saving the result as NetCDF (CF) or CSV."""

from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
import xarray as xr
from tqdm import tqdm

from snowtools import __version__
from snowtools.datasets.elevation import us_elevation, world_elevation
from snowtools.datasets.outlines import conterminous_us
from snowtools.errors import InputError, SettingError
from snowtools.files import PathLike, write_netcdf, write_text
from snowtools.mapping.load_map import CASE_STUDY, CASE_STUDY_RISE_M, CASE_STUDY_SITES
from snowtools.mapping.places import CF_UNITS, numbers
from snowtools.records.csv_text import as_csv

FORMAT_VERSION = 1
_CELLS_AT_ONCE = 25_000
_WGS_84 = {
    "grid_mapping_name": "latitude_longitude",
    "semi_major_axis": 6378137.0,
    "inverse_flattening": 298.257223563,
    "crs_wkt": 'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
    'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]',
}
_ATTRIBUTES: dict[str, dict[str, object]] = {
    "latitude": {"standard_name": "latitude", "units": "degrees_north", "axis": "Y"},
    "longitude": {"standard_name": "longitude", "units": "degrees_east", "axis": "X"},
    "elevation_m": {"standard_name": "surface_altitude", "units": "m"},
    "case_study": {
        "long_name": f"over {CASE_STUDY_RISE_M:g} m above the {CASE_STUDY_SITES} nearest sites",
        "flag_values": np.array([0, 1], np.int8),
        "flag_meanings": "mapped needs_case_study",
    },
}


def in_conterminous_us(sites: pd.DataFrame) -> bool:
    """Whether the sites lie within the 4 km grid's frame, and mostly on US land."""
    latitude, longitude = _positions(sites)
    framed = (np.abs(latitude - 37) <= 13.5) & (np.abs(longitude + 95.75) <= 30.25)
    return bool(
        framed.all() and shapely.contains_xy(conterminous_us(), longitude, latitude).mean() > 0.5
    )


def elevation_around(sites: pd.DataFrame, *, margin_degrees: float) -> xr.DataArray:
    """The 4 km grid if the sites are in the conterminous US, otherwise the 5′ world grid."""
    latitude, longitude = _positions(sites)
    west, east = longitude.min() - margin_degrees, longitude.max() + margin_degrees
    south, north = latitude.min() - margin_degrees, latitude.max() + margin_degrees
    if in_conterminous_us(sites):
        return us_elevation().sel(latitude=slice(south, north), longitude=slice(west, east))
    return world_elevation((west, east, south, north))


def land_around(sites: pd.DataFrame) -> xr.DataArray:
    """The cells to map from these sites: their extent and a little more, without the sea."""
    elevation = elevation_around(sites, margin_degrees=0.25)
    return clipped(elevation, conterminous_us()) if in_conterminous_us(sites) else elevation


def _positions(sites: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    latitude, longitude = numbers(sites, "latitude"), numbers(sites, "longitude")
    known = np.isfinite(latitude + longitude)
    if not known.any():
        raise InputError("No site has a position. Fill in latitude and longitude.")
    return latitude[known], (longitude[known] + 180) % 360 - 180


def clipped(grid: xr.DataArray, area: shapely.Geometry) -> xr.DataArray:
    """The grid, empty where a cell's centre is outside `area`."""
    shapely.prepare(area)
    longitude, latitude = grid["longitude"].to_numpy(), grid["latitude"].to_numpy()
    inside = shapely.contains_xy(area, longitude, latitude[:, None])
    return grid.where(xr.DataArray(inside, dims=("latitude", "longitude")))


def predict_grid(
    predict: Callable[[pd.DataFrame], pd.DataFrame],
    elevation: xr.DataArray,
    *,
    unit: str,
    settings: Mapping[str, str] | None = None,
    progress: bool = False,
    marks_falls: bool = False,
) -> xr.Dataset:
    """The loads that `predict` (as of a LoadMap) gives in each cell that has an elevation.

    `unit` names the unit that they come in ('' if unknown); `settings` become attributes.
    `marks_falls` says that `predict` also asks for a case study where loads fall with height.
    """
    elevation = elevation.transpose("latitude", "longitude")
    rows, columns = np.nonzero(elevation.notnull().to_numpy())
    if not rows.size:
        raise InputError("The elevation grid has no land cells here. Check the sites' positions.")
    cells = pd.DataFrame(
        {
            "latitude": elevation["latitude"].to_numpy()[rows],
            "longitude": elevation["longitude"].to_numpy()[columns],
            "elevation_m": elevation.to_numpy()[rows, columns],
        }
    )
    starts = tqdm(
        range(0, len(cells), _CELLS_AT_ONCE), "Mapping", disable=None if progress else True
    )
    mapped = pd.concat(predict(cells.iloc[start : start + _CELLS_AT_ONCE]) for start in starts)
    mapped["case_study"] = mapped.pop("status") == CASE_STUDY
    grid = load_grid(mapped, elevation, unit, settings)
    if marks_falls:
        grid["case_study"].attrs["long_name"] += ", or where the fit falls with height"
    return grid


def load_grid(
    mapped: pd.DataFrame, elevation: xr.DataArray, unit: str, settings: Mapping[str, str] | None
) -> xr.Dataset:
    """The columns of `mapped` as layers. It has a row for each cell with an elevation, in order."""
    rows, columns = np.nonzero(elevation.notnull().to_numpy())
    grid = xr.Dataset({"elevation_m": elevation.astype(np.float32)})
    for name, values in mapped.items():
        layer = np.full(elevation.shape, np.nan, np.float32)
        layer[rows, columns] = values
        grid[name] = elevation.dims, layer
        if name not in _ATTRIBUTES:
            grid[name].attrs["long_name"] = _described(str(name))
            grid[name].attrs |= {"units": CF_UNITS.get(unit, unit)} if unit else {}
    for name, attributes in _ATTRIBUTES.items():
        grid[name].attrs = dict(attributes)
    return grid.assign_attrs(
        Conventions="CF-1.8",
        title="Mapped ground snow loads",
        source=f"snowtools {__version__}",
        comment="Research results at each cell's mean height: the building code governs design.",
        load_unit=unit,
        snowtools_map_format=FORMAT_VERSION,
        **(settings or {}),
    )


def _described(name: str) -> str:
    load, _, bound = name.rpartition("_")
    if bound in ("lower", "upper"):
        return f"{bound} bound of the 90 % prediction interval of {load or 'load'}"
    if load == "rtl":
        return f"reliability-targeted ground snow load, risk category {bound}"
    return f"{bound}-year ground snow load" if load == "load" else "ground snow load"


def georeferenced(grid: xr.Dataset) -> xr.Dataset:
    """With its coordinate system named as CF does, so that a GIS need not ask for it."""
    layers = {name: layer.assign_attrs(grid_mapping="crs") for name, layer in grid.items()}
    return grid.assign(layers).assign(crs=xr.DataArray(np.int8(0), attrs=_WGS_84))


def require_grid_path(path: PathLike) -> None:
    if Path(path).suffix.lower() not in (".nc", ".csv"):
        raise SettingError(f"Cannot tell the format of {path}. End its name in .nc or .csv.")


def write_grid(grid: xr.Dataset, path: PathLike) -> None:
    """Save as NetCDF ('.nc') or as CSV with a row for each cell that has a load ('.csv')."""
    require_grid_path(path)
    if Path(path).suffix.lower() == ".csv":
        cells = grid.to_dataframe().dropna().reset_index().astype(float).round(5)
        cells["case_study"] = cells["case_study"].astype(int)
        labels = {"unit": grid.attrs["load_unit"], "simulated": grid.attrs.get("simulated")}
        write_text(path, as_csv(cells.assign(**{k: text for k, text in labels.items() if text})))
        return
    encoding: dict = {name: {"zlib": True} for name, layer in grid.items() if layer.ndim}
    encoding["case_study"] |= {"dtype": "int8", "_FillValue": -1}
    encoding |= {name: {"_FillValue": None} for name in grid.coords}
    write_netcdf(grid, path, encoding)
