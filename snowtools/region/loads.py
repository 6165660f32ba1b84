"""From the map at some places to their loads, under one scenario."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from snowtools.loads.table import RTL_COLUMNS, all_loads, load_columns
from snowtools.mapping.load_map import OK
from snowtools.region.tails import distribution_of
from snowtools.reliability import Scenario, reliability_index
from snowtools.units import load_factor

BOUNDS = ("lower", "upper")


@dataclass(frozen=True)
class Solver:
    """Its methods take tables from `Surface.predict`, and give loads in `unit`."""

    scenario: Scenario
    unit: str
    periods: Sequence[float]

    @property
    def columns(self) -> list[str]:
        return load_columns(self.periods)

    def loads(self, mapped: pd.DataFrame, level: str = "level") -> pd.DataFrame:
        """Every load, when the 50-year load is the column `level`."""
        loads = pd.DataFrame(np.nan, mapped.index, self.columns)
        if (known := mapped[level].notna()).any():
            distribution = distribution_of(mapped[known].assign(level=mapped[level]))
            loads[known] = all_loads(distribution, self.scenario, self.periods)
        # Equal targets, solved apart, can differ in the last digit.
        loads[RTL_COLUMNS] = loads[RTL_COLUMNS].cummax(axis=1)
        return loads / load_factor(self.unit)

    def with_intervals(self, mapped: pd.DataFrame) -> pd.DataFrame:
        """Every load, then each one's bounds, then `status` and `reason`."""
        ends = {bound: self.loads(mapped, bound) for bound in BOUNDS}
        bounds = {f"{name}_{end}": ends[end][name] for name in self.columns for end in BOUNDS}
        return self.loads(mapped).assign(**bounds).join(mapped[["status", "reason"]])

    def adoptable(self, mapped: pd.DataFrame) -> pd.DataFrame:
        """As `with_intervals`, but a place that needs a case study has only its intervals."""
        loads = self.with_intervals(mapped)
        loads.loc[loads["status"] != OK, self.columns] = np.nan
        return loads

    def beta(self, mapped: pd.DataFrame, design_kpa: pd.Series, level: str = "level") -> pd.Series:
        """The reliability index of these design loads, when the 50-year load is `level`."""
        betas = pd.Series(np.nan, mapped.index)
        if (known := mapped[level].notna() & design_kpa.notna()).any():
            distribution = distribution_of(mapped[known].assign(level=mapped[level]))
            design = design_kpa[known].to_numpy()[:, None]
            betas[known] = reliability_index(distribution, design, self.scenario)[:, 0]
        return betas
