"""From fitted distributions to a table of loads, with flags and intervals."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from snowtools.errors import FitError
from snowtools.fitting import Distribution
from snowtools.fitting.bootstrap import central_range
from snowtools.flags import Flag, sentences
from snowtools.loads.flags import (
    HEAVIEST_PLAUSIBLE_LOAD,
    LoadSizes,
    add_flag,
    add_remark,
    flag_short_periods,
)
from snowtools.loads.settings import Settings
from snowtools.reliability import Scenario, targeted_loads
from snowtools.reliability.scenario import CATEGORIES
from snowtools.units import load_factor

RTL_COLUMNS = [f"rtl_{category}" for category in CATEGORIES]
_NO_SOLUTION = Flag(
    "no solution", "the tail is so heavy that no load reaches the target: limit the shape"
)
_ONE_WITHHELD = Flag(
    "category withheld",
    "the {load} load is withheld, since it would be heavier than any snow: check the units, or use "
    "a fit with a lighter tail",
)
_NO_INTERVAL = Flag(
    "no interval", "there is no interval, because too many resamples of the record gave no load"
)


def load_columns(periods: Sequence[float]) -> list[str]:
    return [f"load_{period:g}" for period in periods] + RTL_COLUMNS


def load_columns_in(columns: Iterable[str]) -> list[str]:
    """A table's loads, without the ends of their intervals."""
    return [name for name in columns if re.fullmatch(r"load_[\d.e+]+|rtl_[IV]+", name)]


def all_loads(
    distribution: Distribution, scenario: Scenario, periods: Sequence[float]
) -> np.ndarray:
    """kPa, in the order of `load_columns`."""
    return np.hstack([distribution.return_level(periods), targeted_loads(distribution, scenario)])


def load_table(
    sites: pd.DataFrame,
    distribution: Distribution,
    settings: Settings,
    *,
    usual_periods: Sequence[float] = (20, 50),
    shortest: ArrayLike = 1.0,
) -> pd.DataFrame:
    """`sites`, which has status, flags and remarks, with its loads and the flags on their size."""
    scenario, units, periods = settings.scenario, settings.units, settings.periods(usual_periods)
    sites = sites.reset_index(drop=True)
    loads = pd.DataFrame(all_loads(distribution, scenario, periods), columns=load_columns(periods))
    fifty, category_two = distribution.return_level(50), loads["rtl_II"].to_numpy()
    add_flag(sites, loads[RTL_COLUMNS].isna().any(axis=1), _NO_SOLUTION, "failed")
    sizes = LoadSizes(fifty, category_two, scenario)
    for flag, raised in sizes.flags().items():
        add_flag(sites, raised, flag)
    for flag, raised in sizes.remarks().items():
        add_remark(sites, raised, flag)
    loads.loc[sizes.absurd, RTL_COLUMNS] = np.nan
    for column in RTL_COLUMNS[2:]:
        too_heavy = (loads[column] > HEAVIEST_PLAUSIBLE_LOAD).to_numpy()
        add_flag(sites, too_heavy, _ONE_WITHHELD.of(load=load_label(column)))
        loads.loc[too_heavy, column] = np.nan
    flag_short_periods(sites, periods, shortest)
    loads[(sites["status"] == "failed").to_numpy()] = np.nan
    first = [name for name in ("site", "winters") if name in sites]
    table = sites[first].join(loads / load_factor(units)).assign(unit=units)
    last = ["status", "flags", *sites.columns.drop([*first, "status", "flags"])]
    return table.join(sites[last])


def require_a_result(table: pd.DataFrame, files: Mapping[str, str]) -> None:
    """Raise if every site failed; `files` says where each site came from."""
    if (table["status"] == "failed").all():
        lines = [
            f"{files[site]}, {site}: {reason}" if site in files else reason
            for site, reason in zip(table["site"][:10], sentences(table["flags"][:10]), strict=True)
        ]
        more = [f"and {len(table) - 10} more"] if len(table) > 10 else []
        raise FitError("\n".join(["No site could be computed.", *lines, *more]))


def with_intervals(
    table: pd.DataFrame,
    resample: Callable[[int], Distribution | None],
    scenario: Scenario,
    periods: Sequence[float],
    level: float,
) -> pd.DataFrame:
    """The table with a `_low` and a `_high` column for each load."""
    names = load_columns(periods)
    ends = np.full((len(table), 2, len(names)), np.nan)
    drawn = np.zeros(len(table), bool)
    for row in np.flatnonzero(table["status"] != "failed"):
        if (replicates := resample(int(row))) is not None:
            ends[row] = central_range(all_loads(replicates, scenario, periods), level)
            drawn[row] = True
    withheld = table[names].isna().to_numpy()[:, None, :]
    thin = drawn & (np.isnan(ends) & ~withheld).any(axis=(1, 2))
    ends = np.where(withheld, np.nan, ends)
    ends /= load_factor(table["unit"].iloc[0])
    columns = [f"{name}_{end}" for name in names for end in ("low", "high")]
    intervals = pd.DataFrame(ends.transpose(0, 2, 1).reshape(len(table), -1), columns=columns)
    split = list(table.columns).index("unit")
    table = pd.concat([table.iloc[:, :split], intervals, table.iloc[:, split:]], axis=1)
    add_flag(table, thin, _NO_INTERVAL)
    return table


def load_label(column: str) -> str:
    """'50-year' for load_50, and 'Category II' for rtl_II."""
    kind, _, which = column.partition("_")
    return f"{which}-year" if kind == "load" else f"Category {which}"


def loads_with_ends(site: pd.Series) -> pd.DataFrame:
    """One row of a load table, turned upright: each load with its interval, if it has one."""
    names = load_columns_in(site.index)
    table = pd.DataFrame(
        {"": map(load_label, names), f"load ({site['unit']})": site[names].to_numpy(float)}
    )
    for end in ("low", "high"):
        if f"{names[0]}_{end}" in site:
            table[f"interval, {end}"] = site[[f"{name}_{end}" for name in names]].to_numpy(float)
    return table
