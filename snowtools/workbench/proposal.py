"""The committee's proposal as the Place view follows it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from snowtools.geo import PLACE, distance_km
from snowtools.loads.table import RTL_COLUMNS
from snowtools.units import load_factor
from snowtools.workbench.assumptions import Assumptions

if TYPE_CHECKING:
    from snowtools.region.study import RegionStudy
    from snowtools.workbench.comparison import Committee

# A scenario's effect depends on the size of the load and on its tail. Nearby sites with like loads
# share both; docs/workbench.md gives the error with these counts.
_NEAREST, _ALIKE = 25, 5


@dataclass(frozen=True)
class SitesProposal:
    """Other assumptions for the national study's sites, and so for its map."""

    assumptions: Assumptions
    committee: "Committee"

    def loads_at(self, place: pd.Series, units: str) -> pd.Series:
        """`place` has the map's loads, which change as they do at the sites that are like it."""
        sites, north, east = self.committee.sites, place["latitude"], place["longitude"]
        before, after = map(self.committee.loads, (Assumptions(), self.assumptions))
        km = distance_km(north, east, sites["latitude"], sites["longitude"])
        near = np.argsort(np.where((before > 0).all(axis=1), km, np.inf))[:_NEAREST]
        unlike = np.abs(before[near, 1] - place["rtl_II"] * load_factor(units))
        alike = near[np.argsort(unlike)[:_ALIKE]]
        ratios = np.median(after[alike] / before[alike], axis=0)
        loads = (place[RTL_COLUMNS].astype(float) * ratios).cummax()
        bounds = place.filter(["rtl_II_lower", "rtl_II_upper"]) * ratios[1]
        return pd.Series({**loads, **bounds, "status": place["status"], "reason": ""})


@dataclass(frozen=True)
class RegionProposal:
    """`choices` is the method and period in words. `study` is None while it is being made."""

    assumptions: Assumptions
    choices: str
    study: "RegionStudy | None" = None

    def loads_at(self, place: pd.Series, units: str) -> pd.Series | None:
        """None while there is no study, and outside its area."""
        if self.study is None:
            return None
        position = place[PLACE].astype(float).to_frame().T
        loads = self.study.replace(units=units).at(position).iloc[0]
        return None if np.isnan(loads["rtl_II"]) else loads
