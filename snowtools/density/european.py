"""European countries' densities (Temel 2020, Table 1, after Sanpaolesi 1996)."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from snowtools.datasets.bundled import bundled_table
from snowtools.density.formulas import load_of
from snowtools.density.inputs import dates, days_from_new_year, depths, elevation
from snowtools.errors import require_choice
from snowtools.records import Record

_GERMAN_POLYNOMIAL = (159.81, 129.82, -81.09, 59.907, -20.652)  # in powers of the depth in m
_GERMAN_LIMIT_M = 1.53
_MID_DECEMBER, _MID_MAY = -17, 134


def european_densities() -> pd.DataFrame:
    """The table, with densities in kg/m³; `rule` is what `European` takes."""
    return bundled_table("european_densities.csv").fillna({"remark": ""})


@cache
def _rules() -> dict[str, list[dict]]:
    return {
        str(rule): rows.to_dict("records") for rule, rows in european_densities().groupby("rule")
    }


@dataclass(frozen=True)
class European:
    """One country's rule. Where the table gives a range and no way to choose, its upper end.

    Norway's range is read as rising evenly from mid-December to mid-May.
    """

    rule: str

    def __post_init__(self) -> None:
        require_choice("European density rule", self.rule, _rules())

    @property
    def name(self) -> str:
        return f"europe:{self.rule}"

    def loads(self, record: Record) -> np.ndarray:
        depth, row = depths(record), self._row(record)
        density = row["high"]
        if self.rule == "germany":
            shallow = np.polynomial.polynomial.polyval(depth / 1000, _GERMAN_POLYNOMIAL)
            density = np.where(depth < 1000 * _GERMAN_LIMIT_M, shallow, row["high"])
        elif self._by_date(record):
            day = days_from_new_year(dates(record, self.name))
            density = np.interp(day, (_MID_DECEMBER, _MID_MAY), (row["low"], row["high"]))
        return load_of(depth, density)

    def describe(self, record: Record) -> str:
        row = self._row(record)
        low, high = row["low"], row["high"]
        if self.rule == "germany" or self._by_date(record):
            density = f"{low:.0f} to {high:.0f} kg/m³"
        else:
            density = f"{high:g} kg/m³" + (f", the top of {low:g}-{high:g}" if low < high else "")
        return f"{density} ({row['remark']})" if row["remark"] else density

    def _by_date(self, record: Record) -> bool:
        return self.rule == "norway" and record.step != "winter"

    def _row(self, record: Record) -> dict:
        lowest, *higher = _rules()[self.rule]
        reached = [row for row in higher if elevation(record, self.name) >= row["from_elevation_m"]]
        return reached[-1] if reached else lowest
