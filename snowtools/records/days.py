"""Calendar arithmetic on arrays. A day is a count from 1970-01-01."""

import numpy as np

FIRST_YEAR, LAST_YEAR = 1700, 2200
FIRST_DATED_WINTER = 1000  # Winters without years are numbered from 1.

_MONTH_STARTS = (
    np.arange(f"{FIRST_YEAR}-01", f"{LAST_YEAR + 1}-02", dtype="datetime64[M]")
    .astype("datetime64[D]")
    .astype(np.int64)
)


def month_spans(years: np.ndarray, months: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """First day and length of each month; the length is 0 where there is no such month."""
    real = (years >= FIRST_YEAR) & (years <= LAST_YEAR) & (months >= 1) & (months <= 12)
    position = np.where(real, (years - FIRST_YEAR) * 12 + months - 1, 0)
    first = _MONTH_STARTS[position]
    return first, (_MONTH_STARTS[position + 1] - first) * real


def day_numbers(
    years: np.ndarray, months: np.ndarray, days: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each date's day, and whether the date exists."""
    first, length = month_spans(years, months)
    return first + days - 1, (days >= 1) & (days <= length)


def whole_numbers(characters: np.ndarray) -> np.ndarray:
    """The number that each row of ASCII digits spells, or -1."""
    digits = characters - np.uint8(ord("0"))
    number, readable = digits[:, 0].astype(np.int64), digits[:, 0] < 10
    for column in digits.T[1:]:
        number = number * 10 + column
        readable &= column < 10
    return np.where(readable, number, -1)
