"""What a reviewing engineer looks for, held against records whose answers are known."""

import html
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from samples import gumbel_maxima, maxima_csv
from scipy import stats

import snowtools
from snowtools.datasets.simulated_grid import simulated_grid
from snowtools.density import get_conversion
from snowtools.density.history import snow_terms
from snowtools.density.registry import CONVERSIONS
from snowtools.geo import PLACE
from snowtools.loads.comparison import other_methods, study_values
from snowtools.report import site_section
from snowtools.report.calculation import report_html
from snowtools.report.command import repeating_command
from snowtools.report.equations import equation
from snowtools.studies.colorado import Clustering
from snowtools.units import KPA_PER_MM_WATER, PSF

WINTERS = range(1991, 2021)
INCHES = np.random.default_rng(1).permutation(gumbel_maxima(30, 12, 4)).round()
PSF_BY_TOBIASSON = 0.279 * INCHES**1.36
DECISIONS = "# snowtools decisions format 1\nstation,element,first,last,decision\n"


def words(page):
    body = page.partition("</head>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


@pytest.fixture
def undrawn(monkeypatch):
    monkeypatch.setattr(site_section, "result_figure", lambda *_, **__: None)
    monkeypatch.setattr(site_section, "picture", lambda _: "")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Depth peaks on day `winter % 20 + 1` of February; one reading is ten times too deep."""
    folder = tmp_path_factory.mktemp("station")
    depth = pd.Series(0.0, pd.date_range("1990-10-01", "2020-06-30", name="date"), name="depth_in")
    for winter, inches in zip(WINTERS, INCHES, strict=True):
        peak = pd.Timestamp(winter, 2, winter % 20 + 1)
        days = pd.date_range(peak - pd.Timedelta(days=10), periods=21)
        depth[days] = inches * (1 - np.abs(np.arange(-10, 11)) / 11)
    depth["2005-03-20"] = 180.0
    depth.to_csv(folder / "hill.csv")
    removal = "hill,depth,2005-03-20,2005-03-20,remove\n"
    (folder / "decisions.csv").write_text(DECISIONS + removal, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def reviewed(folder):
    return snowtools.design_loads(
        folder / "hill.csv",
        conversion="tobiasson",
        decisions=folder / "decisions.csv",
        interval=0.9,
    )


@pytest.fixture(scope="module")
def text(reviewed):
    return words(report_html(reviewed))


def test_the_answer_and_its_cautions_come_first(reviewed, text):
    answer = f"Risk Category II: {reviewed.table['rtl_II'][0]:.1f} psf"
    assert text.index(answer) < text.index("Cautions") < text.index("20-year") < 900
    assert "30 of the 30 winters were converted from depth" in text[:900]


def test_each_maximum_has_its_date_its_reading_and_the_equation(text):
    assert "load (psf) = 0.279 × depth (in)^1.36" in text
    for winter, inches, load in zip(WINTERS, INCHES, PSF_BY_TOBIASSON, strict=True):
        assert f"{winter} {winter}-02-{winter % 20 + 1:02} {load:.1f} {inches:.1f}" in text


def test_removed_readings_are_listed_with_their_effect(folder, text):
    assert "Depth 2005-03-20 1 180.0 the reviewer" in text
    row = snowtools.design_loads(folder / "hill.csv", conversion="tobiasson").table.iloc[0]
    assert f"without the decisions 30 {row['load_20']:.1f} {row['load_50']:.1f}" in text


def test_a_removed_winter_leads_the_cautions_and_is_plotted(folder, tmp_path):
    winter, load = WINTERS[INCHES.argmax()], PSF_BY_TOBIASSON.max()
    rows = "hill,depth,2005-03-20,2005-03-20,remove,\n"
    rows += f"hill,depth,{winter - 1}-10-01,{winter}-06-30,remove,a drift\n"
    (path := tmp_path / "d.csv").write_text(DECISIONS[:-1] + ",comment\n" + rows, encoding="utf-8")
    before, after = (
        snowtools.design_loads(folder / "hill.csv", conversion="tobiasson", decisions=each)
        for each in (None, path)
    )
    after.report(tmp_path / "r.html", project="Depot <7>", checker="B. C.")
    said = words((tmp_path / "r.html").read_text(encoding="utf-8"))
    assert "Project Depot <7> Author Signature Date Checker B. C." in said
    old, new = (each.table["rtl_II"].item() for each in (before, after))
    assert (
        f"Cautions The reviewer removed readings in {', '.join(map(str, sorted([winter, 2005])))}. "
        f"The decisions change the Category II load from {old:.1f} to {new:.1f} psf"
    ) in said
    assert f"winter {winter}, for this reason: “a drift”. It had {load:.1f} psf." in said
    assert "some readings of winter 2005, and gave no reason" in said
    assert "no readings" not in said
    lines = {line.get_label(): line for line in after.plot().axes[0].lines}
    plotted = dict(lines["removed by the reviewer"].get_xydata())
    assert plotted == pytest.approx({winter: load, 2005: 0.279 * 180**1.36})


def test_the_goodness_of_fit_is_scipys(reviewed, text):
    row = reviewed.table.iloc[0]
    fit = stats.genextreme(-row["shape"], row["location"] / PSF, row["scale"] / PSF)
    assert f"Kolmogorov-Smirnov D = {stats.kstest(PSF_BY_TOBIASSON, fit.cdf).statistic:.3f}" in text
    assert f"10-year {fit.isf(0.1):.1f} {(fit.isf(0.1) < PSF_BY_TOBIASSON).sum()} 3.0" in text
    assert f"return period of {1 / fit.sf(PSF_BY_TOBIASSON.max()):.0f} years" in text


def test_a_fit_that_misses_the_record_is_a_caution(tmp_path, undrawn):
    loads = np.append(gumbel_maxima(60), 5.0)
    (tmp_path / "a.csv").write_text(maxima_csv({"A": loads}, 1951), encoding="utf-8")
    result = snowtools.design_loads(tmp_path / "a.csv", fit=snowtools.FitMethod("gumbel"))
    assert "is too large for the fit" in words(report_html(result)).partition("20-year")[0]


def test_the_other_methods_are_what_their_own_calls_give(folder, reviewed, text):
    others = other_methods(reviewed).set_index("method")
    assert "national" not in others.index and len(others) >= 4
    given = {"conversion": "tobiasson", "decisions": folder / "decisions.csv"}
    row = snowtools.design_loads(folder / "hill.csv", method="turkey", **given).table.iloc[0]
    assert others.at["turkey", "rtl_II"] == pytest.approx(row["rtl_II"])
    assert f"Turkey method 30 {row['load_20']:.1f} {row['load_50']:.1f}" in text


def test_no_internal_column_is_named(each, text, undrawn):
    result, site, row = each
    page = words(report_html(result, [site]))
    assert (
        f"{result.summary()['rtl_II'][row]:.{3 if result.units == 'kPa' else 1}f} {result.units}"
        in page
    )
    for shown in (page, text):  # Paths and the file's own heading are the user's.
        prose = re.sub(r"\S*/\S*|depth_in", "", shown.partition("To repeat this")[0])
        assert re.findall(r"\b\w+_\w+\b|\bnan\b|<NA>", prose) == []


def test_an_opened_result_finds_its_dates_only_in_an_unchanged_file(folder, tmp_path, undrawn):
    source = tmp_path / "hill.csv"
    source.write_bytes((folder / "hill.csv").read_bytes())
    snowtools.design_loads(source, decisions=folder / "decisions.csv").save(tmp_path / "saved")
    opened = snowtools.DesignLoads.open(tmp_path / "saved")
    assert "1995 1995-02-" in words(report_html(opened))
    source.write_bytes(source.read_bytes() + b"2020-07-01,0\n")
    page = words(report_html(opened))
    assert "1995-02-" not in page and "1. They cannot be listed" in page


def test_gross_errors_left_out_by_the_method_are_listed(folder, undrawn):
    page = words(report_html(snowtools.design_loads(folder / "hill.csv", method="pooled")))
    assert "Depth 2005-03-20 1 180.0 the screens" in page
    assert "If kept, the 50-year load would be" in page.partition("20-year")[0]


def test_the_printed_default_equation_gives_the_converted_loads(records):
    record, conversion = records[0], get_conversion("default")
    score = equation(conversion, record.station, record)[1].removeprefix("s = ")
    score = re.sub(r"(\d) (?=[l(d])", r"\1 * ", score.replace("−", "-"))
    rows, (_, h, q, m, day) = snow_terms(record)
    terms = {"h": 500 * np.exp(h), "q": 500 * np.exp(q) - 25, "m": 500 * np.exp(m) - 25}
    s = eval(score, terms | {"day": 100 * day, "ln": np.log})
    loads = terms["h"] * (50 + 550 / (1 + np.exp(-s))) / 1000 * KPA_PER_MM_WATER
    assert loads == pytest.approx(conversion.loads(record)[rows], rel=1e-3)


@pytest.mark.parametrize("name", [*CONVERSIONS, "fixed:250", "europe:germany", "power:0.3,1.3"])
def test_every_conversion_can_be_written_out(records, name):
    assert "does not know" not in equation(get_conversion(name), records[0].station, records[0])[0]


def test_the_study_is_said_to_be_absent(no_data):
    places = pd.DataFrame([(43.07, -94.22, 371), (np.nan,) * 3], columns=PLACE)
    values = study_values(places)
    assert not values["found"].any() and values["rtl_II"].isna().all()
    assert "not on this machine" in values["note"][0] and "without a position" in values["note"][1]


def test_the_study_gives_its_own_site_and_no_other(data):
    published = pd.read_csv(data / "pinned" / "national_loads.csv").set_index("NAME")
    algona = published.loc["ALGONA 0.7 SE"]
    north, east, height = algona[["LATITUDE", "LONGITUDE", "ELEVATION"]]
    places = [(north, east + 360, height), (north, east, height + 100), (39, 30, 900)]
    values = study_values(pd.DataFrame(places, columns=PLACE), "kPa")
    assert list(values["found"]) == [True, False, False]
    assert values["rtl_II"][0] == pytest.approx(algona["RT_II"] * PSF)
    assert "100 m lower" in values["note"][1] and "within 100 km" in values["note"][2]


@pytest.mark.parametrize(
    "choices",
    [
        {"method": "pooled", "trend": True, "year": 2000},
        {"method": "turkey", "columns": {"load": "load (kPa)"}},
        {
            "method": "colorado",
            "merge": False,
            "clustering": Clustering(band_m=123.4, size=6, screen=False, correction="none"),
        },
    ],
)
def test_the_command_repeats_the_new_options(run, gumbel, monkeypatch, choices):
    first = snowtools.design_loads(gumbel.records[0].source.path, interval=0.9, **choices)
    again = []
    monkeypatch.setattr(snowtools.DesignLoads, "report", lambda self, *_, **__: again.append(self))
    assert run(*shlex.split(repeating_command(first))[1:]).exit_code == 0
    assert {name: again[0].arguments[name] for name in choices} == choices
    pd.testing.assert_frame_equal(again[0].table, first.table)


def test_a_network_is_repeated_and_reported_from_its_folder(run, folder, monkeypatch, undrawn):
    monkeypatch.chdir(folder)
    choices = {"shape": 0.1, "us_data": False, "decisions": "decisions.csv", "scenario": "colorado"}
    first = snowtools.network_loads("hill.csv", **choices)
    for line in repeating_command(first).splitlines():
        assert run(*shlex.split(line)[1:]).exit_code == 0
    pd.testing.assert_frame_equal(snowtools.NetworkLoads.open("result").table, first.table)
    assert "2005-03-20 1 180.0" in words((folder / "report.html").read_text(encoding="utf-8"))
    refused = run("report", "result", "--units", "kPa", "--out", "other.html")
    assert refused.exit_code == 2 and "--units cannot change it" in refused.stderr


def test_a_grid_is_repeated_and_reported_from_its_file(run, tmp_path, monkeypatch, undrawn):
    monkeypatch.chdir(tmp_path)
    simulated_grid([39.0, 39.25], [30.0, 30.25], range(2001, 2019)).to_netcdf("snow.nc")
    rules, fit = snowtools.WinterRules(first_winter=2003), snowtools.FitMethod("gumbel")
    first = snowtools.grid_loads("snow.nc", units="kPa", rules=rules, fit=fit)
    compute, report = repeating_command(first).splitlines()
    assert run(*shlex.split(compute)[1:]).exit_code == 0
    assert run(*shlex.split(report)[1:], "--site", "39.2,30").exit_code == 0
    page = words((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert f"Risk Category II: {first.table()['rtl_II'][2]:.3f} kPa" in page
    assert compute in page


def test_a_large_grid_groups_its_cautions_and_works_through_three_cells(undrawn):
    grid = snowtools.grid_loads(simulated_grid(39 + np.arange(4) / 4, np.arange(4) / 4))
    page, loads = words(report_html(grid)), grid.table().sort_values("load_50")
    assert re.search(r"16 cells, such as [^:]*: simulated data", page)
    assert page.count("(flagged): ") == 16
    worked = re.findall(r"Risk Category II: ([\d.]+) psf", page)
    assert worked == [f"{load:.1f}" for load in loads["rtl_II"].iloc[[-1, 8, 0]]]
