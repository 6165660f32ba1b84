"""CRREL's station fit (Tobiasson et al. 2002, §5): a line through the lognormal plot."""

from collections.abc import Sequence

from snowtools.fitting import FitMethod
from snowtools.flags import Flag
from snowtools.loads.flags import add_flag
from snowtools.loads.recipe import SiteFits, StationMaxima, fit_stations
from snowtools.loads.settings import Settings

# Figure 3 gives a load for records of 11 winters and none for those of 9. The report does not give
# the regression's direction. This one matches the other studies'; the reverse gives lower loads.
FIT = FitMethod("lognormal", "tail", 1.0, "blom", point_mass=False, min_winters=10)
MIN_WINTERS, MIN_RATIO, MAX_RATIO = 15, 0.9, 1.7  # §9
_EXTRAPOLATION = (
    "The New Hampshire study gives 50-year loads only. Targeted loads follow its lognormal far "
    "into the tail, and are often much higher than by the national method."
)
_OUTSIDE = Flag(
    "ratio to the record",
    "the 50-year load is {side} {limit} times the largest on record, so the study would leave "
    "this station out",
)


def fit_sites(stations: Sequence[StationMaxima], settings: Settings) -> SiteFits:
    """Adds the column `ratio`: the 50-year load over the largest on record, pg/pmax."""
    words = (
        "Each station is fitted on its own, as in the New Hampshire study (Tobiasson et al. 2002, "
        "§5)."
    )
    shape, notes = settings.fixed_shape(), (_EXTRAPOLATION,)
    fits = fit_stations(stations, settings.fit or FIT, words, shape=shape, notes=notes)
    sites, maxima = fits.sites, fits.maxima
    largest = maxima[maxima["kept"]].groupby("site")["load"].max().reindex(sites["site"])
    sites["ratio"] = ratio = fits.distribution.return_level(50) / largest.to_numpy()
    add_flag(sites, ratio > MAX_RATIO, _OUTSIDE.of(side="over", limit=MAX_RATIO))
    add_flag(sites, ratio < MIN_RATIO, _OUTSIDE.of(side="under", limit=MIN_RATIO))
    return fits
