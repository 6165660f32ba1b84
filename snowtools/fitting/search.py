"""Maximising a function of the shape at every site at once."""

import math
from collections.abc import Callable

import numpy as np

from snowtools.fitting.families import Array, Family

_GOLDEN = (math.sqrt(5) - 1) / 2
_GRID_POINTS, _GOLDEN_STEPS = 11, 30


def best_shape(score: Callable[[Array], Array], family: Family, sites: int) -> Array:
    """The shape in the family's range with the highest score: a grid, then golden sections."""
    assert family.shape_range
    low, high = family.shape_range
    grid = (np.geomspace if low > 0 else np.linspace)(low, high, _GRID_POINTS)

    def scored(shapes: Array) -> Array:
        return np.nan_to_num(score(shapes), nan=-np.inf, neginf=-np.inf)

    best = np.argmax([scored(np.full(sites, shape)) for shape in grid], axis=0)
    near, far = grid[np.maximum(best - 1, 0)], grid[np.minimum(best + 1, _GRID_POINTS - 1)]
    inner = far + _GOLDEN * (near - far)
    inner_score = scored(inner)
    for _ in range(_GOLDEN_STEPS):
        probe = near + _GOLDEN * (far - near)
        probe_score = scored(probe)
        better = probe_score > inner_score
        # The ends are renamed so that the surviving point is again the one beside `near`.
        near, far = np.where(better, inner, probe), np.where(better, far, near)
        inner = np.where(better, probe, inner)
        inner_score = np.maximum(probe_score, inner_score)
    return inner
