"""What a study's map knows about a place, beside its position and the lie of the land."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from snowtools.datasets.normals import NORMAL_GRIDS, gridded_normals
from snowtools.mapping import Terrain
from snowtools.mapping.gaussian_process import GaussianProcess
from snowtools.mapping.places import read_places
from snowtools.region.area import Area
from snowtools.studies.national.map.model import NationalMap

_LOAD, _PRECIPITATION = "log_national_load", "log_precipitation"
_SAME_SITE_KM = 2.0  # A station this near to a site of the national study may be that site.
_LEAST_KPA = 1e-3


class NationalStudy:
    """The national map's Category II load, and the winter precipitation of the study's sites.

    That is PRISM's, which follows mountains more closely than NOAA's grid does.
    """

    def __init__(self, national_map: NationalMap, area: Area, km: float, terrain: Terrain) -> None:
        self.map, sites = national_map, national_map.load_map.sites
        near = sites[area.distance_km(sites["latitude"], sites["longitude"]) <= km]
        model = GaussianProcess(target=_PRECIPITATION, terrain=terrain, log=False, quick=True)
        self._precipitation = model.fit(near)

    def added_to(self, places: pd.DataFrame) -> pd.DataFrame:
        """The places must have NOAA's normals."""
        # The bare model gives Category II alone, in a fifth of the time of all the map's columns.
        loads = np.maximum(self.map.load_map.model.predict(places), _LEAST_KPA)
        added = {_LOAD: np.log(loads), _PRECIPITATION: self._precipitation.predict(places)}
        return places.assign(**added)

    def lacks(self, stations: pd.DataFrame) -> np.ndarray:
        sites = KDTree(read_places(self.map.load_map.sites).position)
        return sites.query(read_places(stations).position)[0] > _SAME_SITE_KM


@dataclass(frozen=True)
class Covariates:
    normals: bool = False
    national: NationalStudy | None = None

    @property
    def independent(self) -> list[str]:
        """Those that owe nothing to the national study."""
        return ["elevation_m", *(NORMAL_GRIDS if self.normals else ())]

    @property
    def names(self) -> list[str]:
        return self.independent + ([_LOAD, _PRECIPITATION] if self.national else [])

    def added_to(self, places: pd.DataFrame) -> pd.DataFrame:
        if self.normals or self.national:
            normals = gridded_normals(places["latitude"], places["longitude"])
            places = places.assign(**{name: normals[name].to_numpy() for name in normals})
        return self.at_new_heights(places)

    def at_new_heights(self, places: pd.DataFrame) -> pd.DataFrame:
        """Places that have their covariates, with those that depend on height found again."""
        return self.national.added_to(places) if self.national else places

    def unseen(self, stations: pd.DataFrame) -> np.ndarray:
        """Which stations no covariate was fitted to."""
        return self.national.lacks(stations) if self.national else np.ones(len(stations), bool)
