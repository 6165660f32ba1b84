import math
from dataclasses import replace

import numpy as np
import pytest

from snowtools.datasets.national_sites import national_sites
from snowtools.datasets.normals import normals_at
from snowtools.density import CONVERSIONS, fit_power_law, get_conversion, snow_class
from snowtools.density.european import european_densities
from snowtools.errors import DataUnavailableError, FitError, InputError, SettingError
from snowtools.records import Station
from snowtools.units import FOOT, INCH, KPA_PER_MM_WATER, PSF

NEEDS_MORE = ("hill", "tree", "forest", "mass-balance")
SELF_CONTAINED = [
    *(name for name in CONVERSIONS if name not in NEEDS_MORE),
    *(f"europe:{rule}" for rule in european_densities()["rule"].unique()),
    "fixed:200",
    "hill:250,24",
]


def density(name, record):
    """kg/m³ on each row."""
    loads = get_conversion(name).loads(record)
    return 1000 * loads / KPA_PER_MM_WATER / record.values["depth_mm"].to_numpy()


def test_every_conversion_keeps_zeros_and_gaps_and_ignores_measured_water(record):
    plain = record([0, 300, np.nan, 0, 500], place=(40, -105, 2200))
    measured = replace(plain, values=plain.values.assign(swe_mm=999.0))
    for name in SELF_CONTAINED:
        loads = get_conversion(name).loads(plain)
        np.testing.assert_array_equal(np.sign(loads), [0, 1, np.nan, 0, 1], name)
        np.testing.assert_array_equal(get_conversion(name).loads(measured), loads, name)
        assert get_conversion(get_conversion(name).name) == get_conversion(name)
        with pytest.raises(InputError, match="negative"):
            get_conversion(name).loads(record([-9999, 10], place=(40, -105, 2200)))


@pytest.mark.parametrize(
    ("name", "inches", "psf"),
    [
        ("tobiasson", 10, 6.392),
        ("tobiasson-annual", 10, 7.145),
        ("colorado:compacted", 16, 0.584 * 32),
        ("rocky-mountain", 22, 19.8),
        ("rocky-mountain", 50, 86.1),
        ("fixed:1e2", 10, 5.202),  # An inch of water.
        ("power:0.5,2", 10, 50),
    ],
)
def test_printed_formulas(record, name, inches, psf):
    loads = get_conversion(name).loads(record([inches * INCH], step="winter"))
    assert loads[0] / PSF == pytest.approx(psf, rel=2e-4)


def test_snow_classes_of_the_colorado_papers_table_1():
    feet = np.array([5286, 5484, 3627, 7857, 10550, 9600, 6000, 6000, 8500, np.nan])
    latitude = [39.76, 39.99, 38.09, 40.16, 39.49, 39.53, 37.2, 39.2, 39, 39]
    longitude = [-104.87, -105.27, -102.63, -106.91, -106.17, -105.73, -104.5, -108, -106, -106]
    assert list(snow_class(feet * FOOT, latitude, longitude)) == [
        *["settled"] * 3,
        *["intermediate", "compacted", "compacted"],
        *["settled", "intermediate", "compacted", ""],
    ]


@pytest.mark.parametrize(("longitude", "feet"), [(-104.5, 7500), (-107, 7000), (math.nan, 7000)])
def test_intermediate_snow_is_halfway_between_the_curves_halfway_up(record, longitude, feet):
    site, colorado = (
        record([30 * INCH], place=(39, longitude, feet * FOOT)),
        CONVERSIONS["colorado"],
    )
    assert colorado.loads(site)[0] / PSF == pytest.approx((0.279 * 30**1.36 + 0.584 * 30**1.25) / 2)
    assert ("position is unknown" in colorado.describe(site)) == math.isnan(longitude)


def test_sturms_day_runs_from_minus_92_to_181(record):
    dates = ["2000-10-01", "2000-12-31", "2001-01-01", "2001-06-30", "2001-08-01"]
    expected = [373.8 * (1 - math.exp(-0.12 - 0.0038 * d)) + 223.7 for d in (-92, -1, 1, 181, 181)]
    assert density("sturm:alpine", record([1000] * 5, index=dates)) == pytest.approx(expected)


def test_hills_two_equations_have_equal_weight_on_day_180(record):
    rising = 0.0533 * 1000**0.9480 * 250**0.1701 * 24**-0.1314 * 180**0.2922
    melting = 0.0481 * 1000**1.0395 * 250**0.1699 * 24**-0.0461 * 180**0.1804
    found = density("hill:250,24", record([1000], start="2001-03-29"))
    assert found[0] == pytest.approx((rising + melting) / 2)


