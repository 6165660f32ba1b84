"""The time of each row of a table, and whether a station's rows are days, visits or winters."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from snowtools.errors import InputError
from snowtools.records.assemble import Step, counted
from snowtools.records.days import day_numbers
from snowtools.records.model import winter_of, years_and_months
from snowtools.records.questions import listed
from snowtools.records.tables.dates import month_number, parse_dates, whole_number, winter_number
from snowtools.records.tables.headings import NAME_ROLES
from snowtools.records.tables.sheets import Cell, cell_text
from snowtools.records.tables.table import Column, Table

MONTHLY = (
    "it holds monthly summaries, not daily values. Download the daily data, or give one maximum "
    "for each winter. If the values are each month's greatest, add 'max' to their heading; if "
    "they were measured on those days, add 'survey'."
)
_MOST_UNDATED_MAXIMA = 200
UNDATED = (
    "there is no column of dates or winters, so the values could be daily or yearly. Add a 'date' "
    f"or 'winter' column. Up to {_MOST_UNDATED_MAXIMA} winter maxima may instead have 'max' in "
    "their heading, and no other column than the site's."
)


@dataclass(frozen=True)
class Timeline:
    """`unit` is 'day', 'month', 'winter' or '' (no times). `real` is False for unreadable times.

    Where the dates include a time of day, rows with the same `moments` are of the same instant.
    """

    unit: str
    times: np.ndarray
    real: np.ndarray
    written: list[Column]
    has_hours: bool = False
    notes: list[str] = field(default_factory=list)
    moments: np.ndarray | None = None


def timeline(table: Table, date_order: str) -> Timeline:
    _require_one_timeline(table)
    date, winter = table.column("date"), table.column("winter", "year")
    year, month, day = (table.column(role) for role in ("year", "month", "day"))
    if year and month and day:
        return _from_parts(table, year, month, day)
    if date:
        return _from_dates(table, date, winter, date_order)
    if year and month:
        return _winters(year) if _one_row_a_winter(table, year) else _from_parts(table, year, month)
    if year and (count := table.column("doy")):
        return _from_day_of_year(table, year, count)
    if table.column("month", "day", "doy"):
        raise InputError(
            "its dates are incomplete. Give a 'date' column; year, month and day; or year and day "
            "of the year, which --column doy=HEADING names."
        )
    if winter:
        return _winters(winter)
    return Timeline("", np.zeros(len(table.lines), int), np.ones(len(table.lines), bool), [])


def _has_hours(table: Table) -> bool:
    """In a table of elements the time is NOAA's time of observation."""
    hour = table.column("hour")
    return hour is not None and len(hour.cells) > 1 and table.column("element") is None


def _from_parts(table: Table, year: Column, month: Column, day: Column | None = None) -> Timeline:
    days = _each(day, whole_number) if day else np.ones(len(table.lines), int)
    times, real = day_numbers(_each(year, whole_number), _each(month, month_number), days)
    written = [year, month, day] if day else [year, month]
    return Timeline("day" if day else "month", times, real, written, _has_hours(table))


def _from_day_of_year(table: Table, year: Column, count: Column) -> Timeline:
    years, days, one = (
        _each(year, whole_number),
        _each(count, whole_number),
        np.ones_like(year.codes),
    )
    start, real = day_numbers(years, one, one)
    real &= (days > 0) & (days <= 365 + day_numbers(years, 2 * one, 29 * one)[1])
    return Timeline("day", start + days - 1, real, [year, count], _has_hours(table))


def _from_dates(table: Table, date: Column, winter: Column | None, order: str) -> Timeline:
    if winter and _one_row_a_winter(table, winter):
        return _winters(winter)
    if np.mean([winter_number(cell) > 0 for cell in date.cells[:200]]) > 0.8:
        return _winters(date)
    dates = parse_dates(date.cells, order, table.header.provider.date_order)
    moments = date.codes if len(set(dates.clocks) - {""}) > 1 else None
    hours = _has_hours(table) or moments is not None
    unit, times = "month" if dates.months_only else "day", dates.days[date.codes]
    return Timeline(unit, times, dates.real[date.codes], [date], hours, dates.notes, moments)


