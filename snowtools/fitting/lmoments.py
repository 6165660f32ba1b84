"""Estimates by L-moments (Hosking 1990), and the low-outlier screen that rests on them."""

import math

import numpy as np
from scipy import special

from snowtools.fitting.families import FAMILIES, Array, Family
from snowtools.fitting.samples import Samples

_LN2, _LN3 = math.log(2), math.log(3)


def sample_lmoments(samples: Samples) -> tuple[Array, Array, Array]:
    """Unbiased l1 and l2, and the L-skewness t3."""
    values, n = np.nan_to_num(samples.values), samples.counts.astype(float)
    below = np.arange(values.shape[1], dtype=float)
    b0 = values.sum(axis=1) / n
    b1 = values @ below / (n * (n - 1))
    b2 = values @ (below * (below - 1)) / (n * (n - 1) * (n - 2))
    l2 = 2 * b1 - b0
    return b0, l2, (6 * b2 - 6 * b1 + b0) / l2


def lmoment_shape(samples: Samples, family: Family) -> Array:
    l1, l2, t3 = sample_lmoments(samples)
    if family is FAMILIES["gev"]:
        return _gev_shape(t3)
    # Imported here: it loads scipy.stats, which the usual fits do without.
    from lmoments3 import distr

    if family is FAMILIES["gamma"]:
        ratios = np.clip(l2 / l1, 1e-6, 1 - 1e-6)
        return np.array([distr.gam.lmom_fit(lmom_ratios=[1, ratio, 0])["a"] for ratio in ratios])
    skews = np.clip(t3, -0.999, 0.999)
    return np.array([distr.pe3.lmom_fit(lmom_ratios=[0, 1, skew])["skew"] for skew in skews])


def _gev_shape(t3: Array) -> Array:
    """Solve t3 = 2 (3^ξ − 1) / (2^ξ − 1) − 3 by Newton steps from Hosking's approximation."""

    def skewness(shape: Array) -> Array:
        return 2 * _LN3 * special.exprel(shape * _LN3) / (_LN2 * special.exprel(shape * _LN2)) - 3

    t3 = np.clip(t3, -0.99, 1.0)
    c = 2 / (3 + t3) - _LN2 / _LN3
    shape = -(7.8590 * c + 2.9554 * c * c)
    for _ in range(8):
        value = skewness(shape)
        step = (value - t3) * 1e-6 / (skewness(shape + 1e-6) - value)
        shape = shape - step
        if not (np.abs(step) > 1e-6).any():  # What is left is about the square of the step.
            break
    return shape


def lmoment_location_scale(samples: Samples, family: Family, shape: Array) -> tuple[Array, Array]:
    l1, l2, _ = sample_lmoments(samples)
    standard_l1, standard_l2 = family.lmoments(shape)
    if not family.has_location:
        return np.zeros_like(l1), l1 / standard_l1
    scale = l2 / standard_l2
    return l1 - scale * standard_l1, scale


def count_low_outliers(samples: Samples) -> Array:
    """How many of the lowest maxima, 0 to 2, bend the GEV shape down (Bean et al. 2021, §6.4.1)."""
    whole, less_one, less_two = (
        _gev_shape(sample_lmoments(Samples(samples.values[:, dropped:], samples.zeros))[2])
        for dropped in range(3)
    )
    bent = (whole < 0) & (np.fmax(less_one, less_two) > whole + 0.1)
    both = (less_two > whole + 0.1) & (less_one < 0)
    # Seven values, the study's least, leave five for the fit.
    return np.where(bent & (samples.counts >= 7), np.where(both, 2, 1), 0)
