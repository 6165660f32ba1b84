"""Northeastern China (Mo et al. 2022): loads from a daily mass balance, and the code's value."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from snowtools.density import Conversion
from snowtools.density.formulas import FixedDensity
from snowtools.density.mass_balance import CODE_DENSITY
from snowtools.errors import SettingError
from snowtools.fitting import Distribution, FitMethod, fit_maxima, goodness_of_fit
from snowtools.flags import Flag
from snowtools.loads.flags import add_flag, add_remark
from snowtools.loads.recipe import SiteFits, StationMaxima, fit_stations, site_maxima, take_maxima
from snowtools.loads.settings import Settings
from snowtools.records import Record
from snowtools.units import KPA_PER_MM_WATER, PSF

FIT = FitMethod("lognormal", "lmoments")
CODE_FIT = FitMethod("gumbel", "lmoments")
# The paper states no range. Beyond this one the parabola soon outweighs the load that it corrects.
CORRECTED_DEPTHS_M = (0.1, 0.8)

_SOURCE = (
    "As in Mo et al. (2022), a daily mass balance gives the water equivalent where it is not "
    "measured."
)
_ANY_DENSITY = FixedDensity(100.0)  # Any fixed density gives the depth back.
_UNCORRECTED = Flag(
    "not corrected",
    "not corrected by Eq. 15, which holds only for 50-year depths of {:g} to {:g} m and the loads "
    "that go with them".format(*CORRECTED_DEPTHS_M),
)
_TOO_LOW = Flag(
    "uncorrected balance",
    "most winters come from the uncorrected mass balance, whose 50-year loads tend to be too low",
)
# Heilongjiang, Jilin and Liaoning, roughly, as longitude and latitude.
_REGION = shapely.from_wkt(
    "POLYGON ((121.0 38.6, 124.4 39.8, 127.0 41.5, 128.3 41.4, 131.3 42.5, 131.3 44.8, "
    "133.2 45.0, 135.1 48.4, 131.0 47.8, 130.6 48.9, 127.6 49.9, 126.0 52.9, 123.5 53.6, "
    "121.2 53.3, 122.5 51.5, 125.0 51.3, 124.5 48.3, 122.3 47.4, 121.6 45.9, 123.0 43.3, "
    "119.2 42.2, 118.8 40.7, 121.0 38.6))"
)


def modelled_error(depth_50_m: ArrayLike) -> np.ndarray:
    """μE of Eq. 14 in kPa, which Eq. 15 subtracts from the calculated 50-year load."""
    depth = np.asarray(depth_50_m, float)
    return -1.9869 * depth**2 + 1.1882 * depth - 0.1260


def code_load(depth_50_m: ArrayLike, density: float = CODE_DENSITY) -> np.ndarray:
    """Eq. 16 in kPa: the 50-year depth at the region's mean density in kg/m³, with g = 9.8."""
    return density * 9.8 * np.asarray(depth_50_m, float) / 1000


def reduce_record(record: Record, conversion: Conversion, settings: Settings) -> StationMaxima:
    """Its `detail` is the maxima of depth, for the code's load."""
    depths = take_maxima(record, _ANY_DENSITY, replace(settings.rules, source="depth"))
    return take_maxima(record, conversion, settings.rules)._replace(detail=depths)


def _fifty_year_depths(depths: Sequence[StationMaxima]) -> np.ndarray:
    """d50 in m for each station, from a Gumbel distribution as the code has it; NaN if no fit."""
    fit = fit_maxima(_kept_loads(site_maxima(depths), depths), CODE_FIT, strict=False)
    return fit.distribution.return_level(50) / (_ANY_DENSITY.density * KPA_PER_MM_WATER)


def aicc_of_families(series: Sequence[np.ndarray]) -> pd.DataFrame:
    """AICc (Eq. 13) of the lognormal and the Gumbel at their greatest likelihood, by site."""
    fits = {
        family: fit_maxima(series, FitMethod(family, "likelihood"), strict=False)
        for family in ("lognormal", "gumbel")
    }
    return pd.DataFrame({family: goodness_of_fit(fit)["aicc"] for family, fit in fits.items()})


