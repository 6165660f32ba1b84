import numpy as np
import pandas as pd
import pytest
from cartopy.geodesic import Geodesic

from snowtools.errors import FitError, InputError, SettingError
from snowtools.geo import EARTH_RADIUS_KM
from snowtools.mapping.bearings import azimuth, destination
from snowtools.studies.new_hampshire import (
    Filters,
    Place,
    case_study,
    consensus,
    elevation_factor,
    member_answers,
    salisbury_stations,
)
from snowtools.studies.new_hampshire.published import PSF_PER_100_FT, printed_table
from snowtools.units import FOOT, MILE, PSF

ALPS = Place(latitude=46.8, longitude=9.8, elevation_m=1500)


def alpine(**changes):
    """Five stations, 5.6 km apart, on the line 1 kPa + 4 kPa per km."""
    heights = np.array([1000.0, 1900, 1300, 1600, 2200])
    columns = {"latitude": 46.8 + 0.05 * np.arange(5), "longitude": 9.8, "elevation_m": heights}
    columns |= {"load_50": 1 + 0.004 * heights, "winters": 30, "ratio": 1.2}
    return pd.DataFrame(columns | changes)


@pytest.mark.parametrize("start", [(43.4, -71.8), (-36.0, 179.9)])
def test_bearings_equal_proj(start):
    directions = np.array([10.0, 100, 200, 300])
    sphere = Geodesic(radius=EARTH_RADIUS_KM * 1000, flattening=0)
    longitude, latitude, _ = sphere.direct(start[::-1], directions, 80_000).T
    np.testing.assert_allclose(destination(*start, 80, directions), [latitude, longitude])
    np.testing.assert_allclose(azimuth(*start, latitude, longitude), directions)


def test_salisbury_gives_figure_4():
    study = case_study("Salisbury", salisbury_stations(), filters=None)
    for line, count, slope, load in (
        (study.nearest_values, 6, -1.67, 68.3),
        (study.all_values, 40, 2.55, 80.1),
    ):
        assert len(line.stations) == count
        assert line.slope / PSF_PER_100_FT == pytest.approx(slope, abs=0.005)
        assert line.at(900 * FOOT) / PSF == pytest.approx(load, abs=0.05)
    assert "nearest-values line falls with elevation" in study.describe()
    assert "0.40 ± 0.10 kPa per 100 m" in study.describe("kPa")


def test_the_tabulation_returns_figure_3():
    ours = case_study("Salisbury", salisbury_stations()).tabulation()
    printed = printed_table("salisbury").sort_values("radius_mi", kind="stable")
    np.testing.assert_array_equal(
        ours.loc[:, "Radius (mi)":"No snow"].astype(float),
        printed.loc[:, "radius_mi":"snow_free_winters"],
    )
    plotted = ours[ours["pg (psf)"].notna() & (ours["Left out"] != "")]
    assert list(zip(plotted["Station"], plotted["Left out"], strict=True)) == [
        ("FRANKLIN", "under 15 winters"),
        ("LAKEPORT 2", "under 15 winters"),
        ("NELSON BROOK", "under 15 winters"),
        ("DEERING", "pg/pmax over 1.7"),
        ("WASHINGTON", "under 15 winters"),
    ]


def test_first_order_stations_reach_beyond_the_radius():
    stations = case_study("Salisbury", salisbury_stations(), radius_km=5 * MILE).stations
    assert list(stations["radius_km"] / MILE) == pytest.approx([1, 4, 5, 5, 18, 18])


def test_each_filter_keeps_its_limit():
    stations = alpine(winters=[15, 14, 30, 30, 30], ratio=[0.9, 1.2, 1.7, 1.2, 0.89])
    study = case_study(ALPS, stations, filters=Filters(max_elevation_m=1600))
    assert list(study.stations["excluded"]) == ["", "under 15 winters", "", "", "pg/pmax under 0.9"]


