"""Interpolators that share `fit`, `predict` and `score`; regional blending; cross-validation."""

from snowtools.mapping.base import Interpolator, Score
from snowtools.mapping.gam import GAM
from snowtools.mapping.inverse_distance import InverseDistance
from snowtools.mapping.kriging import Kriging
from snowtools.mapping.regional import Regional

__all__ = ["GAM", "Interpolator", "InverseDistance", "Kriging", "Regional", "Score"]
