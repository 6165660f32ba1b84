"""Directions on the sphere. An azimuth is in degrees, clockwise from north."""

import numpy as np
from numpy.typing import ArrayLike

from snowtools.geo import EARTH_RADIUS_KM


def azimuth(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> np.ndarray:
    """The direction in which the great circle leaves the first point for the second."""
    start, end, turn = np.radians(lat1), np.radians(lat2), np.radians(np.subtract(lon2, lon1))
    north = np.cos(start) * np.sin(end) - np.sin(start) * np.cos(end) * np.cos(turn)
    return np.degrees(np.arctan2(np.sin(turn) * np.cos(end), north)) % 360


def destination(
    latitude: float, longitude: float, distance_km: ArrayLike, direction: ArrayLike
) -> tuple[np.ndarray, np.ndarray]:
    """The latitude and longitude that lie `distance_km` away along the azimuth `direction`."""
    start, heading = np.radians(latitude), np.radians(direction)
    arc = np.divide(distance_km, EARTH_RADIUS_KM)
    sine = np.sin(start) * np.cos(arc) + np.cos(start) * np.sin(arc) * np.cos(heading)
    east = np.sin(heading) * np.sin(arc) * np.cos(start)
    turn = np.arctan2(east, np.cos(arc) - np.sin(start) * sine)
    return np.degrees(np.arcsin(sine)), (longitude + np.degrees(turn) + 180) % 360 - 180
