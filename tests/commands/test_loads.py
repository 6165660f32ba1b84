import io
import json

import pandas as pd
import pytest
from quadrature import relative_error
from samples import gumbel_maxima, maxima_csv
from scipy import stats

from snowtools import Scenario, design_loads, load_scenario
from snowtools.datasets.simulated import simulated_record
from snowtools.loads.methods import METHODS
from snowtools.records import Station
from snowtools.units import PSF

RTL = ["rtl_I", "rtl_II", "rtl_III", "rtl_IV"]


def table_of(result):
    assert result.exit_code == 0, result.stderr
    return pd.read_csv(io.StringIO(result.stdout))


@pytest.fixture
def station(tmp_path):
    path = tmp_path / "station.csv"
    path.write_text(maxima_csv({"A": gumbel_maxima()}), encoding="utf-8")
    return path


def test_denver_and_copper_mountain_are_near_the_national_study(run, data):
    files = data / "ghcn/USW00023062.dly.gz", data / "snotel/415_CO_SNTL.csv.gz"
    table = table_of(run("loads", *files, "--format", "csv"))
    promised = ["site", "winters", "load_20", "load_50", *RTL, "unit", "status", "reason"]
    assert list(table.columns[: len(promised)]) == promised
    assert table["load_50"][0] == pytest.approx(17, rel=0.15)
    assert table["load_50"][1] == pytest.approx(151, rel=0.02)


def test_kutahya_needs_no_data_and_no_network(run, no_data):
    result = run("loads", "kutahya", "--method", "turkey", "--units", "kPa", "--format", "json")
    assert json.loads(result.stdout)[0]["load_50"] == pytest.approx(0.924, abs=5e-4)


def test_flags_set_the_fit_and_the_scenario(run, station):
    flags = ["--family", "gumbel", "--dead-load", "20psf", "--phi", "0.85", "--beta", "3.2"]
    row = table_of(run("loads", station, *flags, "--return-period", 500, "--format", "csv")).iloc[0]
    location, scale = stats.gumbel_r.fit(gumbel_maxima())
    assert row["load_500"] * PSF == pytest.approx(
        stats.gumbel_r.ppf(0.998, location, scale), rel=1e-4
    )
    scenario = Scenario(dead_load_kpa=20 * PSF, phi=0.85, betas=(2.7, 3.2, 3.45, 3.7))
    errors = relative_error(
        ("gumbel", location, scale, 0, 0), scenario, row[RTL].to_numpy(float) * PSF
    )
    assert abs(errors).max() < 1e-3


def test_a_saved_scenario_repeats_the_run(run, station, tmp_path):
    path = tmp_path / "s.toml"
    first = run("loads", station, "--scenario", "colorado", "--phi", 0.8, "--save-scenario", path)
    assert load_scenario(path) == Scenario.preset("colorado").replace(phi=0.8)
    assert run("loads", station, "--scenario", path).stdout == first.stdout
    assert "load factor of 1.6" in first.stderr


def test_intervals_bracket_every_load(station):
    row = design_loads(station, interval=0.9).table.iloc[0]
    for name in ("load_20", "load_50", *RTL):
        assert row[f"{name}_low"] < row[name] < row[f"{name}_high"]


