import io

import numpy as np
import pandas as pd
import pytest
from samples import gumbel_maxima, maxima_csv
from scipy import stats

from snowtools import FitMethod, design_loads, loads_from_parameters
from snowtools.backtesting.scores import fitted
from snowtools.backtesting.winters import Winters
from snowtools.density import get_conversion
from snowtools.errors import FitError, SettingError
from snowtools.pooled.conversion_error import conversion_error, error_ends
from snowtools.pooled.posterior import Posterior
from snowtools.pooled.prior import shipped_prior
from snowtools.records import Record, Source, Station
from snowtools.units import KPA_PER_MM_WATER

MAXIMA = np.random.default_rng(1).permutation(gumbel_maxima())
LOADS = ["load_20", "load_50", "rtl_I", "rtl_II", "rtl_III", "rtl_IV"]


def record(loads, name="A", column="swe_mm", first=1981, **place):
    values = {column: np.asarray(loads, float) / KPA_PER_MM_WATER}
    table = pd.DataFrame(values, first + np.arange(len(loads)))
    return Record(Station(name, **place), table, Source("", "test"), "winter")


def pooled(*records, **options):
    return design_loads(list(records), method="pooled", units="kPa", **options).table


def test_from_five_winters_the_promise_is_kept_where_the_prior_is_true():
    rng, count, prior = np.random.default_rng(0), 600, shipped_prior()
    belief = prior.belief(np.array([30.0]), 1)
    nodes = np.full((count, 3), 3.5)
    nodes[:, 1:] = rng.normal(belief.centre[1:], belief.deviation[1:], (count, 2))
    location, scale, shape = (part[:, None] for part in Posterior(nodes, np.ones(count)).gevs())
    truth = stats.genextreme(-shape, location, scale)
    stations = tuple(Station(str(row)) for row in range(count))
    winters = Winters(stations, np.arange(2001, 2006), truth.rvs((count, 5), rng).clip(0.1))
    chances = truth.sf(fitted(winters, "pooled").return_level([20, 50]))
    assert chances.mean(axis=0) * [20, 50] == pytest.approx(1, abs=0.2)


def test_the_printed_parameters_give_the_loads_again(run, tmp_path):
    source, printed = tmp_path / "maxima.csv", tmp_path / "loads.csv"
    sites = {"long": MAXIMA, "short": MAXIMA[:5], "rare": [0] * 28 + [0.1, 0.2], "bare": [0] * 5}
    source.write_text(maxima_csv(sites), encoding="utf-8")
    first, second = (run("loads", source, "--method", "pooled", "--format", "csv") for _ in "12")
    assert first.stdout == second.stdout
    printed.write_text(first.stdout, encoding="utf-8")
    again = loads_from_parameters(printed)
    assert again[LOADS].to_numpy() == pytest.approx(pd.read_csv(printed)[LOADS], rel=1e-6)
    assert again[LOADS].notna().all(axis=None)


def test_a_site_depends_on_neither_its_position_nor_the_other_sites():
    alone = pooled(record(MAXIMA))
    places = {"Denver": (39.8, -104.9), "Oslo": (59.9, 10.7), "Thredbo": (-36.5, 148.3)}
    table = pooled(*(record(MAXIMA, n, latitude=a, longitude=o) for n, (a, o) in places.items()))
    assert table[LOADS].to_numpy() == pytest.approx(np.tile(alone[LOADS], (3, 1)), rel=1e-4)


def test_a_short_record_gets_heavier_loads_and_wider_intervals_than_a_long_one_like_it():
    records = (record(np.resize(MAXIMA[:6], count), str(count)) for count in (6, 42))
    short, long = pooled(*records, interval=0.9).itertuples()
    assert short.rtl_II > long.rtl_II
    assert short.load_50_high / short.load_50_low > 1.3 * long.load_50_high / long.load_50_low


def test_a_merely_large_winter_stays_in_and_raises_the_loads():
    factors = (1, 1.5, 2.5)
    table = pooled(*(record([*MAXIMA, f * MAXIMA.max()], str(f)) for f in factors))
    assert (table["winters"] == 41).all()
    assert (table["left_out_errors"] == "").all()
    assert (np.diff(table[LOADS], axis=0) > 0).all()


def test_a_record_in_mixed_units_is_unlike_any_that_the_prior_has_seen():
    mixed = MAXIMA * np.where(np.arange(len(MAXIMA)) % 5 < 2, 10, 1)
    sound, doubted = pooled(record(MAXIMA), record(mixed, "B"))["reason"]
    assert sound == ""
    assert "vary far more than at sites of similar mean load" in doubted


