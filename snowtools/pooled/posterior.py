"""The GEVs that could have given a site's snowy winters, and the weight of each.

A GEV is written by its level, its spread and its shape. The level is the logarithm of the load
that one snowy winter in five exceeds. The spread is the logarithm of the GEV's slope there, on
Gumbel paper, over that load. A trend multiplies the whole distribution by exp(slope × years).

Arrays may have a first axis of sites, which must then have equally many snowy winters. The
constants are our own judgement, and come from no study.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from snowtools.fitting.families import FAMILIES, Array

LEVEL, SPREAD, SHAPE, SLOPE = range(4)
# This share of the snowy winters, the lightest, count only as being light, so that droughts and
# rounding do not bend the tail. The studies' tail fits likewise keep the top third.
CENSORED_SHARE = 0.6
_FEWEST_EXACT = 3  # one load for each parameter
# The middle of the uncensored winters, where the record fixes the level best.
LEVEL_CHANCE = 0.2
_GEV = FAMILIES["gev"]
# Below −0.5 the likelihood is irregular at the upper bound. Either limit is over eight standard
# deviations from any centre of the prior.
_SHAPES = (-0.5, 0.6)
# One site in fifty is taken to scatter three times as widely, so that a long record can overrule
# the prior.
_UNLIKE_SHARE, _UNLIKE_WIDTH = 0.02, 3.0
# The lattice is measured in standard deviations. A normal has under 0.01 % of its mass beyond 5.
_RADIUS = 5.0
_SEARCH_SPACING = 1.4  # Coarse, since the search needs only the mean and the covariance.
_SETTLED = 0.5  # A lattice that is off by less than this still covers the posterior.
_MOST_ROUNDS = 40  # Only a guard: real records settle in a few.
_WIDER_SPREAD = 0.5  # A step toward GEVs whose bounds admit every load, when none does.
_NEGLIGIBLE = 1e-10  # of the heaviest node's weight; far below the rarest chance that is asked for


class Belief(NamedTuple):
    """A site's prior: each parameter's centre and standard deviation, which may be infinite."""

    centre: Array
    deviation: Array

    def log_density(self, nodes: Array) -> Array:
        """Up to a constant. Level and spread have a small share of a wider normal."""
        squares = ((nodes - self.centre[..., None, :]) / self.deviation[..., None, :]) ** 2 / 2
        wide = np.log(_UNLIKE_SHARE / _UNLIKE_WIDTH) - squares[..., :SHAPE] / _UNLIKE_WIDTH**2
        mixed = np.logaddexp(np.log1p(-_UNLIKE_SHARE) - squares[..., :SHAPE], wide)
        return mixed.sum(axis=-1) - squares[..., SHAPE:].sum(axis=-1)


@dataclass(frozen=True, eq=False)
class Posterior:
    """`nodes` is (count, 3), or (count, 4) with a slope; `weights` sum to one."""

    nodes: Array
    weights: Array

    def of_site(self, row: int) -> "Posterior":
        """One of many sites, without the nodes that have no weight."""
        counts = self.weights[row] > 0
        return Posterior(self.nodes[row, counts], self.weights[row, counts])

    def gevs(self, years: Array | float = 0.0) -> tuple[Array, Array, Array]:
        """Each node's location, scale and shape, `years` after the time of its level."""
        location, scale, shape = _gevs(self.nodes)
        if self.nodes.shape[-1] <= SLOPE:
            return location, scale, shape
        growth = np.exp(self.nodes[..., SLOPE] * np.asarray(years)[..., None])
        return location * growth, scale * growth, shape

    def average(self, values: Array) -> Array:
        """Over the nodes, of `values` by node and by anything else."""
        return (self.weights[..., None, :] @ values)[..., 0, :]

    def moments(self) -> tuple[Array, Array]:
        """The mean of the parameters, and their covariance."""
        mean = self.average(self.nodes)
        offsets = self.nodes - mean[..., None, :]
        return mean, offsets.mT * self.weights[..., None, :] @ offsets

    def quantiles(self, values: Array, chances: Array) -> Array:
        """Of a quantity that has one of `values` at each of one site's nodes."""
        order = np.argsort(values)
        weights = self.weights[order]
        return np.interp(chances, np.cumsum(weights) - weights / 2, values[order])


def _gevs(nodes: Array) -> tuple[Array, Array, Array]:
    shape, load = nodes[..., SHAPE], np.exp(nodes[..., LEVEL])
    standard = _GEV.isf(np.array(LEVEL_CHANCE), shape)
    scale = load * np.exp(nodes[..., SPREAD]) / (1 + shape * standard)
    return load - scale * standard, scale, shape


def censored_count(snowy: int) -> int:
    """How many of that many snowy winters count only as being light."""
    return max(min(int(CENSORED_SHARE * snowy), snowy - _FEWEST_EXACT), 0)


