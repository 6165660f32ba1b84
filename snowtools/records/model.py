"""What every reader returns: one station's measurements in the package's units."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from snowtools.flags import Flags

COLUMNS = ("depth_mm", "swe_mm", "precipitation_mm", "tmax_c", "tmin_c", "tmean_c", "wind_m_s")


@dataclass(frozen=True)
class Station:
    """Who measured, and where. What is unknown is NaN or empty.

    Parameters
    ----------
    id : str
        The provider's id, or else the station's or the file's name. Results are listed under it.
    name : str
        The station's name, where that is not its id.
    latitude, longitude : float
        Degrees north and east.
    elevation_m : float
        Height above sea level, in m.
    state : str
        The US state's two letters.
    network : {"ghcn", "snotel", "snow course", ""}
        The NOAA or NRCS network in whose lists the id stands.
    """

    id: str
    name: str = ""
    latitude: float = math.nan
    longitude: float = math.nan
    elevation_m: float = math.nan
    state: str = ""
    network: str = ""


@dataclass(frozen=True)
class Source:
    """Where a record came from.

    Parameters
    ----------
    path : str
        The file as it was given, or what stood for one, such as "DataFrame".
    format : str
        The layout that was recognised, such as "GHCN-Daily .dly" or "table".
    sha256 : str
        The checksum of the file.
    simulated : bool
        Whether the values are invented. It follows the record into every figure and table.
    origin : str
        Who served the file and from what address, if snowtools downloaded it.
    """

    path: str
    format: str
    sha256: str = ""
    simulated: bool = False
    origin: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """One station's measurements.

    Parameters
    ----------
    station : Station
        Who measured, and where.
    values : pandas.DataFrame
        Float columns: `depth_mm` or `swe_mm` (snow water equivalent; a load is stored as the
        water that weighs the same) or both, and any of `precipitation_mm`, `tmax_c`, `tmin_c`,
        `tmean_c` and `wind_m_s`. NaN or an absent row is a missing value, and zero is a measured
        zero. The index is sorted and unique.
    source : Source
        Where the values came from.
    step : {"daily", "survey", "winter"}
        The index holds dates for daily values and for surveys (visits, such as to a snow
        course). For "winter" it holds the year in which each winter ends, and the values are
        that winter's maxima.
    notes : tuple of str
        What the reader assumed, repaired or left out.
    flags : tuple
        What the reader could not be sure of. Every load from this record is flagged with it.
    read_as : mapping of str to (str, str)
        The quantity and unit in which a table gave a column of `values`, as in
        ``{"swe_mm": ("load", "psf")}``. Messages quote readings in these.
    """

    station: Station
    values: pd.DataFrame
    source: Source
    step: Literal["daily", "survey", "winter"] = "daily"
    notes: tuple[str, ...] = ()
    flags: Flags = ()
    read_as: Mapping[str, tuple[str, str]] = field(default_factory=dict)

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
    calendar = np.arange(first.astype(np.int64), last.astype(np.int64) + 2).astype("datetime64[M]")
    starts = calendar.astype("datetime64[D]").astype(np.int64)
    month_of_day = np.repeat(np.arange(len(starts) - 1), np.diff(starts))[days - starts[0]]
    years, months = np.divmod(calendar.astype(np.int64), 12)
    return (years + 1970)[month_of_day], (months + 1)[month_of_day]


def winter_of(years: np.ndarray, months: np.ndarray, first_month: int = 10) -> np.ndarray:
    """The year in which each date's winter ends; `first_month` 1 gives calendar years."""
    return years + ((months >= first_month) & (first_month > 1))
