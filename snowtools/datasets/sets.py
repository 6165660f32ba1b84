"""The named sets of files that `fetch` gets, and how much of each is on this machine."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import pandas as pd

from snowtools.datasets import store
from snowtools.datasets.bundled import bundled_table
from snowtools.datasets.collection import chosen_stations, file_name
from snowtools.datasets.station_lists import COURSE_LIST, GHCN_INVENTORY, GHCN_LIST, NRCS_LISTS
from snowtools.records import Station
from snowtools.records.identifiers import station_named

STARTER_STATIONS = (
    *("USW00023062", "USC00050848", "USC00054770"),  # Denver, Boulder, Lamar
    *("USC00130133", "USW00014742"),  # Algona, Burlington
    *("415_CO_SNTL", "335_CO_SNTL", "679_WA_SNTL"),  # Copper Mountain, Berthoud Summit, Paradise
)
# The collection's first-order stations with water equivalent, precipitation, temperature and wind.
WEATHER_STATIONS = tuple(
    f"USW000{number:05}"
    for number in (
        *(4725, 14735, 14737, 14742, 14765, 14771, 14778, 14860),
        *(14922, 23051, 23062, 23185, 24121, 24143, 24144, 94008),
    )
)
# NOAA's files grow daily, so these are estimates, mostly from one real compressed file.
_ESTIMATED_BYTES = {GHCN_LIST: 11_200_000, GHCN_INVENTORY: 36_000_000}
_ESTIMATED_BYTES |= {f"ghcn/{name}.dly": 1_050_000 for name in STARTER_STATIONS[:5]}
_ESTIMATED_STATION_BYTES = 760_000
_LISTS = (GHCN_LIST, *NRCS_LISTS)


def _pinned(*starts: str) -> list[str]:
    """The registry's tables, maps and grids whose names begin with any of these."""
    prefixes = tuple(f"pinned/{start}" for start in starts)
    return [name for name in store.registry().index if name.startswith(prefixes)]


def _records(stations: Iterable[Station]) -> list[str]:
    return [*_LISTS, *map(file_name, stations)]


def _map() -> list[str]:
    names = "national_loads", "ecoregions", "prism_elevation", "normals_", "ghcn_snow_stations"
    return _pinned(*names)


def _basics() -> list[str]:
    """What the screens, conversions and fits may consult for any US station."""
    return [*_map(), *_pinned("national_fits", "county_snowfall")]


def _courses(state: str | None = None) -> list[str]:
    return [NRCS_LISTS[1], COURSE_LIST, *map(file_name, chosen_stations(state, "snow course"))]


def _new_england() -> list[str]:
    stations = (each for state in ("NH", "VT", "ME") for each in chosen_stations(state))
    pinned = _pinned("new_hampshire", "hubbard_brook", "prism_elevation")
    return [*_basics(), *pinned, *_records(stations)]


def paired_stations(snotel_step: int = 1) -> list[Station]:
    """The stations whose depths and water equivalents train the conversions."""
    lowland = set(bundled_table("depth_to_load_stations.csv")["id"])
    ghcn = [station for station in chosen_stations(network="ghcn") if station.id in lowland]
    return ghcn + chosen_stations(network="snotel")[::snotel_step]


class DataSet(NamedTuple):
    """`files` takes the state that narrows the set, which only plain sets of records heed."""

    holds: str
    files: Callable[[str | None], list[str]]


SETS = {
    "starter": DataSet(
        "Eight stations, the station lists, and the national study's sites and map",
        lambda _: [*_basics(), *_records(map(station_named, STARTER_STATIONS))],
    ),
    "map": DataSet(
        "The national study's sites, ecoregions, US elevation and normals", lambda _: _map()
    ),
    "roofs": DataSet("Canadian ground and roof loads", lambda _: _pinned("ground_to_roof")),
    "germany": DataSet("Two German stations with weather", lambda _: _pinned("dwd_")),
    "weather": DataSet(
        "Those two and 16 US stations with weather, for the mass balance",
        lambda _: [*_pinned("dwd_"), *_records(map(station_named, WEATHER_STATIONS))],
    ),
    "grids": DataSet(
        "ERA5 in Panjshir, world elevation and Turkey's provinces",
        lambda _: _pinned("era5_", "world_altitude", "turkey_"),
    ),
    "new-england": DataSet(
        "New Hampshire's towns, Hubbard Brook, and the records of NH, VT and ME",
        lambda _: _new_england(),
    ),
    "colorado": DataSet(
        "Colorado's daily records and snow courses",
        lambda _: [*_basics(), *_records(chosen_stations("CO")), *_courses("CO")],
    ),
    "pairs": DataSet(
        "The records with both depth and water equivalent",
        lambda _: [*_basics(), *_records(paired_stations())],
    ),
    "pinned": DataSet("All of the studies' tables, maps and grids", lambda _: _pinned("")),
    "lists": DataSet("NOAA's and NRCS's station lists", lambda _: [*_LISTS, COURSE_LIST]),
    "inventory": DataSet("The years that each NOAA station covers", lambda _: [GHCN_INVENTORY]),
    "courses": DataSet("Colorado's snow courses", _courses),
    "ghcn": DataSet(
        "The long GHCN-Daily records", lambda state: _records(chosen_stations(state, "ghcn"))
    ),
    "snotel": DataSet(
        "The SNOTEL records", lambda state: _records(chosen_stations(state, "snotel"))
    ),
    "records": DataSet("Both of these", lambda state: _records(chosen_stations(state))),
    "all": DataSet(
        "All that the lessons use",
        lambda state: [
            *_pinned(""),
            *_records(chosen_stations(state)),
            *(_courses() if state is None or state.upper() == "CO" else ()),
        ],
    ),
}


def set_files(name: str, state: str | None = None) -> list[str]:
    return list(dict.fromkeys(SETS[name].files(state)))


def set_status(names: Iterable[str] = SETS, state: str | None = None) -> pd.DataFrame:
    """By set: files, here (how many of them), megabytes (to download in all), missing_megabytes
    and holds. Nothing is downloaded, and nothing is remembered between calls."""
    sizes = store.registry()["bytes"].to_dict() | _ESTIMATED_BYTES
    files = {name: set_files(name, state) for name in names}
    absent = {file for file in set().union(*files.values()) if not store.find_local(file)}

    def megabytes(chosen: Iterable[str]) -> float:
        return sum(sizes.get(file, _ESTIMATED_STATION_BYTES) for file in chosen) / 1e6

    rows = {
        name: {
            "files": len(own),
            "here": len(set(own) - absent),
            "megabytes": megabytes(own),
            "missing_megabytes": megabytes(absent.intersection(own)),
            "holds": SETS[name].holds,
        }
        for name, own in files.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("set")
