"""An interpolator made ready for unmeasured places, which says where not to trust it."""

from collections.abc import Sequence
from copy import copy
from typing import Self

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from snowtools.errors import SettingError
from snowtools.geo import EARTH_RADIUS_KM, chord_to_km
from snowtools.mapping.base import Interpolator
from snowtools.mapping.best import Best
from snowtools.mapping.gaussian_process import GaussianProcess
from snowtools.mapping.places import numbers, read_places
from snowtools.mapping.progress import Progress, announce, reported
from snowtools.mapping.terrain import Terrain
from snowtools.parallel import one_thread

OK, CASE_STUDY, TOO_FAR, INCOMPLETE = "ok", "case study", "too far from sites", "missing input"
CASE_STUDY_SITES, CASE_STUDY_RISE_M = 12, 300.0
#: A fit that falls with height by more than this share is contradicted, not merely noisy.
CASE_STUDY_FALL = 0.05
_LEAST_REACH_KM = 150.0
_RUNG_M = 25.0  # Between two heights this close, a load changes by a few per cent at most.


class LoadMap:
    """A model made ready for unmeasured places, which says where not to trust it.

    Parameters
    ----------
    model : Interpolator
        Unfitted; a copy is fitted.
    estimate : sequence of str
        Covariates to interpolate from the sites' own, such as climate normals, which are known
        at the sites but not between them. An interval allows for their errors.
    terrain : Terrain, optional
        The lie of the land, which helps to interpolate them.
    reach_km : float, optional
        Places farther than this many km from every site get no load. By default 150 km or, in a
        sparse network, three times the spacing that 95 % of the sites are within.

    Attributes
    ----------
    sites : pandas.DataFrame
        After `fit`: the rows that were used.

    Examples
    --------
    >>> from snowtools.mapping import LeastSquares
    >>> sites = pd.DataFrame({"latitude": np.linspace(39, 40, 20), "longitude": -106.0})
    >>> sites["elevation_m"] = np.tile([1500, 2000, 2500, 3000], 5)
    >>> sites["load"] = 2 ** (sites["elevation_m"] / 500)
    >>> places = pd.DataFrame({"latitude": 39.5, "longitude": -106, "elevation_m": [2000, 3500]})
    >>> LoadMap(LeastSquares()).fit(sites).predict(places).round()
        load      status
    0   16.0          ok
    1  128.0  case study
    """

    def __init__(
        self,
        model: Interpolator,
        *,
        estimate: Sequence[str] = (),
        terrain: Terrain | None = None,
        reach_km: float | None = None,
    ) -> None:
        if reach_km is not None and not reach_km > 0:
            raise SettingError(f"The greatest distance is {reach_km} km. Use a positive one.")
        self.model, self.terrain, self.reach_km = model, terrain, reach_km
        self.estimate = tuple(name for name in estimate if name in model.covariates)
        self._given = [name for name in model.covariates if name not in self.estimate]

    @one_thread()
    def fit(self, sites: pd.DataFrame, *, progress: Progress | None = None) -> Self:
        """Fit the model, and whatever interpolates its covariates.

        Parameters
        ----------
        sites : pandas.DataFrame
            One row per site: `latitude` and `longitude` (degrees), the covariates, the target, and
            optionally `region`.
        progress : callable, optional
            Called as ``progress(share, text)`` when a step of the fit begins, and with a share of 1
            at the end.

        Returns
        -------
        LoadMap
            This map, fitted.
        """
        steps = 1 + len(self.estimate)
        if isinstance(self.model, Best):
            steps += 3 + bool(self.estimate)
        with reported(progress, steps):
            self._fit(sites)
        return self

    def _fit(self, sites: pd.DataFrame) -> None:
        announce(f"Fitting the map to {len(sites):,} sites")
        self.model = copy(self.model).fit(sites)
        self.sites = sites[self.model.usable(sites)]
        self._tree = KDTree(read_places(self.sites).position)
        spacing = self._tree.query(self._tree.data, [2])[0] if self._tree.n > 1 else 0
        self._reach = self.reach_km or max(_LEAST_REACH_KM, 3 * np.quantile(spacing, 0.95))
        self._estimators = {}
        for number, name in enumerate(self.estimate, 1):
            announce(f"Interpolating covariate {number} of {len(self.estimate)}")
            self._estimators[name] = GaussianProcess(
                target=name, covariates=self._given, terrain=self.terrain, log=False, quick=True
            ).fit(self.sites)
        if self.estimate and isinstance(self.model, Best):
            announce("Calibrating the interval")
            self.model._allow_for_guesses(self.sites, self._given)

    def predict(self, places: pd.DataFrame) -> pd.DataFrame:
        """The load at each place, and whether to trust it.

        Parameters
        ----------
        places : pandas.DataFrame
            One row per place: `latitude` and `longitude` (degrees), and the covariates that are not
            interpolated.

        Returns
        -------
        pandas.DataFrame
            `load` in the sites' unit, its 90 % `lower` and `upper` bounds if the model has them,
            and `status`: 'ok'; 'case study' more than 300 m above the highest of the 12 nearest
            sites; or, with no load, 'too far from sites' or 'missing input'.
        """
        status = self._status(places)
        mapped = (status == OK) | (status == CASE_STUDY)
        inputs = self._with_estimates(places[mapped])
        if isinstance(self.model, Best):
            names, values = ["load", "lower", "upper"], self.model.predict_interval(inputs)
        else:
            names, values = ["load"], self.model.predict(inputs)[:, None]
        loads = np.full((len(places), len(names)), np.nan)
        loads[mapped] = values
        return pd.DataFrame(loads, places.index, names).assign(status=status)

    def largest_below(self, places: pd.DataFrame, loads: np.ndarray) -> np.ndarray:
        """The largest of the places' `loads` and those at the same positions lower down.

        It looks as far down as the lowest of the 12 nearest sites. A fit falls with height where
        a high site has little snow, as on a summit that the wind scours.
        """
        rows = np.flatnonzero(np.isfinite(loads))
        mapped, largest = places.iloc[rows], loads.copy()
        nearest = self._sites_around(read_places(mapped).position)[1]
        foot = numbers(self.sites, "elevation_m")[nearest].min(axis=1)
        top = numbers(mapped, "elevation_m")

        def raise_to_loads_at(chosen: np.ndarray, heights: np.ndarray) -> None:
            lower = self._with_estimates(mapped.iloc[chosen].assign(elevation_m=heights))
            np.maximum.at(largest, rows[chosen], self.model.predict(lower))

        # Few fits fall, so two trials pick the places that are worth a search of every height.
        for drop in (np.minimum(top - foot, _RUNG_M), (top - foot) / 2):
            tried = np.flatnonzero(drop >= _RUNG_M)
            raise_to_loads_at(tried, (top - drop)[tried])
        falling = np.flatnonzero(largest[rows] > loads[rows])
        rungs = np.ceil((top - foot)[falling] / _RUNG_M).astype(int)
        searched = falling.repeat(rungs)
        steps = np.arange(len(searched)) - (rungs.cumsum() - rungs).repeat(rungs)
        raise_to_loads_at(searched, foot[searched] + _RUNG_M * steps)
        return largest

    def _with_estimates(self, places: pd.DataFrame) -> pd.DataFrame:
        return places.assign(**{n: model.predict(places) for n, model in self._estimators.items()})

    def nearest(self, latitude: float, longitude: float, count: int = 5) -> pd.DataFrame:
        """The sites nearest to a place.

        Parameters
        ----------
        latitude, longitude : float
            Degrees north and east.
        count : int
            How many sites.

        Returns
        -------
        pandas.DataFrame
            Their rows, nearest first, with `distance_km`.
        """
        place = read_places(pd.DataFrame({"latitude": [latitude], "longitude": [longitude]}))
        chord, rows = self._sites_around(place.position[0], count)
        return self.sites.iloc[rows].assign(distance_km=chord_to_km(chord / EARTH_RADIUS_KM))

    def _sites_around(
        self, position: np.ndarray, count: int = CASE_STUDY_SITES
    ) -> tuple[np.ndarray, np.ndarray]:
        """The straight distances in km to the nearest sites, and their rows, nearest first."""
        distance, rows = self._tree.query(position, range(1, min(count, self._tree.n) + 1))
        return distance, rows

    def _status(self, table: pd.DataFrame) -> np.ndarray:
        places = read_places(table, self._given)
        rows = np.flatnonzero(places.complete())
        status = np.full(len(table), INCOMPLETE, object)
        status[rows] = OK
        distance, nearest = self._sites_around(places.position[rows])
        if "elevation_m" in table and "elevation_m" in self.sites:
            highest = np.fmax.reduce(numbers(self.sites, "elevation_m")[nearest], axis=1)
            above = numbers(table, "elevation_m")[rows] - highest > CASE_STUDY_RISE_M
            status[rows[above]] = CASE_STUDY
        status[rows[distance[:, 0] > self._reach]] = TOO_FAR
        return status