@pytest.mark.parametrize(("unit", "factor"), [("kPa", 1), ("psf", PSF)])
def test_any_place_and_a_table_in_any_unit(unit, factor):
    stations = alpine(unit=unit)
    stations["load_50"] /= factor
    study = case_study(ALPS, stations, filters=Filters(max_elevation_m=None))
    assert study.all_values.at(1500) == pytest.approx(7)
    slope = elevation_factor(stations, filters=None).slope
    assert slope == pytest.approx(0.004)
    assert list(member_answers(study, slope=slope, units="kPa")["load"]) == pytest.approx([7] * 6)
    with pytest.raises(SettingError, match="must not be assumed elsewhere"):
        member_answers(study)
    with pytest.raises(SettingError, match="kPa per m"):
        member_answers(study, slope=2.1)


def test_doubts_are_noted():
    high = Place(latitude=46.8, longitude=9.8, elevation_m=2500)
    study = case_study(high, alpine(longitude=[9.8] * 4 + [None]), filters=None)
    assert "site is above its stations" in study.notes[0]
    assert "have no position: 1" in study.notes[-1]


@pytest.mark.parametrize(
    ("stations", "options", "error", "cause"),
    [
        (alpine(), {}, FitError, "5 left out: above 2,500 ft"),
        (alpine().drop(columns="winters"), {}, FitError, "record length unknown"),
        (alpine().drop(columns="ratio"), {}, FitError, "pg/pmax unknown"),
        (alpine(longitude=-9.8), {}, FitError, "0 of the 0 within 25 miles"),
        (alpine().head(0), {}, FitError, "0 of the 0"),
        (alpine(elevation_m=500), {}, FitError, "one elevation"),
        (alpine(load_50=-9999), {}, InputError, "Row 1"),
        (alpine(load_50="deep"), {}, InputError, "text"),
        (alpine().drop(columns="load_50"), {}, InputError, "load_50"),
        ("stations.csv", {}, InputError, "station_loads"),
        (alpine(), {"radius_km": -1}, SettingError, "radius"),
        (alpine(), {"nearest": 2}, SettingError, "3 or more"),
    ],
)
def test_refusals(stations, options, error, cause):
    with pytest.raises(error, match=cause):
        case_study(ALPS, stations, **options)


def test_impossible_places_and_filters():
    with pytest.raises(InputError):
        Place(latitude=143, longitude=-71, elevation_m=300)
    with pytest.raises(SettingError):
        Filters(min_ratio=2)


def test_the_members_at_salisbury():
    answers = member_answers(case_study("Salisbury", salisbury_stations()))
    # From Figure 3: the ten stations nearer than 15 miles with 20 winters and pg/pmax up to 1.5.
    loads = np.array([69, 72, 101, 75, 72, 76, 69, 73, 74, 83])
    feet = np.array([600, 430, 930, 970, 760, 700, 620, 400, 800, 780])
    carried = loads + 0.021 * (900 - feet)
    eight = [0, 1, 2, 4, 5, 6, 7, 8]
    weighed = np.polyfit([*feet[4:], 1170, 700], [*loads[4:], 86, 81], 1)
    expected = [
        np.polyval(np.polyfit(feet[eight], loads[eight], 1), 900),
        carried[eight].mean(),
        (carried[eight].min() + carried[eight].max()) / 2,
        np.polyval(weighed, 900),
        carried.mean(),
        carried.mean(),
    ]
    assert list(answers["load"]) == pytest.approx(expected)
    assert consensus(answers).load == 80


def test_members_differ_in_whom_they_admit():
    stations = alpine(
        winters=[16, 30, 30, 30, 30],
        ratio=[1.2, 1.7, 1.7, 1.55, 1.2],
        network=["co-op", "co-op", "non-NWS", "non-NWS", "co-op"],
    )
    answers = member_answers(case_study(ALPS, stations, filters=None), slope=0.004)
    assert list(answers["stations"]) == [3, 3, 3, 1, 4, 1]
    assert list(answers["load"].isna()) == [False, False, False, True, False, False]
    assert "needs 3 stations" in answers["reason"].iloc[3]
