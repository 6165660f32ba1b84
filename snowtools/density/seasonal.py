"""Hydrology's daily models, in which snow grows denser through the winter."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from snowtools.datasets.normals import normals_at
from snowtools.density.formulas import load_of
from snowtools.density.inputs import days_from_new_year, depths, seasonal_dates
from snowtools.errors import SettingError, require_choice
from snowtools.records import Record
from snowtools.units import KPA_PER_MM_WATER

# ρmax and ρ0 (g/cm³), k1 (per cm), k2 (per day). The national study's Table 5.4 rounds these,
# and misprints the prairie's k1.
STURM_CLASSES = {
    "alpine": (0.5975, 0.2237, 0.0012, 0.0038),
    "maritime": (0.5979, 0.2578, 0.0010, 0.0038),
    "prairie": (0.5940, 0.2332, 0.0016, 0.0031),
    "tundra": (0.3630, 0.2425, 0.0029, 0.0049),
    "taiga": (0.2170, 0.2170, 0.0, 0.0),
}


@dataclass(frozen=True)
class Sturm:
    """Sturm et al. (2010): ρ = (ρmax − ρ0)(1 − exp(−k1 h − k2 day)) + ρ0, with h in cm.

    The day runs from −92 (1 October) to 181 (30 June), without a zero.
    """

    climate: str

    def __post_init__(self) -> None:
        require_choice("Sturm snow class", self.climate, STURM_CLASSES)

    @property
    def name(self) -> str:
        return f"sturm:{self.climate}"

    def loads(self, record: Record) -> np.ndarray:
        densest, initial, per_cm, per_day = STURM_CLASSES[self.climate]
        depth, day = depths(record), days_from_new_year(seasonal_dates(record, self.name))
        settling = 1 - np.exp(-per_cm * depth / 10 - per_day * (day + (day >= 0)))
        return load_of(depth, 1000 * ((densest - initial) * settling + initial))


def hill_swe(
    depth_mm: ArrayLike, day: ArrayLike, precipitation_mm: ArrayLike, range_c: ArrayLike
) -> np.ndarray:
    """Water equivalent in mm by Hill et al. (2019); `day` is 1 on 1 October."""
    h, d, p, t = (np.asarray(x, float) for x in (depth_mm, day, precipitation_mm, range_c))
    accumulation = 0.0533 * h**0.9480 * p**0.1701 * t**-0.1314 * d**0.2922
    ablation = 0.0481 * h**1.0395 * p**0.1699 * t**-0.0461 * d**0.1804
    late = (1 + np.tanh(0.01 * (d - 180))) / 2
    return (1 - late) * accumulation + late * ablation


@dataclass(frozen=True)
class Hill:
    """Hill et al. (2019), fitted to SNOTEL stations.

    The normals are December-to-February precipitation (mm) and the warmest month's mean less the
    coldest's (°C). Without them, they are interpolated from the national study's sites.
    """

    winter_precipitation_mm: float | None = None
    temperature_range_c: float | None = None

    def __post_init__(self) -> None:
        wet, spread = self.winter_precipitation_mm, self.temperature_range_c
        if wet is None and spread is None:
            return
        if wet is None or spread is None or not (0 < wet < math.inf and 0 < spread < 70):
            raise SettingError(
                "Hill's model needs both normals: winter precipitation in mm, above 0, and the "
                "range of monthly temperatures in °C, between 0 and 70; for example hill:250,24."
            )

    @property
    def name(self) -> str:
        if self.winter_precipitation_mm is None:
            return "hill"
        return f"hill:{self.winter_precipitation_mm:g},{self.temperature_range_c:g}"

    def loads(self, record: Record) -> np.ndarray:
        day = days_from_new_year(seasonal_dates(record, "hill")) + 93
        return hill_swe(depths(record), day, *self._normals(record)) * KPA_PER_MM_WATER

    def describe(self, record: Record) -> str:
        if self.winter_precipitation_mm is not None:
            return ""
        wet, spread = self._normals(record)
        return f"interpolated normals: winter precipitation {wet:.0f} mm, range {spread:.1f} °C"

    def _normals(self, record: Record) -> tuple[float, float]:
        if self.winter_precipitation_mm is not None and self.temperature_range_c is not None:
            return self.winter_precipitation_mm, self.temperature_range_c
        normals = normals_at(record.station, "give the normals, as in hill:250,24")
        return normals.winter_precipitation_mm, normals.warmest_month_c - normals.coldest_month_c
