"""A table to records: NOAA's and NRCS's CSV exports, and people's own sheets."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

import numpy as np

from snowtools.errors import InputError
from snowtools.records.assemble import LABELS, SNOW, counted, each_station, make_record
from snowtools.records.ghcn import flag_notes
from snowtools.records.identifiers import file_stem, provider_station
from snowtools.records.model import Record, Source, Station
from snowtools.records.network import Network, joined
from snowtools.records.options import GHCN_UNITS, Stated
from snowtools.records.quantities import COLUMN_OF, SNOW_KINDS, words
from snowtools.records.tables import stations
from snowtools.records.tables.headings import says_maximum, says_summary, says_survey
from snowtools.records.tables.numbers import decimal_mark
from snowtools.records.tables.series import Series, column_series, element_series
from snowtools.records.tables.sheets import cell_text, workbook_sheets
from snowtools.records.tables.table import Header, Table, find_header, gather, text_header
from snowtools.records.tables.timeline import (
    UNDATED,
    Timeline,
    readable_rows,
    step_and_times,
    timeline,
)
from snowtools.records.tables.values import (
    Conventions,
    require_plausible,
    require_temperatures_agree,
    series_values,
)
from snowtools.records.text import require_few_lines

_NO_TABLE = (
    "the format is not known, or there is no data under the header. Give a GHCN or NRCS file, "
    "or a table with a row for each day or winter, headed 'date' or 'winter' and a quantity such "
    "as 'depth (cm)', 'SWE (mm)' or 'load (kPa)'."
)
_ACCESS_HEADER = ["station", "date", "latitude", "longitude", "elevation", "name"]
_NOT_GATHERED = ("", "remark", "flag", "summary", "snowfall", "month name", *COLUMN_OF)
_BY_STATION, _ACCESS = "GHCN-Daily by-station CSV", "GHCN-Daily access CSV"
_CDO, _NRCS, _PLAIN = "Climate Data Online CSV", "NRCS Report Generator", "table"


def read_text_table(content: bytes, source: Source, stated: Stated) -> Network:
    require_few_lines(content)
    header = text_header(content)
    if header is None:
        raise InputError(_NO_TABLE)
    ends_whole = content.endswith((b"\n", b"\r"))
    return _read(header, source, stated, file_stem(source.path), ends_whole)


def read_workbook(content: bytes, source: Source, stated: Stated) -> Network:
    """Every visible sheet that holds a table. Of several, each names its own station."""
    headers = {name: find_header(rows) for name, rows in workbook_sheets(content)}
    tables = {name: header for name, header in headers.items() if header}
    if not tables:
        raise InputError(_NO_TABLE)
    parts = []
    for name, header in tables.items():
        if len(tables) == 1:
            parts.append(_read(header, source, stated, file_stem(source.path)))
            continue
        try:
            parts.append(_read(header, source, stated, name))
        except InputError as error:
            parts.append(Network((), {name: f"{source.path}, sheet {name!r}: {error}"}))
    network = joined(parts)
    if others := [repr(name) for name in headers if name not in tables]:
        return network.noted(f"No table was found on sheet {', '.join(others)}.")
    return network


@dataclass(frozen=True)
class _Sheet:
    """What all stations of one table share."""

    table: Table
    timeline: Timeline
    conventions: Conventions
    source: Source
    stated: Stated
    notes: list[str]


def _read(
    header: Header, source: Source, stated: Stated, name: str, ends_whole: bool = True
) -> Network:
    by_element = header.position("element") is not None and header.position("value") is not None
    found = [] if by_element else column_series(header, stated)
    positions = {at for at, h in enumerate(header.headings) if h.role not in _NOT_GATHERED}
    positions |= {at for s in found for at in (s.position, s.attributes) if at is not None}
    table = gather(header, positions, ends_whole=ends_whole)
    found = found or element_series(table)

    notes = list(table.notes)
    groups = stations.rows_by_station(table, notes)
    described = stations.nrcs_stations(header.title)
    layout = _NRCS if described else _layout(table, found, list(groups))
    numeric = {s.position for s in found} | {header.position("elevation")}
    cells = chain.from_iterable(table.columns[at].cells for at in numeric if at is not None)
    units = GHCN_UNITS if layout in (_BY_STATION, _ACCESS) else stated.units
    conventions = Conventions(decimal_mark(cells, header.delimiter), units, layout == _CDO)
    line = timeline(table, stated.date_order)
    if layout == _PLAIN:
        notes += _unused_columns(header, found)
    elif any(h.role == "flag" and "attributes" not in words(h.text) for h in header.headings):
        notes.append("The file's columns of quality flags are not applied.")
    sheet = _Sheet(table, line, conventions, replace(source, format=layout), stated, notes)

    owners: dict[str, list[Series]] = {}
    for series in found:
        owners.setdefault(series.owner, []).append(series)
    default = next(iter(described)) if len(described) == 1 else name
    makers = []
    for label, rows in groups.items():
        for owner, own in owners.items():
            station = stations.station_called(label or owner or default, described)
            makers.append((station.id, partial(_record, sheet, station, rows, own)))
    return each_station(makers, source.path)


def _layout(table: Table, found: list[Series], labels: list[str]) -> str:
    """NOAA's files in whole tenths differ from its scaled exports by header and by decimals."""
    names = [words(h.text) for h in table.header.headings]
    known = (provider_station(label) for label in labels)
    if not any(station and station.network == "ghcn" for station in known):
        return _PLAIN
    if any(series.unit for series in found) or "unit" in names:
        return _PLAIN
    cells = chain.from_iterable(table.columns[at].cells for at in {s.position for s in found})
    texts = [cell_text(cell) for cell in cells]
    if "data value" in names and not any(
        text.replace(",", ".").partition(".")[2].strip("0") for text in texts
    ):
        return _BY_STATION
    if names[:6] == _ACCESS_HEADER and not any("." in text or "," in text for text in texts):
        return _ACCESS
    return _CDO if "station" in names and "element" not in names else _PLAIN


