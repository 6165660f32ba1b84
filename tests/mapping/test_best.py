import numpy as np
import pandas as pd
import pytest
import xarray as xr

from snowtools.errors import FitError, SettingError
from snowtools.mapping import Best, InverseDistance, LeastSquares, LoadMap, Terrain, cross_validate
from snowtools.mapping.covariance import Covariance
from snowtools.mapping.gaussian_process import _Patch
from snowtools.mapping.network import Ensemble
from snowtools.mapping.places import positions
from snowtools.mapping.validation import assign_folds


def covered(mapped, loads):
    return loads.between(mapped["lower"], mapped["upper"]).mean()


def test_best_is_accurate_and_its_intervals_follow_the_noise(make_sites):
    def noisier_when_high(count, seed):
        sites = make_sites(count, seed)
        noise = np.random.default_rng(seed + 9).normal(0, sites["elevation_m"] / 12_000)
        return sites.assign(load=sites["truth"] * np.exp(noise))

    places = noisier_when_high(1500, 1)
    mapped = LoadMap(Best()).fit(noisier_when_high(600, 0)).predict(places)
    assert np.abs(np.log(mapped["load"] / places["truth"])).mean() < 0.05
    assert 0.87 < covered(mapped, places["load"]) < 0.93
    high = places["elevation_m"] > 2200
    assert covered(mapped[high], places["load"][high]) > 0.83


def test_intervals_allow_for_interpolated_covariates(make_sites):
    def with_patchy_rain(count, seed):
        sites = make_sites(count, seed, noise=0.02)
        rain = np.random.default_rng(seed + 9).normal(0, 0.3, count)
        return sites.assign(rain=rain, load=sites["load"] * np.exp(rain))

    places = with_patchy_rain(1000, 1)
    load_map = LoadMap(Best(covariates=["elevation_m", "rain"]), estimate=["rain"])
    mapped = load_map.fit(with_patchy_rain(200, 0)).predict(places.drop(columns="rain"))
    assert 0.85 < covered(mapped, places["load"]) < 0.95


def test_too_few_sites_or_a_bad_level_give_no_interval(make_sites):
    model = Best().fit(make_sites(12))
    with pytest.raises(FitError, match="too few"):
        model.predict_interval(make_sites(1), level=0.99)
    with pytest.raises(SettingError, match="share"):
        model.predict_interval(make_sites(1), level=90)


def test_leave_one_out_errors_equal_refits():
    rng = np.random.default_rng(0)
    patch, covariance = (
        _Patch(rng.normal(size=(15, 4)), rng.normal(size=15)),
        Covariance.first_guess(1),
    )
    patch.solve(covariance)
    x, y = patch.sample.inputs, patch.sample.values
    full = covariance.between(x, x) + np.diag(covariance.noise(patch.sample.level))
    refit = full[0, 1:] @ np.linalg.solve(full[1:, 1:], y[1:])
    assert patch.left_out[0, 0] == pytest.approx(y[0] - refit)


def test_the_networks_learn_an_interaction():
    inputs = np.random.default_rng(0).uniform(-1.5, 1.5, (800, 2))
    values = inputs.prod(axis=1)
    ensemble = Ensemble(inputs[:600], values[:600], np.ones(600))
    assert np.abs(ensemble.predict(inputs[600:]) - values[600:]).mean() < 0.1 * values.std()


def test_terrain_tells_which_way_a_slope_faces():
    axis = np.linspace(-3, 3, 121)
    ridge = xr.DataArray(
        np.tile(2000 - 500 * np.abs(axis), (121, 1)), {"latitude": axis, "longitude": axis}
    )
    west, east = Terrain(ridge).at(positions(np.zeros(2), np.array([-1.5, 1.5])))
    assert west[:3] == pytest.approx([1250, 0, np.arcsinh(500 * 0.1 / 30)], abs=1e-3)
    assert east[2] == pytest.approx(-west[2])


def test_statuses(make_sites):
    sites = make_sites(100).assign(elevation_m=np.linspace(1000, 1001, 100))
    places = pd.DataFrame(
        {"latitude": [40, 40, 47, 40], "longitude": -105, "elevation_m": [1290, 1310, 1000, None]},
        index=[7, 7, 3, 1],
    )
    mapped = LoadMap(LeastSquares(covariates=["elevation_m"], log=False)).fit(sites).predict(places)
    assert mapped["status"].tolist() == ["ok", "case study", "too far from sites", "missing input"]
    assert mapped["load"].isna().tolist() == [False, False, True, True]


def test_cross_validation_never_sees_the_site_or_its_twin(make_sites):
    sites = pd.concat([make_sites(40)] * 2)
    result = cross_validate(InverseDistance(), sites, folds=4)
    assert result["observed"].tolist() == sites["load"].tolist()
    assert (np.abs(result["predicted"] - result["observed"]) > 1e-4).all()
    left = result["fold"].to_numpy() == 2
    expected = InverseDistance().fit(sites[~left]).predict(sites[left])
    assert cross_validate(InverseDistance(), sites, folds=4, only=[2])[
        "predicted"
    ].to_numpy() == pytest.approx(expected)


def test_blocks_hold_out_neighbours_together(make_sites):
    sites = make_sites(400)
    moved = sites.assign(latitude=sites["latitude"] + 1e-4)
    for block_km, share in ((100, 1), (None, 0.1)):
        folds = assign_folds(pd.concat([sites, moved]), block_km=block_km)
        assert np.mean(folds[:400] == folds[400:]) == pytest.approx(share, abs=0.05)
    with pytest.raises(SettingError, match="10 folds"):
        assign_folds(sites, block_km=2000)
