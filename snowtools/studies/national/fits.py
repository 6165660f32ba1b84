"""Sites to distributions: shape screen, smoothing, limits, refit, Tier 3 (§4.6, §6.4, §6.5)."""

import numpy as np
import pandas as pd

from snowtools.datasets.ecoregions import ecoregions
from snowtools.fitting import Distribution, FitMethod, fit_maxima
from snowtools.fitting.distribution import PARAMETERS
from snowtools.fitting.fit import PLAUSIBLE_GEV_SHAPE
from snowtools.flags import Flag, error_flag
from snowtools.loads.flags import add_remark, overrule
from snowtools.loads.recipe import SiteFits, fit_each
from snowtools.loads.settings import Settings
from snowtools.mapping.places import positions
from snowtools.mapping.regions import compact_groups
from snowtools.maxima.tiers import NO_TIER
from snowtools.pooling.shape import FEWEST_SITES, ShapeSurface
from snowtools.pooling.tiers import super_station_fits
from snowtools.studies.national.regional_shape import regional_shapes

OWN_FIT = FitMethod(estimator="lmoments", shape_limits=None, low_outliers=True)
_SITES_PER_GROUP = 100
_GIVEN_SHAPE = "The intervals take each site's smoothed, borrowed or fixed shape as exact."
_UNSMOOTHED = Flag(
    "own shape", f"it keeps its own shape, since smoothing needs positions and {FEWEST_SITES} sites"
)
_NO_INTERVAL = Flag("no interval", "no interval, since a Tier 3 fit is pooled over several sites")
_NEAR_TIER_1 = Flag(
    "near a longer record", "a Tier 1 site is close by, so this shorter record is not used (§4.6)"
)
_NEAR_A_FIT = Flag(
    "near a fitted site", "a Tier 1 or 2 site is close by, so this one is not used (§4.6)"
)
_ODD_SHAPE = Flag(
    "implausible shape",
    "its own shape, {own:.2f}, is beyond ±0.5: look for misreported winters (§6.4.2)",
)
_NO_TIER = Flag(
    "no tier",
    "with {count} winters, {snowy} of them with snow, the record qualifies for no tier (§4.6)",
)


def fit_network(sites: pd.DataFrame, maxima: pd.DataFrame, settings: Settings) -> SiteFits:
    """The recipe for a whole network.

    `sites` is that of `merge_stations`, with a `region` that is empty outside the ecoregions.
    `left_out` is true where a rule of the study, and no fault, leaves a site without a fit.
    """
    shape = "smoothed" if settings.shape is None else settings.shape
    method = settings.fit or FitMethod()
    sites = sites.assign(own_shape=_own_shapes(sites, maxima))
    plausible = sites["own_shape"].abs() <= PLAUSIBLE_GEV_SHAPE
    sites = sites.join(_shapes(sites, plausible, shape, method.limits()))
    fits = fit_each(sites[[]].reset_index(), maxima, method, "", shape=sites["fixed"].to_numpy())
    sites = sites.join(fits.distribution.to_table().set_axis(sites.index))
    verdict = ["status", "flags", "remarks"]
    sites[verdict] = fits.sites[verdict].to_numpy()
    if shape == "smoothed":
        alone = (sites["shape_source"] == "own").to_numpy()
        add_remark(sites, alone, _UNSMOOTHED)
    _fit_tier_three(sites, maxima)

    tier = sites["tier"]
    near_first = (plausible & (tier == 1)).groupby(sites["neighbourhood"]).transform("any")
    near_fitted = tier.isin([1, 2]).groupby(sites["neighbourhood"]).transform("any")
    refused = sites["refusal"] != ""
    why = (error_flag("no regional shape", cause) for cause in sites["refusal"][refused])
    overrule(sites, refused, why, "failed")
    rules = {
        _NEAR_TIER_1: (tier == 2) & near_first,
        _NEAR_A_FIT: (tier == 3) & near_fitted,
        _ODD_SHAPE: sites["own_shape"].notna() & ~plausible,
        _NO_TIER: (tier == NO_TIER) & (sites["winters"] > 0),
    }
    for flag, broken in rules.items():
        cases = sites.loc[broken, ["own_shape", "winters", "snowy_winters"]].fillna(0).itertuples()
        why = (flag.of(own=own, count=count, snowy=snowy) for _, own, count, snowy in cases)
        overrule(sites, broken, why, "failed")
        refused |= broken
    unfitted = sites["status"] == "failed"
    sites.loc[unfitted, list(PARAMETERS)] = np.nan
    sites.loc[unfitted, "shape_source"] = ""
    sites["left_out"] = refused
    no_own_fit = maxima["site"].isin(sites.index[unfitted | (tier == 3)])
    marked = fits.maxima.assign(flags=maxima["flags"].where(no_own_fit, fits.maxima["flags"]))
    distribution = Distribution.from_table(sites)
    pooled = (sites["shape_source"] == "super-station").to_numpy()
    if settings.interval:
        add_remark(sites, pooled, _NO_INTERVAL)

    def resample(row: int, seed: int) -> Distribution | None:
        assert fits.resample
        return None if pooled[row] else fits.resample(row, seed)

    internal = ["fixed", "refusal", "neighbourhood", "family", *PARAMETERS]
    return SiteFits(
        sites=sites.drop(columns=internal).reset_index(),
        maxima=marked,
        distribution=distribution,
        description="The national study's chain (Bean et al. 2021, ch. 4 and 6).",
        resample=resample,
        notes=(_GIVEN_SHAPE,) if settings.interval and shape != "own" else (),
    )


