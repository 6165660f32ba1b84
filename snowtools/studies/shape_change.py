"""The national sites' distributions under other shape limits, without their raw records.

A site's own L-moment GEV stands in for its record: its quantiles are refitted with the published
shape and with the new one, and the published location and scale move as those two fits differ.
The published limits therefore give back the published parameters exactly.
"""

from functools import cached_property

import numpy as np
import pandas as pd

from snowtools.datasets.national_fits import national_fits
from snowtools.fitting import Distribution
from snowtools.fitting.families import FAMILIES
from snowtools.fitting.likelihood import likelihood_location_scale
from snowtools.fitting.samples import Samples

STUDY_LIMITS = (0.0, 0.25)
_STAND_IN_WINTERS = 40


def refitted(published: Distribution, own: Distribution, shape: np.ndarray) -> Distribution:
    """`published` with a new shape, where `own` is each site's fit with its shape left free."""
    gev = FAMILIES["gev"]
    exceedances = (np.arange(_STAND_IN_WINTERS, 0, -1) - 0.5) / _STAND_IN_WINTERS
    values = own.location[:, None] + own.scale[:, None] * gev.isf(exceedances, own.shape[:, None])
    record = Samples(values, np.zeros(len(own), int))
    with np.errstate(all="ignore"):
        old_location, old_scale = likelihood_location_scale(record, gev, published.shape)
        new_location, new_scale = likelihood_location_scale(record, gev, shape)
    location = published.location + new_location - old_location
    return Distribution(
        "gev", location, published.scale * new_scale / old_scale, shape, published.prop_zero
    )


class ShapeChange:
    """For a table like `example_sites`. Tier 3 sites have no GEV shape, and never change."""

    def __init__(self, sites: pd.DataFrame) -> None:
        self._sites = sites
        self._published = Distribution.from_table(sites)
        self._simulated = bool(sites["simulated"].any())

    def within(self, limits: tuple[float, float]) -> Distribution:
        published = self._published
        widened = limits[0] < STUDY_LIMITS[0] or limits[1] > STUDY_LIMITS[1]
        shape = np.clip(self._unlimited_shape if widened else published.shape, *limits)
        moved = (published.family == "gev") & (shape != published.shape)
        if not moved.any():
            return published
        parameters = published.to_table()
        changed = refitted(published[moved], self._own[moved], shape[moved])
        for name in ("location", "scale", "shape"):
            parameters.loc[moved, name] = getattr(changed, name)
        return Distribution.from_table(parameters)

    @cached_property
    def _own(self) -> Distribution:
        if self._simulated:
            return self._published
        fits = national_fits().set_index("site").loc[self._sites["site"]]
        return Distribution("gev", fits["own_location"], fits["own_scale"], fits["own_shape"])

    @cached_property
    def _unlimited_shape(self) -> np.ndarray:
        """Where the published shape sits on a limit, our smoothing says how far beyond it lay."""
        shape = self._published.shape
        if self._simulated:
            return shape
        from snowtools.studies.national.regional_shape import published_surface

        limited = (self._published.family == "gev") & np.isin(shape, STUDY_LIMITS)
        smoothed = shape.copy()
        smoothed[limited] = published_surface().at(self._sites[limited])
        return np.where(
            shape == STUDY_LIMITS[0], np.minimum(smoothed, shape), np.maximum(smoothed, shape)
        )
