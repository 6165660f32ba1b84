import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from samples import maxima_csv
from scipy import stats

from snowtools import backtest, design_loads
from snowtools.backtesting.scores import Turn, score
from snowtools.backtesting.winters import Winters
from snowtools.datasets.simulated import simulated_record
from snowtools.drawing.style import is_simulated
from snowtools.errors import FitError, SettingError
from snowtools.loads.methods import METHODS
from snowtools.records import Station

YEARS = np.arange(1981, 2021)


def network(loads):
    stations = tuple(Station(f"S{row:03}") for row in range(len(loads)))
    return Winters(stations, YEARS[: loads.shape[1]], loads)


def gumbel(sites, winters=40):
    return np.random.default_rng(3).gumbel(1, 0.3, (sites, winters))


def test_a_note_counts_the_scored_stations_that_the_prior_has_seen():
    ids = ("USW00023062", "415_CO_SNTL", "USS0006K24S", "CA001017230", "05K11_CO_SNOW")
    records = Winters(tuple(map(Station, ids)), YEARS, gumbel(5)).records()

    def told(records, method):
        return " ".join(backtest(records, methods=method).notes)

    assert "include 3 of the 5 scored" in told(records, "pooled")
    assert "prior" not in told(records[3:], "pooled") + told(records, "national")


def test_the_counts_and_the_loss_by_hand():
    observed = np.array([[1.0, 5.0, np.nan], [3.0, 2.0, 4.0], [9.0, 9.0, 9.0]])
    low, high = np.array([2.0, 3.0, 1.0]), np.array([6.0, 6.0, np.nan])
    turn = Turn(observed, {"low": low[:, None, None], "high": high[:, None, None]})
    first, second = score([turn], np.array([10.0])).itertuples()
    assert (first.sites, first.winters, first.promised) == (2, 5, pytest.approx(0.5))
    assert (first.exceeded, first.ratio, second.exceeded) == (2, pytest.approx(4), 0)
    assert first.quantile_loss == pytest.approx((0.9 * (3 + 1) + 0.1 * (1 + 0 + 1)) / 5)
    assert second.loss_ratio == pytest.approx(0.1 * (5 + 1 + 3 + 4 + 2) / 3.8)
    assert (second.ratio_low, second.ratio_high) == (0, pytest.approx(-np.log(0.05) / 0.5))


def test_stations_that_share_their_winters_do_not_narrow_the_interval():
    rng, level = np.random.default_rng(0), np.full((200, 1, 1), stats.norm.isf(0.1))

    def width(observed):
        row = score([Turn(observed, {"true": level})], np.array([10.0])).iloc[0]
        return row["ratio_high"] - row["ratio_low"]

    one = stats.norm.ppf((np.arange(100) + 0.5) / 100)
    assert width(np.tile(one, (200, 1))) == pytest.approx(2 * 1.645 * (9 / 100) ** 0.5, rel=0.12)
    assert width(rng.normal(size=(200, 100))) < 0.1


@pytest.mark.parametrize("method", METHODS)
def test_what_is_scored_is_what_design_loads_gives_on_the_fitted_winters(method):
    loads = gumbel(6)
    result = backtest(
        network(loads).records(), methods=method, split="forward", return_periods=5, units="kPa"
    )
    early = network(loads[:, :20]).records()
    levels = design_loads(early, method=method).distribution.return_level([5])
    excess = loads[:, 20:] - levels
    assert result.sites["exceeded_5"].tolist() == (excess > 0).sum(axis=1).tolist()
    assert result.table["quantile_loss"][0] == pytest.approx(
        np.maximum(0.8 * excess, -0.2 * excess).mean()
    )


def test_the_splits_are_by_the_calendar_and_score_each_winter_once():
    winters = network(gumbel(1))
    even, odd = winters.fitted_years("alternate")
    assert (YEARS[even][:2].tolist(), YEARS[odd][:2].tolist()) == ([1982, 1984], [1981, 1983])
    first, second = winters.fitted_years("runs")
    assert YEARS[second][:6].tolist() == [1985, 1986, 1987, 1988, 1989, 1995]
    assert (first != second).all()
    assert YEARS[winters.fitted_years("forward", 2011)[0]].max() == 2010
    last = winters.during(even, last=3).loads[0]
    assert YEARS[~np.isnan(last)].tolist() == [2016, 2018, 2020]


