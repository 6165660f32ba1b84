"""Published statements on depth to load."""

from functools import partial

import numpy as np
import pandas as pd

from snowtools.density.colorado import COMPACTED, SETTLED
from snowtools.density.formulas import fit_power_law
from snowtools.density.pairs import measured_pairs
from snowtools.studies.depth_to_load import colorado_winters, site_ratios
from snowtools.units import INCH, KPA_PER_MM_WATER, PSF
from snowtools.verification.check import Check


def _median_ratio(statistic: str) -> float:
    return float(site_ratios(colorado_winters(measured_pairs()), "colorado")[statistic].median())


def _refitted_load_psf() -> float:
    compacted = colorado_winters(measured_pairs()).query("snow == 'compacted'")
    return float(fit_power_law(compacted["depth_mm"], compacted["load"]).at(60 * INCH)) / PSF


def _tobiasson_shortfall() -> float:
    compacted = colorado_winters(measured_pairs()).query("snow == 'compacted'")
    return float(100 * (1 - SETTLED.at(compacted["depth_mm"]).sum() / compacted["load"].sum()))


def _monthly_ratio() -> float:
    """Converted over measured mean when SNOTEL stations are read only as a snow course is."""
    ratios = []
    for each in measured_pairs().stations:
        if each.record.station.state == "CO" and each.network == "snotel":
            dates = pd.DatetimeIndex(each.record.values.index)
            visited = (dates.day == 1) & (dates.month <= 5)
            maxima = each.record.values[visited].groupby(dates.year[visited]).max().dropna()
            measured = maxima["swe_mm"].sum() * KPA_PER_MM_WATER
            ratios.append(COMPACTED.at(maxima["depth_mm"]).sum() / measured)
    return float(np.median(ratios))


_FIGURE_3 = "DeBock et al. (2017), Fig. 3"
_NEAR_ONE = (1.005, 0.02)  # 0.99 to 1.02, and half the last digit
_DAILY = (
    "The paper's pairs are monthly snow courses. Ours are daily, and catch the brief peaks of "
    "depth after storms; read monthly, the same stations give the paper's mean."
)

CHECKS = (
    Check(
        "DeBock et al. (2017), Eq. 2",
        "Load of 60 in of compacted snow, refitted to Colorado's SNOTEL pairs, psf",
        97.5,
        5.0,
        _refitted_load_psf,
        _DAILY,
    ),
    Check(
        "DeBock et al. (2017), after Eq. 2",
        "Shortfall of Tobiasson's curve on compacted snow (20 to 30), %",
        25.0,
        5.0,
        _tobiasson_shortfall,
        _DAILY,
    ),
    *(
        Check(
            _FIGURE_3,
            f"Median converted over measured {statistic} (0.99 to 1.02)",
            *_NEAR_ONE,
            partial(_median_ratio, statistic),
            _DAILY,
        )
        for statistic in ("mean", "COV", "50-year load")
    ),
    Check(
        _FIGURE_3,
        "Median converted over measured mean, SNOTEL read monthly (0.99 to 1.02)",
        *_NEAR_ONE,
        _monthly_ratio,
    ),
)
