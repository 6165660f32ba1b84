"""The distribution of the winter maximum load at many sites."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from snowtools.arguments import as_floats
from snowtools.errors import InputError, SettingError, require_choice
from snowtools.fitting.families import FAMILIES, Array, Family

PARAMETERS = ("location", "scale", "shape", "prop_zero")
_Formula = Callable[[Family, Array, Array, Array, Array], Array]


class Distribution:
    """One distribution per site, in kPa: P(X ≤ x) = p0 + (1 − p0) F(x) (Bean et al. 2021, §6.5).

    The arguments broadcast to one value per site, so sites may differ in family too.

    | family      | location     | scale      | shape                     |
    |-------------|--------------|------------|---------------------------|
    | gev, gumbel | μ            | σ          | ξ, positive: a heavy tail |
    | normal      | mean         | sd         |                           |
    | lognormal   | mean of ln x | sd of ln x |                           |
    | loggamma    | mean of ln x | sd of ln x | skewness of ln x          |
    | gamma       | 0            | θ          | k                         |

    A site with NaN parameters has no fit and gives NaN, unless its `prop_zero` is 1.
    Methods take a number and return (sites,), or take k numbers, or (sites, k), and
    return (sites, k).
    """

    def __init__(
        self,
        family: ArrayLike,
        location: ArrayLike,
        scale: ArrayLike,
        shape: ArrayLike = 0.0,
        prop_zero: ArrayLike = 0.0,
    ) -> None:
        given = [np.atleast_1d(np.asarray(family, str))]
        given += map(as_floats, PARAMETERS, (location, scale, shape, prop_zero))
        if len({part.size for part in given} - {1}) > 1 or any(part.ndim > 1 for part in given):
            raise InputError("Give each parameter as one number, or as a list with one per site.")
        arrays = np.broadcast_arrays(*given)
        self.family, self.location, self.scale, self.shape, self.prop_zero = arrays
        uniform = len(self) and (self.family == self.family[0]).all()
        self._names = [str(name) for name in (self.family[:1] if uniform else set(self.family))]
        for name in self._names:
            require_choice("distribution family", name, FAMILIES)
        for problem, sites in parameter_problems(*arrays).items():
            if sites.any():
                raise InputError(f"Impossible parameters at site {sites.argmax()}: {problem}.")

    @classmethod
    def from_table(cls, table: pd.DataFrame) -> "Distribution":
        """From columns location, scale, shape, prop_zero and, unless all are GEV, family."""
        if missing := [name for name in PARAMETERS if name not in table]:
            raise InputError(f"The table lacks {', '.join(missing)}. Add these columns, in kPa.")
        return cls(table.get("family", "gev"), *(table[name] for name in PARAMETERS))

    @classmethod
    def concatenate(cls, parts: Sequence["Distribution"]) -> "Distribution":
        fields = ("family", *PARAMETERS)
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in fields))

    def to_table(self) -> pd.DataFrame:
        return pd.DataFrame({name: getattr(self, name) for name in ("family", *PARAMETERS)})

    def __len__(self) -> int:
        return len(self.family)

    def __getitem__(self, sites: Any) -> "Distribution":
        return Distribution(*(getattr(self, name)[sites] for name in ("family", *PARAMETERS)))

    def __repr__(self) -> str:
        return f"Distribution (kPa)\n{self.to_table()}"

    def exceedance(self, load: ArrayLike) -> Array:
        """The probability that a winter's maximum exceeds `load`."""
        loads = np.atleast_2d(as_floats("the load", load))
        snowy = 1 - self.prop_zero[:, None]
        chance = self._evaluate(_exceedance, np.maximum(loads, 0)) * snowy
        chance[self.prop_zero == 1] = 0.0
        if (loads < 0).any():
            chance = np.where((loads < 0) & ~np.isnan(chance), 1.0, chance)
        return _shaped_like(load, chance)

    def cdf(self, load: ArrayLike) -> Array:
        return 1 - self.exceedance(load)

    def density(self, load: ArrayLike) -> Array:
        """Per kPa, of the winters with snow: it integrates to 1 − prop_zero."""
        log_density = self.snowy_log_density(np.atleast_2d(np.asarray(load, float)))
        return _shaped_like(load, np.exp(log_density) * (1 - self.prop_zero[:, None]))

    def snowy_log_density(self, loads: Array) -> Array:
        """ln f(x) for loads shaped (sites, k), leaving the point mass aside."""
        return self._evaluate(_log_density, loads)

    def load_exceeded(self, probability: ArrayLike) -> Array:
        """The load that a winter's maximum exceeds with this probability."""
        chances = np.atleast_2d(np.asarray(probability, float))
        if ((chances < 0) | (chances > 1)).any():
            raise SettingError("A probability must lie between 0 and 1.")
        with np.errstate(divide="ignore", invalid="ignore"):
            among_snowy = chances / (1 - self.prop_zero[:, None])
        loads = np.maximum(self._evaluate(_load_exceeded, np.minimum(among_snowy, 1)), 0)
        loads[(among_snowy >= 1) & ~np.isnan(loads)] = 0.0
        loads[self.prop_zero == 1] = 0.0
        return _shaped_like(probability, loads)

    def return_level(self, years: ArrayLike) -> Array:
        """The load exceeded once in `years` on average."""
        return self.load_exceeded(1 / checked_periods(years))

    def _evaluate(self, formula: _Formula, values: Array) -> Array:
        result = np.empty((len(self), values.shape[1]))
        for name in self._names:
            family = FAMILIES[name]
            rows = slice(None) if len(self._names) == 1 else self.family == name
            location, scale = self.location[rows, None], self.scale[rows, None]
            shape = self.shape[rows, None] if family.shape_range else np.zeros_like(scale)
            part = values if len(values) == 1 else values[rows]
            with np.errstate(all="ignore"):
                result[rows] = formula(family, part, location, scale, shape)
        return result


