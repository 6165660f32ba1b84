import io
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lmoments3 import distr
from scipy import stats

from snowtools.datasets.simulated_weather import simulated_weather_record
from snowtools.density import get_conversion
from snowtools.density.mass_balance import MassBalance, corrected_precipitation
from snowtools.errors import InputError, SettingError
from snowtools.flags import in_words
from snowtools.loads.recipe import reduce_records
from snowtools.loads.settings import Settings
from snowtools.maxima import WinterRules
from snowtools.records import Station
from snowtools.studies.china import method as china
from snowtools.studies.china.validation import real_validation
from snowtools.units import KPA_PER_MM_WATER

NAN = math.nan
DEPTH_ONLY = Settings(method="china", rules=WinterRules(source="depth"))


def china_fits(records, settings, **choices):
    return china.fit_sites(reduce_records(records, settings), settings, **choices)


@pytest.fixture(scope="session")
def weather(record):
    def make(depth, precipitation, tmean_c=-5, wind_m_s=0, **options):
        columns = {"precipitation_mm": precipitation, "tmean_c": tmean_c, "wind_m_s": wind_m_s}
        return record(depth, **columns, **options)

    return make


def water(site, model=None):
    return (model or MassBalance()).loads(site) / KPA_PER_MM_WATER


def test_a_case_worked_out_by_hand(weather):
    site = weather([0, 100, 95, 150, 100, 0], [6, 8, 0, 5, 4, 3], [-5, -5, -5, 0, 3, 3], 2)
    # At 2 m/s the gauge catches exp(−0.112) = 0.89404 of the snow and 0.92127 of the rain.
    # Day 1: no snow lies, so the 6 mm are discarded.
    # Day 2: (8 + 0.3) / 0.89404 = 9.2837 mm, in a layer of 100 mm.
    # Day 3: the layer may settle to 100 / 1.05 = 95.238; 95 loses 0.25 %, leaving 9.2605.
    # Day 4: half snow, 2.65 / 0.89404 = 2.9641, and half rain, 2.65 / 0.92127 = 2.8765, which is
    #        less than 3 % of 150: 15.1011. The layers are now 95 / 1.05 = 90.476 and 55 mm.
    # Day 5: they may lose 145.476 / 21 = 6.927 mm; 100 / 143.073 = 0.69895 of the water stays,
    #        10.5549, and of 4.667 mm of rain the pack holds 3: 13.5549.
    assert water(site) == pytest.approx([0, 9.2837, 9.2605, 15.1011, 13.5549, 0], abs=2e-4)
    days = MassBalance().days(site)
    assert days["gain_mm"].sum() == pytest.approx(days["loss_mm"].sum())


def test_a_layer_settles_for_ten_days_and_no_longer(weather):
    depths = [0, *(100 / 1.05 ** np.arange(12))]
    found = water(weather(depths, [0, 9.7] + [0] * 11))
    assert found == pytest.approx([0, *[10] * 11, 10 / 1.05])


def test_traces_and_gales():
    snow, rain = corrected_precipitation(
        np.array([0, 0.01, 0.1, 9.7]), np.full(4, -1.0), np.array([5, 5, 0, 30])
    )
    assert snow == pytest.approx([0, 0.075, 0.3, 7.5 * math.exp(0.056 * 6.2)])
    assert rain == pytest.approx([0, 0.025, 0.1, 2.5 * math.exp(0.041 * 7.3)])


@given(st.lists(st.tuples(st.floats(0, 3000), st.floats(0, 300), st.floats(-30, 15)), min_size=1))
def test_density_stays_within_50_and_400(weather, days):
    depth, precipitation, temperature = np.array(days).T
    found = water(weather(depth, precipitation, temperature, 4))
    assert (found >= 0.05 * depth - 1e-9).all()
    assert (found <= 0.4 * depth + 1e-9).all()


def test_gaps_follow_the_stated_rules_and_are_never_zero(weather):
    depth, falls = [0, 100, 200] + [200] * 7, [0, 9.7, 9.7] + [0] * 7
    assert water(weather(depth, [0, 9.7, NAN, *falls[3:]]))[2] == pytest.approx(10 + 100 * 0.1)
    # Zero degrees would halve the snow, and a calm would leave it uncorrected.
    assert water(weather(depth, falls, [-6, NAN, *[-6] * 8]))[1] == pytest.approx(10)
    windy = water(weather(depth, falls, wind_m_s=[5, NAN, *[5] * 8]))
    assert windy[1] == pytest.approx(10 * math.exp(0.28))

    short = water(weather([0, 100, NAN, 300, 300], [0, 9.7, 9.7, 9.7, 0]))
    np.testing.assert_allclose(short, [0, 10, NAN, 30, 30])
    long = water(weather([0, 100, *[NAN] * 5, 300], [0, 19.7, *[0] * 6]))
    assert long[-1] == pytest.approx(300 * 0.2)
    assert water(weather([400, 400], [0, 0]))[0] == pytest.approx(400 * 0.15)


def test_absent_rows_are_gaps_too(weather):
    full = weather([0, 100, NAN, 300] + [300] * 6, [0, 9.7, NAN, 9.7] + [0] * 6)
    absent = replace(full, values=full.values.dropna())
    assert water(absent) == pytest.approx(np.delete(water(full), 2))


