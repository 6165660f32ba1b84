import numpy as np
import pytest
from quadrature import scipy_distribution

from snowtools.errors import InputError, SettingError
from snowtools.fitting import Distribution

SITES = [
    ("gev", 1, 0.4, 0.2),
    ("gev", 1, 0.4, -0.3),
    ("gumbel", 1, 0.4, 0),
    ("normal", 2, 0.3, 0),
    ("lognormal", -1, 0.7, 0),
    ("gamma", 0, 0.2, 1.7),
    ("loggamma", -1, 0.5, 0.6),
]


def test_a_positive_gev_shape_is_a_heavy_tail():
    assert Distribution("gev", 1, 0.4, 0.2).return_level(50) == pytest.approx(3.365, abs=5e-4)


def test_gumbel_mean_and_fifty_year_value():
    gumbel, loads = Distribution("gumbel", 1, 0.4), np.linspace(0, 12, 20_001)
    assert np.trapezoid(loads * gumbel.density(loads)[0], loads) == pytest.approx(1.231, abs=5e-4)
    assert gumbel.return_level(50) == pytest.approx(2.561, abs=5e-4)


def test_mixed_families_equal_scipy():
    mixed, loads = Distribution(*zip(*SITES, strict=True)), np.array([0.05, 0.4, 1.9, 2.5, 7.0])
    for row, site in enumerate(SITES):
        expected, logs = scipy_distribution(*site), site[0] == "loggamma"
        x, level = np.log(loads) if logs else loads, expected.ppf(0.98)
        assert mixed.exceedance(loads)[row] == pytest.approx(expected.sf(x), abs=1e-12)
        assert mixed.density(loads)[row] == pytest.approx(expected.pdf(x) / loads**logs)
        assert mixed.return_level(50)[row] == pytest.approx(np.exp(level) if logs else level)


def test_half_the_winters_snow_free_turns_the_98th_percentile_into_the_96th():
    patchy = Distribution("gumbel", 1, 0.4, prop_zero=0.5)
    assert patchy.return_level(50) == pytest.approx(1 - 0.4 * np.log(-np.log(0.96)))
    assert patchy.return_level(1.5) == 0
    assert patchy.cdf([-1, 0])[0] == pytest.approx([0, 0.5], abs=1e-5)


def test_no_fit_is_nan_and_no_snow_is_zero():
    sites = Distribution("gev", np.nan, np.nan, np.nan, [0.99, np.nan, 1])
    np.testing.assert_equal(sites.return_level(50), [np.nan, np.nan, 0])


@pytest.mark.parametrize(
    "site", [("gev", 1, -1), ("gev", 1, 1, 0, 1.2), ("gev", np.inf, 1), ("gamma", 0, 1, 0)]
)
def test_impossible_parameters_are_refused(site):
    with pytest.raises(InputError, match="Impossible"):
        Distribution(*site)


def test_a_return_period_of_a_year_or_less_is_refused():
    with pytest.raises(SettingError, match="more than 1 year"):
        Distribution("gev", 1, 1).return_level(0.02)
