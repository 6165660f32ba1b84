"""What every reader returns: one station's measurements in the package's units."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

COLUMNS = ("depth_mm", "swe_mm", "precipitation_mm", "tmax_c", "tmin_c", "tmean_c", "wind_m_s")


@dataclass(frozen=True)
class Station:
    """Who measured, and where. What is unknown is NaN or empty."""

    id: str
    name: str = ""
    latitude: float = math.nan
    longitude: float = math.nan
    elevation_m: float = math.nan
    state: str = ""
    network: str = ""  # "ghcn", "snotel", "snow course" or ""


@dataclass(frozen=True)
class Source:
    """Where a record came from. `simulated` follows it into every figure and table."""

    path: str
    format: str
    sha256: str = ""
    simulated: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """One station's measurements.

    `values` has float columns out of COLUMNS, at least one of `depth_mm` and `swe_mm` (snow water
    equivalent; a load is stored as the water that weighs the same). NaN or an absent row is a
    missing value, and zero is a measured zero. The index is sorted and unique: dates when `step`
    is "daily" or "survey" (visits, such as a snow course), and the year in which each winter ends
    when it is "winter" (the values are then that winter's maxima).

    `notes` tell the user what the reader assumed, repaired or left out.
    """

    station: Station
    values: pd.DataFrame
    source: Source
    step: Literal["daily", "survey", "winter"] = "daily"
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        label = f"{self.station.id} {self.station.name}".strip()
        index = self.values.index
        span = f", {str(index[0])[:10]} to {str(index[-1])[:10]}" if len(index) else ""
        simulated = "simulated, " if self.source.simulated else ""
        columns = ", ".join(self.values.columns)
        return f"<Record {label}: {simulated}{len(index):,} {self.step} rows{span}; {columns}>"


def day_numbers(dates: pd.Index) -> np.ndarray:
    """Days from 1 January 1970; several times quicker than converting the dates' unit."""
    ticks = np.asarray(dates.values)
    return ticks.view(np.int64) // np.datetime64("1970-01-02").astype(ticks.dtype).astype(np.int64)


def years_and_months(dates: pd.Index) -> tuple[np.ndarray, np.ndarray]:
    """Calendar year and month (1-12) of each date."""
    days = day_numbers(dates)
    if not len(days):
        return days, days
    # numpy's calendar is slow, so it is asked about each month and not about each day.
    first, last = np.array([days.min(), days.max()], "datetime64[D]").astype("datetime64[M]")
    calendar = np.arange(first, last + 2)
    starts = calendar.astype("datetime64[D]").astype(np.int64)
    month_of_day = np.repeat(np.arange(len(starts) - 1), np.diff(starts))[days - starts[0]]
    years, months = np.divmod(calendar.astype(np.int64), 12)
    return (years + 1970)[month_of_day], (months + 1)[month_of_day]


def winter_of(years: np.ndarray, months: np.ndarray, first_month: int = 10) -> np.ndarray:
    """The year in which each date's winter ends; `first_month` 1 gives calendar years."""
    return years + ((months >= first_month) & (first_month > 1))
