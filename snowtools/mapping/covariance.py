"""The covariance of the local Gaussian processes, and its likelihood.

An input row is a position (3 columns, in 100 km) and then standardised covariates. The covariance
is a smooth Matérn 3/2 part, a rough exponential part, a linear part and a constant. The first two
have a length for position and one for each covariate. The noise grows or falls with the level.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from snowtools.mapping import cholesky

_LEAST_NOISE = 1e-5
_BLOCK_ROWS = 64  # Blocks this small stay in the processor's cache, which halves the time.


@dataclass(frozen=True)
class Sample:
    """Nearby sites, centred on their own means."""

    inputs: np.ndarray
    values: np.ndarray
    level: np.ndarray  # What a linear fit expects at each.


class Covariance:
    """`logs`: two variances, two noise terms, two sets of inverse lengths, slope variances."""

    def __init__(self, logs: np.ndarray) -> None:
        self.logs = logs
        count = (len(logs) - 6) // 3
        self._smooth, self._rough, self._noise, self._noise_slope = logs[:4]
        rates = np.exp(logs[4 : 6 + 2 * count]).reshape(2, -1)
        self._rates = np.column_stack([rates[:, :1], rates[:, :1], rates])
        self._slopes = np.exp(logs[6 + 2 * count :])

    @classmethod
    def first_guess(cls, covariates: int) -> "Covariance":
        each = np.ones(covariates)
        return cls(np.r_[-1, -3.5, -4, 0, -1.5, -1.5 * each, 0, -each, -3 * each])

    def _parts(self, a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, ...]:
        far, near = (cdist(a * rates, b * rates) for rates in self._rates)
        decay, rough = np.exp(self._smooth - far), np.exp(self._rough - near)
        smooth = decay * (1 + far)
        total = smooth + rough + (a[:, 3:] * self._slopes) @ b[:, 3:].T + 1
        return total, smooth, decay, rough, near

    def between(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        blocks = np.array_split(a, 1 + len(a) // _BLOCK_ROWS)
        return np.vstack([self._parts(block, b)[0] for block in blocks])

    def variance(self, inputs: np.ndarray) -> np.ndarray:
        return np.exp(self._smooth) + np.exp(self._rough) + inputs[:, 3:] ** 2 @ self._slopes + 1

    def noise(self, level: np.ndarray) -> np.ndarray:
        return np.exp(self._noise + self._noise_slope * level) + _LEAST_NOISE

    def precision(self, sample: Sample) -> np.ndarray:
        return _inverse(self.between(sample.inputs, sample.inputs), self.noise(sample.level))[0]

    def misfit(self, sample: Sample) -> tuple[float, np.ndarray]:
        """The negative log-likelihood and its gradient (Rasmussen and Williams 2006, Eq. 5.9)."""
        x, noise = sample.inputs, self.noise(sample.level)
        total, smooth, decay, rough, near = self._parts(x, x)
        precision, log_determinant = _inverse(total, noise)
        weights = precision @ sample.values
        pull = (precision - np.outer(weights, weights)) / 2
        on_noise, on_rough = np.diag(pull) * (noise - _LEAST_NOISE), pull * rough
        gradient = np.r_[
            np.vdot(pull, smooth),
            on_rough.sum(),
            on_noise.sum(),
            on_noise @ sample.level,
            _rate_gradient(pull * decay, x * self._rates[0]),
            _rate_gradient(on_rough / np.maximum(near, 1e-6), x * self._rates[1]),
            (x[:, 3:] * (pull @ x[:, 3:])).sum(axis=0) * self._slopes,
        ]
        return (log_determinant + sample.values @ weights) / 2, gradient

    def fitted(self, samples: list[Sample], steps: int) -> "Covariance":
        """The most probable covariance for these samples, under a unit normal prior about this."""
        from scipy.optimize import minimize  # Slow to import, and a cached map does without it.

        def objective(logs: np.ndarray) -> tuple[float, np.ndarray]:
            trial, change = Covariance(logs), logs - self.logs
            misfits, gradients = zip(*map(trial.misfit, samples), strict=True)
            total = sum(misfits) + change @ change / 2
            return total / len(samples), (sum(gradients) + change) / len(samples)

        bounds = np.column_stack([self.logs - 6, self.logs + 4])
        options = {"maxiter": steps}
        found = minimize(objective, self.logs, jac=True, bounds=bounds, options=options)
        return Covariance(found.x)


def _inverse(covariance: np.ndarray, noise: np.ndarray) -> tuple[np.ndarray, float]:
    factor = cholesky.factorised(covariance + np.diag(noise))
    return cholesky.inverted(factor), cholesky.log_determinant(factor)


def _rate_gradient(pull: np.ndarray, scaled: np.ndarray) -> np.ndarray:
    """−Σᵢⱼ pullᵢⱼ (zᵢ − zⱼ)² for each column z, with the three of position summed."""
    columns = 2 * ((scaled * (pull @ scaled)).sum(axis=0) - pull.sum(axis=1) @ scaled**2)
    return np.r_[columns[:3].sum(), columns[3:]]
