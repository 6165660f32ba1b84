"""Next winter's load, with the uncertainty of the parameters in it, as one GEV.

Arrays may have a first axis of sites. The constants are our own judgement; docs/pooled.md gives
the errors that they leave.
"""

import numpy as np

from snowtools.fitting.families import FAMILIES, Array
from snowtools.pooled.posterior import Posterior

_GEV = FAMILIES["gev"]
# The GEV is matched at these return periods among snowy winters: from about the lightest winter
# that is not censored, to beyond the loads that decide Category IV.
PERIODS = np.array([3, 5, 10, 20, 50, 100, 300, 1e3, 3e3, 1e4, 1e5])
# The 50-year load counts most, and then the range from which design loads come. The ends only keep
# the curve from straying.
_WEIGHTS = np.array([0.05, 0.1, 0.3, 1, 2, 1, 1, 1, 1, 0.5, 0.1])
# A mixture's tail is heavier than its members', so these reach above the posterior's shapes. A step
# of 0.001 is well within the error of the match.
_SHAPES = np.linspace(-0.4, 0.9, 1301)
_STANDARD = _GEV.isf(1 / PERIODS, _SHAPES[:, None])
# The search for the mixture's levels starts at the nodes' average levels for these periods. They
# run far past PERIODS, since the mixture exceeds a rare average level much more often than a node.
_START_PERIODS = np.geomspace(5, 1e9, 14)
_BELOW_START, _ABOVE_START = np.array([0.1, 0.5]), np.array([3, 30])  # to bracket any answer
_BRACKET = 0.03  # The second pass interpolates between loads this far either side of the first's.


@np.errstate(all="ignore")
def predictive_levels(
    found: Posterior, years: Array | float = 0.0, periods: Array = PERIODS
) -> Array:
    """The loads that a snowy winter exceeds once in `periods`, over all the posterior's GEVs."""
    location, scale, shape = (part[..., None] for part in found.gevs(years))
    loads = np.exp(found.average(np.log(location + scale * _GEV.isf(1 / _START_PERIODS, shape))))
    loads = np.concatenate(
        [loads[..., :1] * _BELOW_START, loads, loads[..., -1:] * _ABOVE_START], -1
    )
    for _ in range(2):
        loads = np.sort(loads)
        chances = found.average(_GEV.sf((loads[..., None, :] - location) / scale, shape))
        rarity = -np.log(np.maximum(chances, 1e-300))
        levels = np.exp(_interpolate(np.log(periods), rarity, np.log(loads)))
        loads = np.concatenate([levels * (1 - _BRACKET), levels * (1 + _BRACKET)], -1)
    return levels


def _interpolate(wanted: Array, x: Array, y: Array) -> Array:
    """As `np.interp`, along the last axis of `x` and `y`."""
    above = (x[..., None, :] <= wanted[:, None]).sum(axis=-1)
    ends = np.maximum(above - 1, 0), np.minimum(above, x.shape[-1] - 1)
    x0, x1, y0, y1 = (np.take_along_axis(values, end, -1) for values in (x, y) for end in ends)
    return np.where(x1 > x0, y0 + (y1 - y0) * (wanted - x0) / (x1 - x0), y0)


def nearest_gev(levels: Array) -> tuple[Array, Array, Array]:
    """The location, scale and shape with the least relative error at PERIODS."""
    weights = _WEIGHTS / levels**2
    weights /= weights.sum(axis=-1, keepdims=True)
    # For each shape, a weighted regression of the levels on the standard GEV's.
    centre, middle = weights @ _STANDARD.T, (weights * levels).sum(axis=-1, keepdims=True)
    covariance = weights * (levels - middle) @ _STANDARD.T
    scale = covariance / (weights @ _STANDARD.T**2 - centre**2)
    best = np.argmax(scale * covariance, axis=-1, keepdims=True)
    scale, centre = (np.take_along_axis(each, best, -1) for each in (scale, centre))
    return (middle - scale * centre)[..., 0], scale[..., 0], _SHAPES[best[..., 0]]
