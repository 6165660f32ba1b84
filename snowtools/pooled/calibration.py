"""Fitting the method's coefficients: the prior, and the errors of depth to load.

The constants are our own judgement.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from snowtools.errors import FitError
from snowtools.fitting.families import Array
from snowtools.pooled.method import Site
from snowtools.pooled.posterior import LEVEL, Belief, posterior
from snowtools.pooled.predictive import predictive_levels
from snowtools.pooled.prior import KNOTS, SHAPE_DEVIATION, SPREAD_DEVIATION, Prior, knot_weights

_FEWEST_SNOWY = 5  # With fewer, a site borrows its level from the prior that is being fitted.
_FEWEST_PAIRS = 15  # winters with both measurements; more would leave too few lowland stations
_DEVIATIONS = np.array([np.inf, SPREAD_DEVIATION, SHAPE_DEVIATION])
# The precision of a step from one knot to the next, for spread and shape. It allows steps of about
# 0.45 and 0.1, so it matters only at a knot that has few sites.
_STIFFNESS = (5.0, 100.0)
_FIRST_SPREAD = -1.3  # where the search starts: between the lowlands' spread and the mountains'
_LONGEST_STEP = 0.4  # Newton's method can overshoot while it is far from the answer.
_SETTLED = 0.002  # a twentieth of the smaller of the prior's standard deviations
_MOST_STEPS = 20  # Only a guard against a fit that never settles.
_FARTHEST_PULL = 3  # standard deviations; a site beyond them belongs to the prior's wide part


def fit_prior(maxima: Array) -> Prior:
    """From (sites, winters) in kPa, with NaN for a missing winter.

    Newton's method maximises the likelihood of all the records (empirical Bayes).
    """
    snowy = (maxima > 0).sum(axis=1)
    enough = snowy >= _FEWEST_SNOWY
    rare = (2 * snowy <= (~np.isnan(maxima)).sum(axis=1))[enough]
    if not rare.any():
        raise FitError("The prior needs sites where snow is rare. Give a wider network.")
    series = [row[row > 0] for row in maxima[enough]]
    steps = np.diff(np.eye(len(KNOTS)), axis=0)
    penalty = np.kron(np.diag(_STIFFNESS), steps.T @ steps)
    curves = np.repeat([_FIRST_SPREAD, 0.0], len(KNOTS))
    for _ in range(_MOST_STEPS):
        gradient, information, levels = _derivatives(series, curves)
        step = np.linalg.solve(information + penalty, gradient - penalty @ curves)
        curves = curves + step / max(1, np.abs(step).max() / _LONGEST_STEP)
        if np.abs(step).max() < _SETTLED:
            spread, shape = curves.reshape(2, -1).tolist()
            return Prior(tuple(spread), tuple(shape), float(np.nanmedian(levels[rare])))
    raise FitError("The fit of the prior did not converge. Give more sites.")


def _derivatives(series: list[Array], curves: Array) -> tuple[Array, Array, Array]:
    """Of the log likelihood by the curves, from each site's posterior; and each site's level."""
    gradient, information = np.zeros(len(curves)), np.zeros((len(curves), len(curves)))
    precision, levels = np.diag(_DEVIATIONS[1:] ** -2.0), np.full(len(series), np.nan)
    for row, loads in enumerate(series):
        terms = np.kron(np.eye(2), knot_weights(loads))
        centre = np.append(0.0, terms @ curves)
        found = posterior(loads, np.zeros(len(loads)), Belief(centre, _DEVIATIONS))
        if found is None:
            continue
        mean, covariance = found.moments()
        levels[row] = mean[LEVEL]
        reach = _FARTHEST_PULL * _DEVIATIONS[1:]  # An outlying site would bend the curves.
        offset = np.clip((mean - centre)[1:], -reach, reach)
        values, vectors = np.linalg.eigh(precision - precision @ covariance[1:, 1:] @ precision)
        gradient += terms.T @ precision @ offset
        information += terms.T @ (vectors * np.maximum(values, 0) @ vectors.T) @ terms
    return gradient, information, levels


def log_ratios(winters: pd.DataFrame, conversions: Sequence[str], prior: Prior) -> pd.DataFrame:
    """By site: its network, and each conversion's ln(converted over measured 50-year load).

    `winters` has site, network, winter, the measured `load`, and a column for each conversion.
    """

    def log_fifty(rows: pd.DataFrame, column: str) -> float:
        site = Site(rows["winter"].to_numpy(float), rows[column].to_numpy(float))
        found = site.posterior(prior, trend=False)
        return np.log(predictive_levels(found, periods=np.array([50.0]))[0]) if found else np.nan

    long = {site: rows for site, rows in winters.groupby("site") if len(rows) >= _FEWEST_PAIRS}
    names = ["load", *conversions]
    logs = pd.DataFrame([[log_fifty(rows, name) for name in names] for rows in long.values()])
    logs = logs.set_axis(names, axis=1).set_axis(list(long))
    ratios = logs[list(conversions)].sub(logs["load"], axis=0)
    return ratios.assign(network=winters.groupby("site")["network"].first())


def conversion_errors(ratios: pd.DataFrame) -> pd.DataFrame:
    """The root mean square of `log_ratios`, bias included, by conversion and network."""
    squares = (ratios.set_index("network") ** 2).groupby("network").mean()
    return (squares**0.5).T.rename_axis("conversion")
