"""Winter maxima of many sites as one padded array."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from snowtools.arguments import as_floats
from snowtools.errors import InputError
from snowtools.fitting.families import Array
from snowtools.units import load_factor

# The a of p = (rank − a) / (n + 1 − 2a).
PLOTTING_POSITIONS = {"blom": 0.375, "hazen": 0.5, "weibull": 0.0, "gringorten": 0.44}


@dataclass(frozen=True, eq=False)
class Samples:
    """Each row of `values` is ascending, then NaN. `zeros` counts the values left out as zero."""

    values: Array
    zeros: Array

    @property
    def counts(self) -> Array:
        return self.values.shape[1] - np.isnan(self.values).sum(axis=1)

    def __getitem__(self, rows: Any) -> "Samples":
        return Samples(self.values[rows], self.zeros[rows])

    def without_lowest(self, dropped: Array) -> "Samples":
        width = self.values.shape[1]
        kept = np.where(np.arange(width) < dropped[:, None], np.nan, self.values)
        return Samples(np.sort(kept, axis=1), self.zeros)


def split_zeros(maxima: Array) -> Samples:
    with_snow = np.sort(np.where(maxima > 0, maxima, np.nan), axis=1)
    return Samples(with_snow, (maxima == 0).sum(axis=1))


def plotting_positions(ranks: Array, count: Array | int, rule: str = "blom") -> Array:
    """The non-exceedance probability given to each rank, where 1 is the smallest of `count`."""
    offset = PLOTTING_POSITIONS[rule]
    return (ranks - offset) / (count + 1 - 2 * offset)


def as_site_rows(maxima: Any) -> tuple[list[Any], Array]:
    """Site names and a NaN-padded (sites, winters) array, from any form that `fit_maxima` takes."""
    try:
        if isinstance(maxima, Iterator):
            maxima = list(maxima)
        if isinstance(maxima, pd.Series) and maxima.index.nlevels > 1:
            raise ValueError("its index has several levels, so it may mix sites")
        if isinstance(maxima, pd.DataFrame):
            return _from_table(maxima)
        if isinstance(maxima, Mapping):
            return list(maxima), _padded(list(maxima.values()))
        if not isinstance(maxima, np.ndarray | pd.Series) and len(maxima) and np.ndim(maxima[0]):
            return list(range(len(maxima))), _padded(maxima)
        rows = np.atleast_2d(as_floats("the loads", maxima))
        if rows.ndim > 2:
            raise ValueError(f"{rows.ndim} dimensions")
        return list(range(len(rows))), rows if rows.size else _padded(rows)
    except (TypeError, ValueError, KeyError) as error:
        raise InputError(
            f"Cannot read these winter maxima ({error}). Give numbers in kPa: one sequence, one "
            "per site, or a table with the columns site and load."
        ) from error


def _padded(series: Any) -> Array:
    rows = np.full((len(series), max([1, *map(len, series)])), np.nan)
    for row, values in zip(rows, series, strict=True):
        row[: len(values)] = as_floats("the loads", values)
    return rows


def _from_table(table: pd.DataFrame) -> tuple[list[Any], Array]:
    if missing := [name for name in ("site", "load") if name not in table]:
        raise ValueError(f"no column is named {' or '.join(missing)}")
    codes, names = pd.factorize(table["site"], use_na_sentinel=False)
    loads = table["load"].to_numpy(float)
    if "unit" in table:
        loads = (
            loads * table["unit"].map({u: load_factor(u) for u in set(table["unit"])}).to_numpy()
        )
    if "kept" in table:
        if not table["kept"].isin([True, False]).all():
            raise ValueError("kept must be True or False in every row")
        loads = np.where(table["kept"].to_numpy(bool), loads, np.nan)
    if "winter" in table and table[~np.isnan(loads)].duplicated(["site", "winter"]).any():
        raise ValueError("a site has more than one load in a winter")
    columns = pd.Series(codes).groupby(codes).cumcount().to_numpy()
    rows = np.full((len(names), columns.max(initial=0) + 1), np.nan)
    rows[codes, columns] = loads
    return list(names), rows


def return_periods(maxima: Any) -> tuple[Array, Array]:
    """One site's maxima in ascending order, and the return period of each by Blom's position."""
    loads = np.sort(np.asarray(maxima, float))
    loads = loads[~np.isnan(loads)]
    return loads, 1 / plotting_positions(np.arange(len(loads), 0, -1), len(loads))