def _unused_columns(header: Header, found: list[Series]) -> list[str]:
    used = {series.position for series in found}
    unused = [
        repr(h.text)
        for at, h in enumerate(header.headings)
        if h.text and at not in used and h.role in _NOT_GATHERED
    ]
    more = ", …" if len(unused) > 12 else ""
    return [f"Columns not used: {', '.join(unused[:12])}{more}."] if unused else []


def _record(sheet: _Sheet, station: Station, rows: np.ndarray, own: list[Series]) -> Record:
    table, line = sheet.table, sheet.timeline
    notes = sheet.notes + line.notes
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
        survey=station.network == "snow course" or _called_survey(sheet, snow),
        notes=notes,
    )
    if step == "winter" and says_summary(table.header.title[:5000]) and not says_maximum(wording):
        raise InputError(
            "its title speaks of means or totals. If the values are winter maxima, "
            "put 'max' in their heading."
        )
    if step != "daily" or line.has_hours:
        if line.has_hours and not set(columns) <= set(SNOW):
            notes.append("Weather is not used, since the table has times of day.")
        columns = {name: values for name, values in columns.items() if name in SNOW}
    if step != "winter" and not line.has_hours:
        _require_one_station(times, columns)
    if (step == "winter" and line.unit == "day") or (step != "winter" and own[0].rows is not None):
        times, columns = _largest_each(times, columns)
    notes[:0] = _readings([series for series in own if COLUMN_OF[series.kind] in columns], units)
    if sheet.conventions.units is not GHCN_UNITS or sheet.source.format == _PLAIN:
        if any(series.kind == "tmax" and not series.unit for series in own):
            require_temperatures_agree(columns, times)
        require_plausible(columns, notes)
    return make_record(station, times, columns, sheet.source, step=step, notes=notes)


def _require_no_hidden_time(header: Header, wording: str) -> None:
    """Values without times count as maxima only if nothing in the table suggests days."""
    if header.position("rank") is not None:
        return
    # In a table of stations, a column without a unit of its own could as well count days.
    unknown = any(not h.role and h.text and not h.unit for h in header.headings)
    if unknown or {"daily", "hourly", "monthly"} & set(words(wording).split()):
        raise InputError(UNDATED)


def _called_survey(sheet: _Sheet, snow: list[Series]) -> bool:
    # NRCS's preamble describes every element, so only the snow columns' own headings count.
    titled = sheet.source.format != _NRCS and says_survey(sheet.table.header.title[:5000])
    return titled or all(says_survey(series.label) for series in snow)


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
    sheet: _Sheet, rows: np.ndarray, own: list[Series], notes: list[str]
) -> tuple[dict[str, np.ndarray], dict[str, list[str]]]:
    """The values by column of the Record, and the units that each series had, by its label."""
    columns, had = {}, {}
    dropped: Counter[tuple[str, str]] = Counter()
    for series in sorted(own, key=lambda series: series.kind not in SNOW_KINDS):
        try:
            values, units = series_values(
                sheet.table, series, rows, sheet.conventions, dropped, notes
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
    notes += flag_notes(dropped)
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


def _require_one_station(days: np.ndarray, columns: dict[str, np.ndarray]) -> None:
    """Many dates with two values mean two stations, which must not be blended."""
    for name in filter(columns.__contains__, SNOW):
        known = ~np.isnan(columns[name])
        order = np.argsort(days[known], kind="stable")
        dates, values = days[known][order], columns[name][known][order]
        clashes = dates[1:][(np.diff(dates) == 0) & (np.diff(values) != 0)]
        if len(clashes) > (values > 0).sum() // 100:
            raise InputError(
                f"{clashes[0].astype('datetime64[D]')} appears more than once with different "
                f"values ({counted(len(clashes), 'such row')}). Give one row a day, and name the "
                "stations in a 'site' column if there are several."
            )
