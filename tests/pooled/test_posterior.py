"""Expected values are from R's evd, by benchmarks/pooled_trend.R."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from snowtools.loads.recipe import reduce_records
from snowtools.loads.settings import Settings
from snowtools.pooled.calibration import fit_prior
from snowtools.pooled.method import fit_sites
from snowtools.pooled.posterior import SLOPE, Posterior, log_likelihood
from snowtools.pooled.predictive import predictive_levels
from snowtools.pooled.prior import Prior
from snowtools.records import Record, Source, Station
from snowtools.units import KPA_PER_MM_WATER

LOADS = np.array([
    3.409, 1.171, 1.118, 1.507, 1.699, 0.834, 1.46, 0.565, 2.09, 2.883, 1.237, 1.324, 0.875, 0.859,
    1.031, 1.572, 1.242, 1.069, 1.305, 1.046, 0.651, 1.15, 1.311, 1.245, 1.137, 1.402, 1.168, 0.787,
    0.669, 0.621, 0.737, 0.87, 0.579, 2.395, 0.943, 1.018, 1.462, 1.037, 0.712, 0.708,
])  # fmt: skip
WINTERS = np.arange(1981, 2021)
PRIOR = Prior((-1.1,) * 5, (-0.02,) * 5, -2.0)
PERIODS = [20, 50, 1000, 10_000]


def fitted(**options):
    values = pd.DataFrame({"swe_mm": LOADS / KPA_PER_MM_WATER}, WINTERS)
    record = Record(Station("A"), values, Source("", ""), "winter")
    settings = Settings(method="pooled", **options)
    return fit_sites(reduce_records([record], settings), settings, PRIOR)


def test_the_likeliest_trend_is_evds():
    order = np.argsort(LOADS)

    def deviance(node):
        return -log_likelihood(node[None], LOADS[order], WINTERS[order] - 2000.5, 0)[0]

    tight = {"xatol": 1e-8, "fatol": 1e-10, "maxiter": 5000}
    best = optimize.minimize(deviance, [0.4, -1.2, 0.1, 0], method="Nelder-Mead", options=tight)
    assert -best.fun == pytest.approx(-20.98434, abs=1e-4)
    assert best.x[SLOPE] == pytest.approx(-0.01292751, rel=1e-3)
    gev = np.ravel(Posterior(best.x[None], np.ones(1)).gevs())
    assert gev == pytest.approx([0.9672145, 0.3235162, 0.1316819], rel=1e-3)


def test_the_loads_are_those_of_a_plain_sum_over_evds_densities():
    loads = fitted().distribution.return_level(PERIODS)[0]
    assert loads == pytest.approx([2.39397, 2.900076, 4.617976, 6.106366], rel=0.005)


def test_so_are_the_trend_its_interval_and_the_loads_of_a_later_year():
    fits = fitted(trend=True, year=2030)
    loads = fits.distribution.return_level(PERIODS)[0]
    assert loads == pytest.approx([1.767349, 2.178426, 3.672222, 5.049319], rel=0.005)
    trend = fits.sites.loc[0, ["trend_percent", "trend_percent_low", "trend_percent_high"]]
    assert trend.tolist() == pytest.approx([-10.56727, -19.36776, -0.7565529], abs=0.25)


def test_the_predictive_levels_of_two_gevs_are_their_mixtures_quantiles():
    found = Posterior(np.array([[0.0, -1.0, 0.2], [0.5, -1.5, -0.05]]), np.array([0.3, 0.7]))
    location, scale, shape = found.gevs()
    periods = np.array([5.0, 50, 1e4])
    levels = predictive_levels(found, periods=periods)
    chances = stats.genextreme.sf(levels[:, None], -shape, location, scale) @ found.weights
    assert chances == pytest.approx(1 / periods, rel=0.01)


def test_the_prior_of_a_simulated_network_is_recovered():
    rng, count = np.random.default_rng(0), 300
    deep = np.arange(count) % 2 == 1
    spread = np.where(deep, -1.7, -1.0) + 0.15 * rng.normal(size=count)
    shape = np.where(deep, -0.1, 0.15) + 0.04 * rng.normal(size=count)
    nodes = np.column_stack([np.where(deep, 2.6, -2.0), spread, shape])
    location, scale, _ = (part[:, None] for part in Posterior(nodes, np.ones(count)).gevs())
    maxima = stats.genextreme(-shape[:, None], location, scale).rvs((count, 80), rng).clip(1e-3)
    maxima[:40:2, 30:] = 0
    prior = fit_prior(maxima)
    assert [prior.spread[0], prior.spread[-1]] == pytest.approx([-1.0, -1.7], abs=0.06)
    assert [prior.shape[0], prior.shape[-1]] == pytest.approx([0.15, -0.1], abs=0.05)
    assert prior.rare_level == pytest.approx(-2.0, abs=0.12)
