import numpy as np
import pytest
from scipy import stats

from snowtools.errors import SettingError
from snowtools.fitting import FitMethod, confidence_interval, fit_maxima


def fifty_year(distribution):
    return distribution.return_level(50)


def test_a_normal_interval_is_the_exact_noncentral_t_interval():
    sample = np.random.default_rng(0).normal(5, 0.6, 25)
    t = stats.nct(24, stats.norm.ppf(0.98) * 5)
    exact = sample.mean() + t.ppf([0.05, 0.95]) * sample.std(ddof=1) / 5
    ours = confidence_interval(fit_maxima(sample, FitMethod("normal")), fifty_year, count=20_000)
    assert np.ravel(ours) == pytest.approx(exact, rel=2e-3)


def test_ninety_percent_intervals_cover_the_true_fifty_year_load():
    truth, rng = stats.genextreme(-0.1, 0.5, 0.2), np.random.default_rng(0)
    fits = [fit_maxima(truth.rvs(50, random_state=rng)) for _ in range(300)]
    ends = [confidence_interval(f, fifty_year, count=200, seed=i) for i, f in enumerate(fits)]
    assert 0.85 <= np.mean([low <= truth.ppf(0.98) <= high for low, high in ends]) <= 0.95


def test_an_interval_is_seeded_and_a_failed_site_has_none():
    fit = fit_maxima([np.random.default_rng(1).gumbel(2, 0.5, 40), [1, 2]])
    first, again = (confidence_interval(fit, fifty_year, count=100) for _ in range(2))
    np.testing.assert_equal(first, again)
    assert list(np.isnan(first[0])) == [False, True]
    with pytest.raises(SettingError, match="level"):
        confidence_interval(fit, fifty_year, level=90)


def test_intervals_cover_where_most_winters_rank_as_snow_free():
    truth, rng = stats.lognorm(1.0, scale=0.05), np.random.default_rng(0)
    records = np.sort(truth.rvs((200, 80), random_state=rng))
    records[:, :72] = 0
    method = FitMethod("lognormal", "tail", point_mass=False)
    ends = [
        confidence_interval(fit_maxima(record, method), fifty_year, count=200, seed=seed)
        for seed, record in enumerate(records)
    ]
    assert 0.85 <= np.mean([low <= truth.ppf(0.98) <= high for low, high in ends]) <= 0.95
