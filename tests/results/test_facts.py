"""A result carries its own facts, and reads its daily records again when it needs them."""

import dataclasses
import pickle
import re
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from samples import gumbel_maxima, maxima_csv

import snowtools
from snowtools import DesignLoads, WinterRules, design_loads
from snowtools.errors import InputError
from snowtools.loads import summaries
from snowtools.report.calculation import report_html

DAYS = pd.date_range("1980-10-01", "2012-06-30", name="date")[::4]


def write_daily(path, scale=1.0):
    """Each winter's snow lies from December to March, at a level of its own."""
    peaks = np.random.default_rng(1).permutation(gumbel_maxima(32, 100, 30))
    level = peaks[DAYS.year + (DAYS.month >= 10) - 1981] * scale
    water = level * np.isin(DAYS.month, [12, 1, 2, 3]) * (1 - DAYS.day % 7 / 100)
    pd.Series(water.round(1), DAYS, name="swe_mm").to_csv(path)
    return path


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return [write_daily(Path(f"{name}.csv"), 1 + n) for n, name in enumerate(["pine", "alder"])]


@pytest.fixture
def let_go(monkeypatch):
    """As with many files, whose records are not held."""
    monkeypatch.setattr(summaries, "_MOST_FILES_HELD", 0)


@pytest.mark.parametrize("compute", [design_loads, snowtools.network_loads])
def test_a_later_change_to_the_arguments_does_not_reach_the_result(compute, files):
    inputs, columns = ["pine.csv"], {"swe": "swe_mm"}
    result = compute(inputs, columns=columns)
    inputs[0], columns["swe"] = "alder.csv", "other"
    result.arguments["inputs"].append("alder.csv")
    result.save("saved")
    command = type(result).open("saved").arguments["command"]
    assert " pine.csv --units psf --column swe=swe_mm " in command
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.facts.settings.seed = 1


def test_a_result_of_a_glob_is_pickled_and_repeated(files):
    result = design_loads(Path().glob("*.csv"), method="turkey", return_periods=iter([100]))
    copy = pickle.loads(pickle.dumps(result))
    assert sorted(copy.arguments["inputs"]) == sorted(files)
    pd.testing.assert_frame_equal(design_loads(**copy.arguments).table, result.table)


def test_the_arguments_leave_to_another_method_what_the_user_left(files):
    again = design_loads(**design_loads(files).arguments | {"method": "colorado"})
    assert again.scenario == snowtools.Scenario.preset("colorado")


@pytest.mark.parametrize("method", ["national", "pooled"])
def test_a_level_is_not_rounded(method, tmp_path):
    result = design_loads("kutahya", method=method, interval=0.975)
    result.save(tmp_path)
    for each in (result, DesignLoads.open(tmp_path)):
        legend = [text.get_text() for text in each.plot().axes[1].get_legend().get_texts()]
        for text in (repr(each), each._repr_html_(), each.settings["Intervals"], " ".join(legend)):
            assert "97.5%" in text and "98%" not in text


def test_a_code_among_loads_is_quoted_as_a_load(run, tmp_path):
    psf = (gumbel_maxima(40, 6, 1.5)).round(1)
    psf[7] = 99.9
    path = tmp_path / "roof.csv"
    pd.DataFrame({"winter": range(1971, 2011), "load (psf)": psf}).to_csv(path, index=False)
    result = design_loads(path, method="pooled")
    assert result.table["left_out_errors"][0].startswith("load of 99.9 psf in 1978")
    page = report_html(result)
    page = re.sub(r"base64,[^\"]*", "", page)  # A picture holds any three digits.
    assert "99.9 psf" in page and "488" not in page and ">Water<" not in page
    assert "load 99.9 psf" in run("screen", path, "--no-progress").stdout


