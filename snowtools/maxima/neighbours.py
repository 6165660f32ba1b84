"""Neighbours as witnesses: each winter, over its site's median, against the same nearby.

The rules are ours. Their thresholds were chosen on half of the collection's stations, and
`benchmarks/neighbours.py` scores them on the other half. Time and memory grow as the sites do.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from snowtools.geo import EARTH_RADIUS_KM, distance_km, unit_vectors

FEWEST_WITNESSES = 3  # so that one wrong record is outvoted
FARTHEST_KM = 300.0  # about the width of a storm's band of snow
NEAREST = 12  # enough to leave a few in the early winters, when most stations did not exist
_SAME_PLACE_KM = 0.05  # Nearer than this is a copy, or one position given to many stations.
_KM_PER_M_OF_HEIGHT = 0.1  # A valley says little about the mountain above it.
_NEAR_KM = 30.0  # Added to each distance, so that the next-door station does not decide alone.
_FEWEST_WINTERS = 10  # with snow, for a median and a scatter
_SOFTENING = 0.5  # medians, added before the logarithm: light winters differ by large factors
_OUTVOTED = 0.5  # A witness counts as no farther than this from the witnesses' median.
# The slope of a site's winters on its neighbours'. Where theirs is heavy it is taken as 1, so that
# no winter is contradicted by neighbours that had as much.
_FOLLOWING = 0.8
_DISCORD_SHARE = 0.2  # of the variance, from that winter's discord among the witnesses
_LEAST_SCATTER = 0.05  # Cells of one model agree more closely than any two real stations.
_BLOCK = 500  # sites at a time

_HEAVY = 2.0  # medians
# Standard deviations above what the neighbours imply. One sound winter in 200 is UNSUPPORTED, so
# many long records have one. At CONTRADICTED the neighbours flag no more records than they clear.
UNSUPPORTED, CONTRADICTED = 3.2, 6.0
_BORNE_OUT = 2.0
_ALIKE = 1.3  # Ratios this close agree, however steady the site is.
_SHORTEST_RUN, _RUN_RATIO, _RUN_T_VALUE = 5, 2.0, 7.0  # The ratio is safely below an inch's 2.54.
_SHARED_STEP = 1.6  # What is left of a step, without the neighbours', is then ordinary drift.
# Mixed units lift some winters far above the usual: a site's upper residuals then reach this far,
# or this many times as far as its neighbours' do, and several heavy winters stand out.
_MIXED_REACH, _MIXED_OVER_NEIGHBOURS = 0.67, 2.5
_MIXED_WINTERS, _MIXED_DEVIATIONS, _MIXED_RATIO = 4, 2.5, 1.8
_USUAL, _UPPER = 0.4, 0.9  # quantiles: the first is sound even if half of the winters are lifted
_LIGHT = 0.3  # medians. Below this, a winter's residual says more about its gaps than its unit.


class Run(NamedTuple):
    """Columns `first` to `last`, and their level over that of the site's other winters."""

    first: int
    last: int
    own: float
    nearby: float  # the same for the neighbours

    @property
    def unexplained(self) -> float:
        """The factor, above 1, between the site's change and its neighbours'."""
        return max(self.own / self.nearby, self.nearby / self.own)

    @property
    def is_shared(self) -> bool:
        return self.unexplained < _SHARED_STEP and (self.own > 1) == (self.nearby > 1)


