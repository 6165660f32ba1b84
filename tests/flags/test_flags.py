"""Each kind of fault in a user's file is named, and a sound load is neither flagged nor lost."""

import dataclasses
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from snowtools import (
    FitMethod,
    WinterRules,
    design_loads,
    fit_maxima,
    load_records,
    loads_from_parameters,
    screen_records,
)
from snowtools.errors import FitError
from snowtools.flags import Flag, named_winters, sentences
from snowtools.loads.methods import METHODS
from snowtools.maxima.decisions import Decision
from snowtools.maxima.decisions_file import HeldDecisions, read_decisions
from snowtools.maxima.levels import steps
from snowtools.records import Record, Source, Station

INPUTS = Path(__file__).parent / "inputs"
SOUND = 100 * np.exp(0.35 * stats.norm.ppf((np.arange(40) * 17 % 40 + 0.5) / 40))


def site(inputs, **options):
    given = INPUTS / f"{inputs}.csv" if isinstance(inputs, str) else inputs
    return design_loads(given, units="kPa", **options).table.iloc[0]


def table_of(values, column="swe_mm", network=""):
    index = pd.Index(range(1981, 1981 + len(values)), name="winter")
    frame = pd.DataFrame({column: np.asarray(values, float)}, index)
    return Record(Station("a", network=network), frame, Source("", ""), "winter")


def changed(changes, values=SOUND):
    values = values.copy()
    values[np.array(list(changes)) - 1981] = list(changes.values())
    return values


def decided(station, verdict, *winters):
    days = [int(np.datetime64(f"{winter}-01-01").astype(int)) for winter in winters]
    return HeldDecisions().deciding([Decision(station, "swe", d, d, verdict) for d in days])


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("station_move", "at about winter 2001"),
        ("psf_under_kpa_heading", "check the unit"),
        ("sentinel_999.9_swe", "kept in 1986, 1998, 2011 (missing-value code)"),
        ("slipped_decimal_neighbour", "kept in 1998 (tenfold)"),
        ("tenfold_winter", "kept in 1995 (tenfold)"),
        ("ties_degenerate", "25 of the 40 winters"),
    ],
)
def test_the_fault_is_named(name, warning):
    row = site(name)
    assert row["status"] == "flagged"
    assert warning in row["reason"]


@pytest.mark.parametrize(
    ("name", "winters", "right"),
    [("slipped_decimal_neighbour", [1998], 4.17), ("sentinel_999.9_swe", [1986, 1998, 2011], 20.3)],
)
def test_removing_what_the_screen_lists_gives_the_right_load(name, winters, right):
    listed, _ = screen_records(INPUTS / f"{name}.csv", us_data=False)
    assert list(listed["first"]) == list(listed["last"]) == [f"{w}-01-01" for w in winters]
    row = site(name, decisions=decided(name, "remove", *winters))
    assert (row["status"], row["rtl_II"]) == ("ok", pytest.approx(right, rel=3e-3))


def test_a_clipped_shape_is_only_a_remark():
    row = site(table_of(np.linspace(50, 150, 41)[np.arange(41) * 17 % 41]))
    assert (row["status"], row["reason"]) == ("ok", "")
    assert row["remarks"].startswith("shape clipped from -0.2")


def test_a_few_doubtful_zeros_are_a_remark():
    row = site(table_of(changed(dict.fromkeys(range(1990, 1994), 0))))
    assert row["status"] == "ok"
    assert "zeros in 1990 to 1993 may be missing" in row["remarks"]


def test_a_winter_at_a_tenth_is_a_remark():
    assert "winter 1995 lies far below" in site(table_of(changed({1995: 10})))["remarks"]
    assert "far below" not in site(table_of(SOUND))["remarks"]


def test_a_fit_that_collapses_onto_ties_fails():
    with pytest.raises(FitError, match="too many of the fitted values are equal"):
        site("ties_degenerate", fit=FitMethod("gev", "likelihood", shape_limits=None))
    coarse = np.repeat([0.1, 0.2, 0.3, 0.5, 0.8], [14, 12, 7, 5, 2])
    assert fit_maxima(coarse).table.at[0, "status"] == "ok"


