"""Which rows of a table belong to which station, and what the table says about it."""

import math
import re
import unicodedata
from dataclasses import replace
from typing import Any

import numpy as np

from snowtools.errors import InputError
from snowtools.records import limits
from snowtools.records.assemble import grouped
from snowtools.records.identifiers import station_named
from snowtools.records.model import Station
from snowtools.records.quantities import UNITS
from snowtools.records.questions import listed
from snowtools.records.tables.headings import NAME_ROLES, is_summary
from snowtools.records.tables.numbers import number
from snowtools.records.tables.providers import Provider
from snowtools.records.tables.sheets import cell_text
from snowtools.records.tables.table import Table

# NRCS's Report Generator describes its stations in the comments above the table.
_NRCS_LISTED = re.compile(
    r"(SNOTEL|SNOLITE|SNOW COURSE\S*(?: MARKER)?) (\w+): (.+?),? ([A-Z]{2})\b\W*$", re.I | re.M
)
_NRCS_HEADED = re.compile(
    r"^\W*(.+?) \((\w+)\)\W*?\n\W*([a-z ]+?) +(SNOTEL|SNOLITE|Snow Course).* Site - (\d+) (ft|m)\b",
    re.I | re.M,
)
_LOWEST_REAL = -900  # Below are codes for a missing position or elevation.
_NRCS_NETWORKS = {"snote": "SNTL", "snoli": "SNTLT", "snow ": "SNOW"}
_NRCS_STATES = {
    "alaska": "AK",
    "arizona": "AZ",
    "california": "CA",
    "colorado": "CO",
    "idaho": "ID",
    "montana": "MT",
    "nevada": "NV",
    "new mexico": "NM",
    "oregon": "OR",
    "south dakota": "SD",
    "utah": "UT",
    "washington": "WA",
    "wyoming": "WY",
}


def nrcs_stations(title: str) -> dict[str, Station]:
    """The stations that a Report Generator preamble names, by their numbers."""
    title = "\n".join(line[:200] for line in title.splitlines())
    found = {}
    for network, code, name, state in _NRCS_LISTED.findall(title):
        found[code.upper()] = _nrcs_station(code, state, network, name)
    for name, code, state, network, height, unit in _NRCS_HEADED.findall(title):
        station = found.get(code.upper()) or _nrcs_station(
            code, _NRCS_STATES.get(state.lower(), ""), network, name
        )
        elevation = int(height) * UNITS["elevation"][unit.lower()]
        found[code.upper()] = replace(station, elevation_m=elevation)
    return found


def titled_stations(title: str, provider: Provider) -> dict[str, Station]:
    """The stations that the lines above a provider's table describe, by their ids in capitals."""
    matches = (re.search(pattern, title[:5000], re.I | re.M) for pattern in provider.described)
    found: dict[str, Any] = {k: v.strip() for m in matches if m for k, v in m.groupdict().items()}
    for key in {"latitude", "longitude", "elevation_m"} & set(found):
        try:
            found[key] = float(found[key].replace(",", "."))
        except ValueError:
            del found[key]
    name = found.pop("id", "") or found.get("name")
    return {name.upper(): Station(name, **found)} if name else nrcs_stations(title)


def _nrcs_station(code: str, state: str, network: str, name: str) -> Station:
    triplet = f"{code}:{state}:{_NRCS_NETWORKS[network[:5].lower()]}" if state else code
    return replace(station_named(triplet), name=name.strip())


def station_called(label: str, described: dict[str, Station]) -> Station:
    """`label` is an id, a name, an NRCS number, or 'Name (number)'."""
    code = re.fullmatch(r".*\((\w+)\)", label)
    return described.get((code[1] if code else label).upper()) or station_named(label)


def rows_by_station(table: Table) -> dict[str, np.ndarray]:
    """Row numbers by the label in the station column; the label is '' if there is none."""
    column = table.column(*NAME_ROLES)
    if column is not None and _counts_rows(table):
        column = table.column("place", "name")
    if column is None:
        return {"": np.arange(len(table.lines))}
    limits.require_within(len(column.cells), limits.MAX_STATIONS_IN_FILE, "stations")
    spellings: dict[str, str] = {}
    texts = (" ".join(unicodedata.normalize("NFC", cell_text(c)).split()) for c in column.cells)
    labels = np.array([spellings.setdefault(_plain(text), text) for text in texts], object)
    groups = grouped(_filled_down(labels[column.codes], table))
    return _apart_by_state(_without_summaries(groups, table), table)