@dataclass(frozen=True, eq=False)
class Testimony:
    """What the neighbours say. Arrays are by site and winter, and NaN where they say nothing.

    neighbours, km: (sites, count), the nearest first; −1 and infinity where there are no more.
    ratios: each load over its site's median winter with snow.
    witnessed: the same, in the winters that may bear witness.
    nearby: the witnesses' weighted mean of those.
    residuals: the site's softened logarithm less what the witnesses imply, centred.
    excess: the same in standard deviations.
    """

    neighbours: np.ndarray
    km: np.ndarray
    ratios: np.ndarray
    witnessed: np.ndarray
    nearby: np.ndarray
    residuals: np.ndarray
    excess: np.ndarray

    def heavy_beyond(self, deviations: float) -> np.ndarray:
        return (self.ratios > np.maximum(_HEAVY, _ALIKE * self.nearby)) & (self.excess > deviations)

    def borne_out(self, *, either_way: bool) -> np.ndarray:
        """The winters that are not far above what the neighbours imply, nor perhaps far below."""
        alike = (self.ratios < _ALIKE * self.nearby) & (self.nearby < _ALIKE * self.ratios)
        return alike | ((np.abs(self.excess) if either_way else self.excess) < _BORNE_OUT)

    def mixed_winters(self) -> np.ndarray:
        """The heavy winters at sites where several stand out, as under mixed units."""
        sound = np.where(self.witnessed > _LIGHT, self.residuals, np.nan)
        reach = _quantiles(sound, _UPPER) - _quantiles(sound, _USUAL)
        most = np.fmin(_MIXED_REACH, _MIXED_OVER_NEIGHBOURS * _among(self.neighbours, reach))
        lifted = self.heavy_beyond(_MIXED_DEVIATIONS) & ~np.isnan(self.witnessed)
        lifted &= self.ratios > _MIXED_RATIO * self.nearby
        return lifted & (reach > most) & (lifted.sum(axis=1, keepdims=True) >= _MIXED_WINTERS)

    def witnesses(self, row: int, column: int) -> np.ndarray:
        """The positions among a site's `neighbours` of those that bear witness to a winter."""
        others = self.neighbours[row]
        return np.flatnonzero((others >= 0) & ~np.isnan(self.witnessed[others, column]))

    def run(self, row: int, first: int, last: int) -> Run | None:
        """None unless the neighbours speak of enough winters, both in it and outside it."""
        heard = ~np.isnan(self.excess[row])
        inside = np.zeros(len(heard), bool)
        inside[first : last + 1] = True
        inside, outside = inside & heard, ~inside & heard
        if min(inside.sum(), outside.sum()) < _SHORTEST_RUN:
            return None
        own, nearby = (
            (values[inside].mean(), values[outside].mean())
            for values in (self.ratios[row], self.nearby[row])
        )
        if min(*own, *nearby) <= 0:  # Runs of zeros have a screen of their own.
            return None
        return Run(first, last, float(own[0] / own[1]), float(nearby[0] / nearby[1]))

    def contradicted_runs(self) -> dict[int, Run]:
        """By row, the run of years that stands farthest from the neighbours, if clearly so."""
        firsts, lasts, clear = _clearest_runs(self.residuals)
        runs = {
            row: self.run(row, firsts[row], lasts[row]) for row in np.flatnonzero(clear).tolist()
        }
        return {row: run for row, run in runs.items() if run and run.unexplained > _RUN_RATIO}


@np.errstate(invalid="ignore", divide="ignore")
def hear_neighbours(
    positions: np.ndarray, loads: np.ndarray, suspect: np.ndarray | None = None
) -> Testimony:
    """`positions` are rows of latitude, longitude and elevation in m, any of which may be NaN.

    `loads` are by site and winter, in any unit, and NaN where missing. The `suspect` ones are
    judged, but bear no witness: stations that share a fault must not vouch for each other.
    """
    snowy = loads > 0
    usable = (snowy.sum(axis=1) >= _FEWEST_WINTERS) & np.isfinite(positions[:, :2]).all(axis=1)
    ratios = np.where(usable[:, None], loads / _quantiles(np.where(snowy, loads, np.nan)), np.nan)
    witnessed = ratios if suspect is None else np.where(suspect, np.nan, ratios)
    neighbours, km, weights = _nearest(positions, usable)

    said = np.log(witnessed + _SOFTENING).astype(np.float32)
    implied, discord = np.full((2, *loads.shape), np.nan)
    heard = np.flatnonzero((neighbours >= 0).sum(axis=1) >= FEWEST_WITNESSES)
    for start in range(0, len(heard), _BLOCK):
        rows = heard[start : start + _BLOCK]
        implied[rows], discord[rows] = _consensus(said[neighbours[rows]], weights[rows])

    over_heavy = implied - np.log(_HEAVY + _SOFTENING)
    residuals = np.log(ratios + _SOFTENING) - np.maximum(_FOLLOWING * over_heavy, over_heavy)
    residuals[(~np.isnan(residuals)).sum(axis=1) < _FEWEST_WINTERS] = np.nan
    residuals -= _quantiles(residuals)
    own = np.maximum(
        1.48 * _quantiles(np.abs(residuals)), _LEAST_SCATTER
    )  # as a standard deviation
    # A faulty record's own scatter would excuse its faults, so its neighbours' counts equally.
    usual = (own**2 + _among(neighbours, own) ** 2) / 2
    excess = residuals / np.sqrt((1 - _DISCORD_SHARE) * usual + _DISCORD_SHARE * discord)
    nearby = np.maximum(np.exp(implied) - _SOFTENING, 0)
    return Testimony(neighbours, km, ratios, witnessed, nearby, residuals, excess)


