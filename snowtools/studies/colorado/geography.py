"""Where the paper's rules apply: plains and mountains, and the climatic regions.

The paper shows its regions only as a picture. These rules approximate them, and put each of its
six example sites in the region that its Table 1 gives.
"""

import numpy as np
from numpy.typing import ArrayLike

from snowtools.density.colorado import east_of_rockies
from snowtools.units import FOOT

EASTERN, WESTERN = "eastern slope", "western slope"
NORTH, SOUTH = "north Rockies", "central and south Rockies"  # with the San Luis Valley
ELSEWHERE = "outside Colorado"
REGIONS = (EASTERN, WESTERN, NORTH, SOUTH)

EXTENT = (-109.06, -102.04, 36.99, 41.01)  # west, east, south, north
_GREAT_PLAINS = (-114.0, -96.0, 30.0, 55.0)
_FOOTHILLS_DEGREES = 0.35  # about 30 km behind the mountain front
_PLAINS_BELOW_FT, _MOUNTAINS_ABOVE_FT, _HIGH_COUNTRY_FT = 5000, 6000, 8500

# The Continental Divide as latitude and longitude, without its bend around the Rio Grande's source.
_DIVIDE = (
    (37.0, -106.6),
    (37.6, -106.9),
    (38.1, -106.7),
    (38.5, -106.35),
    (39.15, -106.55),
    (39.4, -106.1),
    (39.65, -105.87),
    (40.1, -105.65),
    (40.35, -105.85),
    (40.4, -106.6),
    (41.0, -106.8),
)
# The north Rockies begin at these latitudes, west and east of the Divide.
_NORTH_FROM_WEST, _NORTH_FROM_EAST = 38.75, 39.75


def terrain(latitude: ArrayLike, longitude: ArrayLike, elevation_m: ArrayLike) -> np.ndarray:
    """'plains', 'mountains' or 'other', for the merging rules. Plains are the Great Plains only."""
    feet = _feet(elevation_m)
    plains = east_of_rockies(latitude, longitude) & _within(_GREAT_PLAINS, latitude, longitude)
    cases = [plains & (feet < _PLAINS_BELOW_FT), feet > _MOUNTAINS_ABOVE_FT]
    return np.select(cases, ["plains", "mountains"], "other")


def climatic_regions(
    latitude: ArrayLike, longitude: ArrayLike, elevation_m: ArrayLike
) -> np.ndarray:
    """One of REGIONS, or ELSEWHERE; '' where the position or the altitude is unknown."""
    north, east = np.asarray(latitude, float), np.asarray(longitude, float)
    feet = _feet(elevation_m)
    low = feet < _HIGH_COUNTRY_FT
    pacific = east < np.interp(north, *np.transpose(_DIVIDE))
    cases = {
        "": np.isnan(north + east + feet),
        ELSEWHERE: ~_within(EXTENT, north, east),
        EASTERN: low & east_of_rockies(north, east + _FOOTHILLS_DEGREES),
        WESTERN: low & pacific,
        NORTH: north >= np.where(pacific, _NORTH_FROM_WEST, _NORTH_FROM_EAST),
    }
    return np.select(list(cases.values()), list(cases), SOUTH)


def _feet(elevation_m: ArrayLike) -> np.ndarray:
    return np.round(np.asarray(elevation_m, float) / FOOT, 6)


def _within(box: tuple[float, ...], latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
    north, east = np.asarray(latitude, float), np.asarray(longitude, float)
    return (box[0] <= east) & (east <= box[1]) & (box[2] <= north) & (north <= box[3])
