"""How well modelled maxima agree with measured ones, at many sites at once."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from snowtools.errors import InputError


class Correlation(NamedTuple):
    r: np.ndarray
    p_value: np.ndarray
    slope: np.ndarray  # of y on x


def correlation(x: np.ndarray, y: np.ndarray) -> Correlation:
    """Pearson's, row by row, over the pairs in which neither is NaN; NaN below three pairs."""
    paired = ~np.isnan(x + y)
    count = paired.sum(axis=1)
    with np.errstate(all="ignore"):
        dx, dy = (
            np.where(paired, v - (v.sum(axis=1, where=paired) / count)[:, None], 0) for v in (x, y)
        )
        xx, xy, yy = np.vecdot(dx, dx), np.vecdot(dx, dy), np.vecdot(dy, dy)
        r = np.clip(xy / np.sqrt(xx * yy), -1, 1)
        p_value = special.betainc((count - 2) / 2, 0.5, 1 - r**2)
        return Correlation(*np.where(count >= 3, [r, p_value, xy / xx], np.nan))


def agreement(modelled: ArrayLike, measured: ArrayLike) -> pd.DataFrame:
    """winters, nbias, nmae, nrmse, r and p_value for each row of (sites, winters).

    The errors are modelled minus measured, over the largest measured value of the winters that
    both have (Temel 2020, Eqs. 14-16).
    """
    model, truth = (np.atleast_2d(np.asarray(v, float)) for v in (modelled, measured))
    if model.shape != truth.shape:
        raise InputError("Give modelled and measured values for the same sites and winters.")
    paired = ~np.isnan(model + truth)
    count = paired.sum(axis=1)
    largest = truth.max(axis=1, where=paired, initial=0, keepdims=True)
    errors = np.where(paired, model - truth, 0) / np.where(largest > 0, largest, np.nan)
    line = correlation(truth, model)
    return pd.DataFrame(
        {
            "winters": count,
            "nbias": errors.sum(axis=1) / np.maximum(count, 1),
            "nmae": np.abs(errors).sum(axis=1) / np.maximum(count, 1),
            "nrmse": np.sqrt((errors**2).sum(axis=1) / np.maximum(count, 1)),
            "r": line.r,
            "p_value": line.p_value,
        }
    )
