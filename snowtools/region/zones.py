"""Zones of equal design load: the areas between contours of the mapped grid."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

import contourpy
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from snowtools.arguments import as_floats
from snowtools.errors import SettingError, require_choice
from snowtools.loads.table import load_columns
from snowtools.mapping.load_map import CASE_STUDY, OK

USUAL_PERIODS = (20.0, 50.0)
_MOST_ZONES = 13  # More shades cannot be told apart in print.
_ROUND_STEPS = (1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9)  # In each decade.
_WIDEST_ZONE = 2.0  # A zone's upper limit over its lower one, wherever the count allows.
_PRECISION_DEGREES = 1e-5  # About a metre.


@dataclass(frozen=True)
class Zoning:
    """The column that is zoned, and the user's own upper limits, if any, in the study's unit."""

    load: str = "rtl_II"
    limits: tuple[float, ...] | None = None

    @classmethod
    def of(cls, load: str, limits: Sequence[float] | None, periods: Sequence[float]) -> "Zoning":
        more = as_floats("the return periods", periods).ravel()
        require_choice("load", load, load_columns(sorted({*USUAL_PERIODS, *more})))
        if limits is None:
            return cls(load)
        values = as_floats("the zones' limits", limits).ravel()
        if not (
            values.size and np.isfinite(values).all() and (np.diff(values, prepend=0) > 0).all()
        ):
            raise SettingError("The zones' limits must be positive and rising, such as 20, 30, 50.")
        return cls(load, tuple(values.tolist()))

    def limits_for(self, loads: np.ndarray) -> list[float]:
        """Upper limits that cover these loads. The user's own get one more zone if they do not."""
        high = max(loads.max(), 1e-6)
        decades = 10.0 ** (np.floor(np.log10(high)) + np.arange(-2, 2))
        numbers = np.outer(decades, _ROUND_STEPS).ravel().round(9)
        limits = numbers[(numbers >= loads.min()) & (numbers <= numbers[numbers >= high][0])]
        if self.limits:
            return [*self.limits, *limits[-1:].tolist() * int(high > self.limits[-1])]
        land = np.bincount(np.searchsorted(limits, loads), minlength=len(limits)) / len(loads)
        while len(limits) > _MOST_ZONES:
            # A limit goes where that raises the least land by the least, in proportion.
            rise = np.log(limits[1:] / limits[:-1])
            too_wide = np.r_[False, limits[2:] / limits[:-2] > _WIDEST_ZONE]
            merged = (land[:-1] * rise + too_wide).argmin()
            land[merged + 1] += land[merged]
            land, limits = np.delete(land, merged), np.delete(limits, merged)
        return limits.tolist()


def zone_table(
    loads: xr.DataArray, usable: xr.DataArray, outline: shapely.Geometry, limits: list[float]
) -> pd.DataFrame:
    """`status`, `load_above`, `load` and `geometry`: zones that tile the outline.

    A zone's `load` is its upper limit. The last row, if there is need, is all the land that is not
    `usable`, or that has no load; it needs a case study.
    """
    adoptable = shapely.intersection(_between(usable.astype(float), 0.5, 2), outline)
    rows = []
    for above, load in zip([0.0, *limits], limits, strict=False):
        band = _between(loads, above or -1, load)  # The lightest zone includes a load of zero.
        zone = _polygons(shapely.intersection(band, adoptable, grid_size=_PRECISION_DEGREES))
        if not zone.is_empty:
            rows.append((OK, above, load, zone))
    mapped = shapely.intersection(_between(loads, -1, limits[-1]), adoptable)
    rest = _polygons(shapely.difference(outline, mapped, grid_size=_PRECISION_DEGREES))
    if not rest.is_empty:
        rows.append((CASE_STUDY, np.nan, np.nan, rest))
    return pd.DataFrame(rows, columns=["status", "load_above", "load", "geometry"])


def _between(grid: xr.DataArray, low: float, high: float) -> shapely.Geometry:
    """Where the grid lies above `low` and at most at `high`."""
    values = np.ma.masked_invalid(grid.to_numpy())
    generator = contourpy.contour_generator(
        grid["longitude"], grid["latitude"], values, fill_type="ChunkCombinedOffsetOffset"
    )
    (points,), (rings,), (polygons,) = generator.filled(low, high)  # type: ignore[misc]
    if points is None:
        return shapely.MultiPolygon()
    parts = shapely.from_ragged_array(shapely.GeometryType.POLYGON, points, (rings, polygons))
    return shapely.make_valid(
        shapely.multipolygons(parts), method="structure", keep_collapsed=False
    )


def _polygons(shape: shapely.Geometry) -> shapely.MultiPolygon:
    """Without the lines and points that are left where two areas touch."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))


def as_geojson(zones: pd.DataFrame, name: str, description: str) -> str:
    """As RFC 7946 has it: longitude first, and outer rings anticlockwise."""
    properties = json.loads(zones.drop(columns="geometry").to_json(orient="records"))
    shapes = shapely.transform(shapely.orient_polygons(zones["geometry"]), lambda xy: xy.round(5))
    features = [
        {"type": "Feature", "properties": row, "geometry": shapely.geometry.mapping(shape)}
        for row, shape in zip(properties, shapes, strict=True)
    ]
    collection = {"type": "FeatureCollection", "name": name, "description": description}
    return json.dumps(collection | {"features": features}, separators=(",", ":")) + "\n"
