"""What the thesis's figures show without its grid."""

import numpy as np
import pytest

from snowtools import lessons
from snowtools.drawing.style import is_simulated
from snowtools.studies.turkey import printed_table


def test_the_snow_of_figure_8_reaches_the_panels_top_edge():
    snow, panel, *_ = lessons.figure("turkey", "Figure 8").axes[0].lines
    assert max(snow.get_ydata()) == pytest.approx(max(panel.get_ydata())) == 2
    assert min(snow.get_ydata()) == pytest.approx(0.8 * 1.5 / 2)


def test_figure_19_is_rebuilt_over_turkey_with_the_thesiss_ratios():
    fifty, rare = (
        lessons.figure("turkey", "Figure 19", variable=name) for name in ("load_50", "load_475")
    )
    assert "Rebuilt from the 81 cities" in fifty.axes[0].get_title("left")
    assert not is_simulated(fifty)
    loads, rare_loads = (
        np.array(each.axes[0].collections[-1].get_array()) for each in (fifty, rare)
    )
    assert len(loads) == pytest.approx(783_600 / (27.8 * 21.6), rel=0.05)  # km² over a cell's
    assert rare_loads == pytest.approx(1.86 * loads)


@pytest.mark.parametrize("choice", [{"tail": 50}, {"calendar": False}, {"variable": "rtl_II"}])
def test_a_choice_that_the_tables_cannot_follow_is_shown_on_the_example_grid(choice):
    shown = lessons.explore("turkey", "Figure 20", **choice).view
    assert "example grid" in shown.text
    assert is_simulated(shown.figure) or "Afghanistan" in shown.figure.axes[0].get_title("left")


def test_figure_25_sets_the_printed_curve_against_measured_loads():
    points, _curve = lessons.figure("turkey", "Figure 25").axes[0].lines
    assert points.get_ydata() == pytest.approx(printed_table("A.3")["station_kPa"])
    assert points.get_xdata().mean() == pytest.approx(1038, abs=10)  # §3.10


def test_figure_27_has_ticks_where_most_cities_are():
    ticks = lessons.figure("turkey", "Figure 27").axes[1].get_yticks()
    assert ((ticks > 0) & (ticks < 2)).sum() >= 4
