"""The GEV shape as a regional quantity (Bean et al. 2021, §6.4.3)."""

import numpy as np
import pandas as pd

from snowtools.mapping import GAM, Regional
from snowtools.mapping.regions import Polygons

FEWEST_SITES = 30
_SPHERE_SIZE = 20


class ShapeSurface:
    """Eq. 6.4 by region: ξ = β₀ + β₁ ln(median + 1) + f(position), with the median in kPa.

    `sites` has latitude, longitude, median_load and own_shape. Without `polygons`, the regions
    follow a `region` column, or else are compact groups of sites.
    """

    def __init__(self, sites: pd.DataFrame, polygons: Polygons | None = None) -> None:
        trend = GAM(
            target="own_shape", covariates=(), linear=["snow"], sphere_size=_SPHERE_SIZE, log=False
        )
        self._model = Regional(trend, polygons=polygons).fit(_with_snow(sites))

    def at(self, sites: pd.DataFrame) -> np.ndarray:
        """The smoothed shape, before any limit, from latitude, longitude and median_load."""
        return self._model.predict(_with_snow(sites))


def _with_snow(sites: pd.DataFrame) -> pd.DataFrame:
    return sites.assign(snow=np.log1p(sites["median_load"].to_numpy(float)))
