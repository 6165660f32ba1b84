import io

import numpy as np
import pandas as pd
import pytest
from widget_checks import exercise

from snowtools import lessons
from snowtools.datasets.outlines import outline
from snowtools.errors import InputError, SnowtoolsWarning
from snowtools.mapping import Score
from snowtools.mapping.grid import write_grid
from snowtools.studies.national.map import accuracy, illustrations
from snowtools.studies.national.map import views as widgets
from snowtools.studies.national.map.inputs import (
    MapInputs,
    example_inputs,
    national_inputs,
    simulated_inputs,
)
from snowtools.studies.national.map.model import LOADS
from snowtools.studies.national.map.place import loads_at


@pytest.fixture(scope="module")
def small():
    """A tenth of the simulated sites on a coarse grid: enough to move every control."""
    full = simulated_inputs()
    return MapInputs(full.sites.iloc[::10], full.regions, full.elevation, simulated=True)


@pytest.mark.real_data
def test_best_beats_the_regional_gam_on_one_fold_of_the_real_sites():
    # One fold's errors scatter by 0.5 psf; benchmarks/mapping_accuracy.py runs all ten.
    gam, best = (accuracy.held_out(national_inputs(), name, folds=1) for name in ("rgam", "best"))
    errors = [Score.of(r["observed"], r["predicted"]).mean_absolute for r in (gam, best)]
    assert errors[1] < errors[0] <= 6.6
    assert 0.87 <= best["observed"].between(best["lower"], best["upper"]).mean() <= 0.93


@pytest.mark.real_data
def test_site_in_denver(run):
    result = run(
        "site", 39.76, -104.87, "--elevation", "5280ft", "--model", "rgam", "--format", "csv"
    )
    row = pd.read_csv(io.StringIO(result.stdout)).iloc[0]
    # The study has 17 and 54 psf at Denver-Stapleton.
    assert [row["load_50"], row["rtl_II"]] == pytest.approx([17, 54], rel=0.15)
    assert "DENVER-STAPLETON" in result.stderr
    assert "not the building code's" in result.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("39.74 104.99 --elevation 1609m", "try -104.99"),
        ("-104.99 39.74 --elevation 1609m", "latitude first"),
        ("61.2 -149.9 --elevation 100ft", "outside the data"),
        ("43.7 -79.4 --elevation 100m", "outside the data"),
        ("nan -100 --elevation 100m", "decimal degrees"),
        ("north west --elevation 100m", "decimal degrees"),
        ("39.74 -104.99 --elevation 5280", "its unit"),
        ("39.74 -104.99 --elevation 5280m", "between -100 and 4,450 m"),
        ("39.74N 104.99W --elevation 5280ft", "snowtools fetch"),
    ],
)
def test_site_refuses(words, message, run, no_data):
    result = run("site", *words.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_peak_needs_a_case_study(small):
    fitted = illustrations.fitted_map(small, "best")
    with pytest.warns(SnowtoolsWarning) as caught:
        place = loads_at(40, -90, 3000, national_map=fitted, units="psf")
    assert ["case study" in str(caught[0].message), "land around" in str(caught[1].message)] == [
        True
    ] * 2
    assert repr(place).startswith("Simulated")
    assert "case study" in repr(place)
    assert place.nearest["distance_km"].is_monotonic_increasing
    with pytest.raises(InputError, match="outside the data"):
        loads_at(51, -114, 1000, national_map=fitted)


def test_the_grid_has_its_categories_in_order_and_its_label(small, tmp_path):
    grid = illustrations.coarse_grid(small)
    cells = grid.to_dataframe().dropna()
    assert (np.diff(cells[list(LOADS)], axis=1) >= 0).all()
    assert np.isnan(grid["rtl_II"].sel(latitude=26, longitude=-90))  # The Gulf of Mexico.
    write_grid(grid, tmp_path / "grid.csv")
    assert set(pd.read_csv(tmp_path / "grid.csv")["simulated"]) == {"simulated data"}


def test_without_data_the_example_says_that_it_is_simulated(no_data, capsys):
    assert example_inputs().simulated
    assert "snowtools fetch" in capsys.readouterr().out


def test_printed_tables():
    cities = accuracy.printed_cities()
    assert cities.groupby("table").size().tolist() == [32, 33]
    assert (cities["new_psf"] / cities["current_psf"]).to_numpy() == pytest.approx(
        cities["ratio"], abs=0.0051
    )
    assert accuracy.printed_errors()["mean_absolute"].idxmin() == "rgam"


def test_relative_errors_are_the_studys():
    result = pd.DataFrame({"observed": [10, 10, 10], "predicted": [30, 10, 10], "region": "a"})
    assert accuracy.errors_by_region(result).loc["a"].tolist() == pytest.approx(
        [20 / 3, 0, 1 / 6, 0]
    )


def test_map_explorer(small):
    view = widgets.load_map_explorer(small)
    exercise(view)
    drawn = view.view.figure.axes[0].collections[1].get_array()
    in_kpa = float(illustrations.coarse_grid(small)["rtl_II"].max())
    assert drawn.max() == pytest.approx(in_kpa * 20.8854 / 1.6, rel=1e-4)


def test_method_explorers(small):
    view = widgets.elevation_explorer(small)
    exercise(view)
    west, south, east, north = outline("Wyoming").bounds
    inside = small.sites.query(f"{west} < longitude < {east} and {south} < latitude < {north}")
    assert view.view.text == f"Simulated data. Wyoming has {len(inside)} sites."

    view = widgets.region_explorer(small)
    exercise(view)
    view.set(min_sites=60, buffer_miles=0)
    assert view.view.text.startswith("Simulated data. 60 sites")

    view = widgets.border_explorer()
    exercise(view)
    section = view.view.figure.axes[1].lines[0].get_ydata()
    assert [section[0], section[-1]] == pytest.approx([1, 3])


def test_validation_explorer(small):
    view = widgets.validation_explorer(small, folds=1)
    exercise(view)
    view.set(model="best", shown="sites", folds=2)
    assert view.view.text.startswith("Simulated data. 30 held-out sites")
    assert "intervals hold" in view.view.text


def test_a_table_with_no_place_that_can_be_mapped(small):
    places = pd.DataFrame({"latitude": [61, None], "longitude": -150, "elevation_m": 10})
    mapped = illustrations.fitted_map(small, "best").predict(places)
    assert mapped.pop("status").tolist() == ["outside the conterminous US", "missing input"]
    assert mapped.isna().all(axis=None)


@pytest.mark.real_data
def test_table_8_1_has_our_loads_beside_the_printed_ones():
    table = lessons.table("national", "Table 8.1").set_index("city")
    assert table.loc["Duluth", "new_psf"] == 81
    assert table.loc["Duluth", "ours_psf"] == pytest.approx(81, rel=0.1)
    assert (table["ours_psf"] - table["new_psf"]).abs().max() > 0


def test_without_the_map_chapter_8_is_as_printed(no_data, capsys):
    assert lessons.table("national", "Table 8.1")["ours_psf"].isna().all()
    assert "Only the printed loads" in capsys.readouterr().out
    assert len(lessons.figure("national", "Figure 8.1").axes[0].collections) == 1