@pytest.mark.parametrize(("code", "unit"), [(999, 1), (99.9, 25.4), (99.99, 10)])
def test_a_code_is_found_in_any_unit(code, unit):
    values = changed(dict.fromkeys([1985, 2003], code * unit), SOUND * code * unit / 130)
    assert "1985, 2003 (missing-value code)" in site(table_of(values, "depth_mm"))["reason"]


def test_a_depth_of_99_cm_is_believed_unless_it_keeps_coming():
    def reason(winters):
        values = changed(dict.fromkeys(winters, 990), SOUND * 8)
        return site(table_of(values, "depth_mm"))["reason"]

    assert reason([1985, 2003]) == ""
    assert "missing-value code" in reason([1985, 1990, 1996, 2003])


@pytest.mark.parametrize(("code", "count"), [(888, 3), (888, 12), (255, 5), (3276.7, 12)])
def test_a_largest_maximum_that_keeps_coming_is_a_code_whatever_its_digits(code, count):
    winters = list(range(1982, 2020, 3))[:count]
    record = table_of(changed(dict.fromkeys(winters, code)))
    listed, _ = screen_records([record], us_data=False)
    coded = listed[listed["screens"].str.contains("missing-value code")]
    assert list(coded["first"]) == [f"{winter}-01-01" for winter in winters]
    row = site(record, method="pooled")
    assert "missing-value code" in row["reason"]
    assert row["left_out_errors"] == ""


def test_a_largest_depth_may_recur_by_chance():
    inches = np.round(SOUND / 10).clip(max=17)
    assert (inches == 17).sum() == 3
    assert site(table_of(inches * 25.4, "depth_mm"), method="pooled")["reason"] == ""
    dustings = np.tile([0, 1, 0, 4, 1, 0, 0, 1], 5) * 25.4
    assert "code" not in site(table_of(dustings, "depth_mm"), method="pooled")["reason"]


@pytest.mark.parametrize("count", [5, 6, 7])
def test_a_slip_is_named_in_the_shortest_records_that_get_a_load(count):
    sound = SOUND[1 : count + 1]
    assert site(table_of(sound), method="pooled")["status"] == "ok"
    row = site(table_of(changed({1983: 10 * sound[2]}, sound)), method="pooled")
    assert "kept in 1983 (tenfold)" in row["reason"]
    assert row["left_out_errors"] == ""


def test_the_step_is_the_best_split_by_a_t_test():
    values = SOUND * np.where(np.arange(40) < 13, 1, 2.54)
    with_gaps = np.insert(values, [3, 20], [np.nan, 0])
    scores = [
        stats.ttest_ind(np.log(values[k:]), np.log(values[:k])).statistic for k in range(5, 36)
    ]
    column, ratio = steps(np.array([with_gaps, np.append(SOUND, [0, 0])]))
    assert column.tolist() == [5 + np.argmax(scores) + 1, -1]
    assert ratio[0] == pytest.approx(2.54, rel=0.15)


def test_keep_silences_a_step():
    assert site("station_move", decisions=decided("station_move", "keep", 2001))["status"] == "ok"


def test_a_magnitude_is_doubted_unless_the_provider_fixes_the_unit():
    assert "never weighs 0.15 kPa" in site(table_of(SOUND / 21))["reason"]
    assert "over 15 kPa" in site(table_of(SOUND * 17))["reason"]
    assert site(table_of(SOUND * 17, network="snotel"))["status"] == "ok"


def test_the_note_counts_the_winters_from_depth():
    record = table_of(SOUND)
    values = record.values.assign(depth_mm=SOUND * 5)
    values.loc[:1987, "swe_mm"] = np.nan
    notes = design_loads(dataclasses.replace(record, values=values)).notes
    assert any(note.startswith("7 of 40 winters were converted from depth") for note in notes)


@pytest.mark.parametrize("conversion", ["default", "sturm:alpine"])
def test_a_southern_load_does_not_depend_on_a_latitude(conversion):
    (record,) = load_records(INPUTS / "south_no_latitude.csv").records
    placed = dataclasses.replace(record, station=Station("a", latitude=-36.0))
    options = {"rules": WinterRules(first_month=4, last_month=12), "conversion": conversion}
    fifty = site(record, **options)["load_50"]
    assert fifty == site(placed, **options)["load_50"]
    if conversion == "default":
        assert fifty == pytest.approx(3.66, abs=0.005)


