"""The answer at a place, on a map whose every value is known in closed form."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from snowtools import NationalMap, loads_at
from snowtools.errors import InputError, SettingError, SnowtoolsWarning
from snowtools.mapping import Location, PlaceError
from snowtools.mapping.terrain import Ground
from snowtools.studies.national.map.elevation_guess import guess_elevation, widened
from snowtools.studies.national.map.inputs import MapInputs, simulated_inputs
from snowtools.studies.national.map.model import LOADS
from snowtools.units import PSF


def true_psf(metres):
    return 10 * 2 ** (metres / 500)


@pytest.fixture(scope="module")
def land():
    """It rises northward by 1,000 m a degree, and is at 1,000 m at 45.68° N."""
    axes = {"latitude": np.arange(45, 47, 0.04), "longitude": np.arange(-112, -110, 0.04)}
    return xr.DataArray(np.add.outer(1000 * (axes["latitude"] - 44.68), np.zeros(50)), axes)


@pytest.fixture(scope="module")
def known(land):
    """Loads double every 500 m. Two stations on one spot scatter about that, by a factor of 2."""
    sites = (
        simulated_inputs()
        .sites.iloc[:30]
        .assign(
            name=["HIGH", "HEAVY", "LIGHT", *["FAR"] * 27],
            latitude=[45.7, 45.75, 45.75, *np.linspace(46, 47, 27)],
            longitude=-111.04,
            elevation_m=[1500, 1000, 1000, *np.linspace(500, 2000, 27)],
            winter_precipitation_mm=100,
            coldest_month_c=0,
        )
    )
    load = true_psf(sites["elevation_m"]) * PSF * [1, 2, 0.5, *[1] * 27]
    ratios = {"load_50": 0.5, "rtl_I": 0.8, "rtl_II": 1, "rtl_III": 1.1, "rtl_IV": 1.2}
    sites = sites.assign(**{name: ratio * load for name, ratio in ratios.items()})
    return NationalMap("ols", inputs=MapInputs(sites, simulated_inputs().regions, land, True))


def test_why_the_stations_differ(known):
    place = loads_at(45.68, -111.04, 1000, national_map=known, nearest=3)
    parts = place.nearest.set_index("name")[["by_elevation", "by_position", "by_record"]]
    assert parts.loc[["HIGH", "HEAVY", "LIGHT"]].to_numpy() == pytest.approx(
        np.array([[40, 0, 0], [0, 0, 40], [0, 0, -20]]), abs=1e-6
    )
    assert place.explanation[:2] == (
        "The map gives 40 psf for Category II. The 3 nearest stations have 20 to 80 psf, at "
        "elevations of 3,281 ft to 4,921 ft.",
        "HIGH, 1.4 miles away and 1,640 ft higher, has 80 psf, 40 psf more than here. "
        "Its elevation adds 40 psf.",
    )
    light = (
        "at the same elevation, has 20 psf, 20 psf less than here. Its own record is 20 psf below"
    )
    assert light in " ".join(place.explanation)
    assert place.profile["rtl_II"].tolist() == pytest.approx(true_psf(place.profile["elevation_m"]))
    assert (place.elevation_guessed, place.elevation_note, place.cautions) == (False, "", ())


@pytest.mark.parametrize("earlier", [False, True])
def test_a_load_that_falls_with_height_is_held_or_at_least_announced(known, earlier):
    """Loads halve every 500 m, so the largest is at the lowest of the nearest sites, 500 m."""
    inputs = known.inputs
    turned = 1600 / true_psf(inputs.sites["elevation_m"]) ** 2
    sites = inputs.sites.assign(**{name: inputs.sites[name] * turned for name in LOADS})
    falling = NationalMap(
        "ols", inputs=replace(inputs, sites=sites), interpolate_covariates=earlier
    )
    with pytest.warns(SnowtoolsWarning, match="from 80 psf lower down to 40 psf"):
        place = loads_at(45.68, -111.04, 1000, national_map=falling)
    assert place.loads["rtl_II"].item() == pytest.approx(40 if earlier else 80)
    mapped = falling.predict(place.loads.loc[[0, 0]].assign(elevation_m=[500, 1000]))
    assert mapped["status"].tolist() == ["ok", "case study"]


def test_a_guess_is_shown_and_can_be_changed(known):
    guessed = loads_at("45.68N 111.04W", national_map=known, units="kPa")
    assert (guessed.elevation_m, guessed.loads["elevation_guessed"].item()) == (1000, True)
    assert (
        "1,000 m, is a guess from the elevation grid. It could be anywhere from 968 m to 1,032"
        in repr(guessed)
    )
    changed = loads_at(guessed.location, elevation_m=1250, national_map=known)
    assert changed.loads["rtl_II"].item() == pytest.approx(true_psf(1250))
    assert "guess" not in repr(changed)


def test_a_town_takes_a_plausible_stations_elevation(land):
    stations = pd.DataFrame(
        {"name": ["IN FEET", "VALLEY"], "latitude": [45.68, 45.7], "elevation_m": [3000, 900]}
    ).assign(longitude=-111.04)
    town, point, off_grid = (
        guess_elevation(Location(latitude, -111.04, kind=kind), Ground(land), stations)
        for latitude, kind in ((45.68, "town"), (45.68, "coordinates"), (30, "town"))
    )
    assert (town.metres, town.source, point.metres, off_grid) == (
        900,
        "the station VALLEY",
        1000,
        None,
    )


def test_the_doubt_of_a_guess_adds_in_squares():
    loads = pd.DataFrame(
        {"rtl_II": [1.0], "rtl_II_lower": np.exp(-0.3), "rtl_II_upper": np.exp(0.5)}
    )
    wide = widened(loads, np.exp([-0.4]), np.exp([1.2]))
    assert np.log(wide.iloc[0]).tolist() == pytest.approx([0, -0.5, 1.3])


@pytest.mark.parametrize(
    ("arguments", "options", "error"),
    [
        (("Bozeman, MT", 1470), {}, SettingError),
        ((45.68,), {}, SettingError),
        (("Bozeman",), {"nearest": 0}, SettingError),
        (("Bozeman",), {"model": "best"}, SettingError),
        (("Bozeman",), {"elevation_m": np.nan}, InputError),
        (("Fairbanks, AK",), {}, InputError),
        (("Portland",), {}, PlaceError),
    ],
)
def test_refusals(arguments, options, error, known):
    with pytest.raises(error):
        loads_at(*arguments, national_map=known, **options)


@pytest.mark.parametrize(
    ("words", "message"),
    [(["Portland"], "Portland, ME"), (["Bozeman", "--elevaton", "1m"], "--elevaton")],
)
def test_the_command_refuses_before_it_needs_data(words, message, run, monkeypatch):
    monkeypatch.delenv("SNOWTOOLS_DATA", raising=False)
    result = run("site", *words)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.real_data
def test_a_mountain_town_by_name(run):
    first = run("site", "Telluride, CO", "--model", "idw", "--format", "csv")
    row = pd.read_csv(io.StringIO(first.stdout)).iloc[0]
    # The town is at 8,750 ft, and its cell of the grid 600 m higher.
    assert row["elevation_m"] == pytest.approx(2667, abs=50)
    assert (row["place"], row["elevation_guessed"]) == ("Telluride, CO", True)
    second = run("site", "telluride", "colorado", "--model", "idw")
    assert "at a guessed" in second.stdout
    assert "Fitting" not in second.stderr