def test_a_winter_with_too_little_weather_is_left_out_and_named(weather):
    site = weather([0, 100, 200, 200], [0, NAN, NAN, 1])
    assert np.isnan(water(site)).all()
    assert "1 winter(s) not converted" in MassBalance().describe(site)


def test_a_missing_element_is_refused_unless_wind_is_stated(weather):
    with pytest.raises(InputError, match="no precipitation"):
        water(weather([0, 100], NAN))
    calm = weather([0, 100], [0, 9.7], wind_m_s=NAN)
    with pytest.raises(InputError, match="mass-balance:3"):
        water(calm)
    assert water(calm, get_conversion("mass-balance:5"))[1] == pytest.approx(10 * math.exp(0.28))


def test_first_order_precipitation_is_moved_to_the_morning_readings(weather):
    site = weather([0, 0, 100, 100, 100, 100, 100], [0, 10, 0, 0, 0, 0, 0], id="USW00000001")
    assert water(site)[2] == pytest.approx(7 + 0.3)


def test_equations_14_and_16():
    assert china.modelled_error([0.3, 0.6]) == pytest.approx([0.051639, -0.128364])
    assert china.code_load(0.4) == pytest.approx(0.588)


def test_the_family_is_chosen_by_aicc(record):
    chances = (np.arange(60) + 0.5) / 60
    laws = {"lognormal": stats.lognorm(0.9, scale=60), "gumbel": stats.gumbel_r(60, 25)}
    samples = {family: law.ppf(chances) for family, law in laws.items()}
    records = [record([NAN] * 60, step="winter", id=id, swe_mm=swe) for id, swe in samples.items()]
    assert list(china_fits(records, Settings(method="china")).distribution.family) == list(laws)

    loads = samples["gumbel"] * KPA_PER_MM_WATER
    best = stats.gumbel_r(*stats.gumbel_r.fit(loads)).logpdf(loads).sum()
    assert china.aicc_of_families([loads])["gumbel"][0] == pytest.approx(4 - 2 * best + 12 / 57)


def test_the_correction_applies_in_its_region_and_range_alone():
    snowy = simulated_weather_record(2)
    places = {"harbin": (45.75, 126.65), "fargo": (46.9, -96.8), "vladivostok": (43.1, 131.9)}
    records = [replace(snowy, station=Station(id, "", *place)) for id, place in places.items()]
    deep = snowy.values.assign(depth_mm=5 * snowy.values["depth_mm"])
    records.append(replace(snowy, station=Station("deep", "", *places["harbin"]), values=deep))
    fits = china_fits(records, DEPTH_ONLY)
    harbin, fargo, vladivostok, _ = fits.distribution.return_level(50)
    depth = fits.sites["depth_50_m"][0]
    assert harbin - fargo == pytest.approx(1.9869 * depth**2 - 1.1882 * depth + 0.1260)
    assert vladivostok == fargo != harbin
    assert "not corrected" in in_words(fits.sites)["remarks"][3]
    assert "too low" in in_words(fits.sites)["reason"][1]
    ratio = fits.resample(0, 0).return_level(50) / fits.resample(1, 0).return_level(50)
    assert np.median(ratio) == pytest.approx(harbin / fargo, rel=0.03)

    forced = china_fits(records[1:2], DEPTH_ONLY, correct=True)
    assert forced.distribution.return_level(50)[0] == pytest.approx(harbin)
    assert (
        china_fits(records[:1], Settings(method="china")).sites["correction_kpa"][0] == 0
    )  # Measured.
    with pytest.raises(SettingError, match="shape"):
        china_fits(records, Settings(method="china", shape=0.1))


def test_the_command_line_goes_on_past_a_station_without_weather(run, tmp_path):
    values = simulated_weather_record(2).values.drop(columns="swe_mm")
    values.to_csv(tmp_path / "full.csv")
    (2 * values[["depth_mm"]]).to_csv(tmp_path / "bare.csv")
    result = run("loads", tmp_path, "--method", "china", "--format", "csv", "--units", "kPa")
    table = pd.read_csv(io.StringIO(result.stdout), index_col="site")
    assert "no precipitation" in table["reason"]["bare"]
    assert table["winters"]["full"] == 25

    depths = values["depth_mm"].groupby((values.index + pd.Timedelta(days=92)).year).max().iloc[1:]
    depth_50 = stats.gumbel_r(**distr.gum.lmom_fit(depths.to_numpy(copy=True))).ppf(0.98)
    assert table["code_load_50_kpa"]["full"] == pytest.approx(1.47e-3 * depth_50, rel=1e-3)
    assert "Eq. 16" in result.stderr


@pytest.mark.real_data
def test_it_follows_measured_winters_better_than_the_codes_density():
    validation = real_validation()
    errors = validation.scores().set_index(["stations", "method"])["mean_absolute"]
    for stations in ("2 German", "16 first-order"):
        assert errors[stations, "mass balance"] < errors[stations, "code density"]
    fichtelberg = validation.days.query("site == 'fichtelberg'")
    assert fichtelberg["measured"].corr(fichtelberg["calculated"]) > 0.83  # The paper's least.
