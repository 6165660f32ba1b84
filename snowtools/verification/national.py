"""The national study's Table 1.1, its shape smoothing, and its loads from raw records."""

from functools import partial

from snowtools.studies.national.comparison import (
    agreement,
    beside_published,
    shape_smoothing_difference,
)
from snowtools.studies.national.examples import sample_records, study_result
from snowtools.studies.national.exhibits import tail_table
from snowtools.verification.check import Check

_TABLE_1_1 = {-0.2: (2.2, 2.7, 3.0), 0.0: (3.0, 3.9, 4.6), 0.2: (4.1, 5.9, 7.5)}
_SITES = "Bean et al. (2021), working table"
_CONVERSION = (
    "Our depth-to-load conversion, fitted to measured pairs, makes lowland snow about a tenth "
    "lighter than the study's random forest does. This sample is just within the tolerance, and "
    "all the records together just outside it (docs/national.md)."
)


def _event(shape: float, years: int) -> float:
    return float(tail_table([shape])[f"{years}-year"].iloc[0])


def _from_records(kind: str, column: str) -> float:
    pairs = beside_published(study_result(sample_records()))
    return float(agreement(pairs, column)["median_ratio"].get(kind, float("nan")))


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
    *(
        Check(
            _SITES,
            f"{load} from every eighth raw record over the published, {kind} sites: median",
            1.0,
            tolerance,
            partial(_from_records, kind, column),
            difference,
        )
        for kind, load, column, tolerance, difference in (
            ("SNOTEL", "50-year load", "load_50", 0.03, ""),
            ("SNOTEL", "Category II load", "rtl_II", 0.03, ""),
            ("depth only", "50-year load", "load_50", 0.08, _CONVERSION),
        )
    ),
]