def test_an_absurd_targeted_load_is_withheld_and_the_50_year_load_stays():
    sigmas = {"sound": 0.5, "steep": 2.0, "heavier than snow": 3.0}
    given = {"site": list(sigmas), "family": "lognormal", "location": -5 + np.array([5, 1, 0])}
    given |= {"scale": list(sigmas.values()), "shape": 0, "prop_zero": 0}
    table = loads_from_parameters(pd.DataFrame(given), units="kPa")
    fifty = np.exp(given["location"] + stats.norm.ppf(0.98) * np.array(given["scale"]))
    np.testing.assert_allclose(table["load_50"], fifty)
    assert table.filter(like="rtl_").isna().sum(axis=1).tolist() == [0, 4, 4]
    assert table["status"].tolist() == ["ok", "flagged", "flagged"]
    assert "over 10 times the 50-year load" in table.at[1, "reason"]
    assert "heavier than any snow" in table.at[2, "reason"]


@pytest.mark.parametrize("method", METHODS)
def test_every_method_withholds_a_load_heavier_than_any_snow(method):
    row = site(table_of(SOUND * 45), method=method, interval=0.9)
    assert "withheld" in row["reason"]
    assert "no interval" not in row["reason"]
    assert row[["rtl_IV", "rtl_IV_low", "rtl_IV_high"]].isna().all()
    assert row["load_50_low"] < row["load_50"] < row["load_50_high"]


@pytest.mark.real_data
def test_a_line_through_five_snowy_winters_gives_no_targeted_load():
    row = site(["USC00357331"], method="crrel")
    assert np.isnan(row["rtl_II"])
    assert "withheld" in row["reason"]


def test_winters_are_named_in_spans():
    assert named_winters([1951, 1950, *range(1893, 1947)]) == "1893 to 1946, 1950, 1951"
    assert named_winters([1, 3, 5, 7, 9, 10, 11]) == "1, 3, 5, 7 and 3 more"


def test_a_later_decision_in_memory_replaces_those_within_its_days():
    held = HeldDecisions().deciding([Decision("007", "swe", 5, 5, "keep")])
    held = held.deciding([Decision("007", "swe", 0, 9, "remove")])
    assert read_decisions(held) == [
        Decision("007", "swe", 5, 5, ""),
        Decision("007", "swe", 0, 9, "remove"),
    ]
    undone = held.deciding([Decision("007", "swe", 0, 9, "")])
    assert [d.decision for d in read_decisions(undone)] == ["", ""]


def test_a_site_that_the_season_leaves_without_winters_is_told_so():
    days = pd.date_range("1990-01-01", "2009-12-31")
    water = pd.Series(100.0 * (days.month == 8), days, name="swe_mm")
    with pytest.raises(FitError, match="peaks outside October to June"):
        design_loads(water[days.month.isin([6, 7, 8, 9])])


def test_a_remedy_that_flags_share_is_given_once():
    high, step = Flag("a", "high in {winters}: look"), Flag("b", "a step: ask")
    text = Flag("c", "{text}").of(text="unread: look")
    flags = (high.of([1990]), step, text, Flag("d", "low: look"))
    assert sentences([flags]) == ["high in 1990; low: look; a step: ask; unread: look"]


def test_a_warning_on_every_site_is_printed_once_and_each_other_has_its_line():
    loads = np.random.default_rng(0).lognormal(0, 0.3, 20)
    table = pd.DataFrame({"winter": 2001 + np.arange(20), "A load (kPa)": loads})
    table["B load (kPa)"] = np.where(np.arange(20) == 7, 10, 1) * loads
    result = design_loads(table, method="turkey")
    assert result.table["reason"].str.contains("short record").all()
    lines = [line.strip() for line in str(result).splitlines()]
    assert [re.split(r" \(|,", line)[0] for line in lines if line.startswith("Warning")] == [
        "Warning: suspect maximum kept in 2008",
        "Warning: the targeted loads are withheld",
        "Warning on each: short record",
    ]
