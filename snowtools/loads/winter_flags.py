"""The doubts about a site's winters, for stations and for the cells of a grid alike."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from snowtools.flags import named_winters
from snowtools.loads.flags import add_flag, add_remark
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


def flag_sites(sites: pd.DataFrame, maxima: pd.DataFrame, review: Review) -> None:
    """Flag in place the sites whose loads rest on something that the review doubts."""
    if "remarks" not in sites:
        sites["remarks"] = ""
    for each in review.findings:
        for flag in each.flags:
            own = maxima["site"][maxima["station"] == each.station.id]
            add_flag(sites, sites["site"].isin(own), str(flag), failed_too=True)
    _flag_suspects(sites, maxima)
    read = maxima[maxima["load"].notna()]
    rows = pd.Index(sites["site"]).get_indexer(pd.Index(read["site"]))
    read, rows = read[rows >= 0], rows[rows >= 0]
    winters, columns = np.unique(read["winter"].to_numpy(int), return_inverse=True)
    loads = np.full((len(sites), len(winters)), np.nan)
    has_readings, accepted = np.zeros((2, *loads.shape), bool)
    loads[rows, columns] = read["load"].where(read["kept"])
    has_readings[rows, columns], accepted[rows, columns] = True, review.accepted(read)

    rules = review.reviewer.settings.rules
    _flag_future(sites, has_readings, winters, rules)
    _flag_steps(sites, loads, winters, accepted)
    _flag_ties(sites, loads)
    _remark_on_low_winters(sites, np.where(accepted, np.nan, loads), winters)
    known = sites["site"].isin(review.sites_of_known_unit(read)).to_numpy()
    unsure = ~known & (~np.isnan(loads) & ~accepted).any(axis=1)
    _flag_heavy(sites, loads, unsure)
    _flag_light(sites, loads, unsure)
    flag_data(
        sites,
        rules,
        out_of_season=sites["site"].isin(review.sites_out_of_season(maxima)),
        simulated=sites["site"].isin(review.simulated_sites(maxima)),
    )


def flag_cells(
    cells: pd.DataFrame, loads: np.ndarray, winters: np.ndarray, rules: WinterRules
) -> None:
    """As `flag_sites`, for maxima in kPa by cell and winter. A model's snow may be very light."""
    detached = heights(loads).detached & (loads > FAST_LOSS_MM["swe"] * KPA_PER_MM_WATER)
    texts = _by_row(detached, winters, "suspect maximum kept in {} (tenfold): check the grid")
    add_flag(cells, texts != "", texts)
    _flag_future(cells, ~np.isnan(loads), winters, rules)
    _flag_steps(cells, loads, winters, np.zeros(loads.shape, bool))
    _flag_ties(cells, loads)
    _flag_heavy(cells, loads, True)


def flag_data(
    sites: pd.DataFrame, rules: WinterRules, *, out_of_season: ArrayLike, simulated: ArrayLike
) -> None:
    """The doubts that need more than the maxima."""
    text = f"the snow often peaks outside {rules.season}, so the loads are too low: set --season"
    add_flag(sites, out_of_season, text, failed_too=True)
    add_flag(sites, simulated, "simulated data")


def _by_row(marked: np.ndarray, winters: np.ndarray, template: str) -> np.ndarray:
    """`template` with each row's marked winters, or ''."""
    texts = np.full(len(marked), "", object)
    words: dict[bytes, str] = {}  # The cells of a grid mostly share theirs.
    for row in np.flatnonzero(marked.any(axis=1)):
        if (key := marked[row].tobytes()) not in words:
            words[key] = template.format(named_winters(winters[marked[row]]))
        texts[row] = words[key]
    return texts


def _flag_future(
    sites: pd.DataFrame, has_readings: np.ndarray, winters: np.ndarray, rules: WinterRules
) -> None:
    today = date.today()
    latest = today.year + (rules.first_month > rules.last_month and today.month >= 7)
    template = "winter {} lies in the future: check the dates, unless this is a projection"
    texts = _by_row(has_readings & (winters > latest), winters, template)
    add_flag(sites, texts != "", texts)


