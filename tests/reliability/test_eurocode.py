"""The Eurocode scenario against the member of CEN's calibration (Köhler's JCSS CodeCal 2.0)."""

import numpy as np
import pytest
from scipy import stats

from snowtools import Scenario, reliability_index, targeted_loads
from snowtools.reliability import load_scenario, save_scenario

EUROCODE = Scenario.preset("eurocode")
ROOF_LOAD = 0.8208  # The calibration's characteristic value, over the mean 50-year maximum.


def winters(mean_of_fifty):
    """One winter's Gumbel, whose largest of 50 has this mean and a COV of 0.2."""
    scale = 0.2 * mean_of_fifty * np.sqrt(6) / np.pi
    return stats.gumbel_r(mean_of_fifty - (np.euler_gamma + np.log(50)) * scale, scale)


def lognormal(rng, mean, cov, size):
    variance = np.log1p(cov**2)
    return mean * rng.lognormal(-variance / 2, np.sqrt(variance), size)


@pytest.mark.parametrize(("snow_share", "beta"), [(0.3, 3.87), (0.8, 2.56)])
def test_the_calibrations_member_has_its_simulated_index(snow_share, beta):
    member = EUROCODE.replace(dead_load_kpa=1 - snow_share)
    found = reliability_index(winters(snow_share), snow_share * ROOF_LOAD / 0.8, member)
    assert found.item() == pytest.approx(beta, abs=0.03)


def test_a_member_sized_as_the_note_says_reaches_the_target_in_the_sources_own_variables():
    rng, size, dead = np.random.default_rng(0), 2_000_000, EUROCODE.dead_load_kpa
    s_k = targeted_loads(winters(2.0), EUROCODE)[0, 0]
    section = (1.35 * dead + 1.5 * 0.8 * s_k) / 0.83
    strength = section * lognormal(rng, 1.15, 0.05, size) * lognormal(rng, 1, 0.05, size)
    weight = dead * (0.6 * rng.normal(1, 0.025, size) + 0.4 * rng.normal(1, 0.1, size))
    snow = lognormal(rng, 0.81, 0.26, size) * winters(2.0).ppf(rng.random(size) ** (1 / 50))
    failed = strength < lognormal(rng, 1, 0.1, size) * (weight + snow)
    assert stats.norm.isf(failed.mean()) == pytest.approx(3.3, abs=0.03)


def test_a_saved_copy_still_says_what_it_rests_on(tmp_path):
    save_scenario("eurocode", tmp_path / "s.toml")
    saved = load_scenario(tmp_path / "s.toml")
    assert saved == EUROCODE
    assert "second-hand" in saved.describe()["Source"]


def test_the_command_says_which_load_it_gives_and_on_what_source(run):
    result = run("loads", "kutahya", "--scenario", "eurocode", "--units", "kPa")
    said = " ".join((result.stdout + result.stderr).split())
    assert "shape coefficient of 0.8 and a load factor of 1.5" in said
    assert "second-hand source" in said
