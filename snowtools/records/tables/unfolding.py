"""Tables whose columns are days, months or winters, and how to unfold each kind."""

import calendar
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, pairwise

from snowtools.errors import InputError
from snowtools.records.quantities import SNOW_KINDS, words
from snowtools.records.tables.dates import (
    day_of_any_year,
    looks_like_time,
    month_number,
    whole_number,
    winter_number,
)
from snowtools.records.tables.headings import NAME_ROLES, TIME_ROLES, Heading, heading
from snowtools.records.tables.providers import SNOW_COURSES
from snowtools.records.tables.sheets import Row, cell_text, is_blank
from snowtools.records.tables.table import is_ornament
from snowtools.records.tables.year_rows import (
    VALUE,
    VISIT,
    Days,
    Unfolded,
    dated_cells,
    other_columns,
)

_FEWEST_COLUMNS = 3
_MONTHS = Heading("months", "value")  # the columns headed by a month alone, beside others
_MOST_DAYS = 400  # in a year, with room for rows of totals


def unfolded(texts: list[str], under: list[Row], rest: Iterator[Row]) -> Unfolded | None:
    """None, and `rest` untouched, unless `texts` head such a table and `under` begins it."""
    if len(texts) < _FEWEST_COLUMNS or not under or texts[0].startswith("# "):
        return None
    roles = [heading(text).role for text in texts]
    days, elements = _months_with_elements(texts)
    if any(role in SNOW_KINDS for at, role in enumerate(roles) if at not in days):
        return None  # as in 'winter, max depth, Jan, Feb, Mar'
    below = _padded([cell_text(cell) for cell in under[0][1]], len(texts))
    rows = _full_rows(texts, chain(under, rest))
    year = _year_column(roles, below)
    if year is None:
        return _column_for_each_time(texts, roles, below, rows)
    if days:
        long = dated_cells(texts, year, days, rows, elements=elements)
        return long._replace(provider=SNOW_COURSES) if _are_visits(days, elements) else long
    if days := _days_of_year(texts):
        return _column_for_each_day(texts, roles, year, days, below, rows)
    return _numbered_columns(texts, roles, year, rows)


def _year_column(roles: list[str], below: list[str]) -> int | None:
    unheaded = 0 if not roles[0] and winter_number(below[0]) else None
    return next((at for at, role in enumerate(roles) if role in ("winter", "year")), unheaded)


def _months_with_elements(texts: list[str]) -> tuple[Days, dict[int, Heading]]:
    """Headings such as 'Jan depth' or 'Jan (WE)', if months share their words or come in pairs."""
    days, added = {}, {}
    for at, text in enumerate(texts):
        for word in re.finditer(r"[^\W\d_]{3,}(?: \d\d?\b)?", text[:100]):
            if day := day_of_any_year(word[0], day_first=False):
                days[at], added[at] = (
                    day,
                    (text[: word.start()] + text[word.end() :]).strip(" _-.:"),
                )
    counts = Counter(added.values())
    found = {text: _element(text) if text else _MONTHS for text in counts}
    shared = any(count > 1 and re.search(r"[^\W\d]", text) for text, count in counts.items())
    paired = len(set(days.values())) < len(days) and any(h.role == "swe" for h in found.values())
    return (days, {at: found[text] for at, text in added.items()}) if shared or paired else ({}, {})


def _are_visits(days: Days, elements: dict[int, Heading]) -> bool:
    """Snow courses are listed as 'Jan' beside 'Jan (WE)', or as 'Apr 1 SWE'."""
    paired = _MONTHS in elements.values() and "swe" in {h.role for h in elements.values()}
    return paired or all(day for _, day in days.values())


def _element(text: str) -> Heading:
    """What a column under a month holds. There, WE can only be water equivalent."""
    if not text or "collection date" in words(text) or heading(text).role == "date":
        return VISIT if text else VALUE
    return replace(heading(re.sub(r"(?i)\bw\.?[eä]\b", "SWE", text)), text=text)


def _column_for_each_day(
    texts: list[str], roles: list[str], year: int, days: Days, below: list[str], rows: Iterator[Row]
) -> Unfolded:
    """The row `below` the header may give each column's element, as NRCS's does, or its unit."""
    if "day" in roles and not any(day for _, day in days.values()):
        return dated_cells(texts, year, days, rows, part=roles.index("day"))
    numbers = re.search(r"\d", "".join(below[at] for at in days))
    if re.search(r"\d", below[year]) or (below[year] and numbers):  # a winter, or their average
        return dated_cells(texts, year, days, rows)
    elements = {at: _element(below[at]) for at in days}
    if any(h.role in SNOW_KINDS or h.unit for h in elements.values()):
        return dated_cells(texts, year, days, islice(rows, 1, None), elements=elements)
    if numbers:
        raise InputError("the row below its header names no winter. Fill it in.")
    return dated_cells(texts, year, days, islice(rows, 1, None))


