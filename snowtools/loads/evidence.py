"""The readings behind a site's maxima: when each maximum fell, and what was removed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from snowtools.datasets.study_labels import study_labels
from snowtools.density import get_conversion
from snowtools.errors import SnowtoolsError
from snowtools.loads.result import Result, Site
from snowtools.loads.station_result import SiteLoads
from snowtools.maxima.decisions import Decision, apply_decisions
from snowtools.maxima.readings import ELEMENTS, readings_of, record_days
from snowtools.records import Record
from snowtools.units import KPA_PER_MM_WATER, load_factor

_SCREENS = "the screens"


def site_records(result: Result, site: Site) -> tuple[list[Record], list[str]]:
    """Its records as they were read, if they can be had; and what became of any changed file."""
    if not isinstance(result, SiteLoads):
        return [], []
    stations = result.stations["station"][result.stations["site"] == site.row["site"]]
    records, changes, facts = [], [], result.facts
    for station in stations:
        changed = [text for file in facts.files.get(station, ()) if (text := file.change())]
        changes += changed
        if station in facts.records or not changed:
            records += result.records_of([station])
    return records, list(dict.fromkeys(changes))


def decisions_on(table: pd.DataFrame, station: str, decision: str = "") -> list[Decision]:
    """A station's rows of a result's `decisions`; or of its `suspects`, with this `decision`."""
    rows = table[table["station"] == station]
    first, last = (
        np.array(rows[end].tolist(), "datetime64[D]").astype(int) for end in ("first", "last")
    )
    verdicts = [decision] * len(rows) if decision else rows["decision"]
    columns = rows["station"], rows["element"], first.tolist(), last.tolist(), verdicts
    reasons = rows["reason"] if "reason" in rows and not decision else [""] * len(rows)
    return list(map(Decision._make, zip(*columns, reasons, strict=True)))


def _stages(result: SiteLoads, record: Record) -> Iterator[tuple[str, Record]]:
    """The record after each kind of removal, with whose word it was."""
    station, listed = record.station.id, result.facts.settings.study_removals
    labels = study_labels(record.station) if listed else None
    record = apply_decisions(record, decisions_on(result.decisions, station), labels).record
    yield "the reviewer or the national study" if listed else "the reviewer", record
    errors = decisions_on(result.suspects[result.suspects["removed"]], station, "remove")
    yield _SCREENS, apply_decisions(record, errors).record


def readings_used(result: SiteLoads, site: Site, record: Record) -> Record:
    """The record with only the winters that were fitted, and no water where depth was used.

    Depth stays beside measured water, since a conversion may learn from such pairs.
    """
    *_, (_, record) = _stages(result, record)
    kept, values = site.maxima[site.maxima["kept"]], record.values.copy()
    series = readings_of(record, result.facts.settings.rules)
    for element, column in ELEMENTS.items():
        used = np.zeros(len(values), bool)
        if readings := series.get(element):
            fitted = np.isin(
                readings.winters, kept["winter"][kept["source"].isin([element, "swe"])]
            )
            used[readings.rows] = readings.in_winters(fitted)
        if column in values:
            values[column] = values[column].where(used)
    return replace(record, values=values)


def removed_readings(result: SiteLoads, records: list[Record]) -> pd.DataFrame:
    """Each run of removed readings with no kept one among them, and on whose word it went."""
    rows = []
    for record in records:
        decided = decisions_on(result.decisions, record.station.id)
        for by, after in _stages(result, record):
            for element, column in ELEMENTS.items():
                read = record.values.get(column, pd.Series(dtype=float)).dropna()
                kept = read.index.isin(after.values[column].dropna().index if len(read) else [])
                for _, run in read[~kept].groupby(kept.cumsum()[~kept]):
                    first, last = (str(day)[:10] for day in run.index[[0, -1]])
                    days = record_days(replace(record, values=run.to_frame()))[[0, -1]]
                    reasons = {
                        made.reason: None
                        for made in decided
                        if by != _SCREENS and (made.element, made.decision) == (element, "remove")
                        if made.reason and made.first <= days[1] and days[0] <= made.last
                    }
                    found = first, last, len(run), run.max(), by, "; ".join(reasons)
                    rows.append((record.station.id, element, *found))
            record = after
    columns = ["station", "element", "first", "last", "readings", "largest_mm", "by", "reason"]
    return pd.DataFrame(rows, columns=columns).sort_values(["station", "first"])


def dated_maxima(result: Result, site: Site, records: list[Record]) -> pd.DataFrame:
    """The site's maxima with the `date` and the `reading_mm` of each, where they can be found.

    A reading counts only if it gives the very load that was fitted.
    """
    maxima = site.maxima.dropna(subset="winter")
    maxima = maxima.assign(date="", reading_mm=np.where(maxima["load"] == 0, 0.0, np.nan))
    for record in records:
        assert isinstance(result, SiteLoads)
        *_, (_, record) = _stages(result, record)
        for element, series in readings_of(record, result.facts.settings.rules).items():
            own = maxima[(maxima["station"] == record.station.id) & (maxima["source"] == element)]
            for name, rows in own[own["load"] > 0].groupby("conversion"):
                try:
                    loads = _loads(result, record, str(name))[series.rows]
                except SnowtoolsError:
                    continue
                winters = series.in_winters(series.winters)
                for label, winter, load in rows[["winter", "load"]].itertuples():
                    same = np.isclose(loads, load * load_factor(result.units), rtol=1e-9, atol=0)
                    for at in np.flatnonzero(same & (winters == winter))[:1]:
                        day = (
                            ""
                            if record.step == "winter"
                            else str(np.datetime64(int(series.days[at]), "D"))
                        )
                        maxima.loc[label, ["date", "reading_mm"]] = [day, series.values[at]]
    return maxima


def _loads(result: Result, record: Record, conversion: str) -> np.ndarray:
    """kPa on each row: measured if there is no conversion."""
    if not conversion:
        return record.values["swe_mm"].to_numpy(float) * KPA_PER_MM_WATER
    return get_conversion(result.facts.settings.conversion or conversion).loads(record)
