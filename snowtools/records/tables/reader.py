"""A table to records, step by step: the snow services' exports, and people's own sheets."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import chain, islice
from pathlib import Path

import numpy as np

from snowtools.errors import InputError
from snowtools.records.assemble import each_station
from snowtools.records.identifiers import file_stem
from snowtools.records.model import Record, Source, Station
from snowtools.records.network import Network, joined
from snowtools.records.options import Stated
from snowtools.records.quantities import SNOW_KINDS, words
from snowtools.records.questions import Failure, UnclearInputError, failure, listed
from snowtools.records.tables import names, providers, stations, units
from snowtools.records.tables.blocks import Block, blocks, station_in
from snowtools.records.tables.gsod import gsod_as_csv
from snowtools.records.tables.header import find_header, no_table, text_header
from snowtools.records.tables.headings import STATION_ROLES, TIME_ROLES, says, snow_kinds_in
from snowtools.records.tables.numbers import decimal_mark
from snowtools.records.tables.providers import PLAIN, Provider
from snowtools.records.tables.records import station_record
from snowtools.records.tables.series import Series, find_series
from snowtools.records.tables.sheets import Row, cell_text, workbook_sheets
from snowtools.records.tables.table import ROWS_SHOWN, Header, Table, gather
from snowtools.records.tables.timeline import Timeline, timeline
from snowtools.records.tables.units import Sheet
from snowtools.records.tables.values import quality_codes
from snowtools.records.text import require_few_lines

_NOT_GATHERED = ("", "remark", "flag", "summary", "other", "snowfall")
_FIRST_IS_USED = (*TIME_ROLES, *STATION_ROLES, "doy", "hour", "rank", "kept", "element", "visit")
_QUALITY = re.compile(r"(?:data |qc |qa |q ?|m ?)?(?:quality|flags?|qn(?: \d+)?)")
_ONE_YEAR = 550  # days; a file may hold a calendar year, a winter, or a little more

Maker = tuple[str, Callable[[], Record]]


def read_text_table(content: bytes, source: Source, stated: Stated) -> Network:
    require_few_lines(content)
    content = gsod_as_csv(content)
    header = text_header(content, stated.columns)
    stem = file_stem(source.path)
    network = _read(header, source, stated, stem, content.endswith((b"\n", b"\r")))
    if isinstance(reason := network.failures.get(stem), Failure) and reason.snowless:
        reason.snowless = ((_station_of_year(stem, source), source.path),)
    return replace(network, records=tuple(map(_without_year, network.records)))


def read_rows(rows: Callable[[], Iterator[Row]], source: Source, stated: Stated) -> Network:
    """A table that is no file."""
    header = find_header(rows(), stated.columns)
    if header is None:
        raise no_table([rows()])
    return _read(header, source, stated, source.path)


def read_workbook(content: bytes, source: Source, stated: Stated) -> Network:
    """Every visible sheet that holds a table. Of several, each names its station or its years."""
    headers = {name: find_header(rows, stated.columns) for name, rows in workbook_sheets(content)}
    tables = {name: header for name, header in headers.items() if header}
    if not tables:
        raise no_table([rows for _, rows in workbook_sheets(content)])
    others = [repr(name) for name in headers if name not in tables]
    if len(tables) == 1:
        network = _read(_titled(*tables.popitem()), source, stated, file_stem(source.path))
    else:
        network = joined(_read_sheet(*table, source, stated) for table in tables.items())
    records = tuple(_without_year(r, sheet=r.station.id in tables) for r in network.records)
    notes = [f"No table was found on sheet {', '.join(others)}."] if others else []
    return replace(network, records=records).noted(*notes)


def _titled(sheet: str, header: Header) -> Header:
    """Where there is a sheet for each quantity, its name is a title."""
    named = snow_kinds_in(sheet) or says(sheet, "snowfall")
    return replace(header, title=f"{sheet}\n{header.title}".rstrip()) if named else header


def _read_sheet(name: str, header: Header, source: Source, stated: Stated) -> Network:
    try:
        return _read(_titled(name, header), source, stated, name)
    except InputError as error:
        return Network((), {name: failure(f"{source.path}, sheet {name!r}", error)})


def _without_year(record: Record, sheet: bool = False) -> Record:
    """aspen_2001.csv, if it holds that year, is a part of the station aspen."""
    name, index = record.station.id, record.values.index
    if record.step == "winter" or not (sheet or name == file_stem(record.source.path)):
        return record
    years = {str(index[0].year), str(index[-1].year), str(index[-1].year + 1)}
    if (index[-1] - index[0]).days > _ONE_YEAR or not years & set(words(name).split()):
        return record
    station = _station_of_year(name, record.source, sheet)
    return replace(record, station=replace(record.station, id=station))


def _station_of_year(name: str, source: Source, sheet: bool = False) -> str:
    """A name that is only a year gives way to that of its folder or workbook."""
    path = Path(source.path).absolute()
    holder = file_stem(path.name if sheet else path.parent.name)
    return station_in(name.replace("_", " "), whole=True) or holder or name


def _read(
    header: Header, source: Source, stated: Stated, name: str, ends_whole: bool = True
) -> Network:
    """Whatever question the table leaves open comes with the top of the table."""
    first, padding = list(islice(header.rows, ROWS_SHOWN)), [""] * len(header.headings)
    top = tuple(tuple(map(cell_text, [*cells, *padding][: len(padding)])) for _, cells in first)
    header = replace(header, rows=chain(first, header.rows), top=top)
    try:
        table = gather(header, _wanted(header), ends_whole=ends_whole)
        network = each_station(_makers(table, source, stated, name), source.path)
    except UnclearInputError as error:
        error.question = header.shown(error.question)
        raise
    for reason in network.failures.values():
        if isinstance(reason, Failure) and reason.question:
            reason.question = header.shown(reason.question)
    return network


def _wanted(header: Header) -> set[int]:
    """The columns that may be used. Unknown ones may be stations, where none is known as snow."""
    unlabelled = header.position(*SNOW_KINDS) is None and not header.by_element
    wanted = {
        at
        for at, h in enumerate(header.headings)
        if h.role not in _NOT_GATHERED or (unlabelled and not h.role)
    }
    coded = chain(header.codes, replace(header, provider=providers.NRCS).codes)
    return wanted | {at for at, _, _ in coded} | set(header.twin_times)


def _makers(table: Table, source: Source, stated: Stated, name: str) -> Iterator[Maker]:
    """For each station its name, and a function that makes its record."""
    parts, groups = blocks(table), stations.rows_by_station(table)

    @cache  # Thousands of blocks may share them.
    def conventions(positions: frozenset[int | None]) -> tuple[Timeline, str]:
        cells = chain.from_iterable(table.columns[at].cells for at in positions if at is not None)
        return timeline(table, stated.date_order), decimal_mark(cells, table.header.delimiter)

    for block in parts:
        part = replace(table, header=replace(table.header, title=block.title), notes=[*table.notes])
        found = find_series(part, stated)
        provider = _provider(part, found, list(groups), stated)
        part = replace(part, header=replace(part.header, provider=provider))
        part.notes.extend(_unused_columns(part.header, found))
        positions = {series.position for series in found} | {part.header.position("elevation")}
        source = replace(source, format=provider.name)
        sheet = Sheet(part, *conventions(frozenset(positions)), found, source, stated)
        yield from _block_makers(sheet, block, groups if len(parts) == 1 else {}, name)


def _block_makers(
    sheet: Sheet, block: Block, groups: dict[str, np.ndarray], name: str
) -> Iterator[Maker]:
    """A station is named by its rows, its columns, the title or the file, in that order."""
    found = sheet.found
    described = stations.titled_stations(block.title, sheet.table.header.provider)
    default = next(iter(described)) if len(described) == 1 else block.name or name
    refused = names.not_stations(sheet.table, found, block.rows, sheet.decimal_mark)
    known = names.sibling_names(found) | names.titled_names(block, described)
    columns: dict[str, list[Series]] = {}
    for series in found:
        columns.setdefault(series.station, []).append(series)

    def make(station: Station, rows: np.ndarray, own: list[Series]) -> Record:
        if own[0].station in refused:
            raise refused[own[0].station]
        return station_record(sheet, station, rows, own, known)

    for label, rows in (groups or {"": block.rows}).items():
        for column, own in columns.items():
            # A lone column of unknown values, such as 'pillow', is called by its heading.
            lone = sheet.table.header.headings[own[0].position]
            column = column or ("" if lone.role else lone.leftover)
            within = f"{block.name} {column}".strip() if column else ""
            station = stations.station_called(label or within or default, described)
            yield station.id, partial(make, station, rows, own)


def _provider(table: Table, found: list[Series], labels: list[str], stated: Stated) -> Provider:
    """Some providers are told only by the title, or by the stations' ids and the cells."""
    provider = table.header.provider
    if stations.nrcs_stations(table.header.title):
        return providers.NRCS
    if provider is PLAIN and not any(series.unit for series in found):
        columns = (table.columns[at].cells for at in {series.position for series in found})
        texts = map(cell_text, chain.from_iterable(columns))
        return providers.noaa_provider(table.header.texts, labels, [s.label for s in found], texts)
    if provider.usual and any(label.upper().startswith(provider.unusual_ids) for label in labels):
        return replace(provider, units={})
    if provider.usual and not stated.units:
        table.notes.append(
            f"The file names no units, and the usual ones are assumed. {provider.advice}"
        )
    return provider


def _unused_columns(header: Header, found: list[Series]) -> list[str]:
    """Of a provider's many columns, only those are told that speak of snow or its quality."""
    used = {header.position(role) for role in _FIRST_IS_USED}
    for series in found:
        used |= {series.position, units.unit_column(header, series)}
        used |= {at for at, _ in quality_codes(header, series)}
    unused = [
        h.text
        for at, h in enumerate(header.headings)
        if h.text and at not in used
        if header.provider is PLAIN or snow_kinds_in(h.text) or _QUALITY.fullmatch(words(h.text))
    ]
    return [f"Columns not used: {listed(unused)}."] if unused else []
