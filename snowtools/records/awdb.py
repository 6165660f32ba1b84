"""Replies of NRCS's AWDB REST service: SNOTEL stations and snow courses, as JSON."""

import datetime
import json
import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from snowtools.errors import InputError
from snowtools.records import limits
from snowtools.records.assemble import SNOW, counted, each_station, make_record
from snowtools.records.identifiers import station_named
from snowtools.records.model import Record, Source
from snowtools.records.network import Network
from snowtools.records.quantities import COLUMN_OF, UNITS, converted, unit_named

# PREC is left out: it accumulates over the water year.
KINDS = {
    "WTEQ": "swe",
    "SNWD": "depth",
    "PRCP": "precipitation",
    "TMAX": "tmax",
    "TMIN": "tmin",
    "TAVG": "tmean",
}
_SNOW_ELEMENTS = ("WTEQ", "SNWD")
_DURATIONS = ("DAILY", "HOURLY", "SEMIMONTHLY", "MONTHLY")  # the first that is present is used
_EPOCH = datetime.date(1970, 1, 1).toordinal()


def read_awdb(content: bytes, source: Source) -> Network:
    limits.require_within(len(content), limits.MAX_JSON_BYTES, "bytes of JSON")
    limits.require_within(content.count(b"{") + content.count(b"["), limits.MAX_ROWS, "values")
    try:
        reply = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError("the JSON is damaged or cut off. Download it again.") from error
    entries = reply if isinstance(reply, list) else [reply]
    if not entries:
        raise InputError("NRCS's reply holds no station. Check the station's id and the dates.")
    if not all(isinstance(e, dict) and isinstance(e.get("stationTriplet"), str) for e in entries):
        raise InputError(
            "this JSON is not a data reply of NRCS's AWDB service. Save other tables as CSV."
        )
    limits.require_within(len(entries), limits.MAX_STATIONS_IN_FILE, "stations")
    source = replace(source, format="NRCS AWDB JSON")
    makers = (
        (station_named(entry["stationTriplet"]).id, partial(_record, entry, source))
        for entry in entries
    )
    return each_station(makers, source.path)


def _record(entry: dict[str, Any], source: Source) -> Record:
    station = station_named(entry["stationTriplet"])
    notes: list[str] = []
    try:
        duration, blocks = _chosen_blocks(entry, notes)
        series = {
            COLUMN_OF[KINDS[code]]: _series(code, block, notes) for code, block in blocks.items()
        }
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(
            f"the data of {station.id} is not laid out as AWDB's replies are ({error!r:.80}). "
            "Download it again."
        ) from error
    if duration != "DAILY":
        series = {name: pair for name, pair in series.items() if name in SNOW}
    days = np.unique(np.concatenate([own for own, _ in series.values()]))
    columns = {name: np.full(len(days), np.nan) for name in series}
    for name, (own, values) in series.items():
        np.fmax.at(columns[name], np.searchsorted(days, own), values)
    if duration in ("DAILY", "HOURLY"):
        return make_record(station, days, columns, source, notes=notes)
    notes.append("The values are occasional readings, which can miss a winter's peak.")
    return make_record(station, days, columns, source, step="survey", notes=notes)


def _chosen_blocks(entry: dict[str, Any], notes: list[str]) -> tuple[str, dict[str, Any]]:
    """The finest duration that has snow, and the first sensor of each element at that duration."""
    found: dict[str, dict[str, Any]] = {}
    for block in entry.get("data") or []:
        element = block["stationElement"]
        if element["elementCode"] in KINDS and block.get("values"):
            duration = element.get("durationName", "DAILY").strip().upper()
            if (
                found.setdefault(duration, {}).setdefault(element["elementCode"], block)
                is not block
            ):
                notes.append(f"Of several {element['elementCode']} sensors, the first is used.")
    for duration in _DURATIONS:
        blocks = found.get(duration, {})
        absent = [code for code in _SNOW_ELEMENTS if code not in blocks]
        if len(absent) < len(_SNOW_ELEMENTS):
            notes += (f"The reply has no {code} values." for code in absent)
            return duration, blocks
    raise InputError(
        f"the reply for {entry['stationTriplet']} has no daily or monthly WTEQ (water equivalent) "
        "or SNWD (snow depth). Request one of these elements."
    )


def _series(code: str, block: dict[str, Any], notes: list[str]) -> tuple[np.ndarray, np.ndarray]:
    spelling = str(block["stationElement"].get("storedUnitCode") or "")
    unit = unit_named(spelling)
    if unit not in UNITS[KINDS[code]]:
        raise InputError(f"{code} has the unknown unit {spelling[:20]!r}. Download it again.")
    given = [item for item in block["values"] if item.get("value") is not None]
    items = [item for item in given if item.get("qcFlag") != "S"]
    if suspect := len(given) - len(items):
        notes.append(f"{counted(suspect, f'{code} value')} left out, marked suspect by NRCS.")
    values = [float(item["value"]) for item in items]
    if not all(map(math.isfinite, values)):
        raise ValueError("a value is not finite")
    days = np.array([_date(item).toordinal() - _EPOCH for item in items], np.int64)
    return days, converted(np.array(values), KINDS[code], unit)


def _date(item: dict[str, Any]) -> datetime.date:
    """The day of measurement, or else the first day of the month or half month."""
    if written := item.get("date") or item.get("collectionDate"):
        return datetime.date.fromisoformat(written[:10])
    day = 16 if str(item.get("monthPart")) == "2" else 1
    return datetime.date(int(item["year"]), int(item["month"]), day)
