"""What the records around a place give: our own loads at the stations, carried there by the map.

Each station's `pooled` load is divided by the map's load at that station. The weighted mean of
these ratios scales the map's load at the place, so height and climate are the map's.
`benchmarks/mapping_records.py` measures this on stations that are left out.
"""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from snowtools.datasets.collection import chosen_stations, file_name
from snowtools.datasets.providers import local_path, station_path
from snowtools.datasets.station_lists import GHCN_LIST, NRCS_LISTS, parsed_list
from snowtools.datasets.store import find_local
from snowtools.errors import DataUnavailableError, SnowtoolsError
from snowtools.files import PathLike
from snowtools.geo import PLACE, distance_km
from snowtools.loads.station_result import DesignLoads
from snowtools.loads.stations import design_loads
from snowtools.maxima.decisions_file import HeldDecisions, decisions_about
from snowtools.records.identifiers import station_named
from snowtools.studies.national.map.model import ALL_LOADS, NationalMap
from snowtools.units import PSF, load_factor

# More stations, or a longer reach, lower the error at left-out stations by under 2 %.
MOST_STATIONS, REACH_KM = 6, 150.0
FEWEST_SNOWY_WINTERS = 10  # With fewer, a load is mostly the prior of `pooled`.
_LIKELY_ERROR = 2.0  # 98 % of the stations without a flag lie within this factor of the map.
ABSENT = "its record is not on this machine"
_KM_PER_M_OF_HEIGHT = 0.05  # A station 200 m higher counts as 10 km farther.
_AS_NEAR_KM = 10.0  # Even a station at the place has sampling error, so others keep some weight.
# The variance of one station's ln(ratio), and the factor that makes the interval hold at nine in
# ten of NOAA's stations, which stand where people build.
_STATION_VARIANCE, _INTERVAL_FACTOR = 0.06, 1.7
_TEXTS = {"status": object, "reason": object}
_LISTS = (GHCN_LIST, *reversed(NRCS_LISTS))  # The most exact comes last.


@dataclass(frozen=True)
class NearbyRecords:
    """`stations` has a row for each station in reach; one that was not used has a `weight` of 0.

    `loads` are at the place, NaN if no station was used; `undecided` is Category II without the
    reviewer's decisions. `results` has the stations' own results, by id.
    """

    stations: pd.DataFrame
    loads: pd.Series
    undecided: float
    results: dict[str, DesignLoads]
    decisions: HeldDecisions | None = None
    listed: bool = True  # Whether the station lists could be had.

    @property
    def used(self) -> pd.DataFrame:
        return self.stations[self.stations["weight"] > 0]

    @property
    def absent(self) -> list[str]:
        return self.stations["station"][self.stations["reason"] == ABSENT].tolist()


def nearby_records(
    place: pd.Series,
    national_map: NationalMap,
    decisions: PathLike | HeldDecisions | None = None,
    *,
    download: bool = True,
) -> NearbyRecords:
    """For a `place`, a row with its position, elevation, `unit` and the map's loads."""
    unit, listed = place["unit"], _collection_places(download)
    stations = nearest_stations(place, _no_places() if listed is None else listed)
    held = None if decisions is None else decisions_about(decisions, stations["station"])
    rows, before = [], []
    results: dict[str, DesignLoads] = {}
    for station in stations["station"]:
        path = _record_path(station, download)
        download &= path is not None  # One refusal is enough to wait for.
        own = held and decisions_about(held, [station])
        row, result = _station_loads(path, unit, own)
        rows.append(row)
        before.append(_station_loads(path, unit, None)[0] if own else row)
        results |= {station: result} if result else {}
    mapped = national_map.loads_with_fall(stations, unit)
    columns = ["winters", "snowy_winters", *ALL_LOADS, "status", "reason"]
    stations, undecided = (
        weighted(stations.join(pd.DataFrame(each, columns=columns).astype(_TEXTS)), mapped, unit)
        for each in (rows, before)
    )
    return NearbyRecords(
        *(stations, carried(place, stations), carried(place, undecided)["rtl_II"]),
        *(results, held, listed is not None),
    )


def nearest_stations(place: pd.Series, stations: pd.DataFrame) -> pd.DataFrame:
    """Those most like the place in position and height, with `distance_km` and `unlikeness_km`."""
    km = distance_km(
        place["latitude"], place["longitude"], stations["latitude"], stations["longitude"]
    )
    rise = stations["elevation_m"] - place["elevation_m"]
    found = stations.assign(distance_km=km, unlikeness_km=np.hypot(km, _KM_PER_M_OF_HEIGHT * rise))
    return found[km <= REACH_KM].nsmallest(MOST_STATIONS, "unlikeness_km").reset_index(drop=True)


