"""What `pooled` leaves out without a review, and above all what it does not."""

import dataclasses
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from snowtools import design_loads, load_records
from snowtools.datasets.simulated import simulated_record
from snowtools.loads.review import Reviewer
from snowtools.loads.settings import Settings
from snowtools.maxima.decisions import Decision, iso_date
from snowtools.maxima.decisions_file import HeldDecisions
from snowtools.records import Record, Source, Station

CLEAN = dataclasses.replace(
    simulated_record(Station("a"), 0.6, 0.35, winters=40), source=Source("", "")
)
TYPO = Path(__file__).parent / "inputs" / "tenfold_winter.csv"


def left_out(record):
    _, findings = Reviewer(Settings(method="pooled"))(record)
    return [(s.element, iso_date(s.first), iso_date(s.last)) for s in findings.left_out]


def with_depths(first, depths):
    values = CLEAN.values.copy()
    values.loc[pd.date_range(first, periods=len(depths)), "depth_mm"] = depths
    return dataclasses.replace(CLEAN, values=values)


def scaled(record, days, factor):
    values = record.values.copy()
    values.loc[days] *= factor
    return dataclasses.replace(record, values=values)


@pytest.mark.parametrize(
    ("depths", "last"),
    [([200, 2100, 190], "1990-01-02"), ([200, 2100, 2200, 2000, 190], "1990-01-04")],
)
def test_a_slip_goes_and_the_winters_true_maximum_takes_over(depths, last):
    record = with_depths("1990-01-01", depths)
    assert left_out(record) == [("depth", "1990-01-02", last)]
    without = with_depths("1990-01-01", [200, *[np.nan] * (len(depths) - 2), 190])
    found, right = (design_loads(each, method="pooled") for each in (record, without))
    assert found.table.at[0, "winters"] == 40
    assert found.table.at[0, "rtl_II"] == right.table.at[0, "rtl_II"]


@pytest.mark.parametrize(
    "depths",
    [
        [0, 900, 1900, 1750, *np.linspace(1600, 0, 20)],  # a blizzard, four times any other
        [0, 900, 0],  # a storm, and then zeros for missing
        [100, 700, 400, 150],  # a storm and a warm wind
    ],
)
def test_a_merely_large_winter_stays(depths):
    assert left_out(with_depths("1990-05-01", depths)) == []


def test_an_era_goes_only_if_its_own_snow_is_impossible():
    assert left_out(scaled(CLEAN, slice("1980-10", "1995-06"), 25.4))[0][0] == "depth"
    # Here the higher era is the right one, and to drop it would leave a tenth of the load.
    tenth = scaled(CLEAN, slice("1995-10", None), 0.1)
    assert left_out(tenth) == []
    assert "at about winter 1996" in design_loads(tenth, method="pooled").table.at[0, "reason"]


def test_a_heavy_tail_in_a_table_is_rarely_taken_for_an_error():
    samples = stats.genextreme.rvs(-0.25, 100, 50, (500, 40), random_state=0).clip(0)
    index = pd.Index(range(1981, 2021), name="winter")
    frames = (pd.DataFrame({"swe_mm": row}, index) for row in samples)
    records = (Record(Station("a"), frame, Source("", ""), "winter") for frame in frames)
    assert sum(bool(left_out(record)) for record in records) <= 1


def test_the_errors_are_listed_with_their_load_and_keep_puts_them_back():
    result = design_loads(TYPO, method="pooled")
    row = result.table.iloc[0]
    assert row["left_out_errors"] == "water equivalent of 30 inches in 1995 (tenfold)"
    assert (row["status"], row["winters"]) == ("flagged", 35)
    assert any(f"Category II load {row['rtl_II_with_errors']:.0f} psf" in n for n in result.notes)

    day = int(np.datetime64("1995-01-01").astype(int))
    keep = HeldDecisions().deciding([Decision("tenfold_winter", "swe", day, day, "keep")])
    kept = design_loads(TYPO, method="pooled", decisions=keep).table.iloc[0]
    assert (kept["left_out_errors"], kept["winters"]) == ("", 36)
    assert kept["rtl_II"] == pytest.approx(row["rtl_II_with_errors"])
    assert kept["rtl_II"] > 1.1 * row["rtl_II"]


def test_the_studies_methods_leave_nothing_out():
    row = design_loads(TYPO).table.iloc[0]
    assert (row["winters"], row["rtl_II"]) == (36, pytest.approx(241.5, abs=0.1))


@pytest.mark.real_data
def test_algona_and_burlington_lose_the_errors_that_the_national_study_removed():
    algona, burlington = load_records(["USC00130133", "USW00014742"]).records
    assert left_out(algona) == [("depth", "1893-01-01", "1946-06-30")]
    assert {"1971-11-30", "1989-01-01"} <= {first for _, first, _ in left_out(burlington)}


def test_the_settings_do_not_say_that_nothing_was_removed():
    slip = with_depths("1990-01-01", [200, 2100, 190])
    assert design_loads(CLEAN, method="pooled").settings["Readings removed"] == "none"
    assert "gross errors" in design_loads(slip, method="pooled").settings["Readings removed"]
