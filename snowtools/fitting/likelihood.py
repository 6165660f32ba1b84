"""Maximum likelihood for many sites at once."""

import numpy as np

from snowtools.fitting.families import Array, Family
from snowtools.fitting.lmoments import lmoment_location_scale
from snowtools.fitting.samples import Samples
from snowtools.fitting.search import best_shape

_MOST_STEPS = 80
_CONVERGED = 1e-11  # the gain in log likelihood that one more step promises
_BLOCK = 256  # sites whose work arrays stay in the processor's cache


def likelihood_shape(samples: Samples, family: Family) -> Array:
    """The shape that maximises the profile likelihood."""

    def log_likelihood(shape: Array) -> Array:
        location, scale = likelihood_location_scale(samples, family, shape)
        z = (samples.values - location[:, None]) / scale[:, None]
        terms = family.log_density(z, shape[:, None])
        return terms.sum(axis=1, where=~np.isnan(samples.values)) - samples.counts * np.log(scale)

    return best_shape(log_likelihood, family, len(samples.values))


def likelihood_location_scale(
    samples: Samples, family: Family, shape: Array
) -> tuple[Array, Array]:
    """The best location and scale for a fixed shape; NaN where the likelihood has no maximum."""
    location, scale = lmoment_location_scale(samples, family, shape)
    if not family.has_location:
        return location, scale  # For the gamma, both estimators match the mean.
    # Working on the values standardised by the start makes every step the same in any unit.
    standard = (samples.values - location[:, None]) / scale[:, None]
    counts = samples.counts
    slope, offset = np.empty_like(scale), np.empty_like(scale)
    by_length = np.argsort(counts)
    for start in range(0, len(counts), _BLOCK):
        rows = by_length[start : start + _BLOCK]
        block = standard[rows, : counts[rows].max()]
        slope[rows], offset[rows] = _newton(block, family, shape[rows, None])
    return location + scale * offset / slope, scale / slope


def _newton(values: Array, family: Family, shape: Array) -> tuple[Array, Array]:
    """Damped Newton steps on z = slope × value − offset, where the likelihood is near concave."""
    present = (~np.isnan(values)).astype(float)
    values = np.nan_to_num(values)
    # Start well inside the support.
    reach = np.max(-family.support_slope(shape) * values, axis=1)
    point = np.stack([0.8 / np.maximum(reach, 0.8), np.zeros(len(values))])
    result = np.full_like(point, np.nan)
    rows = np.arange(len(values))
    height, step = np.full(len(rows), -np.inf), np.zeros_like(point)
    for _ in range(_MOST_STEPS):
        trial = point + step
        new_height, new_step, gain = _newton_step(values, present, trial, family, shape)
        rose = new_height >= height - 1e-10
        point, height = np.where(rose, trial, point), np.where(rose, new_height, height)
        step = np.where(rose, new_step, step / 2)
        done = rose & (gain < _CONVERGED)
        if done.any():
            result[:, rows[done]] = (point + step)[:, done]
            if done.all():
                break
            rows, values, present, shape, height = (
                array[~done] for array in (rows, values, present, shape, height)
            )
            point, step = point[:, ~done], step[:, ~done]
    # Many tied values let the scale shrink to nothing: that is no maximum.
    result[:, result[0] > 1e3] = np.nan
    return result[0], result[1]


def _newton_step(
    values: Array, present: Array, point: Array, family: Family, shape: Array
) -> tuple[Array, Array, Array]:
    """The log likelihood at `point`, the step from it, and the gain that the step promises."""
    slope, offset = point
    z = (slope[:, None] * values - offset[:, None]) * present
    log_density, first, second = family.density_terms(z, shape)
    n = present.sum(axis=1)
    by_slope = n / slope + np.vecdot(first, values)
    by_offset = -np.vecdot(first, present)

    def curvature(second: Array) -> Array:
        weighted = second * values
        slope_slope = n / slope**2 - np.vecdot(weighted, values)
        return np.stack([slope_slope, weighted.sum(axis=1), -np.vecdot(second, present)])

    a, b, c = exact = curvature(second)
    if not (concave := (a > 0) & (a * c > b * b)).all():
        a, b, c = np.where(concave, exact, curvature(np.minimum(second, -1e-3)))
    step = np.stack([c * by_slope - b * by_offset, a * by_offset - b * by_slope]) / (a * c - b * b)
    height = n * np.log(slope) + np.vecdot(log_density, present)
    return height, step, step[0] * by_slope + step[1] * by_offset
