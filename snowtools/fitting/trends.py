"""Straight-line trends in the winter maxima of many sites."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from snowtools.errors import InputError
from snowtools.fitting.agreement import correlation


def linear_trend(maxima: ArrayLike, winters: ArrayLike) -> pd.DataFrame:
    """The least-squares line through each row of (sites, winters); NaN is a missing winter.

    `slope` is per year. `change` is the slope times the years from the site's first winter to its
    last, both counted (Temel 2020, §3.11). `p_value` is the two-sided t-test of a zero slope, which
    takes the winters as independent. A site needs three winters.
    """
    values = np.atleast_2d(np.asarray(maxima, float))
    if np.shape(winters) != values.shape[1:]:
        raise InputError(f"Give one year for each of the {values.shape[1]} winters.")
    years = np.where(np.isnan(values), np.nan, np.asarray(winters, float))
    line = correlation(years, values)
    span = np.fmax.reduce(years, axis=1) - np.fmin.reduce(years, axis=1) + 1
    return pd.DataFrame({"slope": line.slope, "change": line.slope * span, "p_value": line.p_value})
