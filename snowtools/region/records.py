"""Which records a study takes, and where their stations stand."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from snowtools.datasets.collection import collection, file_name
from snowtools.datasets.fetching import failure_summary, fetch
from snowtools.datasets.providers import local_path
from snowtools.datasets.record_lengths import listed_periods
from snowtools.datasets.station_lists import (
    COURSE_LIST,
    GHCN_INVENTORY,
    GHCN_LIST,
    NO_POSITION,
    NRCS_LISTS,
    parsed_list,
)
from snowtools.datasets.store import find_local
from snowtools.errors import DataUnavailableError, InputError
from snowtools.geo import PLACE
from snowtools.mapping.tables import read_named_places
from snowtools.mapping.towns import search_key
from snowtools.records import Network, Station
from snowtools.records.named_columns import table_name
from snowtools.region.area import Area
from snowtools.region.land import Land
from snowtools.region.progress import Reporter
from snowtools.units import FOOT

#: Stations count within 150 km of the area, as far as a map reaches from its sites. Where that
#: gives fewer than 60, the reach grows up to 300 km: the model has some 40 parameters to learn.
REACH_KM, FARTHEST_KM, _ENOUGH_STATIONS = 150.0, 300.0, 60
_LONG_RECORD_YEARS = 30  # The national study's Tier 1.
# Stations' heights, in the right unit, are within this factor of the grid's; feet are 3.3 off.
_HEIGHT_FACTOR = 1.6
_LEAST_RELIEF_M = 100.0  # Near sea level, a ratio of heights says nothing.


def within_reach(distance_km: np.ndarray) -> np.ndarray:
    """Which stations, at these distances from the area, are near enough to inform its map."""
    ranked = np.sort(distance_km[distance_km <= FARTHEST_KM])
    return distance_km <= ranked[:_ENOUGH_STATIONS].max(initial=REACH_KM)


def collection_files(area: Area, report: Reporter) -> list[Path]:
    """The collection's stations and snow courses in and around the area, downloaded if need be."""
    lists = [
        parsed_list(local_path(name)) for name in (*reversed(NRCS_LISTS), COURSE_LIST, GHCN_LIST)
    ]
    listed = (next((each[s.id] for each in lists if s.id in each), s) for s in collection())
    near = within_reach(_distances(area, list(listed)))
    names = [file_name(station) for station, use in zip(collection(), near, strict=True) if use]
    if failures := failure_summary(_fetched(names, report)):
        raise DataUnavailableError(f"The study of {area.name} lacks some records. {failures}")
    return [path for name in names if (path := find_local(name))]


def other_long_records(area: Area, report: Reporter) -> tuple[list[Path], list[str]]:
    """NOAA's stations in the area that the collection lacks; and notes on any that failed."""
    local_path(GHCN_INVENTORY)
    periods, listed = listed_periods([]), parsed_list(local_path(GHCN_LIST))
    long = periods.index[periods["last_year"] - periods["first_year"] + 1 >= _LONG_RECORD_YEARS]
    # Ids that begin USS are NOAA's copies of SNOTEL stations.
    ids = set(long[~long.str.startswith("USS")]) - {station.id for station in collection()}
    stations = [listed[each] for each in sorted(ids) if each in listed]
    inside = _distances(area, stations) == 0
    names = [file_name(station) for station, use in zip(stations, inside, strict=True) if use]
    failures = failure_summary(_fetched(names, report))
    files = list(filter(None, map(find_local, names)))
    if failures and not files:
        raise DataUnavailableError(f"NOAA's other records could not be added. {failures}")
    note = f"{len(names) - len(files):,} of NOAA's other records are missing. {failures}"
    return files, [note] if failures else []


def _distances(area: Area, stations: list[Station]) -> np.ndarray:
    north, east = np.reshape([(s.latitude, s.longitude) for s in stations], (-1, 2)).T
    west_end, east_end, south_end, north_end = area.extent(FARTHEST_KM)
    near = (east >= west_end) & (east <= east_end) & (north >= south_end) & (north <= north_end)
    return area.distance_km(np.where(near, north, np.nan), east)


def _fetched(names: list[str], report: Reporter) -> pd.DataFrame:
    """`fetch`'s table for those of the files that are not on this machine."""
    missing = [name for name in names if not find_local(name)]
    if not missing:
        return pd.DataFrame({"status": [], "reason": []})

    def show(done: int, total: int, text: str) -> None:
        report("inputs", text or f"Downloading {len(missing):,} records", done / total)

    return fetch([Path(n).stem if n.startswith("ghcn/") else n for n in missing], progress=show)


def read_positions(source: Any, land: Land) -> tuple[pd.DataFrame, list[str]]:
    """A table of stations with their names, positions and elevations; and what was assumed."""
    table = read_named_places(source)
    if "latitude" not in table or "longitude" not in table or not table["name"].any():
        raise InputError(
            f"{table_name(source)}: positions need the columns name, latitude, longitude and "
            "elevation_m. Add or rename them."
        )
    return with_metres(table, land, table_name(source), required=True)


def with_metres(
    table: pd.DataFrame, land: Land, source: str, *, required: bool = False
) -> tuple[pd.DataFrame, list[str]]:
    """With `elevation_m`. Heights that state no unit must match the elevation grid in one."""
    if "elevation_m" in table or not (required or "elevation" in table):
        return table, []
    if "elevation" in table and "latitude" in table and "longitude" in table:
        places = table[["latitude", "longitude"]].to_numpy()
        ground = pd.Series([land.ground.at(*place) for place in places], table.index)
        ratios = (table["elevation"] / ground)[ground > _LEAST_RELIEF_M].dropna()
        for unit, metres in (("metres", 1.0), ("feet", FOOT)):
            if len(ratios) and 1 / _HEIGHT_FACTOR < ratios.median() * metres < _HEIGHT_FACTOR:
                note = f"{source} gives its elevations no unit; they match the grid as {unit}."
                return table.assign(elevation_m=table["elevation"] * metres), [note]
    raise InputError(f"{source}: it needs a column headed elevation_m or elevation_ft. Add one.")


def positioned(network: Network, positions: pd.DataFrame) -> Network:
    """The records, each at the position that the table gives for its id or name, if it does."""
    keyed = pd.concat(
        positions[PLACE].assign(key=positions[column].map(search_key))
        for column in positions.columns.intersection(["name", "id"])
    )
    keyed = keyed[keyed["key"] != ""].drop_duplicates().set_index("key")
    records = []
    for record in network.records:
        station = record.station
        keys = [key for key in map(search_key, (station.id, station.name)) if key in keyed.index]
        if keys:
            rows = keyed.loc[keys[:1]]
            if len(rows) > 1:
                raise InputError(f"{station.id} has {len(rows)} positions in the table. Keep one.")
            station = replace(station, **rows.iloc[0].dropna().to_dict())
            notes = tuple(note for note in record.notes if note != NO_POSITION)
            record = replace(record, station=station, notes=notes)
        records.append(record)
    return Network(tuple(records), network.failures)