@pytest.mark.parametrize("method", METHODS)
def test_bad_sites_keep_their_rows_beside_the_good_one(run, tmp_path, method):
    sites = {"good": gumbel_maxima(), "short": [1, 2], "flat": [1.5] * 20, "bare": [0] * 20}
    (tmp_path / "sites.csv").write_text(maxima_csv(sites), encoding="utf-8")
    (tmp_path / "empty.csv").write_text("", encoding="utf-8")
    result = run("loads", tmp_path, "--method", method, "--format", "csv")
    table = table_of(result).set_index("site")
    assert len(table) == 5
    assert table.loc["good", RTL].notna().all()
    bad = table.drop("good")
    if method == "pooled":  # It gives a load where it never snowed, and asks about the zeros.
        assert (bad.at["bare", "status"], "zeros" in bad.at["bare", "reason"]) == ("flagged", True)
        bad = bad.drop("bare")
    assert set(bad["status"]) == {"failed"}
    assert bad["reason"].notna().all()
    assert bad[["load_50", *RTL]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("Dear colleague,\nhere are the data.\n", "format"),
        (maxima_csv({"A": [1, 2, 3]}), "too few winters"),
        (maxima_csv({"A": [0] * 30}), "zero"),
        (maxima_csv({"A": [1.5] * 30}), "same load"),
        (maxima_csv({"A": [-1.5, *gumbel_maxima()]}), "negative"),
    ],
    ids=range(6),
)
def test_bad_input_exits_2_with_its_cause(run, tmp_path, content, cause):
    (tmp_path / "bad.csv").write_text(content, encoding="utf-8")
    result = run("loads", tmp_path / "bad.csv")
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr
    assert "bad.csv" in result.stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--phi 0", "Impossible scenario"),
        ("--resistance-cov 0.4", "Impossible scenario"),
        ("--dead-load 15", "its unit"),
        ("--beta three", "--beta"),
        ("--scenario missing.toml", "missing.toml"),
        ("--tail-fraction 0.2", "--estimator tail"),
        ("--shape-limits 0.25", "shape limits"),
        ("--shape nan", "shape"),
        ("--interval 90", "level"),
        ("--return-period 0.5", "more than 1 year"),
        ("--season winter", "10-6"),
        ("--out loads.pdf", ".xlsx"),
    ],
)
def test_bad_options_exit_2_with_their_cause(run, station, flags, cause):
    result = run("loads", station, *flags.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_an_input_is_never_overwritten(run, station):
    before = station.read_text(encoding="utf-8")
    assert run("loads", station, "--out", station).exit_code == 2
    assert station.read_text(encoding="utf-8") == before


def test_maxima_lists_every_winter(run, station):
    table = table_of(run("maxima", station, "missing.csv", "--units", "kPa", "--format", "csv"))
    assert {"site", "winter", "load", "source", "kept", "reason"} <= set(table)
    assert list(table["load"][:-1]) == pytest.approx(list(gumbel_maxima()), abs=1e-5)
    assert list(table["kept"]) == [True] * 40 + [False]


def test_rtl_computes_the_good_rows_and_explains_the_others(run, tmp_path):
    (tmp_path / "p.csv").write_text(
        "Fits\n\nSite;Location;Scale;Shape;Prop_zero\n007;1;0,4;0,2;0\nheavy;0,2;0,15;0,4;0\n"
        "bare;;;;1\nnegative;1;-0,4;0;0\ntypo;1;x;0;0\ngap;1;0,4;;0\npercent;1;0,4;0;30\n",
        encoding="utf-8",
    )
    result = run("rtl", tmp_path / "p.csv", "--units", "kPa", "--format", "json")
    table = pd.DataFrame(json.loads(result.stdout)).set_index("site")
    assert table.loc["007", "load_50"] == pytest.approx(3.365, abs=5e-4)
    assert list(table["status"]) == ["ok", "flagged", "ok"] + ["failed"] * 4
    assert "makes up for dead load" in table.at["bare", "remarks"]
    causes = [
        "",
        "over 3.5 times",
        "",
        "above 0",
        "line 8",
        "missing",
        "between 0 and 1",
    ]
    assert all(cause in reason for cause, reason in zip(causes, table["reason"], strict=True))


def test_rtl_reads_what_loads_prints(run, station, tmp_path):
    printed = run("loads", station, "--method", "turkey", "--format", "csv")
    (tmp_path / "fits.csv").write_text(printed.stdout, encoding="utf-8")
    again = table_of(run("rtl", tmp_path / "fits.csv", "--format", "csv"))
    pd.testing.assert_frame_equal(again[RTL], table_of(printed)[RTL], rtol=1e-6)


def test_rtl_names_the_missing_columns(run, station):
    result = run("rtl", station)
    assert result.exit_code == 2
    assert "location, scale, shape, prop_zero" in result.stderr


@pytest.mark.parametrize("method", ["national", "colorado", "crrel", "turkey"])
def test_every_method_flags_a_spike_until_it_is_reviewed(run, tmp_path, method):
    days = (
        simulated_record(Station("A", network="snotel"), 3.0, 0.2)
        .values["swe_mm"]
        .rename("SWE (mm)")
    )
    clean, spiked, review = (tmp_path / name for name in ("clean.csv", "A.csv", "review.csv"))
    days.drop(pd.Timestamp("2001-02-03")).to_csv(clean)
    days["2001-02-03"] = 3000
    days.to_csv(spiked)
    assert "suspect maximum kept in 2001" in run("loads", spiked, "--method", method).stdout
    assert "spike" in run("maxima", spiked).stdout
    heading = "# snowtools decisions format 1\nstation,element,first,last,decision\n"
    review.write_text(heading + "A,swe,20010203,20010203,remove\n", encoding="utf-8")
    after = table_of(
        run("loads", spiked, "--method", method, "--decisions", review, "--format", "csv")
    )
    assert "suspect" not in str(after["reason"][0])
    assert after["load_50"][0] == pytest.approx(
        design_loads(clean, method=method).table["load_50"][0]
    )


def test_namesakes_in_two_states_are_two_sites(tmp_path):
    rows = [
        f"Springfield,{state},{first + year},{load}"
        for state, first in (("IL", 1931), ("MA", 1981))
        for year, load in enumerate(gumbel_maxima())
    ]
    (tmp_path / "two.csv").write_text(
        "\n".join(["site,state,winter,load (kPa)", *rows, ""]), encoding="utf-8"
    )
    winters = design_loads(tmp_path / "two.csv").table.set_index("site")["winters"]
    assert winters.to_dict() == {"Springfield, IL": 40, "Springfield, MA": 40}
