"""An elevation for a place that was given none, and what its uncertainty does to the load."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from snowtools.datasets.store import pinned_path
from snowtools.geo import distance_km
from snowtools.mapping.gazetteer import Location
from snowtools.mapping.stored import fingerprint, remembered
from snowtools.mapping.terrain import Ground

AROUND_DEGREES = 0.07
FROM_GRID = "the elevation grid"
#: A height this far beyond that of the land around is taken for a mistake.
OFF_THE_GROUND_M = 400

_STATIONS_FILE = "pinned/ghcn_snow_stations.rda"
# A mountain town lies well below its cell's mean, and its stations share its valley. Bare
# coordinates may be on the slope above them, so there a station must be closer.
_TOWN_KM, _POINT_KM = 3.0, 0.5
# In hilly country, nine in ten of NOAA's stations lie within about these shares of the local
# relief from the grid and, in towns, from the next station.
_GRID_ERROR, _STATION_ERROR = 0.4, 0.2


class Guess(NamedTuple):
    metres: float
    error_m: float  # The truth is within this, about nine times in ten.
    source: str


def guess_elevation(
    location: Location,
    ground: Ground,
    stations: pd.DataFrame,
    around_degrees: float = AROUND_DEGREES,
) -> Guess | None:
    """That of the nearest of the `stations` if it is close, or else the grid's, if it has one."""
    latitude, longitude = location.latitude, location.longitude
    metres = ground.at(latitude, longitude)
    low, high = ground.around(latitude, longitude, around_degrees) or (metres, metres)
    relief = float(np.nan_to_num(high - low))
    near = stations[(stations["latitude"] - latitude).abs() < 0.1]
    near = near[
        np.isnan(low) | near["elevation_m"].between(low - OFF_THE_GROUND_M, high + OFF_THE_GROUND_M)
    ]
    apart = distance_km(latitude, longitude, near["latitude"], near["longitude"])
    if len(near) and apart.min() <= (_TOWN_KM if location.kind == "town" else _POINT_KM):
        station = near.iloc[apart.argmin()]
        source = f"the station {station['name']}"
        return Guess(round(station["elevation_m"], 0), _STATION_ERROR * relief, source)
    if np.isnan(metres):
        return None
    return Guess(round(metres, 0), _GRID_ERROR * relief, FROM_GRID)


def widened(loads: pd.DataFrame, below: np.ndarray, above: np.ndarray) -> pd.DataFrame:
    """With Category II's interval allowing for its loads at the guess less and plus its error.

    The two errors are taken as independent, and add in squares on the logarithm.
    """
    load = loads["rtl_II"].to_numpy()
    changes = np.log(np.array([below, load, above]) / load)
    down = np.hypot(np.log(loads["rtl_II_lower"].clip(lower=1e-12) / load), changes.min(axis=0))
    up = np.hypot(np.log(loads["rtl_II_upper"] / load), changes.max(axis=0))
    lower = np.minimum(load * np.exp(-down), loads["rtl_II_lower"])
    return loads.assign(rtl_II_lower=lower, rtl_II_upper=load * np.exp(up))


def station_heights() -> pd.DataFrame:
    """`name`, `latitude`, `longitude` and `elevation_m` of NOAA's snow stations."""
    return _heights(pinned_path(_STATIONS_FILE))


@cache
def _heights(path: Path) -> pd.DataFrame:
    def read() -> pd.DataFrame:
        from snowtools.datasets.r_tables import r_table

        table = r_table(_STATIONS_FILE)[["NAME", "LATITUDE", "LONGITUDE", "ELEVATION"]]
        table = table.set_axis(["name", "latitude", "longitude", "elevation_m"], axis=1)
        return table[table["elevation_m"] > -100]  # −999.9 is unknown.

    return remembered("station_heights", fingerprint([path, Path(__file__)]), read)
