"""Slips that must give a message or a flag, and never another number."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from samples import gumbel_maxima, maxima_csv

import snowtools
from snowtools import Distribution, FitMethod, Scenario, SnowtoolsError, WinterRules
from snowtools.cli import main
from snowtools.records import Record, Source, Station
from snowtools.report.command import repeating_command
from snowtools.report.text import as_text

TWELVE = [1.9, 2.4, 3.1, 2.2, 4.0, 2.8, 3.5, 2.0, 5.2, 2.6, 3.0, 2.3]
PARAMETERS = "site,location,scale,shape,prop_zero,unit\nA,1,0.4,0.2,0,{}\n"


def peaking_in(month):
    """Thirty years of daily water equivalent, which peaks in this month at an unknown place."""
    days = pd.date_range("1980-01-01", "2009-12-31")
    distance = np.abs((days.month - month + 6) % 12 - 6)
    heights = np.random.default_rng(0).gumbel(100, 20, 30)[days.year - 1980]
    swe = pd.DataFrame({"swe_mm": heights * np.maximum(1 - distance / 3, 0)}, days)
    return Record(Station("A"), swe, Source("a", "table"))


@pytest.mark.parametrize(
    ("peak", "first", "last", "missed"),
    [
        (2, 10, 6, False),
        (8, 4, 12, False),
        (8, 1, 12, False),
        (8, 10, 6, True),
        (2, 4, 12, True),
        (4, 10, 3, True),
    ],
)
def test_a_season_that_misses_the_peaks_is_flagged(peak, first, last, missed):
    rules = WinterRules(first_month=first, last_month=last)
    reason = snowtools.design_loads(peaking_in(peak), rules=rules).table["reason"][0]
    assert ("peaks outside" in reason) == missed


def test_a_season_is_said_not_to_apply_to_maxima(run):
    assert "season does not apply" in run("loads", "kutahya", "--season", "1-2").stderr


@pytest.mark.parametrize(("method", "below"), [("turkey", [2]), ("colorado", [2]), ("crrel", [])])
def test_a_return_period_below_the_fitted_tail_is_flagged(method, below):
    result = snowtools.design_loads(["kutahya", "absent"], method=method, return_periods=[2, 3])
    assert [
        n for n in (2, 3) if f"the {n}-year load is extra" in result.table["reason"][0]
    ] == below


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--method turkey --low-outliers", "needs --family gev"),
        ("--method china --min-winters 5", "Add --family"),
        ("--shape 0.4 --shape-limits 0,0.1", "has no limits"),
        ("--return-period inf", "finite"),
        ("--beta 3.5,3.25,3,2.5", "order I to IV"),
    ],
)
def test_options_that_cannot_be_honoured_are_refused(run, flags, cause):
    result = run("loads", "kutahya", *flags.split())
    assert result.exit_code == 2
    assert cause in result.stderr


@pytest.mark.parametrize("method", ["national", "turkey"])
def test_a_fixed_shape_is_not_described_as_estimated(method):
    result = snowtools.design_loads("kutahya", method=method, fit=FitMethod(), shape=0.4)
    assert "fixed at 0.4" in result.settings["Method"]
    assert "within" not in result.settings["Method"]
    assert "L-moments" not in result.settings["Method"]


def test_the_repeating_command_keeps_a_family_that_china_would_not_choose():
    result = snowtools.design_loads(
        "kutahya", method="china", fit=FitMethod("lognormal", "lmoments"), return_periods=iter([99])
    )
    assert "--return-period 99 --family lognormal" in repeating_command(result)


def test_parameters_in_another_unit_are_refused(run, tmp_path):
    path = tmp_path / "parameters.csv"
    path.write_text(PARAMETERS.format("psf"), encoding="utf-8")
    assert "read in kPa" in run("rtl", path).stderr
    path.write_text(PARAMETERS.format("kN/m2"), encoding="utf-8")
    assert "3.365" in run("rtl", path, "--units", "kPa").stdout


@pytest.mark.parametrize(
    "words",
    [
        "loads in --out in/a.csv",
        "loads in --save-scenario in/a.csv",
        "loads kutahya --decisions in/a.csv --out in/a.csv",
        "loads kutahya --conversion pairs:in/a.csv --out in/a.csv",
    ],
)
def test_no_output_replaces_a_file_that_was_read(run, tmp_path, monkeypatch, words):
    monkeypatch.chdir(tmp_path)
    path, content = tmp_path / "in" / "a.csv", maxima_csv({"A": gumbel_maxima()})
    path.parent.mkdir()
    path.write_text(content, encoding="utf-8")
    result = run(*shlex.split(words))
    assert "overwritten" in result.stderr or ".toml" in result.stderr
    assert path.read_text(encoding="utf-8") == content


def test_a_windows_code_page_loses_no_name_and_no_help(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text(maxima_csv({"Iğdır": gumbel_maxima()}), encoding="utf-8")

    def run(*words):
        return CliRunner(charset="cp1252").invoke(main, words, catch_exceptions=False)

    printed = run("loads", str(path), "--format", "json")
    assert json.loads(printed.stdout_bytes)[0]["site"] == "Iğdır"
    assert "Target beta" in printed.stderr
    assert r"I\u011fd\u0131r" in run("loads", str(path)).stdout
    assert all(run(name, "--help").exit_code == 0 for name in main.list_commands(None))


def test_a_light_site_keeps_its_digits_in_kpa():
    assert "1.349" in as_text(pd.DataFrame({"rtl_II": [1.349, 9.1, 12.0], "unit": "kPa"}))


def test_masked_values_are_missing_winters():
    masked = np.ma.masked_values([*TWELVE, 99.0], 99.0)
    for given in (masked, [masked], masked[None], iter(TWELVE)):
        fit = snowtools.fit_maxima(given, FitMethod("normal"))
        assert fit.distribution.location == pytest.approx(np.mean(TWELVE))


SITE = Distribution("gev", 1, 0.4, 0.2)
TABLE = pd.DataFrame({"site": "A", "load": TWELVE})
WRONG_CALLS = {
    "text for kept": lambda: snowtools.fit_maxima(TABLE.assign(kept="False")),
    "doubled winters": lambda: snowtools.fit_maxima(TABLE.assign(winter=[*range(6)] * 2)),
    "stacked sites": lambda: snowtools.fit_maxima(pd.DataFrame([TWELVE] * 2).stack()),
    "name for a method": lambda: snowtools.fit_maxima(TWELVE, "gumbel"),
    "fit for a distribution": lambda: snowtools.targeted_loads(snowtools.fit_maxima(TWELVE)),
    "number for a scenario": lambda: snowtools.targeted_loads(SITE, 3),
    "load with a unit": lambda: snowtools.reliability_index(SITE, "30psf"),
    "distribution for a fit": lambda: snowtools.goodness_of_fit(SITE),
    "period for a quantity": lambda: snowtools.confidence_interval(
        snowtools.fit_maxima(TWELVE), 50
    ),
    "one replicate": lambda: snowtools.confidence_interval(
        snowtools.fit_maxima(TWELVE), snowtools.targeted_loads, count=1
    ),
    "unequal parameters": lambda: Distribution("gev", [1, 2], [1, 2, 3]),
    "no input": lambda: snowtools.design_loads(None),
    "table for records": lambda: snowtools.design_loads(TABLE),
    "text for rules": lambda: snowtools.design_loads("kutahya", rules="10-5"),
    "text for a fit": lambda: snowtools.design_loads("kutahya", fit="gumbel"),
    "shape of NaN": lambda: snowtools.design_loads("kutahya", shape=np.float32("nan")),
    "no seed": lambda: snowtools.design_loads("kutahya", interval=0.9, seed=None),
    "name for a record": lambda: snowtools.winter_maxima("kutahya"),
    "text for a switch": lambda: WinterRules(coverage="no"),
    "text for a year": lambda: WinterRules(first_winter="1990"),
    "one limit": lambda: FitMethod(shape_limits=0.25),
    "table for a result": lambda: snowtools.export(TABLE, "loads.csv"),
    "swapped arguments": lambda: snowtools.save_scenario("a.toml", Scenario()),
}


@pytest.mark.parametrize("slip", WRONG_CALLS)
def test_a_wrong_argument_is_a_message(slip):
    with pytest.raises(SnowtoolsError, match="Give"):
        WRONG_CALLS[slip]()


def test_a_wild_lognormal_tail_is_called_unusable(run, tmp_path):
    path = tmp_path / "parameters.csv"
    path.write_text(
        "site,family,location,scale,shape,prop_zero\nA,lognormal,-7,4,,0\nB,lognormal,-1,0.5,,0\n",
        encoding="utf-8",
    )
    rows = run("rtl", path, "--format", "csv").stdout.splitlines()[1:]
    assert ["loads are withheld" in row for row in rows] == [True, False]


def test_a_wrong_data_folder_is_named(run, no_data, monkeypatch):
    monkeypatch.setenv("SNOWTOOLS_DATA", "misspelt")
    assert "It is now misspelt" in run("loads", "USW00023062").stderr
