"""The pooled fit of rows of winter maxima, which are stations or the cells of a grid."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from snowtools.fitting import Distribution
from snowtools.fitting.families import Array
from snowtools.flags import Flag
from snowtools.loads.flags import add_flag, add_remark, unflagged
from snowtools.pooled.posterior import SLOPE, SPREAD, censored_count, posteriors
from snowtools.pooled.predictive import nearest_gev, predictive_levels
from snowtools.pooled.prior import Prior, borrows_level

SPACING = 1.2  # of the lattice, in standard deviations
_SITES_AT_ONCE = 16  # More are no quicker, since their arrays outgrow the processor's cache.
_FEWEST_ALIKE = 8  # heaviest winters: fewer can be equal by rounding
_UNLIKE_SPREAD = 0.35  # above the prior's, as at one real station in 200

_FEW_WINTERS = Flag("few winters", "{count} winter{s}, fewer than the {needed} that are needed")
_ALL_EQUAL = Flag(
    "equal winters",
    "its heaviest winters are all equal: check the record for a missing-value code or an "
    "instrument's limit",
)
_NO_FIT = Flag("no fit", "no distribution fits these winters: check the record")
_RARE_SNOW = Flag(
    "rare snow",
    "so few winters had snow that the loads rest largely on the prior, from other sites where snow "
    "is rare",
)
_UNLIKE = Flag(
    "unlike its peers",
    "the heavy winters vary far more than at sites of similar mean load, so the loads are too high "
    "if the record has errors or mixed units, and may be too low if it is sound: check the record, "
    "and compare methods",
)


class Trend(NamedTuple):
    years: Array  # for which each row's loads are wanted
    level: float  # of the slope's interval


class RowFits(NamedTuple):
    """By row, and NaN where the fit failed."""

    distribution: Distribution
    slopes: Array  # the trend's median, and the ends of its interval


def unfitted_rows(loads: Array, fewest: int) -> pd.DataFrame:
    """A table of each row's `winters`, in which those with too few have failed."""
    counts = (~np.isnan(loads)).sum(axis=1)
    table, few = unflagged(pd.DataFrame({"winters": counts})), counts < fewest
    flags = (
        _FEW_WINTERS.of(count=n, s="s" * (n != 1), needed=fewest) for n in counts[few].tolist()
    )
    add_flag(table, few, flags, "failed")
    return table


def fit_rows(
    table: pd.DataFrame, loads: Array, winters: Array, prior: Prior, trend: Trend | None = None
) -> RowFits:
    """Fit the rows of `table` that have not failed, and flag it in place.

    `loads` is (rows, winters) in kPa, with NaN for a missing winter.
    """
    counts, snowy = table["winters"].to_numpy(), (loads > 0).sum(axis=1)
    middle = ~np.isnan(loads) @ winters / np.maximum(counts, 1)
    gevs, slopes = np.full((2, len(loads), 3), np.nan)
    equal, unlike = np.zeros((2, len(loads)), bool)
    for batch in _batches(snowy, (table["status"] != "failed").to_numpy()):
        columns = np.nonzero(loads[batch] > 0)[1].reshape(len(batch), -1)
        values, times = loads[batch[:, None], columns], winters[columns] - middle[batch, None]
        equal[batch] = _heaviest_are_equal(values, counts[batch])
        batch, values, times = (each[~equal[batch]] for each in (batch, values, times))
        belief = prior.belief(values, counts[batch], trend=bool(trend))
        settled, found = posteriors(values, times, belief, SPACING)
        rows = batch[settled]
        ahead = trend.years[rows] - middle[rows] if trend else 0.0
        gevs[rows] = np.column_stack(nearest_gev(predictive_levels(found, ahead)))
        offsets = found.average(found.nodes) - belief.centre[settled]
        unlike[rows] = offsets[:, SPREAD] > _UNLIKE_SPREAD
        if trend:
            chances = np.array([1, 1 - trend.level, 1 + trend.level]) / 2
            for row, site in zip(rows, map(found.of_site, range(len(rows))), strict=True):
                slopes[row] = site.quantiles(site.nodes[:, SLOPE], chances)

    failed = np.isnan(gevs[:, 0])
    add_flag(table, equal, _ALL_EQUAL, "failed")
    add_flag(table, failed, _NO_FIT, "failed")
    add_remark(table, borrows_level(snowy, counts), _RARE_SNOW)
    add_flag(table, unlike, _UNLIKE)
    # Jeffreys' estimate, by which snow is never impossible; 0 if every winter had snow.
    prop_zero = np.where(counts > snowy, (counts - snowy + 0.5) / (counts + 1), 0.0)
    parameters = np.column_stack([gevs, np.where(failed, np.nan, prop_zero)])
    return RowFits(Distribution("gev", *parameters.T), slopes)


def _batches(snowy_counts: Array, wanted: Array) -> Iterator[Array]:
    """Rows that have equally many snowy winters, a few at a time."""
    for count in np.unique(snowy_counts[wanted]):
        rows = np.flatnonzero(wanted & (snowy_counts == count))
        yield from np.split(rows, range(_SITES_AT_ONCE, len(rows), _SITES_AT_ONCE))


def _heaviest_are_equal(snowy: Array, winters: Array) -> Array:
    count, ordered = snowy.shape[1], np.sort(snowy)
    heavy = ordered[:, censored_count(count) :]
    all_equal = (winters == count) & (ordered == ordered[:, -1:]).all(axis=1)
    return all_equal | ((heavy.shape[1] >= _FEWEST_ALIKE) & (heavy == heavy[:, -1:]).all(axis=1))
