"""Automatic screens for the kinds of misreported value in Bean et al. (2021), §4.2.

The study found these by eye; the rules and thresholds are ours. Each screen marks readings and
changes nothing.
"""

from collections.abc import Mapping

import numpy as np

from snowtools.datasets.snow_records import SnowRecords
from snowtools.maxima.levels import are_ranked
from snowtools.maxima.readings import FAST_LOSS_MM, Readings, record_days
from snowtools.maxima.winter_screens import (
    UNIT_RATIO,
    false_zeros,
    missing_codes,
    tenfold_era,
    tenfold_winters,
)
from snowtools.records import Record

SCREENS = (
    "state record",
    "county record",
    "depth against water",
    "tenfold",
    "stuck",
    "spike",
    "false zeros",
    "missing-value code",
    "water against gauge",
)

_LIGHTEST, _DENSEST = 0.03, 0.8  # specific gravity of a snowpack
_DEEP_MM = 300.0
_WATER_SLACK_MM = 25.0
_PACKED = 0.5  # turns a record depth into a record water equivalent
NEAR_DAYS = 3
_LONGEST_SLIP = 45  # readings
_STUCK_READINGS, _FROZEN_READINGS = 10, 90
# An unshielded gauge in a strong wind still catches half of the snow. The slack is for traces, and
# for the coarseness of a snow sample.
_GAUGE_CATCH, _GAUGE_SLACK_MM = 0.5, 15.0


def screen_readings(
    record: Record, series: Mapping[str, Readings], known: SnowRecords | None = None
) -> dict[str, np.ndarray]:
    """For each element's readings, bit i is set where SCREENS[i] objects."""
    mismatched = depth_against_water(record, series)
    bits = {}
    for element, readings in series.items():
        marks = {
            "depth against water": mismatched[element],
            "tenfold": tenfold_era(readings),
            "false zeros": false_zeros(readings),
            "missing-value code": missing_codes(readings),
        }
        if record.step == "winter" and are_ranked(readings.values):
            marks |= {"tenfold": readings.none(), "false zeros": readings.none()}
        if record.step == "daily":
            marks["tenfold"] |= tenfold_slips(readings)
            marks |= {"stuck": stuck(readings), "spike": spikes(readings)}
            if element == "swe" and "precipitation_mm" in record.values:
                marks["water against gauge"] = water_against_gauge(record, readings)
        explained = np.logical_or.reduce(list(marks.values()))
        marks["tenfold"] |= tenfold_winters(readings, explained, daily=record.step == "daily")
        if known is not None:
            packed = _PACKED if element == "swe" else 1.0
            marks["state record"] = readings.values > packed * known.state_depth_mm
            if element == "depth" and record.step == "daily":
                marks["county record"] = above_county_record(readings, known.county_snowfall_mm)
        bits[element] = np.zeros(len(readings.values), np.uint16)
        for name, marked in marks.items():
            if marked.any():
                bits[element][marked] |= 1 << SCREENS.index(name)
    return bits


def above_county_record(depth: Readings, snowfall_mm: np.ndarray) -> np.ndarray:
    """A rise from one reading to the next that beats the county's snowfall in as many days."""
    marked, rise = depth.none(), np.diff(depth.values)
    steep = np.flatnonzero(rise > snowfall_mm[0])
    gap = depth.days[steep + 1] - depth.days[steep]
    record = np.append(snowfall_mm, np.inf)[np.minimum(gap - 1, len(snowfall_mm))]
    marked[steep[rise[steep] > record] + 1] = True
    return marked


def depth_against_water(record: Record, series: Mapping[str, Readings]) -> dict[str, np.ndarray]:
    """Snow that would be denser than old firn, or deep and lighter than any that falls.

    At a SNOTEL station the pillow is believed and the depth sensor blamed. Elsewhere an observer
    measures depth more easily than water, so the water equivalent is blamed.
    """
    marks = {element: readings.none() for element, readings in series.items()}
    if len(series) < 2:
        return marks
    depth, swe = series["depth"], series["swe"]
    station = record.station
    if station.network == "snotel" or station.id.startswith("USS"):
        water = record.values["swe_mm"].to_numpy(float)[depth.rows]
        marks["depth"] = (water > _DENSEST * depth.values + 4 * _WATER_SLACK_MM) | (
            (depth.values > 2 * _DEEP_MM) & (water < _LIGHTEST * depth.values)
        )
        return marks
    depths = record.values["depth_mm"].to_numpy(float)
    # The two may be read hours apart, so the day before counts too.
    before = np.maximum(swe.rows - (record.step == "daily"), 0)
    room = np.maximum(depths[swe.rows], np.nan_to_num(depths[before]))
    marks["swe"] = swe.values > _DENSEST * room + _WATER_SLACK_MM
    deepest = np.fmax.reduceat(depths[swe.rows], swe.starts)
    marks["swe"] |= swe.in_winters((deepest > _DEEP_MM) & (swe.maxima < _LIGHTEST * deepest))
    return marks


