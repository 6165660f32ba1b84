"""Stations to "snow sites": the paper's three merging rules, and each site's winter maxima."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from snowtools.density import Conversion
from snowtools.density.colorado import snow_class
from snowtools.loads.recipe import (
    StationMaxima,
    conversion_notes,
    site_maxima,
    station_table,
    take_maxima,
)
from snowtools.loads.settings import Settings
from snowtools.pooling.merging import Reach, merge_nearby
from snowtools.records import Record
from snowtools.studies.colorado.geography import terrain
from snowtools.units import FOOT, MILE

CONVERSION = "colorado"
REACHES = {"plains": Reach(12 * MILE, 500 * FOOT), "mountains": Reach(2 * MILE, 300 * FOOT)}
OTHER_REACH = Reach(5 * MILE, 300 * FOOT)


@dataclass(frozen=True, eq=False, kw_only=True)
class SnowSites:
    """All that does not depend on how the sites are fitted and clustered.

    table: a `station_table` with snow_class, and the merged `stations`.
    site_of: each station's site.
    filtered: whether the coverage filters were on.
    """

    table: pd.DataFrame
    maxima: pd.DataFrame
    site_of: dict[str, str]
    notes: tuple[str, ...]
    filtered: bool

    def by_winter(self) -> np.ndarray:
        """The kept maxima, shaped (sites, winters); each column is one winter."""
        kept = self.maxima[self.maxima["kept"]]
        rows = pd.Index(self.table["site"]).get_indexer(kept["site"])
        winters, columns = np.unique(kept["winter"].to_numpy(int), return_inverse=True)
        loads = np.full((len(self.table), len(winters)), np.nan)
        loads[rows, columns] = kept["load"]
        return loads


def reduce_record(record: Record, conversion: Conversion, settings: Settings) -> StationMaxima:
    """Its `detail` says whether the depths had to be left out."""
    if unusable := _depth_is_unusable(record, settings):
        record = dataclasses.replace(record, values=record.values.drop(columns="depth_mm"))
    maxima = take_maxima(record, conversion, settings.rules)._replace(detail=unusable)
    placed = not math.isnan(record.station.latitude + record.station.longitude)
    if placed and settings.conversion in (None, CONVERSION):  # The snow_class column says it.
        return maxima._replace(conversion_note="")
    return maxima


def snow_sites(reduced: Sequence[StationMaxima], settings: Settings, *, merge: bool) -> SnowSites:
    """A merged site takes the id and the position of its station with the most winters."""
    unconverted = [each.station.id for each in reduced if each.detail]
    maxima, stations = site_maxima(reduced), station_table(reduced)
    notes = conversion_notes(reduced, maxima)
    winters = stations["site"].map(maxima.groupby("site")["kept"].sum()).fillna(0).to_numpy()
    leaders = _leaders(stations, winters) if merge else np.arange(len(stations))
    site_of = dict(zip(stations["site"], stations["site"].to_numpy()[leaders], strict=True))
    members = stations["site"].groupby(leaders).agg(list)
    merged = [group for group in members if len(group) > 1]

    if merged:
        joined = {station for group in merged for station in group}
        together = site_maxima([each for each in reduced if each.station.id in joined], site_of)
        maxima = pd.concat([maxima[~maxima["site"].isin(joined)], together], ignore_index=True)
    table = stations.loc[members.index].assign(stations=members.map(" + ".join))
    table["snow_class"] = snow_class(table["elevation_m"], table["latitude"], table["longitude"])
    return SnowSites(
        table=table.reset_index(drop=True),
        maxima=maxima,
        site_of=site_of,
        notes=(
            *(f"{' + '.join(g)}: merged into one site, {site_of[g[0]]}" for g in merged),
            *(f"{id_}: altitude unknown, so only water equivalent is used" for id_ in unconverted),
            *_coverage_note(maxima),
            *notes,
        ),
        filtered=settings.rules.coverage,
    )


def _coverage_note(maxima: pd.DataFrame) -> list[str]:
    read = maxima[maxima["load"].notna()]
    if not (dropped := int((~read["kept"]).sum())):
        return []
    return [
        f"The coverage filters dropped {dropped:,} of {len(read):,} winters. To follow the "
        "Colorado paper, turn them off: --no-coverage."
    ]


def _leaders(stations: pd.DataFrame, winters: np.ndarray) -> np.ndarray:
    """For each station, the row of its site's longest record. One with no winter stays alone."""
    order = np.lexsort((stations["site"].to_numpy(str), -winters))
    latitude, longitude, elevation = (
        np.where(winters > 0, stations[name].to_numpy(float), np.nan)[order]
        for name in ("latitude", "longitude", "elevation_m")
    )
    kinds = terrain(latitude, longitude, elevation)
    leaders = np.empty_like(order)
    leaders[order] = order[
        merge_nearby(latitude, longitude, elevation, kinds, REACHES, OTHER_REACH)
    ]
    return leaders


def _depth_is_unusable(record: Record, settings: Settings) -> bool:
    """The study's conversion needs an altitude; measured water equivalent does not."""
    return (
        settings.conversion in (None, CONVERSION)
        and settings.rules.source == "any"
        and math.isnan(record.station.elevation_m)
        and {"depth_mm", "swe_mm"} <= set(record.values)
        and bool((record.values["swe_mm"] > 0).any())
    )
