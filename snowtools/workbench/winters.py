"""A record winter by winter: what was reported, what is suspect, and what was removed."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from snowtools.density import get_conversion
from snowtools.errors import SnowtoolsError
from snowtools.loads.review import Reviewer
from snowtools.loads.settings import Settings
from snowtools.maxima import winter_maxima
from snowtools.maxima.decisions import Decision, iso_date
from snowtools.maxima.readings import ELEMENTS, readings_of
from snowtools.records import Record
from snowtools.records.identifiers import station_named
from snowtools.units import INCH, load_factor


class Days(NamedTuple):
    """One element's readings, in mm. `screens` names those that each fails, or is ''."""

    element: str
    winter: np.ndarray
    day: np.ndarray
    mm: np.ndarray
    screens: np.ndarray
    removed: np.ndarray  # by a decision, or as a gross error
    error: np.ndarray

    def within(self, first: int, last: int) -> "Days":
        rows = slice(*np.searchsorted(self.winter, [first, last + 1]))
        return Days(self.element, *(column[rows] for column in self[1:]))  # type: ignore[index]


class Winters:
    """`maxima` are those of the loads, in their unit; None if the record gave no loads.

    `table` is indexed by winter. To the columns of `maxima` it adds `reported`, the load before
    anything was removed, and `removed` and `error`: whether a decision, or the method's screens,
    took readings from that winter.
    """

    def __init__(self, record: Record, settings: Settings, maxima: pd.DataFrame | None) -> None:
        self.record, self.units, self.rules = record, settings.units, settings.rules
        reviewer = Reviewer(settings)
        used, findings = reviewer(record)
        self.decisions = reviewer.decisions.get(station_named(record.station.id).id, [])
        self.days = []
        for element, readings in readings_of(record, settings.rules).items():
            screens, error = np.full(len(readings.days), "", object), readings.none()
            for suspect in (*findings.suspects, *findings.left_out):
                if suspect.element == element:
                    rows = slice(*np.searchsorted(readings.days, [suspect.first, suspect.last + 1]))
                    screens[rows], error[rows] = suspect.screens, suspect in findings.left_out
            removed = np.isnan(used.values[ELEMENTS[element]].to_numpy(float)[readings.rows])
            winter = readings.in_winters(readings.winters)
            self.days.append(
                Days(element, winter, readings.days, readings.values, screens, removed, error)
            )
        conversion = settings.conversion or _conversion_of(maxima)
        if maxima is None:
            maxima = self._maxima(used, conversion).assign(suspect="")
        touched = any(days.removed.any() for days in self.days)
        reported = _by_winter(self._maxima(record, conversion) if touched else maxima)
        table = _by_winter(maxima)
        table = table.reindex(table.index.union(reported.index))
        self.table = table.assign(
            reported=reported["load"],
            kept=table["kept"].eq(True),
            removed=table.index.isin(self._winters_with(lambda d: d.removed & ~d.error)),
            error=table.index.isin(self._winters_with(lambda d: d.error)),
            **table[["source", "reason", "suspect"]].fillna(""),
        )

    @property
    def suspect(self) -> list[int]:
        """The winters whose maximum is suspect, or was left out as a gross error."""
        return self.table.index[(self.table["suspect"] != "") | self.table["error"]].tolist()

    @property
    def reading_unit(self) -> tuple[float, str]:
        """Its size in mm, and its name."""
        return (INCH, "in") if self.units == "psf" else (10.0, "cm")

    def peaks(self, winter: int) -> list[tuple[str, float, str]]:
        """Each element's largest reading that was not removed, in `reading_unit`, and its date."""
        found = []
        for days in (each.within(winter, winter) for each in self.days):
            if not days.removed.all():
                row = np.where(days.removed, -1, days.mm).argmax()
                date = iso_date(int(days.day[row])) * (self.record.step != "winter")
                found.append((days.element, days.mm[row] / self.reading_unit[0], date))
        return found

    def whole(self, winters: Iterable[int], verdict: str) -> list[Decision]:
        """The verdict on every reading of these winters."""
        chosen = (days.within(winter, winter) for winter in winters for days in self.days)
        return [self._on(days, 0, -1, verdict) for days in chosen if len(days.day)]

    def suspect_readings(self, winter: int) -> list[Decision]:
        """The removal of each run of suspect readings in a winter."""
        made = []
        for days in (each.within(winter, winter) for each in self.days):
            edges = np.flatnonzero(np.diff(days.screens != "", prepend=False, append=False))
            made += [self._on(days, a, b - 1, "remove") for a, b in edges.reshape(-1, 2)]
        return made

    def decided(self, first: int, last: int) -> set[tuple[str, str]]:
        """Each decision within these winters, where it can be undone, with its reason."""
        spans = self.whole(range(first, last + 1), "")
        return {
            (made.decision, made.reason)
            for made in self.decisions
            for span in spans
            if made.element == span.element and span.first <= made.first and made.last <= span.last
        }

    def _on(self, days: Days, first: int, last: int, verdict: str) -> Decision:
        ends = int(days.day[first]), int(days.day[last])
        return Decision(self.record.station.id, days.element, *ends, verdict)

    def _winters_with(self, marked: Callable[[Days], np.ndarray]) -> list[int]:
        return [winter for days in self.days for winter in np.unique(days.winter[marked(days)])]

    def _maxima(self, record: Record, conversion: object) -> pd.DataFrame:
        table = winter_maxima(record, conversion=conversion, rules=self.rules)  # type: ignore[arg-type]
        return table.assign(load=table["load"] / load_factor(self.units))


def _conversion_of(maxima: pd.DataFrame | None) -> str:
    for name in () if maxima is None else maxima["conversion"].unique():
        with suppress(SnowtoolsError):
            return get_conversion(name).name
    return "default"


def _by_winter(maxima: pd.DataFrame) -> pd.DataFrame:
    return maxima.dropna(subset="winter").astype({"winter": int}).set_index("winter")
