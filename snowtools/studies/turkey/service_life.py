"""From a service life and a tolerated risk to a return period (Temel 2020, §3.5)."""

import math
import warnings

from scipy import special

from snowtools.errors import SettingError, SnowtoolsWarning

# The mean over Turkey's ERA5 cells of each return level over the 50-year load.
MEAN_RATIOS = {50: 1.0, 190: 1.44, 475: 1.86}


def return_period(service_life: float, risk: float) -> float:
    """T = 1 / (1 − (1 − risk)^(1 / life)), in years: 190 for a risk of 0.1 in 20 years."""
    _require_life(service_life)
    if not 0 < risk < 1:
        raise SettingError(f"The risk is {risk}. Give a probability between 0 and 1, such as 0.1.")
    return -1 / math.expm1(math.log1p(-risk) / service_life)


def exceedance_risk(period: float, service_life: float) -> float:
    """1 − (1 − 1 / T)^life: the chance that the T-year load is exceeded, which is not failure."""
    _require_life(service_life)
    _require_period(period)
    return -math.expm1(service_life * math.log1p(-1 / period))


def return_period_factor(period: float) -> float:
    """The T-year load over the 50-year load, as a mean over Turkey: 1.44 at 190, 1.86 at 475.

    Between and beyond the thesis's three values, its logarithm is linear in the normal score, as
    a lognormal's is. A place's own ratio is higher where snow is rare; a grid gives it by cell.
    """
    _require_period(period)
    if not 49 <= period <= 480:
        warnings.warn(
            f"The thesis's factors cover 50 to 475 years; that for {period:.0f} is extrapolated.",
            SnowtoolsWarning,
            stacklevel=2,
        )
    low, high = (50, 190) if period <= 190 else (190, 475)
    z, z_low, z_high = (special.ndtri(1 / years) for years in (period, low, high))
    share = (z - z_low) / (z_high - z_low)
    return float(MEAN_RATIOS[low] ** (1 - share) * MEAN_RATIOS[high] ** share)


def _require_life(years: float) -> None:
    if not 1 <= years < math.inf:
        raise SettingError(f"The service life is {years}. Give 1 year or more.")


def _require_period(years: float) -> None:
    if not 1 < years < math.inf:
        raise SettingError(f"The return period is {years}. Give more than 1 year, such as 50.")
