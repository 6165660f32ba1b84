import json
import runpy
from pathlib import Path

import numpy as np
import pytest
from widget_checks import exercise

from snowtools.datasets.simulated_grid import simulated_grid
from snowtools.errors import DataUnavailableError, InputError, SettingError, SnowtoolsWarning
from snowtools.loads.grids import grid_loads
from snowtools.studies.turkey import (
    exceedance_risk,
    panel_load,
    printed_table,
    return_period,
    return_period_factor,
    ts498_load,
    turkey_map,
)
from snowtools.studies.turkey.examples import example_provinces, example_terrain, terrain_under
from snowtools.studies.turkey.figures import difference_map
from snowtools.studies.turkey.views import kutahya_explorer, panel_explorer, turkey_map_explorer


def test_the_command_gives_kutahyas_load(run):
    result = run("loads", "kutahya", "--method", "turkey", "--units", "kPa", "--format", "json")
    assert json.loads(result.stdout)[0]["load_50"] == pytest.approx(0.9243, abs=2e-4)


def test_ts498_gives_table_a5s_column():
    cities = printed_table("A.5")
    assert ts498_load(cities["zone"], cities["altitude_m"]) == pytest.approx(cities["ts498_kPa"])


def test_ts498_steps_up():
    altitudes = [-5, 700, 701, 741, 1000, 1001, 1500, 1501]
    loads = [0.75, 0.85, 1.25, 1.25, 1.35, 1.485, 1.485, 1.5525]
    assert ts498_load("III", altitudes) == pytest.approx(loads)
    assert ts498_load(3, 741) == ts498_load("iii", 741) == 1.25


def test_risk_and_return_period_are_inverses():
    assert exceedance_risk(return_period(30, 0.07), 30) == pytest.approx(0.07)
    assert [return_period_factor(t) for t in (50, 190, 475)] == pytest.approx([1, 1.44, 1.86])
    with pytest.warns(SnowtoolsWarning, match="extrapolated"):
        assert return_period_factor(1000) > 1.86


@pytest.mark.parametrize(
    ("ground", "gap", "shape"), [(1.5, 2, 2), (0.5, 2, 4), (5, 2, 1), (0, 2, 4), (1.5, 3, 0.8)]
)
def test_the_panel_coefficient_is_kept_between_1_and_4(ground, gap, shape):
    load = panel_load(ground, 1.5, row_gap_m=gap, exposure=1.2)
    assert (load.shape_coefficient, load.load_kpa) == pytest.approx((shape, shape * 1.2 * ground))
    assert load.drift_length_m == (2.5 if gap < 3 else 0)


@pytest.mark.parametrize(
    "call",
    [
        lambda: ts498_load("V", 100),
        lambda: ts498_load("I", np.nan),
        lambda: return_period(20, 10),
        lambda: return_period(0, 0.1),
        lambda: panel_load(-1, 2),
        lambda: panel_load(1, 2, unit_weight_kn_m3=200),
    ],
)
def test_impossible_values_are_refused(call):
    with pytest.raises(SettingError):
        call()


def test_the_rebuilt_map_passes_through_the_cities_and_says_what_it_is():
    country = turkey_map(terrain="cities")
    assert "not the thesis's own map" in country.label
    assert "no mountains" in country.label
    for city in printed_table("A.5").itertuples():
        load = country.load_at(city.latitude, city.longitude, city.altitude_m)
        assert load == pytest.approx(city.map_kPa)
    # Adana, at 17 m, has 0.10 kPa; at altitude b the load doubles.
    assert country.load_at(37, 35.321333, 1186) == pytest.approx(0.2, rel=1e-3)
    assert set(np.unique(country.zones(4)["zone"].fillna(1))) == {1, 2, 3, 4}
    with pytest.raises(InputError, match="not in Turkey"):
        country.load_at(33.5, 36.3, 700)


def test_the_rebuilt_map_beats_ts498_at_held_out_cities():
    benchmark = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "turkey_map.py"))
    cities = benchmark["held_out_cities"]()
    code_error = (printed_table("A.5")["ts498_kPa"] - cities["load"]).abs().mean()
    assert (cities["rebuilt"] - cities["load"]).abs().mean() < code_error


@pytest.mark.real_data
def test_the_map_follows_the_real_mountains():
    grid = turkey_map().grid
    ararat = grid.sel(latitude=39.7, longitude=44.3, method="nearest")
    assert ararat["elevation_m"] > 3000
    assert ararat["load_50"] == pytest.approx(
        ararat["a"] * (1 + (ararat["elevation_m"] / 1186) ** 2)
    )
    assert grid["load_50"].sel(latitude=42.1, longitude=30, method="nearest").isnull()


def test_the_users_grid_replaces_the_cities(era5_like):
    loads = grid_loads(era5_like, units="psf")
    country, cell = turkey_map(loads, terrain=terrain_under(loads)), loads.table().iloc[7]
    assert country.label.startswith("From 30 simulated grid cells")
    assert country.model.function.b == pytest.approx(1186, rel=0.3)
    load = country.load_at(cell["latitude"], cell["longitude"], cell["elevation_m"])
    assert load == pytest.approx(cell["load_50"] * 0.04788026)
    with pytest.raises(InputError, match="no load at"):
        country.load_at(39.9, 41.3, 1900)
    with pytest.raises(InputError, match="No cell of the grid lies in Turkey"):
        turkey_map(
            grid_loads(era5_like.assign_coords(latitude=np.arange(5) + 50)), terrain="cities"
        )
    assert "Simulated" in turkey_map_explorer(loads, terrain="cities").view.text


@pytest.fixture
def era5_like():
    return simulated_grid(39 + np.arange(5) / 4, 30 + np.arange(6) / 4)


def test_without_downloads_the_stand_ins_are_announced(no_data, capsys):
    with pytest.raises(DataUnavailableError):
        turkey_map()
    assert (example_terrain(), example_provinces()) == ("cities", None)
    assert capsys.readouterr().out.count("snowtools fetch") == 2
    assert len(difference_map(None).axes[0].collections[-1].get_offsets()) == 81


def test_the_kutahya_widget():
    explorer = kutahya_explorer()
    exercise(explorer)
    assert "loads: 0.924," in explorer.view.text


def test_the_map_widget():
    explorer = turkey_map_explorer(terrain="cities")
    exercise(explorer)
    explorer.set(b=900, units="psf")
    highest = turkey_map(terrain="cities", b=900).grid["load_50"].max() / 0.04788026
    assert f"highest {highest:.1f} psf" in explorer.view.text


def test_the_panel_widget():
    explorer = panel_explorer()
    exercise(explorer)
    # Kayseri: the larger of 0.88 and 1.32 kPa, times 1.44; the rows fill to 2 m at 2 kN/m³.
    assert "190 years, is 1.90 kPa" in explorer.view.text
    assert "carry 4.00 kPa" in explorer.view.text
