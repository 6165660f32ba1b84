"""Widening the map's intervals until they hold at the stations that were left out.

`Best` sizes them on errors at stations that its own parameters were fitted to, which with few
stations or many covariates makes them too narrow.
"""

import math

import numpy as np
import pandas as pd

from snowtools.region.tails import OFFSET_KPA, tail_scale

LEVEL = 0.9
_FEWEST_UNSEEN = 30  # With these, the 90 % quantile of the errors is their third largest.


def needed_stretch(mapped: pd.DataFrame, stations: pd.DataFrame) -> float:
    """The factor on the intervals' logarithmic width with which they hold LEVEL of the stations.

    If enough stations are `unseen` by the national study, they must hold at those too. An interval
    is never narrowed.
    """
    own = stations["level"]
    bound = mapped["upper"].where(own > mapped["level"], mapped["lower"])
    error, reach = (np.log(tail_scale(each) / tail_scale(mapped["level"])) for each in (own, bound))
    scores = np.abs(error) / np.maximum(np.abs(reach), 1e-9)
    unseen = scores[stations["unseen"].to_numpy()]
    groups = [scores, unseen] if len(unseen) >= _FEWEST_UNSEEN else [scores]
    ranks = [min(math.ceil(round((len(each) + 1) * LEVEL, 9)), len(each)) for each in groups]
    return max(1.0, *(np.sort(each)[rank - 1] for each, rank in zip(groups, ranks, strict=True)))


def stretched(mapped: pd.DataFrame, stretch: float | np.ndarray) -> pd.DataFrame:
    middle = tail_scale(mapped["level"])
    lower, upper = (
        middle * (tail_scale(mapped[end]) / middle) ** stretch - OFFSET_KPA
        for end in ("lower", "upper")
    )
    return mapped.assign(lower=np.maximum(lower, 0), upper=upper)
