"""The providers' station lists: names, positions and elevations for records that lack them."""

import csv
import json
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from snowtools.datasets.store import find_local, origin_of, plain_or_gzipped
from snowtools.errors import InputError
from snowtools.records import Record, Station, unpack
from snowtools.records.identifiers import station_named
from snowtools.units import FOOT

GHCN_LIST = "ghcn/ghcnd-stations.txt"
GHCN_INVENTORY = "ghcn/ghcnd-inventory.txt"
NRCS_LISTS = ("pinned/snotel_stations.geojson", "pinned/colorado_nrcs_sites.csv")
COURSE_LIST = "pinned/snow_course_sites.txt"
NO_POSITION = "The station's position is unknown: the file has no latitude and longitude."
_GHCN_NO_ELEVATION = -999.9
_COURSE_FIELDS = (
    *("code", "network", "year", "state", "name", "begin", "end"),
    *("latitude", "longitude", "feet"),
)


class _GhcnList(Mapping[str, Station]):
    """ghcnd-stations.txt. Of its many lines, only those asked for, in any case, are parsed."""

    def __init__(self, text: str) -> None:
        self._lines = {line[:11].upper(): line for line in text.split("\n") if len(line) > 41}

    def __getitem__(self, station_id: str) -> Station:
        line = self._lines[station_id.upper()]
        try:
            latitude, longitude, elevation = map(float, (line[12:20], line[21:30], line[31:37]))
        except ValueError:
            latitude = longitude = elevation = math.nan
        if elevation == _GHCN_NO_ELEVATION:
            elevation = math.nan
        name, state = line[41:71].strip(), line[38:40].strip()
        return Station(line[:11], name, latitude, longitude, elevation, state, "ghcn")

    def __iter__(self) -> Iterator[str]:
        return (line[:11] for line in self._lines.values())

    def __len__(self) -> int:
        return len(self._lines)


class NrcsList(dict[str, Station]):
    """`periods` has each station's first and last date as written, or empty text."""

    def __init__(
        self, rows: list[dict], triplet: str, name: str, feet: str, begin: str, end: str
    ) -> None:
        self.periods: dict[str, tuple[str, str]] = {}
        for row in rows:
            station = replace(
                station_named(row[triplet]),
                name=row[name],
                latitude=float(row["latitude"]),
                longitude=float(row["longitude"]),
                elevation_m=float(row[feet]) * FOOT,
            )
            self[station.id] = station
            self.periods[station.id] = row.get(begin) or "", row.get(end) or ""


def _snotel_list(text: str) -> dict[str, Station]:
    rows = [feature["properties"] for feature in json.loads(text)["features"]]
    return NrcsList(rows, "stationTriplet", "name", "elevation", "beginDate", "endDate")


def _colorado_list(text: str) -> dict[str, Station]:
    rows = list(csv.DictReader(text.splitlines()))
    return NrcsList(rows, "site_id", "site_name", "elevation_ft", "begin_date", "end_date")


def _course_list(text: str) -> dict[str, Station]:
    lines = (map(str.strip, line.split("|")) for line in text.splitlines() if "|" in line)
    rows = [dict(zip(_COURSE_FIELDS, fields, strict=False)) for fields in lines]
    for row in rows:
        row["triplet"] = f"{row['code']}:{row['state']}:{row['network']}"
        row["name"] = row["name"].removesuffix(f"({row['code']})").strip()
    return NrcsList(rows, "triplet", "name", "feet", "begin", "end")


_PARSERS: dict[str, Callable[[str], Mapping[str, Station]]] = {
    "ghcnd-stations.txt": _GhcnList,
    "snotel_stations.geojson": _snotel_list,
    "colorado_nrcs_sites.csv": _colorado_list,
    "snow_course_sites.txt": _course_list,
}


def parsed_list(path: Path) -> Mapping[str, Station]:
    """Stations by id. A file is parsed once, and again only if it changes."""
    return _parsed(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=8)
def _parsed(path: Path, _modified: int) -> Mapping[str, Station]:
    try:
        text = unpack.gunzipped(unpack.file_bytes(path)).decode("utf-8-sig", errors="replace")
        return _PARSERS[path.name.removesuffix(".gz")](text)
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"The station list {path} is damaged. Delete it and run `snowtools fetch lists`."
        ) from error


def local_lists(
    names: tuple[str, ...], beside: Path | None = None
) -> Iterator[Mapping[str, Station]]:
    """The lists of these names on this machine, those near the folder `beside` first."""
    for name in names:
        near = [beside / Path(name).name, beside.parent / name] if beside else []
        for plain in near:
            if path := plain_or_gzipped(plain):
                yield parsed_list(path)
        if path := find_local(name):
            yield parsed_list(path)


def lists_of(network: str) -> tuple[str, ...]:
    """The lists that may hold a network's stations, the most exact first."""
    lists = {
        "ghcn": (GHCN_LIST,),
        "snotel": NRCS_LISTS,
        "snow course": (NRCS_LISTS[1], COURSE_LIST),
    }
    return lists.get(network, ())


def listed_station(station: Station, beside: Path | None = None) -> Station | None:
    lists = local_lists(lists_of(station.network), beside)
    return next((listed[station.id] for listed in lists if station.id in listed), None)


def located(record: Record, beside: Path | None = None) -> Record:
    """The record with what its file does not say about the station taken from the lists.

    `beside` is the folder of the record's file. A downloaded file also tells where it came from.
    """
    station = record.station
    unknown = [key for key, value in vars(station).items() if value == "" or value != value]
    if unknown and (listed := listed_station(station, beside)):
        station = replace(station, **{key: getattr(listed, key) for key in unknown})
    source, notes = record.source, record.notes
    if beside and source.path.endswith(".gz") and (origin := origin_of(source.path)):
        source = replace(source, origin=origin.served_by)
        notes += (origin.note,) if origin.note else ()
    if math.isnan(station.latitude) and lists_of(station.network):
        notes += (
            "The station's position is unknown: it is in no station list on this machine "
            "(`snowtools fetch lists` gets them).",
        )
    elif math.isnan(station.latitude):
        notes += (NO_POSITION,)
    return replace(record, station=station, source=source, notes=notes)