def _own_shapes(sites: pd.DataFrame, maxima: pd.DataFrame) -> pd.Series:
    chosen = maxima[maxima["kept"] & maxima["site"].isin(sites.index[sites["tier"].isin([1, 2])])]
    own = fit_maxima(chosen, OWN_FIT, strict=False).table
    return own.set_index("site")["shape"].reindex(sites.index)


def _shapes(
    sites: pd.DataFrame, plausible: pd.Series, shape: float | str, limits: tuple[float, float]
) -> pd.DataFrame:
    """The shape at which each site is `fixed`, its `shape_source`, and any `refusal`."""
    table = pd.DataFrame({"fixed": np.nan, "shape_source": "own", "refusal": ""}, sites.index)
    if not isinstance(shape, str):
        return table.assign(fixed=shape, shape_source="fixed")
    if shape == "regional":
        borrowed, refusals = regional_shapes(sites)
        return table.assign(fixed=borrowed.clip(*limits), shape_source=shape, refusal=refusals)
    if shape == "smoothed":
        placed = plausible & sites[["latitude", "longitude"]].notna().all(axis=1)
        inside = sites["region"] != ""
        # Alaska and other countries are smoothed apart, so that they bend no ecoregion's surface.
        for rows, by_ecoregion in ((placed & inside, True), (placed & ~inside, False)):
            if rows.sum() >= FEWEST_SITES:
                polygons = ecoregions()["geometry"] if by_ecoregion else None
                smoothed = ShapeSurface(sites[rows], polygons).at(sites[rows])
                table.loc[rows, "fixed"] = smoothed.clip(*limits)
                table.loc[rows, "shape_source"] = shape
    return table


def _fit_tier_three(sites: pd.DataFrame, maxima: pd.DataFrame) -> None:
    """Replace the Tier 3 sites' fits, in place."""
    if not (sites["tier"] == 3).any():
        return
    tiered = sites[sites["tier"] != NO_TIER]
    near_fitted = (tiered["tier"] < 3).groupby(tiered["neighbourhood"]).transform("any")
    tiered = tiered[~near_fitted | (tiered["tier"] < 3)]
    fits = super_station_fits(tiered.assign(region=_pooling_regions(tiered)), maxima)
    overrule(sites, sites.index.isin(fits.index), None, "ok")
    for column, values in fits.assign(shape_source="super-station").items():
        sites.loc[fits.index, column] = values


def _pooling_regions(sites: pd.DataFrame) -> pd.Series:
    """The ecoregion, or else a compact group of sites; a site with no position is its own."""
    regions = sites["region"].mask(sites["region"] == "", "site " + sites.index.to_series())
    outside = (sites["region"] == "") & sites[["latitude", "longitude"]].notna().all(axis=1)
    if outside.any():
        place = positions(sites["latitude"][outside], sites["longitude"][outside])
        groups = compact_groups(place, max(1, len(place) // _SITES_PER_GROUP))
        regions[outside] = [f"group {number}" for number in groups]
    return regions
