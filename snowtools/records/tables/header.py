"""Finding the header below titles and blocks of metadata."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, pairwise

from snowtools.errors import InputError
from snowtools.records import limits
from snowtools.records.identifiers import provider_station
from snowtools.records.quantities import SNOW_KINDS, UNITS
from snowtools.records.tables.dates import looks_like_time
from snowtools.records.tables.headings import TIME_ROLES, Heading, heading, is_summary, unit_spelt
from snowtools.records.tables.numbers import looks_like_value
from snowtools.records.tables.providers import provider_of
from snowtools.records.tables.roles import Named, as_named, meanings, names_snow, which_columns
from snowtools.records.tables.sheets import DELIMITERS, SPACES, Row, cell_text, is_blank, text_rows
from snowtools.records.tables.table import ROWS_SHOWN, Header, is_ornament
from snowtools.records.tables.unfolding import unfolded

_BY_STATION = ("ID", "DATE", "ELEMENT", "DATA_VALUE", "M_FLAG", "Q_FLAG", "S_FLAG", "OBS_TIME")
_MEASURED = {*SNOW_KINDS, "snowfall", "value"}
_ROWS_SEARCHED = 300
_CELLS_SEARCHED = 20_000
_LONGEST_METADATA = 50  # rows; a longer block is itself the data
_SHORT_BLOCK = 3  # rows, with the header
_LETTER = re.compile(r"[^\W\d]")
_NO_TABLE = (
    "the format is not known, or there is no data under the header. Give a snow service's file, "
    "or a table with a row for each day or winter, headed 'date' or 'winter' and a quantity such "
    "as 'depth (cm)', 'SWE (mm)' or 'load (kPa)'."
)


def text_header(content: bytes, named: Named) -> Header:
    """The header under the delimiter that makes most sense of it."""
    found: list[Header] = []
    problems = []
    for delimiter in _delimiters(content):
        try:
            header = find_header(text_rows(content, delimiter), named, delimiter)
        except InputError as error:
            if isinstance(error, limits.LimitError) and delimiter != SPACES:
                raise
            problems.append(error)
            continue
        # Split at spaces, the one heading 'Snow load (kPa)' would become three.
        if header and (delimiter != SPACES or (header.certainty[0] and _one_column_each(found))):
            found.append(header)
            if header.certainty > (True, 1):
                break
    if problems and not found:
        raise problems[0]
    if not found:
        raise no_table([text_rows(content, mark) for mark in DELIMITERS[:-1]])
    return max(found, key=lambda header: (header.certainty, -DELIMITERS.index(header.delimiter)))


def _one_column_each(found: list[Header]) -> bool:
    return all(len(header.headings) == 1 for header in found)


def _delimiters(content: bytes) -> list[str]:
    """The commonest first. Those that do not occur all read alike, so one of them will do."""
    counts = {mark: content.count(mark.encode(), 0, 1 << 20) for mark in DELIMITERS[:-1]}
    absent = [mark for mark, count in counts.items() if not count]
    return [*sorted(counts.keys() - absent, key=lambda m: (-counts[m], m)), *absent[:1], SPACES]


def no_table(readings: list[Iterator[Row]]) -> InputError:
    """If a row of words stands over a row of numbers, the user can say which column is which."""
    for rows in readings:
        top = [_texts(row) for row in _top(rows)]
        for at, (texts, below) in enumerate(pairwise(top)):
            worded = not any(looks_like_value(text) for text in texts if len(text) > 1)
            if worded and 1 < len(texts) == len(below) and any(t[:1].isdigit() for t in below):
                error = which_columns("no column is known to hold dates or snow.", texts)
                shown = tuple(map(tuple, top[at + 1 : at + 1 + ROWS_SHOWN]))
                error.question = replace(error.question, headings=tuple(texts), rows=shown)
                return error
    return InputError(_NO_TABLE)


def _texts(row: Row) -> list[str]:
    return [cell_text(cell) for cell in row[1]]


def _top(rows: Iterator[Row]) -> list[Row]:
    top: list[Row] = []
    seen = 0
    for row in islice((row for row in rows if not is_blank(row[1])), _ROWS_SEARCHED):
        top.append(row)
        seen += len(row[1]) - row[1].count("")
        if len(top) > 5 and seen > _CELLS_SEARCHED:
            break
    return top


def find_header(rows: Iterator[Row], named: Named, delimiter: str = "") -> Header | None:
    """The first row that heads data, unless one that says more of times and snow soon follows."""
    top = _top(rows)
    best, start = None, 0
    for at, row in enumerate(top):
        if best and at > start + (_SHORT_BLOCK if _merit(best)[0] else _LONGEST_METADATA):
            break
        if best and not _has_known_heading(row):
            continue
        header = _header_at(top, at, rows, named, delimiter)
        if header and (not best or _outranks(header, best, at - start)):
            header.notes.extend([f"The lines above line {row[0]} are metadata."] * bool(best))
            best, start = header, at
    return best and replace(best, title="\n".join(map(_title_line, top[:start])))


def _has_known_heading(row: Row) -> bool:
    """A row of units or subheadings has none, since its first cell is empty."""
    roles = {heading(text).role for text in _texts(row) if _LETTER.search(text)}
    return bool(_texts(row)[0] and roles & {*TIME_ROLES, *_MEASURED})


def _outranks(later: Header, first: Header, distance: int) -> bool:
    """A few rows over a table of another width describe it, even if they hold a date and snow."""
    describes = distance <= _SHORT_BLOCK and len(later.headings) != len(first.headings)
    return _merit(later) > _merit(first) or (describes and _merit(later)[1])


def _merit(header: Header) -> tuple[bool, bool]:
    """Whether it has both times and values, and whether a heading itself names the times."""
    timed = [h for h in header.headings if h.role in TIME_ROLES]
    measured = any(h.role in _MEASURED for h in header.headings)
    return bool(timed) and measured, any(not h.leftover for h in timed)


def _title_line(row: Row) -> str:
    """A unit in a cell of its own, as in 'Snow depth;daily;metres', is put in brackets."""
    return " ".join(f"({text})" if unit_spelt(text) else text for text in _texts(row) if text)


def _header_at(
    top: list[Row], at: int, rest: Iterator[Row], named: Named, delimiter: str
) -> Header | None:
    """This row as the header, if it is one."""
    texts = _texts(top[at])
    if len(texts) == 1 and texts[0].startswith("#"):
        return None
    while not texts[-1]:
        texts.pop()
    if not names_snow(texts, named) and (long := unfolded(texts, top[at + 1 :], rest)):
        headings = tuple(as_named(long.headings, named))
        return Header(headings, "", long.rows, delimiter, long.notes, long.provider)
    if _is_by_station_row(texts):  # NOAA's file has no header.
        return Header(tuple(map(heading, _BY_STATION)), "", chain(top[at:], rest), delimiter)
    provider = provider_of(texts)
    texts, first = _with_rows_below(texts, top, at + 1)
    below = next((_texts(row) for row in top[first:] if not is_ornament(row[1])), [])
    if not below or (delimiter == SPACES and len(below) != len(texts)):
        return None
    found = _with_row_above(meanings(texts, provider), _texts(top[at - 1]) if at else [])
    found = _with_units_found(_with_dates_found(as_named(found, named), below), below)
    if _is_prose_or_data(found, below) or not _heads(found, below + [""] * len(found)):
        return None
    return Header(tuple(found), "", chain(top[first:], rest), delimiter, provider=provider)


def _is_by_station_row(texts: list[str]) -> bool:
    return (
        len(texts) >= 4
        and provider_station(texts[0]) is not None
        and looks_like_time(texts[1])
        and re.fullmatch(r"[A-Za-z][A-Za-z0-9*]{3}", texts[2]) is not None
        and looks_like_value(texts[3])
    )


def _with_rows_below(texts: list[str], top: list[Row], first: int) -> tuple[list[str], int]:
    """The headings with their units and subheadings; and the first row of data."""
    padding = [""] * len(texts)
    if first < len(top) and (units := _unit_row(_texts(top[first]))):
        texts = [
            f"{text} ({unit})" if unit and heading(text).unit != unit_spelt(unit) else text
            for text, unit in zip(texts, units + padding, strict=False)
        ]
        first += 1
    # Headings that repeat are told apart by the rows below, whose first cell is empty.
    repeated = len(set(texts) - {""}) < len(texts) - texts.count("")
    while repeated and first < len(top) and _are_subheadings(parts := _texts(top[first])):
        texts = [f"{a} {b}".strip() for a, b in zip(texts, parts + padding, strict=False)]
        first += 1
    return texts, first


def _are_subheadings(texts: list[str]) -> bool:
    return not texts[0] and not any(map(looks_like_value, filter(None, texts)))


def _unit_row(texts: list[str]) -> list[str]:
    """The units, if the row holds units under the headings and no data."""
    if any(looks_like_time(text) or re.match(r"-?\d+$", text) for text in texts):
        return []
    units = [text.strip("()[]") if unit_spelt(text) and text != "M" else "" for text in texts]
    others = {heading(text).role for text, unit in zip(texts, units, strict=True) if not unit}
    return units if any(units) and not others & {"year", *SNOW_KINDS} else []  # YYYY, MM, DD


def _with_row_above(headings: list[Heading], above: list[str]) -> list[Heading]:
    """Headings that repeat may stand under their stations' names, perhaps in merged cells."""
    texts = [h.text for h in headings if h.text]
    if len(set(above) - {""}) < 2 or above[0] or len(set(texts)) == len(texts):
        return headings
    found, name = [], ""
    for head, cell in zip(headings, chain(above, [""] * len(headings)), strict=False):
        name = cell or name
        text = f"{name} {head.text}"
        grouped = heading(text) if is_summary(name) else replace(head, text=text, station=name)
        found.append(head if head.role in TIME_ROLES else grouped)
    return found


