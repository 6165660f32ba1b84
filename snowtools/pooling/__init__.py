"""Borrowing strength across sites."""

from snowtools.pooling.bias import BiasCorrection, derive_correction, simulate_bias
from snowtools.pooling.pooled_tail import TailPooling

__all__ = ["BiasCorrection", "TailPooling", "derive_correction", "simulate_bias"]
