"""Settled, intermediate and compacted snow (DeBock et al. 2017, Eqs. 1 and 2)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from snowtools.density.formulas import TOBIASSON, PowerLaw
from snowtools.density.inputs import depths, elevation
from snowtools.records import Record
from snowtools.units import FOOT

SETTLED = PowerLaw("colorado:settled", TOBIASSON.coefficient, TOBIASSON.exponent)
COMPACTED = PowerLaw("colorado:compacted", 0.584, 1.25)

_SETTLED_EAST_FT, _SETTLED_WEST_FT, _COMPACTED_FT = 6500, 5500, 8500

# The eastern foot of the Rockies as latitude and longitude. The paper draws no line; ours is
# approximate, and matters only between 5,500 and 8,500 ft.
_FRONT = (
    (32.0, -105.2),
    (37.0, -104.95),
    (38.1, -105.0),
    (38.45, -105.3),
    (38.8, -104.9),
    (39.3, -105.0),
    (39.75, -105.25),
    (40.0, -105.3),
    (40.6, -105.2),
    (41.5, -105.2),
    (42.7, -106.0),
    (44.5, -106.9),
    (45.5, -109.8),
    (47.5, -112.4),
    (49.0, -113.4),
)


def east_of_rockies(latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
    """Whether each place is east of the mountain front; an unknown position is not."""
    front = np.interp(np.asarray(latitude, float), *np.transpose(_FRONT))
    return np.asarray(longitude, float) > front


def compacted_share(
    elevation_m: ArrayLike, latitude: ArrayLike, longitude: ArrayLike
) -> np.ndarray:
    """The weight of the compacted curve, linear in altitude.

    0 up to 6,500 ft east of the Rockies and 5,500 ft in or west of them; 1 from 8,500 ft.
    """
    feet = np.round(np.asarray(elevation_m, float) / FOOT, 6)
    settled = np.where(east_of_rockies(latitude, longitude), _SETTLED_EAST_FT, _SETTLED_WEST_FT)
    return np.clip((feet - settled) / (_COMPACTED_FT - settled), 0, 1)


def snow_class(elevation_m: ArrayLike, latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
    """'settled', 'intermediate' or 'compacted' for each site; '' where the elevation is unknown."""
    share = compacted_share(elevation_m, latitude, longitude)
    cases = [share == 0, share == 1, share > 0]
    return np.select(cases, ["settled", "compacted", "intermediate"], "")


@dataclass(frozen=True)
class Colorado:
    """The settled curve, the compacted curve, or between them by the station's altitude."""

    name: str = "colorado"

    def loads(self, record: Record) -> np.ndarray:
        share, depth = self._share(record), depths(record)
        return (1 - share) * SETTLED.at(depth) + share * COMPACTED.at(depth)

    def describe(self, record: Record) -> str:
        share, station = self._share(record), record.station
        if not 0 < share < 1:
            return "compacted snow" if share else "settled snow"
        note = f"intermediate snow, {share:.0%} compacted"
        if math.isnan(station.latitude + station.longitude):
            return (
                f"{note}; the position is unknown, so the site is taken to be in or west of the "
                "Rockies"
            )
        return note

    def _share(self, record: Record) -> float:
        height = elevation(record, self.name, "choose colorado:settled or colorado:compacted")
        return float(compacted_share(height, record.station.latitude, record.station.longitude))
