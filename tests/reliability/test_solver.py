import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from quadrature import failure_function, random_case, relative_error
from scipy import special

from snowtools.datasets.national_sites import national_sites
from snowtools.errors import SettingError
from snowtools.fitting import Distribution
from snowtools.reliability import Scenario, reliability_index, simulate, targeted_loads
from snowtools.units import PSF

PLAINS = Distribution("gev", 0.18, 0.1, 0.2, 0.05)


@pytest.mark.real_data
def test_the_national_studys_loads_follow_from_its_parameters():
    sites = national_sites()
    published = sites[["rtl_I", "rtl_II", "rtl_III", "rtl_IV"]].to_numpy() / PSF
    gap = np.abs(targeted_loads(Distribution.from_table(sites)) / PSF - published)
    within = (gap <= 0.5 + published * [0.02, 0.02, 0.04, 0.04])[sites["tier"] < 3].mean(axis=0)
    assert len(sites) == 7946
    assert (within >= [1, 1, 0.998, 0.998]).all()
    assert gap[sites["tier"] == 3].max() <= 1


@pytest.mark.parametrize("seed", range(14))
def test_within_a_thousandth_of_direct_quadrature(seed):
    site, scenario = random_case(np.random.default_rng(seed))
    loads = targeted_loads(Distribution(*site), scenario)[0]
    assert np.abs(relative_error(site, scenario, loads)).max() < 1e-3


def test_extreme_sites_in_one_batch_are_not_clipped():
    sites = [("gev", 1e-4, 1e-4, 0.1, 0), ("gev", 3000, 900, 0.4, 0), ("normal", 2, 1e-5, 0, 0)]
    loads = targeted_loads(Distribution(*zip(*sites, strict=True)))
    for site, row in zip(sites, loads, strict=True):
        assert np.abs(relative_error(site, Scenario(), row)).max() < 1e-3


@pytest.mark.parametrize("preset", ["national", "colorado"])
def test_reliability_index_equals_quadrature(preset):
    site, scenario = ("lognormal", -1.5, 0.7, 0, 0.1), Scenario.preset(preset)
    designs, failure = [0.0, 0.3, 1.0, 4.0, 7.0], failure_function(site, scenario)
    expected = [-special.ndtri(failure(design)) for design in designs]
    assert reliability_index(Distribution(*site), designs, scenario) == pytest.approx(
        expected, abs=2e-3
    )


@pytest.mark.parametrize(
    "scenario",
    [Scenario(), Scenario.preset("colorado").replace(betas=(1.0, 1.5, 2.0, 2.5))],
    ids=["national", "colorado"],
)
def test_within_sampling_error_of_the_simulation(scenario):
    simulation = simulate(PLAINS, scenario)
    expected = scenario.failure_targets() * 1_000_000
    loads = targeted_loads(PLAINS, scenario)[0]
    failures = np.array([simulation.failures(load) for load in loads])
    assert (np.abs(failures - expected) < 3.5 * np.sqrt(expected)).all()
    assert simulation.targeted_loads() == pytest.approx(loads, rel=0.05)


def test_the_simulation_allows_the_failures_of_table_2_5():
    simulation = simulate(PLAINS)
    counts = [simulation.failures(load * (1 + 1e-9)) for load in simulation.targeted_loads()]
    assert counts == [6209, 1349, 577, 232]


def test_no_snow_still_needs_a_small_load_and_no_fit_gets_none():
    loads = targeted_loads(Distribution("gev", np.nan, np.nan, prop_zero=[1, 0])) / PSF
    assert loads[0] == pytest.approx([1.4, 3.3, 4.4, 5.5], abs=0.05)
    assert np.isnan(loads[1]).all()


def test_no_load_is_needed_where_the_dead_load_factor_is_enough():
    bare = Distribution("gev", np.nan, np.nan, prop_zero=1)
    assert not targeted_loads(bare, Scenario(dead_factor=2.0)).any()
    assert not targeted_loads(bare, Scenario(dead_load_kpa=0)).any()


def test_colorados_sites_under_its_own_scenario():
    """The expected values are an independent calculation from DeBock et al. (2017), Table 3."""
    sites = Distribution("lognormal", np.log(np.array([4.3, 25.2, 73.3]) * PSF), [0.75, 0.3, 0.2])
    colorado = Scenario.preset("colorado")
    betas = reliability_index(sites, sites.return_level(50), colorado)
    assert betas == pytest.approx([2.0, 3.1, 3.5], abs=0.05)
    assert targeted_loads(sites, colorado)[:, 1] / PSF == pytest.approx([34, 46, 96], abs=0.7)


@given(st.floats(0.02, 10), st.floats(0.1, 0.9), st.floats(-0.2, 0.3), st.floats(0, 0.9))
def test_loads_rise_with_beta_and_scale_and_reach_their_targets(location, spread, shape, zero):
    sites = Distribution("gev", location, location * spread * np.array([1, 1.1]), shape, zero)
    loads = targeted_loads(sites)
    assert (np.diff(loads, axis=1) > 0).all()
    assert (loads[1] > loads[0]).all()
    np.testing.assert_allclose(reliability_index(sites, loads), [Scenario().betas] * 2, atol=2e-3)


def test_a_site_does_not_depend_on_its_batch():
    batch = Distribution.concatenate([Distribution("gamma", 0, 0.01, 2, 0.9), PLAINS])
    assert targeted_loads(batch)[1] == pytest.approx(targeted_loads(PLAINS)[0], rel=1e-5)


def test_bad_design_loads():
    assert np.isnan(reliability_index(PLAINS, np.nan))
    with pytest.raises(SettingError, match="not negative"):
        reliability_index(PLAINS, -1)


def test_a_flat_reliability_curve_is_interpolated_closely():
    """With snow in one winter of twenty and no dead load, β barely moves at small design loads."""
    site = ("loggamma", -2.8, 0.1, 0.7, 0.95)
    scenario = Scenario(dead_load_kpa=0, reference_period=1, betas=(1.7, 1.75, 1.85, 2.0))
    loads = targeted_loads(Distribution(*site), scenario)[0]
    assert np.abs(relative_error(site, scenario, loads)).max() < 1e-3
