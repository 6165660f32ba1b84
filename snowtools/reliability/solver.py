"""Reliability indices and targeted loads without simulation.

The chance of failure given the ground load is tabulated once. A site is then a vector of
probabilities over ground load, and a network is a matrix product and an interpolation.
The table is built around the sites in hand, so no site lies outside it.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from snowtools.arguments import as_floats
from snowtools.errors import SettingError
from snowtools.fitting import Distribution
from snowtools.fitting.frozen import Frozen, as_distribution
from snowtools.reliability.fragility import (
    cubic_weights,
    failure_given_ground_load,
    failure_given_roof_load,
)
from snowtools.reliability.scenario import Scenario, as_scenario

Array = np.ndarray

# Design loads are tabulated on a lattice in ln(kPa). Below the least, the answer is zero.
_LEAST_DESIGN_LOAD, _GREATEST_DESIGN_LOAD = 1e-6, 1e9
_FINEST_SPACING = 0.0005  # of ln(ground load): a constant load is then off by 0.025 % at most
_BLOCK = 256  # sites whose work arrays stay in the processor's cache


def targeted_loads(
    distribution: Distribution | Frozen, scenario: Scenario | str | None = None
) -> Array:
    """The design ground snow loads that just reach each target reliability index.

    A site with no snow still gets a small load wherever the dead load alone misses the target. The
    member is sized only by the combination with snow, not by ASCE 7's 1.4 D, which governs there.

    Parameters
    ----------
    distribution : Distribution or frozen scipy distribution
        Of a winter's largest ground load, in kPa.
    scenario : Scenario or str, optional
        The member, the code equation and the targets; or a preset's name, by default "national".

    Returns
    -------
    numpy.ndarray
        In kPa, shaped (sites, 4), for risk categories I to IV. NaN at a site with no fit, or with a
        tail so heavy that no load reaches the target.

    References
    ----------
    Bean et al. (2021), §2.2. The study simulates; this integrates the same model.

    Examples
    --------
    >>> from scipy import stats
    >>> from snowtools import targeted_loads
    >>> targeted_loads(stats.gumbel_r(1.0, 0.4)).round(1)
    array([[3.4, 4.2, 4.6, 5.1]])
    """
    distribution, scenario = as_distribution(distribution), as_scenario(scenario)
    targets = scenario.failure_targets()
    nodes = _design_nodes(distribution, scenario, targets)
    loads = np.full((len(distribution), len(targets)), np.nan)
    for sites, failure in _failure_curves(distribution, scenario, nodes, 1e-4 * targets.min()):
        loads[sites] = _crossings(failure, nodes, targets)
    return loads


def reliability_index(
    distribution: Distribution | Frozen,
    design_load: ArrayLike,
    scenario: Scenario | str | None = None,
) -> Array:
    """The reliability index β that a design ground snow load gives over the reference period.

    Parameters
    ----------
    distribution : Distribution or frozen scipy distribution
        Of a winter's largest ground load, in kPa.
    design_load : array_like
        In kPa, before the scenario's snow factor: one number, one per site, k for a single site, or
        shaped (sites, k) or (1, k).
    scenario : Scenario or str, optional
        The member, the code equation and the targets; or a preset's name, by default "national".

    Returns
    -------
    numpy.ndarray
        β, within ±8; shaped (sites,), (k,) or (sites, k), as the loads are.

    References
    ----------
    Bean et al. (2021), §2.2.

    Examples
    --------
    >>> from snowtools import Distribution, reliability_index, targeted_loads
    >>> site = Distribution("gev", 1.0, 0.4, 0.1)
    >>> reliability_index(site, targeted_loads(site)[0]).round(2)
    array([2.5 , 3.  , 3.25, 3.5 ])
    """
    distribution, scenario = as_distribution(distribution), as_scenario(scenario)
    given = as_floats("the design load, in kPa", design_load)
    if ((given < 0) | (given > _GREATEST_DESIGN_LOAD)).any():
        raise SettingError("A design load must be finite and not negative.")
    by_site = given.ndim < 2 and not (len(distribution) == 1 and given.size > 1)
    columns = given.reshape(-1, 1) if by_site else np.atleast_2d(given)
    if len(columns) not in (1, len(distribution)):
        raise SettingError(f"Give one design load, or one for each of {len(distribution)} sites.")
    loads = np.broadcast_to(columns, (len(distribution), columns.shape[1]))
    known = ~np.isnan(loads)
    logs = np.log(np.fmax(loads, _LEAST_DESIGN_LOAD))
    betas = np.full(loads.shape, np.nan)
    if known.any():
        nodes = _lattice(logs[known].min(), logs[known].max(), _design_spacing(scenario))
        position = np.where(known, (logs - nodes[0]) / (nodes[1] - nodes[0]), 1)
        node = position.astype(int)
        for sites, failure in _failure_curves(distribution, scenario, nodes, 1e-17):
            per_trial = np.clip(_four_around(failure, node[sites]), 0, 1)
            near = _beta(_per_period(per_trial, scenario.reference_period / scenario.trial_years))
            betas[sites] = np.vecdot(near, cubic_weights((position - node)[sites]))
    betas = np.where(known, np.clip(betas, -8, 8), np.nan)
    return betas if given.ndim == 2 else betas.ravel()


def _beta(failure: Array) -> Array:
    return -special.ndtri(np.clip(failure, 1e-300, 1 - 1e-16))


def _four_around(failure: Array, node: Array) -> Array:
    return failure[np.arange(len(failure))[:, None, None], node[..., None] + np.arange(-1, 3)]


def _crossings(failure: Array, nodes: Array, targets: Array) -> Array:
    """Where each site's curve crosses each target: cubic interpolation of ln(load) in β."""
    too_weak = np.stack([(failure > target).sum(axis=1) for target in targets], axis=1)
    node = np.clip(too_weak - 1, 1, len(nodes) - 3)
    gaps = _beta(_four_around(failure, node)) - _beta(targets)[:, None]
    logs = nodes[node[..., None] + np.arange(-1, 3)]
    with np.errstate(all="ignore"):
        for order in (1, 2, 3):  # Neville's scheme, at a gap of zero
            low, high = gaps[..., :-order], gaps[..., order:]
            logs = (high * logs[..., :-1] - low * logs[..., 1:]) / (high - low)
        loads = np.exp(logs[..., 0])
    return np.where(too_weak < 2, 0.0, np.where(too_weak == len(nodes), np.nan, loads))


