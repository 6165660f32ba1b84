"""What the Turkish study's figures draw from, and the study's choices as parameters."""

import dataclasses
from functools import cache, lru_cache
from typing import Any, NamedTuple

import pandas as pd
import xarray as xr

from snowtools.drawing import figure_data
from snowtools.drawing.entry import Source
from snowtools.drawing.parameters import TAIL, Slider, Switch, as_fraction
from snowtools.errors import InputError
from snowtools.loads.grid_result import GridLoads
from snowtools.loads.grids import grid_loads
from snowtools.maxima import WinterRules
from snowtools.maxima.grids import season_of
from snowtools.records.grids import SnowGrid, open_grid
from snowtools.studies.turkey.country_map import (
    THESIS_FUNCTION,
    TurkeyMap,
    station_sites,
    turkey_map,
)
from snowtools.studies.turkey.downscaling import cell_sites
from snowtools.studies.turkey.examples import (
    example_grid,
    example_provinces,
    example_terrain,
    terrain_under,
)
from snowtools.studies.turkey.method import FIT
from snowtools.studies.turkey.published import printed_table, provinces
from snowtools.units import load_factor

THESIS_YEARS = range(1979, 2019)
_PANJSHIR = "ERA5 for the Panjshir basin in Afghanistan, 1979-2018, in place of Turkey's"


class Cells(NamedTuple):
    """Daily values, or loads that are computed already; the title and last year of an example."""

    grid: SnowGrid | GridLoads
    title: str = ""
    last_year: int | None = None

    def loads(self, calendar: bool = True, tail: int = TAIL.value) -> GridLoads:
        if isinstance(self.grid, GridLoads):
            return self.grid
        return _grid_loads(self.grid, calendar, tail, self.last_year)


class PrintedCities(NamedTuple):
    """No grid: the loads are to be rebuilt from Table A.5, on this `terrain` of `turkey_map`."""

    terrain: str


@lru_cache(maxsize=8)
def _grid_loads(grid: SnowGrid, calendar: bool, tail: int, last_year: int | None) -> GridLoads:
    season = WinterRules(first_month=1, last_month=12) if calendar else season_of(grid)
    return grid_loads(
        grid,
        units="kPa",
        rules=dataclasses.replace(season, last_winter=last_year),
        fit=dataclasses.replace(FIT, tail_fraction=as_fraction(tail)),
    )


def _can_be_refitted(cells: Cells | PrintedCities) -> bool:
    return isinstance(cells, PrintedCities) or not isinstance(cells.grid, GridLoads)


CALENDAR = Switch("calendar", "Calendar years", True, applies=_can_be_refitted)
CELL_TAIL = dataclasses.replace(TAIL, applies=_can_be_refitted)


def example_cells() -> Cells:
    grid = example_grid()
    return Cells(grid, "" if grid.simulated else _PANJSHIR, THESIS_YEARS[-1])


def _own_cells(data: Any) -> Cells:
    if isinstance(data, Cells):
        return data
    return Cells(data if isinstance(data, GridLoads) else open_grid(data))


class Country(NamedTuple):
    """What `turkey_map` is made from."""

    loads: GridLoads | None
    terrain: str | xr.DataArray

    def mapped(self, **options: Any) -> TurkeyMap:
        return turkey_map(self.loads, terrain=self.terrain, **options)

    def settings(self) -> dict[str, int]:
        """The b that fits the user's cells."""
        return {} if self.loads is None else {"b": round(min(self.mapped().model.function.b, 2e4))}


def _own_country(data: Any) -> Country:
    if isinstance(data, Country):
        return data
    return Country(_own_cells(data).loads(), _example_terrain())


def _own_sites(data: Any) -> pd.DataFrame:
    if isinstance(data, pd.DataFrame):
        if missing := {"elevation_m", "load"} - set(data):
            raise InputError(f"The table lacks {' and '.join(sorted(missing))}. Loads are in kPa.")
        if "unit" in data:
            return data.assign(load=data["load"] * data["unit"].map(load_factor), unit="kPa")
        return data
    loads = _own_cells(data).loads()
    sites = cell_sites(loads, terrain_under(loads))
    return sites.assign(load=sites["load"] * load_factor(loads.units), simulated=loads.simulated)


def _kutahya() -> pd.DataFrame:
    columns = {"site": "Kütahya", "name": "Kütahya, ERA5, 1979-2018"}
    return pd.DataFrame({"load": printed_table("2")["load_kPa"], **columns})


# Cached, so that a lesson says once what is absent.
_example_terrain, _example_provinces = cache(example_terrain), cache(example_provinces)

B = Slider("b", "Altitude scale b (m)", round(THESIS_FUNCTION.b), 500, 3000)
_GRID = "a grid, or a result of `grid_loads`"
GRID = Source(example_cells, own=_own_cells, takes=_GRID)
GRID_OR_CITIES = Source(
    lambda: PrintedCities("world"),
    lambda: PrintedCities(_example_terrain()),
    own=_own_cells,
    takes=_GRID,
)
COUNTRY = Source(
    lambda: Country(None, "world"),
    lambda: Country(None, _example_terrain()),
    own=_own_country,
    takes=f"{_GRID}, over Turkey",
    settings=Country.settings,
)
SITES = Source(station_sites, own=_own_sites, takes=f"{_GRID}, or a table of elevation_m and load")
KUTAHYA = Source(_kutahya, own=figure_data.maxima_of, takes=figure_data.MAXIMA)
PROVINCES = Source(provinces, _example_provinces)
