"""The views of a station and of an upload."""

import html
import io
import re

import numpy as np
import pandas as pd
import pytest
from samples import HOSTILE_NAMES, gumbel_maxima, maxima_csv

from snowtools import FitMethod, Scenario, design_loads, widgets
from snowtools.errors import FitError, InputError
from snowtools.fitting import Distribution
from snowtools.views.plot import Click

ALGONA = "USC00130133"


def shown(view):
    panels = [view.answer, view.notice, view.question, *view._panels.values()]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", "".join(p.html for p in panels))).split())


def uploaded(content, **values):
    view = widgets.own_data_explorer()
    view.set(upload=("mine.csv", content.encode()), **values)
    return view


def click_winter(view, winter, shift=False):
    view.plots["winters"].clicked(Click(winter, 0, "measured", 0, shift))


def remove(view, reason="the stake was moved"):
    view.act("decide", "remove")
    view.act("reason", reason)


def from_the_saved_file(view, folder, inputs, **options):
    (path := folder / "decisions.csv").write_bytes(view.actions["save"].content())
    return design_loads(inputs, decisions=path, **options)


@pytest.mark.real_data
def test_a_station_leads_with_the_pooled_loads_their_interval_and_the_studys_value():
    view = widgets.station_explorer()
    view.set(station="copper mountain, colorado", beta=3.25)
    scenario = Scenario(betas=(2.75, 3.25, 3.5, 3.75))
    row = design_loads("415_CO_SNTL", method="pooled", scenario=scenario, interval=0.9).table.iloc[
        0
    ]
    assert "{rtl_II:.1f} psf 90 % interval: {rtl_II_low:.1f} to {rtl_II_high:.1f}".format(
        **row
    ) in (shown(view))
    assert re.search(r"national study's \d+\.0 psf at its own β", shown(view))
    assert f"{row['rtl_II']:.1f}".encode() in view.actions["report"].content()


@pytest.mark.real_data
@pytest.mark.parametrize(
    ("typed", "offered"),
    [("lake", "Lake"), ("45.68, -111.04", ", MT ("), ("Belgrade, Montana", ", MT (")],
)
def test_a_search_that_names_no_one_station_offers_some(typed, offered):
    view = widgets.station_explorer()
    view.set(station=typed)
    first = next(iter(view.error.choices.values()))
    assert offered in first
    view.act("choose", first)
    assert view.result.table["site"].item() in first


@pytest.mark.real_data
def test_keeping_a_winter_overrules_the_pooled_methods_screens(tmp_path):
    view = widgets.station_explorer()
    view.set(station=ALGONA)
    assert view.winters.table.at[1929, "error"]
    assert "With them, the Category II load is" in shown(view)
    click_winter(view, 1929)
    view.act("decide", "keep")
    saved = from_the_saved_file(view, tmp_path, ALGONA, method="pooled")
    assert saved.maxima.set_index("winter").loc[1929, "load"] > 300
    assert view.result.table["rtl_II"].item() == pytest.approx(saved.table["rtl_II"].item())


def test_one_bad_day_can_be_removed_without_its_winter(tmp_path):
    days = pd.date_range("1990-10-01", "2020-06-30")
    season = np.sin(np.pi * ((days.day_of_year + 45) % 365) / 150).to_numpy().clip(0)
    water = pd.Series(np.round(season * (60 + days.year * 7 % 40), 1), days, name="swe (mm)")
    water["2005-02-01"] = 2000
    view = uploaded(water.rename_axis("date").to_csv(), method="national", units="kPa")
    assert view.chosen == (2005, 2005)
    assert list(view.plots["days"].parts["suspect"]["x"]) == ["2005-02-01"]
    view.act("remove_readings")
    view.act("reason", "a spike")
    rest = water["2004-10-01":"2005-06-30"].drop(pd.Timestamp("2005-02-01")).max()
    assert view.winters.table.at[2005, "load"] == pytest.approx(rest * 0.00980665, rel=1e-3)
    assert list(view.plots["winters"].parts["removed"]["x"]) == [2005]
    remove(view)  # The whole winter overrules the shorter decision within it.
    assert view.result.table["winters"].item() == 29
    view.act("decide", "")
    assert view.winters.table.at[2005, "load"] == pytest.approx(19.6, rel=1e-2)


