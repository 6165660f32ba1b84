"""From a grid's coarse cells to a finer elevation grid (Temel 2020, §3.5, §3.7 and §3.9)."""

import warnings

import numpy as np
import pandas as pd
import xarray as xr

from snowtools.errors import InputError, SnowtoolsWarning, require_choice
from snowtools.loads.grid_result import GridLoads, cell_edges
from snowtools.mapping import Interpolator
from snowtools.mapping.altitude import AltitudeDownscaling
from snowtools.maxima.grids import PEAK_WARNINGS

_AXES = ["latitude", "longitude"]


def downscale(
    loads: GridLoads,
    elevation: xr.DataArray,
    *,
    variable: str = "load_50",
    model: Interpolator | None = None,
) -> xr.DataArray:
    """Carry one of a grid's loads to the cells of a finer elevation grid.

    Parameters
    ----------
    loads : GridLoads
        A result of `grid_loads`.
    elevation : xarray.DataArray
        In m, on latitude and longitude, such as `world_elevation(grid_extent(loads))`.
    variable : str, default "load_50"
        A return level or a targeted load of `loads.cells`.
    model : Interpolator, optional
        One whose target is "load". By default `AltitudeDownscaling()`; `Kriging()` draws the
        thesis's contour maps.

    Returns
    -------
    xarray.DataArray
        On the axes of `elevation`, in the unit of `loads`. A place outside the grid, or in a cell
        that has no load, is NaN.

    References
    ----------
    Temel (2020), §3.5, §3.7 and §3.9.
    """
    sites = cell_sites(loads, elevation, variable)
    model = (model or AltitudeDownscaling()).fit(sites)
    places = places_of(elevation)
    places["elevation_m"] = places["elevation_m"].where(has_load(loads, places))
    attributes = loads.cells[variable].attrs | {"simulated": int(loads.simulated)}
    if elevation.attrs.get("simulated"):
        attributes["simulated"] = 1
    return as_grid(model.predict(places), elevation).rename(variable).assign_attrs(attributes)


def cell_sites(
    loads: GridLoads, elevation: xr.DataArray, variable: str = "load_50"
) -> pd.DataFrame:
    """latitude, longitude, elevation_m and load of the cells to interpolate from.

    A cell's elevation is the reanalysis's own if its files gave it, or else the mean of `elevation`
    over the cell. Snow-free cells that touch the sea are left out, since ERA5 puts no snow on water
    and their zeros would lower the loads along the coast.
    """
    names = [str(name) for name in loads.cells if str(name).startswith(("load_", "rtl_"))]
    require_choice("load", variable, names)
    for text in {*PEAK_WARNINGS.values()} & {*loads.notes}:  # The cells' flags do not reach a map.
        warnings.warn(text, SnowtoolsWarning, stacklevel=3)
    cells, places = loads.table(), places_of(elevation)
    heights = places["elevation_m"].groupby(_cell_rows(loads, places))
    if "elevation_m" not in cells:
        cells["elevation_m"] = heights.mean()
    coastal = (heights.min() <= 0) | (heights.count() < heights.size())
    sea = (cells["load_50"] == 0) & coastal.reindex(cells.index, fill_value=True)
    sites = cells.loc[~sea, [*_AXES, "elevation_m", variable]].rename(columns={variable: "load"})
    sites = sites.dropna().reset_index(drop=True)
    if sites.empty:
        raise InputError("The elevation grid covers no cell with a load. Give one of that area.")
    return sites


def has_load(loads: GridLoads, places: pd.DataFrame) -> np.ndarray:
    """Whether each place lies in a cell that has a result."""
    rows = _cell_rows(loads, places)
    return (rows >= 0) & loads.cells["load_50"].notnull().to_numpy().ravel()[rows]


def places_of(elevation: xr.DataArray) -> pd.DataFrame:
    """A table of an elevation grid's cells. Such grids hold depths offshore, taken here as 0 m."""
    if set(elevation.dims) != set(_AXES):
        raise InputError("Give the elevation in m on the axes latitude and longitude.")
    heights = elevation.reset_coords(drop=True).clip(min=0)
    return heights.to_dataframe("elevation_m", _AXES).reset_index()


def as_grid(values: np.ndarray, like: xr.DataArray) -> xr.DataArray:
    """Values in the order of `places_of(like)`, back on its axes."""
    axes = {name: like[name].to_numpy() for name in _AXES}
    return xr.DataArray(values.reshape([like.sizes[name] for name in _AXES]), axes)


def _cell_rows(loads: GridLoads, places: pd.DataFrame) -> np.ndarray:
    """The row of `loads.table()` in which each place lies, or −1."""
    y, x = (cell_edges(loads.cells[name].to_numpy()) for name in _AXES)
    row = np.searchsorted(y, places["latitude"]) - 1
    column = np.searchsorted(x, (places["longitude"] - x[0]) % 360 + x[0]) - 1
    inside = (row >= 0) & (row < len(y) - 1) & (column >= 0) & (column < len(x) - 1)
    return np.where(inside, row * (len(x) - 1) + column, -1)
