"""Daily water equivalent from depth and weather (Mo et al. 2022, Eqs. 2-10)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from snowtools.density.inputs import depths
from snowtools.density.weather import daily_weather, reads_depth_at_dawn
from snowtools.errors import InputError, SettingError
from snowtools.records import Record
from snowtools.units import KPA_PER_MM_WATER

CODE_DENSITY = 150.0  # kg/m³, for northeastern China in GB 50009-2012
LIGHTEST, DENSEST = 50.0, 400.0  # kg/m³

_TRACE_MM, _WETTING_MM = 0.1, 0.3
_SNOW_WIND_LIMIT, _RAIN_WIND_LIMIT = 6.2, 7.3  # m/s, the ranges of Eqs. 4 and 5
_FRESH_DENSITY = 100.0  # kg/m³; the paper gives 70 to 110
_WEATHER = ("precipitation_mm", "tmean_c", "wind_m_s")
_CONVERGED = 1e-12  # a change in the share of the pack that stays; rounding is a little less


def corrected_precipitation(
    gauge_mm: np.ndarray, temperature_c: np.ndarray, wind_m_s: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Correct a gauge's catch for wind and wetting, and split it into snow and rain.

    Parameters
    ----------
    gauge_mm : numpy.ndarray
        Each day's catch in mm. An amount above 0 and below 0.1 mm is a trace.
    temperature_c : numpy.ndarray
        The day's mean, in °C.
    wind_m_s : numpy.ndarray
        The day's mean, in m/s. Stronger winds than the equations cover are held at their limit.

    Returns
    -------
    snow, rain : numpy.ndarray
        In mm of water.

    References
    ----------
    Mo et al. (2022), Eqs. 3-7.
    """
    snow_share = np.clip(1 - (temperature_c + 2) / 4, 0, 1)
    snow_catch = np.exp(-0.056 * np.minimum(wind_m_s, _SNOW_WIND_LIMIT))
    rain_catch = np.exp(-0.041 * np.minimum(wind_m_s, _RAIN_WIND_LIMIT))
    small, trace = gauge_mm < _TRACE_MM - 1e-6, _TRACE_MM * (gauge_mm > 0)
    snow = np.where(small, trace, (gauge_mm + _WETTING_MM) / snow_catch) * snow_share
    rain = np.where(small, trace, (gauge_mm + _WETTING_MM) / rain_catch) * (1 - snow_share)
    return snow, rain


