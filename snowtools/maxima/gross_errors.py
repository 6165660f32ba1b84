"""Which suspect readings are gross errors: those that a method may leave out without a review.

To leave out a true large winter lowers a design load, so size alone is never enough in a daily
record: the snow must also vanish faster than snow can. A table of maxima has no such witness,
and there a winter must stand far beyond any in the real records that we have.
"""

import numpy as np

from snowtools.maxima.levels import heights
from snowtools.maxima.readings import FAST_LOSS_MM, Readings
from snowtools.maxima.screens import NEAR_DAYS, SCREENS, tenfold_slips
from snowtools.maxima.winter_screens import codes_by_size, missing_codes, tenfold_era
from snowtools.records import Record

_IMPOSSIBLE_LOSS = 2.0  # times FAST_LOSS_MM, a day
_SPIKE_RATIO = 4.0
_BEYOND_SEVERE = 3.0
_ERA_WITNESSES = 1 / 3  # the share of its winters in which snow vanishes impossibly
_LONE_WINTERS, _LONE_SNOWY_SHARE = 20, 0.9
_LONE_OVER_NEXT, _LONE_OVER_MEDIAN = 3.0, 6.0
# Where snow is erratic its tail is heavy too, so a winter must stand more spreads above the median.
_STEADY_SPREAD, _STEADY_SPREADS, _ERRATIC_SPREADS = 0.3, 7.0, 10.0


def gross_errors(record: Record, readings: Readings, bits: np.ndarray) -> np.ndarray:
    """The readings that are surely wrong, among those that `screen_readings` has marked."""

    def marked(screen: str) -> np.ndarray:
        return bits & (1 << SCREENS.index(screen)) > 0

    sure = missing_codes(readings, surely=True)
    tenfold = marked("tenfold") | codes_by_size(readings)  # A lone code is judged by its size.
    if record.step == "winter":
        return sure | (tenfold & readings.in_winters(_lone_winters(readings)))
    if readings.element == "swe" and "depth_mm" in record.values:
        depth = record.values["depth_mm"].to_numpy(float)[readings.rows]
        denser_than_water = (depth > 0) & (readings.values > np.maximum(depth, readings.severe))
        sure |= marked("depth against water") & denser_than_water
    if record.step == "daily":
        vanishes = _vanishes(readings)
        sure |= marked("spike") & vanishes & _towers(readings)
        if tenfold.any():
            witnessed = np.logical_or.reduceat(vanishes, readings.starts)
            sure |= _sure_slips(readings, vanishes)
            if not sure.any():
                wrong = _sure_era(readings, witnessed) | (_lone_winters(readings) & witnessed)
                sure = tenfold & readings.in_winters(wrong)
    return sure


def _vanishes(readings: Readings) -> np.ndarray:
    """The readings after which more snow is lost than can melt, settle or blow away."""
    wait, lost = np.diff(readings.days), -np.diff(readings.values)
    most = _IMPOSSIBLE_LOSS * FAST_LOSS_MM[readings.element] * wait
    return np.append((wait <= NEAR_DAYS) & (lost > most), False)


def _towers(readings: Readings) -> np.ndarray:
    """Far above both neighbours. Zeros may stand for missing, so beside one it takes more."""
    values = readings.values
    before, after = np.append(0, values[:-1]), np.append(values[1:], 0)
    read_before = np.diff(readings.days, prepend=-np.inf) <= NEAR_DAYS
    between_snow = read_before & (before > 0) & (after > 0)
    return (values > _SPIKE_RATIO * np.maximum(before, after)) & (
        between_snow | (values > _BEYOND_SEVERE * readings.severe)
    )


def _sure_slips(readings: Readings, vanishes: np.ndarray) -> np.ndarray:
    """Those that end impossibly. A leap from bare ground may be a storm, unless far too deep."""
    slips, values = tenfold_slips(readings), readings.values
    first, last = slips & ~np.append(False, slips[:-1]), slips & ~np.append(slips[1:], False)
    no_storm = (np.append(0, values[:-1]) > 0) | (values > _BEYOND_SEVERE * readings.severe)
    return slips & np.isin(np.cumsum(first) - 1, np.flatnonzero(no_storm[first] & vanishes[last]))


def _sure_era(readings: Readings, witnessed: np.ndarray) -> np.ndarray:
    """A tenfold era could be the right one, and the rest a tenth, unless its snow is impossible."""
    era = np.logical_or.reduceat(tenfold_era(readings), readings.starts) & (readings.maxima > 0)
    rest = ~era & (readings.maxima > 0)
    if not era.any() or witnessed[era].mean() < _ERA_WITNESSES + witnessed[rest].mean():
        return np.zeros(len(era), bool)
    # Its ends are uncertain, so it runs from the first winter with a witness to the last.
    seen = era & witnessed
    return era & np.maximum.accumulate(seen) & np.maximum.accumulate(seen[::-1])[::-1]


def _lone_winters(readings: Readings) -> np.ndarray:
    """Up to two winters far above all others, in a long record where snow is regular."""
    maxima = readings.maxima
    found, snowy = heights(maxima[None]), (maxima > 0).sum()
    if snowy < max(_LONE_WINTERS, _LONE_SNOWY_SHARE * len(maxima)):
        return np.zeros(len(maxima), bool)
    spread = found.spread.item()
    spreads = _STEADY_SPREADS if spread <= _STEADY_SPREAD else _ERRATIC_SPREADS
    far = found.above[0] > max(np.log(_LONE_OVER_MEDIAN), spreads * spread)
    return far & (maxima > _LONE_OVER_NEXT * maxima[~far].max()) & (far.sum() <= 2)
