"""The flags on a site's winters, for stations and for the cells of a grid alike."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from snowtools.flags import Flag
from snowtools.loads.flags import SIMULATED, add_flag, add_remark
from snowtools.loads.neighbour_flags import hear_sites, two_digits
from snowtools.loads.neighbourhood import Neighbourhood
from snowtools.loads.review import Review
from snowtools.maxima import WinterRules
from snowtools.maxima.levels import are_ranked, heights, steps
from snowtools.maxima.readings import FAST_LOSS_MM
from snowtools.maxima.screens import SCREENS
from snowtools.units import KPA_PER_MM_WATER

# kPa. Under 1 % of SNOTEL's mountain sites have a heavier median, and no site in our records has
# snow in nine winters of ten and a lighter record.
HEAVY_MEDIAN, LIGHT_RECORD = 15.0, 0.15
_REGULAR_WINTERS, _REGULAR_SHARE = 10, 0.9
_MATERIAL_ZEROS = 0.2  # of the winters; fewer lower a 50-year load by about 5 % at most
_FEWEST_TIES = 5

_SUSPECT = Flag(
    "suspect maximum",
    "suspect maximum kept in {winters} ({screens}): review the readings with `snowtools screen`",
)
# Other flags may say that the loads are too low, and must not be all that such a site is told.
_SUSPECT_HEAVY = Flag(
    "suspect maximum",
    "suspect maximum kept in {winters} ({screens}), so the loads may be too high: review the "
    "readings with `snowtools screen`",
)
_SUSPECT_CELL = Flag(
    "suspect maximum", "suspect maximum kept in {winters} (tenfold): check the grid"
)
_FALSE_ZEROS = Flag(
    "false zeros", "the zeros in {winters} may be missing readings rather than snow-free winters"
)
_FUTURE = Flag(
    "future", "winter {winters} lies in the future: check the dates, unless this is a projection"
)
_STEP = Flag(
    "step",
    "the maxima step to {factor:g} times their earlier level at about winter {winters}, which "
    "suggests a station move or a change of unit or method: check the record's history",
)
_TIES = Flag(
    "ties", "{same} of the {count} winters with snow have the same load: look for a filled-in value"
)
_LOW = Flag(
    "low winter",
    "winter {winters} lies far below the rest, which may be a snow drought or a misplaced decimal "
    "point",
)
_HEAVY = Flag(
    "heavy record",
    f"most winters are over {HEAVY_MEDIAN:g} kPa (1.5 m of water), which happens only in the "
    "snowiest mountains: check the unit",
)
_LIGHT = Flag(
    "light record",
    f"snow falls nearly every winter, yet never weighs {LIGHT_RECORD:g} kPa (15 mm of water): "
    "check the unit",
)
_WRONG_SEASON = Flag(
    "wrong season", "the snow often peaks outside {season}, so the loads are too low: set --season"
)


def flag_sites(sites: pd.DataFrame, maxima: pd.DataFrame, review: Review) -> None:
    """Flag in place the sites whose records or winters need a look."""
    _pass_on_readers_flags(sites, maxima, review)
    around, verdicts = hear_sites(sites, maxima, review)
    read, winters, loads = around.read, around.winters, around.loads
    accepted, rules = around.by_winter(review.accepted(read)), review.reviewer.settings.rules
    known = sites["site"].isin(review.sites_of_known_unit(read)).to_numpy()

    _flag_suspects(sites, around, False if verdicts is None else verdicts.borne_out)
    _flag_future(sites, around.by_winter(True), winters, rules)
    shared = partial(verdicts.shared_step, of_known_unit=known) if verdicts else None
    _flag_steps(sites, loads, winters, accepted, shared)
    if verdicts:
        verdicts.add_to(sites)
    _flag_ties(sites, loads)
    _remark_on_low_winters(sites, np.where(accepted, np.nan, loads), winters)
    unsure = ~known & (~np.isnan(loads) & ~accepted).any(axis=1)
    _flag_heavy(sites, loads, unsure)
    flag_light(sites, loads, unsure)
    flag_data(
        sites,
        rules,
        out_of_season=sites["site"].isin(review.sites_out_of_season(maxima)),
        simulated=around.simulated,
    )


def flag_cells(
    cells: pd.DataFrame, loads: np.ndarray, winters: np.ndarray, rules: WinterRules
) -> None:
    """As `flag_sites`, for maxima in kPa by cell and winter. A model's snow may be very light."""
    detached = heights(loads).detached & (loads > FAST_LOSS_MM["swe"] * KPA_PER_MM_WATER)
    add_flag(cells, *naming_winters(_SUSPECT_CELL, detached, winters))
    _flag_future(cells, ~np.isnan(loads), winters, rules)
    _flag_steps(cells, loads, winters, np.zeros(loads.shape, bool))
    _flag_ties(cells, loads)
    _flag_heavy(cells, loads, True)


def flag_data(
    sites: pd.DataFrame, rules: WinterRules, *, out_of_season: ArrayLike, simulated: ArrayLike
) -> None:
    """The flags that need more than the maxima."""
    add_flag(sites, out_of_season, _WRONG_SEASON.of(season=rules.season), failed_too=True)
    add_flag(sites, simulated, SIMULATED)


