"""The sites of a run as each other's witnesses, and a winter beside its neighbours'."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from snowtools.geo import PLACE
from snowtools.maxima.levels import are_ranked
from snowtools.maxima.neighbours import FEWEST_WITNESSES, Testimony, hear_neighbours
from snowtools.records.days import FIRST_DATED_WINTER


class Witness(NamedTuple):
    """One site's winter: its load, in the unit of the maxima, and that over its median."""

    site: str
    name: str
    km: float
    elevation_m: float
    load: float
    ratio: float


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """`loads` and `screens` are by row of `sites` and by winter: the kept maxima, and the names of
    the screens that object to each. Simulated sites neither bear witness nor are judged."""

    sites: pd.DataFrame
    winters: np.ndarray
    loads: np.ndarray
    screens: np.ndarray
    simulated: ArrayLike
    read: pd.DataFrame  # the maxima that have a load, whether kept or not
    cells: tuple[np.ndarray, np.ndarray]  # their rows and columns

    @classmethod
    def of(cls, sites: pd.DataFrame, maxima: pd.DataFrame, simulated: ArrayLike = False) -> Self:
        read = maxima[maxima["load"].notna()]
        rows = pd.Index(sites["site"]).get_indexer(pd.Index(read["site"]))
        read, rows = read[rows >= 0], rows[rows >= 0]
        winters, columns = np.unique(read["winter"].to_numpy(int), return_inverse=True)
        loads = np.full((len(sites), len(winters)), np.nan)
        loads[rows, columns] = read["load"].where(read["kept"])
        screens = np.full(loads.shape, "", object)
        suspect = (read["suspect"] != "").to_numpy()
        screens[rows[suspect], columns[suspect]] = read["suspect"][suspect]
        return cls(sites, winters, loads, screens, simulated, read, (rows, columns))

    def by_winter(self, marked: ArrayLike) -> np.ndarray:
        """A mark on each row of `read`, in the shape of `loads`."""
        spread = np.zeros(self.loads.shape, bool)
        spread[self.cells] = marked
        return spread

    @cached_property
    def testimony(self) -> Testimony | None:
        """None if too few sites have a position and dated winters."""
        positions = self.sites[PLACE].to_numpy(float, copy=True)
        placed = np.isfinite(positions[:, :2]).all(axis=1) & ~np.asarray(self.simulated)
        dated = self.winters >= FIRST_DATED_WINTER
        if placed.sum() <= FEWEST_WITNESSES or not dated.any():
            return None
        positions[~placed | are_ranked(self.loads)] = np.nan
        return hear_neighbours(positions, np.where(dated, self.loads, np.nan), self.screens != "")

    def beside(self, row: int, column: int) -> list[Witness]:
        """A site's winter and then its witnesses', the nearest first; none if they are too few."""
        if (heard := self.testimony) is None or np.isnan(heard.excess[row, column]):
            return []
        chosen = heard.witnesses(row, column)
        rows, km = [row, *heard.neighbours[row, chosen]], [0.0, *heard.km[row, chosen]]
        labels = self._labels[rows]
        columns = labels[:, 0], labels[:, 1], km, labels[:, 2], self.loads[rows, column]
        return list(map(Witness, *columns, heard.ratios[rows, column]))

    @cached_property
    def _labels(self) -> np.ndarray:
        return self.sites[["site", "name", "elevation_m"]].to_numpy(object)
