"""Distributions of winter maxima, fitted to many sites at once."""

from snowtools.fitting.bootstrap import confidence_interval
from snowtools.fitting.distribution import Distribution
from snowtools.fitting.fit import Fit, fit_maxima
from snowtools.fitting.goodness import goodness_of_fit
from snowtools.fitting.method import FitMethod

__all__ = [
    "Distribution",
    "Fit",
    "FitMethod",
    "confidence_interval",
    "fit_maxima",
    "goodness_of_fit",
]
