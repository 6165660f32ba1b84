"""Bootstrap intervals on anything that is computed from a fit.

Percentiles of plain refits are too narrow and sit too low for a 50-winter record. So each
replicate is inverted: it is the distribution under which a simulated record would have given
the estimates that we observed. With a known shape this is exact, since the estimators are
equivariant in location and scale.
"""

from collections.abc import Callable

import numpy as np

from snowtools.arguments import require_number, require_type
from snowtools.errors import SettingError
from snowtools.fitting.distribution import Distribution
from snowtools.fitting.estimators import (
    estimate_location_scale,
    estimate_shape,
    screen_low_outliers,
)
from snowtools.fitting.families import FAMILIES, Array
from snowtools.fitting.fit import Fit, require_fit
from snowtools.fitting.samples import Samples

Quantity = Callable[[Distribution], Array]
REPLICATES = 1000
# A site's true GEV shape may lie on the upper limit. Replicates held below it would make its
# interval too low, so they may pass it by about half the shape's standard error in 50 winters.
_ROOM_ABOVE_LIMIT = 0.05


@np.errstate(all="ignore")
def bootstrap(fit: Fit, site: int = 0, count: int = REPLICATES, seed: int = 0) -> Distribution:
    """`count` distributions that could have produced the record in row `site` of the fit."""
    method, family = fit.method, FAMILIES[fit.method.family]
    row = fit.table.iloc[site]
    if row["status"] == "failed":
        return fit.distribution[np.full(count, site)]
    rng = np.random.default_rng(seed)
    snowy, zeros = row["snowy_winters"], row["winters"] - row["snowy_winters"]
    # Without a point mass the snow-free winters are draws too: the lowest, which go unseen.
    drawn = snowy if method.point_mass else row["winters"]
    exceedances = -np.sort(-rng.random((count, drawn)), axis=1)[:, -snowy:]

    def simulated(shape: Array) -> Samples:
        values = family.isf(exceedances, shape[:, None])
        return screen_low_outliers(Samples(values, np.full(count, zeros)), method)

    fitted_shape = shape = np.full(count, row["shape"])
    if family.shape_range and not fit._fixed_shape[site]:
        seen = estimate_shape(simulated(fitted_shape), method)
        low, high = method.limits()
        centre = min(row["raw_shape"], high)
        shape = (
            centre - (seen - fitted_shape) if family.has_location else centre * fitted_shape / seen
        )
        room = _ROOM_ABOVE_LIMIT if method.family == "gev" and low < high else 0.0
        shape = np.clip(shape, low, min(high + room, family.shape_range[1]))
    standard_location, standard_scale = estimate_location_scale(
        simulated(shape), fitted_shape, method
    )
    scale = row["scale"] / standard_scale
    # Jeffreys' posterior for the share of snow-free winters.
    prop_zero = rng.beta(zeros + 0.5, snowy + 0.5, count) if row["prop_zero"] > 0 else 0.0
    location = row["location"] - scale * standard_location
    return Distribution(method.family, location, scale, shape, prop_zero)


def check_level(level: float) -> None:
    require_number("the interval's level", level)
    if not 0.5 <= level <= 0.99:
        raise SettingError(f"The interval's level is {level:g}. Give 0.5 to 0.99, such as 0.9.")


def percent(level: float) -> str:
    """An interval's level, such as '90%' or '97.5%'."""
    return f"{100 * level:g}%"


def check_seed(seed: int) -> None:
    require_number("the seed", seed, whole=True)
    if seed < 0:
        raise SettingError(f"The seed is {seed}. Give 0 or more.")


def central_range(values: Array, level: float) -> Array:
    """The central `level` of the replicates (rows); NaN if over 2 % of them failed."""
    check_level(level)
    usable = ~np.isnan(values.reshape(len(values), -1)).any(axis=1)
    if usable.mean() < 0.98:
        return np.full((2, *values.shape[1:]), np.nan)
    return np.quantile(values[usable], [(1 - level) / 2, (1 + level) / 2], axis=0)


def confidence_interval(
    fit: Fit, quantity: Quantity, *, level: float = 0.9, count: int = REPLICATES, seed: int = 0
) -> tuple[Array, Array]:
    """A bootstrap interval for anything that is computed from a fit.

    It covers sampling error alone: the family, its shape limits and the data are taken as right.

    Parameters
    ----------
    fit : Fit
        What `fit_maxima` returned.
    quantity : callable
        From a `Distribution` of replicates to an array with one row for each, such as `lambda d:
        d.return_level(50)`.
    level : float, default 0.9
        The share of the replicates inside the interval, from 0.5 to 0.99.
    count : int, default 1000
        The number of replicates.
    seed : int, default 0
        Of the random numbers.

    Returns
    -------
    low, high : numpy.ndarray
        The ends by site, in the quantity's unit; kPa for loads.

    Examples
    --------
    >>> from snowtools import confidence_interval, fit_maxima
    >>> fit = fit_maxima([1.9, 2.4, 3.1, 2.2, 4.0, 2.8, 3.5, 2.0, 5.2, 2.6, 3.0, 2.3])
    >>> low, high = confidence_interval(fit, lambda d: d.return_level(50))
    >>> print(low < fit.distribution.return_level(50), high > 5.2)
    [ True] [ True]
    """
    require_fit(fit)
    require_type("the quantity", quantity, Callable, "a function: lambda d: d.return_level(50)")
    require_number("the count", count, whole=True)
    check_level(level)
    check_seed(seed)
    if count * (1 - level) < 1.999:
        raise SettingError(f"{count} replicates do not reach the interval's ends. Give more.")
    ends = [
        central_range(quantity(bootstrap(fit, site, count, seed)), level)
        for site in range(len(fit.table))
    ]
    low, high = np.stack(ends, axis=1)
    return low, high
