"""One station's rows and series to a Record."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from snowtools.errors import InputError
from snowtools.flags import Flag
from snowtools.records.assemble import LABELS, SNOW, Step, counted, make_record
from snowtools.records.ghcn import flag_notes
from snowtools.records.model import Record, Station
from snowtools.records.options import OVERRIDE
from snowtools.records.quantities import COLUMN_OF, words
from snowtools.records.questions import column_option
from snowtools.records.tables import stations, timeline, values
from snowtools.records.tables.headings import heading, says
from snowtools.records.tables.names import heading_flags
from snowtools.records.tables.providers import NRCS, PLAIN
from snowtools.records.tables.series import Series
from snowtools.records.tables.sheets import cell_text
from snowtools.records.tables.table import Header, Table
from snowtools.records.tables.titles import read_title
from snowtools.records.tables.units import Sheet
from snowtools.records.tables.values import Log

Columns = dict[str, np.ndarray]

_UNDATED_SNOW = Flag(
    "undated snow", "line {line} has snow but no readable date, and was left out: correct the line"
)
_CUT_OFF = Flag(
    "cut-off line",
    "the last line, {line}, has too few cells, so its snow may be cut off: complete the line",
)


def station_record(
    sheet: Sheet, station: Station, rows: np.ndarray, own: list[Series], names: set[str]
) -> Record:
    """`names` are those that the table bears out, for headings that hold one."""
    table, snow = sheet.table, [series for series in own if series.is_snow]
    log = Log(table.notes + sheet.timeline.notes, defaultdict(Counter))
    station = stations.described_station(table, station, rows, sheet.decimal_mark, log.notes)
    rows = _kept_rows(table, rows, log.notes)
    columns, units = _columns(sheet, rows, own, log)
    rows, columns, flags = _dated_rows(sheet, rows, columns, log.notes)
    step, times = _step_and_times(sheet, station, rows, snow, log.notes)
    _require_no_means(sheet, step, snow)
    if step != "daily" or sheet.timeline.has_hours:
        if sheet.timeline.has_hours and not set(columns) <= set(SNOW):
            log.notes.append("Weather is not used, since the table has times of day.")
        columns = {name: column for name, column in columns.items() if name in SNOW}
    _check_units(sheet, own, step, times, columns, log.notes)
    times, columns = _joined_rows(sheet, step, rows, times, columns)

    used = [series for series in own if COLUMN_OF[series.kind] in columns and units[series.label]]
    notes = _readings(used, units) + log.notes
    record = make_record(station, times, columns, sheet.source, step=step, notes=notes)
    read = {series: units[series.label][0] for series in used if series.is_snow}
    flags[:0] = heading_flags(table.header, read, names, station)
    read_as = {COLUMN_OF[series.kind]: (series.kind, unit) for series, unit in read.items()}
    return replace(record, flags=tuple(flags), read_as=read_as)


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
    sheet: Sheet, rows: np.ndarray, own: list[Series], log: Log
) -> tuple[Columns, dict[str, list[str]]]:
    """The values by column of the Record, and the units that each series had, by its label."""
    columns, units = {}, {}
    for series in sorted(own, key=lambda series: not series.is_snow):
        try:
            found = values.series_values(sheet, series, rows, log)
            columns[COLUMN_OF[series.kind]], units[series.label] = found
        except InputError as error:
            if series.is_snow:
                raise
            log.notes.append(f"Weather column {series.label!r} is not used: {error}")
    log.notes += (note for effect, n in log.coded.items() for note in flag_notes(n, effect))
    return columns, units


def _dated_rows(
    sheet: Sheet, rows: np.ndarray, columns: Columns, notes: list[str]
) -> tuple[np.ndarray, Columns, list[Flag]]:
    """Rows with no value need no readable time, but a dated winter without one is reported."""
    line, lines = sheet.timeline, sheet.table.lines
    used = np.any([~np.isnan(column) for column in columns.values()], axis=0)
    if line.unit == "winter":
        used |= line.real[rows]
    used[used] = timeline.readable_rows(line, lines, rows[used], notes)
    snowy = np.any([columns[name] > 0 for name in SNOW if name in columns], axis=0)
    flags = [_UNDATED_SNOW.of(line=int(number)) for number in lines[rows[snowy & ~used]][:1]]
    if sheet.table.cut_line in lines[rows[snowy & used]][-1:]:
        flags.append(_CUT_OFF.of(line=sheet.table.cut_line))
    return rows[used], {name: column[used] for name, column in columns.items()}, flags


def _step_and_times(
    sheet: Sheet, station: Station, rows: np.ndarray, snow: list[Series], notes: list[str]
) -> tuple[Step, np.ndarray]:
    header, title = sheet.table.header, read_title(sheet.table.header.title)
    labels, ranked = [series.label for series in snow], header.position("rank") is not None
    if not (sheet.timeline.unit or ranked):
        _require_no_hidden_time(header, labels)
    # NRCS's preamble describes every element, so only the snow columns' own headings count.
    survey = station.network == "snow course" or (title.of_surveys and header.provider is not NRCS)
    survey |= all(says(label, "survey") for label in labels)
    return timeline.step_and_times(
        sheet.timeline.unit,
        sheet.timeline.times[rows],
        maxima=ranked or title.of_maxima or any(says(label, "maximum") for label in labels),
        loads=all(series.kind == "load" for series in snow),
        called=header.provider.step or ("survey" if survey else ""),
        notes=notes,
    )


def _require_no_hidden_time(header: Header, labels: list[str]) -> None:
    """Values without times count as maxima only if nothing in the table suggests days."""
    # In a table of stations, a column without a unit of its own could as well count days.
    unknown = any(h.role in ("", "flag") and h.text and not h.unit for h in header.headings)
    if unknown or re.search(
        r"\b(?:daily|hourly|monthly)\b", words(" ".join([header.title, *labels]))
    ):
        raise InputError(timeline.UNDATED)


def _require_no_means(sheet: Sheet, step: Step, snow: list[Series]) -> None:
    """A day's mean is near its peak. A month's or a winter's is not."""
    if sheet.stated.overrides_words or not (step == "winter" or sheet.timeline.unit == "month"):
        return
    for label in (series.label for series in snow):
        if heading(label).role == "summary":
            raise InputError(f"column {label!r} is a summary, and not a maximum. {OVERRIDE}")
    title = read_title(sheet.table.header.title)
    headed = all(says(s.label, "maximum") or says(s.label, "survey") for s in snow)
    if title.of_means and not headed and not (step == "winter" and title.of_maxima):
        raise InputError(
            "its title mentions means or totals. If the values are maxima, put 'max' in their "
            "heading."
        )


