import runpy
from pathlib import Path

import pytest
from widget_checks import exercise

from snowtools.datasets import load_records
from snowtools.maxima import WinterRules
from snowtools.studies.national import examples, exhibits, network_loads
from snowtools.studies.national import views as widgets
from snowtools.studies.national.comparison import (
    agreement,
    beside_published,
    shape_smoothing_difference,
)

BENCHMARK = Path(__file__).parents[2] / "benchmarks" / "screen_scores.py"
screen_scores = runpy.run_path(str(BENCHMARK))["screen_scores"]


@pytest.mark.real_data
def test_smoothing_returns_the_published_shapes():
    assert shape_smoothing_difference() <= 0.01


@pytest.mark.real_data
def test_snotel_loads_from_raw_records_equal_the_published():
    pairs = beside_published(examples.study_result(examples.sample_records()))
    for column in ("load_50", "rtl_II"):
        snotel = agreement(pairs, column).loc["SNOTEL"]
        assert snotel["sites"] > 40 and snotel["median_difference_percent"] <= 3


@pytest.mark.real_data
def test_the_studys_removals_and_the_screens_agree_on_a_tenfold_era():
    # The authors removed Algona's depths before 1947, and GHCN's copy of Whiskey Creek's to 2000.
    records = load_records(["USC00130133", "857_CO_SNTL"]).records
    scores = screen_scores(records[:1]).loc["winter maxima"]
    assert scores["removed"] > 40 and min(scores["recall"], scores["precision"]) > 0.9
    result = network_loads(records, study_removals=True, rules=WinterRules(last_winter=2020))
    algona = result.maxima.query("site == 'USC00130133' and kept")
    assert algona["winter"].min() >= 1947
    assert (result.stations["removed"] > 400).all()
    assert "pinned/national_removed_observations.rda" in result.checksums


@pytest.mark.real_data
def test_deep_snow_peaks_later():
    assert exhibits.peak_months(examples.sample_records()).idxmax().tolist() == [2, 4]


def test_tail_explorer():
    explorer = widgets.tail_explorer()
    exercise(explorer)
    assert explorer.view.table["50-year"].round(1).tolist() == [2.7, 3.9, 5.9]  # Table 1.1


def test_city_explorer(no_data):
    explorer = widgets.city_explorer()
    exercise(explorer)
    baltimore, rochester, duluth = explorer.view.table["ratio"]
    assert baltimore > rochester > duluth == pytest.approx(1, abs=0.15)  # §1.1


def test_screen_explorer(no_data):
    explorer = widgets.screen_explorer()
    exercise(explorer)
    explorer.set(fault="stuck")
    assert explorer.view.text.startswith("Simulated data. 25 of")


def test_shape_explorer(no_data):
    explorer = widgets.shape_explorer()
    exercise(explorer)
    explorer.set(shown="region", lowest=0.1, highest=0.1)
    assert set(explorer.view.figure.axes[0].lines[1].get_ydata()) == {0.1}
    explorer.set(shown="map", highest=0.2)
    assert explorer.view.figure.axes[0].collections[-1].get_clim() == (0.1, 0.2)
