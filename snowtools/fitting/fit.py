"""Fitting many sites at once; a site that cannot be fitted keeps its row and says why."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from snowtools.arguments import as_floats, given_or_default, require_type
from snowtools.errors import FitError, SettingError
from snowtools.fitting.distribution import Distribution
from snowtools.fitting.estimators import (
    estimate_location_scale,
    estimate_shape,
    screen_low_outliers,
)
from snowtools.fitting.families import FAMILIES, Array
from snowtools.fitting.method import FitMethod
from snowtools.fitting.samples import Samples, as_site_rows, split_zeros
from snowtools.flags import Flag, no_flags, sentences

MIN_SNOWY_WINTERS = 4
LONG_RECORD, LONG_SNOWY_RECORD = 30, 15  # Tier 1 of Bean et al. (2021), §4.6
PLAUSIBLE_GEV_SHAPE = 0.5  # §6.4.2
_COLLAPSED_SCALE = 0.05  # of the central 80 % of the loads; a sound fit has about 0.3

_IMPOSSIBLE = Flag(
    "impossible load", "a load is negative or infinite; correct it or mark it as missing"
)
_FEW_WINTERS = Flag(
    "few winters", "too few winters ({count}; a fit needs {needed}); use a longer record"
)
_NO_SNOW = Flag(
    "no snow",
    "all {count} winters are zero, so there is no snow load to fit; check that zero does "
    "not stand for missing",
)
_FEW_SNOWY = Flag(
    "few snowy winters",
    f"only {{snowy}} of {{count}} winters have snow and a fit needs {MIN_SNOWY_WINTERS}; "
    "use a longer record or a regional value",
)
_ALL_EQUAL = Flag(
    "equal winters",
    "every winter with snow has the same load, which cannot be fitted; check the record",
)
_COLLAPSED = Flag(
    "collapsed fit",
    "too many of the fitted values are equal; use a longer or more finely measured record, "
    "or another estimator",
)
_SHORT = Flag("short record", "short record ({count} winters, {snowy} with snow)")
_ODD_SHAPE = Flag(
    "implausible shape",
    "the record's own shape, {own:.2f}, is implausible: look for misreported winters",
)
_CLIPPED = Flag("shape clipped", "shape clipped from {own:.3g} to {used:g}")


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """Fitted distributions, one per site, as `fit_maxima` returns them.

    Attributes
    ----------
    distribution : Distribution
        In kPa, in the order of `table`; NaN where a site failed.
    table : pandas.DataFrame
        site, winters, snowy_winters, the parameters, raw_shape (the site's own estimate, before any
        limit), low_outliers, status ("ok", "flagged" or "failed"), its reason, and remarks, which
        ask for no action.
    method : FitMethod
        The family and the estimator.
    """

    distribution: Distribution
    table: pd.DataFrame
    method: FitMethod
    _samples: Samples  # the values fitted
    _fixed_shape: Array  # per site
    _flags: Array | None = None
    _remarks: Array | None = None

    def verdicts(self) -> pd.DataFrame:
        """Each site's winters and status, with its `flags` and `remarks` as data."""
        return self.table[["winters", "status"]].assign(flags=self._flags, remarks=self._remarks)

    def __repr__(self) -> str:
        return f"Fit: {self.method} (kPa)\n{self.table}"

    def _repr_html_(self) -> str:
        return f"<p>{self.method} (kPa)</p>{self.table.to_html(index=False, max_rows=20)}"


def require_fit(fit: object) -> None:
    require_type("a fit", fit, Fit, "the result of fit_maxima(...)")


