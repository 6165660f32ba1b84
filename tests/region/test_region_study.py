"""A study's loads, zones and comparison, against an invented region whose truth is known."""

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy import stats

from snowtools import (
    Distribution,
    Scenario,
    design_loads,
    load_records,
    reliability_index,
    targeted_loads,
)
from snowtools.errors import InputError, SettingError, SnowtoolsWarning
from snowtools.mapping import Terrain
from snowtools.region import surface, tails
from snowtools.region.covariates import Covariates
from snowtools.region.intervals import needed_stretch, stretched
from snowtools.region.records import positioned
from snowtools.region.zones import Zoning
from snowtools.units import PSF

RTL = ["rtl_I", "rtl_II", "rtl_III", "rtl_IV"]
LOADS = ["load_20", "load_50", *RTL]


def test_towns_get_the_true_loads_within_their_intervals(study, invented):
    towns = study.towns.query("status == 'ok'")
    assert towns["name"].tolist() == ["Lowtown", "=Midtown <b>", "Hightown"]
    assert towns["elevation_m"].tolist() == [900, 1300, pytest.approx(1700, abs=30)]
    truth = stats.gumbel_r(*invented.truth(towns["elevation_m"].to_numpy()))
    assert towns["load_50"].to_numpy() == pytest.approx(truth.isf(1 / 50), rel=0.06)
    assert towns["load_20"].to_numpy() == pytest.approx(truth.isf(1 / 20), rel=0.06)
    assert towns[RTL].to_numpy() == pytest.approx(targeted_loads(truth), rel=0.07)
    assert (towns["load_50_lower"] < truth.isf(0.02)).all()
    assert (towns["load_50_upper"] > truth.isf(0.02)).all()


@pytest.mark.parametrize("scenario", ["national", "colorado", "eurocode"])
def test_loads_are_ordered_and_inside_their_intervals(study, scenario):
    cells = study.replace(scenario=scenario).grid.to_dataframe().dropna()
    assert len(cells) > 1000
    for end in ("", "_lower", "_upper"):
        assert (np.diff(cells[[name + end for name in RTL]], axis=1) >= 0).all()
    for name in LOADS:
        assert cells[name].between(cells[f"{name}_lower"], cells[f"{name}_upper"]).all()


@pytest.mark.parametrize("scenario", ["national", "colorado", "eurocode"])
def test_three_return_levels_carry_the_targeted_loads_of_any_family(scenario):
    stations = Distribution(
        ["gev", "gev", "gev", "gumbel", "lognormal", "lognormal", "gamma", "normal"],
        [0.3, 5.0, 0.1, 1.0, -1.5, 1.3, 0.0, 4.0],
        [0.2, 1.5, 0.1, 0.4, 0.8, 0.2, 0.2, 1.0],
        [0.25, -0.1, 0.3, 0, 0, 0, 1.5, 0],
        [0, 0, 0.6, 0, 0.1, 0, 0.5, 0],
    )
    stand_in = tails.distribution_of(tails.station_tails(stations))
    ratio = targeted_loads(stand_in, scenario) / targeted_loads(stations, scenario)
    assert ratio.min() > 0.975
    if scenario == "eurocode":  # Its high targets reach far into a wide lognormal tail.
        assert ratio[4].max() < 1.11
        ratio = np.delete(ratio, 4, axis=0)
    assert ratio.max() < 1.025


def test_a_place_with_snow_in_one_winter_of_a_hundred_keeps_its_targeted_load():
    station = Distribution("gev", 0.15, 0.1, 0.3, 0.99)
    stand_in = tails.distribution_of(tails.station_tails(station))
    assert stand_in.return_level([20, 50]) == pytest.approx(np.zeros((1, 2)), abs=1e-9)
    assert targeted_loads(stand_in) == pytest.approx(targeted_loads(station), rel=0.1)


def test_a_summit_is_marked_everywhere_and_given_no_load_to_adopt(study):
    summit = study.towns.set_index("name").loc["Summit"]
    assert (summit["status"], summit["reason"]) == ("case study", "far above the stations")
    assert summit[LOADS].isna().all()
    assert summit["rtl_II_upper"] > summit["rtl_II_lower"] > 0
    cell = study.grid.sel(latitude=39.3, longitude=30.3, method="nearest")
    assert cell["case_study"] == 1
    assert np.isnan(cell["rtl_II"])
    zones = study.zones
    assert zones["status"][shapely.contains_xy(zones["geometry"], 30.3, 39.3)].tolist() == [
        "case study"
    ]


