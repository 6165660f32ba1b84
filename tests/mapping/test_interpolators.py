import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime, minimize_scalar
from scipy.special import eval_legendre
from sklearn.linear_model import LinearRegression

from snowtools.errors import FitError, InputError, SettingError, SnowtoolsWarning
from snowtools.geo import distance_km
from snowtools.mapping import (
    GAM,
    MODELS,
    InverseDistance,
    Kriging,
    LeastSquares,
    LocalRegression,
    Score,
    make_model,
)
from snowtools.mapping.covariance import Covariance, Sample
from snowtools.mapping.places import positions
from snowtools.mapping.smoothness import penalised_fit
from snowtools.mapping.splines import _on_sphere


@pytest.mark.parametrize("name", MODELS)
def test_the_unit_does_not_matter(name, make_sites):
    sites, places = make_sites(60), make_sites(10, seed=1)
    plain = make_model(name).fit(sites).predict(places)
    scaled = make_model(name).fit(sites.assign(load=1000 * sites["load"])).predict(places)
    assert scaled == pytest.approx(1000 * plain, rel=1e-3)


@pytest.mark.parametrize("name", MODELS)
def test_a_constant_load_on_level_ground_stays_constant(name, make_sites):
    sites = make_sites(30).assign(load=7.0, elevation_m=100.0)
    assert make_model(name).fit(sites).predict(make_sites(5, seed=1)) == pytest.approx(7)


@pytest.mark.parametrize("name", ["rgam", "best", "kriging", "prism", "idw"])
def test_zeros_and_repeated_positions_are_mapped(name, make_sites):
    sites = pd.concat([make_sites(40)] * 2)
    sites["load"] = sites["load"].where(sites["elevation_m"] > 1000, 0)
    predicted = make_model(name).fit(sites).predict(sites)
    assert predicted.min() >= 0
    assert np.median(predicted[sites["load"] == 0]) < 0.2 * sites["load"].median()


@pytest.mark.parametrize(("name", "limit"), [("gam", 0.04), ("rgam", 0.06), ("kriging", 0.1)])
def test_a_smooth_surface_is_recovered_from_under_the_noise(name, limit, make_sites):
    places = make_sites(200, seed=1)
    predicted = make_model(name).fit(make_sites(400, noise=0.15)).predict(places)
    assert np.abs(np.log(predicted / places["truth"])).mean() < limit  # The noise's is 0.12.


def test_smoothness_follows_the_data(make_sites):
    sites = make_sites(300)
    noise = np.random.default_rng(0).normal(size=300)
    flat = GAM(log=False).fit(sites.assign(load=noise)).predict(sites)
    wave = np.sin(sites["elevation_m"] / 150)
    wavy = GAM(log=False).fit(sites.assign(load=wave + 0.1 * noise)).predict(sites)
    assert flat.std() < 0.2
    assert (wavy - wave).std() < 0.05


def test_the_penalty_maximises_the_restricted_likelihood():
    rng = np.random.default_rng(0)
    free, basis = np.ones((40, 1)), rng.normal(size=(40, 6))
    values = basis @ rng.normal(0, 0.5, 6) + rng.normal(size=40)

    def solved(log_ratio):
        inverse = np.linalg.inv(np.eye(40) + np.exp(log_ratio) * basis @ basis.T)
        rest = values - inverse.sum(axis=0) @ values / inverse.sum()
        misfit = 39 * np.log(rest @ inverse @ rest) - np.linalg.slogdet(inverse)[1]
        return misfit + np.log(inverse.sum()), np.exp(log_ratio) * basis.T @ inverse @ rest

    expected = solved(minimize_scalar(lambda ratio: solved(ratio)[0]).x)[1]
    assert penalised_fit(free, [basis], values)[1][0] == pytest.approx(expected, rel=1e-3)


def test_the_sphere_kernel_is_its_legendre_series():
    degrees, order = np.array([0.0, 5, 40, 120]), np.arange(1, 2000)[:, None]
    terms = eval_legendre(order, np.cos(np.radians(degrees))) * (2 * order + 1)
    series = (terms / (order * (order + 1.0)) ** 2).sum(axis=0)
    kernel = _on_sphere(positions(0 * degrees, degrees), positions([0], [0]))[:, 0]
    assert kernel == pytest.approx(series - series[0], abs=1e-6)


def test_gam_terms_add_up_and_a_linear_term_is_straight(make_sites):
    sites = make_sites(100)
    gam = GAM(covariates=(), linear=["elevation_m"], sphere_size=20).fit(sites)
    terms = gam.terms(sites)
    assert np.exp(terms.sum(axis=1)).to_numpy() == pytest.approx(gam.predict(sites))
    assert terms["elevation_m"].corr(sites["elevation_m"]) == pytest.approx(1)
    assert terms["position"].mean() == pytest.approx(0, abs=1e-9)


