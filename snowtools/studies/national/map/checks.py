"""Published values of the national study's chapters 7 and 8."""

from functools import cache, partial

import pandas as pd

from snowtools.check import Check, Kind
from snowtools.studies.national.map import accuracy, illustrations
from snowtools.studies.national.map.inputs import MapInputs, national_inputs

_STUDY = "Bean et al. (2021)"


def _regional_gam(statistic: str) -> float:
    return float(accuracy.error_table(national_inputs(), ["rgam"])[statistic].item())


@cache
def _city_ratios(inputs: MapInputs) -> pd.Series:
    cities = accuracy.mapped_cities(illustrations.fitted_map(inputs))
    return cities["ours_psf"] / cities["new_psf"]


def _ours_over_printed(share: float) -> float:
    return _city_ratios(national_inputs()).quantile(share)


# The folds are random, and ours are not the study's: 5 % is allowed, and 10 % for the squares.
CHECKS = (
    *(
        Check(
            f"{_STUDY}, Table 7.1",
            f"Regional GAM, ten folds, {label}",
            published,
            tolerance,
            partial(_regional_gam, name),
            kind=Kind.INPUTS,
            matched="Table 7.1 does not name its load. Category II ÷ 1.6 is the one that fits.",
            note="Held-out sites keep their own climate normals here, as in the study. A place has "
            "none, so `site` errs more (docs/accuracy.md).",
        )
        for name, label, published, tolerance in (
            ("mean_absolute", "mean absolute error, psf", 6.43, 0.32),
            ("median_absolute", "median absolute error, psf", 2.35, 0.12),
            ("mean_square", "mean square error, psf²", 235, 23.5),
        )
    ),
    *(
        Check(
            f"{_STUDY}, Tables 8.1-8.2",
            f"Our map at the cities' stations ÷ the printed load, {label}",
            1.0,
            tolerance,
            partial(_ours_over_printed, share),
            kind=Kind.INPUTS,
            note="The study gives no positions, so we take a site of each city's name. Both maps "
            "were fitted to those sites.",
        )
        for label, share, tolerance in (
            ("median", 0.5, 0.05),
            ("10th percentile", 0.1, 0.1),
            ("90th percentile", 0.9, 0.1),
        )
    ),
    Check(
        f"{_STUDY}, ch. 8",
        "Cities compared",
        65,
        0,
        lambda: len(accuracy.printed_cities()),
        kind=Kind.PRINTED,
    ),
    Check(
        f"{_STUDY}, ch. 8",
        "Mean ratio of new to current load",
        1.12,
        0.005,
        lambda: accuracy.printed_cities()["ratio"].mean(),
        kind=Kind.PRINTED,
    ),
    Check(
        f"{_STUDY}, ch. 8",
        "Standard deviation of that ratio",
        0.26,
        0.005,
        lambda: accuracy.printed_cities()["ratio"].std(),
        kind=Kind.PRINTED,
    ),
)
