"""The screens that judge a winter by the record's other winters, in daily records and tables."""

from functools import cache

import numpy as np

from snowtools.maxima.levels import heights, may_be_detached
from snowtools.maxima.readings import FAST_LOSS_MM, Readings
from snowtools.records.quantities import MISSING_NINES
from snowtools.units import FOOT, INCH, KPA_PER_MM_WATER, PSF

UNIT_RATIO = 5.0  # nearer to ten than to one, with room for the weather
_ERA_T_VALUE = 6.0
_SHORTEST_ZERO_RUN, _ZERO_RUN_CHANCE = 3, 1e-4
# A record no longer knows its file's unit, so each code is sought in all of them.
_LENGTHS_MM = (0.1, 1.0, 10.0, 1000.0, INCH, 1000 * FOOT)
_UNITS_MM = {
    "depth": _LENGTHS_MM,
    "swe": (*_LENGTHS_MM, 1 / KPA_PER_MM_WATER, PSF / KPA_PER_MM_WATER),
}
_LONG_CODES = (99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 99999)
_SHORT_CODE = 99  # which is also a common reading
_FOUR_NINES = (99.99, 999.9, 999.99, 9999, 9999.9, 99999)
_TOWERING = 1.5  # times every reading that is no code
_CODE_GAP = 4.0  # to the next maximum; each recurrence of the largest makes chance less likely
_COARSE_STEPS = 5  # distinct maxima


def tenfold_era(readings: Readings) -> np.ndarray:
    """Consecutive winters whose maxima stand about a factor of ten from those of the others."""
    snowy = np.flatnonzero(readings.maxima > 0)
    count = len(snowy)
    logs = np.log(readings.maxima[snowy])
    if count < 8 or np.ptp(logs) < np.log(UNIT_RATIO):
        return readings.none()
    logs -= logs.mean()
    sums = np.append(0, np.cumsum(logs))
    length = np.arange(count + 1) - np.arange(count + 1)[:, None]
    possible = (length >= 2) & (length <= count - 3)
    weight = count / np.where(possible, length * (count - length), np.inf)
    explained = (sums - sums[:, None]) ** 2 * weight
    first, after = np.unravel_index(explained.argmax(), explained.shape)
    step = (sums[after] - sums[first]) * weight[first, after]
    left_over = (logs @ logs - explained[first, after]) / (count - 2)
    if abs(step) < np.log(UNIT_RATIO) or explained[first, after] < _ERA_T_VALUE**2 * left_over:
        return readings.none()
    inside = np.zeros(len(readings.winters), bool)
    inside[snowy[first] : snowy[after - 1] + 1] = True
    high = inside if step > 0 else ~inside
    if high[snowy].mean() <= 0.7:
        true = logs < logs[~high[snowy]].mean() + np.log(10) / 2
        return readings.in_winters(_without_true_ends(high, snowy, true))
    # Most winters are high, so the low ones are odd, unless they are few enough to be a drought.
    return readings.in_winters(~high & ((~high[snowy]).sum() >= 5))


def _without_true_ends(high: np.ndarray, snowy: np.ndarray, true: np.ndarray) -> np.ndarray:
    """A severe winter beside the era is not part of it. `true` is by winter with snow."""
    era = high[snowy]
    while True:
        beside = np.append(False, ~era[:-1]) | np.append(~era[1:], False)
        if not (ends := era & beside & true).any():
            break
        era &= ~ends
    trimmed = high.copy()
    trimmed[snowy] = era
    return trimmed & (era.sum() >= 2)


def tenfold_winters(readings: Readings, explained: np.ndarray, *, daily: bool) -> np.ndarray:
    """Every reading of a winter far above the others, even without the `explained` readings.

    Daily readings vouch for a severe winter if its snow comes and goes by ordinary steps.
    """
    maxima, loss = readings.maxima_without(explained), FAST_LOSS_MM[readings.element]
    if not may_be_detached(maxima):
        return readings.none()
    detached = heights(maxima[None]).detached[0] & (maxima > loss)
    if daily and detached.any():
        values, starts = readings.values, readings.starts
        least = np.minimum.reduceat(np.where(values > 0, values, np.inf), starts)
        coarse = least > UNIT_RATIO * np.median(least[least < np.inf])
        falls = np.append(-np.diff(values) > loss * np.diff(readings.days), False)
        detached &= coarse | np.logical_or.reduceat(falls, starts)
    return readings.in_winters(detached)