def _plain(name: str) -> str:
    """'ALTA' and 'Alta.' are one station."""
    return unicodedata.normalize("NFKC", name).casefold().removesuffix(".")


def _filled_down(labels: np.ndarray, table: Table) -> np.ndarray:
    """Merged cells name each station once. Any other gap could belong to any station."""
    blank = labels == ""
    if not blank.any() or blank.all():
        return labels
    named = labels[~blank]
    if blank[0] or len(set(named)) < len(named):
        raise InputError(f"line {table.lines[blank.argmax()]} names no station. Fill it in.")
    table.notes.append("Rows that name no station were given to the station above them.")
    return labels[np.maximum.accumulate(np.where(blank, 0, np.arange(len(labels))))]


def _without_summaries(groups: dict[str, np.ndarray], table: Table) -> dict[str, np.ndarray]:
    """Rows headed Max or Median sum the stations up. The town of Max has a state or a position."""
    summaries = [
        label
        for label, rows in groups.items()
        if is_summary(label) and not _last(table, rows, "state", "latitude")
    ]
    if len(summaries) in (0, len(groups)):
        return groups
    table.notes.append(f"Rows that summarise the others were left out: {listed(summaries)}.")
    return {label: rows for label, rows in groups.items() if label not in summaries}


def _apart_by_state(groups: dict[str, np.ndarray], table: Table) -> dict[str, np.ndarray]:
    """Springfield, IL is not Springfield, MA."""
    if (column := table.column("state")) is None:
        return groups
    states = np.array([cell_text(cell).upper() for cell in column.cells], object)[column.codes]
    apart = {}
    for label, rows in groups.items():
        parts = grouped(states[rows])
        if len(parts.keys() - {""}) < 2:
            apart[label] = rows
        else:
            apart |= {f"{label}, {state}".strip(", "): rows[own] for state, own in parts.items()}
    return apart


def _counts_rows(table: Table) -> bool:
    """Whether a column called 'id' merely numbers the rows."""
    at = table.header.position("site")
    if at is None or table.header.headings[at].text.lower() != "id":
        return False
    return 2 < len(table.columns[at].cells) == len(table.lines)


def described_station(
    table: Table, station: Station, rows: np.ndarray, mark: str, notes: list[str]
) -> Station:
    """The station with the name, state, position and elevation that its last rows give."""
    name = unicodedata.normalize("NFC", _last(table, rows, "name", "place"))
    state = _last(table, rows, "state")
    if station.network == "ghcn" and (noaa := re.fullmatch(r"(.+), ([A-Z]{2}) US", name, re.I)):
        name, state = noaa[1], noaa[2].upper()
    if name and station_named(name).id.casefold() != station.id.casefold():
        station = replace(station, name=name)
    station = _with_position(replace(station, state=state or station.state), table, rows, notes)
    at = table.header.position("elevation")
    height, unit = _number(table, rows, "elevation", mark, notes)
    if at is None or math.isnan(height):
        return station
    usual = "m" if station.network == "ghcn" else table.header.provider.units.get("elevation", "")
    if (unit := unit or table.header.headings[at].unit or usual) in UNITS["elevation"]:
        return replace(station, elevation_m=height * UNITS["elevation"][unit])
    notes.append("The elevation is not used: add (m) or (ft) to its heading.")
    return station


def _with_position(station: Station, table: Table, rows: np.ndarray, notes: list[str]) -> Station:
    latitude, longitude = (_number(table, rows, r, "", notes)[0] for r in ("latitude", "longitude"))
    if abs(latitude) <= 90 and -180 <= longitude <= 360:
        return replace(station, latitude=latitude, longitude=longitude - 360 * (longitude > 180))
    if not (math.isnan(latitude) and math.isnan(longitude)):
        notes.append(
            f"Latitude {latitude:g}, longitude {longitude:g} is not a valid position, and is not "
            "used."
        )
    return station


def _last(table: Table, rows: np.ndarray, *roles: str) -> str:
    column = table.column(*roles)
    texts = (cell_text(column.cells[code]) for code in column.codes[rows[::-1]]) if column else ()
    return next(filter(None, texts), "")


def _number(
    table: Table, rows: np.ndarray, role: str, mark: str, notes: list[str]
) -> tuple[float, str]:
    text = _last(table, rows, role)
    if role != "elevation":  # Degrees have no thousands.
        text, mark = text.removesuffix("°"), "," if "," in text else "."
    try:
        value, unit = number(text, mark)
    except InputError as error:
        notes.append(f"The {role} is not used: {error}")
        return math.nan, ""
    return value if value > _LOWEST_REAL else math.nan, unit
