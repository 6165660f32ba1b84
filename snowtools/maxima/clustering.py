"""Merging nearby stations into sites (Bean et al. 2021, §4.4)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from snowtools.errors import SettingError
from snowtools.geo import EARTH_RADIUS_KM, chord_to_km, unit_vectors
from snowtools.units import FOOT, MILE

KM_PER_UNIT, METRES_PER_UNIT = 0.6 * MILE, 50 * FOOT
SITE_DISTANCE, NEIGHBOURHOOD_DISTANCE = 4.0, 20.0


def cluster_stations(
    latitude: ArrayLike, longitude: ArrayLike, elevation_m: ArrayLike, distance: float
) -> np.ndarray:
    """Each station's cluster, named by its first row, in which no two are over `distance` apart.

    Complete linkage on d = miles / 0.6 + feet of elevation / 50. The clusters of a smaller
    distance lie within those of a larger. A station of unknown position or elevation stays alone.
    """
    if not 0 <= distance <= 100:
        raise SettingError(f"The clustering distance is {distance:g}. Give 0 to 100.")
    places = np.column_stack([latitude, longitude, elevation_m]).astype(float)
    known = np.flatnonzero(np.isfinite(places).all(axis=1))
    # Sorted and distinct, so that ties do not depend on the order of the stations.
    distinct, place = np.unique(places[known], axis=0, return_inverse=True)
    merged = _complete_linkage(len(distinct), _close_pairs(distinct, distance))[place.ravel()]
    _, first, cluster = np.unique(merged, return_index=True, return_inverse=True)
    clusters = np.arange(len(places))
    clusters[known] = known[first][cluster]
    return clusters


def _close_pairs(places: np.ndarray, distance: float) -> np.ndarray:
    """The pairs within `distance`, nearest first; the other pairs are never formed."""
    vectors, heights = unit_vectors(places[:, 0], places[:, 1]), places[:, 2] / METRES_PER_UNIT
    # The Euclidean distance between these points is at most d.
    points = np.column_stack([vectors * EARTH_RADIUS_KM / KM_PER_UNIT, heights])
    pairs = KDTree(points).query_pairs(distance + 1e-6, output_type="ndarray")
    one, other = pairs.T
    km = chord_to_km(np.linalg.norm(vectors[one] - vectors[other], axis=1))
    apart = km / KM_PER_UNIT + np.abs(heights[one] - heights[other])
    order = np.lexsort((other, one, apart))
    return pairs[order[apart[order] <= distance + 1e-9]]


def _complete_linkage(count: int, pairs: np.ndarray) -> np.ndarray:
    """In rounds, merge all clusters that are each other's nearest, which gives the usual tree.

    A link's row stands for its length. Two clusters stay linked only while all their parts are.
    """
    cluster = np.arange(count)
    one, other = pairs.T
    while len(one):
        rows = np.arange(len(one))
        nearest = np.full(count, len(one))
        np.minimum.at(nearest, one, rows)
        np.minimum.at(nearest, other, rows)
        mutual = (nearest[one] == rows) & (nearest[other] == rows)
        into, parts = np.arange(count), np.ones(count, int)
        into[other[mutual]], parts[one[mutual]] = one[mutual], 2
        cluster, one, other = into[cluster], into[one], into[other]
        keys = np.minimum(one, other) * count + np.maximum(one, other)
        _, from_end, links = np.unique(keys[::-1], return_index=True, return_counts=True)
        longest = rows[-1] - from_end
        kept = np.sort(longest[links == parts[one[longest]] * parts[other[longest]]])
        one, other = one[kept], other[kept]
    return cluster
