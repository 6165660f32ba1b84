"""Snow load as a function of altitude, as on the Eurocode maps (Temel 2020, §2.3 and §3.7)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from snowtools.errors import FitError, InputError, SettingError, require_choice
from snowtools.mapping.inverse_distance import InverseDistance
from snowtools.mapping.places import Places

FORMS = ("parabolic", "linear")


@dataclass(frozen=True)
class AltitudeFunction:
    """s = a [1 + (A / b)²] (Eq. 11) or, if linear, s = a + A / b (Eq. 12), at altitude A in m.

    `a` is the load at sea level. A place below sea level counts as at it.
    """

    a: float
    b: float
    form: str = "parabolic"
    r_squared: float = float("nan")

    def __post_init__(self) -> None:
        require_choice("altitude function", self.form, FORMS)
        if not self.b > 0:
            raise SettingError(f"b is {self.b:g}. Give a value above zero, such as 1186 m.")

    @classmethod
    def fit(
        cls, altitude_m: ArrayLike, load: ArrayLike, *, form: str = "parabolic"
    ) -> "AltitudeFunction":
        """Least squares on the loads. Where they do not rise with altitude, b is infinite."""
        require_choice("altitude function", form, FORMS)
        altitude, loads = np.maximum(np.ravel(altitude_m), 0.0), np.ravel(load).astype(float)
        known = ~np.isnan(altitude + loads)
        x, y = altitude[known] ** (2 if form == "parabolic" else 1), loads[known]
        if len(np.unique(x)) < 3:
            raise FitError("An altitude function needs loads at three altitudes. Add sites.")
        slope = max(np.cov(x, y)[0, 1] / x.var(ddof=1), 0.0)
        a = float(y.mean() - slope * x.mean())
        if slope == 0:
            return cls(a, np.inf, form, 0.0)
        if form == "parabolic" and a <= 0:
            raise FitError(
                "The loads rise too steeply for the parabolic altitude function: its load at sea "
                "level would be negative. Give b, or use the linear form."
            )
        b = np.sqrt(a / slope) if form == "parabolic" else 1 / slope
        return cls(a, float(b), form, float(np.corrcoef(x, y)[0, 1] ** 2))

    def load(self, altitude_m: ArrayLike, a: ArrayLike | None = None) -> np.ndarray:
        """The load at an altitude, on this curve or on the one with a local `a`."""
        base, rise = np.asarray(self.a if a is None else a, float), self._rise(altitude_m)
        return np.maximum(base * (1 + rise**2) if self.form == "parabolic" else base + rise, 0)

    def sea_level(self, altitude_m: ArrayLike, load: ArrayLike) -> np.ndarray:
        """The local `a` that gives this load at this altitude."""
        loads, rise = np.asarray(load, float), self._rise(altitude_m)
        return loads / (1 + rise**2) if self.form == "parabolic" else loads - rise

    def _rise(self, altitude_m: ArrayLike) -> np.ndarray:
        return np.maximum(np.asarray(altitude_m, float), 0) / self.b


class AltitudeDownscaling(InverseDistance):
    """Take each load to sea level, interpolate that `a`, and raise it to the place's altitude.

    The defaults are the thesis's: the 12 nearest sites, weighted by inverse squared distance.
    `b` is fitted unless given. After `fit`, `function` is the AltitudeFunction used.
    """

    def __init__(
        self,
        *,
        target: str = "load",
        b: float | None = None,
        form: str = "parabolic",
        power: float = 2.0,
        neighbours: int | None = 12,
    ) -> None:
        super().__init__(target=target, power=power, neighbours=neighbours)
        self.covariates = ("elevation_m",)
        self.b = b
        self.function = AltitudeFunction(np.nan, np.inf if b is None else b, form)

    def _fit(self, places: Places, values: np.ndarray) -> None:
        altitude = places.covariates[:, 0]
        if self.b is None:
            self.function = AltitudeFunction.fit(altitude, values, form=self.function.form)
        super()._fit(places, self.function.sea_level(altitude, values))

    def _predict(self, places: Places) -> np.ndarray:
        return self.function.load(places.covariates[:, 0], super()._predict(places))


def eurocode_zones(a: ArrayLike, count: int = 4) -> tuple[np.ndarray, np.ndarray]:
    """Each place's zone, 1 to `count`, and the zone's `a`; NaN stays NaN (Eq. 13).

    The zones divide the range of `a` evenly and each takes its middle value, so about half of
    the places have a load above their zone's.
    """
    if count != int(count) or count < 1:
        raise SettingError(f"The number of zones is {count}. Give a whole number, 1 or more.")
    values = np.asarray(a, float)
    if np.isnan(values).all():
        raise InputError("There is no value of a to divide into zones. Give at least one.")
    lowest, width = np.nanmin(values), (np.nanmax(values) - np.nanmin(values)) / count
    zone = np.minimum(np.floor((values - lowest) / (width or 1)) + 1, count)
    return zone, lowest + (zone - 0.5) * width
