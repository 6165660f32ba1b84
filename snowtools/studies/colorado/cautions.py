"""What could not be pooled, and where a cluster's tail needs a look."""

import numpy as np
import pandas as pd

from snowtools.flags import Flag
from snowtools.loads.flags import add_flag, add_remark
from snowtools.pooling.bias import BiasCorrection, lognormal_factor
from snowtools.pooling.pooled_tail import TailPooling
from snowtools.studies.colorado.clustering import FEWEST_TO_POOL, REACH_ELSEWHERE_KM, Clustering
from snowtools.studies.colorado.geography import ELSEWHERE
from snowtools.units import FOOT

_FAR_M = 2000 * FOOT  # twice the paper's band
# By simulation, √(points in the tail) × ln(own σ / true σ) passes each once in 100 records.
_LIGHTER_THAN_CHANCE, _HEAVIER_THAN_CHANCE = -2.6, 2.1
_TOLERATED_SHORTFALL = 1.1
_FAR_ABOVE = 5  # times the site's next winter

HEAVIER_TAIL = Flag(
    "heavier tail", "its own tail is much heavier than its cluster's, so the loads may be too low"
)
_LIGHTER_TAIL = Flag(
    "lighter tail", "its own tail is much lighter than its cluster's, so the loads may be too high"
)
_WIDENED = Flag("cluster widened", "cluster widened to ±{feet:,.0f} ft")
_FAR_ABOVE_THE_REST = "winter {winters} stands far above the rest and may be misreported"
_DETACHED = Flag("detached winter", f"{_FAR_ABOVE_THE_REST}: check it")
_LENDER = Flag(
    "detached winter in the cluster",
    f"its cluster holds {{site}}, whose largest winter is over {_FAR_ABOVE} times its next, so "
    "the loads may be too high: check that winter",
)
_UNPLACED = Flag("not pooled", "not pooled: {why}")
_SMALL_CLUSTER = Flag(
    "small cluster",
    "there are too few stations for a cluster of {size}, so only {count} are pooled",
)
_NO_CLUSTER = Flag(
    "no cluster",
    "not pooled: too few stations for a cluster ({count} in its region with {needed} winters; "
    f"pooling needs {FEWEST_TO_POOL})",
)
_UNDERCORRECTED = Flag(
    "undercorrected",
    "the bias correction is too small here, where simulation gives {factor:.2f} σ: the loads "
    "may be too low",
)


def add_cautions(
    sites: pd.DataFrame,
    sigma: np.ndarray,
    available: np.ndarray,
    clustering: Clustering,
    pooling: TailPooling,
) -> tuple[str, ...]:
    """Flag the sites in place, and return the notes. `available` counts each one's candidates."""
    fitted, pooled = (sites["status"] != "failed").to_numpy(), sites["cluster_sites"].to_numpy() > 0
    if not fitted.any():
        return ()
    _flag_small_clusters(sites, available, clustering)
    band = sites["cluster_band_m"].to_numpy()
    for feet in np.unique(_hundreds_of_feet(band[band > max(_FAR_M, clustering.band_m + 1)])):
        add_remark(sites, _hundreds_of_feet(band) == feet, _WIDENED.of(feet=feet))
    _flag_discordant_tails(sites, sigma, pooling)

    notes = []
    if alone := int((fitted & ~pooled).sum()):
        notes.append(
            f"{alone} of {fitted.sum()} fitted sites could not be pooled: they keep their own "
            "tail fit, with no bias correction."
        )
    small = sites[pooled & (sites["cluster_sites"] < clustering.size)]
    notes += [
        f"{region}: too few stations for a cluster of {clustering.size}; at most {count} pooled."
        for region, count in small.groupby("region")["cluster_sites"].max().items()
    ]
    if (pooled & (sites["region"] == ELSEWHERE)).any():
        notes.append(
            "Outside Colorado there are no climatic regions: clusters are by altitude among the "
            f"sites outside it within {REACH_ELSEWHERE_KM:g} km."
        )
    if clustering.correction == "paper" and pooled.any():
        notes.append(_check_correction(sites, sigma, pooling))
    return tuple(notes)


