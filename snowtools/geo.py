"""Positions on the sphere."""

import numpy as np
from numpy.typing import ArrayLike

EARTH_RADIUS_KM = 6371.0088
PLACE = ["latitude", "longitude", "elevation_m"]  # The columns that locate a row of a table.


def unit_vectors(latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
    """Points on the unit sphere, shaped (..., 3), for nearest-neighbour searches."""
    phi, lam = np.radians(np.asarray(latitude, float)), np.radians(np.asarray(longitude, float))
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def chord_to_km(chord: ArrayLike) -> np.ndarray:
    """Great-circle distance from the straight distance between two unit vectors."""
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(np.asarray(chord) / 2, 1.0))


def distance_km(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> np.ndarray:
    """Great-circle distance; the arguments broadcast."""
    step = unit_vectors(lat1, lon1) - unit_vectors(lat2, lon2)
    return chord_to_km(np.linalg.norm(step, axis=-1))