def missing_codes(readings: Readings, *, surely: bool = False) -> np.ndarray:
    """A row of nines, or the largest value, as the maximum of more winters than chance explains.

    Three nines or more must recur, and no other maximum more often. 99 must be the maximum of
    four winters, two more than any other is. So must a largest value of any digits, unless it
    stands apart: twice the next in three winters, or less in more. `surely` asks for three nines
    in three winters. Otherwise a code that stands out by its size is marked even in one winter.
    """
    marked = readings.none() if surely else codes_by_size(readings)
    values, counts = np.unique(readings.maxima[readings.maxima > 0], return_counts=True)
    if not (recurring := np.flatnonzero(counts > 1)).size:
        return marked
    codes = np.outer([_SHORT_CODE, *_LONG_CODES], _UNITS_MM[readings.element])
    found = (np.abs(values[recurring, None, None] - codes) < 1e-7 * codes).any(axis=2)
    short, long = found[:, 0], found[:, 1:].any(axis=1)
    count, most = counts[recurring], np.sort(np.append(counts, 0))
    rival = np.where(count == most[-1], most[-2], most[-1])
    if surely:
        coded = long & (count >= 3) & (count > rival)
    else:
        # Light snow may be read in a few coarse steps, and then its largest value often recurs.
        coarse = len(values) <= _COARSE_STEPS and values[-1] <= FAST_LOSS_MM[readings.element]
        largest = (recurring == len(values) - 1) & (not coarse)
        gap = _CODE_GAP ** (1 / (count - 1))
        apart = largest & (count >= 3) & (values[-1] > gap * values[:-1].max(initial=0))
        persistent = (short | largest) & (count >= 4) & (count > rival + 1)
        coded = (long & (count >= rival)) | persistent | apart
    for value in values[recurring[coded]]:
        marked |= readings.values == value
    return marked


def codes_by_size(readings: Readings) -> np.ndarray:
    """A usual code that towers over the other readings, or four nines as a winter's maximum.

    A plain 99 must tower twice, since so many true readings are 99.
    """
    marked, values = readings.none(), readings.values
    coded_maxima = readings.maxima[_codes_at(readings.maxima, readings.element) > 0]
    if not coded_maxima.size:
        return marked
    codes = _codes_at(values, readings.element)
    highest = values[codes == 0].max(initial=0)
    for value in np.unique(coded_maxima):
        same = values == value
        code = codes[same.argmax()]
        towers = value > _TOWERING * highest and same.sum() > (code == _SHORT_CODE)
        marked |= same & (towers or code in _FOUR_NINES)
    return marked | ((codes > 0) & (values > _TOWERING * highest) & marked.any())


def _codes_at(values: np.ndarray, element: str) -> np.ndarray:
    """The usual code that each value equals in some unit, or 0."""
    sizes, codes = _code_sizes(element)
    at = np.searchsorted(sizes, values * (1 - 1e-7)).clip(max=len(sizes) - 1)
    return np.where(np.abs(sizes[at] - values) < 1e-7 * values, codes[at], 0)


@cache
def _code_sizes(element: str) -> tuple[np.ndarray, np.ndarray]:
    """Every code in every unit, in mm and in order; and the code of each."""
    sizes = np.outer(MISSING_NINES, _UNITS_MM[element]).ravel().round(6)
    order = np.argsort(sizes, kind="stable")
    return sizes[order], np.repeat(MISSING_NINES, len(_UNITS_MM[element]))[order]


def false_zeros(readings: Readings) -> np.ndarray:
    """A run of snow-free winters that the station's other winters make all but impossible.

    Winters with only a few readings say little, and are left to the coverage filters.
    """
    if (readings.maxima == 0).sum() < _SHORTEST_ZERO_RUN:
        return readings.none()
    counts = np.diff(readings.starts, append=len(readings.values))
    told = np.flatnonzero((readings.maxima > 0) | (counts >= counts.max() / 3))
    bare = readings.maxima[told] == 0
    edges = np.flatnonzero(np.diff(bare, prepend=False, append=False))
    firsts, lengths = edges[::2], edges[1::2] - edges[::2]
    share_elsewhere = (bare.sum() - lengths + 1) / (len(bare) - lengths + 2)
    unlikely = (lengths >= _SHORTEST_ZERO_RUN) & (share_elsewhere**lengths < _ZERO_RUN_CHANCE)
    unlikely &= (~bare).sum() >= 10
    winters = np.zeros(len(readings.winters), bool)
    for first, length in zip(firsts[unlikely], lengths[unlikely], strict=True):
        winters[told[first] : told[first + length - 1] + 1] = True
    return readings.in_winters(winters)
