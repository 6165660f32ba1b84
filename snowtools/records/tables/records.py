"""One station's rows and series to a Record."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

import numpy as np

from snowtools.errors import InputError
from snowtools.records.assemble import LABELS, SNOW, counted, make_record
from snowtools.records.ghcn import flag_notes
from snowtools.records.model import Record, Source, Station
from snowtools.records.options import GHCN_UNITS, Stated
from snowtools.records.quantities import COLUMN_OF, SNOW_KINDS, words
from snowtools.records.questions import column_option
from snowtools.records.tables import stations
from snowtools.records.tables.headings import says_maximum, says_summary, says_survey
from snowtools.records.tables.providers import NRCS, PLAIN
from snowtools.records.tables.series import Series
from snowtools.records.tables.sheets import cell_text
from snowtools.records.tables.table import Header, Table
from snowtools.records.tables.timeline import (
    MONTHLY,
    UNDATED,
    Timeline,
    readable_rows,
    step_and_times,
)
from snowtools.records.tables.values import (
    Conventions,
    Flagged,
    require_plausible,
    require_temperatures_agree,
    series_values,
)


@dataclass(frozen=True)
class Sheet:
    """What all stations of one table share."""

    table: Table
    timeline: Timeline
    conventions: Conventions
    source: Source
    stated: Stated


def station_record(sheet: Sheet, station: Station, rows: np.ndarray, own: list[Series]) -> Record:
    table, line = sheet.table, sheet.timeline
    notes = table.notes + line.notes
    station = stations.described_station(
        table, station, rows, sheet.conventions.decimal_mark, notes
    )
    rows = _kept_rows(table, rows, notes)
    columns, units = _columns(sheet, rows, own, notes)

    # Rows with no value need no readable time, but a dated winter without one is reported.
    used = np.any([~np.isnan(values) for values in columns.values()], axis=0)
    if line.unit == "winter":
        used |= line.real[rows]
    used[used] = readable_rows(line, table.lines, rows[used], notes)
    columns = {name: values[used] for name, values in columns.items()}
    times = line.times[rows[used]]

    snow = [series for series in own if series.kind in SNOW_KINDS]
    wording = " ".join([table.header.title[:5000], *(series.label for series in snow)])
    if not line.unit:
        _require_no_hidden_time(table.header, wording)
    step, times = step_and_times(
        line.unit,
        times,
        maxima=says_maximum(wording) or table.header.position("rank") is not None,
        loads=all(series.kind == "load" for series in snow),
        called=_step_named(sheet, station, snow),
        notes=notes,
    )
    averaged = says_summary(table.header.title[:5000])
    headed = all(says_maximum(series.label) or says_survey(series.label) for series in snow)
    if line.unit == "month" and averaged and not headed:
        raise InputError(MONTHLY)
    if step == "winter" and averaged and not says_maximum(wording):
        raise InputError(
            "its title speaks of means or totals. If the values are winter maxima, "
            "put 'max' in their heading."
        )
    if step != "daily" or line.has_hours:
        if line.has_hours and not set(columns) <= set(SNOW):
            notes.append("Weather is not used, since the table has times of day.")
        columns = {name: values for name, values in columns.items() if name in SNOW}
    if step != "winter" and line.moments is not None:
        _require_one_station(times, line.moments[rows[used]], columns)
    elif step != "winter" and not line.has_hours:
        _require_one_station(times, times, columns)
    if (step == "winter" and line.unit == "day") or (step != "winter" and own[0].rows is not None):
        times, columns = _largest_each(times, columns)
    notes[:0] = _readings([series for series in own if COLUMN_OF[series.kind] in columns], units)
    provider = sheet.conventions.provider
    if sheet.conventions.units is not GHCN_UNITS or provider is PLAIN:
        if "tmax" not in provider.units and any(s.kind == "tmax" and not s.unit for s in own):
            require_temperatures_agree(columns, times)
        require_plausible(columns, notes)
    record = make_record(station, times, columns, sheet.source, step=step, notes=notes)
    read_as = {COLUMN_OF[s.kind]: (s.kind, units[s.label][0]) for s in snow if units[s.label]}
    return replace(record, read_as=read_as)


def _require_no_hidden_time(header: Header, wording: str) -> None:
    """Values without times count as maxima only if nothing in the table suggests days."""
    if header.position("rank") is not None:
        return
    # In a table of stations, a column without a unit of its own could as well count days.
    unknown = any(h.role in ("", "flag") and h.text and not h.unit for h in header.headings)
    if unknown or {"daily", "hourly", "monthly"} & set(words(wording).split()):
        raise InputError(UNDATED)


def _step_named(sheet: Sheet, station: Station, snow: list[Series]) -> str:
    provider = sheet.conventions.provider
    # NRCS's preamble describes every element, so only the snow columns' own headings count.
    titled = provider is not NRCS and says_survey(sheet.table.header.title[:5000])
    survey = station.network == "snow course" or titled or all(says_survey(s.label) for s in snow)
    return provider.step or ("survey" if survey else "")


def _kept_rows(table: Table, rows: np.ndarray, notes: list[str]) -> np.ndarray:
    """The output of `snowtools maxima` lists dropped winters too."""
    if (column := table.column("kept")) is None:
        return rows
    refused = np.array([words(cell_text(cell)) in ("false", "no", "0") for cell in column.cells])
    out = refused[column.codes[rows]]
    if out.any():
        notes.append(f"{counted(int(out.sum()), 'row')} marked as not kept left out.")
    return rows[~out]


def _columns(
    sheet: Sheet, rows: np.ndarray, own: list[Series], notes: list[str]
) -> tuple[dict[str, np.ndarray], dict[str, list[str]]]:
    """The values by column of the Record, and the units that each series had, by its label."""
    columns, had = {}, {}
    flagged: Flagged = defaultdict(Counter)
    for series in sorted(own, key=lambda series: series.kind not in SNOW_KINDS):
        try:
            values, units = series_values(
                sheet.table, series, rows, sheet.conventions, flagged, notes
            )
        except InputError as error:
            if series.kind in SNOW_KINDS:
                raise
            notes.append(f"Weather column {series.label!r} is not used: {error}")
            continue
        columns[COLUMN_OF[series.kind]], had[series.label] = values, units
        given = sheet.stated.units.get(series.kind)
        if series.kind in SNOW_KINDS and given and units and given not in units:
            notes.append(f"The unit of {series.label!r} is known; --input-units is not used.")
    notes += (note for effect, counts in flagged.items() for note in flag_notes(counts, effect))
    return columns, had


def _readings(used: list[Series], units: dict[str, list[str]]) -> list[str]:
    meanings = {kind: LABELS[column] for kind, column in COLUMN_OF.items()} | {"load": "load"}
    readings = [
        f"{series.label!r} as {meanings[series.kind]} ({', '.join(units[series.label])})"
        for series in used
        if units[series.label]
    ]
    return [f"Read {', '.join(readings)}."] if readings else []


def _largest_each(
    times: np.ndarray, columns: dict[str, np.ndarray]
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Join the rows of one time: a day's elements, or peaks on 30 December and 2 January."""
    distinct, position = np.unique(times, return_inverse=True)
    largest = {name: np.full(len(distinct), np.nan) for name in columns}
    for name, values in columns.items():
        np.fmax.at(largest[name], position, values)
    return distinct, largest


def _require_one_station(
    days: np.ndarray, moments: np.ndarray, columns: dict[str, np.ndarray]
) -> None:
    """Many moments with two values mean two stations, which must not be blended."""
    for name in filter(columns.__contains__, SNOW):
        known = np.flatnonzero(~np.isnan(columns[name]))
        rows = known[np.argsort(moments[known], kind="stable")]
        values = columns[name][rows]
        clashes = days[rows[1:]][(np.diff(moments[rows]) == 0) & (np.diff(values) != 0)]
        if len(clashes) > (values > 0).sum() // 100:
            raise InputError(
                f"{clashes[0].astype('datetime64[D]')} appears more than once with different "
                f"values ({counted(len(clashes), 'such row')}). Give one row for each time. If "
                "there are several stations, name them in a 'site' column, or give "
                f"{column_option('site')}."
            )
