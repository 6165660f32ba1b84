"""One element of a record as the screens see it: its readings in season, grouped by winter."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from snowtools.maxima.rules import WinterRules
from snowtools.records import Record
from snowtools.records.model import day_numbers
from snowtools.records.quantities import UNITS

# The names that `winter_maxima` gives as a maximum's source, and the record's columns.
ELEMENTS = {"depth": "depth_mm", "swe": "swe_mm"}
_SPELT_OUT = {"swe": "water equivalent", "in": "inches"}
FAST_LOSS_MM = {"depth": 250.0, "swe": 50.0}  # more than melts or settles in an ordinary day


@dataclass(frozen=True, eq=False)
class Readings:
    """`days` count from 1970 and `values` are mm. Winter `winters[i]` begins at `starts[i]`."""

    element: str
    rows: np.ndarray  # in the record
    days: np.ndarray
    values: np.ndarray
    winters: np.ndarray
    starts: np.ndarray

    @cached_property
    def maxima(self) -> np.ndarray:
        return np.maximum.reduceat(self.values, self.starts)

    @cached_property
    def severe(self) -> float:
        """The maximum that one winter with snow in ten exceeds."""
        snowy = np.sort(self.maxima[self.maxima > 0])
        return float(snowy[int(0.9 * (len(snowy) - 1))]) if len(snowy) else 0.0

    def maxima_without(self, marked: np.ndarray) -> np.ndarray:
        """Each winter's largest unmarked reading, or -1."""
        if not marked.any():
            return self.maxima
        return np.maximum.reduceat(np.where(marked, -1.0, self.values), self.starts)

    def peaks(self) -> np.ndarray:
        """The reading at which each winter first reaches its maximum."""
        at_peak = np.flatnonzero(self.values == self.in_winters(self.maxima))
        return at_peak[np.searchsorted(at_peak, self.starts)]

    def none(self) -> np.ndarray:
        return np.zeros(len(self.values), bool)

    def in_winters(self, chosen: np.ndarray) -> np.ndarray:
        """Each reading's share of a value that is given by winter."""
        return np.repeat(chosen, np.diff(self.starts, append=len(self.values)))


def record_days(record: Record) -> np.ndarray:
    """Each row's day from 1970. A winter's maximum is dated 1 January of the winter's name."""
    if record.step != "winter":
        return day_numbers(record.values.index)
    return new_years_days(record.values.index.to_numpy())


def new_years_days(years: np.ndarray) -> np.ndarray:
    """1 January of each year, in days from 1970."""
    return (years - 1970).astype("datetime64[Y]").astype("datetime64[D]").view(np.int64)


def readings_of(record: Record, rules: WinterRules) -> dict[str, Readings]:
    """Each element that has a reading within the rules."""
    days = record_days(record)
    if not len(days):
        return {}
    winters, opens, closes = _seasons(days, rules, dated=record.step != "winter")
    edges = np.searchsorted(days, np.column_stack([opens, closes]).ravel())
    lengths = np.diff(edges, prepend=0, append=len(days))
    in_season = np.repeat(np.arange(len(lengths)) % 2 == 1, lengths)
    found = {}
    for element, column in ELEMENTS.items():
        if column not in record.values:
            continue
        values = record.values[column].to_numpy(float)
        rows = np.flatnonzero(in_season & np.isfinite(values))
        if len(rows):
            starts = np.searchsorted(rows, edges[::2])
            read = np.diff(starts, append=len(rows)) > 0
            found[element] = Readings(
                element, rows, days[rows], values[rows], winters[read], starts[read]
            )
    return found


def _seasons(days: np.ndarray, rules: WinterRules, *, dated: bool) -> tuple[np.ndarray, ...]:
    """The winters that the days may touch, each one's first day, and the day after its last."""
    first, last = days[[0, -1]].astype("datetime64[D]").astype("datetime64[Y]").astype(int) + 1970
    winters = np.arange(max(first, rules.first_winter or first), last + 2)
    winters = winters[winters <= (rules.last_winter or last + 1)]
    return winters, *season_days(winters, rules, dated=dated)


def season_days(winters: np.ndarray, rules: WinterRules, *, dated: bool = True) -> np.ndarray:
    """Two rows: each winter's first day, and the day after its last."""
    last_month, length = (rules.last_month, len(rules.months)) if dated else (12, 12)
    after = (winters - 1970) * 12 + last_month
    months = np.array([after - length, after]).astype("datetime64[M]")
    return months.astype("datetime64[D]").view(np.int64)


def as_read(read_as: Mapping[str, tuple[str, str]], element: str, mm: float) -> tuple[str, str]:
    """A reading in the quantity and unit of its file, such as ('load', '99.9 psf')."""
    quantity, unit = read_as.get(ELEMENTS[element], (element, "mm"))
    unit = unit.removeprefix("0.1 ")
    size = mm / UNITS[quantity][unit]
    size = round(size) if unit == "mm" else float(f"{size:.5g}")
    quantity, unit = _SPELT_OUT.get(quantity, quantity), _SPELT_OUT.get(unit, unit)
    return quantity, f"{size:,g} {unit}"
