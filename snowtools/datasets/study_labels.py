"""The observations that the national study's authors inspected (Bean et al. 2021, §4.2)."""

from functools import cache
from pathlib import Path

import numpy as np

from snowtools.datasets.r_tables import r_table
from snowtools.datasets.snow_records import ghcn_id
from snowtools.datasets.store import pinned_path
from snowtools.records import Station

LABELS_FILE = "pinned/national_removed_observations.rda"
LABEL = np.dtype([("element", "U5"), ("day", "i8"), ("value_mm", "f8"), ("removed", "?")])


@cache
def _by_station(_source: Path) -> dict[str, np.ndarray]:
    table = r_table(LABELS_FILE)
    water = (table["ELEMENT"] == "WESD").to_numpy()
    labels = np.empty(len(table), LABEL)
    labels["element"] = np.where(water, "swe", "depth")
    labels["day"] = np.array(table["DATE"].tolist(), "datetime64[D]").view(np.int64)
    labels["value_mm"] = table["VALUE"] / np.where(water, 10, 1)
    labels["removed"] = table["OUTLIER"] != 0
    return {str(station): labels[rows] for station, rows in table.groupby("ID").indices.items()}


def all_labels() -> list[np.ndarray]:
    """An array of dtype LABEL for each station that was inspected."""
    return list(_by_station(pinned_path(LABELS_FILE)).values())


def study_labels(station: Station) -> np.ndarray:
    """The station's labelled readings, of dtype LABEL; those not `removed` were judged right."""
    labels = _by_station(pinned_path(LABELS_FILE)).get(ghcn_id(station) or "", np.empty(0, LABEL))
    labels = labels.copy()
    if station.network == "snotel":
        labels["day"] += 1  # GHCN dates the midnight reading by the day that it closes.
    return labels