def _numbered_columns(
    texts: list[str], roles: list[str], year: int, rows: Iterator[Row]
) -> Unfolded | None:
    """Columns 1 to 31 beside a month are its days. Other runs of numbers could be anything."""
    numbered = {at: n for at, text in enumerate(texts) if (n := _day_number(text))}
    numbers = sorted(numbered.values())
    if "month" in roles and numbers == list(range(1, 32)):
        days = {at: (0, day) for at, day in numbered.items()}
        return dated_cells(texts, year, days, rows, part=roles.index("month"))
    counting = sum(b - a == 1 for a, b in pairwise(numbered.values())) >= len(numbers) - 2
    periods = ({1, 12} <= set(numbers) or len(numbers) >= 12) and numbers[-1] <= 366
    if counting and periods and not {"date", "day"} & set(roles) and "0" not in texts:
        raise InputError(
            "its columns are numbered, so they could be months, weeks, days or stations. "
            "Head them Jan, Feb or Dec 1, Dec 2, or with the stations' names."
        )
    return None


def _full_rows(texts: list[str], rows: Iterator[Row]) -> Iterator[Row]:
    """Rows as wide as the header, without comments and repeats of the header."""
    for line, cells in rows:
        if is_blank(cells) or is_ornament(cells):
            continue
        cells = _padded(cells, len(texts), line)
        if not texts[0] or cell_text(cells[0]) != texts[0]:
            yield line, cells
        elif [cell_text(cell) for cell in cells[: len(texts)]] != texts:
            raise InputError(f"line {line} is another header. Give each table its own sheet.")


def _padded(cells: list, width: int, line: int = 0) -> list:
    if line and any(map(cell_text, cells[width:])):
        raise InputError(f"line {line} has more cells than the header. Head every column.")
    return cells + [""] * (width - len(cells))


def _day_number(text: str) -> int:
    return whole_number(re.sub(r"^(?:day|doy|d|value|week) ?", "", words(text)))


def _days_of_year(texts: list[str]) -> Days:
    """Month and day of each column that is headed so; day 0 is the whole month."""
    readings = []
    for day_first in (False, True):
        found = {at: day_of_any_year(text, day_first) for at, text in enumerate(texts)}
        readings.append({at: day for at, day in found.items() if day})

    def merit(days: Days) -> tuple[int, int, int]:
        """How many headings fit, how seldom they go back, and how many months they cover."""
        backwards = sum(b < a for a, b in pairwise(days.values()))
        return len(days), -max(backwards, 1), len({month for month, _ in days.values()})

    first, second = readings
    if len(first) >= _FEWEST_COLUMNS and first != second and merit(first) == merit(second):
        raise InputError(
            f"in headings such as {texts[max(first)]!r}, day and month could be either way round. "
            "Write them as Jan 2 or 2 Jan."
        )
    best = max(readings, key=merit)
    return best if len(best) >= _FEWEST_COLUMNS else {}


def _column_for_each_time(
    texts: list[str], roles: list[str], below: list[str], rows: Iterator[Row]
) -> Unfolded | None:
    """Columns headed by winters or dates. The rows are then stations, or the days of a year."""
    if not (timed := _timed_columns(texts)) or looks_like_time(below[0]):
        return None
    if {"month", "day"} <= set(roles) or any(day_of_any_year(below[0], o) for o in (True, False)):
        return _turned(texts, roles, timed, list(islice(rows, _MOST_DAYS + 1)))
    if set(roles) & {*TIME_ROLES, "doy"}:
        raise InputError(
            "it has a column for each year, but its rows do not name their day and month. "
            "Begin each row with a day such as Dec 1."
        )
    others = other_columns(texts, timed)
    if not any(h.role in NAME_ROLES for h in others.values()):
        others[0] = Heading(texts[0], "place")
    long = (
        (line, [*(cells[other] for other in others), texts[at], cells[at]])
        for line, cells in rows
        for at in timed
    )
    notes = ["Each row is one station, and its columns are winters or dates."]
    return Unfolded([*others.values(), Heading("date", "date"), VALUE], long, notes)


def _timed_columns(texts: list[str]) -> list[int]:
    """Depths in millimetres and stations' numbers can look like years too, but do not count up."""
    timed = [at for at, text in enumerate(texts) if looks_like_time(text)]
    winters = [winter_number(texts[at]) for at in timed]
    steps = [abs(b - a) for a, b in pairwise(winters)]
    few = len(timed) < max(_FEWEST_COLUMNS, len(texts) / 2)
    return [] if few or 0 in timed or (any(winters) and steps.count(1) < len(steps) / 2) else timed


def _turned(texts: list[str], roles: list[str], timed: list[int], rows: list[Row]) -> Unfolded:
    labels = [cell_text(cells[0]) for _, cells in rows]
    if {"month", "day"} <= set(roles):
        month, day = roles.index("month"), roles.index("day")
        labels = [
            f"{calendar.month_abbr[number]} {whole_number(cells[day])}"
            if 1 <= (number := month_number(cells[month])) <= 12
            else ""
            for _, cells in rows
        ]
    days = _days_of_year(["", *labels])
    if len(rows) > _MOST_DAYS or len(set(days.values())) < max(len(days), len(rows) - 10, 1):
        raise InputError(
            "it has a column for each year, but its rows are not the days or months of one year. "
            "Give each station its own sheet, or a row for each date."
        )
    turned = [(rows[0][0], [texts[at], *(cells[at] for _, cells in rows)]) for at in timed]
    long = dated_cells(["year", *labels], 0, days, turned)
    long.notes[0] = "Each column is one winter or year, and its rows are days or months."
    return long
