"""Every estimator in two steps: the shape, then location and scale for a given shape.

Samples here hold ln x for the log families.
"""

import numpy as np

from snowtools.fitting.families import FAMILIES, Array
from snowtools.fitting.likelihood import likelihood_location_scale, likelihood_shape
from snowtools.fitting.lmoments import count_low_outliers, lmoment_location_scale, lmoment_shape
from snowtools.fitting.method import FitMethod
from snowtools.fitting.samples import Samples
from snowtools.fitting.tail import tail_location_scale, tail_shape


@np.errstate(all="ignore")
def screen_low_outliers(samples: Samples, method: FitMethod) -> Samples:
    if not method.screens_low_outliers:
        return samples
    return samples.without_lowest(count_low_outliers(samples))


@np.errstate(all="ignore")
def estimate_shape(samples: Samples, method: FitMethod) -> Array:
    family = FAMILIES[method.family]
    if family.shape_range is None:
        return np.zeros(len(samples.values))
    if method.estimator == "tail":
        return tail_shape(samples, family, method)
    if method.estimator == "likelihood":
        return likelihood_shape(samples, family)
    return lmoment_shape(samples, family)


@np.errstate(all="ignore")
def estimate_location_scale(
    samples: Samples, shape: Array, method: FitMethod
) -> tuple[Array, Array]:
    family = FAMILIES[method.family]
    if method.estimator == "tail":
        return tail_location_scale(samples, family, shape, method)
    if method.estimator == "lmoments":
        return lmoment_location_scale(samples, family, shape)
    return likelihood_location_scale(samples, family, shape)
