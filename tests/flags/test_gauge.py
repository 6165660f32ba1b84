"""Measured water that the precipitation gauge rules out."""

import numpy as np
import pandas as pd
import pytest

from snowtools.maxima import WinterRules
from snowtools.maxima.readings import readings_of
from snowtools.maxima.screens import water_against_gauge
from snowtools.records import Record, Source, Station

NAN = np.nan
DEPTH = [0, 0, 0, 300, 300, 300, 300, 300]
CAUGHT = [90, 0, 0, 20, 0, 0, 0, 0]  # 20 mm since bare ground allow 2 × 20 + 15 = 55 mm.


def ruled_out(water, depth=DEPTH, caught=CAUGHT, absent=()):
    columns = {"swe_mm": water, "depth_mm": depth, "precipitation_mm": caught}
    values = pd.DataFrame(columns, pd.date_range("2001-01-01", periods=len(water)), dtype=float)
    values = values.dropna(axis=1, how="all").drop(values.index[list(absent)])
    record = Record(Station("a"), values, Source("", ""))
    swe = readings_of(record, WinterRules())["swe"]
    return swe.values[water_against_gauge(record, swe)].tolist()


@pytest.mark.parametrize("depth", [DEPTH, NAN])
def test_the_limit_is_twice_the_catch_since_bare_ground_and_15_mm(depth):
    assert ruled_out([0, 0, 0, 20, 55, 56, 200, 20], depth) == [56, 200]


@pytest.mark.parametrize("day", [1, 5])
def test_the_gauge_may_be_read_a_day_apart_from_the_snow(day):
    assert ruled_out([0, 0, 0, NAN, 100, NAN, NAN, NAN], caught=50 * (np.arange(8) == day)) == []


def test_a_gap_in_the_gauge_rules_nothing_out():
    water = [0, 0, 0, 20, 20, 20, 200, 20]
    assert ruled_out(water, caught=[0, 0, 0, 20, NAN, 0, 0, 0]) == []
    assert ruled_out(water, absent=[4]) == []


def test_snow_of_unknown_age_is_not_judged():
    assert ruled_out([200] * 8, depth=[600] * 8) == []


def test_a_zero_beside_snow_is_not_bare_ground():
    caught = [0, 100, 0, 0, 0, 0, 0, 0]
    assert ruled_out([0, 100, 100, 100, 0, 100, 100, 100], [0] + [500] * 7, caught) == []
    assert ruled_out([0] + [100] * 7, [0, 500, 500, 500, 0, 500, 500, 500], caught) == []
