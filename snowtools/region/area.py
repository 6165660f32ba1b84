"""The area of a study: a US state, or the user's own outline."""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import ArrayLike

from snowtools.datasets.outlines import conterminous_us, read_shapes, us_state
from snowtools.errors import InputError
from snowtools.files import PathLike
from snowtools.geo import EARTH_RADIUS_KM, distance_km
from snowtools.mapping.towns import search_key, state_names

KM_PER_DEGREE = np.radians(EARTH_RADIUS_KM)
#: Outlines are simplified, so a place this near to one counts as inside it.
BORDER_KM = 5.0
_SHARE_IN_US = 0.95  # Another's outline of a state differs from ours along its coast.

Extent = tuple[float, float, float, float]  # west, east, south, north


@dataclass(frozen=True, eq=False)
class Area:
    """`outline` is in degrees of longitude and latitude; `state` is a postal code, or empty."""

    name: str
    outline: shapely.Geometry
    state: str = ""

    @cached_property
    def in_conterminous_us(self) -> bool:
        shore = conterminous_us().buffer(0.3)  # As far out as NOAA's normals reach.
        return shore.intersection(self.outline).area > _SHARE_IN_US * self.outline.area

    def contains(self, latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
        shapely.prepare(self.outline)
        return shapely.contains_xy(self.outline, _east(longitude), np.asarray(latitude, float))

    def distance_km(self, latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
        """From each place to the area: zero inside it, and NaN for a place with no position."""
        north, east = np.asarray(latitude, float), _east(longitude)
        distance = np.where(self.contains(north, east), 0.0, np.nan)
        outside = np.isnan(distance) & np.isfinite(north + east)
        # Degrees of longitude are shrunk to their true length, to find the nearest border point.
        scale = np.array([np.cos(np.radians(self.outline.centroid.y)), 1])
        points = shapely.points(np.column_stack([east, north])[outside] * scale)
        shrunk = shapely.transform(self.outline, lambda corners: corners * scale)
        shapely.prepare(shrunk)
        nearest = shapely.get_coordinates(shapely.shortest_line(shrunk, points))[::2] / scale
        distance[outside] = distance_km(north[outside], east[outside], *nearest.T[::-1])
        return distance

    def extent(self, margin_km: float = 0.0) -> Extent:
        west, south, east, north = self.outline.bounds
        up = margin_km / KM_PER_DEGREE
        across = up / np.cos(np.radians(min(max(-south, north), 80)))
        return west - across, east + across, max(south - up, -90), min(north + up, 90)


def _east(longitude: ArrayLike) -> np.ndarray:
    return (np.asarray(longitude, float) + 180) % 360 - 180


def read_area(source: Area | PathLike | shapely.Geometry) -> Area:
    """A state by its name or postal code, all polygons of a file, or a shapely polygon."""
    if isinstance(source, Area):
        return source
    if isinstance(source, shapely.Geometry):
        return _checked("The area", shapely.make_valid(source, method="structure"))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Cannot use {source!r:.80} as an area. Give a state or a GeoJSON file.")
    if os.path.isfile(source):  # noqa: PTH113 - Path.is_file raises on an overlong name
        shapes = read_shapes(source)
        named = len(shapes) == 1 and isinstance(name := shapes.iloc[0].get("name"), str)
        outline = shapely.union_all(shapes["geometry"].to_numpy())
        return _checked(name if named else Path(source).stem, outline)
    for code, name in state_names().items():
        if search_key(str(source)) in (code.lower(), search_key(name)):
            # A grid cannot cross 180°, so the westernmost Aleutians are left out.
            outline = us_state(name).intersection(shapely.box(-180, 0, 0, 90))
            return Area(name, outline, code)
    raise InputError(
        f"{source} is neither a US state nor a file. Give a state, such as Colorado or CO, or a "
        "GeoJSON file of the area's outline."
    )


def _checked(name: str, outline: shapely.Geometry) -> Area:
    if not outline.area > 0:
        raise InputError(f"The outline of {name} encloses no area. Give a polygon.")
    west, south, east, north = outline.bounds
    if max(-south, north) > 90:
        raise InputError(
            f"The outline of {name} reaches beyond a pole. GeoJSON has the longitude first."
        )
    if max(-west, east) > 180 or east - west > 180:
        raise InputError(
            f"The outline of {name} crosses 180° or spans half the globe. Study each part alone, "
            "with longitudes from −180 to 180."
        )
    return Area(name, shapely.force_2d(outline))
