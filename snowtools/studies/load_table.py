"""From fitted distributions to a table of loads, with flags and intervals."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from snowtools.fitting import Distribution
from snowtools.fitting.bootstrap import central_range
from snowtools.reliability import Scenario, targeted_loads
from snowtools.reliability.scenario import CATEGORIES
from snowtools.studies.recipe import add_flag
from snowtools.units import load_factor, load_unit

RTL_COLUMNS = [f"rtl_{category}" for category in CATEGORIES]
SUSPECT_RATIO = 3.5  # Bean et al. (2021), §6.4.4
HEAVIEST_PLAUSIBLE_LOAD = 100.0  # kPa: ten metres of water, twice the deepest seasonal snow


def load_columns(periods: Sequence[float]) -> list[str]:
    return [f"load_{period:g}" for period in periods] + RTL_COLUMNS


def all_loads(
    distribution: Distribution, scenario: Scenario, periods: Sequence[float]
) -> np.ndarray:
    """kPa, in the order of `load_columns`."""
    return np.hstack([distribution.return_level(periods), targeted_loads(distribution, scenario)])


def load_table(
    sites: pd.DataFrame,
    distribution: Distribution,
    scenario: Scenario,
    *,
    units: str = "kPa",
    periods: Sequence[float] = (20, 50),
) -> pd.DataFrame:
    """`sites`, which has site, status and reason, with its loads and their flags."""
    sites = sites.reset_index(drop=True)
    loads = pd.DataFrame(all_loads(distribution, scenario, periods), columns=load_columns(periods))
    fifty, category_two = distribution.return_level(50), loads["rtl_II"].to_numpy()
    add_flag(
        sites,
        loads[RTL_COLUMNS].isna().any(axis=1).to_numpy(),
        "the tail is so heavy that no load reaches the target; limit the shape",
        "failed",
    )
    add_flag(
        sites,
        category_two * scenario.snow_factor > SUSPECT_RATIO * fifty,
        f"the Category II load{'' if scenario.snow_factor == 1 else ', factored,'} is over "
        f"{SUSPECT_RATIO} times the 50-year load",
    )
    bare = targeted_loads(Distribution("gev", np.nan, np.nan, prop_zero=1), scenario)[0, 1]
    add_flag(
        sites,
        (category_two > 0) & (bare > 0.5 * category_two),
        "most of that load is there because dead load alone misses the target β",
    )
    add_flag(sites, fifty > HEAVIEST_PLAUSIBLE_LOAD, "heavier than any snow: check the units")
    loads[(sites["status"] == "failed").to_numpy()] = np.nan
    first = [name for name in ("site", "winters") if name in sites]
    table = sites[first].join(loads / load_factor(units)).assign(unit=load_unit(units))
    last = ["status", "reason", *sites.columns.drop([*first, "status", "reason"])]
    return table.join(sites[last])


def with_intervals(
    table: pd.DataFrame,
    resample: Callable[[int], Distribution],
    scenario: Scenario,
    periods: Sequence[float],
    level: float,
) -> pd.DataFrame:
    """The table with a `_low` and a `_high` column for each load."""
    names = load_columns(periods)
    ends = np.full((len(table), 2, len(names)), np.nan)
    for row in np.flatnonzero(table["status"] != "failed"):
        ends[row] = central_range(all_loads(resample(int(row)), scenario, periods), level)
    ends /= load_factor(table["unit"].iloc[0])
    columns = [f"{name}_{end}" for name in names for end in ("low", "high")]
    intervals = pd.DataFrame(ends.transpose(0, 2, 1).reshape(len(table), -1), columns=columns)
    split = list(table.columns).index("unit")
    table = pd.concat([table.iloc[:, :split], intervals, table.iloc[:, split:]], axis=1)
    add_flag(table, np.isnan(ends).any(axis=(1, 2)), "no interval: the record is too thin for one")
    return table
