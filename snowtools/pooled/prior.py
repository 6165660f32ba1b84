"""What similar sites say about a site's spread and shape.

Sites count as similar when their average peak load, over the winters with snow, is similar.
Position and elevation play no part, so the prior is the same everywhere. The coefficients in
PRIOR_FILE are fitted; the constants below are our own judgement.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from snowtools.datasets.bundled import bundled_table
from snowtools.fitting.families import Array
from snowtools.pooled.posterior import Belief

PRIOR_FILE = "pooled_prior.csv"
# ln(kPa) of the mean snowy winter. From 0.14 to 7.4 kPa they span most US stations, and the curves
# are flat beyond them.
KNOTS = np.arange(-2.0, 3.0)
# The scatter of sites about the curves. Wider values would leave short records noisy, and narrower
# ones would overrule long records. The backtest holds with these (docs/backtest.md).
SPREAD_DEVIATION, SHAPE_DEVIATION = 0.15, 0.04
# The deepest packs suggest still lower shapes, whose upper bounds later winters go on to pass.
LOWEST_SHAPE = -0.15
SLOPE_DEVIATION = 0.01  # a year. A tenth in a decade admits real change, yet damps a short record's
_RARE_LEVEL_DEVIATION = 0.6  # over twice the scatter in the US, since the world is wider
_FEWEST_TO_SET_THE_LEVEL = 5  # snowy winters: the level is the load that one in five exceeds


@dataclass(frozen=True)
class Prior:
    """The usual spread and shape at each of KNOTS, and the usual level where snow is rare."""

    spread: tuple[float, ...]
    shape: tuple[float, ...]
    rare_level: float

    def belief(self, snowy: Array, winters: Array | int, *, trend: bool = False) -> Belief:
        """For a site that had these loads, in kPa, in the snowy ones among its `winters`.

        Both may have a first axis of sites.
        """
        weights = knot_weights(snowy)
        borrowed = borrows_level(snowy.shape[-1], winters)
        shape = np.maximum(weights @ self.shape, LOWEST_SHAPE)
        centre = [self.rare_level, weights @ self.spread, shape] + [0.0] * trend
        deviation = [np.where(borrowed, _RARE_LEVEL_DEVIATION, np.inf), SPREAD_DEVIATION]
        deviation += [SHAPE_DEVIATION] + [SLOPE_DEVIATION] * trend
        return Belief(*(np.stack(np.broadcast_arrays(*each), -1) for each in (centre, deviation)))

    def to_table(self) -> pd.DataFrame:
        """The rows of PRIOR_FILE."""
        rows = [
            (term, knot, value)
            for term in ("spread", "shape")
            for knot, value in zip(KNOTS, getattr(self, term), strict=True)
        ]
        rows.append(("rare_level", np.nan, self.rare_level))
        return pd.DataFrame(rows, columns=["term", "ln_mean_kpa", "value"])


def borrows_level(snowy: Array | int, winters: Array | int) -> Array:
    """Whether snow is so rare that other rarely snowy sites must help to set the level."""
    return np.logical_and(snowy < _FEWEST_TO_SET_THE_LEVEL, 2 * snowy <= winters)


def knot_weights(snowy: Array) -> Array:
    """The share of each of KNOTS in a site's prior."""
    level = np.log(snowy.mean(axis=-1)) if snowy.size else np.full(snowy.shape[:-1], KNOTS[0])
    return np.maximum(1 - np.abs(np.clip(level, KNOTS[0], KNOTS[-1])[..., None] - KNOTS), 0)


@cache
def shipped_prior() -> Prior:
    """The coefficients that tools/fit_pooled_prior.py wrote."""
    values = bundled_table(PRIOR_FILE, index_col="term")["value"]
    return Prior(tuple(values["spread"]), tuple(values["shape"]), float(values["rare_level"]))
