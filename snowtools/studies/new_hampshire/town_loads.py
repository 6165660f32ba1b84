"""Table 1's load, carried to another elevation (Tobiasson et al. 2002, §11)."""

import warnings
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd

from snowtools.errors import InputError, SnowtoolsWarning
from snowtools.studies.new_hampshire.published import (
    ELEVATION_FACTOR,
    ELEVATION_LIMIT,
    nearest_step,
    town_named,
    towns,
)
from snowtools.units import FOOT, PSF, load_factor, load_unit, parse_elevation

Loads = TypeVar("Loads", float, pd.Series)

_CONTOUR = 20 * FOOT  # Appendix A was read from maps, so its limits are no finer.


@dataclass(frozen=True, kw_only=True)
class TownLoad:
    """A town's 50-year ground snow load at one elevation.

    Attributes
    ----------
    town : str
        Its name in Table 1.
    load : float
        `unrounded` to the nearest 5 psf, in `unit`.
    unit : str
        The unit of every load here.
    elevation_m : float
        Where `load` holds, in m.
    unrounded : float
        Table 1's load, adjusted to that elevation.
    table_load, table_elevation_m : float
        What Table 1 prints; the elevation in m.
    warning : str
        Empty, unless the town has no land at that elevation.
    """

    town: str
    load: float
    unit: str
    elevation_m: float
    unrounded: float
    table_load: float
    table_elevation_m: float
    warning: str = ""

    def __str__(self) -> str:
        answer = f"{self.town} at {feet_and_metres(self.elevation_m)}: {self.load:.3g} {self.unit}"
        if round(self.elevation_m - self.table_elevation_m, 6) == 0:
            return f"{answer}, as in Table 1."
        return (
            f"{answer}. Table 1 has {self.table_load:.3g} {self.unit} at "
            f"{feet_and_metres(self.table_elevation_m)}; 2.1 psf per 100 ft makes that "
            f"{self.unrounded:.4g} {self.unit}, which is rounded to the nearest 5 psf."
        )


def feet_and_metres(elevation_m: float) -> str:
    return f"{round(elevation_m / FOOT, 1):,g} ft ({elevation_m:,.0f} m)"


def town_load(name: str, elevation: str | None = None, *, units: str = "psf") -> TownLoad:
    """Give the 50-year ground snow load in a New Hampshire town, at any elevation to 2,500 ft.

    It is Table 1's load, plus 2.1 psf for each 100 ft above Table 1's elevation.

    Parameters
    ----------
    name : str
        One of the 259 towns.
    elevation : str, optional
        With its unit, such as "900ft" or "274m". By default Table 1's, where alone its load holds.
    units : str, default "psf"
        The unit of the loads.

    Returns
    -------
    TownLoad

    References
    ----------
    Tobiasson et al. (2002), §11.

    Examples
    --------
    >>> from snowtools.studies import new_hampshire as nh
    >>> nh.town_load("Hanover", "900ft").load
    65.0
    """
    name = town_named(name)
    town = towns().loc[name]
    metres = town["elevation_m"] if elevation is None else _covered(elevation)
    psf = adjusted(town["load"], town["elevation_m"], metres) / PSF
    per_psf = PSF / load_factor(units)
    if warning := _outside(town, metres):
        warnings.warn(warning, SnowtoolsWarning, stacklevel=2)
    return TownLoad(
        town=name,
        load=nearest_step(psf) * per_psf,
        unit=load_unit(units),
        elevation_m=float(metres),
        unrounded=round(float(psf), 9) * per_psf,
        table_load=round(town["load"] / PSF) * per_psf,
        table_elevation_m=float(town["elevation_m"]),
        warning=warning,
    )


def loads_at(elevation: str = "1000ft") -> pd.Series:
    """Give every town's load at one elevation, whether or not it has land there.

    Parameters
    ----------
    elevation : str, default "1000ft"
        With its unit, up to 2,500 ft.

    Returns
    -------
    pandas.Series
        Unrounded 50-year loads in kPa, indexed by town.

    References
    ----------
    Tobiasson et al. (2002), §8.
    """
    table = towns()
    return adjusted(table["load"], table["elevation_m"], _covered(elevation)).rename("load")


def town_profile(name: str) -> pd.DataFrame:
    """elevation_m, unrounded and load (kPa), every 10 ft of a town's land up to 2,500 ft."""
    town = towns().loc[town_named(name)]
    low, high = _range(town)
    metres = pd.Series(np.arange(low, min(high, ELEVATION_LIMIT) + FOOT, 10 * FOOT))
    loads = adjusted(town["load"], town["elevation_m"], metres)
    rounded = (loads / PSF).map(nearest_step) * PSF
    return pd.DataFrame({"elevation_m": metres, "unrounded": loads, "load": rounded})


def adjusted(
    load: Loads, from_m: Loads, to_m: Loads | float, slope: float = ELEVATION_FACTOR
) -> Loads:
    """Loads in kPa carried to another elevation by `slope` in kPa per m."""
    return load + slope * (to_m - from_m)


def _covered(elevation: str) -> float:
    metres = parse_elevation(elevation)
    if round(metres, 6) > ELEVATION_LIMIT:
        raise InputError(
            f"{feet_and_metres(metres)} is above 2,500 ft (762 m), where the New Hampshire town "
            "loads do not apply. A site-specific case study is needed there."
        )
    if metres < 0:
        raise InputError(f"{elevation} is below sea level. Give the site's elevation above it.")
    return metres


def _range(town: pd.Series) -> tuple[float, float]:
    # Three of the study's own elevations were rounded past their town's land.
    heights = town[["lowest_land_m", "elevation_m", "highest_land_m"]]
    return heights.min(), heights.max()


def _outside(town: pd.Series, metres: float) -> str:
    low, high = _range(town)
    if low - _CONTOUR <= metres <= high + _CONTOUR:
        return ""
    return (
        f"{town.name} has no land at {feet_and_metres(metres)}: it lies between {low / FOOT:,.0f} "
        f"and {high / FOOT:,.0f} ft. Check the town, the elevation and its unit."
    )