def test_seasonal_models_follow_the_southern_winter(record):
    north = record([1000], start="2001-02-01", place=(45, 7, 2000))
    south = record([1000], start="2001-08-02", place=(-45, 170, 2000))
    for name in ("sturm:alpine", "hill:250,24"):
        assert density(name, south) == pytest.approx(density(name, north), rel=0.01)


def test_european_rules(record):
    german = density("europe:germany", record([1000, 1529, 3000]))
    assert german == pytest.approx([247.795, 270, 270], abs=0.1)
    for metres, expected in ((1400, 300), (1600, 350)):
        site = record([500], place=(47, 13, metres))
        assert density("europe:Austria", site) == pytest.approx([expected])
        assert ("top of 250-300" in get_conversion("europe:austria").describe(site)) == (
            metres < 1500
        )
    norway = record([500, 500], index=["2000-11-01", "2001-06-01"])
    assert density("europe:norway", norway) == pytest.approx([225, 325])


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("colorado", "elevation"),
        ("europe:austria", "elevation"),
        ("sturm:alpine", "date"),
        ("hill:250,24", "date"),
        ("forest", "date"),
        ("mass-balance", "daily"),
    ],
)
def test_a_missing_input_is_named(record, name, cause):
    with pytest.raises(InputError, match=cause):
        get_conversion(name).loads(record([100, 200], step="winter"))


@pytest.mark.parametrize(
    "text",
    [
        *("", "snow", "fixed", "fixed:0.25", "fixed:nan", "fixed:2,3", "sturm", "sturm:desert"),
        *("europe:mars", "hill:250", "hill:-1,20", "power:1,0", "mass-balance:-1", 250, None),
    ],
)
def test_a_bad_name_is_refused(text):
    with pytest.raises(SettingError):
        get_conversion(text)


def test_a_power_law_is_recovered_from_pairs_in_any_unit(tmp_path):
    inches = np.arange(4.0, 60, 4)
    psf = 0.4 * inches**1.3
    tables = {
        "depth_in,load_psf": (inches, psf),
        "Depth_cm, SWE_mm": (inches * 2.54, psf * PSF / KPA_PER_MM_WATER),
    }
    for header, columns in tables.items():
        np.savetxt(tmp_path / "Pairs.csv", np.transpose(columns), "%.8g", ",", "\n", header, "", "")
        law = get_conversion(f"pairs:{tmp_path / 'Pairs.csv'}")
        assert (law.coefficient, law.exponent) == pytest.approx((0.4, 1.3), rel=1e-5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("depth_in,load_psf\n1,2,3\n", "two numbers"),
        ("depth_in,load_psf\n", "two numbers"),
        ("depth_in,load_psf\n10,8\n", "at least 5"),
        ("depth_mm,swe_cm\n100,20\n200,50\n", "Check the units"),
        ("a,b\n1,2\n", "depth_in,load_psf"),
    ],
)
def test_a_bad_file_of_pairs_is_refused(tmp_path, text, cause):
    (tmp_path / "pairs.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        get_conversion(f"pairs:{tmp_path / 'pairs.csv'}")


def test_unrelated_pairs_are_refused():
    with pytest.raises(FitError, match="exponent"):
        fit_power_law([100, 200, 300, 400, 500], [1, 0.9, 0.8, 0.7, 0.6])


def test_the_command_line_takes_parameters(run, tmp_path):
    (tmp_path / "depths.csv").write_text("winter,depth_mm\n2001,1000\n2002,500\n", encoding="utf-8")
    words = ("--conversion", "fixed:200", "--units", "kPa", "--format", "csv")
    assert "1.961" in run("maxima", tmp_path / "depths.csv", *words).stdout


@pytest.mark.real_data
def test_normals_at_a_site_are_its_own_and_are_refused_abroad():
    sites = national_sites().iloc[::80]
    places = sites[["latitude", "longitude", "elevation_m"]].to_numpy()
    found = np.array([normals_at(Station("site", "", *place)) for place in places])
    assert np.median(abs(found[:, 0] / sites["winter_precipitation_mm"] - 1)) < 0.01
    assert np.median(abs(found[:, 1] - sites["coldest_month_c"])) < 0.1
    with pytest.raises(InputError, match="conterminous US"):
        normals_at(Station("Kütahya", "", 39.4, 30.0, 950))


@pytest.mark.parametrize("name", ["hill", "tree", "forest"])
def test_without_data_the_models_that_need_it_say_so(record, no_data, name):
    with pytest.raises(DataUnavailableError, match="snowtools fetch"):
        get_conversion(name).loads(record([100], place=(40, -105, 1600)))
