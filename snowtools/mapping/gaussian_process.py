"""Gaussian processes over position and covariates, on overlapping patches that blend smoothly."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from snowtools.mapping.base import Interpolator, Standardiser
from snowtools.mapping.covariance import Covariance, Sample
from snowtools.mapping.places import Places
from snowtools.mapping.regions import compact_groups
from snowtools.mapping.terrain import Terrain, with_terrain

_SITES_PER_PATCH = 150
_SITES_SEEN = 320
_BLENDED = 4
_POSITION_UNIT_KM = 100.0
_KINDS, _SAMPLES_PER_KIND, _QUICK_SAMPLES = 3, 10, 4


class _Patch:
    """An exact Gaussian process on some sites."""

    def __init__(self, inputs: np.ndarray, values: np.ndarray) -> None:
        self.centre, self.mean = inputs.mean(axis=0), values.mean()
        inputs, values = inputs - self.centre, values - self.mean
        self.trend = np.linalg.solve(
            inputs.T @ inputs + 0.1 * np.eye(inputs.shape[1]), inputs.T @ values
        )
        self.sample = Sample(inputs, values, inputs @ self.trend)

    def solve(self, covariance: Covariance) -> None:
        self.covariance = covariance
        precision = covariance.precision(self.sample)
        self.weights = precision @ self.sample.values
        spread = 1 / np.sqrt(np.diag(precision))
        errors = self.weights * spread**2
        # The covariance is shared with other patches, so each scales it to its own errors.
        self.stretch = np.mean(np.abs(errors) / spread) + 1e-9
        self.left_out = np.column_stack([errors, self.stretch * spread])

    @cached_property
    def precision(self) -> np.ndarray:
        return self.covariance.precision(self.sample)

    def predict(self, inputs: np.ndarray) -> np.ndarray:
        shared = self.covariance.between(inputs - self.centre, self.sample.inputs)
        return self.mean + shared @ self.weights

    def spread(self, inputs: np.ndarray) -> np.ndarray:
        inputs, known = inputs - self.centre, self.sample
        shared = self.covariance.between(inputs, known.inputs)
        explained = ((shared @ self.precision) * shared).sum(axis=1)
        variance = self.covariance.variance(inputs) - explained
        level = (inputs @ self.trend).clip(known.level.min(), known.level.max())
        return self.stretch * np.sqrt(variance.clip(0) + self.covariance.noise(level))


class GaussianProcess(Interpolator):
    """Sites count as near when they are close in position, `covariates` and `terrain`.

    There is one patch per 150 sites; it sees at least its nearest 320. Patches are sorted into
    three kinds by how much the values vary in them (plains to mountains), and each kind's
    covariance is fitted by likelihood; with `quick`, to a few of its patches only.
    """

    _batch = 5_000

    def __init__(
        self,
        *,
        target: str = "load",
        covariates: Sequence[str] = ("elevation_m",),
        terrain: Terrain | None = None,
        log: bool = True,
        quick: bool = False,
    ) -> None:
        super().__init__(target=target, covariates=covariates, log=log)
        self.terrain, self.quick = terrain, quick

    def _fit(self, places: Places, values: np.ndarray) -> None:
        self._standard = Standardiser(with_terrain(places, self.terrain))
        self._unit = values.std() or 1.0
        inputs, values = self._inputs(places), values / self._unit
        count = len(places) // _SITES_PER_PATCH
        group = compact_groups(places.position, max(count, _BLENDED + 1) if count > 2 else 1)
        centres = [places.position[group == k].mean(axis=0) for k in range(group.max() + 1)]
        self._centres = KDTree(centres)
        seen = range(1, min(_SITES_SEEN, len(places)) + 1)
        nearest = KDTree(places.position).query(centres, seen)[1]
        cores = nearest[:, : _SITES_PER_PATCH if len(centres) > 1 else None]
        samples = [_Patch(inputs[rows], values[rows]).sample for rows in cores]
        covariances = _covariances(samples, self.quick)

        self._patches, left_out = {}, np.zeros((len(places), 2))
        shares = {number: (rows, weight) for number, rows, weight in self._shares(places)}
        for number, covariance in enumerate(covariances):
            served, weight = shares.get(number, (np.empty(0, int), np.empty(0)))
            rows = np.union1d(nearest[number], served)
            patch = self._patches[number] = _Patch(inputs[rows], values[rows])
            patch.solve(covariance)
            left_out[served] += weight[:, None] * patch.left_out[rows.searchsorted(served)]
        #: Each site's value less its estimate from the others, and the likely size of that.
        self.left_out_error, self.left_out_spread = self._unit * left_out.T

    def _inputs(self, places: Places) -> np.ndarray:
        covariates = self._standard(with_terrain(places, self.terrain))
        return np.hstack([places.position / _POSITION_UNIT_KM, covariates])

    def _shares(self, places: Places) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        """Patch, rows and weights. A weight falls to zero as its patch leaves the nearest four."""
        distance, patch = self._centres.query(places.position, _BLENDED + 1)
        found = np.isfinite(distance[:, :-1])
        weight = np.zeros(found.shape)
        np.divide(distance[:, :-1], distance[:, -1:], out=weight, where=found)
        weight = np.where(found, 1 - weight + 1e-12, 0)
        weight /= weight.sum(axis=1, keepdims=True)
        for number in np.unique(patch[:, :-1][found]):
            rows, rank = np.nonzero(patch[:, :-1] == number)
            yield number, rows, weight[rows, rank]

    def _predict(self, places: Places) -> np.ndarray:
        inputs, total = self._inputs(places), np.zeros(len(places))
        for number, rows, weight in self._shares(places):
            total[rows] += weight * self._patches[number].predict(inputs[rows])
        return self._unit * total

    def spread(self, places: Places) -> np.ndarray:
        """The likely size of the error of a new site's value, on the model's scale."""
        inputs, total = self._inputs(places), np.zeros(len(places))
        for number, rows, weight in self._shares(places):
            total[rows] += weight * self._patches[number].spread(inputs[rows])
        return self._unit * total


def _covariances(samples: list[Sample], quick: bool) -> list[Covariance]:
    """One for each sample; those of a kind share it."""
    guess = Covariance.first_guess(samples[0].inputs.shape[1] - 3)
    order = np.argsort([sample.values.std() for sample in samples])
    chosen: dict[int, Covariance] = {}
    for kind in np.array_split(order, min(_KINDS, 1 + len(samples) // _SAMPLES_PER_KIND)):
        used = kind[:: -(1 + len(kind) // _QUICK_SAMPLES)] if quick else kind
        fitted = guess.fitted([samples[number] for number in used], steps=15)
        chosen |= dict.fromkeys(kind, fitted)
    return [chosen[number] for number in range(len(samples))]
