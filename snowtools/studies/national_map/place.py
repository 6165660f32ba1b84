"""The mapped loads at one place, with the sites that stand behind them."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from snowtools.errors import InputError, SnowtoolsWarning
from snowtools.mapping.load_map import CASE_STUDY, CASE_STUDY_RISE_M, CASE_STUDY_SITES, TOO_FAR
from snowtools.studies.national_map.model import LOADS, NationalMap, on_us_land
from snowtools.units import FOOT, load_factor, load_unit

RESEARCH_ONLY = (
    "These values are research results, not the building code's. For design, use the code in "
    "force (ASCE 7 and local amendments)."
)
_US_ELEVATIONS_M = (-100, 4450)  # Death Valley to Mount Whitney.
_AROUND_DEGREES = 0.07
_OFF_THE_GROUND_M = 400


@dataclass(frozen=True)
class PlaceLoads:
    """`loads` is one row, as from `NationalMap.predict`; `nearest` lists the nearest sites."""

    loads: pd.DataFrame
    nearest: pd.DataFrame
    unit: str
    simulated: bool

    def __repr__(self) -> str:
        row, digits = self.loads.iloc[0], 0 if self.unit == "psf" else 2
        shown = {name: f"{row[name]:.{digits}f}" for name in row.index if name.startswith(LOADS)}
        categories = ", ".join(shown[name] for name in LOADS[1:])
        text = f"Categories I-IV: {categories} {self.unit}; 50-year load {shown['load_50']}."
        if "rtl_II_lower" in shown:
            text += f" 90 % interval of II: {shown['rtl_II_lower']} to {shown['rtl_II_upper']}."
        if row["status"] == CASE_STUDY:
            text += " This place needs a case study."
        return f"{'Simulated data. ' * self.simulated}{text} {RESEARCH_ONLY}"


def require_mapped_place(latitude: float, longitude: float, elevation_m: float) -> None:
    """Refuse a place outside the data, before any time is spent on a fit."""
    if not (abs(latitude) <= 90 and -180 <= longitude <= 360):
        raise InputError(
            f"{latitude:g}, {longitude:g} is no position. Give the latitude first and then the "
            "longitude, in degrees: 39.74 -104.99."
        )
    here, mirrored = on_us_land(
        np.full(2, float(latitude)), np.array([longitude, -longitude], float)
    )
    if not here:
        remedy = (
            f"West of Greenwich, longitudes are negative: try {-longitude:g}."
            if mirrored
            else "Elsewhere, use `snowtools map` with sites of your own."
        )
        raise InputError(
            f"{latitude:g}, {longitude:g} is outside the data, which cover the conterminous "
            f"United States. {remedy}"
        )
    low, high = _US_ELEVATIONS_M
    if not low <= elevation_m <= high:
        raise InputError(
            f"{_height(elevation_m)} is outside the data: land in the conterminous United States "
            f"lies between {low} and {high:,} m. Check the elevation and its unit."
        )


def loads_at(
    latitude: float,
    longitude: float,
    elevation_m: float,
    *,
    national_map: NationalMap | None = None,
    units: str = "psf",
    nearest: int = 5,
) -> PlaceLoads:
    """The loads at a place in the conterminous US. Pass a `national_map` to fit only once."""
    require_mapped_place(latitude, longitude, elevation_m)
    unit, national_map = load_unit(units), national_map or NationalMap()
    longitude -= 360 * (longitude > 180)
    place = pd.DataFrame(
        [{"latitude": latitude, "longitude": longitude, "elevation_m": elevation_m}]
    )
    loads = place.join(national_map.predict(place, units=unit)).assign(unit=unit)
    sites = national_map.load_map.nearest(latitude, longitude, nearest)
    if loads["status"].item() == TOO_FAR:
        raise InputError(
            f"{latitude:g}, {longitude:g} is outside the data: the nearest site is "
            f"{sites['distance_km'].min():.0f} km away. It needs a case study."
        )
    if loads["status"].item() == CASE_STUDY:
        _warn(
            f"This place is over {CASE_STUDY_RISE_M:g} m above all of the {CASE_STUDY_SITES} "
            "nearest sites, and needs a case study. Its loads are an extrapolation."
        )
    _check_height(national_map, latitude, longitude, elevation_m)
    listed = sites[["name", "state", "distance_km", "elevation_m"]]
    listed = listed.join(sites[list(LOADS)] / load_factor(unit)).assign(unit=unit)
    return PlaceLoads(loads, listed.reset_index(drop=True), unit, national_map.inputs.simulated)


def _check_height(
    national_map: NationalMap, latitude: float, longitude: float, elevation_m: float
) -> None:
    around = national_map.inputs.elevation.sel(
        latitude=slice(latitude - _AROUND_DEGREES, latitude + _AROUND_DEGREES),
        longitude=slice(longitude - _AROUND_DEGREES, longitude + _AROUND_DEGREES),
    ).to_series()
    low, high = around.min(), around.max()
    if not math.isnan(low) and max(low - elevation_m, elevation_m - high) > _OFF_THE_GROUND_M:
        _warn(
            f"The elevation is {_height(elevation_m)}, but the land around is at {low:,.0f} to "
            f"{high:,.0f} m. Check the position, the elevation and its unit."
        )


def _height(metres: float) -> str:
    return f"{metres:,.0f} m ({metres / FOOT:,.0f} ft)"


def _warn(text: str) -> None:
    warnings.warn(text, SnowtoolsWarning, stacklevel=3)
