"""A reviewer's decisions on suspect readings, and applying them to a record."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from snowtools.maxima.readings import ELEMENTS, record_days
from snowtools.records import Record


class Decision(NamedTuple):
    """For every reading of `element` from day `first` to day `last`: "remove", "keep" or ""."""

    station: str
    element: str
    first: int
    last: int
    decision: str
    reason: str = ""


class Reviewed(NamedTuple):
    record: Record  # without the removed readings
    accepted: dict[str, np.ndarray]  # by element, the rows that were judged right
    removed: int
    idle: list[Decision]  # those that matched no reading


def apply_decisions(
    record: Record, decisions: Sequence[Decision], listed: np.ndarray | None = None
) -> Reviewed:
    """Where ranges overlap the shorter one rules, and any decision overrules the `listed` labels.

    `listed` is what `study_labels` returns. The record that was passed in is not changed.
    """
    decided = sorted((d for d in decisions if d.decision), key=lambda d: d.first - d.last)
    if not decided and (listed is None or not len(listed)):
        return Reviewed(record, {}, 0, [])
    days, values = record_days(record), record.values.copy()
    accepted, removed, matched = {}, 0, set()
    for element, column in ELEMENTS.items():
        if column not in values:
            continue
        read = values[column].notna().to_numpy()
        remove, keep = np.zeros((2, len(days)), bool)
        if listed is not None and record.step != "winter":
            own = listed[listed["element"] == element]
            remove = np.isin(days, own["day"][own["removed"]])
            keep = np.isin(days, own["day"][~own["removed"]]) & ~remove
        for decision in (d for d in decided if d.element == element):
            rows = slice(*np.searchsorted(days, [decision.first, decision.last + 1]))
            remove[rows], keep[rows] = decision.decision == "remove", decision.decision == "keep"
            if read[rows].any():
                matched.add(decision)
        values[column] = values[column].mask(remove)
        accepted[element] = keep
        removed += int((remove & read).sum())
    idle = [decision for decision in decided if decision not in matched]
    return Reviewed(replace(record, values=values), accepted, removed, idle)


def by_station(decisions: Sequence[Decision]) -> dict[str, list[Decision]]:
    grouped: dict[str, list[Decision]] = {}
    for decision in decisions:
        if decision.decision:
            grouped.setdefault(decision.station, []).append(decision)
    return grouped


def iso_date(day: int) -> str:
    return str(np.datetime64(day, "D"))


def idle_notes(decided: Iterable[str], idle: Mapping[str, Sequence[Decision]]) -> list[str]:
    """Decisions that did nothing. `idle` has every station that was read."""
    notes = [
        f"{d.station}: the decision on {d.element} from {iso_date(d.first)} to {iso_date(d.last)} "
        "matches no reading. Check its element and dates."
        for decisions in idle.values()
        for d in decisions
    ]
    absent = sorted(set(decided) - set(idle))
    return notes + [f"{name} has decisions but is not among the stations read." for name in absent]