@dataclass(frozen=True)
class MassBalance:
    """A conversion that follows the water in the snowpack from day to day.

    Precipitation adds water; a fall in depth beyond what settling explains removes its share. Each
    day's rise in depth is a layer, and the allowance of Eq. 9 is the thickness that the layers lose
    that day.

    Parameters
    ----------
    wind_m_s : float, optional
        The mean wind in m/s, at a station that records none.
    settling : float, default 0.05
        The share by which a layer's density grows in a day.
    settling_days : int, default 10
        For how many days it does.
    water_holding : float, default 0.03
        The rain that the pack holds, as a share of its depth.

    References
    ----------
    Mo et al. (2022), Eqs. 2-10.
    """

    wind_m_s: float | None = None
    settling: float = 0.05
    settling_days: int = 10
    water_holding: float = 0.03

    def __post_init__(self) -> None:
        if self.wind_m_s is not None and not 0 <= self.wind_m_s <= 50:
            raise SettingError("Give the mean wind speed in m/s, from 0 to 50: mass-balance:3.")
        if not (
            0 <= self.settling <= 1 and 0 <= self.water_holding <= 1 and self.settling_days > 0
        ):
            raise SettingError(
                "Give settling and water holding as shares from 0 to 1, and at least one day of "
                "settling. The paper has 0.05, 0.03 and 10."
            )

    @property
    def name(self) -> str:
        name = "mass-balance" if self.wind_m_s is None else f"mass-balance:{self.wind_m_s:g}"
        if self == MassBalance(self.wind_m_s):
            return name
        return (
            f"{name} (settling {self.settling:g} for {self.settling_days} days, "
            f"holding {self.water_holding:g})"
        )

    def loads(self, record: Record) -> np.ndarray:
        """Also NaN throughout a winter with too little weather: see `daily_weather`."""
        days = self.days(record)
        swe = days["swe_mm"].where(days["usable"]).reindex(record.values.index).to_numpy()
        return np.where(np.isnan(depths(record)), np.nan, swe * KPA_PER_MM_WATER)

    def describe(self, record: Record) -> str:
        try:
            days = daily_weather(record, self.wind_m_s)
        except InputError as error:
            return str(error)
        lost = days["winter"][~days["usable"]].unique()
        snowy = days[days["usable"] & (days["depth_mm"] > 0)]
        shares = {
            "precipitation or temperature filled in": snowy["filled"].mean(),
            "wind filled in": snowy["wind_filled"].mean(),
            f"wind capped at {_SNOW_WIND_LIMIT} m/s": (snowy["wind_m_s"] > _SNOW_WIND_LIMIT).mean(),
        }
        notes = [
            f"{what} on {share:.1%} of snowy days"
            for what, share in shares.items()
            if share >= 5e-4
        ]
        if reads_depth_at_dawn(record):
            notes.append("70% of each day's precipitation counted after the morning's depth")
        if len(lost):
            notes.append(f"{len(lost)} winter(s) not converted for lack of weather")
        return "; ".join(notes)

    def days(self, record: Record) -> pd.DataFrame:
        """Show each day's terms of the balance.

        Without precipitation, a day gains its rise in depth at 100 kg/m³. After a long gap in depth
        the pack resumes at its last density that winter, or else at 150 kg/m³.

        Parameters
        ----------
        record : Record
            Daily depth, precipitation and temperature.

        Returns
        -------
        pandas.DataFrame
            The day's weather, and in mm: snowfall_mm, rain_mm, gain_mm (Eq. 8), allowance_mm,
            loss_mm (Eq. 10) and swe_mm.
        """
        days = daily_weather(record, self.wind_m_s)
        depth = days["depth_mm"].to_numpy()
        snow, rain = corrected_precipitation(*(days[name].to_numpy() for name in _WEATHER))
        gain, allowance, loss, swe = terms = np.tile(depth * 0.0, (4, 1))
        terms[:, depth > 0] = self.on_snowy_days(days)
        gone = np.flatnonzero((depth[1:] == 0) & (depth[:-1] > 0))
        loss[gone + 1] = swe[gone]
        return days.assign(
            snowfall_mm=snow,
            rain_mm=rain,
            gain_mm=gain,
            allowance_mm=allowance,
            loss_mm=loss,
            swe_mm=swe,
        )

    def on_snowy_days(self, days: pd.DataFrame) -> tuple[np.ndarray, ...]:
        """Gain, allowance, loss and water equivalent, on the days of `daily_weather` with snow."""
        every_depth = days["depth_mm"].to_numpy()
        snowy = np.flatnonzero(every_depth > 0)
        depth, before = every_depth[snowy], np.where(snowy > 0, every_depth[snowy - 1], np.nan)
        snow, rain = corrected_precipitation(*(days[name].to_numpy()[snowy] for name in _WEATHER))
        rise, after_gap = np.fmax(depth - before, 0), np.isnan(before)
        gain = snow + np.minimum(self.water_holding * depth, rain)
        gain = np.where(np.isnan(gain), rise * _FRESH_DENSITY / 1000, gain)
        allowance, kept = self._settling(depth, np.nan_to_num(before), rise)

        resumes = after_gap & (np.diff(days["winter"].to_numpy()[snowy], prepend=-1) == 0)
        carried = np.where(resumes, depth / np.roll(depth, 1), kept)
        added = np.where(after_gap, depth * CODE_DENSITY / 1000 * ~resumes, gain)
        swe = _bounded_recurrence(carried, added, depth * LIGHTEST / 1000, depth * DENSEST / 1000)
        loss = np.where(before > 0, (1 - kept) * np.roll(swe, 1), 0.0)
        return np.where(np.isnan(snow) & after_gap, np.nan, gain), allowance, loss, swe

    def _settling(
        self, depth: np.ndarray, before: np.ndarray, rise: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The allowance, and the share of the day before's pack that stays, on days with snow.

        Each depends on the other's earlier days, but weakly: a few rounds over all days at once
        give what a loop over the days would, several times sooner.
        """
        shrinks_to, lying = 1 / (1 + self.settling), before > 0
        allowance, kept = np.zeros(len(depth)), np.full(len(depth), np.inf)
        for _ in range(len(depth) + 1):
            settled = np.maximum(before - allowance, depth)
            last_round, kept = kept, depth / settled * lying
            if not (np.abs(kept - last_round) > _CONVERGED).any():
                break
            layers, shrinking = rise.copy(), shrinks_to * kept[1:]
            for _age in range(self.settling_days - 1):
                layers[1:] = rise[1:] + shrinking * layers[:-1]
            allowance[1:] = layers[:-1] * (1 - shrinks_to) * lying[1:]
        return allowance, kept


def _bounded_recurrence(
    factor: np.ndarray, added: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """x[i] = clip(factor[i] x[i − 1] + added[i], low[i], high[i]), where factor[0] is zero.

    Two such steps make one of the same form, so the span of each is doubled until it reaches
    back to a factor of zero.
    """
    factor, span = factor.copy(), 1
    steps = np.array([added, low, high])
    while factor.any():
        joined = factor[span:] * steps[:, :-span] + steps[0, span:]
        joined[1:] = np.minimum(np.maximum(joined[1:], steps[1, span:]), steps[2, span:])
        steps[:, span:], factor[span:] = joined, factor[span:] * factor[:-span]
        span *= 2
    return np.clip(*steps)