def test_places_come_back_in_order_with_a_status(study):
    places = pd.DataFrame(
        [(39.8, 30.1, 900), (42.0, 30.0, 900), (39.6, 30.9, 400), (39.5, 30.5, None)],
        [7, 3, 5, 1],
        ["latitude", "longitude", "elevation_m"],
    )
    loads = study.at(places)
    assert loads.index.tolist() == [7, 3, 5, 1]
    assert loads["status"].tolist() == ["ok", "outside the area", "case study", "missing input"]
    assert loads["reason"][5] == "far below the stations"
    assert loads["rtl_II"].notna().tolist() == [True, False, True, False]
    assert loads["rtl_II"][7] == pytest.approx(study.towns["rtl_II"][0])


def test_a_load_does_not_fall_with_height_through_a_scoured_summit(invented):
    stations = invented.stations.assign(unseen=True, step_down=-1.8, step_up=-0.6)
    stations["level"] = invented.truth(stations["elevation_m"])[0] * 2
    scoured = stations[:3].assign(latitude=[39.3, 39.31, 39.32], longitude=30.3, level=1.0)
    stations = pd.concat([stations, scoured.assign(elevation_m=3000)], ignore_index=True)
    fitted = surface.Surface(stations, Covariates(), Terrain(invented.heights))
    slope = {"latitude": 39.3, "longitude": 30.3, "elevation_m": np.arange(1000, 3001, 250)}
    mapped = fitted.predict(pd.DataFrame(slope))
    assert (mapped["level"].pct_change()[1:] > -0.005).all()
    assert mapped[["status", "reason"]].iloc[-1].tolist() == ["case study", surface.FALLS]


def test_zones_tile_the_area_and_bound_the_grid(study, invented):
    zones = study.zones
    assert shapely.is_valid(zones["geometry"]).all()
    assert shapely.area(zones["geometry"]).sum() == pytest.approx(invented.outline.area, rel=1e-4)
    whole = shapely.union_all(zones["geometry"])
    assert whole.symmetric_difference(invented.outline).area < 1e-4
    cells = study.grid["rtl_II"].to_series().dropna().reset_index()
    inside = [
        shapely.contains_xy(z, cells["longitude"], cells["latitude"]) for z in zones["geometry"]
    ]
    assert np.any(inside, axis=0).mean() > 0.9  # The others lie on a border.
    for zone, rows in zip(zones.itertuples(), inside, strict=True):
        assert cells["rtl_II"][rows].between(zone.load_above - 1e-3, zone.load + 1e-3).all()


def test_own_zone_limits_gain_a_zone_for_what_lies_above_them(study):
    zones = study.replace(load="load_50", zone_limits=[3, 4]).zones.dropna()
    assert zones["load"].tolist()[:2] == [3, 4]
    assert len(zones) == 3
    assert zones["load"].iloc[-1] >= study.grid["load_50"].max()


def test_zones_are_narrow_where_most_land_is():
    loads = np.r_[np.linspace(21, 49, 900), np.geomspace(50, 650, 100)]
    limits = Zoning().limits_for(loads)
    assert limits[:6] == [25, 30, 35, 40, 45, 50]
    assert len(limits) == 13
    assert limits[-1] == 700


def test_another_unit_changes_every_table_alike(study):
    psf = study.replace(units="psf")
    for name, column in (
        ("towns", "rtl_IV_upper"),
        ("stations", "rtl_II"),
        ("stations", "left_out_50"),
    ):
        converted = getattr(psf, name)[column] * PSF
        assert converted.to_numpy() == pytest.approx(getattr(study, name)[column], nan_ok=True)
    pd.testing.assert_frame_equal(psf.skill, study.skill)


def test_a_new_scenario_solves_and_flags_the_stations_again(study, invented):
    scenario = Scenario(phi=1.5, betas=(3, 4.5, 4.6, 4.7))
    located = positioned(load_records(invented.records), invented.stations)
    own = design_loads(located, units="kPa", fit=invented.arguments["fit"], scenario=scenario).table
    assert 0 < (own["status"] == "flagged").sum() != (study.stations["status"] == "flagged").sum()
    pd.testing.assert_frame_equal(study.replace(scenario=scenario).stations[own.columns], own)
    assert study.scenario == Scenario()


def test_the_studys_own_loads_change_nothing_and_achieve_the_target(study, tmp_path):
    """Adopted for a load factor of 1.6, and compared under one of 1.0."""
    (tmp_path / "towns.csv").write_bytes(
        study.replace(scenario=Scenario(snow_factor=1.6)).file("towns.csv")
    )
    compared = study.replace(against=tmp_path / "towns.csv").comparison.query("status == 'ok'")
    assert compared["adopted_factor"].tolist() == [1.6] * 3
    assert compared["change_percent"].to_numpy() == pytest.approx(0, abs=0.1)
    assert compared["beta"].to_numpy() == pytest.approx(3, abs=0.005)
    assert (compared["beta_lower"] < 3).all()
    assert (compared["beta_upper"] > 3).all()


