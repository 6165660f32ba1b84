"""The screens against the readings that the national study's authors labelled."""

import zlib
from collections import Counter
from collections.abc import Iterable

import numpy as np
import pandas as pd

from snowtools.datasets.snow_records import snow_records_at
from snowtools.datasets.study_labels import study_labels
from snowtools.maxima.readings import Readings, readings_of
from snowtools.maxima.screens import screen_readings
from snowtools.records import Record
from snowtools.studies.national.examples import STUDY_WINTERS

_ROUNDING_MM = 2.0


def held_out(station_id: str) -> bool:
    """Half of the stations, whose labels were not looked at when the thresholds were set."""
    return zlib.crc32(station_id.encode()) % 2 == 1


def screen_scores(records: Iterable[Record]) -> pd.DataFrame:
    """Precision and recall, by readings and by the winter maxima of each element.

    The authors inspected only some stations. `precision` counts every flag that they did not
    remove as false, and so is a lower bound; `precision_inspected` counts only the readings that
    they labelled either way. A label whose reading the provider has since changed is not scored.
    """
    counts: Counter[tuple[str, str]] = Counter()
    for record in records:
        series, labels = readings_of(record, STUDY_WINTERS), study_labels(record.station)
        marks = screen_readings(record, series, snow_records_at(record.station))
        for element, readings in series.items():
            flagged = marks[element] > 0
            removed, kept, changed = _labelled(readings, labels[labels["element"] == element])
            snowy = readings.values > 0
            peaks = np.zeros(len(snowy), bool)
            peaks[readings.peaks()] = True
            levels = {
                "readings with snow": snowy,
                "zero readings": ~snowy,
                "winter maxima": peaks & snowy,
            }
            for level, rows in levels.items():
                rows = rows & ~changed
                counts[level, "scored"] += int(rows.sum())
                counts[level, "flagged"] += int((rows & flagged).sum())
                counts[level, "removed"] += int((rows & removed).sum())
                counts[level, "both"] += int((rows & flagged & removed).sum())
                counts[level, "flagged_but_kept"] += int((rows & flagged & kept).sum())
            if (wrong := peaks & snowy & removed).any():
                counts["records with a removed maximum", "removed"] += 1
                counts["records with a removed maximum", "both"] += bool((wrong & flagged).any())
    table = pd.Series(counts).unstack(sort=False)
    return table.assign(
        recall=table["both"] / table["removed"],
        precision=table["both"] / table["flagged"],
        precision_inspected=table["both"] / (table["both"] + table["flagged_but_kept"]),
    )


def _labelled(readings: Readings, labels: np.ndarray) -> np.ndarray:
    """Which readings were removed, which were kept, and which have changed since."""
    labels = labels[np.isin(labels["day"], readings.days)]
    rows = np.searchsorted(readings.days, labels["day"])
    same = np.abs(readings.values[rows] - labels["value_mm"]) <= _ROUNDING_MM
    marks = np.zeros((3, len(readings.values)), bool)
    marks[:, rows] = same & labels["removed"], same & ~labels["removed"], ~same
    return marks
