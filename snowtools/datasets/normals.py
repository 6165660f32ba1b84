"""Climate normals at any place in the conterminous US.

The maps use NOAA's grids. The conversions were trained on PRISM's normals, which have a warmest
month too, and take them from the national study's sites.
"""

import math
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from snowtools.datasets.national_sites import national_sites
from snowtools.datasets.store import pinned_path
from snowtools.errors import InputError
from snowtools.geo import chord_to_km, unit_vectors
from snowtools.records import Station

if TYPE_CHECKING:
    from scipy.spatial import KDTree

_NEIGHBOURS = 16
_FARTHEST_KM = 150.0
_KM_PER_M_OF_HEIGHT = 0.05  # A site 200 m higher counts as 10 km farther.

#: The columns of `gridded_normals`, and the files that they come from.
NORMAL_GRIDS = {
    "log_winter_precipitation": "pinned/normals_winter_precipitation.tif",
    "january_temperature_c": "pinned/normals_january_temperature.tif",
}
# About 35 km. The grids end at the shore and the border, and leave out islands such as Isle Royale.
_FARTHEST_CELLS = 8
# The values, the centre of the first cell, and the step; the last two as latitude and longitude.
Grid = tuple[np.ndarray, np.ndarray, np.ndarray]


class Normals(NamedTuple):
    """PRISM's 30-year means; winter is December to February."""

    winter_precipitation_mm: float
    coldest_month_c: float
    warmest_month_c: float


@cache
def _sites(_source: Path) -> tuple["KDTree", np.ndarray, np.ndarray]:
    from scipy.spatial import KDTree

    sites = national_sites().dropna(subset=["elevation_m", *Normals._fields])
    values = sites[list(Normals._fields)].to_numpy(copy=True)
    values[:, 0] = np.log(values[:, 0])
    tree = KDTree(unit_vectors(sites["latitude"], sites["longitude"]))
    return tree, sites["elevation_m"].to_numpy(), values


def normals_at(station: Station, remedy: str = "choose another conversion") -> Normals:
    """Inverse-distance means of the nearest sites, moved to the station's elevation.

    The change with height is the neighbours' own, shrunk to none where they are all level.
    """
    if math.isnan(station.latitude + station.longitude + station.elevation_m):
        raise InputError(
            f"Climate normals need the position and elevation of {station.id}, which are not all "
            f"known. Give them, or {remedy}."
        )
    tree, heights, values = _sites(pinned_path("pinned/national_loads.csv"))
    chords, near = tree.query(unit_vectors(station.latitude, station.longitude), _NEIGHBOURS)
    km, rise, values = chord_to_km(chords), station.elevation_m - heights[near], values[near]
    if km[0] > _FARTHEST_KM:
        raise InputError(
            f"Climate normals are known for the conterminous US only, and {station.id} is "
            f"{km[0]:,.0f} km from the nearest site. Check its position, or {remedy}."
        )
    spread = rise.mean() - rise
    per_metre = spread @ values / (spread @ spread + _NEIGHBOURS * 50.0**2)
    weights = 1 / (km**2 + (_KM_PER_M_OF_HEIGHT * rise) ** 2 + 0.25)
    log_wet, coldest, warmest = weights @ (values + np.outer(rise, per_metre)) / weights.sum()
    return Normals(math.exp(log_wet), float(coldest), float(warmest))


def gridded_normals(
    latitude: ArrayLike, longitude: ArrayLike, grids: Sequence[Grid] = ()
) -> pd.DataFrame:
    """NOAA's 1991-2020 normals, interpolated between the four nearest 1/24° cells.

    A row for each place: `log_winter_precipitation` (ln of mm, December to February) and
    `january_temperature_c`. Both are NaN outside the conterminous US. They are for the cells' mean
    height, not the place's own. `grids` are those of `normal_grids`, for a caller that keeps them.
    """
    north = np.atleast_1d(np.asarray(latitude, float))
    east = (np.atleast_1d(np.asarray(longitude, float)) + 180) % 360 - 180
    wet, cold = (_interpolated(grid, north, east) for grid in grids or normal_grids())
    return pd.DataFrame(dict(zip(NORMAL_GRIDS, (np.log(wet), cold), strict=True)))


def normal_grids() -> list[Grid]:
    """Precipitation and temperature. They are downloaded on first use."""
    return [_grid(pinned_path(name)) for name in NORMAL_GRIDS.values()]


@cache
def _grid(path: Path) -> Grid:
    from snowtools.records.grids.geotiff import read_bands

    (values,), latitude, longitude = read_bands(path)
    step = np.array([latitude[1] - latitude[0], longitude[1] - longitude[0]])
    margin = _FARTHEST_CELLS + 1  # The outermost cells stay empty, and stand for all beyond.
    values = np.pad(values, margin, constant_values=np.nan)
    for _ in range(_FARTHEST_CELLS):
        source = values.copy()
        for axis, shift in ((0, 1), (0, -1), (1, 1), (1, -1)):
            np.copyto(values, np.roll(source, shift, axis), where=np.isnan(values))
    return values, np.array([latitude[0], longitude[0]]) - margin * step, step


def _interpolated(grid: Grid, latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    values, origin, step = grid
    cells = np.nan_to_num((np.column_stack([latitude, longitude]) - origin) / step)
    cells = cells.clip(0, np.array(values.shape) - 2)
    (row, column), (down, across) = cells.astype(int).T, (cells % 1).T
    upper, lower = (
        values[line, column] * (1 - across) + values[line, column + 1] * across
        for line in (row, row + 1)
    )
    return upper * (1 - down) + lower * down
