"""A distribution of winter maxima as three numbers that can be mapped, whatever its family.

`level` is the 50-year load in kPa. `step_down` leads from it to the 20-year load and `step_up` to
the 10,000-year load, each as the logarithm of a share of `tail_scale`.
"""

import numpy as np
import pandas as pd

from snowtools.fitting import Distribution
from snowtools.fitting.families import FAMILIES

STEPS = ["step_down", "step_up"]
#: Added to loads before their ratios are taken, since small ones scatter widely in proportion and
#: a 50-year load can be zero. It is about what the national map adds, for the same reason.
OFFSET_KPA = 0.25
# The GEV through the loads of these periods has the targeted loads of other families within about
# 2 %. That of the Eurocode's high targets errs up to 10 % heavy, for a wide lognormal.
_COMMON, _LEVEL, _RARE = 20.0, 50.0, 10_000.0
_BETWEEN = 500.0
_SHAPES = np.linspace(-0.6, 0.95, 156)


def tail_scale(level: pd.Series | np.ndarray) -> np.ndarray:
    return np.asarray(level, float) + OFFSET_KPA


def station_tails(distribution: Distribution) -> pd.DataFrame:
    """`level` and STEPS. A station where it never snows has no steps."""
    common, level, between, rare = distribution.return_level([_COMMON, _LEVEL, _BETWEEN, _RARE]).T
    with np.errstate(divide="ignore", invalid="ignore"):
        # Where snow is rarer than one winter in 20, the tail is continued to a load below zero.
        continued = _gev_through((_LEVEL, _BETWEEN, _RARE), level, between, rare)
        location, scale, shape = continued
        common = np.where(common > 0, common, location + scale * _standard(_COMMON, shape))
        steps = np.log([level - common, rare - level] / tail_scale(level))
    down, up = np.where(np.isfinite(steps), steps, np.nan)
    return pd.DataFrame({"level": level, "step_down": down, "step_up": up})


def distribution_of(mapped: pd.DataFrame) -> Distribution:
    level = mapped["level"].to_numpy(float)
    down, up = tail_scale(level) * np.exp(mapped[STEPS].to_numpy(float)).T
    _, scale, shape = _gev_through((_COMMON, _LEVEL, _RARE), level - down, level, level + up)
    return Distribution("gev", level - scale * _standard(_LEVEL, shape), scale, shape)


def _gev_through(
    periods: tuple[float, float, float], low: np.ndarray, middle: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Location, scale and shape. If no shape fits all three loads, the higher two are kept."""
    first, second, third = (_standard(period, _SHAPES) for period in periods)
    shape = np.interp(
        (high - middle) / (middle - low), (third - second) / (second - first), _SHAPES
    )
    second, third = (_standard(period, shape) for period in periods[1:])
    scale = (high - middle) / (third - second)
    return middle - scale * second, scale, shape


def _standard(period: float, shape: np.ndarray) -> np.ndarray:
    return FAMILIES["gev"].isf(np.array(1 / period), shape)