def checked_periods(years: ArrayLike) -> Array:
    periods = as_floats("the return periods", years)
    if not ((periods > 1) & np.isfinite(periods)).all():
        raise SettingError("A return period must be more than 1 year, and finite, such as 50.")
    return periods


def parameter_problems(
    family: Array, location: Array, scale: Array, shape: Array, prop_zero: Array
) -> dict[str, Array]:
    """For each way in which parameters can be impossible, the sites where they are."""
    gamma = family == "gamma"
    return {
        "scale must be above 0": scale <= 0,
        "prop_zero must lie between 0 and 1": (prop_zero < 0) | (prop_zero > 1),
        "parameters must be finite": np.isinf(location) | np.isinf(scale) | np.isinf(shape),
        "a gamma's or log-gamma's shape must be above 0": (gamma | (family == "loggamma"))
        & (shape <= 0),
        "a gamma's location must be 0": gamma & (np.abs(location) > 0),
    }


def _standardised(family: Family, load: Array, location: Array, scale: Array) -> Array:
    return ((np.log(load) if family.logarithmic else load) - location) / scale


def _exceedance(family: Family, load: Array, location: Array, scale: Array, shape: Array) -> Array:
    return family.sf(_standardised(family, load, location, scale), shape)


def _log_density(family: Family, load: Array, location: Array, scale: Array, shape: Array) -> Array:
    value = family.log_density(_standardised(family, load, location, scale), shape) - np.log(scale)
    return np.where(load <= 0, -np.inf, value - np.log(load)) if family.logarithmic else value


def _load_exceeded(
    family: Family, chance: Array, location: Array, scale: Array, shape: Array
) -> Array:
    value = location + scale * family.isf(chance, shape)
    return np.exp(value) if family.logarithmic else value


def _shaped_like(argument: ArrayLike, result: Array) -> Array:
    return result[:, 0] if np.ndim(argument) == 0 else result
