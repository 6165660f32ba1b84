"""Our most accurate model: three that err differently, averaged, with a prediction interval."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from snowtools.errors import FitError, SettingError
from snowtools.mapping.base import Interpolator, Standardiser
from snowtools.mapping.gam import GAM
from snowtools.mapping.gaussian_process import GaussianProcess
from snowtools.mapping.network import Committee
from snowtools.mapping.places import Places
from snowtools.mapping.regional import Regional
from snowtools.mapping.regions import Polygons
from snowtools.mapping.terrain import Terrain, with_terrain

_GAM_SHARE = 0.2
_SITES_FOR_NETWORKS = 500


class Best(Interpolator):
    """The mean logarithm from three models, each continuous everywhere:

    - 40 %: local Gaussian processes over position, the `covariates` and the `terrain`;
    - 40 %: neural networks for the whole area, plus such processes on what they leave (with
      fewer than 500 sites, this share goes to the first);
    - 20 %: the regional GAM, on the `polygons` if given.

    Whatever is tuned is tuned on the sites given to `fit`.
    """

    _batch = 10_000

    def __init__(
        self,
        *,
        target: str = "load",
        covariates: Sequence[str] = ("elevation_m",),
        terrain: Terrain | None = None,
        polygons: Polygons | None = None,
    ) -> None:
        super().__init__(target=target, covariates=covariates, log=True)
        self.terrain, self.polygons = terrain, polygons

    def predict_interval(self, table: pd.DataFrame, *, level: float = 0.9) -> np.ndarray:
        """Columns of prediction, lower and upper bound, one row for each of the table's.

        The bounds hold a new site's value with probability `level`, on average over places like
        the fitted sites. They are the processes' own spread, scaled by that quantile of their
        leave-one-out errors (conformal prediction).
        """
        places, batches = self._batches(table)
        if not 0 < level < 1:
            raise SettingError(f"The level is {level}. Give a share, such as 0.9.")
        rank = math.ceil(round((len(self._scores) + 1) * level, 9))
        if rank > len(self._scores):
            raise FitError(
                f"{len(self._scores)} sites are too few for a {100 * level:g} % interval. "
                "Add sites, or choose a lower level."
            )
        bounds = np.full((len(places), 3), np.nan)
        for rows in batches:
            half = self._scores[rank - 1] * self._judge.spread(places[rows])
            bounds[rows] = self._predict(places[rows])[:, None] + np.outer(half, [0, -1, 1])
        return self._restored(bounds)

    def calibrate(self, table: pd.DataFrame) -> None:
        """Base the intervals on these sites, whose covariates are as rough as new places' are."""
        judge = GaussianProcess(
            target=self.target, covariates=self.covariates, terrain=self.terrain
        )
        self._trust(judge.fit(table))

    def _trust(self, judge: GaussianProcess) -> None:
        self._judge = judge
        self._scores = np.sort(np.abs(judge.left_out_error) / judge.left_out_spread)

    def _fewest_sites(self) -> int:
        return max(10, super()._fewest_sites())

    def _network_inputs(self, places: Places) -> np.ndarray:
        covariates = self._standard(with_terrain(places, self.terrain))
        covariates[:, len(self.covariates) :] *= 0.5  # Terrain matters less than climate.
        return np.hstack([(places.position - self._middle) / self._reach, covariates])

    def _fit(self, places: Places, values: np.ndarray) -> None:
        self._gam = Regional(GAM(covariates=self.covariates), polygons=self.polygons)
        self._gam._fit(places, values)
        self._direct = GaussianProcess(terrain=self.terrain)
        self._direct._fit(places, values)
        self._trust(self._direct)
        self._networks = None
        if len(places) >= _SITES_FOR_NETWORKS:
            self._standard = Standardiser(with_terrain(places, self.terrain))
            self._middle = places.position.mean(axis=0)
            self._reach = (places.position - self._middle).std() / 2 or 1.0
            inputs = self._network_inputs(places)
            # An error of 10 % costs more where the load is large.
            self._networks = Committee(inputs, values, np.exp((values - values.max()) / 2))
            self._remainder = GaussianProcess(terrain=self.terrain)
            self._remainder._fit(places, values - self._networks.predict(inputs))

    def _predict(self, places: Places) -> np.ndarray:
        local = self._direct._predict(places)
        if self._networks is not None:
            trend = self._networks.predict(self._network_inputs(places))
            local = (local + trend + self._remainder._predict(places)) / 2
        return (1 - _GAM_SHARE) * local + _GAM_SHARE * self._gam._predict(places)
