"""The national study's Table 1.1, its shape smoothing, and its loads."""

from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd

from snowtools.check import Check, Kind, Known
from snowtools.datasets import station_files
from snowtools.datasets.national_sites import national_sites
from snowtools.fitting import Distribution
from snowtools.loads.table import RTL_COLUMNS
from snowtools.reliability import targeted_loads
from snowtools.reliability.scenario import CATEGORIES
from snowtools.studies.national.comparison import (
    agreement,
    at_published_shapes,
    beside_published,
    shape_smoothing_difference,
    state_medians,
)
from snowtools.studies.national.examples import STUDY_WINTERS
from snowtools.studies.national.exhibits import tail_table
from snowtools.studies.national.network import network_loads
from snowtools.units import PSF

_TABLE_1_1 = {-0.2: (2.2, 2.7, 3.0), 0.0: (3.0, 3.9, 4.6), 0.2: (4.1, 5.9, 7.5)}
_SITES, _SOURCE = "Bean et al. (2021), working table", "Bean et al. (2021), site table"


def _event(shape: float, years: int) -> float:
    return tail_table([shape])[f"{years}-year"].iloc[0]


# What is compared, and the statistics of ours over the published: each one's ideal and tolerance.
_FIFTY, _SECOND = "50-year load", "Category II load"
_REFITTED = "Category II load at the published shapes"
_MEDIAN, _TENTH, _NINETIETH = "median", "10th percentile", "90th percentile"
_TYPICAL = "median absolute difference, %"
_LOWEST, _HIGHEST = "lowest state's median", "highest state's median"
_STATISTICS = {
    _MEDIAN: ("median_ratio", 1.0, 0.05),
    _TENTH: ("tenth", 1.0, 0.1),
    _NINETIETH: ("ninetieth", 1.0, 0.1),
    _TYPICAL: ("median_difference_percent", 0.0, 3.0),
    _LOWEST: ("min", 1.0, 0.1),
    _HIGHEST: ("max", 1.0, 0.1),
}


@cache
def _beside_published(files: tuple[Path, ...]) -> dict[str, tuple[pd.DataFrame, str]]:
    result = network_loads(files, rules=STUDY_WINTERS, study_removals=True)
    pairs = beside_published(result)
    refitted = at_published_shapes(pairs, result)
    return {_FIFTY: (pairs, "load_50"), _SECOND: (pairs, "rtl_II"), _REFITTED: (refitted, "rtl_II")}


def _from_records(kind: str, load: str, statistic: str) -> float:
    pairs, column = _beside_published(tuple(station_files(whole=True)))[load]
    name = _STATISTICS[statistic][0]
    if statistic in (_LOWEST, _HIGHEST):
        return state_medians(pairs, column, kind).agg(name)
    return agreement(pairs, column)[name].get(kind, np.nan)


_LIGHTER = (
    "Our depth-to-load conversion is fitted to measured pairs. It makes lowland snow lighter than "
    "the study's does, most of all in the south and on the Pacific coast (docs/validation.md)."
)
_HEAVIER_TAILS = (
    "Our conversion gives heavier tails than the study's, most of all in the upper Midwest, and "
    "the tail sets the targeted load (docs/validation.md)."
)
_CANCELLING = (
    "Two differences cancel here: our winters are lighter and our tails heavier. See the same "
    "sites at the published shapes, and the scatter."
)
# Each statistic's known difference, or None where ours is within the tolerance.
_CHAIN: dict[tuple[str, str], dict[str, Known | None]] = {
    ("SNOTEL", _FIFTY): dict.fromkeys((_MEDIAN, _TENTH, _NINETIETH, _TYPICAL)),
    ("SNOTEL", _SECOND): dict.fromkeys((_MEDIAN, _TENTH, _NINETIETH, _TYPICAL)),
    ("depth only", _FIFTY): {
        _MEDIAN: Known(0.905, _LIGHTER),
        _TENTH: Known(0.69, _LIGHTER),
        _NINETIETH: Known(1.15, _HEAVIER_TAILS),
        _TYPICAL: Known(13, _LIGHTER),
    },
    ("depth only", _SECOND): {
        _MEDIAN: None,
        _TENTH: Known(0.70, _LIGHTER),
        _NINETIETH: Known(1.43, _HEAVIER_TAILS),
        _TYPICAL: Known(19.5, _CANCELLING),
        _LOWEST: Known(0.73, _LIGHTER),
        _HIGHEST: Known(1.77, _HEAVIER_TAILS),
    },
    ("depth only", _REFITTED): {_MEDIAN: Known(0.855, _LIGHTER)},
    ("depth and water", _SECOND): {
        _MEDIAN: Known(1.27, _HEAVIER_TAILS),
        _TENTH: Known(0.79, _LIGHTER),
        _NINETIETH: Known(1.83, _HEAVIER_TAILS),
    },
    ("depth and water", _REFITTED): {_MEDIAN: Known(0.905, _LIGHTER)},
}


def _chain_check(kind: str, load: str, statistic: str, known: Known | None) -> Check:
    _, ideal, tolerance = _STATISTICS[statistic]
    return Check(
        _SITES,
        f"{load} from raw records over the published, {kind} sites: {statistic}",
        ideal,
        0.01 if (kind, statistic) == ("SNOTEL", _MEDIAN) else tolerance,  # Nothing is converted.
        partial(_from_records, kind, load, statistic),
        kind=Kind.RECORDS,
        known=known,
        note=_CANCELLING * ((kind, load, statistic) == ("depth only", _SECOND, _MEDIAN)),
    )


@cache
def _compared() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The published loads and our distance from them, in psf, and which sites are Tier 3."""
    sites = national_sites()
    published = sites[RTL_COLUMNS].to_numpy() / PSF
    ours = targeted_loads(Distribution.from_table(sites)) / PSF
    return published, np.abs(ours - published), (sites["tier"] == 3).to_numpy()


def _percent_within(category: int, share: float) -> float:
    published, gap, tier_three = _compared()
    return 100 * (gap <= 0.5 + share * published)[~tier_three, category].mean()


def _largest_tier_three_gap() -> float:
    _, gap, tier_three = _compared()
    return gap[tier_three].max()


CHECKS = [
    *(
        Check(
            "Bean et al. (2021), Table 1.1",
            f"{years}-year event of a GEV with shape {shape:g}",
            printed,
            0.05,
            partial(_event, shape, years),
            kind=Kind.FORMULA,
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
        kind=Kind.INPUTS,
        matched="Eq. 6.4 gives neither the median's unit nor the size of the spline. Ours were set "
        "with the published shapes in view.",
    ),
    *(
        _chain_check(kind, load, statistic, known)
        for (kind, load), statistics in _CHAIN.items()
        for statistic, known in statistics.items()
    ),
    *(
        Check(
            _SOURCE,
            f"Category {CATEGORIES[column]}: % of Tiers 1-2 within 0.5 psf + {100 * share:.0f} %",
            100,
            tolerance,
            partial(_percent_within, column, share),
            kind=Kind.INPUTS,
            note="The margins were set from the scatter, which is of the size of the published "
            "loads' rounding and Monte Carlo noise.",
        )
        for column, (share, tolerance) in enumerate(
            [(0.02, 0), (0.02, 0), (0.04, 0.2), (0.04, 0.2)]
        )
    ),
    Check(
        _SOURCE,
        "Tier 3: largest difference in any category, psf",
        0,
        1,
        _largest_tier_three_gap,
        kind=Kind.INPUTS,
        matched="The table does not say which columns hold the gamma's shape and rate. We read "
        "them in the way that gives its loads.",
    ),
]
