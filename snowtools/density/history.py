"""The default conversion: density from how deep the snow has been, and for how long.

Fresh snow on bare ground is light, and snow that was recently deeper than it is now has settled.
One curve in these terms serves both the plains and the mountains.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import expit

from snowtools.datasets.bundled import bundled_table
from snowtools.density.formulas import TOBIASSON, PowerLaw, load_of
from snowtools.density.inputs import dates, depths, is_southern, seasonal_dates
from snowtools.records import Record, Station

LIGHTEST, DENSEST = 50.0, 600.0  # kg/m³
SNOW_TERMS = ("constant", "depth", "recent_peak", "recent_mean", "season")
SITE_TERMS = ("elevation", "high_elevation", "latitude", "pacific", "latitude_of_pack")

_MEMORY_DAYS = 30
_LARGEST_UNSEEN_SNOWFALL_MM = 500.0
_YEAR_DAYS, _OCTOBER_1969 = 365.2425, -92  # Day 0 is 1 January 1970.
_SHALLOW_CLIMATE_MM, _DEEP_CLIMATE_MM = 400.0, 900.0
_DEEPEST_FITTED_MM = 6000.0

Sampling = Literal["daily", "visits", "maxima"]


class _Readings(NamedTuple):
    """`days` are the numbers of the `seasonal_dates` that have a depth, in the rows `seen`."""

    seen: np.ndarray
    days: np.ndarray
    sampling: Sampling


def _readings(record: Record, depth: np.ndarray) -> _Readings:
    seen = ~np.isnan(depth)
    if record.step == "winter":
        return _Readings(seen, np.empty(0, np.int64), "maxima")
    days = seasonal_dates(record, "default").view(np.int64)[seen]
    return _Readings(seen, days, _sampling(days))


def sampling(record: Record) -> Sampling:
    """How often depth was read, by the usual interval between readings."""
    return _readings(record, depths(record)).sampling


def _sampling(days: np.ndarray) -> Sampling:
    intervals = np.diff(days)
    if 2 * np.count_nonzero(intervals <= 3) > len(intervals):
        return "daily"
    return "visits" if 2 * np.count_nonzero(intervals <= 62) >= max(len(intervals), 1) else "maxima"


def _every_day(day: np.ndarray, depth: np.ndarray, fresh_mm: float) -> tuple[np.ndarray, int]:
    """Depth on every day from the 1 October before the first reading, and that day's number.

    An unobserved 1 October is snow-free. Across a gap the depth changes linearly, except that up
    to `fresh_mm` of a rise is taken to have fallen just before the reading that shows it.
    """
    first, last = np.floor((day[[0, -1]] - _OCTOBER_1969) / _YEAR_DAYS)
    octobers = np.ceil(np.arange(first, last + 1) * _YEAR_DAYS + _OCTOBER_1969).astype(np.int64)
    start = int(octobers[0])
    filled = np.full(day[-1] - start + 1, np.nan)
    filled[octobers - start] = 0.0
    filled[day - start] = depth
    missing = np.isnan(filled)
    if missing.any():
        known, gaps = np.flatnonzero(~missing), np.flatnonzero(missing)
        after = gaps - np.arange(len(gaps))  # The number of known days before each gap day.
        left, right = known[after - 1], known[after]
        change = filled[right] - filled[left]
        change -= np.clip(change, 0, fresh_mm)
        filled[gaps] = filled[left] + change * (gaps - left) / (right - left)
    return filled, start


def _fading_mean(values: np.ndarray) -> np.ndarray:
    from scipy.signal import lfilter  # Slow to import.

    # The small constant keeps years without snow from decaying into slow subnormal numbers.
    return lfilter([1 / _MEMORY_DAYS], [1, 1 / _MEMORY_DAYS - 1], values + 1e-9)


def snow_terms(record: Record) -> tuple[np.ndarray, np.ndarray]:
    """The rows that have snow, and SNOW_TERMS for each, shaped (terms, rows)."""
    dates(record, "default")  # Winter maxima are refused.
    depth = depths(record)
    return np.flatnonzero(depth > 0), _snow_terms(depth, _readings(record, depth))


def _snow_terms(depth: np.ndarray, readings: _Readings) -> np.ndarray:
    depth = depth[readings.seen]
    snowy = np.flatnonzero(depth > 0)
    if not len(snowy):
        return np.empty((len(SNOW_TERMS), 0))
    fresh_mm = _LARGEST_UNSEEN_SNOWFALL_MM if readings.sampling == "daily" else 0.0
    daily, start = _every_day(readings.days, depth, fresh_mm)
    day = readings.days[snowy]
    at = day - start
    recent_peak = np.sqrt(np.sqrt(_fading_mean(np.square(np.square(daily)))[at]))
    recent_mean = _fading_mean(daily)[at]
    # As in `days_from_new_year`, to within a day and without the cost of a calendar.
    season = np.clip((day + 122) % _YEAR_DAYS - 122, -92, 180)
    return np.array(
        [
            np.ones(len(snowy)),
            np.log(depth[snowy] / 500),
            np.log((recent_peak + 25) / 500),
            np.log((recent_mean + 25) / 500),
            season / 100,
        ]
    )


def site_terms(station: Station) -> np.ndarray | None:
    """All but the last of SITE_TERMS; None outside the conterminous US or if unknown.

    Each is held within the fitted range.
    """
    inside = 24 <= station.latitude <= 50 and -126 <= station.longitude <= -66
    if not inside or math.isnan(station.elevation_m):
        return None
    kilometres = min(max(station.elevation_m, 0), 3600) / 1000
    return np.array(
        [
            kilometres,
            max(kilometres - 1.6, 0),
            (min(max(station.latitude, 33), 49) - 42) / 10,
            expit(-(station.longitude + 119) / 1.5),  # From 0 in the Rockies to 1 on the coast.
        ]
    )


def latitude_of_pack(snow: np.ndarray, site: np.ndarray) -> np.ndarray:
    """The last of SITE_TERMS, by row: latitude matters more to fresh snow than to a pack."""
    # (m + 25) / (m + 275) for a recent mean depth m: 0.09 on bare ground, and 1 under deep snow.
    pack = 1 / (1 + 0.5 * np.exp(-snow[SNOW_TERMS.index("recent_mean")]))
    return site[SITE_TERMS.index("latitude")] * pack


def density_of(score: np.ndarray) -> np.ndarray:
    """kg/m³ from the weighted sum of the terms."""
    return LIGHTEST + (DENSEST - LIGHTEST) * expit(score)


@dataclass(frozen=True)
class DepthHistory:
    """The model's coefficients.

    `with_site` weighs SNOW_TERMS and then SITE_TERMS, and `anywhere` SNOW_TERMS alone. `mountain`
    is the power law for deep climates that stands in when only winter maxima are known.
    """

    with_site: tuple[float, ...]
    anywhere: tuple[float, ...]
    mountain: PowerLaw
    name: str = "default"

    def loads(self, record: Record) -> np.ndarray:
        depth = depths(record)
        readings = _readings(record, depth)
        if readings.sampling == "maxima":
            share = mountain_share(depth)
            load = (1 - share) * TOBIASSON.at(depth) + share * self.mountain.at(depth)
            return np.clip(load, load_of(depth, LIGHTEST), load_of(depth, DENSEST))
        rows, terms = np.flatnonzero(depth > 0), _snow_terms(depth, readings)
        if (site := site_terms(record.station)) is None:
            score = np.array(self.anywhere) @ terms
        else:
            weights, first = np.array(self.with_site), len(SNOW_TERMS)
            of_snow, of_site, of_pack = weights[:first], weights[first:-1], weights[-1]
            score = of_snow @ terms + of_site @ site + of_pack * latitude_of_pack(terms, site)
        load = depth * 0.0
        load[rows] = load_of(depth[rows], density_of(score))
        return load

    def describe(self, record: Record) -> str:
        depth, station = depths(record), record.station
        if not (deepest := np.fmax.reduce(depth, initial=0)):
            return ""
        how, notes = _readings(record, depth).sampling, []
        if how == "maxima":
            share = mountain_share(depth)
            curve = f", {share:.0%} of the way to the mountain curve" if share else ""
            curve = "the mountain curve" if share == 1 else f"Tobiasson's curve{curve}"
            notes.append(f"the record has no depth history, so its median depth selects {curve}")
        elif site_terms(station) is None:
            unknown = math.isnan(station.latitude + station.longitude + station.elevation_m)
            where = "position or elevation unknown" if unknown else "outside the conterminous US"
            notes.append(
                f"{where}, so average US densities are used, although maritime mountain snow is "
                "heavier"
            )
        if how != "maxima" and math.isnan(station.latitude) and is_southern(record):
            notes.append(
                "the site is taken to be in the southern hemisphere, since its snow lies from June "
                "to September"
            )
        if how == "visits":
            notes.append("depth history interpolated between visits")
        if deepest > _DEEPEST_FITTED_MM:
            notes.append(f"a depth of {deepest:,.0f} mm is beyond the fitted range")
        return "; ".join(notes)


def mountain_share(maxima_mm: np.ndarray) -> float:
    """From 0 where the median winter is shallow to 1 where snow builds up all winter."""
    known = maxima_mm[~np.isnan(maxima_mm)]
    median = np.median(known) if len(known) else 0.0
    return float(np.interp(median, (_SHALLOW_CLIMATE_MM, _DEEP_CLIMATE_MM), (0, 1)))


@cache
def shipped_model() -> DepthHistory:
    """The coefficients that `fit_depth_history` gives on the measured pairs."""
    table = bundled_table("depth_to_load_coefficients.csv", index_col=["model", "term"])["value"]
    return DepthHistory(
        tuple(table["with_site", term] for term in SNOW_TERMS + SITE_TERMS),
        tuple(table["anywhere", term] for term in SNOW_TERMS),
        PowerLaw("mountain", table["mountain", "coefficient"], table["mountain", "exponent"]),
    )