def test_a_result_saved_under_the_examples_name_does_not_hide_it(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    design_loads("kutahya").save("kutahya")
    assert "0.924" in run("loads", "kutahya", "--method", "turkey", "--units", "kPa").stdout
    write_daily(Path("kutahya/pine.csv"))  # A folder of records is still read.
    assert design_loads("kutahya").table["site"].tolist() == ["pine"]


def test_a_map_names_the_flagged_sites_that_it_uses(run, tmp_path):
    usual = np.random.default_rng(0).permutation(gumbel_maxima(40, 1, 0.1))
    sites = {f"S{n}": usual for n in range(12)} | {"Odd": usual * np.repeat([1, 2.54], 20)}
    (tmp_path / "maxima.csv").write_text(maxima_csv(sites), encoding="utf-8")
    table = design_loads(tmp_path / "maxima.csv").table
    table = table.assign(latitude=39 + table.index / 10, longitude=-106, elevation_m=2000)
    table.to_csv(path := tmp_path / "sites.csv", index=False)
    warned = run("map", path, "--load", "rtl_II", "--at", path, "--model", "idw").stderr
    assert "1 of the mapped sites" in warned and "Odd" in warned and "change of unit" in warned


def test_flags_are_data_and_are_stored_as_data(tmp_path):
    loads = np.random.default_rng(0).permutation(gumbel_maxima(40, 1, 0.1)) * np.repeat([1, 3], 20)
    (tmp_path / "maxima.csv").write_text(maxima_csv({"A; B": loads}), encoding="utf-8")
    rules = WinterRules(first_month=11, last_month=4, first_winter=1972)
    result = design_loads(tmp_path / "maxima.csv", method="turkey", rules=rules)
    (step,) = [flag for flag in result.facts.flags["A; B"] if flag.kind == "step"]
    assert (step.winters, step.values["factor"]) == ((1991,), pytest.approx(3, abs=0.3))
    dataclasses.replace(result, settings={"Method": "reworded"}).save(tmp_path / "saved")
    opened = DesignLoads.open(tmp_path / "saved").facts
    assert (opened.flags, opened.remarks) == (result.facts.flags, result.facts.remarks)
    assert (opened.settings.rules, opened.fits_tail) == (rules, True)


def test_records_that_were_let_go_are_read_again(files, let_go, tmp_path, monkeypatch):
    result = design_loads(files)
    assert len(pickle.dumps(result)) < len(pickle.dumps(snowtools.load_records(files))) / 2
    monkeypatch.chdir(tmp_path.parent)
    assert [record.station.id for record in result.records] == ["pine", "alder"]
    assert (
        result.records[0].values["swe_mm"].max() == pd.read_csv(tmp_path / files[0]).max().iloc[1]
    )
    assert "The date is the first on which" in report_html(result, ["alder"])


def test_a_station_of_several_files_is_read_again_whole(files, let_go):
    whole = pd.read_csv(files[0]).assign(site="Pine Flat")
    whole[:1500].to_csv("early.csv", index=False)
    whole[1500:].to_csv("late.csv", index=False)
    result = design_loads(["early.csv", "alder.csv", "late.csv"])
    assert result.table[["site", "winters"]].to_numpy().tolist() == [
        ["Pine Flat", 32],
        ["alder", 32],
    ]
    assert len(result.records[0].values) == len(whole)


def test_a_file_that_has_changed_is_named(files, let_go):
    result = design_loads(files)
    write_daily(files[1], 5)
    assert "has changed" not in report_html(result, ["pine"])
    assert "alder.csv has changed since" in report_html(result, ["alder"])
    with pytest.raises(InputError, match=r"alder\.csv has changed"):
        _ = result.records


def test_a_few_records_outlive_their_files(files):
    result = design_loads(files)
    files[0].unlink()
    assert len(result.records) == 2
    assert "pine.csv can no longer be read" in report_html(result, ["pine"])


@pytest.mark.parametrize("method", ["pooled", "colorado"])
def test_workers_give_the_same_result_in_the_order_given(method, files, monkeypatch):
    monkeypatch.setattr(summaries, "_ITEMS_PER_TASK", 1)
    alone, together = (design_loads(files, method=method, workers=n) for n in (1, 2))
    assert together.table["site"].tolist() == ["pine", "alder"]
    pd.testing.assert_frame_equal(together.table, alone.table)


def test_a_users_own_conversion_stays_in_this_process(files, monkeypatch):
    class Mine:
        name = "mine"

        def __init__(self):
            self.lock = threading.Lock()  # It cannot be pickled.

        def loads(self, record):
            return record.values["depth_mm"].to_numpy() / 500

    monkeypatch.setattr(summaries, "_FEWEST_FILES_FOR_WORKERS", 0)
    monkeypatch.setattr(summaries, "_ITEMS_PER_TASK", 1)
    assert design_loads(files, conversion=Mine()).table["winters"].tolist() == [32, 32]
