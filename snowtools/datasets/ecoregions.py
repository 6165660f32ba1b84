"""The US EPA's Level III ecoregions of the conterminous United States."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from snowtools.datasets.outlines import read_shapes
from snowtools.datasets.store import pinned_path

_FILE = "pinned/ecoregions_level3.geojson"


@cache
def _read(path: Path) -> pd.DataFrame:
    pieces = read_shapes(path).groupby("NA_L3CODE")
    areas = pieces["geometry"].agg(lambda parts: shapely.union_all(parts.to_numpy()))
    regions = pd.DataFrame({"name": pieces["NA_L3NAME"].first(), "geometry": areas})
    return regions.rename_axis("region")


def ecoregions() -> pd.DataFrame:
    """`name` and repaired `geometry` of each region, indexed by its code, such as '6.2.14'."""
    return _read(pinned_path(_FILE)).copy()


def ecoregion_of(latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
    """The code of the region at each point, or of the nearest one within a degree.

    The simplified polygons leave gaps and cut coasts. Points farther out get None.
    """
    regions = ecoregions()
    y, x = np.broadcast_arrays(np.asarray(latitude, float), np.asarray(longitude, float))
    shape, x, y = x.shape, x.ravel(), y.ravel()
    codes = np.full(x.size, None, object)
    for code, area in regions["geometry"].items():
        shapely.prepare(area)
        codes[shapely.contains_xy(area, x, y)] = code
    outside = np.flatnonzero(pd.isna(codes) & np.isfinite(x + y))
    tree = shapely.STRtree(regions["geometry"].to_numpy())
    points = shapely.points(x[outside], y[outside])
    found, nearest = tree.query_nearest(points, max_distance=1.0, all_matches=False)
    codes[outside[found]] = regions.index.to_numpy()[nearest]
    return codes.reshape(shape)