def water_against_gauge(record: Record, swe: Readings) -> np.ndarray:
    """Far more water than the gauge has caught since the ground was last bare.

    The day before that counts too, and the day after the reading, since the gauge and the snow may
    be read most of a day apart. Where the gauge has a gap in those days, it rules nothing out.
    """
    values, days = record.values, record_days(record)
    water, caught = (values[name].to_numpy(float) for name in ("swe_mm", "precipitation_mm"))
    depth = values["depth_mm"].to_numpy(float) if "depth_mm" in values else water
    # A zero beside a reading of snow may stand for a missing value.
    bare = np.flatnonzero((np.fmax(depth, water) == 0) & ~np.isnan(depth))
    marked, wet = swe.none(), np.flatnonzero(swe.values > _GAUGE_SLACK_MM)
    last_bare = np.searchsorted(bare, swe.rows[wet]) - 1
    wet, last_bare = wet[last_bare >= 0], last_bare[last_bare >= 0]
    first, last = np.maximum(bare[last_bare] - 1, 0), np.minimum(swe.rows[wet] + 1, len(days) - 1)
    total, read = (np.append(0, np.cumsum(x)) for x in (np.nan_to_num(caught), ~np.isnan(caught)))
    unbroken = read[last + 1] - read[first] == days[last] - days[first] + 1
    most = (total[last + 1] - total[first]) / _GAUGE_CATCH + _GAUGE_SLACK_MM
    marked[wet] = unbroken & (swe.values[wet] > most)
    return marked


def tenfold_slips(readings: Readings) -> np.ndarray:
    """A few days with the decimal point misplaced: a leap up, and later a leap back down."""
    marked, values = readings.none(), readings.values
    high = np.flatnonzero(values[:-1] > max(1.5 * readings.severe, FAST_LOSS_MM[readings.element]))
    falls = (values[high] > UNIT_RATIO * values[high + 1]) & (values[high + 1] > 0)
    for last in high[falls & (readings.days[high + 1] - readings.days[high] <= NEAR_DAYS)]:
        start = max(last - _LONGEST_SLIP, 0)
        window = values[start : last + 1]
        leaps = np.flatnonzero(window[1:] > UNIT_RATIO * window[:-1])
        if len(leaps) and window[leaps[-1] + 1 :].min() > 2 * values[last + 1]:
            marked[start + leaps[-1] + 1 : last + 1] = True
    return marked


def stuck(readings: Readings) -> np.ndarray:
    """One large value for ten readings between two cliffs, or any real amount for ninety."""
    marked, values = readings.none(), readings.values
    early, late = values[: 1 - _STUCK_READINGS], values[_STUCK_READINGS - 1 :]
    if not ((early == late) & (late > FAST_LOSS_MM[readings.element])).any():
        return marked
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    lengths = np.diff(starts, append=len(values))
    levels = np.concatenate([[0], values[starts], [0]])
    runs = np.flatnonzero((lengths >= _STUCK_READINGS) & (levels[1:-1] > 0))
    level, beside = levels[runs + 1], np.maximum(levels[runs], levels[runs + 2])
    large = level > FAST_LOSS_MM[readings.element]
    cliffs = (level > 2 * beside) & (level > readings.severe / 2)
    for run in runs[large & (cliffs | (lengths[runs] >= _FROZEN_READINGS))]:
        marked[starts[run] : starts[run] + lengths[run]] = True
    return marked


def spikes(readings: Readings) -> np.ndarray:
    """One reading at over twice those on either side, by more than can vanish in a day.

    With no reading soon after it, it must also be far beyond the station's severe winters.
    """
    marked, values, days = readings.none(), readings.values, readings.days
    loss = FAST_LOSS_MM[readings.element]
    high = np.flatnonzero(values > loss)
    before, after = np.maximum(high - 1, 0), np.minimum(high + 1, len(values) - 1)
    beside = np.maximum(values[before] * (before < high), values[after] * (after > high))
    lone = np.flatnonzero(values[high] > beside + np.maximum(beside, loss))
    high, excess, wait = high[lone], values[high[lone]] - beside[lone], days[after[lone]]
    wait = wait - days[high]
    followed = (wait > 0) & (wait <= NEAR_DAYS)
    vanished = (excess > loss * wait) & ((values[high] > readings.severe) | (excess > 2 * loss))
    marked[high[np.where(followed, vanished, values[high] > 2 * readings.severe)]] = True
    return marked
