"""Putting flags and remarks on a table of sites; and those about a load's size.

Inside the chain a table has the columns `flags` and `remarks`, whose cells are Flags. The routes
share these rules and those in winter_flags.py; a study adds only its own.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import repeat

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from snowtools.fitting import Distribution
from snowtools.flags import Flag, error_flag, flag_column, no_flags
from snowtools.reliability import Scenario, targeted_loads
from snowtools.units import PSF

SUSPECT_RATIO, UNTENABLE_EXCESS = 3.5, 40 * PSF  # Bean et al. (2021), §6.4.4
HEAVIEST_PLAUSIBLE_LOAD = 100.0  # kPa: ten metres of water, twice the deepest seasonal snow
ABSURD_RATIO, ABSURD_EXCESS = 10.0, 100 * PSF

_NO_SNOW = Distribution("gev", np.nan, np.nan, prop_zero=1)

SIMULATED = Flag("simulated", "simulated data")
_BELOW_TAIL = Flag(
    "below the tail",
    "the {years:g}-year load is extrapolated below the heavy winters that were fitted",
)
_HIGH_RATIO = Flag(
    "high ratio", f"the Category II load{{factored}} is over {SUSPECT_RATIO} times the 50-year load"
)
_DEAD_LOAD = Flag(
    "dead load",
    "most of the Category II load makes up for dead load, which alone misses the target β in the "
    "combination with snow (the model leaves out ASCE 7's 1.4 D, which governs where there is no "
    "snow)",
)
_TOO_HEAVY = Flag(
    "too heavy", f"the 50-year load is over {HEAVIEST_PLAUSIBLE_LOAD:g} kPa: check the units"
)
_WITHHELD, _REMEDY = (
    "the targeted loads are withheld",
    "look for misreported winters, or use a fit with a lighter tail",
)
_WITHHELD_UNIT = Flag(
    "withheld for size",
    f"{_WITHHELD}, since Category II would be over {HEAVIEST_PLAUSIBLE_LOAD:g} kPa, heavier "
    "than any snow: check the units",
)
_WITHHELD_TAIL = Flag(
    "withheld for tail",
    f"{_WITHHELD}, since the fitted tail makes them heavier than any snow: {_REMEDY}",
)
_WITHHELD_RATIO = Flag(
    "withheld for ratio",
    f"{_WITHHELD}, since the fitted tail puts Category II over {ABSURD_RATIO:g} times the "
    f"50-year load: {_REMEDY}",
)


def unflagged(sites: pd.DataFrame) -> pd.DataFrame:
    """`sites` with the status ok, and with no flag or remark yet."""
    return sites.assign(status="ok", flags=no_flags(len(sites)), remarks=no_flags(len(sites)))


def failed_rows(failures: Mapping[str, str]) -> pd.DataFrame:
    """A row for each input that was not read."""
    flags = flag_column((error_flag("not read", why),) for why in failures.values())
    return unflagged(pd.DataFrame({"site": list(failures)})).assign(status="failed", flags=flags)


def add_flag(
    sites: pd.DataFrame,
    marked: ArrayLike,
    flag: Flag | Iterable[Flag],
    status: str = "flagged",
    *,
    failed_too: bool = False,
) -> None:
    """Flag the marked sites in place, all alike or one flag each. A failed site stays failed."""
    if (marked := np.asarray(marked)).any():
        sound = (sites["status"] != "failed").to_numpy()
        _append(sites, "flags", marked, sound | failed_too, flag)
        sites.loc[marked & sound, "status"] = status


def add_remark(sites: pd.DataFrame, marked: ArrayLike, remark: Flag | Iterable[Flag]) -> None:
    """As `add_flag`, for what asks for no action. A failed site gets none."""
    if (marked := np.asarray(marked)).any():
        _append(sites, "remarks", marked, (sites["status"] != "failed").to_numpy(), remark)


def overrule(
    sites: pd.DataFrame, marked: ArrayLike, flag: Flag | Iterable[Flag] | None, status: str
) -> None:
    """As `add_flag`, in the place of all that was said of the marked sites."""
    if (marked := np.asarray(marked)).any():
        for column in ("flags", "remarks"):
            sites[column] = np.where(marked, no_flags(len(sites)), sites[column].to_numpy())
        sites.loc[marked, "status"] = "ok"
        if flag is not None:
            add_flag(sites, marked, flag, status)


def _append(
    sites: pd.DataFrame,
    column: str,
    marked: np.ndarray,
    wanted: np.ndarray,
    flag: Flag | Iterable[Flag],
) -> None:
    cells, rows = (
        sites[column].to_numpy(copy=True),
        np.flatnonzero(np.broadcast_to(marked, len(sites))),
    )
    for row, each in zip(
        rows, repeat(flag, len(rows)) if isinstance(flag, Flag) else flag, strict=True
    ):
        if wanted[row]:
            cells[row] += (each,)
    sites[column] = cells


def flag_short_periods(table: pd.DataFrame, periods: Sequence[float], shortest: ArrayLike) -> None:
    """A tail fit says nothing about the winters below its tail. `shortest` may be by site."""
    for period in periods:
        add_flag(table, period < np.asarray(shortest) - 1e-9, _BELOW_TAIL.of(years=period))


class LoadSizes:
    """Judges the loads of many sites by their 50-year and Category II loads, in kPa."""

    def __init__(self, fifty: np.ndarray, category_two: np.ndarray, scenario: Scenario) -> None:
        factored = category_two * scenario.snow_factor
        self._factored = "" if scenario.snow_factor == 1 else ", factored,"
        self._high = factored > SUSPECT_RATIO * fifty
        self.untenable = self._high & (factored - fifty > UNTENABLE_EXCESS)
        bare = targeted_loads(_NO_SNOW, scenario)[0, 1] if self._high.any() else 0.0
        self._dead_load = self._high & (bare > category_two / 2)
        self._wrong_unit = fifty > HEAVIEST_PLAUSIBLE_LOAD
        self._too_heavy = category_two > HEAVIEST_PLAUSIBLE_LOAD
        self._too_steep = (factored > ABSURD_RATIO * fifty) & (factored - fifty > ABSURD_EXCESS)
        self._too_steep &= ~self._too_heavy & ~self._dead_load
        self.absurd = self._too_heavy | self._too_steep

    def flags(self) -> dict[Flag, np.ndarray]:
        """Each flag, and the sites that it concerns."""
        return self._ratio(self.untenable) | {
            _TOO_HEAVY: self._wrong_unit,
            _WITHHELD_UNIT: self._too_heavy & ~self._high,
            _WITHHELD_TAIL: self._too_heavy & self._high,
            _WITHHELD_RATIO: self._too_steep,
        }

    def remarks(self) -> dict[Flag, np.ndarray]:
        """Where snow is light a high ratio is usual, and the study lets it stand."""
        return self._ratio(self._high & ~self.untenable)

    def _ratio(self, sites: np.ndarray) -> dict[Flag, np.ndarray]:
        sites = sites & ~self.absurd
        return {_HIGH_RATIO.of(factored=self._factored): sites, _DEAD_LOAD: sites & self._dead_load}
