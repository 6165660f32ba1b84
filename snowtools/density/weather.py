"""A record's weather on every day, with the gaps filled by stated rules."""

import numpy as np
import pandas as pd

from snowtools.density.inputs import depths, is_southern
from snowtools.errors import InputError
from snowtools.records import Record
from snowtools.records.model import day_numbers, winter_of, years_and_months

_BRIDGED_DAYS = 3
_LARGEST_FILLED_SHARE = 0.2
_AFTER_THE_READING = 0.7  # of a day


def reads_depth_at_dawn(record: Record) -> bool:
    """US first-order stations read depth at 12 UTC, but total precipitation at local midnight."""
    return record.station.id.startswith("USW")


def daily_weather(
    record: Record, wind_m_s: float | None = None, *, recorded_wind: bool = True
) -> pd.DataFrame:
    """Depth, precipitation, mean temperature and wind for each calendar day of the record.

    Gaps in depth and temperature of up to three days are interpolated. Other temperatures and
    winds are the station's mean for the month, on days with snow if there are any, or else
    `wind_m_s` if there is no wind at all or `recorded_wind` is False. Missing precipitation stays
    NaN. `filled` marks the days that lack precipitation or temperature, and `usable` the winters
    (July to June) in which that is at most a fifth of the days with snow.
    """
    if record.step != "daily" or record.values.empty:
        raise InputError(
            f"The mass balance needs daily values, which {record.station.id} does not have. "
            "Give a daily record, or choose another conversion."
        )
    rows = day_of_row(record)
    calendar = pd.date_range(record.values.index[0], periods=rows[-1] + 1, name="date")

    def on_every_day(values: np.ndarray | None) -> np.ndarray:
        spread = np.full(len(calendar), np.nan)
        if values is not None:
            spread[rows] = values
        return spread

    falling, mean, highest, lowest, wind = (
        on_every_day(record.values[name].to_numpy(float) if name in record.values else None)
        for name in ("precipitation_mm", "tmean_c", "tmax_c", "tmin_c", "wind_m_s")
    )
    temperature = np.where(np.isnan(mean), (highest + lowest) / 2, mean)
    no_wind = np.isnan(wind) | (not recorded_wind)
    if wind_m_s is not None and no_wind.all():
        wind = np.full(len(calendar), float(wind_m_s))
    depth = _bridged(on_every_day(depths(record)))
    _require(record, falling, temperature, wind)
    if reads_depth_at_dawn(record):
        day_before = np.append(np.nan, falling[:-1])
        falling = (1 - _AFTER_THE_READING) * falling + _AFTER_THE_READING * day_before

    years, months = years_and_months(calendar)
    snowy, filled = depth > 0, np.isnan(falling + temperature)
    winters = winter_of(years, months, 1 if is_southern(record) else 7)
    position = winters - winters[0]
    gappy = np.bincount(position, filled & snowy) > _LARGEST_FILLED_SHARE * np.bincount(
        position, snowy
    )
    columns = {
        "depth_mm": depth,
        "precipitation_mm": falling,
        "tmean_c": _or_usual(_bridged(temperature), months, snowy),
        "wind_m_s": _or_usual(wind, months, snowy),
        "winter": winters,
        "filled": filled,
        "wind_filled": no_wind,
        "usable": ~gappy[position],
    }
    return pd.DataFrame(columns, calendar, copy=False)


def day_of_row(record: Record) -> np.ndarray:
    """Where each row of the record stands in its `daily_weather`."""
    days = day_numbers(record.values.index)
    return days - days[0]


def _require(record: Record, rain: np.ndarray, temperature: np.ndarray, wind: np.ndarray) -> None:
    inputs = {"precipitation": rain, "temperature": temperature, "wind speed": wind}
    if absent := [name for name, values in inputs.items() if np.isnan(values).all()]:
        remedy = "Add the weather, or choose another conversion, such as the default."
        if absent == ["wind speed"]:
            remedy = "State a mean in m/s, as in the conversion mass-balance:3."
        raise InputError(
            f"The mass balance needs daily weather, and {record.station.id} has no "
            f"{' or '.join(absent)}. {remedy}"
        )
    if (rain < 0).any() or (wind < 0).any() or (np.abs(temperature) > 70).any():
        raise InputError(
            f"{record.station.id} has a negative precipitation or wind speed, or a temperature "
            "beyond ±70 °C. Check the units, and leave missing values empty."
        )


def _bridged(values: np.ndarray) -> np.ndarray:
    """With a straight line across each gap of up to _BRIDGED_DAYS."""
    missing = np.isnan(values)
    known, gaps = np.flatnonzero(~missing), np.flatnonzero(missing)
    after = gaps - np.arange(len(gaps))  # The number of known days before each gap day.
    inside = (after > 0) & (after < len(known))
    gaps, left, right = gaps[inside], known[after[inside] - 1], known[after[inside]]
    line = values[left] + (values[right] - values[left]) / (right - left) * (gaps - left)
    bridged = values.copy()
    bridged[gaps] = np.where(right - left - 1 <= _BRIDGED_DAYS, line, np.nan)
    return bridged


@np.errstate(invalid="ignore")
def _or_usual(values: np.ndarray, months: np.ndarray, snowy: np.ndarray) -> np.ndarray:
    """Gaps take their month's mean on days with snow, or else on all days, or else the year's."""
    values = values.copy()
    for counted in (snowy, True):
        if not (missing := np.isnan(values)).any():
            return values
        known = ~missing & counted
        usual = np.bincount(months[known], values[known], 13) / np.bincount(months[known], None, 13)
        values[missing] = usual[months[missing]]
    return np.where(np.isnan(values), np.nanmean(values), values)
