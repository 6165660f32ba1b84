"""The national study's Table 1.1, its shape smoothing, and its loads from raw records."""

from functools import cache, partial
from pathlib import Path

import pandas as pd

from snowtools.datasets import station_files
from snowtools.studies.national import network_loads
from snowtools.studies.national.comparison import (
    agreement,
    beside_published,
    shape_smoothing_difference,
)
from snowtools.studies.national.examples import STUDY_WINTERS
from snowtools.studies.national.exhibits import tail_table
from snowtools.verification.check import Check

_TABLE_1_1 = {-0.2: (2.2, 2.7, 3.0), 0.0: (3.0, 3.9, 4.6), 0.2: (4.1, 5.9, 7.5)}
_SITES = "Bean et al. (2021), working table"
_CONVERSION = (
    "Our depth-to-load conversion, fitted to measured pairs, makes lowland snow about a tenth "
    "lighter than the study's random forest does (docs/national.md)."
)


def _event(shape: float, years: int) -> float:
    return float(tail_table([shape])[f"{years}-year"].iloc[0])


@cache
def _beside_published(files: tuple[Path, ...]) -> pd.DataFrame:
    return beside_published(network_loads(files, rules=STUDY_WINTERS, study_removals=True))


def _from_records(kind: str, column: str, statistic: str) -> float:
    pairs = _beside_published(tuple(station_files()))
    return float(agreement(pairs, column)[statistic].get(kind, float("nan")))


CHECKS = [
    *(
        Check(
            "Bean et al. (2021), Table 1.1",
            f"{years}-year event of a GEV with shape {shape:g}",
            printed,
            0.05,
            partial(_event, shape, years),
        )
        for shape, events in _TABLE_1_1.items()
        for years, printed in zip((20, 50, 100), events, strict=True)
    ),
    Check(
        _SITES,
        "Smoothed shape: median absolute difference from the published",
        0.0,
        0.01,
        shape_smoothing_difference,
    ),
    # The tolerances are our aims for the whole chain.
    *(
        Check(
            _SITES,
            f"{load} from raw records over the published, {kind} sites: median",
            1.0,
            tolerance,
            partial(_from_records, kind, column, "median_ratio"),
            difference,
            0.15,
        )
        for kind, load, column, tolerance, difference in (
            ("SNOTEL", "50-year load", "load_50", 0.03, ""),
            ("SNOTEL", "Category II load", "rtl_II", 0.03, ""),
            ("depth only", "50-year load", "load_50", 0.08, _CONVERSION),
            ("depth only", "Category II load", "rtl_II", 0.08, ""),
        )
    ),
    *(
        Check(
            _SITES,
            f"50-year load from raw records, {kind} sites: median absolute difference, %",
            0.0,
            tolerance,
            partial(_from_records, kind, "load_50", "median_difference_percent"),
            difference,
            15.0,
        )
        for kind, tolerance, difference in (("SNOTEL", 3.0, ""), ("depth only", 12.0, _CONVERSION))
    ),
]
