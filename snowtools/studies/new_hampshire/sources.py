"""What the New Hampshire study's figures draw from, and the study's choices as parameters."""

import dataclasses
import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import pandas as pd

from snowtools.datasets.hubbard_brook import hubbard_brook_records
from snowtools.drawing import figure_data
from snowtools.drawing.entry import Source
from snowtools.drawing.parameters import Slider, Switch
from snowtools.errors import DataUnavailableError, InputError
from snowtools.loads.network_result import NetworkLoads
from snowtools.loads.station_result import DesignLoads
from snowtools.studies.new_hampshire.case_studies import CaseStudy, Place, case_study
from snowtools.studies.new_hampshire.examples import (
    HUBBARD_BROOK_TOWN,
    example_courses,
    example_records,
    new_england_records,
)
from snowtools.studies.new_hampshire.national import national_sites_nearby
from snowtools.studies.new_hampshire.published import salisbury_stations
from snowtools.studies.new_hampshire.stations import (
    FIRST_ORDER,
    UNFILTERED,
    Filters,
    checked_stations,
    station_loads,
)
from snowtools.units import FOOT, MILE, load_factor

ELEVATION = Slider("elevation", "Site elevation (ft)", 900, 0, 2500, 10)
RADIUS = Slider("radius", "Radius (miles)", 25, 5, 50)
NEAREST = Slider("nearest", "Nearest stations", 6, 3, 15)
LIMIT = Slider("limit", "Highest station (ft)", 2500, 500, 6500, 100)
FILTERS = (
    Slider("winters", "Fewest winters", 15, 10, 40),
    Slider("lowest", "Lowest pg/pmax", 0.9, 0.5, 1.2, 0.05),
    Slider("highest", "Highest pg/pmax", 1.7, 1.2, 2.5, 0.05),
    LIMIT,
)
OPTIONAL_FILTERS = (
    Switch("filtered", "Apply the filters", False),
    *(dataclasses.replace(each, needs="filtered") for each in FILTERS),
)
# The values that stand for a filter that a user's case study has turned off.
_OFF = {"winters": 0, "lowest": 0.0, "highest": 10.0, "limit": 30_000}


def filters_of(filtered: bool = True, **limits: float) -> Filters:
    if not filtered:
        return UNFILTERED
    on: dict[str, Any] = {name: value for name, value in limits.items() if value != _OFF[name]}
    return Filters(
        min_winters=on.get("winters"),
        min_ratio=on.get("lowest"),
        max_ratio=on.get("highest"),
        max_elevation_m=on["limit"] * FOOT if "limit" in on else None,
    )


def _limits(filters: Filters) -> dict[str, Any]:
    if filters == UNFILTERED:
        return {"filtered": False}
    feet = filters.max_elevation_m and round(filters.max_elevation_m / FOOT, 6)
    values = (filters.min_winters, filters.min_ratio, filters.max_ratio, feet)
    limits = {name: _OFF[name] if v is None else v for name, v in zip(_OFF, values, strict=True)}
    return limits | {"filtered": True}


@dataclass(frozen=True, eq=False)
class Surroundings:
    """A place and a table of stations. `choices` are those of the case study they came from."""

    place: Place
    stations: pd.DataFrame
    choices: dict[str, Any] = dataclasses.field(default_factory=dict)

    @property
    def simulated(self) -> bool:
        return bool(checked_stations(self.stations)["simulated"].any())

    def settings(self) -> dict[str, Any]:
        return {"elevation": round(self.place.elevation_m / FOOT)} | self.choices

    def study(
        self, elevation: int | None = None, nearest: int = 6, radius: int = 0, **filters: Any
    ) -> CaseStudy:
        place, radius = self.place, radius or self.choices.get("radius", RADIUS.value)
        if elevation not in (None, round(place.elevation_m / FOOT)):
            place = dataclasses.replace(place, elevation_m=elevation * FOOT)  # type: ignore
        options: dict[str, Any] = {"nearest": nearest, "filters": filters_of(**filters)}
        return case_study(place, self.stations, radius_km=radius * MILE, **options)


def _own_stations(data: Any) -> pd.DataFrame:
    if isinstance(data, CaseStudy):
        data = data.stations
    elif isinstance(data, DesignLoads | NetworkLoads):
        loads = figure_data.maxima_of(data)
        largest = data.table["site"].map(loads.groupby("site")["load"].max())
        in_unit = largest / data.table["unit"].map(load_factor)
        data = data.table.assign(record_max=in_unit, simulated=data.simulated)
    elif not (isinstance(data, pd.DataFrame) and "load_50" in data):
        data = station_loads(data)
    return checked_stations(data)


def _own_surroundings(data: Any) -> Surroundings:
    if isinstance(data, Surroundings):
        return data
    if isinstance(data, CaseStudy):
        within = data.stations["radius_km"][data.stations["network"] != FIRST_ORDER]
        choices = {"radius": max([1, *(math.ceil(round(km / MILE, 4)) for km in within)])}
        choices["nearest"] = len(data.nearest_values.stations)
        return Surroundings(data.place, data.stations, choices | _limits(data.filters))
    stations = _own_stations(data)
    middle = stations[["latitude", "longitude", "elevation_m"]].median()
    if middle.isna().any():
        raise InputError("No station has a position and an elevation. Give them in the table.")
    return Surroundings(Place(name="Amid the stations", **middle.to_dict()), stations)


def _around(town: str, stations: pd.DataFrame) -> Surroundings:
    return Surroundings(Place.of_town(town), stations)


@cache
def _example_stations() -> pd.DataFrame:
    return station_loads(example_records())


def _with_salisbury(stations: pd.DataFrame) -> pd.DataFrame:
    return pd.concat(map(checked_stations, (salisbury_stations(), stations)), ignore_index=True)


def _station_sets(long_records: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {
        "Around Salisbury, as printed": salisbury_stations(),
        "Long records in NH, VT and ME": long_records,
    }


def _real_sets() -> dict[str, pd.DataFrame]:
    sets = _station_sets(station_loads(new_england_records()))
    return sets | {"National sites in and near NH": national_sites_nearby()}


def _example_sets() -> dict[str, pd.DataFrame]:
    try:
        return _real_sets()
    except DataUnavailableError:
        return _station_sets(_example_stations())


_STATIONS = "records, a table of stations, or a result of `design_loads` or `case_study`"
SALISBURY = Source(
    lambda: _around("Salisbury", salisbury_stations()),
    own=_own_surroundings,
    takes=_STATIONS,
    settings=Surroundings.settings,
)
RANDOLPH = dataclasses.replace(SALISBURY, real=lambda: _around("Randolph", national_sites_nearby()))
HUBBARD_BROOK = dataclasses.replace(
    SALISBURY,
    real=lambda: _around(HUBBARD_BROOK_TOWN, station_loads(hubbard_brook_records())),
    example=lambda: _around(HUBBARD_BROOK_TOWN, station_loads(example_courses())),
)
STATIONS = Source(
    lambda: _with_salisbury(station_loads(new_england_records())),
    lambda: _with_salisbury(_example_stations()),
    own=_own_stations,
    takes=_STATIONS,
)
STATION_SETS = Source(
    _real_sets,
    _example_sets,
    own=lambda data: {"Your stations": _own_stations(data)},
    takes=_STATIONS,
)
RECORDS = Source(
    new_england_records, example_records, own=figure_data.records_of, takes=figure_data.RECORDS
)