def test_heavier_snow_never_lowers_a_load_though_it_changes_the_prior():
    scales = np.geomspace(0.05, 20, 25)
    table = pooled(*(record(MAXIMA[:5] * scale, f"{row:02}") for row, scale in enumerate(scales)))
    assert (np.diff(table[LOADS], axis=0) > 0).all()


def test_where_snow_is_rare_or_unseen_it_is_still_possible():
    table = pooled(
        record([0] * 29 + [0.15], "once"), record([0] * 30, "never"), record([0] * 5, "short")
    ).set_index("site")
    assert table["prop_zero"].to_dict() == pytest.approx(
        {"once": 29.5 / 31, "never": 30.5 / 31, "short": 5.5 / 6}
    )
    assert table["remarks"].str.contains("other sites where snow is rare").all()
    assert "no winter had snow" in table.at["never", "reason"]
    without_snow = 0.16  # kPa: what dead load alone asks for
    assert table.at["short", "rtl_II"] > table.at["never", "rtl_II"] > 2 * without_snow


@pytest.mark.parametrize(
    ("loads", "options", "reason"),
    [
        (MAXIMA[:4], {}, "4 winters, fewer than the 5"),
        (MAXIMA[:8], {"fit": FitMethod(min_winters=9)}, "fewer than the 9"),
        ([1.0] * 6, {}, "equal"),
        (np.minimum(MAXIMA, 0.9), {}, "equal"),
        (MAXIMA, {"trend": True, "year": 2300}, "over 100 years from the record"),
    ],
)
def test_a_record_that_cannot_be_fitted_says_why(loads, options, reason):
    with pytest.raises(FitError, match=reason):
        pooled(record(loads), **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shape": 0.1}, "own fit"),
        ({"fit": FitMethod("gumbel")}, "own fit"),
        ({"fit": FitMethod(min_winters=3)}, "needs 5 winters"),
        ({"year": 2040}, "--trend"),
        ({"trend": "yes"}, "True or False"),
        ({"trend": True, "year": 2040.5}, "whole number"),
    ],
)
def test_a_choice_that_it_cannot_honour_is_refused(options, message):
    with pytest.raises(SettingError, match=message):
        pooled(record(MAXIMA), **options)


def test_winters_without_years_have_no_trend():
    with pytest.raises(FitError, match="no years"):
        design_loads("kutahya", method="pooled", trend=True)


def test_a_trend_is_found_and_moves_the_loads_of_a_stated_year(run, tmp_path):
    loads = np.tile(MAXIMA, 3) * np.exp(-0.005 * np.arange(120))
    source = tmp_path / "maxima.csv"
    source.write_text(maxima_csv({"A": loads}, first_winter=1901), encoding="utf-8")
    words = ("loads", source, "--method", "pooled", "--trend", "--format", "csv")
    last, later = (
        pd.read_csv(io.StringIO(run(*words, *more).stdout)).iloc[0]
        for more in ((), ("--year", 2060))
    )
    assert (last["year"], later["year"]) == (2020, 2060)
    assert last["trend_percent_low"] < 100 * np.expm1(-0.05) < last["trend_percent_high"] < 0
    change = (1 + last["trend_percent"] / 100) ** 4
    assert later["load_50"] / last["load_50"] == pytest.approx(change, rel=0.03)
    assert "beyond the record" in later["reason"]


def test_the_interval_of_converted_loads_adds_the_conversions_error_in_quadrature():
    measured, depths = record(MAXIMA * 4), record(MAXIMA * 4 / 0.3, "B", "depth_mm")
    table = pooled(measured, depths, conversion="fixed:300", interval=0.9).set_index("site")
    assert table.at["A", "load_50"] == pytest.approx(table.at["B", "load_50"])
    own, converted = np.log(table["load_50_high"] / table["load_50_low"]) / (2 * 1.645)
    winters = pd.DataFrame({"load": MAXIMA * 4, "source": "depth", "conversion": "fixed:300"})
    error = conversion_error(winters, error_ends(get_conversion("fixed:300"), depths))
    assert error > 0.1
    assert converted == pytest.approx(np.hypot(own, error), rel=0.05)
    half = pd.concat([winters, winters.assign(source="swe", conversion="")])
    assert conversion_error(half, error_ends(get_conversion("fixed:300"), depths)) == pytest.approx(
        error / 2
    )


@pytest.mark.real_data
def test_known_gross_errors_no_longer_rule_the_load():
    table = design_loads(["USC00130133", "USW00014742"], method="pooled").table
    assert table["rtl_II"].to_numpy() == pytest.approx([75, 71], rel=1 / 3)  # the study's
    assert (table["rtl_II_with_errors"] > 1.2 * table["rtl_II"]).all()