def test_the_fifty_year_load_is_compared_times_its_factor(study, invented):
    compared = study.replace(against="50-year").comparison
    assert compared["adopted_equivalent"][:3].tolist() == pytest.approx(
        (1.6 * study.towns["load_50"][:3]).tolist()
    )
    truth = stats.gumbel_r(*invented.truth(900))
    expected = reliability_index(truth, 1.6 * truth.isf(0.02))
    assert compared["beta"][0] == pytest.approx(expected, abs=0.05)
    assert compared[["change", "beta"]].iloc[3].isna().all()


def test_a_table_of_names_is_compared_at_its_own_elevations(study):
    table = pd.DataFrame(
        {"Town": ["LOWTOWN", "Atlantis"], "Load (psf)": [50, 60], "Elevation (ft)": [3600, 0]}
    )
    with pytest.warns(SnowtoolsWarning, match="1 of the 2 places.*Atlantis"):
        compared = study.replace(against=table, against_factor=1.6).comparison
    there = pd.DataFrame({"latitude": [39.8], "longitude": 30.1, "elevation_ft": 3600})
    assert compared["change"][0] == pytest.approx(study.at(there)["rtl_II"][0] - 80 * PSF)
    assert compared["status"].tolist() == ["ok", "town not found"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"town": "Lowtown", "load_psf": 50}, "--against-factor"),
        ({"town": "Lowtown", "load_50": 50}, "no unit"),
        ({"town": "Lowtown", "snow": 50}, "no column is headed"),
        ({"town": "Lowtown", "load_50_psf": -5}, "negative"),
        ({"town": "Lowtown", "load_50_psf": "heavy"}, "line 2"),
        ({"town": "Atlantis", "load_50_psf": 50}, "not among the towns"),
        ({"lat": 10, "lon": 10, "elevation_m": 0, "load_50_psf": 50}, "No place"),
        ({"area": "Lowtown", "load_50_psf": 50}, "name or town"),
    ],
)
def test_a_bad_table_of_adopted_loads_is_refused(study, table, message):
    with pytest.raises(InputError, match=message):
        _ = study.replace(against=pd.DataFrame([table])).comparison


def test_the_national_study_is_no_comparison_abroad(study):
    with pytest.raises(SettingError, match="does not cover"):
        _ = study.replace(against="national").comparison


def test_exceedances_and_the_margin_are_those_of_the_left_out_loads(study, invented):
    overall = study.skill.set_index("group").loc["all stations"]
    stations = study.stations.set_index("site")
    ratio = invented.records["load_kPa"] / invented.records["name"].map(stations["left_out_50"])
    assert (overall["winters"], overall["exceeded"]) == (len(ratio), (ratio > 1).sum())
    assert overall["ratio"] == pytest.approx(50 * (ratio > 1).mean())
    assert overall["ratio_low"] < 1 < overall["ratio_high"]
    mended = (ratio > 1 + overall["margin_50_percent"] / 100).sum()
    assert mended <= np.ceil(len(ratio) / 50)
    errors = np.log(stations["left_out_50"] / stations["load_50"])
    assert overall["mean_log_error"] == pytest.approx(errors.abs().mean())


def test_intervals_are_widened_to_hold_where_the_national_study_has_no_site():
    """Errors of ±1 standard deviation hold 68 %, and need 1.645 times the width."""
    errors = stats.norm.ppf((np.arange(1000) + 0.5) / 1000)
    unseen = np.arange(2000) < 1000
    stations = pd.DataFrame(
        {"level": 100 * np.exp(0.1 * np.r_[errors, errors / 3]), "unseen": unseen}
    )
    mapped = pd.DataFrame(
        {"level": 100.0, "lower": 100 / np.e**0.1, "upper": 100 * np.e**0.1}, stations.index
    )
    stretch = needed_stretch(mapped, stations)
    assert stretch == pytest.approx(1.645, rel=0.01)
    assert stretched(mapped, stretch)["upper"][0] == pytest.approx(100 * np.exp(0.1645), rel=1e-3)
    assert needed_stretch(mapped[~unseen], stations[~unseen]) == 1


def test_progress_rises_to_one(study, steps):
    shares = [share for share, _ in steps]
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)
    assert np.diff(shares).max() < 0.4