@np.errstate(all="ignore")
def log_likelihood(nodes: Array, loads: Array, years: Array, censored: int) -> Array:
    """Of ascending positive `loads` at each node.

    The first `censored` of them are known only to be no heavier than the next.
    """
    # Winters come first and nodes last, since sums over a short last axis are slow.
    location, scale, shape = (part[..., None, :] for part in _gevs(nodes))
    shape = np.where(shape == 0, 1e-100, shape)

    def variate(load: Array) -> Array:
        return np.log1p(np.maximum(shape / scale * (load - location), -1.0)) / shape

    exact, limit = loads[..., censored:, None], loads[..., censored : censored + 1, None]
    total = -(loads.shape[-1] - censored) * np.log(scale[..., 0, :])
    if nodes.shape[-1] > SLOPE:
        shrink = np.exp(-nodes[..., None, :, SLOPE] * years[..., None])
        exact, limit = exact * shrink[..., censored:, :], limit * shrink[..., :censored, :]
        total -= nodes[..., SLOPE] * years[..., censored:].sum(axis=-1, keepdims=True)
    reduced, shapes = variate(exact), shape[..., 0, :]
    total -= (1 + shapes) * reduced.sum(axis=-2) + np.exp(-reduced).sum(axis=-2)
    if censored:
        total -= censored * np.exp(-variate(limit)).mean(axis=-2)
    possible = np.isfinite(total) & (shapes > _SHAPES[0]) & (shapes < _SHAPES[1])
    return np.where(possible, total, -np.inf)


@cache
def _lattice(dimensions: int, spacing: float) -> Array:
    """A cubic lattice within a ball, turned so that no parameter takes only a few values."""
    steps = np.arange(-(_RADIUS // spacing), _RADIUS // spacing + 1) * spacing
    points = np.stack(np.meshgrid(*[steps] * dimensions), axis=-1).reshape(-1, dimensions)
    normal = np.sqrt([2.0, 3.0, 7.0, 13.0][:dimensions])  # irrational, so along no row of points
    mirror = np.eye(dimensions) - 2 * np.outer(normal, normal) / (normal @ normal)
    return points[(points**2).sum(axis=1) <= _RADIUS**2] @ mirror


def posterior(loads: Array, years: Array, belief: Belief, spacing: float = 1.0) -> Posterior | None:
    """As `posteriors`, for one site; None if it has none."""
    batch = Belief(belief.centre[None], belief.deviation[None])
    rows, found = posteriors(loads[None], years[None], batch, spacing)
    return found.of_site(0) if len(rows) else None


def posteriors(
    loads: Array, years: Array, belief: Belief, spacing: float
) -> tuple[Array, Posterior]:
    """By quadrature, on a lattice that is moved and stretched until it fits each site.

    `loads` are the snowy winters' in kPa, and `years` their times from the middle of the record.
    Returns the rows of the sites whose lattice came to fit, and their posteriors.
    """
    order = np.argsort(loads, axis=1, kind="stable")
    loads, years = (np.take_along_axis(each, order, axis=1) for each in (loads, years))
    censored = censored_count(loads.shape[1])
    centre, root = _first_guess(loads, years, belief)

    def weigh(rows: Array, step: float) -> tuple[Array, Posterior]:
        nodes = centre[rows, None] + _lattice(centre.shape[1], step) @ root[rows].mT
        logs = log_likelihood(nodes, loads[rows], years[rows], censored)
        logs += Belief(belief.centre[rows], belief.deviation[rows]).log_density(nodes)
        possible = np.isfinite(logs.max(axis=1))
        return rows[possible], _normalised(nodes[possible], logs[possible])

    searching = np.ones(len(loads), bool)
    for _ in range(_MOST_ROUNDS):
        rows, found = weigh(np.flatnonzero(searching), _SEARCH_SPACING)
        centre[searching, SPREAD] += _WIDER_SPREAD * ~np.isin(np.flatnonzero(searching), rows)
        mean, covariance = found.moments()
        # The second term is a cell's own extent, without which the lattice could shrink to a point.
        fitted = np.linalg.cholesky(
            covariance + root[rows] @ root[rows].mT * _SEARCH_SPACING**2 / 12
        )
        moves = np.concatenate([(mean - centre[rows])[..., None], fitted - root[rows]], axis=2)
        searching[rows] = np.abs(np.linalg.solve(root[rows], moves)).max(axis=(1, 2)) >= _SETTLED
        centre[rows], root[rows] = mean, fitted
        if not searching.any():
            break
    return weigh(np.flatnonzero(~searching), spacing)


def _normalised(nodes: Array, logs: Array) -> Posterior:
    """A node without weight moves onto its site's likeliest, so that no sum meets a NaN."""
    weights = np.exp(logs - logs.max(axis=1, keepdims=True))
    sites, places = np.nonzero(weights <= _NEGLIGIBLE)
    weights[sites, places], nodes[sites, places] = 0.0, nodes[sites, logs.argmax(axis=1)[sites]]
    return Posterior(nodes, weights / weights.sum(axis=1, keepdims=True))


def _first_guess(loads: Array, years: Array, belief: Belief) -> tuple[Array, Array]:
    """The lattice's centre and axes, from a rough guess at each parameter's Fisher information."""
    centre, count = belief.centre.copy(), loads.shape[1]
    variance = (2 * np.exp(centre[:, SPREAD])) ** 2
    terms = [count / variance, count / 3, count, (years**2).sum(axis=1) / variance]
    information = np.column_stack(np.broadcast_arrays(*terms))[:, : centre.shape[1]]
    precision = belief.deviation**-2.0 + information
    if count:
        own = np.log(np.quantile(loads, 1 - LEVEL_CHANCE, axis=1))
        centre[:, LEVEL] += information[:, LEVEL] / precision[:, LEVEL] * (own - centre[:, LEVEL])
    return centre, precision[..., None] ** -0.5 * np.eye(centre.shape[1])
