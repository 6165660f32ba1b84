"""Stations to sites: clustering at d = 4 and 20, and tiers (Bean et al. 2021, §4.4 to 4.6)."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
import pandas as pd

from snowtools.geo import PLACE
from snowtools.loads.recipe import StationMaxima, site_maxima, station_table
from snowtools.maxima.clustering import NEIGHBOURHOOD_DISTANCE, SITE_DISTANCE, cluster_stations
from snowtools.maxima.tiers import site_tiers


def merge_stations(
    reduced: Sequence[StationMaxima],
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The stations, the sites (indexed by name) and the sites' winter maxima.

    A site is named after its longest station. `neighbourhood` names its cluster at d = 20.
    """
    stations = _stations(reduced)
    # Stations that fail the first coverage filter are discarded before clustering.
    north, east, height = stations[PLACE].where(stations["usable"], axis=0).to_numpy().T
    for name, distance in (("site", SITE_DISTANCE), ("neighbourhood", NEIGHBOURHOOD_DISTANCE)):
        stations[name] = _named(stations, cluster_stations(north, east, height, distance))
    maxima = _maxima(reduced, stations["site"], stations["station"])

    fitted = stations["site"].map(site_tiers(maxima)["tier"]).isin([1, 2])
    by_neighbourhood = stations.assign(fitted=fitted).groupby("neighbourhood")
    wide = ~by_neighbourhood["fitted"].transform("any")
    wide &= by_neighbourhood["site"].transform("nunique") > 1
    if wide.any():
        chosen = list(compress(reduced, wide))
        pooled = _maxima(chosen, stations["neighbourhood"][wide], stations["station"][wide])
        wide &= stations["neighbourhood"].map(site_tiers(pooled)["tier"]) == 3
        maxima = pd.concat(
            [
                maxima[~maxima["site"].isin(stations["site"][wide])],
                pooled[pooled["site"].isin(stations["neighbourhood"][wide])],
            ]
        )
        stations["site"] = stations["site"].mask(wide, stations["neighbourhood"])
    maxima = maxima.sort_values(["site", "winter"], kind="stable", ignore_index=True)
    return stations, _sites(stations).join(site_tiers(maxima)), maxima


def _stations(reduced: Sequence[StationMaxima]) -> pd.DataFrame:
    table = station_table(reduced).rename(columns={"site": "station"})
    made = [each.candidates for each in reduced]
    return table.astype(dict.fromkeys(PLACE, float)).assign(
        state=[each.station.state for each in reduced],
        usable=[bool(part and part.usable) for part in made],
        length=[
            len(set(part.rows["winter"][part.rows["load"] >= 0].tolist())) if part else 0
            for part in made
        ],
    )


def _named(stations: pd.DataFrame, clusters: np.ndarray) -> np.ndarray:
    longest = stations["length"].groupby(clusters).idxmax()
    return stations["station"].to_numpy()[longest.loc[clusters]]


def _maxima(reduced: Sequence[StationMaxima], sites: pd.Series, ids: pd.Series) -> pd.DataFrame:
    return site_maxima(reduced, dict(zip(ids.tolist(), sites.tolist(), strict=True)))


def _sites(stations: pd.DataFrame) -> pd.DataFrame:
    by_station = stations.set_index("station")
    # Longitudes are averaged as offsets, which also holds across the date line.
    origin = stations["site"].map(by_station["longitude"])
    offset = (stations["longitude"] - origin + 180) % 360 - 180
    groups = stations.assign(longitude=origin + offset.round(9)).groupby("site")
    sites = groups[PLACE].mean().assign(stations=groups.size())
    return sites.join(by_station[["name", "state", "neighbourhood"]])
