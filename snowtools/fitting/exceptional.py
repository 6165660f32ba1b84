"""The European test for an exceptional snow load (Sanpaolesi 1996, in Temel 2020, §2.3)."""

import dataclasses
from typing import Any

import numpy as np

from snowtools.fitting.fit import fit_maxima
from snowtools.fitting.method import FitMethod
from snowtools.fitting.samples import as_site_rows

EXCEPTIONAL_RATIO = 1.5


def exceptional_ratio(maxima: Any, method: FitMethod | None = None) -> np.ndarray:
    """Each site's largest load over the 50-year load fitted without it; NaN if there is no fit.

    Above 1.5 the largest load is exceptional. `maxima` is as for `fit_maxima`.
    """
    others = as_site_rows(maxima)[1].copy()
    sites, largest_at = np.arange(len(others)), np.nan_to_num(others, nan=-np.inf).argmax(axis=1)
    largest = others[sites, largest_at]
    others[sites, largest_at] = np.nan
    method = method or FitMethod()
    method = dataclasses.replace(method, min_winters=method.min_winters - 1)
    fifty = fit_maxima(others, method, strict=False).distribution.return_level(50)
    return largest / np.where(fifty > 0, fifty, np.nan)
