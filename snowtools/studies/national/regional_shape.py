"""The national study's shape, for a station that was not in it."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from snowtools.datasets.ecoregions import ecoregion_of, ecoregions
from snowtools.datasets.national_fits import FITS_FILE, national_fits
from snowtools.datasets.store import pinned_path
from snowtools.geo import chord_to_km, unit_vectors
from snowtools.pooling.shape import ShapeSurface

FARTHEST_KM = 100.0


@cache
def _published(_source: Path) -> tuple[ShapeSurface, KDTree]:
    sites = national_fits().dropna(subset="own_shape")
    tree = KDTree(unit_vectors(sites["latitude"], sites["longitude"]))
    return ShapeSurface(sites, ecoregions()["geometry"]), tree


def published_surface() -> ShapeSurface:
    """Eq. 6.4 fitted to the own shapes of the study's Tier 1 and 2 sites."""
    return _published(pinned_path(FITS_FILE))[0]


def regional_shapes(sites: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The shape before limits at each latitude, longitude and median_load; or NaN, and why."""
    surface, tree = _published(pinned_path(FITS_FILE))
    sites = sites.assign(longitude=(sites["longitude"] + 180) % 360 - 180)
    place = sites[["latitude", "longitude"]].to_numpy(float)
    placed = np.isfinite(place).all(axis=1)
    km = np.full(len(sites), np.nan)
    km[placed] = chord_to_km(tree.query(unit_vectors(*place[placed].T))[0])
    covered = km <= FARTHEST_KM
    covered[covered] = pd.notna(ecoregion_of(*place[covered].T))
    shapes = np.full(len(sites), np.nan)
    if covered.any():
        shapes[covered] = surface.at(sites[covered])
    remedy = "use its own shape, or give a number"
    refusals = [
        f"no regional shape: it is outside the national study's data, {far:,.0f} km from the "
        f"nearest site with a shape; {remedy}"
        if known
        else f"no regional shape: its position is unknown; give latitude and longitude, {remedy}"
        for far, known in zip(km, placed, strict=True)
    ]
    return shapes, np.where(covered, "", np.array(refusals, object))
