"""Rows that each hold a whole year or month, given out as one row for each date."""

import calendar
import datetime
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, pairwise
from typing import NamedTuple

from snowtools.errors import InputError
from snowtools.records.assemble import counted
from snowtools.records.tables.dates import (
    day_of_any_year,
    month_named,
    month_number,
    whole_number,
    winter_number,
)
from snowtools.records.tables.headings import STATION_ROLES, Heading, heading, is_summary
from snowtools.records.tables.providers import PLAIN, Provider
from snowtools.records.tables.sheets import Cell, Row, cell_text, is_blank

_LATEST_VISIT = 27  # days from the first of the month that it stands for
VALUE = Heading("value", "value")
VISIT = Heading("collection date", "visit")  # of the readings in the same month's other columns

Days = dict[int, tuple[int, int]]  # each column's month and day; 0 where its heading gives none


class Unfolded(NamedTuple):
    """`notes` grows as the rows are read."""

    headings: list[Heading]
    rows: Iterator[Row]
    notes: list[str]
    provider: Provider = PLAIN


def other_columns(texts: list[str], used: Iterable[int | None]) -> dict[int, Heading]:
    """The remaining columns. One headed 'Max' or 'Annual' sums its row up, and is no station."""
    taken = set(used)
    rest = {at: heading(text) for at, text in enumerate(texts) if at not in taken}
    kept = (*STATION_ROLES, "unit", "element")
    return {at: h if h.role in kept else Heading(h.text, "remark") for at, h in rest.items()}


def _winters(rows: Iterable[Row], year: int, notes: list[str]) -> Iterator[tuple[int, Row]]:
    """Each row with its winter, or with 0 if it is a title. Rows of averages are left out."""
    skipped = []
    for line, cells in rows:
        label = cell_text(cells[year])
        if (winter := winter_number(cells[year])) or (label and is_blank(cells[year + 1 :])):
            yield winter, (line, cells)
        elif is_summary(label) or re.fullmatch(r"\D*[^\W\d]{3}\D*", label):
            skipped.append(f"line {line}: {label[:40]!r}")
        else:
            raise InputError(f"line {line}: {label[:40]!r} is not a winter. Write 1999 or 1998-99.")
    if skipped:
        notes.append(f"{counted(len(skipped), 'row')} without a winter left out ({skipped[0]}).")


def _year_before(months: list[int], label: Cell, head: str) -> set[int]:
    """The months that lie in the year before the one in which the row's winter ends."""
    turns = [at for at, (a, b) in enumerate(pairwise(months), 1) if b < a]
    if len(turns) > 1 or (turns and months[-1] >= months[0]):
        raise InputError("its columns of days or months are out of order. Sort them by date.")
    if turns:
        return set(months[: turns[0]])
    if not whole_number(label):  # 1998-99
        return set(range(7, 13))
    northern = heading(head).role == "winter" and (months[0] == 1 or months[0] >= 10)
    return {10, 11, 12} if northern else set()


def dated_cells(
    texts: list[str],
    year: int,
    days: Days,
    rows: Iterable[Row],
    *,
    part: int | None = None,
    elements: Mapping[int, Heading] | None = None,
) -> Unfolded:
    """The column `part` gives a month or day that is 0. `elements` says what each column holds."""
    groups = _by_day(texts, days, elements)
    held = list(dict.fromkeys(chain.from_iterable(groups.values())))
    others = other_columns(texts, [year, part, *days])
    months, notes = [month for month, _ in groups], ["Its columns are days or months."]
    notes += ["A single year means the one in which the winter ends."] * (months[-1] < months[0])

    def long() -> Iterator[Row]:
        for winter, (line, cells) in _winters(rows, year, notes):
            if not winter:
                yield line, [cells[year]]
                continue
            early, same = _year_before(months, cells[year], texts[year]), [cells[k] for k in others]
            given = 0 if part is None else _day_or_month(cells[part], line, months[0] > 0)
            for (month, day), group in groups.items():
                if date := _date(winter - (month in early), month or given, day or given):
                    yield (
                        line,
                        [date, *(cells[group[h]] if h in group else "" for h in held), *same],
                    )

    dated = _by_visit(long(), held.index(VISIT) + 1, len(held), notes) if VISIT in held else long()
    return Unfolded([Heading(texts[year], "date"), *held, *others.values()], dated, notes)


def _by_day(
    texts: list[str], days: Days, elements: Mapping[int, Heading] | None
) -> dict[tuple[int, int], dict[Heading, int]]:
    groups: dict[tuple[int, int], dict[Heading, int]] = {}
    for at, day in days.items():
        if groups.setdefault(day, {}).setdefault(elements[at] if elements else VALUE, at) != at:
            raise InputError(f"two columns hold the same values for {texts[at]}. Keep one.")
    return groups


def _date(year: int, month: int, day: int) -> str:
    """'' for 30 February; without a day, the month."""
    exists = day <= 28 or day <= calendar.monthrange(year, month)[1]
    return f"{year}-{month:02}" + f"-{day:02}" * bool(day) if exists else ""


def _by_visit(rows: Iterator[Row], at: int, count: int, notes: list[str]) -> Iterator[Row]:
    """Rows of a month, dated by the visit in their column `at`, one of the first `count`."""
    undated = 0
    for line, cells in rows:
        if len(cells) == 1:
            yield line, cells
        elif not is_blank(cells[1:at] + cells[at + 1 : count + 1]):
            first = datetime.date.fromisoformat(f"{cells[0]}-01"[:10])
            visit = _visit(cell_text(cells[at]), first)
            undated += visit is None
            yield line, [str(visit or first), *cells[1:]]
    if undated:
        notes.append(
            f"{counted(undated, 'reading')} with no date, or with one far from their column's "
            "month, placed on the first of that month."
        )


def _day_or_month(cell: Cell, line: int, is_day: bool) -> int:
    if not 1 <= (number := month_number(cell)) <= (31 if is_day else 12):
        raise InputError(f"line {line}: {cell_text(cell)[:40]!r} is not a day or a month.")
    return number


def _visit(text: str, first: datetime.date) -> datetime.date | None:
    """January's reading is often made in December. Some estimates bear the wrong month."""
    if month_named(text) or not (found := day_of_any_year(text, day_first=False)):
        return None
    month, day = found
    year = first.year + round((first.month - month) / 12)
    if day > calendar.monthrange(year, month)[1]:
        return None
    visit = datetime.date(year, month, day)
    return visit if abs((visit - first).days) <= _LATEST_VISIT else None
