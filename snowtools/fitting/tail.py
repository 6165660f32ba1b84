"""Least squares on the upper tail of a probability plot (DeBock et al. 2017; Temel 2020).

The standard variate is regressed on the load, not the load on the variate, as in both studies.
"""

import numpy as np

from snowtools.fitting.families import Array, Family
from snowtools.fitting.method import FitMethod
from snowtools.fitting.samples import Samples, plotting_positions
from snowtools.fitting.search import best_shape


def tail_points(samples: Samples, family: Family, method: FitMethod) -> tuple[Array, Array]:
    """Each site's largest values, descending and NaN-padded, and their exceedance positions."""
    counts = samples.counts
    ranked = counts if method.point_mass else counts + samples.zeros
    wanted = np.floor(method.tail_fraction * ranked + 0.5).astype(int)
    in_tail = np.minimum(np.maximum(wanted, family.parameter_count + 1), counts)
    from_top = np.arange(in_tail.max())
    values = np.take_along_axis(samples.values, np.maximum(counts[:, None] - 1 - from_top, 0), 1)
    exceedance = plotting_positions(from_top + 1, ranked[:, None], method.plotting_position)
    inside = from_top < in_tail[:, None]
    return np.where(inside, values, np.nan), np.where(inside, exceedance, np.nan)


def tail_shape(samples: Samples, family: Family, method: FitMethod) -> Array:
    """The shape that makes the tail straightest."""
    values, exceedance = tail_points(samples, family, method)

    def straightness(shape: Array) -> Array:
        return _line(values, family.isf(exceedance, shape[:, None]), family)[2]

    return best_shape(straightness, family, len(values))


def tail_location_scale(
    samples: Samples, family: Family, shape: Array, method: FitMethod
) -> tuple[Array, Array]:
    """NaN where the tail's values are all equal."""
    values, exceedance = tail_points(samples, family, method)
    location, scale, _ = _line(values, family.isf(exceedance, shape[:, None]), family)
    varies = np.nanmax(values, axis=1) > np.nanmin(values, axis=1)
    return np.where(varies, location, np.nan), np.where(varies, scale, np.nan)


def _line(values: Array, variates: Array, family: Family) -> tuple[Array, Array, Array]:
    """Location, scale and r² of the line, which passes through the origin if it must."""
    mean_value, mean_variate = (
        np.nanmean(array, axis=1) * family.has_location for array in (values, variates)
    )
    x = np.nan_to_num(values - mean_value[:, None])
    z = np.nan_to_num(variates - mean_variate[:, None])
    xx, xz, zz = np.vecdot(x, x), np.vecdot(x, z), np.vecdot(z, z)
    scale = xx / xz
    return mean_value - scale * mean_variate, scale, xz * xz / (xx * zz)
