"""The region's study in the workbench, without a browser, on the invented region."""

import datetime
import io
import threading
import zipfile
from types import SimpleNamespace

import pytest

from snowtools import widgets
from snowtools.errors import InputError
from snowtools.maxima import WinterRules
from snowtools.workbench import background
from snowtools.workbench.region_request import in_years, within_period

FILES = {"positions": "positions.csv", "towns": "towns.csv", "elevation": "elevation.nc"}


def upload(page, kind, name, content):
    page.region.files.buttons[kind].value = (name, content)


@pytest.fixture(scope="module")
def tabs(invented):
    """The invented stations under Your data, and their study in the Committee view."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("QUERY_STRING", "workbench.tab=own&workbench.units=kPa&own.method=national")
        tabs = widgets.workbench_tabs()
    tabs.pages["own"].set(upload=("records.csv", (invented.folder / "records.csv").read_bytes()))
    tabs.pages["own"].act("study")
    page = tabs.pages["committee"]
    assert "Your stations have no positions" in page.answer.html
    with page.held():
        for kind, name in (FILES | {"area": "area.geojson"}).items():
            upload(page, kind, name, (invented.folder / name).read_bytes())
    page.set(winters="1971-")
    return tabs


@pytest.fixture
def page(tabs):
    tabs.visit("committee", beta=3.0, search="", against="50-year", units="kPa")
    assert tabs.pages["committee"].error is None
    return tabs.pages["committee"]


def test_the_overview_lists_every_uploaded_station_and_opens_one(tabs, invented):
    own = tabs.pages["own"]
    assert own.overview._list.html.count("<tr data-action") == len(invented.stations)
    own.act("site", "S7")
    own.set(beta=3.25)
    row = own.result.table.iloc[0]
    assert row["site"] == "S7"
    assert f"<td>{row['load_50']:.3f}</td><td>{row['rtl_II']:.3f}</td>" in own.overview._list.html


def test_the_downloads_are_the_command_lines(page, invented, run, tmp_path):
    page.set(beta=3.25)
    folder, out = invented.folder, tmp_path / "study"
    words = [word for kind, name in FILES.items() for word in (f"--{kind}", folder / name)]
    words += ["--method", "national", "--first-winter", 1971, "--beta", 3.25, "--units", "kPa"]
    page.region.title.boxes["checker"].value = "The <snow> committee"
    assert b"The &lt;snow&gt; committee" in page.actions["report.html"].content()
    inputs = folder / "area.geojson", folder / "records.csv"
    assert run("region", *inputs, *words, "--against", "50-year", "--out", out).exit_code == 0
    archive = zipfile.ZipFile(io.BytesIO(page.actions["study.zip"].content()))
    assert sorted(archive.namelist()) == sorted(path.name for path in out.iterdir())
    for name in ("towns.csv", "comparison.csv", "zones.geojson"):
        assert page.actions[name].content() == archive.read(name) == (out / name).read_bytes()


def test_a_search_finds_a_town_whose_name_stays_text_and_a_case_study_has_no_load(page):
    page.set(search="MIDT")
    assert list(page.view.table["name"]) == ["=Midtown <b>"]
    assert "=Midtown &lt;b&gt;" in page.region._listing.html
    page.set(search="summit")
    assert "case study" in page.region._listing.html
    assert page.view.table["rtl_II"].isna().all()
    page.set(search="nowhere")
    assert "No town of" in page.region._listing.html


def test_a_pinned_proposal_is_what_the_next_is_compared_with(page):
    before = page.result.towns.set_index("name").dropna(subset="rtl_II")
    page.actions["pin"].click()
    page.set(beta=3.25)  # Category III's target.
    compared = page.result.comparison.set_index("name").loc[before.index]
    assert list(compared["change"]) == pytest.approx(list(before.eval("rtl_III - rtl_II")), 1e-3)
    assert list(compared["beta"]) == pytest.approx([3.0] * len(before), abs=0.01)


def test_a_table_of_loads_in_force_is_asked_for_its_factor_and_its_strays_are_named(page):
    upload(page, "against", "ours.csv", b"town,load_kPa\nLowtown,2\nAtlantis,3\n")
    assert "Nothing is compared. ours.csv: it does not say" in page.answer.html
    assert len(page.view.table) == 4
    page.set(against_factor=1.6)
    assert page.result.comparison["adopted_equivalent"][0] == pytest.approx(3.2)
    assert "not found in the area: Atlantis" in page.answer.html
    assert set(page.view.table["name"]) > set(page.result.towns["name"])


def test_place_follows_a_proposal_abroad_in_the_units_that_were_set_once(tabs, page, no_data):
    town = page.result.towns.iloc[0]
    page.region.on_visit(page.region._towns.set_index("name")["key"][town["name"]])
    place = tabs.pages["place"]
    assert f"{town['rtl_II']:.3f}" in place.answer.html
    assert "follows the committee's proposal" in place.answer.html
    place.set(units="psf")
    assert f"{town['rtl_II'] / 0.04788026:.1f}" in place.answer.html
    tabs.visit("own")
    assert tabs.pages["own"].result.units == tabs._address.entries["units"] == "psf"


def test_with_no_data_no_town_gets_a_load(no_data, monkeypatch):
    monkeypatch.setenv("QUERY_STRING", "committee.study=records&committee.phi=0.8")
    view = widgets.committee_explorer()
    assert "needs the starter set" in view.answer.html
    view.set(study="")
    assert view.shared.proposal is None
    assert view.view.table["name"].str.startswith("Simulated").all()


def test_the_last_winters_are_written_as_years_and_end_with_the_last_whole_one():
    assert in_years("last 30", datetime.date(2026, 7, 1)) == "1997-2026"
    assert in_years("Last 30 winters", datetime.date(2026, 6, 30)) == "1996-2025"
    assert within_period(WinterRules(), "-1990") == WinterRules(last_winter=1990)
    with pytest.raises(InputError, match="Cannot read the winters"):
        within_period(WinterRules(), "recent")


def test_work_that_was_superseded_ends_and_never_becomes_the_answer(monkeypatch):
    monkeypatch.setattr(background, "get_ipython", lambda: SimpleNamespace(kernel=True))
    go_on, finished, ended = threading.Event(), threading.Event(), []
    threads = []

    def work(name):
        def run(progress):
            threads.append(threading.current_thread())
            progress(0, name)
            go_on.wait(30)
            progress(0.5, name)
            ended.append(name)
            return name

        return run

    aside = background.Background(lambda *_progress: None, finished.set)
    for name in ("old", "new", "new"):
        with pytest.raises(background.StillWorkingError):
            aside.result(name, work(name))
    go_on.set()
    for thread in threads:
        thread.join(30)
    assert finished.is_set()
    assert ended == [aside.result("new", None)] == ["new"]