def fit_sites(
    stations: Sequence[StationMaxima], settings: Settings, *, correct: bool | None = None
) -> SiteFits:
    """The recipe. `correct` applies Eqs. 14-15; None does so in northeastern China alone."""
    if settings.shape is not None:
        raise SettingError(
            "The china method fits a lognormal or a Gumbel distribution, which have no shape. "
            "Leave the shape out."
        )
    fits = fit_stations(stations, settings.fit or FIT, _SOURCE)
    if settings.fit is None:
        aicc = aicc_of_families(_kept_loads(fits.maxima, stations))
        gumbel = fit_stations(stations, CODE_FIT, _SOURCE)
        fits = _either(fits, gumbel, (aicc["gumbel"] < aicc["lognormal"]).to_numpy())
    depth = _fifty_year_depths([each.detail for each in stations])
    code = code_load(depth)
    codes = (
        f"{site}: the Chinese code's 50-year load (Eq. 16, {CODE_DENSITY:g} kg/m³) is "
        f"{load:.2f} kPa ({load / PSF:.1f} psf)"
        for site, load in zip(fits.sites["site"], code, strict=True)
        if not np.isnan(load)
    )
    table = fits.sites.assign(depth_50_m=depth, code_load_50_kpa=code)
    return _corrected(replace(fits, sites=table, notes=(*fits.notes, *codes)), correct)


def _kept_loads(maxima: pd.DataFrame, stations: Sequence[StationMaxima]) -> list[np.ndarray]:
    kept = maxima[maxima["kept"]]
    loads, rows = kept["load"].to_numpy(float), kept.groupby("site").indices
    return [loads[rows.get(each.station.id, [])] for each in stations]


def _either(lognormal: SiteFits, gumbel: SiteFits, takes_gumbel: np.ndarray) -> SiteFits:
    both = Distribution.concatenate([lognormal.distribution, gumbel.distribution])
    count = len(takes_gumbel)

    def resample(row: int, seed: int) -> Distribution | None:
        chosen = gumbel if takes_gumbel[row] else lognormal
        assert chosen.resample is not None
        return chosen.resample(row, seed)

    return replace(
        lognormal,
        distribution=both[np.arange(count) + count * takes_gumbel],
        description=f"{_SOURCE} Fit: lognormal or Gumbel, whichever has the lower AICc, "
        "by L-moments.",
        resample=resample,
    )


def _corrected(fits: SiteFits, correct: bool | None) -> SiteFits:
    """Eq. 15 moves the 50-year load; the whole distribution is scaled with it."""
    sites, kept = fits.sites.copy(), fits.maxima[fits.maxima["kept"]]
    wanted = np.full(len(sites), bool(correct))
    if correct is None:
        wanted = shapely.contains_xy(_REGION, sites["longitude"], sites["latitude"])
    # The error was modelled for the mass balance: other winters do not have it.
    balanced = kept["conversion"].str.startswith("mass-balance").groupby(kept["site"]).mean()
    share = balanced.reindex(sites["site"], fill_value=0.0).to_numpy(float)
    wanted &= share > 0
    depth, fifty = sites["depth_50_m"].to_numpy(), fits.distribution.return_level(50)
    correction = -share * modelled_error(depth)
    low, high = CORRECTED_DEPTHS_M
    applied = wanted & (depth >= low) & (depth <= high) & (fifty + correction > 0.5 * fifty)
    add_remark(sites, wanted & ~applied, _UNCORRECTED)
    add_flag(sites, (share > 0.5) & ~applied, _TOO_LOW)
    sites["correction_kpa"] = np.where(applied, correction, 0.0)
    if not applied.any():
        return replace(fits, sites=sites)
    factor = 1 + sites["correction_kpa"].to_numpy() / np.where(applied, fifty, 1.0)

    def resample(row: int, seed: int) -> Distribution | None:
        uncorrected = fits.resample(row, seed) if fits.resample else None
        return None if uncorrected is None else _scaled(uncorrected, factor[row])

    return replace(
        fits,
        sites=sites,
        distribution=_scaled(fits.distribution, factor),
        description=f"{fits.description} Corrected by Eqs. 14-15 at {applied.sum()} site(s).",
        resample=resample,
    )


def _scaled(fitted: Distribution, factor: ArrayLike) -> Distribution:
    logarithmic = np.isin(fitted.family, ("lognormal", "loggamma"))
    location = np.where(logarithmic, fitted.location + np.log(factor), fitted.location * factor)
    scale = np.where(logarithmic, fitted.scale, fitted.scale * factor)
    return Distribution(fitted.family, location, scale, fitted.shape, fitted.prop_zero)
