"""The height of the land in and around an area, and the cells on which it is mapped."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely
import xarray as xr

from snowtools.datasets.elevation import read_elevation, us_elevation, world_elevation
from snowtools.errors import InputError
from snowtools.files import PathLike
from snowtools.mapping.grid import clipped
from snowtools.mapping.terrain import Ground, Terrain
from snowtools.records.named_columns import table_name
from snowtools.region.area import Area

_MOST_CELLS = 45_000  # Texas at 4 km. Time grows with the cells, and a print shows no more.
_FEWEST_CELLS = 1_200  # With fewer, the contours of a small area are visibly angular.
_TERRAIN_DEGREES = 0.04  # The terrain is smoothed over 0.1°, and needs no finer cells.
_LEAST_COVER = 0.5  # Of the area; an outline may take in much sea.
# A station is in a valley or on a plain if it is at most 100 m above the lowest third of the
# land within 0.3°, the wider of the terrain's two scales.
_VALLEY_DEGREES, _VALLEY_SHARE, _VALLEY_RISE_M = 0.3, 1 / 3, 100.0


@dataclass(frozen=True, eq=False)
class Land:
    """`heights` is in metres, on ascending latitude and longitude; `source` names it."""

    heights: xr.DataArray
    source: str

    @property
    def cell_degrees(self) -> float:
        return cell_degrees(self.heights)

    @cached_property
    def ground(self) -> Ground:
        return Ground(self.heights)

    @cached_property
    def terrain(self) -> Terrain:
        return Terrain(_coarsened(self.heights, int(_TERRAIN_DEGREES / self.cell_degrees)))

    def cells(self, area: Area) -> xr.DataArray:
        """The heights at which to map: the area's cells and a rim, so contours reach its border."""
        count = area.outline.area / self.cell_degrees**2
        factor = math.ceil(math.sqrt(count / _MOST_CELLS))
        rim = 2 * factor * self.cell_degrees
        west, south, east, north = area.outline.bounds
        cells = self.heights.sel(
            latitude=slice(south - rim, north + rim), longitude=slice(west - rim, east + rim)
        )
        cells = _coarsened(cells, factor)
        if (finer := math.ceil(math.sqrt(_FEWEST_CELLS / max(count, 1)))) > 1:
            axes = {
                dim: np.linspace(axis[0], axis[-1], (len(axis) - 1) * finer + 1)
                for dim, axis in cells.indexes.items()
            }
            cells = cells.interp(axes)
        return clipped(cells, area.outline.buffer(1.5 * cell_degrees(cells)))

    def in_valley(self, places: pd.DataFrame) -> np.ndarray:
        """Whether each place lies in a valley or on a plain, where most people build."""
        latitudes, longitudes, metres = self.ground.cells
        floors = []
        for latitude, longitude in places[["latitude", "longitude"]].to_numpy():
            rows = np.abs(latitudes - latitude) <= _VALLEY_DEGREES
            around = metres[np.ix_(rows, np.abs(longitudes - longitude) <= _VALLEY_DEGREES)]
            around = around[np.isfinite(around)]
            floors.append(np.quantile(around, _VALLEY_SHARE) if around.size else np.nan)
        return places["elevation_m"].to_numpy() <= np.array(floors) + _VALLEY_RISE_M


def read_land(area: Area, margin_km: float, own: PathLike | xr.DataArray | None) -> Land:
    """The user's own grid, or else the best that snowtools has for the area."""
    west, east, south, north = extent = area.extent(margin_km)
    if own is not None:
        heights, source = read_elevation(own), f"your own, {table_name(own)}"
    elif area.in_conterminous_us:
        heights, source = us_elevation(), "PRISM's 4 km grid"
    else:
        heights, source = world_elevation(extent), "the 5′ world grid"
    heights = heights.sel(latitude=slice(south, north), longitude=slice(west, east))
    if min(heights.shape) < 2 or _cover(heights, area) < _LEAST_COVER:
        raise InputError(
            f"The elevation grid ({source}) covers less than half of {area.name}. Check the "
            "outline, or give a grid that covers it: --elevation FILE."
        )
    return Land(heights, source)


def cell_degrees(grid: xr.DataArray) -> float:
    """From south to north."""
    return float(np.diff(grid["latitude"]).mean())


def _cover(heights: xr.DataArray, area: Area) -> float:
    """The share of the area that has a height, judged on a lattice of points."""
    west, south, east, north = area.outline.bounds
    east, north = np.meshgrid(np.linspace(west, east, 60), np.linspace(south, north, 60))
    inside = area.contains(north, east)
    points = np.column_stack([east[inside], north[inside]])
    points = np.vstack([points, shapely.get_coordinates(area.outline.representative_point())])
    found = heights.interp(
        longitude=("point", points[:, 0]), latitude=("point", points[:, 1]), method="nearest"
    )
    return float(found.notnull().mean())


def _coarsened(heights: xr.DataArray, factor: int) -> xr.DataArray:
    if factor <= 1:
        return heights
    blocks = heights.coarsen(latitude=factor, longitude=factor, boundary="trim")
    return blocks.mean()  # type: ignore[attr-defined]
