import gzip
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from download_server import serving_downloads
from station_samples import DENVER, station_line

from snowtools import design_loads, load_records, winter_maxima
from snowtools.datasets.simulated_weather import simulated_weather_record
from snowtools.density import MassBalance, get_conversion
from snowtools.density.weather_blend import BIAS_FACTOR
from snowtools.maxima import WinterRules
from snowtools.pooled.conversion_error import WEATHER_ERROR, error_ends
from snowtools.records import Station
from snowtools.report.calculation import report_html

WEATHER, DEFAULT = get_conversion("weather"), get_conversion("default")
DRY = simulated_weather_record(3, winters=20)


def changed(record, **columns):
    return replace(record, values=record.values.assign(**columns))


# The same depths from twice the water: snow that the default must get wrong.
WET = changed(DRY, precipitation_mm=2 * DRY.values["precipitation_mm"])


def over_default(record):
    """Each winter's maximum over the default's."""
    weather, default = (
        winter_maxima(record, conversion=name, rules=WinterRules(source="depth"))
        for name in ("weather", "default")
    )
    return pd.Series((weather["load"] / default["load"]).to_numpy(), weather["winter"])


def without_gauge(record, days):
    caught = record.values["precipitation_mm"].copy()
    caught.loc[days] = np.nan
    return changed(record, precipitation_mm=caught)


def test_it_is_the_geometric_mean_of_the_default_and_the_balance_at_3_m_s():
    calm = replace(WET, values=WET.values.drop(columns="wind_m_s"))
    mean = np.sqrt(DEFAULT.loads(calm) * MassBalance(3).loads(calm))
    assert WEATHER.loads(WET) == pytest.approx(BIAS_FACTOR * mean)


def test_measured_water_is_never_read():
    assert (WEATHER.loads(changed(WET, swe_mm=0.0)) == WEATHER.loads(WET)).all()


@pytest.mark.parametrize("absent", ["precipitation_mm", "tmean_c"])
@pytest.mark.parametrize("empty", [True, False])
def test_a_record_without_weather_gets_the_default_and_its_name(absent, empty):
    values = WET.values.assign(**{absent: np.nan}) if empty else WET.values.drop(columns=absent)
    found, default = (
        winter_maxima(
            replace(WET, values=values), conversion=name, rules=WinterRules(source="depth")
        )
        for name in ("weather", "default")
    )
    pd.testing.assert_frame_equal(found, default)


def test_winters_without_weather_make_no_step():
    whole, half = over_default(WET), over_default(without_gauge(WET, slice(None, "2010-06-30")))
    assert whole.mean() > 1.15
    assert half.loc[2011:].to_numpy() == pytest.approx(whole.loc[2011:].to_numpy())
    assert half.loc[:2010].to_numpy() == pytest.approx(whole.loc[2011:].mean(), rel=0.06)
    assert "used in 10 of 20 winters" in WEATHER.describe(
        without_gauge(WET, slice("2010-07", None))
    )


def test_one_winter_of_weather_moves_the_others_a_third_as_far():
    ratios = over_default(without_gauge(WET, slice(None, "2019-06-30")))
    assert ratios[2005] == pytest.approx(ratios[2020] ** (1 / 3))


def test_a_winter_fades_out_as_its_gauge_loses_days():
    snowy = WET.values.loc["2009-07":"2010-06"].query("depth_mm > 0").index
    order = np.random.default_rng(0).permutation(snowy)
    shares = [
        WEATHER.for_record(without_gauge(WET, order[:count])).weather_share
        for count in range(0, len(order), 2)
    ]
    lost = shares[0] - shares[-1]
    assert shares[0] == pytest.approx(1)
    assert 0 < -np.diff(shares).min() < lost / 4


def test_zeros_that_stand_for_an_unread_gauge_do_not_lighten_a_winter():
    caught = WET.values["precipitation_mm"].copy()
    caught.loc["2009-07":"2010-06"] = 0
    assert over_default(changed(WET, precipitation_mm=caught))[2010] > 1.1


@pytest.mark.parametrize(
    ("column", "wrong"),
    [
        ("precipitation_mm", lambda mm: mm / 25.4),
        ("precipitation_mm", lambda mm: mm * 10),
        ("precipitation_mm", lambda mm: mm - 1),
        ("tmean_c", lambda celsius: celsius * 1.8 + 32),
        ("tmean_c", lambda celsius: celsius * 10),
    ],
)
def test_weather_in_the_wrong_unit_is_not_used_and_the_note_says_so(column, wrong):
    record = changed(DRY, **{column: wrong(DRY.values[column])})
    assert (WEATHER.loads(record) == DEFAULT.loads(record)).all()
    assert WEATHER.describe(record).startswith("the weather was not used")
    assert "check its units" in WEATHER.describe(record)


def test_mountain_snow_is_left_to_the_default():
    deep = changed(WET, **WET.values[["depth_mm", "precipitation_mm"]] * 8)
    assert (WEATHER.loads(deep) == DEFAULT.loads(deep)).all()
    assert "mountains" in WEATHER.describe(deep)


@pytest.mark.parametrize(
    ("name", "units"),
    [
        ("cdo_inches_denver.csv", "in"),
        ("cdo_inches_attributes.csv", "in"),
        ("cdo_metric_detroit.csv", "mm"),
        ("ghcn_by_station_USW00014739.csv.gz", None),
    ],
)
def test_noaas_downloads_deliver_their_weather(data, name, units):
    record = load_records(data / "formats" / name, input_units=units).records[0]
    assert WEATHER.for_record(record).weather_share > 0.8


def pooled(record, **options):
    rules = WinterRules(source="depth")
    return design_loads(record, method="pooled", rules=rules, interval=0.9, **options)


def test_pooled_uses_it_says_so_and_has_its_error_in_the_interval():
    placed = replace(WET, station=Station("wet", "", 42, -76, 300))
    found, earlier = pooled(placed), pooled(placed, conversion="default")
    assert found.settings["Depth to load"] == "weather"
    assert any("were used in 20 of 20 winters" in note for note in found.notes)
    assert found.table["load_50"][0] > 1.1 * earlier.table["load_50"][0]
    assert error_ends(WEATHER.for_record(placed), placed)[0] == pytest.approx(WEATHER_ERROR)
    half = WEATHER.for_record(without_gauge(placed, slice("2010-07", None)))
    assert WEATHER_ERROR < error_ends(half, placed)[0] < error_ends(DEFAULT, placed)[0]
    assert "1.08 × √(load from depth" in report_html(found)
    studys = design_loads(placed, rules=WinterRules(source="depth"))
    assert studys.settings["Depth to load"] == "default"


def test_a_fetched_station_has_its_weather(no_data, monkeypatch):
    days = WET.values.loc["2012-07":]
    columns = {"SNWD": days["depth_mm"], "PRCP": 10 * days["precipitation_mm"]}
    columns |= {"TMAX": 10 * days["tmean_c"] + 40, "TMIN": 10 * days["tmean_c"] - 40}
    rows = (
        f"{DENVER},{day:%Y%m%d},{element},{value:.0f},,,0,\n"
        for element, values in columns.items()
        for day, value in values.items()
    )
    with serving_downloads(monkeypatch) as server:
        listed = station_line(DENVER, 39.8, -104.9, 1611.2, "CO", "DENVER")
        server.replies["/ghcnd-stations.txt"] = [listed.encode()]
        server.replies[f"/by_station/{DENVER}.csv.gz"] = [gzip.compress("".join(rows).encode())]
        assert design_loads(DENVER, method="pooled").table["conversion"][0] == "weather"