def _require_one_timeline(table: Table) -> None:
    """Tables pasted side by side each bring their own dates, and only the first would be used."""
    for pair in table.header.twin_times.items():
        own, other = (table.columns[at].texts() for at in pair)
        if (differs := (own != other) & (own != "")).any():
            raise InputError(
                f"two columns of times ({listed(table.header.texts[at] for at in sorted(pair))}) "
                f"differ on line {table.lines[differs.argmax()]}. Put the stations under one "
                "another, with a 'site' column, or each on its own sheet."
            )


def _each(column: Column, parse: Callable[[Cell], int]) -> np.ndarray:
    return np.array([parse(cell) for cell in column.cells])[column.codes]


def _one_row_a_winter(table: Table, winter: Column) -> bool:
    """Whether the dates beside the winters are merely those of each winter's peak."""
    site = table.column(*NAME_ROLES)
    pairs = winter.codes + (site.codes.astype(np.int64) * len(winter.cells) if site else 0)
    return len(winter.cells) > 1 and len(np.unique(pairs)) == len(pairs)


def _winters(column: Column) -> Timeline:
    winters = _each(column, winter_number)
    notes = [
        "Each row is one winter's maximum. A single year means the one in which the winter ends."
    ]
    return Timeline("winter", winters, winters > 0, [column], notes=notes)


def readable_rows(
    line: Timeline, lines: np.ndarray, rows: np.ndarray, notes: list[str]
) -> np.ndarray:
    """Which of these rows have a time. A long daily record may lose one row in a thousand."""
    real = line.real[rows]
    if real.all():
        return real
    first, count = rows[real.argmin()], int((~real).sum())
    text = "-".join(cell_text(column.cells[column.codes[first]]) for column in line.written)[:40]
    if line.unit == "winter":
        raise InputError(f"line {lines[first]}: {text!r} is not a winter. Write 1999 or 1998-99.")
    if count > (len(rows) + 900) // 1000:
        raise InputError(f"line {lines[first]}: {text!r} is not a date. Write dates as 1999-01-31.")
    notes.append(
        f"{counted(count, 'row')} without a date left out (line {lines[first]}: {text!r})."
    )
    return real


def step_and_times(
    unit: str, times: np.ndarray, *, maxima: bool, loads: bool, called: str, notes: list[str]
) -> tuple[Step, np.ndarray]:
    """`maxima` and `loads` are what the values are called; `called`, what the step is."""
    if unit == "winter" and called in ("daily", "monthly maxima"):
        raise InputError(
            "it holds yearly summaries, and a calendar year cuts the winter in two. "
            "Download the daily or the monthly values."
        )
    if unit == "winter":
        return "winter", times
    if not unit:
        return "winter", _numbered(len(times), maxima or loads, notes)
    spacing = "monthly" if unit == "month" else _spacing(np.unique(times), called)
    if spacing == "daily":
        return "daily", times
    if spacing == "yearly" and (maxima or loads):
        notes.append(
            "The table has about one value a year, so each is taken as the maximum of its date's "
            "winter."
        )
        return "winter", winter_of(*years_and_months(pd.Index(times.astype("datetime64[D]"))))
    if spacing == "monthly" and called != "survey":
        if not (maxima or called == "monthly maxima"):
            raise InputError(MONTHLY)
        notes.append(
            "Each value is a month's maximum, and is placed on the 15th. A winter that lacks a "
            "month can lack its peak."
        )
        months = times.astype("datetime64[D]").astype("datetime64[M]")
        return "survey", months.astype("datetime64[D]").astype(np.int64) + 14
    notes.append("The values are occasional readings, which can miss a winter's peak.")
    return "survey", times


def _numbered(count: int, are_maxima: bool, notes: list[str]) -> np.ndarray:
    if not are_maxima or count > _MOST_UNDATED_MAXIMA:
        raise InputError(UNDATED)
    notes.append(
        f"The table gives no years: its values are taken as winter maxima, numbered 1 to "
        f"{count} in the order given. Trends over these numbers mean nothing."
    )
    return np.arange(1, count + 1)


def _spacing(days: np.ndarray, called: str) -> str:
    """Days a month apart are "monthly" only if they are the same day of each month."""
    gaps = np.diff(days)
    if called == "daily" or (called != "survey" if len(days) < 3 else (gaps == 1).mean() >= 0.25):
        return "daily"
    if len(gaps) and np.median(gaps) > 200:
        return "yearly"
    dates = pd.DatetimeIndex(days.astype("datetime64[D]"))
    return "monthly" if dates.day.nunique() == 1 or dates.is_month_end.all() else "occasional"
