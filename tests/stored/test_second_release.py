"""Each format as c0dc467 wrote it; c0dc467/make_samples.py says how."""

import json
import shutil
from pathlib import Path
from urllib.parse import urlencode

import pandas as pd
import pytest
import xarray as xr

import snowtools
from snowtools import DesignLoads, GridLoads, NetworkLoads, Scenario, widgets
from snowtools.cli import course
from snowtools.datasets import store
from snowtools.loads.result_folder import TABLES
from snowtools.mapping.stored import remembered
from snowtools.mapping.tables import read_place_table
from snowtools.report.calculation import report_html

STORED = Path(__file__).with_name("c0dc467")
ADDRESSES = json.loads((STORED / "addresses.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(("name", "kind"), [("stations", DesignLoads), ("network", NetworkLoads)])
def test_a_result_opens_whole_and_is_saved_unchanged(name, kind, tmp_path):
    stored = json.loads((STORED / name / "result.json").read_text(encoding="utf-8"))
    result = kind.open(STORED / name)
    for table in TABLES:
        assert list(getattr(result, table)) == list(stored[table])
        for column, values in getattr(result, table).items():
            assert [None if pd.isna(v) else v for v in values] == stored[table][column]["values"]
    assert (result.settings, list(result.notes)) == (stored["settings"], stored["notes"])
    assert result.scenario == Scenario(phi=0.85)
    assert f"{result.table['rtl_II'][0]:.1f}"[:-1] in report_html(result)
    result.save(tmp_path)
    assert json.loads((tmp_path / "result.json").read_text(encoding="utf-8")) == stored


def test_its_facts_are_recovered_from_its_words(monkeypatch):
    monkeypatch.chdir(STORED)
    result = DesignLoads.open("stations")
    settings = result.facts.settings
    assert (settings.method, settings.interval) == ("pooled", 0.975)
    assert (settings.rules.first_month, settings.rules.last_month) == (11, 5)
    page = report_html(result)
    assert "97.5% interval" in page and "follows only the heaviest winters" in page
    assert "1990-12-0" in page  # The first maximum's date, from the file beside it.


def test_a_grid_and_a_map_open_whole():
    result = GridLoads.open(STORED / "grid.nc")
    with xr.open_dataset(STORED / "grid.nc") as stored:
        xr.testing.assert_equal(result.cells, stored)
    assert result.scenario == Scenario(phi=0.85) and "simulated data" in report_html(result)
    cells = read_place_table(xr.load_dataset(STORED / "map.nc"), load="load")
    assert cells["load"].tolist() == pytest.approx([8, 16, 32])


def test_a_scenario_and_a_review_open(tmp_path):
    assert snowtools.load_scenario(STORED / "scenario.toml") == Scenario(phi=0.85)
    text = (STORED / "decisions.csv").read_text(encoding="utf-8-sig").replace(",,", ",remove,", 1)
    (tmp_path / "decided.csv").write_text(text, encoding="utf-8")
    result = snowtools.design_loads(STORED / "Alder.csv", decisions=tmp_path / "decided.csv")
    assert result.maxima["winter"][~result.maxima["kept"]].tolist() == [1995]


def test_an_export_keeps_its_sheets_and_columns(tmp_path):
    result = snowtools.design_loads(STORED / "Alder.csv", method="pooled", interval=0.975)
    result.export(tmp_path / "loads.xlsx")
    old, new = (pd.read_excel(at / "loads.xlsx", sheet_name=None) for at in (STORED, tmp_path))
    for name, sheet in old.items():
        assert list(sheet) == list(new[name])[: sheet.shape[1]]
    assert set(old["Settings"]["setting"]) <= set(new["Settings"]["setting"])


def test_the_cache_is_read(monkeypatch, tmp_path):
    monkeypatch.setenv("SNOWTOOLS_CACHE", str(shutil.copytree(STORED / "cache", tmp_path / "old")))
    fitted = remembered("own_map_ols", "sample", pytest.fail)
    place = pd.DataFrame({"latitude": [39.5], "longitude": -106, "elevation_m": 2000})
    assert fitted.predict(place)["load"][0] == pytest.approx(16)
    assert remembered("us_towns", "sample", pytest.fail)["name"].tolist() == ["Alder"]
    origin = store.origin_of(store.cache_folder() / "ghcn" / "note.txt.gz")
    assert (origin.served_by, origin.note) == ("a local server", "It ends in 2010.")


def test_the_record_of_copied_notebooks_is_understood(monkeypatch, tmp_path):
    for folder, text in (("shipped", "third release"), ("mine", "second release")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "01.ipynb").write_text(text, encoding="utf-8")
    shutil.copy(STORED / "copied_notebooks.json", tmp_path / "mine" / ".snowtools-notebooks.json")
    monkeypatch.setattr(course, "shipped_folder", lambda _name: tmp_path / "shipped")
    assert course.copy_notebooks(tmp_path / "mine") == []
    assert (tmp_path / "mine" / "01.ipynb").read_text(encoding="utf-8") == "third release"


@pytest.mark.parametrize("name", ADDRESSES)
def test_a_link_to_the_workbench_restores_its_view(name, no_data, monkeypatch):
    monkeypatch.setenv("QUERY_STRING", urlencode(ADDRESSES[name]["address"]))
    view, wanted = getattr(widgets, name)(), ADDRESSES[name]["set"]
    assert {control: view.controls[control].value for control in wanted} == wanted