def test_least_squares_equals_scikit_learn(make_sites):
    sites = make_sites(30)
    other = LinearRegression().fit(sites[["elevation_m"]], np.log(sites["load"]))
    expected = np.exp(other.predict(sites[["elevation_m"]]))
    assert LeastSquares().fit(sites).predict(sites) == pytest.approx(expected)


def test_inverse_distance_by_hand():
    sites = pd.DataFrame({"latitude": 0.0, "longitude": [0, 0.3, 5], "load": [10, 20, 99]})
    places = pd.DataFrame({"latitude": 0.0, "longitude": [0.1, 0.3]})
    predicted = InverseDistance(neighbours=2).fit(sites).predict(places)
    assert predicted == pytest.approx([(4 * 10 + 20) / 5, 20], rel=1e-5)


def test_kriging_solves_the_textbook_system(make_sites):
    sites, place = make_sites(25), make_sites(1, seed=1)
    model = Kriging(log=False).fit(sites)
    both = pd.concat([sites, place])
    lat, lon = both["latitude"].to_numpy(), both["longitude"].to_numpy()
    covariance = np.exp(-distance_km(lat[:, None], lon[:, None], lat, lon) / model.range_km)
    covariance += model.nugget * np.eye(26)
    drift = np.column_stack([np.ones(26), both["elevation_m"]])
    system = np.block([[covariance[:-1, :-1], drift[:-1]], [drift[:-1].T, np.zeros((2, 2))]])
    weights = np.linalg.solve(system, np.r_[covariance[-1, :-1], drift[-1]])[:25]
    assert model.predict(place) == pytest.approx(weights @ sites["load"], rel=1e-3)


def test_local_regression_finds_each_side_its_own_slope(make_sites):
    sites = make_sites(400)
    sites["load"] = np.where(sites["longitude"] < -105.5, 0.01, 0.03) * sites["elevation_m"]
    places = pd.DataFrame({"latitude": 40, "longitude": [-108, -103], "elevation_m": 2000})
    assert LocalRegression(log=False).fit(sites).predict(places) == pytest.approx([20, 60], 0.01)


def test_the_likelihood_gradient_equals_finite_differences():
    rng = np.random.default_rng(0)
    sample = Sample(rng.normal(size=(20, 5)), rng.normal(size=20), rng.normal(size=20))
    logs = Covariance.first_guess(2).logs + rng.normal(0, 0.3, 12)
    expected = approx_fprime(logs, lambda trial: Covariance(trial).misfit(sample)[0], 1e-6)
    assert Covariance(logs).misfit(sample)[1] == pytest.approx(expected, rel=1e-3, abs=1e-3)


def test_score_by_hand():
    assert Score.of([1, 2, 3, np.nan], [2, 2, 8, 1]) == Score(3, 2.0, 1.0, 26 / 3)


def test_incomplete_rows_are_left_out_and_keep_their_place(make_sites):
    sites = make_sites(30)
    gappy = sites.assign(elevation_m=sites["elevation_m"].where(sites.index != 3))
    with pytest.warns(SnowtoolsWarning, match="1 of 30"):
        model = LeastSquares().fit(gappy)
    expected = LeastSquares().fit(sites.drop(3)).predict(sites)
    expected[3] = np.nan
    assert model.predict(gappy) == pytest.approx(expected, nan_ok=True)
    assert model.score(gappy).sites == 29


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        (lambda t: t.drop(columns="load"), InputError, "no column 'load'.*target="),
        (lambda t: t.assign(load=-1.0), InputError, "positive"),
        (lambda t: t.assign(load=np.inf), InputError, "row 1"),
        (lambda t: t.assign(load="deep"), InputError, "'deep' in row 1"),
        (lambda t: t.assign(latitude=t["longitude"]), InputError, "from -90 to 90"),
        (lambda t: t.head(3), FitError, "needs 5"),
    ],
)
def test_bad_tables_are_refused(change, error, message, make_sites):
    with pytest.raises(error, match=message):
        GAM().fit(change(make_sites(20)))


def test_misuse_is_explained(make_sites):
    with pytest.raises(FitError, match="not been fitted"):
        GAM().predict(make_sites(2))
    with pytest.raises(SettingError, match="rgam"):
        make_model("spline")
    with pytest.raises(InputError, match="also be a covariate"):
        GAM(covariates=["load"]).fit(make_sites(20))