def _pass_on_readers_flags(sites: pd.DataFrame, maxima: pd.DataFrame, review: Review) -> None:
    stations: dict[Flag, list[str]] = {}
    for each in review.findings:
        for flag in each.flags:
            stations.setdefault(flag, []).append(each.station.id)
    for flag, ids in stations.items():
        concerned = maxima["site"][maxima["station"].isin(ids)]
        add_flag(sites, sites["site"].isin(concerned), flag, failed_too=True)


def naming_winters(
    flag: Flag, marked: np.ndarray, winters: np.ndarray
) -> tuple[ArrayLike, Iterable[Flag]]:
    """The rows that have a marked winter, and for each the flag with those winters."""
    rows = marked.any(axis=1)
    return rows, (flag.of(winters[each]) for each in marked[rows])


def _flag_future(
    sites: pd.DataFrame, has_readings: np.ndarray, winters: np.ndarray, rules: WinterRules
) -> None:
    today = date.today()
    latest = today.year + (rules.first_month > rules.last_month and today.month >= 7)
    add_flag(sites, *naming_winters(_FUTURE, has_readings & (winters > latest), winters))


def _flag_steps(
    sites: pd.DataFrame,
    loads: np.ndarray,
    winters: np.ndarray,
    accepted: np.ndarray,
    shared_step: Callable[[int, int], Flag | None] | None = None,
) -> None:
    """`shared_step` gives, by row and column, the remark on a step that the neighbours took too."""
    if not loads.size:
        return
    column, ratio = steps(loads)
    stepped = (column >= 0) & ~accepted[np.arange(len(loads)), column]
    stepped[stepped] = ~are_ranked(loads[stepped])
    if shared_step:
        remarks = [shared_step(row, column[row]) for row in np.flatnonzero(stepped).tolist()]
        shared = stepped.copy()
        shared[stepped] = list(map(bool, remarks))
        add_remark(sites, shared, filter(None, remarks))
        stepped &= ~shared
    cases = zip(ratio[stepped], winters[column[stepped]], strict=True)
    add_flag(sites, stepped, (_STEP.of([at], factor=two_digits(by)) for by, at in cases))


def _flag_ties(sites: pd.DataFrame, loads: np.ndarray) -> None:
    """A load that most winters with snow share is their median."""
    if not loads.size:
        return
    snowy, ordered = (loads > 0).sum(axis=1), np.sort(np.where(loads > 0, loads, np.nan), axis=1)
    tied = (ordered == ordered[np.arange(len(loads)), snowy // 2, None]).sum(axis=1)
    many = (2 * tied > snowy) & (tied >= _FEWEST_TIES)
    cases = zip(tied[many], snowy[many], strict=True)
    add_flag(sites, many, (_TIES.of(same=same, count=count) for same, count in cases))


def _remark_on_low_winters(sites: pd.DataFrame, loads: np.ndarray, winters: np.ndarray) -> None:
    """Snow droughts look just the same and are common, so this is no flag."""
    if not loads.size:
        return
    low = heights(1 / np.where(loads > 0, loads, np.nan)).detached
    low &= ~((loads == 0).any(axis=1) | are_ranked(loads))[:, None]
    add_remark(sites, *naming_winters(_LOW, low, winters))


def _flag_heavy(sites: pd.DataFrame, loads: np.ndarray, unsure: ArrayLike) -> None:
    heavy = 2 * (loads > HEAVY_MEDIAN).sum(axis=1) > (~np.isnan(loads)).sum(axis=1)
    add_flag(sites, heavy & np.asarray(unsure), _HEAVY)


def flag_light(sites: pd.DataFrame, loads: np.ndarray, unsure: ArrayLike) -> None:
    needed = np.maximum(_REGULAR_SHARE * (~np.isnan(loads)).sum(axis=1), _REGULAR_WINTERS)
    light = ((loads > 0).sum(axis=1) >= needed) & ~(loads > LIGHT_RECORD).any(axis=1)
    add_flag(sites, light & np.asarray(unsure), _LIGHT)


def _flag_suspects(sites: pd.DataFrame, around: Neighbourhood, borne_out: ArrayLike) -> None:
    """A failed site gets these too, since a suspect reading may be why it failed."""
    loads, winters, screens = around.loads, around.winters, around.screens
    suspect, zeros = (screens != "") & ~np.asarray(borne_out), screens == "false zeros"
    zeros &= (zeros.sum(axis=1) < _MATERIAL_ZEROS * (~np.isnan(loads)).sum(axis=1))[:, None]
    suspect &= ~zeros

    def flag_at(row: int) -> Flag:
        marked = suspect[row]
        heavy = loads[row, marked].max() > np.nanmedian(loads[row])
        found = list(zip(winters[marked], screens[row, marked], strict=True))
        return naming_screens(_SUSPECT_HEAVY if heavy else _SUSPECT, found)

    rows = suspect.any(axis=1)
    add_flag(sites, rows, map(flag_at, np.flatnonzero(rows).tolist()), failed_too=True)
    add_remark(sites, *naming_winters(_FALSE_ZEROS, zeros, winters))


def naming_screens(flag: Flag, found: Sequence[tuple[int, str]]) -> Flag:
    """The flag for pairs of a winter and the screens that object to it."""
    screens = ", ".join(name for name in SCREENS if any(name in text for _, text in found))
    return flag.of((winter for winter, _ in found), screens=screens)
