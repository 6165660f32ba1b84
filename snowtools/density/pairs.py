"""Winters in which both depth and water equivalent were measured: the evidence on density."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from snowtools.datasets import load_records
from snowtools.datasets.collection import whole_files
from snowtools.datasets.sets import paired_stations
from snowtools.datasets.store import pinned_path
from snowtools.density.conversion import Conversion
from snowtools.density.history import site_terms
from snowtools.density.screening import screen_days, screen_winters
from snowtools.errors import DataUnavailableError, InputError
from snowtools.records import Record
from snowtools.records.model import winter_of, years_and_months
from snowtools.units import KPA_PER_MM_WATER

_LAST_DAY = "2025-06-30"  # NOAA's files keep growing; the training set must not.


@dataclass(frozen=True, eq=False)
class PairedStation:
    """A screened record, the `rows` that count, and where among them each winter `starts`.

    In a complete winter every day with snow counts. In a sampled one only the days with a
    measured water equivalent do, so that like is compared with like.
    """

    record: Record
    rows: np.ndarray
    starts: np.ndarray
    complete: np.ndarray

    @property
    def network(self) -> str:
        return "snotel" if self.record.station.network == "snotel" else "lowland"

    def maxima(self, values: np.ndarray) -> np.ndarray:
        """Each winter's largest, from one value for each row of the record."""
        return np.fmax.reduceat(values[self.rows], self.starts)

    @cached_property
    def winter_of_row(self) -> np.ndarray:
        """For each of `rows`, the position of its winter."""
        return np.repeat(np.arange(len(self.starts)), np.diff(self.starts, append=len(self.rows)))

    @cached_property
    def columns(self) -> dict[str, np.ndarray]:
        values, count = self.record.values, len(self.starts)
        depth = values["depth_mm"].to_numpy()
        deepest = self.maxima(depth)
        peaks = np.flatnonzero(depth[self.rows] == deepest[self.winter_of_row])
        first_peaks = self.rows[peaks[np.searchsorted(peaks, self.starts)]]
        years, months = years_and_months(values.index[first_peaks])
        return {
            "site": np.full(count, self.record.station.id),
            "network": np.full(count, self.network),
            "winter": winter_of(years, months),
            "month": months,
            "complete": self.complete,
            "depth_mm": deepest,
            "load": self.maxima(values["swe_mm"].to_numpy()) * KPA_PER_MM_WATER,
        }


@dataclass(frozen=True, eq=False)
class Pairs:
    """Stations with paired winters."""

    stations: tuple[PairedStation, ...]

    @cached_property
    def table(self) -> pd.DataFrame:
        """One row per winter: greatest depth, its month, and greatest measured load in kPa."""
        parts = [station.columns for station in self.stations]
        return pd.DataFrame({name: np.concatenate([p[name] for p in parts]) for name in parts[0]})

    @property
    def simulated(self) -> bool:
        return any(station.record.source.simulated for station in self.stations)

    def converted(self, conversion: Conversion) -> np.ndarray:
        """The greatest load that a conversion gives, for each row of `table`."""
        return np.concatenate([s.maxima(conversion.loads(s.record)) for s in self.stations])

    def split(self, fold: int, folds: int) -> tuple["Pairs", "Pairs"]:
        """Training and test stations: in the order of their ids, every `folds`-th is held out."""
        ordered = sorted(self.stations, key=lambda station: station.record.station.id)
        training = (station for i, station in enumerate(ordered) if i % folds != fold)
        return Pairs(tuple(training)), Pairs(tuple(ordered[fold::folds]))


def _paired(record: Record) -> PairedStation | None:
    values = record.values
    if record.step == "winter" or not {"depth_mm", "swe_mm"} <= set(values):
        return None
    depth, swe = screen_days(values["depth_mm"].to_numpy(), values["swe_mm"].to_numpy())
    seen = ~np.isnan(depth)
    depth, swe, index = depth[seen], swe[seen], values.index[seen]
    standing = screen_winters(index, depth, swe, 4 if record.station.network == "snotel" else 3)
    rows = np.flatnonzero((depth > 0) & ((standing == 2) | (standing == 1) & (swe > 0)))
    if not len(rows):
        return None
    starts = np.flatnonzero(np.diff(winter_of(*years_and_months(index[rows])), prepend=-1))
    screened = values[seen].assign(depth_mm=depth, swe_mm=swe)
    return PairedStation(
        replace(record, values=screened), rows, starts, standing[rows[starts]] == 2
    )


def pairs_of(records: Iterable[Record]) -> Pairs:
    """The screened pairs in any dated records."""
    stations = tuple(station for record in records if (station := _paired(record)))
    if not stations:
        raise InputError(
            "No winter has both depth and water equivalent measured around its peak. "
            "Give records that have both."
        )
    return Pairs(stations)


def measured_pairs(*, snotel_step: int = 1) -> Pairs:
    """The fixed training set: the collection's SNOTEL stations, and its GHCN stations with pairs.

    It needs `snowtools fetch pairs`, and never goes on with a part of the set. `snotel_step` 4
    reads every fourth SNOTEL station, for a quick look.
    """
    paths = whole_files(paired_stations(snotel_step), "pairs")
    pinned_path("pinned/snotel_stations.geojson")
    return Pairs(tuple(station for path in paths if (station := _training_station(path))))


@cache
def _training_station(path: Path) -> PairedStation | None:
    (record,) = load_records(path).records
    if site_terms(record.station) is not None:
        return _paired(replace(record, values=record.values.loc[:_LAST_DAY]))
    if record.station.network == "ghcn":
        raise DataUnavailableError(
            f"The position of {record.station.id} is unknown. Run `snowtools fetch lists` for "
            "NOAA's station list."
        )
    return None
