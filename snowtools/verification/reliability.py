"""The national study's targeted loads, recomputed from its own parameters."""

from functools import cache, partial

import numpy as np

from snowtools.datasets.national_sites import national_sites
from snowtools.fitting import Distribution
from snowtools.reliability import targeted_loads
from snowtools.reliability.scenario import CATEGORIES
from snowtools.studies.load_table import RTL_COLUMNS
from snowtools.units import PSF
from snowtools.verification.check import Check

_SOURCE = "Bean et al. (2021), site table"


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


# The published loads are whole psf, from a Monte Carlo whose noise grows with the category.
CHECKS = [
    *(
        Check(
            _SOURCE,
            f"Category {CATEGORIES[column]}: % of Tiers 1-2 within 0.5 psf + {100 * share:.0f} %",
            100,
            tolerance,
            partial(_percent_within, column, share),
        )
        for column, (share, tolerance) in enumerate(
            [(0.02, 0), (0.02, 0), (0.04, 0.2), (0.04, 0.2)]
        )
    ),
    Check(
        _SOURCE, "Tier 3: largest difference in any category, psf", 0, 1, _largest_tier_three_gap
    ),
]
