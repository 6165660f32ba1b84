"""What users hand to a plot, in kPa; and the refusal of numbers that are in another unit."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from snowtools.errors import InputError, SnowtoolsWarning
from snowtools.fitting import Distribution
from snowtools.fitting.frozen import as_distribution
from snowtools.fitting.labelled import in_kpa, load_heading, require_winters
from snowtools.fitting.samples import as_site_rows, return_periods
from snowtools.units import load_factor

# A kPa is 21 psf, 102 mm of water and 4 inches of it. A poor fit is off by less than 2.
_IMPOSSIBLE_RATIO, _ODD_RATIO = 7.0, 3.0


def one_site(given: Any) -> Distribution:
    """From a Distribution, a frozen scipy distribution, or whatever has a `distribution`."""
    distribution = as_distribution(getattr(given, "distribution", given))
    if len(distribution) > 1:
        warnings.warn(
            f"The distribution has {len(distribution):,} sites, and the first is drawn. "
            "Choose one with distribution[row], or use result.plot(site).",
            SnowtoolsWarning,
            stacklevel=3,
        )
    return distribution[:1]


def maxima_and_fits(
    maxima: Any, fits: Any, input_units: str | None
) -> tuple[np.ndarray, dict[str, Distribution]]:
    """One site's maxima in kPa, and its fits by label. Stating the unit skips the check."""
    named = fits if isinstance(fits, Mapping) else {"fit": fits}
    fits = {label: one_site(fit) for label, fit in named.items()}
    sites, rows = as_site_rows(maxima, input_units)
    if len(rows) != 1:
        raise InputError(
            f"These are the maxima of {len(sites):,} sites. Give one site's, or use "
            "result.plot(site)."
        )
    if not input_units and (ratio := _ratio_to_nearest(rows[0], list(fits.values()))):
        size = f"{ratio:.3g} times" if ratio > 1 else f"1/{1 / ratio:.3g} of"
        text = (
            f"Read as kPa, these maxima are {size} the fit's, so one of them is likely in another "
            "unit. Pass the result's table `maxima`, or state their unit, as in input_units='psf'. "
            "A distribution must be fitted in kPa. If both are right, pass input_units='kPa'."
        )
        if max(ratio, 1 / ratio) > _IMPOSSIBLE_RATIO:
            raise InputError(text)
        if max(ratio, 1 / ratio) > _ODD_RATIO:
            warnings.warn(text, SnowtoolsWarning, stacklevel=3)
    return rows[0], fits


def _ratio_to_nearest(maxima: np.ndarray, fits: list[Distribution]) -> float | None:
    """Over the upper third of the snowy winters, which every kind of fit follows."""
    loads, periods = return_periods(maxima)
    upper = slice(len(loads) - -(-int((loads > 0).sum()) // 3), None)
    with np.errstate(divide="ignore"):
        ratios = [loads[upper] / fit.return_level(periods[upper])[0] for fit in fits]
    usable = [each[np.isfinite(each)] for each in ratios]
    medians = [float(np.median(each)) for each in usable if len(each)]
    return min(medians, key=lambda ratio: abs(np.log(ratio)), default=None)


def require_beside(band: ArrayLike, levels: np.ndarray) -> None:
    """Refuse an interval that lies nowhere near the return levels of its fit."""
    low, high = np.asarray(band, float)[:, -len(levels) // 2]
    level = levels[-len(levels) // 2]
    if level > 0 and (low > _ODD_RATIO * level or high < level / _ODD_RATIO):
        raise InputError("The band lies far from the first fit. Give its ends in kPa.")


def winters_in_kpa(maxima: Any) -> pd.DataFrame:
    """A table with winter, load in kPa, source and kept, from a table or a Series by winter."""
    remedy = "Give a table with the columns winter and load, or a Series indexed by winter."
    if isinstance(maxima, pd.Series):
        require_winters(maxima.index)
        if not pd.api.types.is_integer_dtype(maxima.index) or (maxima.index < 1000).any():
            raise InputError(f"These maxima have no years. {remedy}")
        table = pd.DataFrame({"winter": maxima.index, "load": in_kpa(maxima)})
    elif not isinstance(maxima, pd.DataFrame) or "winter" not in maxima:
        raise InputError(f"These maxima have no years. {remedy}")
    elif "unit" in maxima and "load" in maxima:
        table = maxima.assign(load=maxima["load"] * maxima["unit"].map(load_factor).astype(float))
    else:
        try:
            heading = load_heading(maxima)
        except ValueError as error:
            raise InputError(f"Cannot read these maxima: {error}. {remedy}") from error
        table = maxima.assign(load=in_kpa(maxima[heading]))
    usual = {"source": "", "kept": table["load"].notna()}
    return table.assign(**{k: v for k, v in usual.items() if k not in table}).dropna(
        subset="winter"
    )
