"""Units cannot be mixed by accident in a plot."""

import numpy as np
import pandas as pd
import pytest
from samples import gumbel_maxima
from scipy import stats

import snowtools
from snowtools import Distribution, plots
from snowtools.errors import InputError, SnowtoolsWarning
from snowtools.units import KPA_PER_MM_WATER, PSF

pytestmark = pytest.mark.filterwarnings("error::snowtools.errors.SnowtoolsWarning")
KPA = gumbel_maxima()
LARGEST_PSF = pytest.approx(KPA.max() / PSF, rel=2e-3)
FIT = Distribution("gumbel", 1.0, 0.3)


def largest_point(figure):
    return figure.axes[0].lines[-1].get_ydata().max()


@pytest.mark.parametrize(
    "chosen",
    [
        lambda m: m,
        lambda m: m["load"],
        lambda m: m["load"][m["kept"]].sort_values(),
        lambda m: m.query("winter > 1975").set_index("winter")["load"],
        lambda m: m[["winter", "load"]],
        lambda m: m["load"].round(1),
        lambda m: m.set_index("winter")["load"].round(1),
        lambda m: m["load"].astype("float32"),
        lambda m: m.set_index(["site", "winter"]).to_xarray(),
        lambda m: pd.Series(KPA / PSF, name="Alder (psf)"),
        lambda m: pd.Series(KPA, name="Erie PA"),
        lambda m: (m.set_index("winter")["load"] * PSF).round(3),
        lambda m: pd.Series(KPA / PSF, name="load_psf"),
        lambda m: pd.Series(KPA / KPA_PER_MM_WATER, name="swe_mm"),
        # As the first release needed them:
        lambda m: m["load"] * PSF,
        lambda m: (m["load"] * PSF).to_numpy(),
        lambda m: list(KPA),
    ],
)
def test_maxima_are_drawn_at_their_size(gumbel, chosen):
    figure = plots.probability_plot(chosen(gumbel.maxima), {"fit": gumbel.distribution})
    assert largest_point(figure) == LARGEST_PSF


def test_a_tables_own_unit_cannot_be_contradicted(gumbel):
    with pytest.raises(InputError, match="both psf and kPa"):
        snowtools.fit_maxima(gumbel.maxima, input_units="kPa")


@pytest.mark.parametrize("name", ["snow_mm", "Max (mm)"])
def test_a_length_is_water_only_if_the_user_says_so(name):
    water = pd.Series(KPA / KPA_PER_MM_WATER, name=name)
    with pytest.raises(InputError, match="could be of depth"):
        snowtools.fit_maxima(water)
    fits = snowtools.fit_maxima(water, input_units="swe=mm"), snowtools.fit_maxima(KPA)
    assert fits[0].distribution.scale == pytest.approx(fits[1].distribution.scale)


@pytest.mark.parametrize("plot", [plots.probability_plot, plots.histogram_plot])
@pytest.mark.parametrize("factor", [1 / PSF, 1 / KPA_PER_MM_WATER, 1000, PSF])
def test_bare_numbers_in_another_unit_are_refused(plot, factor):
    with pytest.raises(InputError, match="input_units='psf'"):
        plot(KPA * factor, {"fit": FIT})


def test_the_remedies_work(gumbel):
    bare = gumbel.maxima["load"].to_numpy()
    assert largest_point(plots.probability_plot(bare, FIT, input_units="psf")) == LARGEST_PSF
    far = plots.probability_plot(KPA, Distribution("gumbel", 20, 6), input_units="kPa")
    assert largest_point(far) == LARGEST_PSF
    edges = plots.histogram_plot(gumbel.maxima["load"], FIT).axes[0].patches[0].get_data().edges
    assert edges[-1] == LARGEST_PSF


def test_a_fit_made_in_psf_is_refused_beside_maxima_that_know_their_unit(gumbel):
    wrong = snowtools.fit_maxima(gumbel.maxima["load"].to_numpy())
    with pytest.raises(InputError, match="must be fitted in kPa"):
        plots.probability_plot(gumbel.maxima, wrong)


def test_inches_of_water_get_a_warning():
    with pytest.warns(SnowtoolsWarning, match="another unit"):
        plots.probability_plot(KPA / KPA_PER_MM_WATER / 25.4, FIT)


def test_an_outlier_snow_free_winters_or_a_distant_second_fit_are_no_mistake():
    fits = {"near": FIT, "far": Distribution("gumbel", 30, 5)}
    assert largest_point(plots.probability_plot([*KPA, 60.0], fits)) == pytest.approx(60 / PSF)
    mostly_bare = np.append(np.zeros(200), KPA)
    figure = plots.probability_plot(mostly_bare, Distribution("gumbel", 1.0, 0.3, 0, 200 / 240))
    assert largest_point(figure) == LARGEST_PSF


def test_a_band_in_psf_is_refused():
    levels = FIT.return_level(1 + np.geomspace(0.05, 999, 40)) * [[0.9], [1.1]]
    plots.probability_plot(KPA, FIT, band=levels)
    with pytest.raises(InputError, match="in kPa"):
        plots.probability_plot(KPA, FIT, band=levels / PSF)


def test_the_record_plot_keeps_the_unit_without_its_column(gumbel):
    by_winter = gumbel.maxima.set_index("winter")["load"]
    for maxima in (gumbel.maxima, gumbel.maxima.drop(columns="unit"), by_winter, by_winter * PSF):
        assert largest_point(plots.maxima_plot(maxima)) == LARGEST_PSF
    with pytest.raises(InputError, match="no years"):
        plots.maxima_plot(gumbel.maxima["load"])


def test_several_sites_do_not_pass_for_one(results):
    result = results["stations"][0]
    with pytest.raises(InputError, match="3 sites"):
        plots.probability_plot(result.maxima, result.distribution[0])
    with pytest.warns(SnowtoolsWarning, match="the first is drawn"):
        plots.reliability_plot(result.distribution)


def test_scipy_distributions_and_scenario_names():
    frozen = stats.gumbel_r(1.0, 0.3)
    curve = plots.probability_plot(KPA, {"scipy": frozen}, units="kPa").axes[0].lines[0]
    assert curve.get_ydata() == pytest.approx(1.0 + 0.3 * curve.get_xdata())
    marks = plots.reliability_plot(frozen, "colorado", units="kPa").axes[0].lines[1].get_xdata()
    expected = snowtools.targeted_loads(FIT, snowtools.Scenario.preset("colorado"))[0]
    assert marks == pytest.approx(expected, rel=1e-3)


def test_a_downscaled_map_in_another_unit_is_converted(results):
    grid = results["grid"][0]
    in_kpa = (grid.cells["load_50"] * PSF).assign_attrs(units="kPa")
    colour_bar = plots.cell_map(grid, downscaled=in_kpa).axes[-1]
    assert colour_bar.get_ylim()[1] == pytest.approx(float(grid.cells["load_50"].max()))
