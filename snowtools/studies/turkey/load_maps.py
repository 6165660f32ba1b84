"""Figs. 19 to 24 and 32: maps of a grid's cells, and those of its loads rebuilt without one."""

from typing import Any, NamedTuple

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from snowtools.drawing.entry import Exhibit
from snowtools.drawing.grids import cell_map, mappable
from snowtools.loads.grid_result import GridLoads, grid_extent
from snowtools.mapping import Kriging
from snowtools.mapping.altitude import AltitudeDownscaling
from snowtools.reliability.scenario import CATEGORIES
from snowtools.studies.turkey.country_map import (
    city_sites,
    era5_points,
    in_turkey,
    turkey_map,
)
from snowtools.studies.turkey.downscaling import as_grid, cell_sites, downscale, has_load, places_of
from snowtools.studies.turkey.examples import terrain_under
from snowtools.studies.turkey.figures import load_map, statistic_map
from snowtools.studies.turkey.service_life import MEAN_RATIOS
from snowtools.studies.turkey.sources import (
    CALENDAR,
    CELL_TAIL,
    Cells,
    PrintedCities,
    example_cells,
)
from snowtools.units import load_factor

MODELS = {"Kriging with altitude": Kriging, "Altitude function": AltitudeDownscaling}
_PRINTED_PERIODS = {f"load_{years}": years for years in MEAN_RATIOS}
_PRINTED_FIT = {CALENDAR.name: CALENDAR.value, CELL_TAIL.name: CELL_TAIL.value}
_NOT_PRINTED = (
    "The thesis prints nothing for these choices, so this is the lessons' example grid. To see "
    "Turkey with them, give your own ERA5."
)


class _Points(NamedTuple):
    """Places in Turkey with their `load` in kPa, and the terrain to carry it to."""

    table: pd.DataFrame
    elevation: xr.DataArray
    title: str


def load_choices(cells: Cells | PrintedCities) -> dict[str, str]:
    if isinstance(cells, PrintedCities):
        periods = {f"{years}-year load": name for name, years in _PRINTED_PERIODS.items()}
        return periods | {f"Category {each} targeted load": f"rtl_{each}" for each in CATEGORIES}
    labels = mappable(cells.loads()).items()
    return {label: name for label, name in labels if name.startswith(("load_", "rtl_"))}


def draw_loads(
    cells: Cells | PrintedCities, variable: str, units: str, model: str = "", **fit: Any
) -> Exhibit:
    """The load at each point or, with one of MODELS, its contours."""
    if isinstance(cells, PrintedCities):
        if variable not in _PRINTED_PERIODS or fit != _PRINTED_FIT:
            example = draw_loads(example_cells(), variable, units, model, **fit)
            return example._replace(text=_NOT_PRINTED)
        points = _rebuilt_points(cells.terrain, _PRINTED_PERIODS[variable])
    elif _spans_turkey(cells.loads(**fit)):
        points = _grid_points(cells, variable, **fit)
    else:
        return _draw_elsewhere(cells, variable, units, model, **fit)
    name = next(label for label, each in load_choices(cells).items() if each == variable)
    loads = _interpolated(points, model) if model else points.table
    return Exhibit(load_map(loads, name, points.title, units))


def draw_statistic(cells: Cells, variable: str, units: str = "kPa", **fit: Any) -> Figure:
    """The "deviation", "cov" or "change" of each cell's maxima."""
    loads = cells.loads(**fit)
    if not _spans_turkey(loads):
        return cell_map(loads, variable, units=units, title=cells.title)
    values = loads.cells[variable]
    values = values.where(as_grid(in_turkey(places_of(values)), values))
    label = next(label for label, name in mappable(loads).items() if name == variable)
    if variable != "cov":
        values, label = values * load_factor(loads.units) / load_factor(units), f"{label} ({units})"
    return statistic_map(values, label, cells.title, signed=variable == "change")


def _spans_turkey(loads: GridLoads) -> bool:
    (west, east, south, north), cities = grid_extent(loads), city_sites()
    spanned = cities["longitude"].between(west, east) & cities["latitude"].between(south, north)
    return bool(spanned.all())


def _rebuilt_points(terrain: str, years: int) -> _Points:
    country, points = turkey_map(terrain=terrain), era5_points().query("inside")
    axes = {name: xr.DataArray(points[name].to_numpy()) for name in ("latitude", "longitude")}
    elevation = country.grid["elevation_m"]
    table = points.assign(elevation_m=elevation.sel(axes, method="nearest")).dropna()
    table["load"] = MEAN_RATIOS[years] * country.model.predict(table)
    title = country.label.replace("; ", ";\n")
    if years != 50:
        title += f"; the 50-year load × {MEAN_RATIOS[years]}, the thesis's mean ratio"
    return _Points(table, elevation, title)


def _grid_points(cells: Cells, variable: str, **fit: Any) -> _Points:
    loads = cells.loads(**fit)
    elevation = terrain_under(loads)
    table = cell_sites(loads, elevation, variable)
    table["load"] *= load_factor(loads.units)
    places = places_of(elevation)
    shown = in_turkey(places) & has_load(loads, places)
    # Some coastal cells of the world grid count as sea, and have no height.
    heights = places["elevation_m"].fillna(0).where(shown).to_numpy()
    return _Points(table[in_turkey(table)], as_grid(heights, elevation), cells.title)


def _interpolated(points: _Points, model: str) -> xr.DataArray:
    fitted = MODELS[model]().fit(points.table)
    return as_grid(fitted.predict(places_of(points.elevation)), points.elevation)


def _draw_elsewhere(cells: Cells, variable: str, units: str, model: str, **fit: Any) -> Exhibit:
    loads, fine = cells.loads(**fit), None
    if model:
        fine = downscale(loads, terrain_under(loads), variable=variable, model=MODELS[model]())
    look: dict[str, Any] = {"units": units, "title": cells.title}
    return Exhibit(cell_map(loads, variable, downscaled=fine, contours=bool(model), **look))
