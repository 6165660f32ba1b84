"""The `weather` conversion: the geometric mean of the default and the mass balance.

The default knows how snow settles but not how wet it fell. The balance knows that from the gauge,
which has errors of its own. Their mean scatters less than either.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from snowtools.density.history import DepthHistory, mountain_share, sampling, shipped_model
from snowtools.density.mass_balance import MassBalance
from snowtools.density.weather import daily_weather, day_of_row
from snowtools.errors import InputError
from snowtools.records import Record
from snowtools.units import KPA_PER_MM_WATER

# Makes the 50-year load unbiased at the stations that measure water, where the plain mean is
# light. `python benchmarks/weather_conversion.py accuracy` refits it.
BIAS_FACTOR = 1.08
# A usual winter wind. Few stations record theirs, and the factor above holds for this one alone.
_WIND_M_S = 3.0
# Of a winter's days with snow, the shares with weather between which the balance fades in. The
# upper is what the balance asks for on its own.
_TOO_FEW_DAYS, _ENOUGH_DAYS = 0.5, 0.8
# The weather's effect varies between a station's winters with about twice the variance that it has
# between stations, so the default counts as two winters in the station's usual effect.
_PRIOR_WINTERS = 2.0
_SNOWFALL_MM = 50.0  # a day's rise in depth that is no rounding, and that a gauge must notice
# Beyond these, the weather is in another unit than its heading says. They are medians over a
# record's snowfalls: mm in the gauge for each mm of rise, and °C.
_NEW_SNOW_GRAVITY, _SNOWFALL_C = (0.03, 0.5), (-30.0, 5.0)


@dataclass(frozen=True, eq=False)
class BlendedRecord:
    """The conversion as worked out for one record. `weather_share` is the part of the winters'
    summed maxima that rests on their own weather."""

    converted: np.ndarray
    note: str
    weather_share: float = 0.0
    name: str = "weather"

    def loads(self, record: Record) -> np.ndarray:
        return self.converted

    def describe(self, record: Record) -> str:
        return self.note


@dataclass(frozen=True)
class WeatherBlend:
    """Uses a record's weather winter by winter; a record without any gets `base` as it is."""

    base: DepthHistory = field(default_factory=shipped_model)
    bias_factor: float = BIAS_FACTOR
    name: str = "weather"

    def loads(self, record: Record) -> np.ndarray:
        return self.for_record(record).loads(record)

    def describe(self, record: Record) -> str:
        return self.for_record(record).describe(record)

    def for_record(self, record: Record) -> DepthHistory | BlendedRecord:
        """What converts this record, under the name that results should give."""
        if not _has_weather(record):
            return self.base
        by_depth, note = self.base.loads(record), self.base.describe(record)
        try:
            ratio, share, remark = self._effect_of_weather(record, by_depth)
        except _UnusableWeatherError as why:
            ratio, share, remark = np.array(1.0), 0.0, f"the weather was not used, since {why}"
        name = self.name if share else self.base.name
        return BlendedRecord(by_depth * ratio, "; ".join(filter(None, [remark, note])), share, name)

    def _effect_of_weather(
        self, record: Record, by_depth: np.ndarray
    ) -> tuple[np.ndarray, float, str]:
        """The factor on each row's load, the `weather_share`, and the note."""
        days, rows = _checked_weather(record), day_of_row(record)
        depth = days["depth_mm"].to_numpy()
        snowy = np.flatnonzero(depth > 0)
        new_winter = np.diff(days["winter"].to_numpy()[snowy], prepend=-1) > 0
        starts, winter = np.flatnonzero(new_winter), np.cumsum(new_winter) - 1

        def peaks(values: np.ndarray) -> np.ndarray:
            return np.fmax.reduceat(values, starts)

        # Deep mountain snow is what the default knows best, and where gauges catch least.
        if not (lowland := 1 - mountain_share(peaks(depth[snowy]))):
            raise _UnusableWeatherError("the snow is as deep as in the mountains")
        default = np.full(len(depth), np.nan)
        default[rows] = by_depth
        default = default[snowy]
        balance = MassBalance().on_snowy_days(days)[-1] * KPA_PER_MM_WATER
        effect = (self.bias_factor * np.sqrt(balance / default)) ** lowland

        weight = _winter_weights(days, snowy, winter)
        if not weight.any():
            raise _UnusableWeatherError(
                "no winter has weather readings on most of its days with snow"
            )
        plain = np.nan_to_num(peaks(default))
        usual = (weight @ np.nan_to_num(peaks(default * effect))) / (weight @ plain)
        usual **= weight.sum() / (weight.sum() + _PRIOR_WINTERS)
        ratio = np.ones(len(depth))
        ratio[snowy] = effect ** weight[winter] * usual ** (1 - weight[winter])
        share = lowland * (weight @ plain) / plain.sum()
        change = np.nansum(peaks(default * ratio[snowy])) / plain.sum() - 1
        return ratio[rows], float(share), _note(weight, change)


