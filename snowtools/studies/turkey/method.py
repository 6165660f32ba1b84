"""The Turkish study's fit (Temel 2020, §3.5 and §3.6), at stations taken one by one."""

from collections.abc import Sequence

from snowtools.fitting import FitMethod
from snowtools.loads.recipe import SiteFits, StationMaxima, fit_stations
from snowtools.loads.settings import Settings

# The top 13 of 40 years. Every year is ranked, so snow-free ones hold the lowest ranks.
FIT = FitMethod("lognormal", "tail", 1 / 3, "blom", point_mass=False)


def fit_sites(stations: Sequence[StationMaxima], settings: Settings) -> SiteFits:
    words = "Each station is fitted on its own, as in the Turkish study (Temel 2020, §3.5)."
    return fit_stations(stations, settings.fit or FIT, words, shape=settings.fixed_shape())
