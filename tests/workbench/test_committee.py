import io
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest

from snowtools import FitMethod, Scenario, design_loads, fit_maxima, widgets
from snowtools.datasets import station_files
from snowtools.examples.records import example_sites
from snowtools.reliability.ground_to_roof import SquareRootNormal
from snowtools.reliability.scenario_file import load_scenario
from snowtools.studies.national.regional_shape import ShapeChange, refitted
from snowtools.units import PSF
from snowtools.workbench.assumptions import Assumptions
from snowtools.workbench.comparison import Committee
from snowtools.workbench.proposal import SitesProposal

# Beyond the sliders' ends and steps, and with assumptions that have no control.
UNUSUAL = Assumptions(
    Scenario.preset("colorado").replace(
        dead_load_kpa=6.123,
        phi=0.8765,
        betas=(2.4, 2.9, 3.3, 3.4),
        ground_to_roof=SquareRootNormal(name="ours", intercept=0.98, slope=-0.2, deviation=0.15),
    ),
    (-0.05, 0.2),
)


def reopened(view, monkeypatch):
    entries = {f"committee.{key}": value for key, value in view.address.entries.items()}
    monkeypatch.setenv("QUERY_STRING", urlencode(entries))
    return widgets.committee_explorer()


def test_a_higher_target_is_the_next_category_and_pinning_clears_the_change():
    explorer = widgets.committee_explorer()
    explorer.set(beta=3.25, listing="assumptions")
    sites = pd.read_csv(io.BytesIO(explorer.actions["sites"].content()))
    published = example_sites()["rtl_III"] / PSF
    assert (np.abs(sites["proposal"] - published) <= 1 + 0.04 * published).all()
    assert list(explorer.view.table["assumption"]) == ["Target β"]
    assert "2.75, 3.25, 3.5, 3.75" in explorer.actions["report"].content().decode()
    explorer.actions["pin"].click()
    assert not explorer.result[0].sites["change"].any()
    explorer.set(phi=0.8)
    explorer.actions["reset"].click()
    assert [explorer.controls[name].value for name in ("beta", "phi")] == [3.25, 0.9]


def test_the_larger_effect_is_ranked_first_and_phi_follows_its_closed_form():
    baseline = Assumptions()
    committee = Committee(example_sites())
    lower_phi = committee.compare(baseline, baseline.replace("phi", 0.8)).sites
    # The member that reaches the target is the same, whatever φ.
    member = (1.2 * 15 * PSF + 0.7 * lower_phi["baseline"]) / 0.9
    expected = np.maximum((0.8 * member - 1.2 * 15 * PSF) / 0.7, 0)
    np.testing.assert_allclose(lower_phi["proposal"], expected, rtol=1e-3, atol=1e-5)
    both = baseline.replace("phi", 0.89).replace("ground_to_roof", "orourke")
    ranked = committee.compare(baseline, both).effects["assumption"]
    assert list(ranked) == ["Ground-to-roof model", "Resistance factor φ"]


@pytest.mark.real_data
def test_the_headline_is_led_by_load_and_not_by_floridas_percentage():
    view = widgets.committee_explorer()
    view.set(beta=3.25, listing="states")
    assert "Florida" not in view.view.text + view.answer.html
    published = example_sites().eval("rtl_III - rtl_II").groupby(example_sites()["state"]).median()
    assert view.view.table["state"].iloc[0] in published.nlargest(2).index
    view.act("order", "change")
    assert view.view.table["state"].iloc[0] == "FL"
    assert view.view.table["difference"].iloc[0] < 2


def test_a_scenario_survives_its_file_and_its_link_exactly(monkeypatch):
    view = widgets.committee_explorer()
    view.actions["load"].value = ("ours.toml", UNUSUAL.toml().encode())
    assert view.result[0].proposal == UNUSUAL
    assert "load factor of 1 and the proposal&#39;s for 1.6" in view.answer.html
    view.actions["pin"].click()
    view.set(resistance_cov=0.12, category="III", units="kPa")
    comparison, units = reopened(view, monkeypatch).result
    assert comparison.baseline == UNUSUAL
    assert comparison.proposal == UNUSUAL.replace("resistance_cov", 0.12)
    assert (comparison.category, units) == ("III", "kPa")


def test_a_saved_scenario_is_the_command_lines(tmp_path):
    view = widgets.committee_explorer()
    view.set(beta=3.25, dead_load_psf=20)
    (path := tmp_path / "scenario.toml").write_bytes(view.actions["save"].content())
    assert load_scenario(path) == Scenario(betas=(2.75, 3.25, 3.5, 3.75), dead_load_kpa=20 * PSF)


@pytest.mark.parametrize("content", [b"phi = ", b"phi = 90", b"shape_limits = 1", b""])
def test_a_bad_scenario_file_is_refused_and_changes_nothing(content):
    view = widgets.committee_explorer()
    view.set(phi=0.8)
    view.actions["load"].value = ("bad.toml", content)
    assert "bad.toml was not loaded" in view.notice.html
    assert view.result[0].proposal.scenario == Scenario(phi=0.8)


@pytest.mark.parametrize("query", ["phi=90", "betas=3", "state=ZZ", "fi=0.8"])
def test_a_bad_link_says_so(query, monkeypatch):
    monkeypatch.setenv("QUERY_STRING", f"committee.{query}")
    view = widgets.committee_explorer()
    assert "The link was not restored" in view.notice.html
    assert not view.result[0].changed


@pytest.mark.real_data
def test_a_place_follows_a_higher_target_to_the_published_load_of_the_next_category():
    sites = example_sites()
    places = sites[sites["rtl_II"] > 20 * PSF][::40].assign(status="ok")
    stricter = Assumptions().replace("betas", (2.75, 3.25, 3.5, 3.75))
    proposal = SitesProposal(stricter, Committee(sites.drop(places.index)))
    followed = [proposal.loads_at(place, "kPa")["rtl_II"] for _, place in places.iterrows()]
    errors = np.abs(followed / places["rtl_III"] - 1)
    assert errors.median() < 0.015 and errors.quantile(0.95) < 0.05


@pytest.mark.real_data
def test_wider_shape_limits_move_only_the_sites_that_were_on_a_limit():
    sites = example_sites()
    wider = ShapeChange(sites).within((-0.1, 0.35)).shape
    moved = (wider != sites["shape"]) & (sites["tier"] < 3)
    assert set(sites["shape"][moved]) == {0, 0.25}
    assert wider[moved].min() == -0.1


@pytest.mark.real_data
@pytest.mark.parametrize("shape", [-0.1, 0.2])
def test_a_shape_change_without_records_is_near_a_refit_of_the_records(shape):
    maxima = design_loads(station_files(state="CO"), units="kPa").maxima
    limited = fit_maxima(maxima)
    long = (limited.table["winters"] >= 30).to_numpy()
    own = fit_maxima(maxima, FitMethod("gev", "lmoments", shape_limits=None, low_outliers=True))
    true = fit_maxima(maxima, shape=shape).distribution[long]
    ours = refitted(limited.distribution[long], own.distribution[long], true.shape)
    assert np.median(np.abs(ours.return_level(50) / true.return_level(50) - 1)) < 0.02


def test_a_preset_is_taken_whole_and_survives_its_link(monkeypatch):
    view = widgets.committee_explorer()
    view.act("preset", "eurocode")
    assert reopened(view, monkeypatch).result[0].proposal.scenario == Scenario.preset("eurocode")
