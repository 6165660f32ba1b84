"""Load against elevation by least squares: the report's Figures 4, 5 and 7."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.stats import linregress

from snowtools.errors import FitError
from snowtools.studies.new_hampshire.stations import (
    UNFILTERED,
    Filters,
    checked_stations,
    exclusions,
)
from snowtools.units import length_unit, load_factor, load_unit

FEWEST_STATIONS = 3
PAPER_FILTERS = Filters()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Line:
    """A least-squares line: load = intercept + slope × elevation.

    Attributes
    ----------
    slope : float
        In kPa per m.
    slope_error : float
        Its standard error, were the stations independent.
    intercept : float
        The load at sea level, in kPa.
    stations : pandas.DataFrame
        Those that it was fitted to, in kPa and m.
    """

    slope: float
    slope_error: float
    intercept: float
    stations: pd.DataFrame

    @property
    def simulated(self) -> bool:
        """Whether any station is simulated."""
        return bool(self.stations["simulated"].any())

    def at(self, elevation_m: ArrayLike) -> np.ndarray:
        """Give the line's 50-year load at any elevation.

        Parameters
        ----------
        elevation_m : array_like
            In m.

        Returns
        -------
        numpy.ndarray
            In kPa.
        """
        return self.intercept + self.slope * np.asarray(elevation_m, float)

    def describe(self, units: str = "psf") -> str:
        """Give the slope with its standard error, in psf per 100 ft or another unit per 100 m."""
        factor, unit = slope_unit(units)
        slope = f"{self.slope / factor:.2f} ± {self.slope_error / factor:.2f}"
        kind = "simulated stations" if self.simulated else "stations"
        estimated = int(self.stations["estimated_elevation"].sum())
        remark = f", {estimated} at estimated elevations" if estimated else ""
        return f"{slope} {unit} from {len(self.stations)} {kind}{remark}"

    def __repr__(self) -> str:
        return f"<Line: {self.describe()}>"


def slope_unit(units: str) -> tuple[float, str]:
    """kPa per m in the slope unit that goes with a load unit, and its name."""
    metres, length = length_unit(units)
    return load_factor(units) / (100 * metres), f"{load_unit(units)} per 100 {length}"


def fit_line(stations: pd.DataFrame) -> Line:
    if len(stations) < FEWEST_STATIONS:
        raise FitError(f"A line needs {FEWEST_STATIONS} stations, and {len(stations)} qualify.")
    if np.ptp(stations["elevation_m"]) < 1e-6:
        raise FitError("The stations are all at one elevation, so there is no slope. Use more.")
    fit = linregress(stations["elevation_m"], stations["load_50"])
    return Line(slope=fit.slope, slope_error=fit.stderr, intercept=fit.intercept, stations=stations)


def require_stations(excluded: pd.Series, where: str, remedy: str) -> None:
    """Refuse, naming the filters at fault, unless enough stations are left for a line."""
    if (usable := (excluded == "").sum()) < FEWEST_STATIONS:
        counts = excluded[excluded != ""].value_counts()
        lost = "".join(f"; {count} left out: {why}" for why, count in counts.items())
        raise FitError(
            f"A line needs {FEWEST_STATIONS} stations, and {usable} of the {len(excluded)} {where} "
            f"can be used{lost}. {remedy}"
        )


def elevation_factor(stations: pd.DataFrame, *, filters: Filters | None = PAPER_FILTERS) -> Line:
    """Fit one line through a region's best stations; its slope is the elevation factor.

    Parameters
    ----------
    stations : pandas.DataFrame
        A table as `case_study` takes it.
    filters : Filters or None, optional
        Which stations count; by default the study's. None keeps all.

    Returns
    -------
    Line

    References
    ----------
    Tobiasson et al. (2002), §7 and Figure 7.

    Examples
    --------
    >>> from snowtools.studies import new_hampshire as nh
    >>> nh.elevation_factor(nh.salisbury_stations())
    <Line: 2.78 ± 0.70 psf per 100 ft from 35 stations>
    """
    table = checked_stations(stations)
    excluded = exclusions(table, filters or UNFILTERED)
    require_stations(excluded, "given", "Add stations or loosen the filters.")
    return fit_line(table[excluded == ""])