def _flag_steps(
    sites: pd.DataFrame, loads: np.ndarray, winters: np.ndarray, accepted: np.ndarray
) -> None:
    if not loads.size:
        return
    column, ratio = steps(loads)
    stepped = (column >= 0) & ~accepted[np.arange(len(loads)), column]
    stepped[stepped] = ~are_ranked(loads[stepped])
    texts = np.full(len(sites), "", object)
    texts[stepped] = [
        f"the maxima step to {float(f'{factor:.2g}'):g} times their earlier level at about winter "
        f"{winter}, as after a station move or a change of unit or method: check the record's "
        "history"
        for factor, winter in zip(ratio[stepped], winters[column[stepped]], strict=True)
    ]
    add_flag(sites, stepped, texts)


def _flag_ties(sites: pd.DataFrame, loads: np.ndarray) -> None:
    """A load that most winters with snow share is their median."""
    if not loads.size:
        return
    snowy, ordered = (loads > 0).sum(axis=1), np.sort(np.where(loads > 0, loads, np.nan), axis=1)
    tied = (ordered == ordered[np.arange(len(loads)), snowy // 2, None]).sum(axis=1)
    many = (2 * tied > snowy) & (tied >= _FEWEST_TIES)
    texts = np.full(len(sites), "", object)
    texts[many] = [
        f"{same} of the {count} winters with snow have the same load: look for a filled-in value"
        for same, count in zip(tied[many], snowy[many], strict=True)
    ]
    add_flag(sites, many, texts)


def _remark_on_low_winters(sites: pd.DataFrame, loads: np.ndarray, winters: np.ndarray) -> None:
    """Snow droughts look just the same and are common, so this is no flag."""
    if not loads.size:
        return
    low = heights(1 / np.where(loads > 0, loads, np.nan)).detached
    low &= ~((loads == 0).any(axis=1) | are_ranked(loads))[:, None]
    template = "winter {} lies far below the rest, from a drought or a slipped decimal point"
    texts = _by_row(low, winters, template)
    add_remark(sites, texts != "", texts)


def _flag_heavy(sites: pd.DataFrame, loads: np.ndarray, unsure: ArrayLike) -> None:
    heavy = 2 * (loads > HEAVY_MEDIAN).sum(axis=1) > (~np.isnan(loads)).sum(axis=1)
    text = (
        f"most winters are over {HEAVY_MEDIAN:g} kPa (1.5 m of water), as only in the snowiest "
        "mountains: check the unit"
    )
    add_flag(sites, heavy & np.asarray(unsure), text)


def _flag_light(sites: pd.DataFrame, loads: np.ndarray, unsure: np.ndarray) -> None:
    needed = np.maximum(_REGULAR_SHARE * (~np.isnan(loads)).sum(axis=1), _REGULAR_WINTERS)
    light = ((loads > 0).sum(axis=1) >= needed) & ~(loads > LIGHT_RECORD).any(axis=1)
    text = (
        f"snow falls nearly every winter, yet never weighs {LIGHT_RECORD:g} kPa (15 mm of water): "
        "check the unit"
    )
    add_flag(sites, light & unsure, text)


def _flag_suspects(sites: pd.DataFrame, maxima: pd.DataFrame) -> None:
    """A failed site gets these too, since a suspect reading may be why it failed."""
    doubted = maxima.loc[maxima["suspect"] != "", ["site", "winter", "suspect"]]
    if doubted.empty:
        return
    by_site: dict[str, list[tuple[int, str]]] = {}
    for site, winter, screens in doubted.itertuples(index=False):
        by_site.setdefault(site, []).append((winter, screens))
    kept = maxima["site"][maxima["kept"]].value_counts().to_dict()
    warnings, remarks = {}, {}
    for site, found in by_site.items():
        zeros = [winter for winter, screens in found if screens == "false zeros"]
        if zeros and len(zeros) < _MATERIAL_ZEROS * kept[site]:
            remarks[site] = f"the zeros of {named_winters(zeros)} may stand for missing winters"
            found = [pair for pair in found if pair[1] != "false zeros"]
        if found:
            warnings[site] = (
                f"suspect maximum kept in {suspect_words(found)}: review it with `snowtools screen`"
            )
    texts = np.array([warnings.get(site, "") for site in sites["site"].tolist()], object)
    add_flag(sites, texts != "", texts, failed_too=True)
    texts = np.array([remarks.get(site, "") for site in sites["site"].tolist()], object)
    add_remark(sites, texts != "", texts)


def suspect_words(found: Sequence[tuple[int, str]]) -> str:
    """Such as '1995 (tenfold)', from pairs of a winter and its screens."""
    screens = ", ".join(name for name in SCREENS if any(name in text for _, text in found))
    return f"{named_winters(winter for winter, _ in found)} ({screens})"
