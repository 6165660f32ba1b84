"""Cells whose maxima stop at a ceiling, such as a model's cap. The rules are ours."""

import numpy as np

# As for a station, four equal largest maxima are more than chance explains.
_FEWEST_EQUAL = 4
# Values that wrap, or are dropped above a limit, leave maxima just under the ceiling, not on it.
# The largest maxima of real snow lie several percent apart.
_NEAR_SHARE, _FEWEST_NEAR, _NEAR_WINTERS_SHARE = 0.01, 5, 0.1


def at_a_ceiling(maxima: np.ndarray, lightest: float) -> np.ndarray:
    """For maxima by cell and winter, those that stand at a ceiling.

    A ceiling that different cells reach in different winters counts as well. None is sought under
    `lightest`, where rounding makes ties.
    """
    own = _near_a_crowded_top(maxima, lightest)
    heaviest = np.fmax.reduce(maxima, axis=0, keepdims=True)
    shared = heaviest[_near_a_crowded_top(heaviest, lightest)]
    return own | (maxima >= shared.min(initial=np.inf))


def _near_a_crowded_top(maxima: np.ndarray, lightest: float) -> np.ndarray:
    top = np.fmax.reduce(maxima, axis=1, keepdims=True)
    near = (maxima >= (1 - _NEAR_SHARE) * top) & (top > lightest)
    needed = np.maximum(_FEWEST_NEAR, _NEAR_WINTERS_SHARE * (~np.isnan(maxima)).sum(axis=1))
    crowded = (near.sum(axis=1) >= needed) | ((maxima == top).sum(axis=1) >= _FEWEST_EQUAL)
    return near & crowded[:, None]