def _check_units(
    sheet: Sheet,
    own: list[Series],
    step: Step,
    times: np.ndarray,
    columns: Columns,
    notes: list[str],
) -> None:
    provider = sheet.table.header.provider
    if not sheet.in_ghcn_integers or provider is PLAIN:
        if "tmax" not in provider.units and any(s.kind == "tmax" and not s.unit for s in own):
            values.require_temperatures_agree(columns, times)
        values.require_plausible(columns, step == "daily", notes)


def _joined_rows(
    sheet: Sheet, step: Step, rows: np.ndarray, times: np.ndarray, columns: Columns
) -> tuple[np.ndarray, Columns]:
    line = sheet.timeline
    if step == "winter":
        return _largest_each(times, columns) if line.unit == "day" else (times, columns)
    if line.moments is not None or not line.has_hours:
        _require_one_station(times, times if line.moments is None else line.moments[rows], columns)
    return _largest_each(times, columns) if sheet.table.header.by_element else (times, columns)


def _readings(used: list[Series], units: dict[str, list[str]]) -> list[str]:
    meanings = {kind: LABELS[column] for kind, column in COLUMN_OF.items()} | {"load": "load"}
    readings = [f"{s.label!r} as {meanings[s.kind]} ({', '.join(units[s.label])})" for s in used]
    return [f"Read {', '.join(readings)}."] if readings else []


def _largest_each(times: np.ndarray, columns: Columns) -> tuple[np.ndarray, Columns]:
    """Join the rows of one time: a day's elements, or peaks on 30 December and 2 January."""
    distinct, position = np.unique(times, return_inverse=True)
    largest = {name: np.full(len(distinct), np.nan) for name in columns}
    for name, column in columns.items():
        np.fmax.at(largest[name], position, column)
    return distinct, largest


def _require_one_station(days: np.ndarray, moments: np.ndarray, columns: Columns) -> None:
    """Many moments with two values mean two stations, which must not be blended."""
    for name in filter(columns.__contains__, SNOW):
        known = np.flatnonzero(~np.isnan(columns[name]))
        rows = known[np.argsort(moments[known], kind="stable")]
        snow = columns[name][rows]
        clashes = days[rows[1:]][(np.diff(moments[rows]) == 0) & (np.diff(snow) != 0)]
        if len(clashes) > (snow > 0).sum() // 100:
            raise InputError(
                f"{clashes[0].astype('datetime64[D]')} appears more than once with different "
                f"values ({counted(len(clashes), 'such row')}). Give one row for each time. If "
                "there are several stations, name them in a 'site' column, or give "
                f"{column_option('site')}."
            )