def weighted(stations: pd.DataFrame, mapped: pd.DataFrame, unit: str) -> pd.DataFrame:
    """With each station's `weight`, and its ratios to the `mapped` loads, as in `ratio_rtl_II`."""
    least = PSF / load_factor(unit)  # The study's table, and so the map, has no load below 1 psf.
    ratios = stations[list(ALL_LOADS)].astype(float).clip(least) / mapped[list(ALL_LOADS)]
    far_off = np.abs(np.log(ratios["rtl_II"])) > np.log(_LIKELY_ERROR)
    refusals = {
        f"it has fewer than {FEWEST_SNOWY_WINTERS} winters with snow": (
            stations["snowy_winters"].astype(float) < FEWEST_SNOWY_WINTERS
        ),
        "its load is far from the map's, and it is flagged: {}": far_off
        & (stations["status"] == "flagged"),
    }
    usable, stations = ratios.notna().all(axis=1), stations.copy()
    for why, refused in refusals.items():
        rows = usable & refused
        stations.loc[rows, "reason"] = stations["reason"][rows].map(why.format)
        usable &= ~refused
    stations.loc[~usable, "status"] = "not used"
    weight = usable / (stations["unlikeness_km"] + _AS_NEAR_KM) ** 2
    return stations.assign(weight=weight / (weight.sum() or 1)).join(ratios.add_prefix("ratio_"))


def carried(place: pd.Series, stations: pd.DataFrame) -> pd.Series:
    """The records' loads at the place, and the 90 % interval of Category II."""
    used, names = stations[stations["weight"] > 0], list(ALL_LOADS)
    if used.empty:
        return pd.Series(np.nan, [*names, "rtl_II_lower", "rtl_II_upper"])
    weight = used["weight"].to_numpy()
    logs = np.log(used[[f"ratio_{name}" for name in names]].to_numpy(float))
    loads = place[names].astype(float) * np.exp(weight @ logs)
    # Separate ratios could put two neighbouring loads out of order.
    for rising in (names[:2], names[2:]):
        loads[rising] = np.maximum.accumulate(loads[rising].to_numpy())
    own = logs[:, names.index("rtl_II")]
    variance = weight @ (own - weight @ own) ** 2 + _STATION_VARIANCE * weight @ weight
    lower, upper = loads["rtl_II"] * np.exp(_INTERVAL_FACTOR * variance**0.5 * np.array([-1, 1]))
    return pd.Series({**loads, "rtl_II_lower": lower, "rtl_II_upper": upper})


def _record_path(station: str, download: bool) -> Path | None:
    named = station_named(station)
    try:
        return station_path(named) if download else find_local(file_name(named))
    except DataUnavailableError:
        return find_local(file_name(named))


def _station_loads(
    path: Path | None, unit: str, decisions: HeldDecisions | None
) -> tuple[dict, DesignLoads | None]:
    if path is None:
        return {"reason": ABSENT}, None
    try:
        result = _pooled(path, path.stat().st_mtime_ns, unit, decisions)
    except SnowtoolsError as error:
        return {"reason": str(error).splitlines()[-1]}, None
    return with_snowy_winters(result).iloc[0].to_dict(), result


def with_snowy_winters(result: DesignLoads) -> pd.DataFrame:
    maxima = result.maxima
    counts = maxima["site"][maxima["kept"] & (maxima["load"] > 0)].value_counts()
    return result.table.assign(snowy_winters=result.table["site"].map(counts).fillna(0))


@lru_cache(4 * MOST_STATIONS)
def _pooled(path: Path, _modified: int, unit: str, decisions: HeldDecisions | None) -> DesignLoads:
    return design_loads(path, method="pooled", units=unit, decisions=decisions)


def _collection_places(download: bool) -> pd.DataFrame | None:
    """None without all the lists, since the nearest stations would then be the wrong ones."""
    try:
        paths = tuple(map(local_path if download else find_local, _LISTS))
    except DataUnavailableError:
        return None
    return _places(paths) if all(paths) else None


@lru_cache(1)
def _places(lists: tuple[Path, ...]) -> pd.DataFrame:
    ids = [station.id for station in chosen_stations()]
    found = {key: each[key] for each in map(parsed_list, lists) for key in ids if key in each}
    table = pd.DataFrame(map(vars, found.values())).rename(columns={"id": "station"})
    return table[list(_no_places())].dropna() if found else _no_places()


def _no_places() -> pd.DataFrame:
    kinds: dict[str, type] = dict.fromkeys(["station", "name"], str)
    kinds |= dict.fromkeys(PLACE, float)
    return pd.DataFrame(columns=list(kinds)).astype(kinds)