def test_short_records_break_the_promise_of_a_plug_in_fit_more_than_the_pooled_one():
    result = backtest(network(4 * gumbel(100)).records(), fit_winters=10, return_periods=[50])
    national, pooled = result.table.itertuples()
    assert national.ratio_low > 1.5
    assert pooled.ratio < 0.75 * national.ratio
    assert pooled.loss_ratio < 1


def test_a_real_trend_is_rewarded_going_forward():
    loads = gumbel(12) * np.exp(0.012 * np.arange(40))
    options = {"methods": "pooled", "split": "forward", "first_scored": 2011, "trend": True}
    table = backtest(network(loads).records(), return_periods=[5], **options).table
    assert table["method"].tolist() == ["pooled", "pooled with trend"]
    assert table["exceeded"][1] < table["exceeded"][0]


def test_what_is_left_out_is_said():
    loads = gumbel(4)
    loads[0, 15:], loads[1, 12:], loads[2, ::2] = np.nan, np.nan, 0
    result = backtest(network(loads).records(), min_winters=15, min_snowy_share=0.6)
    assert result.table["sites"].tolist() == [1] * 10
    notes = " ".join(result.notes)
    assert "2 station(s) were left out" in notes
    assert "national method has no loads for 15 of 55 winters" in notes
    assert "too few" in notes


def test_a_table_keeps_a_winter_that_is_doubted_for_its_size_but_not_a_gross_error():
    loads = gumbel(2)
    loads[0, 7], loads[1, 7] = 2.7 * loads[0].max(), 100 * loads[1, 7]
    records = network(loads).records()
    assert design_loads(records[0], method="pooled").table["suspect_winters"][0] == 1
    assert backtest(records, methods="pooled").sites["winters"].tolist() == [40, 39]


def test_a_daily_record_loses_its_suspect_winters_unless_they_are_kept():
    record = simulated_record(Station("A"), 4.0, 0.3)
    values = record.values.copy()
    values.loc["2000-10":"2005-06"] = 0.0
    record = replace(record, values=values)
    fewer, all_of_them = (
        backtest(record, methods="pooled", keep_suspects=keep).table["winters"][0]
        for keep in (False, True)
    )
    assert all_of_them - fewer == 5


def test_simulated_records_are_labelled():
    records = network(gumbel(2)).records()
    result = backtest([replace(r, source=replace(r.source, simulated=True)) for r in records])
    assert is_simulated(result.plot())
    assert "simulated" in repr(result)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"methods": []}, SettingError, "No method"),
        ({"methods": ["pooled", "best"]}, SettingError, "best"),
        ({"split": "random"}, SettingError, "alternate"),
        ({"first_scored": 2000}, SettingError, "--split forward"),
        ({"methods": "national", "trend": True}, SettingError, "--method pooled"),
        ({"fit_winters": 7}, SettingError, "national method needs 10"),
        ({"return_periods": []}, SettingError, "No return period"),
        ({"min_snowy_share": 90}, SettingError, "snowy share"),
        ({"min_winters": 50}, FitError, "No station has 50 winters"),
        ({"split": "forward", "first_scored": 2050}, FitError, "No winter is left"),
        ({"split": "forward", "first_scored": 1983}, FitError, "No winter could be scored"),
        ({"split": "forward", "first_scored": 0}, FitError, "No winter could be scored"),
    ],
)
def test_bad_choices_name_the_remedy(options, error, message):
    with pytest.raises(error, match=message):
        backtest(network(gumbel(1)).records(), **options)


def test_the_command_prints_the_table_and_saves_the_picture(run, tmp_path):
    source, picture = tmp_path / "maxima.csv", tmp_path / "backtest.png"
    source.write_text(maxima_csv(dict(zip("ABC", gumbel(3), strict=True))), encoding="utf-8")
    words = ("backtest", source, "--method", "pooled", "--method", "all", "--return-period", 20)
    result = run(*words, "--format", "csv", "--plot", picture)
    table = pd.read_csv(io.StringIO(result.stdout))
    assert table["method"][0] == "pooled"
    assert sorted(table["method"]) == sorted(METHODS)
    assert table["promised"].to_numpy() == pytest.approx(6)
    assert picture.read_bytes().startswith(b"\x89PNG")
    assert run(*words, "--plot", source).exit_code == 2
