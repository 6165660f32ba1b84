"""The standard form of each family: z = (x − location) / scale, with ln x for x in log families."""

import math

import numpy as np
from scipy import special

Array = np.ndarray


class Family:
    """Functions of the standard variate `z` and the shape, which broadcast together."""

    logarithmic = False
    has_location = True
    shape_range: tuple[float, float] | None = None  # None: the family has no shape

    @property
    def parameter_count(self) -> int:
        return 1 + self.has_location + (self.shape_range is not None)

    def sf(self, z: Array, shape: Array) -> Array:
        raise NotImplementedError

    def isf(self, exceedance: Array, shape: Array) -> Array:
        raise NotImplementedError

    def log_density(self, z: Array, shape: Array) -> Array:
        raise NotImplementedError

    def lmoments(self, shape: Array) -> tuple[Array, Array]:
        """The first two L-moments (Hosking 1990, Table 1)."""
        raise NotImplementedError

    def density_terms(self, z: Array, shape: Array) -> tuple[Array, Array, Array]:
        """The log density and its first two derivatives; NaN or −inf outside the support."""
        raise NotImplementedError

    def support_slope(self, shape: Array) -> Array:
        """The c for which the support is 1 + c z > 0."""
        return np.zeros_like(shape)


class Normal(Family):
    def sf(self, z: Array, shape: Array) -> Array:
        return special.ndtr(-z)

    def isf(self, exceedance: Array, shape: Array) -> Array:
        return -special.ndtri(exceedance)

    def log_density(self, z: Array, shape: Array) -> Array:
        return -0.5 * (z * z + math.log(2 * math.pi))

    def lmoments(self, shape: Array) -> tuple[Array, Array]:
        return np.zeros_like(shape), np.full_like(shape, 1 / math.sqrt(math.pi))

    def density_terms(self, z: Array, shape: Array) -> tuple[Array, Array, Array]:
        return self.log_density(z, shape), -z, np.full_like(z, -1.0)


class Lognormal(Normal):
    logarithmic = True


class Gamma(Family):
    has_location = False
    shape_range = (0.05, 2000.0)

    def sf(self, z: Array, shape: Array) -> Array:
        return special.gammaincc(shape, np.maximum(z, 0))

    def isf(self, exceedance: Array, shape: Array) -> Array:
        return special.gammainccinv(shape, exceedance)

    def log_density(self, z: Array, shape: Array) -> Array:
        inside = special.xlogy(shape - 1, z) - z - special.gammaln(shape)
        return np.where(z <= 0, -np.inf, inside)

    def lmoments(self, shape: Array) -> tuple[Array, Array]:
        return shape, special.poch(shape, 0.5) / math.sqrt(math.pi)


_GAMMA = Gamma()


class LogGamma(Family):
    """ln x is a shifted gamma, given by its mean, standard deviation and skewness (the shape).

    Without the shift, a fit would depend on the unit of x.
    """

    logarithmic = True
    shape_range = (0.02, 1.5)

    def sf(self, z: Array, shape: Array) -> Array:
        root = 2 / shape
        return _GAMMA.sf(root * (z + root), root**2)

    def isf(self, exceedance: Array, shape: Array) -> Array:
        root = 2 / shape
        return _GAMMA.isf(exceedance, root**2) / root - root

    def log_density(self, z: Array, shape: Array) -> Array:
        root = 2 / shape
        return _GAMMA.log_density(root * (z + root), root**2) + np.log(root)

    def lmoments(self, shape: Array) -> tuple[Array, Array]:
        root = 2 / shape
        return np.zeros_like(shape), _GAMMA.lmoments(root**2)[1] / root

    def density_terms(self, z: Array, shape: Array) -> tuple[Array, Array, Array]:
        root = 2 / shape
        pull = (root**2 - 1) / (z + root)
        return self.log_density(z, shape), pull - root, -pull / (z + root)

    def support_slope(self, shape: Array) -> Array:
        return shape / 2


def _off_zero(shape: Array) -> Array:
    # log1p and expm1 then reach the Gumbel limit exactly, with no branch.
    return np.where(shape == 0, 1e-100, shape)


class Gev(Family):
    """A positive shape is a heavy tail, the opposite of scipy's and lmoments3's sign."""

    shape_range: tuple[float, float] | None = (-0.95, 0.95)

    def _gumbel_variate(self, z: Array, shape: Array) -> Array:
        shape = _off_zero(shape)
        return np.log1p(np.maximum(shape * z, -1.0)) / shape

    def sf(self, z: Array, shape: Array) -> Array:
        return -np.expm1(-np.exp(-self._gumbel_variate(z, shape)))

    def isf(self, exceedance: Array, shape: Array) -> Array:
        shape = _off_zero(shape)
        return np.expm1(-shape * np.log(-np.log1p(-exceedance))) / shape

    def log_density(self, z: Array, shape: Array) -> Array:
        return np.where(shape * z <= -1, -np.inf, self.density_terms(z, shape)[0])

    def lmoments(self, shape: Array) -> tuple[Array, Array]:
        gamma = special.gamma(1 - shape)
        near_zero = np.abs(shape) < 1e-7
        mean = np.where(near_zero, np.euler_gamma, (gamma - 1) / _off_zero(shape))
        return mean, gamma * math.log(2) * special.exprel(shape * math.log(2))

    def density_terms(self, z: Array, shape: Array) -> tuple[Array, Array, Array]:
        variate = self._gumbel_variate(z, shape)
        rate, stretch = np.exp(-variate), 1 / (1 + shape * z)
        first = (rate - (1 + shape)) * stretch
        second = (1 + shape) * (shape - rate) * stretch * stretch
        return -(1 + shape) * variate - rate, first, second

    def support_slope(self, shape: Array) -> Array:
        return shape


class Gumbel(Gev):
    shape_range = None


FAMILIES: dict[str, Family] = {
    "gev": Gev(),
    "gumbel": Gumbel(),
    "lognormal": Lognormal(),
    "normal": Normal(),
    "gamma": _GAMMA,
    "loggamma": LogGamma(),
}
