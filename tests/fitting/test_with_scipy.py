"""Distributions go to scipy, and scipy's come to the solver."""

import numpy as np
import pytest
from scipy import integrate, stats

from snowtools import Distribution, Scenario, reliability_index, targeted_loads
from snowtools.errors import SettingError
from snowtools.reliability import simulate

TWINS = {
    "gev": (Distribution("gev", 1, 0.4, 0.2), stats.genextreme(-0.2, 1, 0.4)),
    "gumbel": (Distribution("gumbel", 1, 0.4), stats.gumbel_r(loc=1, scale=0.4)),
    "lognormal": (Distribution("lognormal", 0.2, 0.5), stats.lognorm(0.5, scale=np.exp(0.2))),
    "gamma": (Distribution("gamma", 0, 0.3, 4), stats.gamma(4, scale=0.3)),
}
twins = pytest.mark.parametrize(("ours", "theirs"), TWINS.values(), ids=TWINS)


@twins
@pytest.mark.parametrize("argument", [0.5, [0.1, 0.98], [[0.2, 0.3, 0.4], [0.5, 0.6, 0.7]]])
def test_values_and_shapes_are_scipys(ours, theirs, argument):
    for name in ("ppf", "sf", "pdf"):
        found, expected = getattr(ours, name)(argument), getattr(theirs, name)(argument)
        assert np.shape(found) == np.shape(expected)
        assert found == pytest.approx(expected)


@twins
def test_scipys_tests_and_plots_take_it(ours, theirs):
    sample = theirs.rvs(300, random_state=1)
    for test in (stats.kstest, stats.cramervonmises):
        assert test(sample, ours.cdf).pvalue == pytest.approx(test(sample, theirs.cdf).pvalue)
    assert stats.probplot(sample, dist=ours)[1] == pytest.approx(
        stats.probplot(sample, dist=theirs)[1]
    )
    assert stats.kstest(ours.rvs(2000, random_state=1), theirs.cdf).pvalue > 0.01
    assert ours.cdf(sample).shape == (1, 300)


@twins
def test_the_frozen_form_is_scipys_own(ours, theirs):
    frozen, sample = ours.frozen(), theirs.rvs(300, random_state=1)
    assert stats.kstest(sample, frozen.cdf).pvalue == pytest.approx(
        stats.kstest(sample, theirs.cdf).pvalue
    )
    assert frozen.mean() == pytest.approx(theirs.mean(), rel=1e-4)
    assert frozen.interval(0.9) == pytest.approx(theirs.interval(0.9))
    assert frozen.logpdf([1, 2]) == pytest.approx(theirs.logpdf([1, 2]))
    assert targeted_loads(frozen) == pytest.approx(targeted_loads(ours), rel=1e-3)


def test_the_frozen_form_keeps_the_snow_free_winters_and_takes_one_site():
    sites = Distribution("gamma", 0, 0.3, 4, [0.25, 0])
    assert sites[0].frozen().cdf(0) == pytest.approx(0.25)
    assert sites[0].frozen().mean() == pytest.approx(0.75 * 4 * 0.3, rel=1e-4)
    with pytest.raises(SettingError, match="one site at a time"):
        sites.frozen()


def test_scipy_integrates_the_cdf_of_one_site_or_of_two():
    sites = Distribution("gamma", 0, [1.0, 2.0], 1)
    exact = 3 - sites.scale * (1 - np.exp(-3 / sites.scale))
    assert integrate.quad_vec(sites.cdf, 0, 3)[0] == pytest.approx(exact)
    assert integrate.quad(sites[0].cdf, 0, 3)[0] == pytest.approx(exact[0])


def test_draws_have_snow_free_winters_and_an_axis_of_sites():
    sites = Distribution("lognormal", [0, 1], 0.5, 0, [0.3, 0])
    draws = sites.rvs(4000, random_state=0)
    assert (draws == 0).mean(axis=1) == pytest.approx([0.3, 0], abs=0.02)
    assert (draws == sites.rvs(4000, random_state=0)).all()
    assert (sites.rvs((2, 3)).shape, np.shape(sites[0].rvs())) == ((2, 2, 3), ())
    with pytest.raises(SettingError, match="one site at a time"):
        stats.kstest(draws[1], sites.cdf)


@twins
def test_the_solver_takes_a_frozen_distribution_and_a_presets_name(ours, theirs):
    colorado = Scenario.preset("colorado")
    assert targeted_loads(theirs, "colorado") == pytest.approx(targeted_loads(ours, colorado))
    assert reliability_index(theirs, [2, 4]) == pytest.approx(reliability_index(ours, [2, 4]))
    assert simulate(theirs, draws=9).ground == pytest.approx(simulate(ours, draws=9).ground)


def test_a_frozen_distribution_of_several_sites_and_one_that_we_lack():
    frozen, ours = stats.gumbel_r([1, 3], scale=0.4), Distribution("gumbel", [1, 3], 0.4)
    assert targeted_loads(frozen) == pytest.approx(targeted_loads(ours))
    exponential = Distribution("gamma", 0, 0.7, 1)
    assert targeted_loads(stats.weibull_min(1, scale=0.7)) == pytest.approx(
        targeted_loads(exponential)
    )


@pytest.mark.parametrize("wrong", [stats.poisson(3), stats.gumbel_r, stats.norm(1, -1), [1, 2]])
def test_what_is_no_distribution_of_loads_is_refused(wrong):
    with pytest.raises(SettingError, match="scipy"):
        targeted_loads(wrong)


def test_an_unknown_preset_lists_the_known():
    with pytest.raises(SettingError, match="national, colorado"):
        targeted_loads(TWINS["gev"][0], "alps")