def flag_suspects(sites: pd.DataFrame, maxima: pd.DataFrame, suspect: np.ndarray) -> list[str]:
    """Flag in place the sites with a detached winter, and return a note on each."""
    notes = []
    for site in sites["site"][suspect]:
        kept = maxima[maxima["kept"] & (maxima["site"] == site)]
        winter = kept["winter"].iloc[kept["load"].argmax()]
        add_flag(sites, sites["site"] == site, _DETACHED.of([winter]))
        text = _FAR_ABOVE_THE_REST.format(winters=winter)
        notes.append(f"{site}: {text}. It counts in this site's loads, but in no cluster's tail.")
    return notes


def flag_borrowers(sites: pd.DataFrame, maxima: np.ndarray, clusters: list[np.ndarray]) -> None:
    """Flag in place the sites whose cluster holds a winter far above its own site's others.

    Such a winter gets past `detached_winters` where the others scatter widely too.
    """
    for lender in np.unique(np.concatenate(clusters)):
        second, largest = np.sort(np.nan_to_num(maxima[lender]))[-2:]
        if largest > _FAR_ABOVE * second:
            flag = _LENDER.of(site=sites["site"].iloc[lender])
            add_flag(sites, [lender in rows for rows in clusters], flag)


def _flag_discordant_tails(sites: pd.DataFrame, sigma: np.ndarray, pooling: TailPooling) -> None:
    points = np.maximum(pooling.site_fraction * sites["winters"].to_numpy(), 3)
    score = np.sqrt(points) * np.log(sites["own_sigma"].to_numpy() / sigma)
    add_flag(sites, score > _HEAVIER_THAN_CHANCE, HEAVIER_TAIL)
    add_flag(sites, score < _LIGHTER_THAN_CHANCE, _LIGHTER_TAIL)


def _flag_small_clusters(
    sites: pd.DataFrame, available: np.ndarray, clustering: Clustering
) -> None:
    no_altitude, no_region = sites["elevation_m"].isna().to_numpy(), sites["region"] == ""
    lacking = "no region was given" if not isinstance(clustering.regions, str | int) else None
    add_flag(sites, no_altitude, _UNPLACED.of(why="altitude unknown"))
    add_flag(sites, no_region & ~no_altitude, _UNPLACED.of(why=lacking or "position unknown"))
    placed = ~no_region.to_numpy() & ~no_altitude
    for count in np.unique(available[placed & (available < clustering.size)]):
        flag = _NO_CLUSTER if count < FEWEST_TO_POOL else _SMALL_CLUSTER
        flag = flag.of(count=count, size=clustering.size, needed=clustering.pooled_winters)
        add_flag(sites, placed & (available == count), flag)


def _check_correction(sites: pd.DataFrame, sigma: np.ndarray, pooling: TailPooling) -> str:
    """Eqs. 4 and 5 are for 50 winters and the paper's settings; shorter records need more."""
    printed, lengths = BiasCorrection().factor, sites["cluster_winters"]
    factors = {int(n): lognormal_factor(int(n), pooling) for n in sorted(set(lengths.dropna()))}
    for winters, factor in factors.items():
        short = (lengths == winters) & (
            factor * sites["pooled_sigma"] > _TOLERATED_SHORTFALL * sigma
        )
        add_flag(sites, short, _UNDERCORRECTED.of(factor=factor))
    ends = dict.fromkeys([min(factors), max(factors)])
    return (
        f"Eq. 4's factor of {printed} is for 50-winter records. For these settings and clusters, "
        f"simulation gives {' and '.join(f'{factors[n]:.2f} at {n} winters' for n in ends)}."
    )


def _hundreds_of_feet(metres: np.ndarray) -> np.ndarray:
    return np.round(metres / FOOT, -2)
