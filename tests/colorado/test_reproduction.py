"""The paper's rules beside the method's defaults, on records made here."""

import numpy as np
import pandas as pd
import pytest

from snowtools import design_loads
from snowtools.errors import InputError
from snowtools.loads.flags import unflagged
from snowtools.maxima import WinterRules
from snowtools.records import Record, Source, Station
from snowtools.studies.colorado.cautions import flag_borrowers
from snowtools.studies.colorado.reproduction import fits_of_readings, peaks_and_readings
from snowtools.units import KPA_PER_MM_WATER

PEAKS = pd.Series(100 * np.random.default_rng(0).lognormal(0, 0.3, 30), range(1981, 2011))


def daily_record(unread=()):
    """Water at the winter's peak from 15 April on, and half of it before."""
    days = pd.date_range("1980-11-01", "2010-04-30", name="date", unit="s")
    days = days[days.month.isin([11, 12, 1, 2, 3, 4])]
    winters = days.year + (days.month > 6)
    water = PEAKS[winters].to_numpy() * np.where((days.month == 4) & (days.day >= 15), 1, 0.5)
    values = pd.DataFrame({"swe_mm": water}, days)[~(winters.isin(unread) & (days.month == 2))]
    return Record(Station("A", "A", 39.5, -106.2, 3200), values, Source("here", "table"), "day")


def test_readings_of_one_date_beside_the_peaks():
    readings = peaks_and_readings(daily_record())
    assert readings["daily peak"].to_numpy() == pytest.approx(PEAKS * KPA_PER_MM_WATER)
    assert readings["1 April"].to_numpy() == pytest.approx(PEAKS * KPA_PER_MM_WATER / 2)
    peak, april = fits_of_readings(readings)[["own median (psf)", "own σ"]].to_numpy()
    assert april == pytest.approx(peak * [0.5, 1])
    with pytest.raises(InputError, match="no reading on 4 July"):
        peaks_and_readings(daily_record(), 7, 4)


def test_results_say_that_the_coverage_filters_are_not_the_papers():
    record = daily_record(unread=PEAKS.nsmallest(3).index)
    usual = design_loads(record, method="colorado")
    assert "the paper has none" in usual.settings["Method"]
    assert any("dropped 3 of 30" in note and "--no-coverage" in note for note in usual.notes)
    as_printed = design_loads(record, method="colorado", rules=WinterRules(coverage=False))
    assert as_printed.table.at[0, "winters"] == 30
    assert "coverage" not in as_printed.settings["Method"] + "".join(as_printed.notes)


def test_a_winter_far_above_the_rest_flags_the_sites_that_borrow_it():
    sites = unflagged(pd.DataFrame({"site": list("ABC")}))
    maxima = np.array([[1, 2, 11, np.nan], [1, 2, 9, 1], [1, 2, 3, 4]])
    flag_borrowers(sites, maxima, [np.array([], int), np.array([0, 1]), np.array([1, 2])])
    assert list(sites["status"]) == ["ok", "flagged", "ok"]
    assert "holds A," in str(*sites.at[1, "flags"])