def test_removing_winters_is_the_same_as_a_file_without_them(tmp_path):
    maxima = np.random.default_rng(1).permutation(gumbel_maxima())
    view = uploaded(maxima_csv({"A": maxima}))
    click_winter(view, 1971)
    click_winter(view, 1980, shift=True)
    remove(view)
    (shorter := tmp_path / "shorter.csv").write_text(maxima_csv({"A": maxima[10:]}), "utf-8")
    expected = design_loads(shorter, method="pooled").table["rtl_II"].item()
    assert view.result.table["rtl_II"].item() == pytest.approx(expected)
    saved = view.actions["save"].content()
    other = uploaded(maxima_csv({"A": maxima}))
    other.actions["load"].value = ("saved.csv", saved)
    assert other.result.table["rtl_II"].item() == pytest.approx(expected)
    other.actions["load"].value = ("wrong.csv", b"a,b\n")
    assert "wrong.csv: this is not a decisions file" in shown(other)
    assert other.actions["save"].content() == saved


def test_nothing_is_removed_without_a_reason_and_the_reason_stays_text():
    view = uploaded(maxima_csv({"A": gumbel_maxima()}))
    click_winter(view, 1980)
    remove(view, " ")
    assert "Give the reason" in shown(view) and "Why remove winter 1980?" in shown(view)
    assert view.result.table["winters"].item() == 40
    view.act("reason", "=1+1, <i>drift</i>")
    assert view.result.decisions["reason"].tolist() == ["=1+1, <i>drift</i>"]
    assert b'"\'=1+1, <i>drift</i>"' in view.actions["save"].content()
    assert "<i>" not in view.answer.html + view._panels["winter"].html


def test_decisions_stay_with_their_station_and_their_file():
    view = uploaded(maxima_csv({"A": gumbel_maxima(), "B": gumbel_maxima()}))
    click_winter(view, 1980)
    remove(view)
    view.set(site="B")
    assert "decisions" not in shown(view)
    assert view.result.settings["Readings removed"] == "none"
    view.set(upload=("mine.csv", maxima_csv({"A": 2 * gumbel_maxima()}).encode()))
    assert view.result.table["winters"].item() == 40
    assert pd.read_csv(io.BytesIO(view.actions["csv"].content()))["winters"].item() == 40
    assert "made on another file" in shown(view)
    view.act("apply_anyway")
    assert view.result.table["winters"].item() == 39


@pytest.mark.real_data
@pytest.mark.parametrize("method", ["pooled", "national"])
def test_methods_are_compared_on_the_same_winters(method):
    view = widgets.station_explorer()
    view.set(station=ALGONA, method=method, compare=("pooled", "national", "crrel", "gumbel"))
    counts = re.findall(r"</td>\s*<td>(\d+)</td>", view._panels["methods"].html)
    assert counts == [str(view.result.table["winters"].item())] * 4


def test_with_too_few_winters_left_the_removal_can_still_be_undone():
    view = uploaded(maxima_csv({"A": gumbel_maxima()}))
    click_winter(view, 1971)
    click_winter(view, 2008, shift=True)
    remove(view)
    assert isinstance(view.error, FitError)
    assert "Undo" in view._panels["winter"].html
    view.act("decide", "")
    assert view.result.table["winters"].item() == 40


def test_any_method_can_be_compared():
    view = widgets.own_data_explorer("kutahya")
    for key in ("national", "gumbel", "colorado"):  # The first was on, and goes off.
        view.act("compare", key)
    curves = [part["name"] for name, part in view.plots["fits"].parts.items() if "fit" in name]
    assert curves == ["Pooled", "Colorado", "Gumbel"]
    for label, options in {
        "Gumbel": {"fit": FitMethod("gumbel", "likelihood")},
        "Colorado": {"method": "colorado", "scenario": "national"},
    }.items():
        row = design_loads("kutahya", **options).table.iloc[0]
        assert f"{label} 40 {row['load_50']:.1f} {row['rtl_II']:.1f}" in shown(view)


