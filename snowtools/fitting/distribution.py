"""The distribution of the winter maximum load at many sites."""

import math
import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from snowtools.arguments import as_floats
from snowtools.errors import InputError, SettingError, require_choice
from snowtools.fitting.families import FAMILIES, Array, Family

PARAMETERS = ("location", "scale", "shape", "prop_zero")


class Distribution:
    """The distribution of a winter's largest load at one or many sites, in kPa.

    P(X ≤ x) = p0 + (1 − p0) F(x), where p0 is the chance of a snow-free winter. The arguments
    broadcast to one value per site, so sites may differ in family too. A site with NaN parameters
    has no fit and gives NaN, unless its `prop_zero` is 1.

    Parameters
    ----------
    family : str or sequence of str
        "gev", "gumbel", "normal", "lognormal", "loggamma" or "gamma".
    location : array_like
        μ in kPa (gev, gumbel); the mean in kPa (normal); the mean of ln(kPa) (lognormal,
        loggamma); 0 (gamma).
    scale : array_like
        σ in kPa (gev, gumbel, normal); the deviation of ln(kPa) (lognormal, loggamma); θ in kPa
        (gamma).
    shape : array_like, default 0
        ξ (gev), **positive for a heavy tail**, the opposite of scipy's sign; the skewness of
        ln(kPa) (loggamma); k (gamma). The other families ignore it.
    prop_zero : array_like, default 0
        p0, from 0 to 1.

    Notes
    -----
    `cdf`, `exceedance`, `density` and `return_level` take a number and return (sites,), or take k
    numbers, or (sites, k), and return (sites, k). `ppf`, `sf`, `pdf` and `rvs` follow scipy: at a
    single site they have no axis of sites. Hand `frozen()` to scipy's own functions.

    References
    ----------
    Bean et al. (2021), §6.5.

    Examples
    --------
    >>> from scipy import stats
    >>> from snowtools import Distribution
    >>> site = Distribution("gev", 1.0, 0.4, 0.2)
    >>> print(site.ppf(0.98).round(3))
    3.365
    >>> winters = site.rvs(200, random_state=0)
    >>> print(stats.kstest(winters, site.frozen().cdf).pvalue > 0.05)
    True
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
        """Read the parameters from a table with one row per site.

        Parameters
        ----------
        table : pandas.DataFrame
            Columns location, scale, shape and prop_zero, for loads in kPa, and family unless all
            are GEV.

        Returns
        -------
        Distribution
            In the order of the rows.
        """
        if missing := [name for name in PARAMETERS if name not in table]:
            raise InputError(f"The table lacks {', '.join(missing)}. Add these columns, in kPa.")
        return cls(table.get("family", "gev"), *(table[name] for name in PARAMETERS))

    @classmethod
    def concatenate(cls, parts: Sequence["Distribution"]) -> "Distribution":
        fields = ("family", *PARAMETERS)
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in fields))

    def to_table(self) -> pd.DataFrame:
        """List the parameters, for loads in kPa.

        Returns
        -------
        pandas.DataFrame
            family, location, scale, shape and prop_zero, with one row per site.
        """
        return pd.DataFrame({name: getattr(self, name) for name in ("family", *PARAMETERS)})

    def __len__(self) -> int:
        return len(self.family)

    def __getitem__(self, sites: Any) -> "Distribution":
        return Distribution(*(getattr(self, name)[sites] for name in ("family", *PARAMETERS)))

    def __repr__(self) -> str:
        return f"Distribution (kPa)\n{self.to_table()}"

    def exceedance(self, load: ArrayLike) -> Array:
        """The probability that a winter's maximum exceeds a load.

        Parameters
        ----------
        load : array_like
            In kPa.

        Returns
        -------
        numpy.ndarray
            Shaped (sites,) for one number, or else (sites, k).
        """
        loads = np.atleast_2d(as_floats("the load", load))
        snowy = 1 - self.prop_zero[:, None]
        chance = self._evaluate("sf", np.maximum(loads, 0)) * snowy
        chance[self.prop_zero == 1] = 0.0
        if (loads < 0).any():
            chance = np.where((loads < 0) & ~np.isnan(chance), 1.0, chance)
        return _shaped_like(load, chance)

    def cdf(self, load: ArrayLike) -> Array:
        """The probability that a winter's maximum is at most a load.

        Parameters
        ----------
        load : array_like
            In kPa.

        Returns
        -------
        numpy.ndarray
            Shaped (sites,) for one number, or else (sites, k).
        """
        # Earlier releases let scipy call this directly, and it cannot take an axis of sites.
        caller = sys._getframe(1).f_globals.get("__name__", "")
        if caller.startswith("scipy.stats") or (len(self) == 1 and caller.startswith("scipy.")):
            return 1 - self._only_site().sf(load)
        return 1 - self.exceedance(load)

    def density(self, load: ArrayLike) -> Array:
        """The density of the winters with snow, which integrates to 1 − prop_zero.

        Parameters
        ----------
        load : array_like
            In kPa.

        Returns
        -------
        numpy.ndarray
            Per kPa. Shaped (sites,) for one number, or else (sites, k).
        """
        log_density = self.snowy_log_density(np.atleast_2d(np.asarray(load, float)))
        return _shaped_like(load, np.exp(log_density) * (1 - self.prop_zero[:, None]))

    def snowy_log_density(self, loads: Array) -> Array:
        """ln f(x) for loads shaped (sites, k), leaving the point mass aside."""
        return self._evaluate("logpdf", loads)

    def load_exceeded(self, probability: ArrayLike) -> Array:
        """The load that a winter's maximum exceeds with this probability."""
        chances = np.atleast_2d(np.asarray(probability, float))
        if ((chances < 0) | (chances > 1)).any():
            raise SettingError("A probability must lie between 0 and 1.")
        with np.errstate(divide="ignore", invalid="ignore"):
            among_snowy = chances / (1 - self.prop_zero[:, None])
        loads = np.maximum(self._evaluate("isf", np.minimum(among_snowy, 1)), 0)
        loads[(among_snowy >= 1) & ~np.isnan(loads)] = 0.0
        loads[self.prop_zero == 1] = 0.0
        return _shaped_like(probability, loads)

    def return_level(self, years: ArrayLike) -> Array:
        """The load that is exceeded once in so many winters, on average.

        Parameters
        ----------
        years : array_like
            Return periods, above 1.

        Returns
        -------
        numpy.ndarray
            In kPa. Shaped (sites,) for one number, or else (sites, k).
        """
        return self.load_exceeded(1 / checked_periods(years))

    def ppf(self, q: ArrayLike) -> Array:
        """Quantiles, as in scipy: `ppf(0.98)` is the 50-year load.

        Parameters
        ----------
        q : array_like
            Probabilities of not being exceeded in one winter.

        Returns
        -------
        numpy.ndarray
            In kPa. Shaped like the argument, after an axis of sites if there are several.
        """
        return self._as_scipy(self.load_exceeded, 1 - as_floats("the probability", q))

    def sf(self, x: ArrayLike) -> Array:
        """`exceedance`, with the name and shape that scipy gives it.

        Parameters
        ----------
        x : array_like
            Loads in kPa.

        Returns
        -------
        numpy.ndarray
            Probabilities. Shaped like the argument, after an axis of sites if there are several.
        """
        return self._as_scipy(self.exceedance, x)

    def pdf(self, x: ArrayLike) -> Array:
        """`density`, with the name and shape that scipy gives it.

        Parameters
        ----------
        x : array_like
            Loads in kPa.

        Returns
        -------
        numpy.ndarray
            Per kPa. Shaped like the argument, after an axis of sites if there are several.
        """
        return self._as_scipy(self.density, x)

    def rvs(self, size: int | tuple[int, ...] = (), random_state: Any = None) -> Array:
        """Draw winter maxima, snow-free winters among them.

        Parameters
        ----------
        size : int or tuple of int, optional
            How many at each site; one by default.
        random_state : int or numpy.random.Generator, optional
            The seed.

        Returns
        -------
        numpy.ndarray
            In kPa. Shaped `size`, after an axis of sites if there are several.
        """
        shape = (size,) if isinstance(size, int | np.integer) else tuple(size)
        chances = 1 - np.random.default_rng(random_state).random((len(self), math.prod(shape)))
        return self._shaped_for_scipy(self.load_exceeded(chances), shape)

    def frozen(self) -> Any:
        """This one site as a frozen scipy distribution, for scipy's tests, plots and moments.

        Those tests assume no ties, so leave `prop_zero` and the snow-free winters out of them.

        Returns
        -------
        scipy.stats frozen distribution
            Of loads in kPa, with `cdf`, `ppf`, `mean`, `interval` and the rest.
        """
        from scipy import stats

        site = self._only_site()

        class WinterMaximum(stats.rv_continuous):
            def _cdf(self, x: Array) -> Array:
                return 1 - site.sf(x)

            def _pdf(self, x: Array) -> Array:
                return site.pdf(x)

            def _ppf(self, q: Array) -> Array:
                return site.ppf(q)

        # It starts just below zero, so that the snow-free winters lie within it.
        return WinterMaximum(a=np.nextafter(0, -1), name=site.family[0])()

    def _only_site(self) -> "Distribution":
        if len(self) != 1:
            raise SettingError("scipy takes one site at a time. Give distribution[row].frozen().")
        return self

    def _as_scipy(self, method: Callable[[Array], Array], argument: ArrayLike) -> Array:
        values = as_floats("the argument", argument)
        return self._shaped_for_scipy(method(values.ravel()), values.shape)

    def _shaped_for_scipy(self, values: Array, shape: tuple[int, ...]) -> Array:
        return values.reshape(shape if len(self) == 1 else (len(self), *shape))[()]

    def _evaluate(self, function: str, values: Array) -> Array:
        """scipy's "sf", "isf" or "logpdf" of the winters with snow, shaped (sites, k)."""
        formula = {"sf": _exceedance, "isf": _load_exceeded, "logpdf": _log_density}[function]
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
