"""Stations close enough, in distance and in altitude, to count as one site."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from snowtools.geo import EARTH_RADIUS_KM, chord_to_km, unit_vectors

_ROUNDING_M = 1e-6  # a limit in feet must survive the conversion to metres


class Reach(NamedTuple):
    """How far apart two stations of one site may be."""

    distance_km: float
    altitude_m: float


def merge_nearby(
    latitude: ArrayLike,
    longitude: ArrayLike,
    elevation_m: ArrayLike,
    kinds: ArrayLike,
    reaches: Mapping[str, Reach],
    otherwise: Reach,
) -> np.ndarray:
    """For each station, the row of the first station of its site.

    Two stations of one kind in `reaches` may merge within that reach, and any other two within
    `otherwise`. The nearest merge first, and every pair in a site must be within reach, so that a
    chain of stations cannot join distant ones. A station of unknown position stays alone.
    """
    points, height = unit_vectors(latitude, longitude), np.asarray(elevation_m, float)
    site = np.arange(len(points))
    placed = np.flatnonzero(np.isfinite(points.sum(axis=1) + height))
    widest = max(reach.distance_km for reach in (otherwise, *reaches.values()))
    near = KDTree(points[placed]).query_pairs(widest / EARTH_RADIUS_KM, output_type="ndarray")
    first, second = placed[near].T

    limits = np.tile(np.array(otherwise, float), (len(first), 1))
    for kind, reach in reaches.items():
        of_kind = np.asarray(kinds) == kind
        limits[of_kind[first] & of_kind[second]] = reach
    distance = chord_to_km(np.linalg.norm(points[first] - points[second], axis=1))
    rise = np.abs(height[first] - height[second]) - _ROUNDING_M
    close = (distance <= limits[:, 0]) & (rise <= limits[:, 1])
    order = np.lexsort((second[close], first[close], distance[close]))
    pairs = np.column_stack([first, second])[close][order].tolist()

    allowed = set(map(frozenset, pairs))
    for one, other in pairs:
        ones, others = np.flatnonzero(site == site[one]), np.flatnonzero(site == site[other])
        if all(frozenset((a, b)) in allowed for a in ones for b in others):
            site[ones] = site[others] = min(ones[0], others[0])
    return site