def test_an_upload_replaces_the_path_and_its_names_stay_text():
    view = uploaded(maxima_csv(dict.fromkeys(HOSTILE_NAMES, gumbel_maxima())))
    assert view.controls["path"].value == ""
    assert list(view.controls["site"].options) == HOSTILE_NAMES
    assert HOSTILE_NAMES[0] in shown(view)
    assert "<script" not in view.answer.html + view._understood.html
    assert list(pd.read_excel(io.BytesIO(view.actions["excel"].content()))["site"]) == HOSTILE_NAMES
    assert b"snowtools report mine.csv" in view.actions["report"].content()
    view.controls["path"].value = "kutahya"
    assert view.controls["upload"].value is None
    assert "Kütahya" in view.actions["csv"].content().decode()


def test_one_site_of_several_has_the_exports_loads_or_the_page_says_why_not():
    view = uploaded(maxima_csv({"A": gumbel_maxima(), "B": 2 * gumbel_maxima(30)}))
    view.set(site="B")
    exported = pd.read_excel(io.BytesIO(view.actions["excel"].content())).iloc[1]
    for name in ("rtl_II", "rtl_II_low", "rtl_II_high"):
        assert view.result.table[name].item() == pytest.approx(exported[name], abs=0.05)
    assert "fitted alone" not in shown(view)
    view.set(method="colorado")
    assert "fitted alone here. Colorado's method merges and pools all 2 sites" in shown(view)


@pytest.mark.parametrize(
    ("heading", "answers"),
    [
        ("winter,load,x", ["unit:kPa"]),
        ("winter,Qq,Zz", ["column:Qq", "quantity:load", "unit:kPa"]),
    ],
)
def test_an_ambiguous_upload_is_asked_about_over_a_preview(heading, answers):
    rows = [f"{1971 + year},{load:.4f},7" for year, load in enumerate(gumbel_maxima())]
    view = uploaded("\n".join([heading, *rows]), method="national", units="kPa")
    with pytest.raises(InputError, match="no result"):
        view.actions["report"].content()
    for answer in answers:
        assert f'data-value="{answer}"' in view.answer.html
        assert rows[0].replace(",", " ") in shown(view)
        assert "--" not in shown(view)
        view.act("answer", answer)
    expected = Distribution("gumbel", 1, 0.3).return_level(50)
    assert view.result.table["load_50"][0] == pytest.approx(expected[0], rel=0.03)
    view.act("ask_again")
    assert view.view is None


def test_unknown_words_are_asked_about_below_the_load_and_a_code_before_it():
    rows = [f"{1971 + year},{load:.4f}" for year, load in enumerate(gumbel_maxima())]
    view = uploaded("\n".join(["winter,load qq (kPa)", *rows, "2020,-1"]), method="national")
    assert "What does -1 mean?" in shown(view)
    view.act("answer", "code:missing_codes")
    before = view.result.table.iloc[0]
    assert before["status"] != "ok"
    assert rows[0].replace(",", " ") in shown(view)
    assert "--" not in shown(view)
    view.act("answer", "confirm:load qq (kPa)")
    assert view.result.table.iloc[0][["status", "load_50"]].tolist() == ["ok", before["load_50"]]
    assert "How is this file to be read?" not in shown(view)
    assert b"--missing-code" in view.actions["report"].content()


@pytest.mark.parametrize("typed", ["a.csv", "."])
def test_a_file_that_is_saved_again_is_read_again(tmp_path, typed):
    (path := tmp_path / "a.csv").write_text(maxima_csv({"A": gumbel_maxima(40)}), "utf-8")
    view = widgets.own_data_explorer(str(tmp_path / typed))
    path.write_text(maxima_csv({"A": gumbel_maxima(30)}), "utf-8")
    view.refresh()
    assert view.result.table["winters"].item() == 30


def test_without_data_the_station_is_labelled_simulated_and_the_starter_set_is_offered(no_data):
    view = widgets.station_explorer()
    assert "Simulated data" in view.answer.html
    assert all(plot.parts["layout"]["annotations"] for plot in view.plots.values())
    assert "Get the starter set" in view.starter.html
    view.starter.start().join()
    assert "started offline" in view.starter.html