def _with_dates_found(headings: list[Heading], below: list[str]) -> list[Heading]:
    """A column of dates must never go unnoticed, whatever its heading's language."""
    if len(headings) == 1 or any(h.role in ("date", "winter", "year") for h in headings):
        return headings
    # Without a word for snow, only a row that heads every column can be the header.
    headed = all(h.text for h in headings[1:]) and not any(below[len(headings) :])
    if headed or any(h.role in (*SNOW_KINDS, "snowfall") for h in headings):
        for at, (head, cell) in enumerate(zip(headings, below, strict=False)):
            open_role = head.role in ("", "day", "hour", "month", "remark")
            if open_role and looks_like_time(cell) and not (at and cell.isdigit()):
                dated = Heading(head.text, "date", leftover=head.text)
                return [*headings[:at], dated, *headings[at + 1 :]]
    return headings


def _with_units_found(headings: list[Heading], below: list[str]) -> list[Heading]:
    """Nor must a column of units after one of values. M is also missing, and IN and PA states."""
    found = list(headings)
    for at, cell in enumerate(below[1 : len(found)], 1):
        is_unit = cell not in ("M", "IN", "PA") and unit_spelt(cell) in UNITS["swe"]
        if is_unit and found[at - 1].role in _MEASURED and not found[at].role:
            found[at] = Heading(found[at].text, "unit")
    return found