def _nearest(positions: np.ndarray, usable: np.ndarray) -> tuple[np.ndarray, ...]:
    """Each site's neighbours among the usable ones, their distances, and their weights."""
    from scipy.spatial import KDTree  # Slow to import.

    shape = len(positions), NEAREST
    neighbours, km, weights = np.full(shape, -1), np.full(shape, np.inf), np.zeros(shape)
    rows = np.flatnonzero(usable)
    if len(rows) < 2:
        return neighbours, km, weights
    latitude, longitude, elevation = positions[rows].T
    points = EARTH_RADIUS_KM * unit_vectors(latitude, longitude)
    if (known := np.isfinite(elevation)).any():
        # A site of unknown height is taken to be as high as the nearest that has one.
        height = elevation[known][KDTree(points[known]).query(points)[1]]
        height[known] = elevation[known]
        points = np.column_stack([points, _KM_PER_M_OF_HEIGHT * height])
    apart, found = KDTree(points).query(points, NEAREST + 1, distance_upper_bound=FARTHEST_KM)
    found = np.minimum(found, len(rows) - 1)
    level = distance_km(latitude[:, None], longitude[:, None], latitude[found], longitude[found])
    apart[level < _SAME_PLACE_KM] = np.inf
    order = np.argsort(apart, axis=1, kind="stable")[:, :NEAREST]
    apart, found, level = (np.take_along_axis(each, order, 1) for each in (apart, found, level))
    neighbours[rows] = np.where(apart < np.inf, rows[found], -1)
    km[rows], weights[rows] = np.where(apart < np.inf, level, np.inf), (apart + _NEAR_KM) ** -2.0
    return neighbours, km, weights


def _consensus(said: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The weighted mean and variance over the witnesses, from (sites, witnesses, winters)."""
    said[weights == 0] = np.nan
    present = ~np.isnan(said)
    middle = _quantiles(np.ascontiguousarray(said.transpose(0, 2, 1))).transpose(0, 2, 1)
    offsets = np.where(present, np.clip(said - middle, -_OUTVOTED, _OUTVOTED), 0)
    shares = present * weights[..., None].astype(np.float32)
    shares /= shares.sum(axis=1, keepdims=True)
    mean = (shares * offsets).sum(axis=1)
    variance = ((shares * offsets**2).sum(axis=1) - mean**2) / (1 - (shares**2).sum(axis=1))
    enough = present.sum(axis=1) >= FEWEST_WITNESSES
    return np.where(enough, middle[:, 0] + mean, np.nan), variance


def _quantiles(values: np.ndarray, share: float = 0.5) -> np.ndarray:
    """Over the last axis, which is kept, ignoring NaN; far quicker than np.nanquantile."""
    ordered = np.sort(values)
    place = share * ((~np.isnan(values)).sum(axis=-1, keepdims=True) - 1)
    lower, upper = (
        np.take_along_axis(ordered, at.astype(int), -1) for at in (np.floor(place), np.ceil(place))
    )
    return lower + (upper - lower) * (place % 1).astype(values.dtype)


def _among(neighbours: np.ndarray, by_site: np.ndarray) -> np.ndarray:
    """The median of a column of values over each site's neighbours."""
    return _quantiles(np.where(neighbours >= 0, by_site[neighbours, 0], np.nan))


@np.errstate(invalid="ignore", divide="ignore")
def _clearest_runs(residuals: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """By row: the first and last column of the run whose sum lies farthest from the mean's, and
    whether it passes a t test against the rest."""
    heard = ~np.isnan(residuals)
    count, rows = heard.sum(axis=1), np.arange(len(residuals))
    centred = np.where(heard, residuals - (np.nansum(residuals, axis=1) / count)[:, None], 0)
    sums, counts = (np.pad(each.cumsum(axis=1), ((0, 0), (1, 0))) for each in (centred, heard))
    # That run lies between the extremes of the running sum. What is outside it is as good a run
    # if it is in one piece, and then the shorter of the two is named.
    start, stop = np.sort([sums.argmin(axis=1), sums.argmax(axis=1)], axis=0)
    before, after = counts[rows, start], count - counts[rows, stop]
    longer = 2 * (before + after) < count
    leads, trails = longer & (after < _SHORTEST_RUN), longer & (before < _SHORTEST_RUN)
    start, stop = (
        np.select([leads, trails], [0, stop], start),
        np.select([leads, trails], [start, residuals.shape[1]], stop),
    )
    length = counts[rows, stop] - counts[rows, start]
    explained = (sums[rows, stop] - sums[rows, start]) ** 2 * count / (length * (count - length))
    left_over = ((centred**2).sum(axis=1) - explained) / (count - 2)
    inside = heard & (counts[:, 1:] > counts[rows, start, None])
    inside &= counts[:, 1:] <= counts[rows, stop, None]
    last = residuals.shape[1] - 1 - inside[:, ::-1].argmax(axis=1)
    return inside.argmax(axis=1), last, explained > _RUN_T_VALUE**2 * left_over
