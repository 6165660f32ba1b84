"""Regions of influence: for each site, the sites whose tails should have its shape.

Burn (1990), as adapted by DeBock et al. (2017). Clusters overlap.
"""

import numpy as np
from numpy.typing import ArrayLike

from snowtools.errors import SettingError
from snowtools.geo import chord_to_km, unit_vectors

_ROUNDING_M = 1e-6  # a band in feet must survive the conversion to metres


def altitude_clusters(
    latitude: ArrayLike,
    longitude: ArrayLike,
    elevation_m: ArrayLike,
    regions: ArrayLike,
    donors: ArrayLike,
    *,
    band_m: float,
    size: int,
    reach_km: ArrayLike = np.inf,
) -> list[np.ndarray]:
    """For each site, the rows of the `donors` of its region within `band_m` of its altitude.

    The band widens until it holds `size` sites, the site itself included if it is a donor, or all
    that the region has within the site's `reach_km`. Sites that tie at the edge all join.
    A site whose region is '' or whose altitude is unknown neither has a cluster nor joins one.
    """
    height, region = np.asarray(elevation_m, float), np.asarray(regions, str)
    points = unit_vectors(latitude, longitude)
    reach = np.broadcast_to(np.asarray(reach_km, float), height.shape)
    placed = (region != "") & np.isfinite(height)
    clusters = [np.empty(0, int)] * len(height)
    for name in np.unique(region[placed]):
        inside = placed & (region == name)
        regional = np.flatnonzero(inside & np.asarray(donors, bool))
        for site in np.flatnonzero(inside):
            rows = regional
            if np.isfinite(reach[site]):
                chord = np.linalg.norm(points[rows] - points[site], axis=1)
                rows = rows[chord_to_km(chord) <= reach[site]]
            gaps = np.abs(height[rows] - height[site])
            band = max(band_m, np.sort(gaps)[:size].max(initial=0))
            clusters[site] = rows[gaps <= band + _ROUNDING_M]
    return clusters


def heterogeneity(covs: ArrayLike) -> float:
    """(max − min) / median of a group's coefficients of variation (DeBock et al. 2017, Eq. 3)."""
    values = np.asarray(covs, float)
    return float(np.ptp(values) / np.median(values)) if values.size else np.nan


def kmeans_regions(features: ArrayLike, count: int) -> np.ndarray:
    """'group 1', 'group 2', … by k-means on standardised columns; '' where a value is missing.

    The groups are numbered by the mean of the first column.
    """
    from sklearn.cluster import KMeans  # Slow to import, and most runs do without it.

    values = np.asarray(features, float)
    known = np.isfinite(values).all(axis=1)
    distinct = len(np.unique(values[known], axis=0))
    if not 1 <= count <= distinct:
        raise SettingError(
            f"Cannot make {count} regions from {distinct} fitted sites of known position. "
            "Ask for fewer, and at least 1."
        )
    spread = values[known].std(axis=0)
    scaled = (values[known] - values[known].mean(axis=0)) / np.where(spread > 0, spread, 1)
    order = np.lexsort(scaled.T)  # The order of the inputs must not change the regions.
    model = KMeans(count, n_init=10, random_state=0).fit(scaled[order])
    number = model.cluster_centers_[:, 0].argsort().argsort() + 1
    names = np.full(len(values), "", object)
    names[known] = [f"group {n}" for n in number[model.predict(scaled)]]
    return names
