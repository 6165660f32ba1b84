"""From snow sites to their own tails, their clusters, and the tails that they borrow."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from snowtools.arguments import given_or_default
from snowtools.fitting import Distribution, FitMethod
from snowtools.loads.recipe import SiteFits, fit_each
from snowtools.loads.settings import Settings
from snowtools.pooling.influence import altitude_clusters, heterogeneity
from snowtools.pooling.pooled_tail import TailPooling, detached_winters, pooled_bootstrap
from snowtools.studies.colorado.cautions import add_cautions, flag_borrowers, flag_suspects
from snowtools.studies.colorado.clustering import (
    FEWEST_TO_POOL,
    FIT,
    REACH_ELSEWHERE_KM,
    Clustering,
)
from snowtools.studies.colorado.geography import ELSEWHERE
from snowtools.studies.colorado.snow_sites import SnowSites

_REPLICATES = 500  # Each is a whole cluster.
_NOT_THE_PAPERS = " The coverage filters are the national study's; the paper has none."
_CLUSTER_COLUMNS = [
    "cluster_band_m",
    "cluster_winters",
    "heterogeneity",
    "pooled_sigma",
    "corrected_sigma",
]


class PooledTails(NamedTuple):
    fits: SiteFits
    own: Distribution
    clusters: list[np.ndarray]  # rows of `fits.sites`
    fit: FitMethod
    clustering: Clustering


def pool_tails(sites: SnowSites, settings: Settings) -> PooledTails:
    fit = settings.fit or FIT
    clustering = given_or_default("clustering", settings.clustering, Clustering)
    pooling = clustering.pooling(fit)
    own = fit_each(sites.table, sites.maxima, fit, "The Colorado study (DeBock et al. 2017).")
    fitted = (own.sites["status"] != "failed").to_numpy()
    loads = sites.maxima[sites.maxima["kept"]].groupby("site")["load"]
    table = own.sites.assign(
        region=clustering.region_names(sites, fitted),
        cov=own.sites["site"].map(loads.std() / loads.mean()).astype(float).where(fitted),
        own_sigma=own.distribution.scale,
    )
    maxima = sites.by_winter()
    suspect = fitted & detached_winters(maxima) & clustering.screen
    screened = flag_suspects(table, sites.maxima, suspect)
    candidates = altitude_clusters(
        table["latitude"],
        table["longitude"],
        table["elevation_m"],
        table["region"].where(fitted, ""),
        fitted & ~suspect & (table["winters"] >= clustering.pooled_winters),
        band_m=clustering.band_m,
        size=clustering.size,
        reach_km=np.where(table["region"] == ELSEWHERE, REACH_ELSEWHERE_KM, np.inf),
    )
    clusters = [rows if len(rows) >= FEWEST_TO_POOL else rows[:0] for rows in candidates]
    levels = own.distribution.return_level(pooling.scaling_period)
    tails = _cluster_tails(table, maxima, levels, clusters, clustering, pooling)
    sigma = tails.pop("corrected_sigma").fillna(table["own_sigma"]).to_numpy()
    table = table.assign(cluster_sites=list(map(len, clusters))).join(tails)
    flag_borrowers(table, maxima, clusters)
    notes = add_cautions(table, sigma, np.array(list(map(len, candidates))), clustering, pooling)
    distribution, pooled = pooling.rescaled(levels, sigma), table["cluster_sites"] > 0

    def resample(row: int, seed: int) -> Distribution | None:
        if not len(rows := clusters[row]):
            return own.resample(row, seed) if own.resample else None
        scale = distribution.scale[row]
        return pooled_bootstrap(maxima, row, rows, scale, pooling, count=_REPLICATES, seed=seed)

    fits = replace(
        own,
        sites=table,
        distribution=distribution,
        description=f"{own.description} {clustering}{_NOT_THE_PAPERS * sites.filtered}",
        resample=resample,
        notes=(*notes, *screened, *sites.notes),
        shortest_period=1 / np.where(pooled, pooling.pooled_fraction, pooling.site_fraction),
        site_of=sites.site_of,
    )
    return PooledTails(fits, own.distribution, clusters, fit, clustering)


def _cluster_tails(
    table: pd.DataFrame,
    maxima: np.ndarray,
    levels: np.ndarray,
    clusters: list[np.ndarray],
    clustering: Clustering,
    pooling: TailPooling,
) -> pd.DataFrame:
    """_CLUSTER_COLUMNS for each site; NaN where it has no cluster."""
    height, winters, cov = table[["elevation_m", "winters", "cov"]].to_numpy(float).T
    values = np.full((len(table), len(_CLUSTER_COLUMNS)), np.nan)
    for site, rows in enumerate(clusters):
        if len(rows):
            # To the nearest five, so that clusters share their simulations.
            length = 5 * round(winters[rows].mean() / 5)
            _, sigma = pooling.pooled_tail(maxima[rows], levels[rows])
            corrected = clustering.correction_for(length, pooling)(sigma)
            band = np.abs(height[rows] - height[site]).max()
            values[site] = band, length, heterogeneity(cov[rows]), sigma, corrected
    return pd.DataFrame(values, columns=_CLUSTER_COLUMNS)
