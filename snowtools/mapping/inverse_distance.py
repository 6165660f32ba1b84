"""Inverse distance weighting (Shepard 1968)."""

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from snowtools.errors import SettingError
from snowtools.mapping.base import Interpolator
from snowtools.mapping.places import Places


class InverseDistance(Interpolator):
    """The mean of the nearest `neighbours` (None: all sites), weighted by distance^−`power`.

    It passes through the sites and ignores elevation.
    """

    _batch = 2_000

    def __init__(
        self,
        *,
        target: str = "load",
        power: float = 2.0,
        neighbours: int | None = 12,
        log: bool = False,
    ) -> None:
        super().__init__(target=target, covariates=(), log=log)
        if not 0 < power < np.inf or (neighbours is not None and neighbours < 1):
            raise SettingError("power must be more than zero, and neighbours at least 1.")
        self.power, self.neighbours = power, neighbours

    def _fewest_sites(self) -> int:
        return 1

    def _fit(self, places: Places, values: np.ndarray) -> None:
        self._tree, self._values = KDTree(places.position), values

    def _predict(self, places: Places) -> np.ndarray:
        if self.neighbours is None or self.neighbours >= len(self._values):
            distance, values = cdist(places.position, self._tree.data), self._values
        else:
            distance, nearest = self._tree.query(places.position, range(1, self.neighbours + 1))
            values = self._values[nearest]
        distance = np.maximum(distance, 1e-9)
        weights = (distance.min(axis=1, keepdims=True) / distance) ** self.power
        return (weights * values).sum(axis=1) / weights.sum(axis=1)