def _is_prose_or_data(headings: list[Heading], below: list[str]) -> bool:
    texts = [h.text for h in headings]
    if re.match(r"#\s", texts[0]) and not all(h.role for h in headings):
        return True
    if len(texts) == 1:  # Under another delimiter than its own, a header is one cell.
        return any(below[1:]) or re.search(r"[,;|\t]", texts[0]) is not None
    # 'Date, 2024-05-01' is a title, but 'date, 2001, 2002' may head two stations.
    named_time = len(texts) > 2 and heading(texts[0]).role in TIME_ROLES
    return not any(map(_LETTER.search, texts)) or (
        not named_time and any(map(looks_like_time, texts[:2]))
    )


def _heads(headings: list[Heading], below: list[str]) -> bool:
    """Whether a time stands under a heading of times, or else a number under one of snow."""
    pairs = list(zip(headings, below, strict=False))
    if any(h.role in TIME_ROLES and (c[:1].isdigit() or looks_like_time(c)) for h, c in pairs):
        return len(headings) > 1
    if any(heading(cell).role in ("date", "year", *SNOW_KINDS) for cell in below):
        return False  # The header is the row below, and this one groups its columns.
    known = sum(bool(h.role) for h in headings) > 1
    return any(looks_like_value(c) and (c or known) for h, c in pairs if h.role in _MEASURED)
