"""Our most accurate model: several that err differently, averaged, with a prediction interval."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from snowtools.errors import FitError, SettingError
from snowtools.mapping.base import Interpolator, Standardiser
from snowtools.mapping.gam import GAM
from snowtools.mapping.gaussian_process import GaussianProcess
from snowtools.mapping.network import Ensemble
from snowtools.mapping.places import Places, numbers, read_places
from snowtools.mapping.progress import announce
from snowtools.mapping.regional import Regional
from snowtools.mapping.regions import Polygons
from snowtools.mapping.terrain import Terrain, with_terrain
from snowtools.parallel import one_thread

_GAM_SHARE = 0.1
_SITES_FOR_NETWORKS = 500


class _CorrectedNetworks(Interpolator):
    """Neural networks for the whole area, plus Gaussian processes on what they leave."""

    def __init__(self, terrain: Terrain | None) -> None:
        super().__init__(target="load", covariates=(), log=True)
        self.terrain = terrain

    def _inputs(self, places: Places) -> np.ndarray:
        covariates = self._standard(with_terrain(places, self.terrain))
        covariates[:, places.covariates.shape[1] :] *= 0.5  # Terrain matters less than climate.
        return np.hstack([(places.position - self._middle) / self._reach, covariates])

    def _fit(self, places: Places, values: np.ndarray) -> None:
        self._standard = Standardiser(with_terrain(places, self.terrain))
        self._middle = places.position.mean(axis=0)
        self._reach = (places.position - self._middle).std() / 2 or 1.0
        inputs = self._inputs(places)
        # An error of 10 % costs more where the load is large.
        self._networks = Ensemble(inputs, values, np.exp((values - values.max()) / 2))
        self._remainder = GaussianProcess(terrain=self.terrain)
        self._remainder._fit(places, values - self._networks.predict(inputs))

    def _predict(self, places: Places) -> np.ndarray:
        return self._networks.predict(self._inputs(places)) + self._remainder._predict(places)


class Best(Interpolator):
    """The most accurate model: a mean of three, with a prediction interval.

    Each models ln(load + a third of the sites' median load). The regional GAM has a tenth of the
    weight. The rest is shared equally by local Gaussian processes and, from 500 sites on, by neural
    networks corrected by such processes. Whatever is tuned is tuned on the sites given to `fit`.

    Parameters
    ----------
    target : str
        The column to learn. Predictions are in its unit.
    covariates : sequence of str
        The columns that explain it, in any units; `elevation_m` is in metres.
    terrain : Terrain, optional
        The lie of the land, as further covariates.
    polygons : mapping of str to shapely geometry, optional
        The regional GAM's regions; see `Regional`.

    References
    ----------
    Rasmussen and Williams (2006), Gaussian Processes for Machine Learning, ch. 2 and 5.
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

    @one_thread()
    def predict_interval(self, table: pd.DataFrame, *, level: float = 0.9) -> np.ndarray:
        """Predict the target, with bounds for a new site's value.

        The bounds are the processes' own spread, scaled by a quantile of their leave-one-out errors
        (conformal prediction).

        Parameters
        ----------
        table : pandas.DataFrame
            One row per place: `latitude` and `longitude` (degrees), and the covariates.
        level : float
            The probability that the bounds hold the value, on average over places like the fitted
            sites.

        Returns
        -------
        numpy.ndarray
            Columns of prediction, lower and upper bound, in the target's unit; a row for each
            place.
        """
        places, batches = self._batches(table)
        if not 0 < level < 1:
            raise SettingError(f"The level is {level}. Give a share, such as 0.9.")
        scores = np.sort(np.abs(self._judge.left_out_error) / self._judge.left_out_spread)
        rank = math.ceil(round((len(scores) + 1) * level, 9))
        if rank > len(scores):
            raise FitError(
                f"{len(scores)} sites are too few for a {100 * level:g} % interval. "
                "Add sites, or choose a lower level."
            )
        bounds, judged = (
            np.full((len(places), 3), np.nan),
            read_places(table, self._judge.covariates),
        )
        for rows in batches:
            half = scores[rank - 1] * self._judge.spread(judged[rows])
            bounds[rows] = self._predict(places[rows])[:, None] + np.outer(half, [0, -1, 1])
        return self._restored(bounds)

    @one_thread()
    def _allow_for_guesses(self, sites: pd.DataFrame, known: Sequence[str]) -> None:
        """Widen the intervals for places where only the `known` covariates are measured.

        They follow a process that does without the others. Giving it their leave-one-out
        estimates instead would let it infer each site's own, and make the intervals too narrow.
        """
        self._judge = GaussianProcess(covariates=known, terrain=self.terrain, quick=True)
        values = np.log(numbers(sites, self.target) + self._offset)
        self._judge._fit(read_places(sites, known), values)

    def _offset_for(self, values: np.ndarray) -> float:
        # Small loads scatter widely in proportion, and would otherwise steer the fit.
        return float(np.median(values[values > 0])) / 3

    def _fewest_sites(self) -> int:
        return max(10, super()._fewest_sites())

    def _fit(self, places: Places, values: np.ndarray) -> None:
        # The offset would let a prediction fall to zero: stop at half the smallest load.
        self._floor = np.log((np.exp(values.min()) + self._offset) / 2)
        self._gam = Regional(GAM(covariates=self.covariates), polygons=self.polygons)
        self._judge = GaussianProcess(covariates=self.covariates, terrain=self.terrain)
        self._members: list[Interpolator] = [self._judge]
        if len(places) >= _SITES_FOR_NETWORKS:
            self._members.append(_CorrectedNetworks(self.terrain))
        steps = ("the regional splines", "the Gaussian processes", "the neural networks")
        for member, step in zip((self._gam, *self._members), steps, strict=False):
            announce(f"Fitting {step}")
            member._fit(places, values)

    def _predict(self, places: Places) -> np.ndarray:
        mean = np.mean([member._predict(places) for member in self._members], axis=0)
        mean = (1 - _GAM_SHARE) * mean + _GAM_SHARE * self._gam._predict(places)
        return np.maximum(mean, self._floor)
