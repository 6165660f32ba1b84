"""Cells to dates and winters. An order of day and month is never guessed."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from snowtools.errors import InputError
from snowtools.records.days import FIRST_YEAR, LAST_YEAR, day_numbers
from snowtools.records.options import DATE_ORDERS
from snowtools.records.quantities import words
from snowtools.records.questions import unclear
from snowtools.records.tables.sheets import Cell, cell_text
from snowtools.records.vocabulary import month_names

_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.I)
_CLOCK = re.compile(
    r"(?:T|,? +)(\d\d?:\d\d)[\d:.]*\s*([AP]M)?\s*(?:Z|UTC|GMT|[-+]\d\d:?\d*)?$", re.I
)
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/. ](\d\d?)[-/. ](\d\d?)|(\d\d)(\d\d)(?:\.0)?)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/. ] ?(\d\d?)[-/. ] ?(\d{4}|\d\d)\.?")
_MONTH_ONLY = re.compile(r"(\d{4})[-/.]?((?<=\D)\d|\d\d)|(\d\d?)[-/.](\d{4})")
_WINTER = re.compile(r"(?:winter|season|wy)? ?(\d{4}|\d\d(?= \d\d$))(?: (\d{4}|\d\d?))?")
_EXCEL_DAY_ZERO = -25_569  # 1899-12-30
_LAST_EXCEL_DAY = 80_000
_NO_DATE = (0, 0, 0)
_LONGEST_MONTHS = (31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


@dataclass(frozen=True)
class Dates:
    """For each cell: its day, whether it is a date at all, and the time of day as written."""

    days: np.ndarray
    real: np.ndarray
    clocks: list[str]
    months_only: bool
    notes: list[str]


def month_number(cell: Cell) -> int:
    return whole_number(cell) or month_named(cell_text(cell))


def month_named(text: str) -> int:
    return month_names().get(words(text), 0)


def day_of_any_year(text: str, day_first: bool) -> tuple[int, int] | None:
    """Month and day of '12/1', 'Dec 1' or '1-Dec'; day 0 for a month alone."""
    if len(text) > 30:
        return None
    if month := month_named(text):
        return month, 0
    if match := re.fullmatch(r"[Xx]?(\d\d?)[-/.](\d\d?)\.?", text):
        month, day = int(match[1 + day_first]), int(match[2 - day_first])
    elif match := re.fullmatch(r"([^\W\d]+) ?(\d\d?)|(\d\d?) ?([^\W\d]+)", words(text)):
        month, day = month_named(match[1] or match[4]), int(match[2] or match[3])
    else:  # Excel gives such a day the year in which it was typed.
        _, month, day = _fields(_without_clock(text)[0])
    return (month, day) if 1 <= month <= 12 and 1 <= day <= _LONGEST_MONTHS[month - 1] else None


def whole_number(cell: Cell) -> int:
    """0 unless the cell holds a small whole number."""
    match = re.fullmatch(r"(\d{1,6})(?:[.,]0+)?", cell_text(cell))
    return int(match[1]) if match else 0


def winter_number(cell: Cell) -> int:
    """The year in which a winter such as 1999, 1998-99 or 1998/1999 ends; 0 for anything else."""
    if isinstance(cell, datetime.datetime):  # Excel turns 2001-02 into February 2001.
        return cell.year + 1 if cell.day == 1 and cell.month == (cell.year + 1) % 100 else 0
    match = _WINTER.fullmatch(str(whole_number(cell) or words(cell_text(cell))))
    if not match:
        return 0
    year = _full_year(match[1])
    if match[2]:
        year += 1
        if int(match[2]) != year % 10 ** len(match[2]):
            return 0
    return year if FIRST_YEAR <= year <= LAST_YEAR else 0


def looks_like_time(text: str) -> bool:
    text = _without_clock(text)[0]
    if not text or len(text) > 40:
        return False
    spelt = _YEAR_LAST.fullmatch(text) or _fields(text)[0] >= FIRST_YEAR
    return bool(spelt or winter_number(text))


def parse_dates(cells: Sequence[Cell], order: str, usual: str = "") -> Dates:
    """The `usual` order serves only where several would fit."""
    serials = np.array([_serial(cell) for cell in cells])
    if (serials > 0).mean() > 0.9:
        note = "The dates are numbers, read as Excel's days since 1900."
        hours = [f"{serial % 1:.4f}" for serial in serials]
        return Dates(serials.astype(int) + _EXCEL_DAY_ZERO, serials > 0, hours, False, [note])

    texts, clocks = zip(*(_without_clock(cell_text(cell)) for cell in cells), strict=True)
    matches = list(map(_YEAR_LAST.fullmatch, texts))
    fields = np.array([_NO_DATE if m else _fields(t) for m, t in zip(matches, texts, strict=True)])
    notes = []
    if unordered := list(filter(None, matches)):
        if any(isinstance(cell, datetime.datetime) and cell.year > 1900 for cell in cells):
            raise InputError(
                f"some dates are Excel dates and others text, such as {unordered[0][0]!r}, so "
                "Excel may have swapped day and month. Import the dates again, as text."
            )
        order, fields[list(map(bool, matches))] = _in_order(unordered, order, usual)
        notes.append(f"Dates such as {unordered[0][0]} were read in the order {order}.")
    if any(re.fullmatch(r"(?:\d\d?|[^\W\d]+)\W+(?:\w+\W+)?\d\d", text) for text in texts):
        notes.append("Two-digit years were taken to lie in the last hundred years.")
    years, months, days = fields.T
    months_only = bool((days == -1).sum() > (days > 0).sum())
    numbers, real = day_numbers(years, months, -days if months_only else days)
    return Dates(numbers, real, list(clocks), months_only, notes)


def _serial(cell: Cell) -> float:
    text = cell_text(cell)
    serial = float(text.replace(",", ".")) if re.fullmatch(r"\d{4,5}([.,]\d+)?", text) else 0.0
    return serial if LAST_YEAR < serial < _LAST_EXCEL_DAY else 0.0


def _without_clock(text: str) -> tuple[str, str]:
    text = _WEEKDAY.sub("", text.removeprefix("'")[:80])
    if not text.isascii():  # 2020年1月31日, 2020년 1월 31일, 31.01.2020 г.
        text = re.sub(r" ?[年月년월] ?", "-", re.sub(r" ?(?:[日일]|г\.?$)", "", text)).rstrip("-")
    if compact := re.fullmatch(r"(\d{8}) (\d{4})", text):
        return compact[1], compact[2]
    match = _CLOCK.search(text) if ":" in text else None
    return (text[: match.start()], match[1] + (match[2] or "")) if match else (text, "")


def _full_year(digits: str) -> int:
    if len(digits) > 2:
        return int(digits)
    this_year = datetime.date.today().year
    return this_year - (this_year - int(digits)) % 100


def _fields(text: str) -> tuple[int, int, int]:
    """Year, month and day of a date that has only one reading; day -1 for a whole month."""
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in match.groups() if part)
        return year, month, day
    if match := _MONTH_ONLY.fullmatch(text):
        year, month = int(match[1] or match[4]), int(match[2] or match[3])
        return (year, month, -1) if 1 <= month <= 12 and year <= LAST_YEAR else _NO_DATE
    return _worded_fields(text)


def _worded_fields(text: str) -> tuple[int, int, int]:
    parts = re.findall(
        r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b|\bde\b", "", words(text))
    )
    numbers = [part for part in parts if part.isdigit() and len(part) in (1, 2, 4)]
    names = [part for part in parts if part in month_names()]
    if len(names) != 1 or len(numbers) not in (1, 2) or len(parts) != len(numbers) + 1:
        return _NO_DATE
    if len(numbers) == 1:  # Jan 1998 or Jan-98; 'Jan 15' and '15-Jan' lack a year.
        dated = len(numbers[0]) == 4 or re.fullmatch(r"[^\W\d]+-\d\d", text)
        return (_full_year(numbers[0]), month_names()[names[0]], -1) if dated else _NO_DATE
    day_text, year_text = sorted(numbers, key=lambda digits: len(digits) == 4)
    return _full_year(year_text), month_names()[names[0]], int(day_text)


def _in_order(matches: list[re.Match[str]], stated: str, usual: str) -> tuple[str, np.ndarray]:
    """The order, and year, month and day of each date, for dates such as 01/02/2003."""
    readings, wrong = {}, {}
    for order in DATE_ORDERS:
        y, m, d = (order.index(letter) + 1 for letter in "ymd")
        readings[order] = np.array([(_full_year(x[y]), int(x[m]), int(x[d])) for x in matches])
        wrong[order] = ~day_numbers(*readings[order].T)[1]
    fewest = min(errors.sum() for errors in wrong.values())
    # One slip, such as 13/01 typed for 01/13, must not decide the order of a long record.
    slack = len(matches) // 100
    possible = [order for order in DATE_ORDERS if wrong[order].sum() <= fewest + slack]
    if (order := stated or usual) in possible:
        return order, readings[order]
    if stated:
        raise unclear(
            "date order",
            f"{matches[wrong[stated].argmax()][0]!r} is not a date in the order {stated}.",
            f"Give --date-order {possible[0]}, or correct the date.",
            choices=tuple(possible),
        )
    first = readings[possible[0]]
    for other in possible[1:]:
        if (differ := (readings[other] != first).any(axis=1)).any():
            options = " or ".join(f"--date-order {order}" for order in possible)
            raise unclear(
                "date order",
                f"in dates such as {matches[differ.argmax()][0]!r}, day and month could be either "
                "way round.",
                f"Give {options} (d is the day, m the month, y the year).",
                choices=tuple(possible),
            )
    return possible[0], first
