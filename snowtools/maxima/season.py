"""Whether the chosen season holds a station's peaks."""

from dataclasses import replace

import numpy as np

from snowtools.maxima.readings import readings_of
from snowtools.maxima.rules import WinterRules
from snowtools.records import Record

# An odd September storm or summer misreading says nothing about the season.
_TOLERATED_SHARE, _TOLERATED_YEARS = 0.15, 2


def misses_peaks(record: Record, rules: WinterRules, element: str) -> bool:
    """Whether, in many years, the months after the season had more "depth" or "swe" than it."""
    if record.step == "winter" or len(rules.months) == 12:
        return False
    rest = replace(
        rules,
        first_month=rules.last_month % 12 + 1,
        last_month=(rules.first_month - 2) % 12 + 1,
        coverage=False,
    )
    outside = readings_of(record, rest).get(element)
    if outside is None or np.count_nonzero(outside.maxima) <= _TOLERATED_YEARS:
        return False
    if (inside := readings_of(record, rules).get(element)) is None:
        return True
    # Each is named for the year in which it ends.
    following = outside.winters - (rest.last_month < rules.last_month)
    _, own, other = np.intersect1d(inside.winters, following, return_indices=True)
    missed = (outside.maxima[other] > inside.maxima[own]).sum()
    return bool(missed > max(_TOLERATED_SHARE * len(inside.winters), _TOLERATED_YEARS))