class _UnusableWeatherError(Exception):
    """Its text says why."""


def _has_weather(record: Record) -> bool:
    columns = set(record.values.columns)
    has_temperature = "tmean_c" in columns or {"tmax_c", "tmin_c"} <= columns
    if record.step != "daily" or not has_temperature or {"precipitation_mm", "depth_mm"} - columns:
        return False
    depth = record.values["depth_mm"].to_numpy(float)
    return bool((depth > 0).any() and not (depth < 0).any())  # The default refuses the latter.


def _checked_weather(record: Record) -> pd.DataFrame:
    """`daily_weather`, in which a snowfall that the gauge missed counts as a day without any."""
    if sampling(record) != "daily":
        raise _UnusableWeatherError("the depth is not read daily")
    try:
        days = daily_weather(record, _WIND_M_S, recorded_wind=False)
    except InputError as error:
        raise _UnusableWeatherError(
            "its values are missing or impossible: check its units"
        ) from error
    rise = np.diff(days["depth_mm"].to_numpy(), prepend=np.nan)
    falls = np.flatnonzero(rise >= _SNOWFALL_MM)
    # The gauge and the depth may be read most of a day apart.
    padded = np.pad(days["precipitation_mm"].to_numpy(), 1)
    caught = padded[falls] + padded[falls + 1] + padded[falls + 2]
    if (seen := caught > 0).any():
        gravity = np.median(caught[seen] / rise[falls[seen]])
        warmth = np.median(days["tmean_c"].to_numpy()[falls])
        if not _NEW_SNOW_GRAVITY[0] < gravity < _NEW_SNOW_GRAVITY[1]:
            raise _UnusableWeatherError(
                f"it would give new snow a density of {1000 * gravity:,.0f} kg/m³: check its units"
            )
        if not _SNOWFALL_C[0] < warmth < _SNOWFALL_C[1]:
            raise _UnusableWeatherError(f"snow would fall at {warmth:.0f} °C: check its units")
    missed = np.zeros(len(days))
    missed[falls] = rise[falls] * ~seen
    return days.assign(rise=np.fmax(rise, 0), missed=missed)


def _winter_weights(days: pd.DataFrame, snowy: np.ndarray, winter: np.ndarray) -> np.ndarray:
    """How far each winter with snow rests on its own weather, from 0 to 1."""
    filled, rise, missed = (
        np.bincount(winter, days[name].to_numpy()[snowy]) for name in ("filled", "rise", "missed")
    )
    known = 1 - np.maximum(filled / np.bincount(winter), missed / np.maximum(rise, _SNOWFALL_MM))
    return np.interp(known, (_TOO_FEW_DAYS, _ENOUGH_DAYS), (0, 1))


def _note(weight: np.ndarray, change: float) -> str:
    used, count = np.count_nonzero(weight), len(weight)
    others = ", and their average effect was applied to the others" if used < count else ""
    return (
        f"precipitation and temperature were used in {used} of {count} winters with snow{others}; "
        f"the maxima average {abs(change):.0%} {'below' if change < 0 else 'above'} those of the "
        "conversion 'default'"
    )
