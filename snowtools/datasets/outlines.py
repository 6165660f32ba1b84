"""Outlines in longitude and latitude: bundled states, counties and countries, and users' files."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely.geometry import shape

from snowtools.datasets.bundled import bundled_path
from snowtools.errors import InputError, require_choice
from snowtools.files import PathLike

_DETACHED_FIPS = ("02", "15", "60", "66", "69", "72", "78")  # Alaska, Hawaii, territories
_UNREADABLE = (
    OSError,
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    shapely.errors.ShapelyError,
)


def read_shapes(path: PathLike) -> pd.DataFrame:
    """The polygons of a GeoJSON or TopoJSON file: `id`, their properties, and `geometry`.

    Invalid polygons are repaired, and other kinds of feature are left out.
    """
    try:
        document = json.loads(Path(path).read_text(encoding="utf-8-sig"))
        features = _features(document)
        rows = [
            {"id": feature.get("id")}
            | (feature.get("properties") or {})
            | {"geometry": _repaired(shape(feature["geometry"]))}
            for feature in features
            if (feature["geometry"] or {}).get("type") in ("Polygon", "MultiPolygon")
        ]
    except _UNREADABLE as error:
        raise InputError(
            f"Cannot read {path} as outlines ({error}). Give a GeoJSON or TopoJSON file."
        ) from error
    if not rows:
        raise InputError(f"{path} holds no polygons. Give a file of areas, not points or lines.")
    shapes = pd.DataFrame(rows)
    if np.abs(shapely.total_bounds(shapes["geometry"].to_numpy())).max() > 540:
        raise InputError(f"{path} is projected. Save it in longitude and latitude (WGS 84).")
    return shapes


def _repaired(area: shapely.Geometry) -> shapely.Geometry:
    if area.is_valid:
        return area
    return shapely.make_valid(area, method="structure", keep_collapsed=False)


def _features(document: dict[str, Any]) -> list[dict[str, Any]]:
    if document["type"] != "Topology":
        feature = document if "geometry" in document else {"geometry": document}
        return document.get("features", [feature])
    arcs = topology_arcs(document)
    layer = next(iter(document["objects"].values()))
    return [item | {"geometry": _polygons(item, arcs)} for item in layer.get("geometries", [layer])]


def topology_arcs(topology: dict[str, Any]) -> list[np.ndarray]:
    """A TopoJSON document's arcs as (longitude, latitude) rows."""
    arcs = [np.array(arc, float)[:, :2] for arc in topology["arcs"]]
    if transform := topology.get("transform"):
        return [arc.cumsum(axis=0) * transform["scale"] + transform["translate"] for arc in arcs]
    return arcs


def _polygons(item: dict[str, Any], arcs: list[np.ndarray]) -> dict[str, Any] | None:
    def ring(indices: list[int]) -> np.ndarray:
        points = np.concatenate([arcs[i] if i >= 0 else arcs[~i][::-1] for i in indices])
        points[:, 0] = np.unwrap(points[:, 0], period=360)  # Rings may cross 180°.
        points[:, 0] -= 360 * np.round(points[:, 0].mean() / 360)
        return np.pad(points, ((0, max(0, 4 - len(points))), (0, 0)), mode="edge")

    if item["type"] not in ("Polygon", "MultiPolygon"):
        return None
    parts = [item["arcs"]] if item["type"] == "Polygon" else item["arcs"]
    return {"type": "MultiPolygon", "coordinates": [list(map(ring, part)) for part in parts]}


@cache
def _bundled(name: str) -> pd.DataFrame:
    return read_shapes(bundled_path(name)).set_index("name")


def us_states() -> pd.Series:
    """The 48 conterminous states and the District of Columbia, by name; good to about 1 km."""
    states = _bundled("us_states.topojson")
    return states.loc[~states["id"].isin(_DETACHED_FIPS), "geometry"]


def us_state(name: str) -> shapely.Geometry:
    """Any state, Alaska and Hawaii too."""
    return _bundled("us_states.topojson").loc[name, "geometry"]


def us_counties() -> pd.DataFrame:
    """`name`, `state` (its name), `fips` and `geometry` of each county; good to about 1 km."""
    counties = _bundled("us_counties.topojson").reset_index().rename(columns={"id": "fips"})
    states = _bundled("us_states.topojson").reset_index().set_index("id")["name"]
    return counties.assign(state=counties["fips"].str[:2].map(states))


def countries() -> pd.Series:
    """The countries of the world, by English name; good to about 5 km."""
    return _bundled("countries.topojson")["geometry"].copy()


def outline(name: str) -> shapely.Geometry:
    """One US state or, failing that, one country: 'Colorado', 'Turkey'."""
    if name in (states := us_states()):
        return states[name]
    require_choice("state or country", name, [*states.index, *countries().index])
    return countries()[name]


@cache
def conterminous_us() -> shapely.Geometry:
    return shapely.union_all(us_states().to_numpy())