def _design_spacing(scenario: Scenario) -> float:
    return min(0.06, 0.7 * scenario.resistance_cov)


def _lattice(low: float, high: float, spacing: float) -> Array:
    """Multiples of `spacing` that cover the range with two to spare at each end."""
    return np.arange(np.floor(low / spacing) - 2, np.ceil(high / spacing) + 3) * spacing


def _design_nodes(distribution: Distribution, scenario: Scenario, targets: Array) -> Array:
    """ln(design load), from a load too weak for every site to one strong enough for all."""
    period = scenario.trial_years
    coarse = np.arange(np.log(_LEAST_DESIGN_LOAD), np.log(_GREATEST_DESIGN_LOAD), 0.25)
    # Failure is at least half as likely as under the median maximum, and at most as likely as
    # under a rare maximum plus the chance of exceeding that.
    bounds = distribution.load_exceeded(_per_winter(np.array([0.5, targets.min() / 10]), period))
    bounds = bounds[np.isfinite(bounds).all(axis=1)]
    typical, rare = (bounds[:, 0].min(), bounds[:, 1].max()) if len(bounds) else (0.0, 0.0)
    ground = np.clip([typical, rare], _LEAST_DESIGN_LOAD / 100, _GREATEST_DESIGN_LOAD)
    under_typical, under_rare = (
        failure_given_ground_load(scenario, ground[[end]], np.exp(coarse))[0] for end in (0, 1)
    )
    without_snow = failure_given_roof_load(scenario, np.zeros(1), np.exp(coarse))[0]
    weak = np.maximum(under_typical / 2, without_snow) > targets.max()
    strong = under_rare < 0.9 * targets.min()
    low = coarse[weak].max(initial=coarse[0])
    return _lattice(low, coarse[strong].min(initial=coarse[-1]), _design_spacing(scenario))


def _per_winter(chance: Array, period: float) -> Array:
    """The yearly exceedance probability that adds up to `chance` over the period."""
    return -np.expm1(np.log1p(-chance) / period)


def _per_period(chance: Array, period: float) -> Array:
    with np.errstate(divide="ignore"):
        return -np.expm1(np.log1p(-chance) * period)


def _failure_curves(
    distribution: Distribution, scenario: Scenario, nodes: Array, neglected: float
) -> Iterator[tuple[Array, Array]]:
    """Blocks of sites, with their probability of failure at each design load."""
    design, period = np.exp(nodes), scenario.trial_years
    without_snow = failure_given_roof_load(scenario, np.zeros(1), design)
    any_snow = _per_period(distribution.exceedance(0.0), period)
    if (bare := np.flatnonzero(any_snow == 0)).size:
        yield bare, np.repeat(without_snow, len(bare), axis=0)

    # Where each site's largest load of the period lies, given that it snows at all.
    chances = any_snow[:, None] * np.array([1 - 1e-7, 0.84, 0.16, neglected])
    with np.errstate(divide="ignore", invalid="ignore"):
        marks = np.log(distribution.load_exceeded(_per_winter(chances, period)))
        high = np.minimum(marks[:, 3], np.log(_GREATEST_DESIGN_LOAD) + 5)
        low = np.clip(marks[:, 0], marks[:, 2] - 8, high)
        # A narrow distribution gets a finer lattice.
        coarsest = min(0.05, scenario.resistance_cov * 0.6)
        wanted = np.maximum((marks[:, 2] - marks[:, 1]) / 3, _FINEST_SPACING)
        halvings = np.maximum(np.ceil(np.log2(coarsest / wanted)), 0)
    snowy = (any_snow > 0) & np.isfinite(low + high + halvings)

    for level in np.unique(halvings[snowy]):
        spacing = coarsest / 2**level
        group = np.flatnonzero(snowy & (halvings == level))
        group = group[np.lexsort((low[group], distribution.family[group]))]
        centres = _lattice(low[group].min(), high[group].max(), spacing)
        table = failure_given_ground_load(scenario, np.exp(centres), design)
        # Sheppard's correction: a bin's probability is not concentrated at its centre.
        table[1:-1] -= np.diff(table, 2, axis=0) / 24
        # Summed by parts, failure is Σ P(maximum > edge) × the table's rise across that edge.
        rises = np.diff(table, axis=0, prepend=without_snow)
        edges = centres - spacing / 2
        for start in range(0, len(group), _BLOCK):
            sites = group[start : start + _BLOCK]
            first, last = np.searchsorted(edges, [low[sites].min(), high[sites].max()])
            span = slice(first - 1, last + 1)
            above = _per_period(distribution[sites].exceedance(np.exp(edges[span])), period)
            rise = rises[span].copy()
            rise[0] = table[first - 1] - without_snow[0]
            yield sites, without_snow + above @ rise