def fit_maxima(
    maxima: Any,
    method: FitMethod | None = None,
    *,
    shape: ArrayLike | None = None,
    strict: bool | None = None,
    input_units: str | None = None,
) -> Fit:
    """Fit a distribution to the winter maxima of one site or of many.

    A site that cannot be fitted keeps its row, with the reason. The screens do not run here:
    `design_loads` names suspect winters.

    Parameters
    ----------
    maxima : array_like, mapping, pandas.Series, pandas.DataFrame or xarray.DataArray
        Loads, where NaN is a missing winter and 0 a snow-free one: one sequence, a (sites, winters)
        array, a list or mapping of sequences, or a table with columns site and load (and kept and
        unit, which are honoured). A DataArray is read by its dimension names: winter, year or time,
        and site or station. A name or heading such as ``load_psf`` or ``swe_mm``, or a ``units``
        attribute, gives the unit; else `input_units` does; else it is kPa. Depths, and readings by
        date, are refused.
    method : FitMethod, optional
        The family and the estimator; the national study's by default.
    shape : float or array_like, optional
        Fixes the shape, for all sites or for each, whatever the limits. NaN leaves it free.
    strict : bool, optional
        Raise FitError if no site can be fitted. That is the default for a single site.
    input_units : str, optional
        The unit of maxima that name none, such as "psf" or "swe=mm".

    Returns
    -------
    Fit
        The distributions, in kPa, and a table with each site's status.

    References
    ----------
    Bean et al. (2021), §6.4 and §6.5.

    Examples
    --------
    >>> from snowtools import FitMethod, fit_maxima
    >>> loads = [0.8, 1.1, 0.6, 1.9, 1.0, 0.0, 1.3, 0.7, 0.9, 1.5]
    >>> fit = fit_maxima(loads, FitMethod("gumbel", "lmoments"))
    >>> print(fit.distribution.prop_zero[0], fit.table["reason"][0])
    0.1 short record (10 winters, 9 with snow)
    """
    method = given_or_default("the method", method, FitMethod)
    family = FAMILIES[method.family]
    names, rows = as_site_rows(maxima, input_units)
    fixed = _fixed_shapes(shape, len(rows), method)
    samples = split_zeros(rows)
    snowy, winters = samples.counts, samples.counts + samples.zeros
    flags = _refusals(rows, samples, method)

    location, scale, raw_shape, used_shape = np.full((4, len(rows)), np.nan)
    if (fitted := ~flags.astype(bool)).any():
        samples.values[fitted] = screen_low_outliers(samples[fitted], method).values
        usable = samples[fitted]
        if family.logarithmic:
            usable = Samples(np.log(usable.values), usable.zeros)
        raw_shape[fitted] = estimate_shape(usable, method)
        used_shape = np.where(np.isnan(fixed), np.clip(raw_shape, *method.limits()), fixed)
        location[fitted], scale[fitted] = estimate_location_scale(
            usable, used_shape[fitted], method
        )
    for site in np.flatnonzero(fitted & (~(scale > 0) | _collapsed(samples, scale, method))):
        flags[site] = (_COLLAPSED,)
    failed = flags.astype(bool)
    with np.errstate(invalid="ignore"):
        prop_zero = samples.zeros / winters * method.point_mass
    parameters = np.where(failed, np.nan, [location, scale, used_shape, prop_zero])
    distribution = Distribution(method.family, *parameters)

    for site in np.flatnonzero(~failed & ((winters < LONG_RECORD) | (snowy < LONG_SNOWY_RECORD))):
        flags[site] += (_SHORT.of(count=winters[site], snowy=snowy[site]),)
    odd = (method.family == "gev") & (np.abs(raw_shape) > PLAUSIBLE_GEV_SHAPE)
    for site in np.flatnonzero(~failed & odd):
        flags[site] += (_ODD_SHAPE.of(own=raw_shape[site]),)
    remarks = no_flags(len(rows))
    for site in np.flatnonzero(~failed & np.isnan(fixed) & (np.abs(raw_shape - used_shape) > 0)):
        remarks[site] = (_CLIPPED.of(own=raw_shape[site], used=used_shape[site]),)
    table = pd.DataFrame({"site": names, "winters": winters, "snowy_winters": snowy})
    table = table.join(distribution.to_table()).assign(
        raw_shape=raw_shape,
        low_outliers=snowy - samples.counts,
        status=np.where(failed, "failed", np.where(flags.astype(bool), "flagged", "ok")),
        reason=np.array(sentences(flags), str),
        remarks=np.array(sentences(remarks), str),
    )
    if failed.all() and (len(rows) <= 1 if strict is None else strict):
        raise FitError(f"Cannot fit: {flags[0][0] if len(rows) else 'there are no sites'}.")
    return Fit(distribution, table, method, samples, ~np.isnan(fixed), flags, remarks)


def _fixed_shapes(shape: ArrayLike | None, sites: int, method: FitMethod) -> Array:
    if shape is None:
        return np.full(sites, np.nan)
    allowed = FAMILIES[method.family].shape_range
    if allowed is None:
        raise SettingError(f"The {method.family} has no shape to fix. Leave the shape out.")
    shapes = as_floats("the shape", shape).ravel()
    if len(shapes) not in (1, sites) or ((shapes < allowed[0]) | (shapes > allowed[1])).any():
        raise SettingError(
            f"Give one fixed shape, or one per site, between {allowed[0]:g} and {allowed[1]:g}."
        )
    return np.broadcast_to(shapes, sites)


def _refusals(rows: Array, samples: Samples, method: FitMethod) -> Array:
    """The Flags of the sites that cannot be fitted. A later rule overrides an earlier one."""
    snowy, winters = samples.counts, samples.counts + samples.zeros
    largest = np.fmax.reduce(samples.values, axis=1)
    rules = {
        _ALL_EQUAL: largest - samples.values[:, 0] <= 1e-9 * largest,
        _FEW_SNOWY: snowy < MIN_SNOWY_WINTERS,
        _NO_SNOW: snowy == 0,
        _FEW_WINTERS.of(needed=method.min_winters): winters < max(method.min_winters, 1),
        _IMPOSSIBLE: ((rows < 0) | np.isinf(rows)).any(axis=1),
    }
    flags = no_flags(len(rows))
    for flag, broken in rules.items():
        for site in np.flatnonzero(broken):
            flags[site] = (flag.of(snowy=snowy[site], count=winters[site]),)
    return flags


def _collapsed(samples: Samples, scale: Array, method: FitMethod) -> Array:
    """Whether a GEV has shrunk onto tied values, and so ignores the other winters."""
    if method.family != "gev":
        return np.zeros(len(scale), bool)
    rows, last = np.arange(len(scale)), np.maximum(samples.counts - 1, 0)
    low, high = (samples.values[rows, np.rint(last * share).astype(int)] for share in (0.1, 0.9))
    collapsed = scale < _COLLAPSED_SCALE * (high - low)
    for site in np.flatnonzero(collapsed):
        tied = np.unique(samples.values[site, : last[site] + 1], return_counts=True)[1].max()
        collapsed[site] = tied >= max(samples.counts[site] / 3, 3)
    return collapsed
