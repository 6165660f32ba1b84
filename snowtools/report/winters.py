"""A site's record in the report: its maxima, their conversion, and what was left out."""

import math
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from snowtools.density import get_conversion
from snowtools.drawing.style import depth_unit
from snowtools.errors import SnowtoolsError
from snowtools.geo import PLACE
from snowtools.loads.evidence import removed_readings
from snowtools.loads.result import Result, Site
from snowtools.loads.station_result import SiteLoads
from snowtools.maxima.readings import as_read
from snowtools.maxima.selection import HEAVY_BUT_INCOMPLETE, MONTHS_MISSED
from snowtools.records import Record, Station
from snowtools.report.equations import equation
from snowtools.report.page import text_grid
from snowtools.report.text import load_text

_ELEMENTS = {"depth": "Depth", "swe": "Water"}
_ROWS_ON_A_PAGE = 50
# Each set of missing months would otherwise have a line of its own.
_WITH_MONTHS_APART = {
    MONTHS_MISSED.kind: str(MONTHS_MISSED.of(months="the months named")),
    HEAVY_BUT_INCOMPLETE.kind: "no reading in the months named, but above the median",
}


def conversions(
    result: Result, row: pd.Series, kept: pd.DataFrame, records: list[Record]
) -> list[dict[str, Any]]:
    converted, found = kept[kept["source"] == "depth"], []
    by_id = {record.station.id: record for record in records}
    for (station, name), rows in (
        converted.groupby(["station", "conversion"]) if len(converted) else ()
    ):
        record = by_id.get(str(station))
        place = record.station if record else Station(str(station), "", *row[PLACE].astype(float))
        try:
            lines = equation(
                get_conversion(result.facts.settings.conversion or name), place, record
            )
        except SnowtoolsError:
            lines = equation(None, place, record)
        at = f" at {station}" * (kept["station"].nunique() > 1)
        found.append({"count": len(rows), "at": at, "name": name, "lines": lines})
    return found


def removals(result: Result, site: Site, records: list[Record]) -> dict[str, Any]:
    """The count of removed readings, and their table if the records are at hand."""
    if not isinstance(result, SiteLoads):
        return {"count": 0, "table": None}
    stations = result.stations[result.stations["site"] == site.row["site"]]
    runs, (size, length) = removed_readings(result, records), depth_unit(result.units)
    count = int(max(runs["readings"].sum(), stations["removed"].sum()))
    read_as, rows = {record.station.id: record.read_as for record in records}, []
    for run in runs.to_dict("records"):
        quantity, largest = as_read(read_as[run["station"]], run["element"], run["largest_mm"])
        if quantity != "load":
            quantity, largest = _ELEMENTS[run["element"]], f"{run['largest_mm'] / size:.1f}"
        name = quantity.capitalize() + f" at {run['station']}" * (len(stations) > 1)
        dates = " to ".join(dict.fromkeys([run["first"], run["last"]]))
        rows.append([name, dates, f"{run['readings']:,}", largest, run["by"], run["reason"]])
    unit = "" if given_as_loads(records) else f" ({length})"
    headings = ["", "Dates", "Readings", f"Largest{unit}", "Removed by", "Reason"]
    if not runs["reason"].any():
        headings, rows = headings[:-1], [row[:-1] for row in rows]
    return {"count": count, "table": text_grid(headings, rows, range(2, 4)) if rows else None}


def given_as_loads(records: list[Record]) -> bool:
    """Their water equivalent is then only how they are held, and is not shown."""
    return {quantity for each in records for quantity, _ in each.read_as.values()} == {"load"}


def winter_tables(kept: pd.DataFrame, unit: str, records: list[Record]) -> dict[str, Any]:
    """The maxima, in tables that stand side by side."""
    size, length = depth_unit(unit)
    suspect = kept.get("suspect", pd.Series("", kept.index)) != ""
    columns = {
        "Winter": [f"{year}{'?' * odd}" for year, odd in zip(kept["winter"], suspect, strict=True)],
        "Date": kept["date"].tolist(),
        unit: [load_text(load, unit) for load in kept["load"]],
    }
    readings = ["✓" if np.isnan(mm) else f"{mm / size:.1f}" for mm in kept["reading_mm"]]
    has_readings = "station" in kept and not given_as_loads(records)
    for source, heading in _ELEMENTS.items() if has_readings else ():
        columns[heading] = np.where(kept["source"] == source, readings, "").tolist()
    columns = {heading: cells for heading, cells in columns.items() if any(cells)}
    rows, beside = list(zip(*columns.values(), strict=True)), {2: 6, 3: 4}.get(len(columns), 3)
    step = min(max(math.ceil(len(rows) / beside), 1), _ROWS_ON_A_PAGE)
    numbers = range(1 + ("Date" in columns), len(columns))
    return {
        "tables": [
            text_grid(list(columns), rows[at : at + step], numbers)
            for at in range(0, len(rows), step)
        ],
        "length": length,
        "dated": "Date" in columns,
        "readings": has_readings,
        "ticks": has_readings and "✓" in readings,
        "suspect": bool(suspect.any()),
    }


def by_reason(maxima: pd.DataFrame, removed: pd.DataFrame, unit: str) -> list[str]:
    """The winters that were dropped, or kept with a remark: a line for each reason.

    Those that lost all their readings, as `removed_winters` tells, are not called unread.
    """
    emptied = removed[removed["load"].isna()]
    maxima = maxima[~maxima["winter"].isin(emptied["winter"])]
    lines = [
        f"{'Removed by the reviewer' if reviewed else 'Left out as gross errors'}: "
        f"{', '.join(_spans(rows['winter'].tolist()))}."
        for reviewed, rows in emptied.groupby("reviewed")
    ]
    named: dict[tuple[bool, str], list[str]] = {}
    unread: dict[tuple[bool, str], list[int]] = {}
    remarked = maxima.loc[maxima["flags"].astype(bool), ["winter", "load", "kept", "flags"]]
    for winter, load, kept, flags in remarked.itertuples(index=False):
        details = [f"{load_text(load, unit)} {unit}"]
        details += [str(flag.values["months"]) for flag in flags if "months" in flag.values]
        reason = "; ".join(_WITH_MONTHS_APART.get(flag.kind, str(flag)) for flag in flags)
        entries = named.setdefault((kept, reason), [])
        if pd.isna(load):
            unread.setdefault((kept, reason), []).append(winter)
        else:
            entries.append(f"{winter} ({'; '.join(details)})")
    return lines + [
        f"{'Kept' if key[0] else 'Dropped'}, {key[1]}: "
        f"{', '.join([*entries, *_spans(unread.get(key, []))])}."
        for key, entries in sorted(named.items())
    ]


def _spans(years: list[int]) -> list[str]:
    runs = [
        [year for _, year in run] for _, run in groupby(enumerate(years), lambda x: x[1] - x[0])
    ]
    return [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
