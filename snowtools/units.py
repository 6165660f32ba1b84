"""Unit conversions. Inside, loads are kPa, depth and water equivalent mm, elevation m."""

import math
import re
from collections.abc import Mapping

from snowtools.errors import InputError, require_choice

__all__ = ["FOOT", "INCH", "KPA_PER_MM_WATER", "MILE", "PSF", "load_factor"]

PSF = 0.04788025898033584  # kPa
KPA_PER_MM_WATER = 0.00980665
INCH = 25.4  # mm
FOOT = 0.3048  # m
MILE = 1.609344  # km

LOAD_UNITS = {"psf": PSF, "kPa": 1.0, "Pa": 0.001, "kN/m2": 1.0, "kg/m2": KPA_PER_MM_WATER}
DEPTH_UNITS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": INCH}
ELEVATION_UNITS = {"ft": FOOT, "m": 1.0}

_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(\S*)\s*")


def load_unit(unit: str) -> str:
    """The standard spelling of a load unit given in any letter case."""
    name = {name.lower(): name for name in LOAD_UNITS}.get(str(unit).lower(), unit)
    require_choice("load unit", name, LOAD_UNITS)
    return name


def load_factor(unit: str) -> float:
    """The size of a unit of load: multiply by it on the way in, divide on the way out.

    Parameters
    ----------
    unit : {"psf", "kPa", "Pa", "kN/m2", "kg/m2"}
        In any letter case.

    Returns
    -------
    float
        kPa in one `unit`.

    Examples
    --------
    >>> from snowtools.units import load_factor
    >>> round(20 * load_factor("psf"), 3)
    0.958
    """
    return LOAD_UNITS[load_unit(unit)]


def length_unit(units: str) -> tuple[float, str]:
    """Metres in the unit of elevation that goes with a load unit, and its name."""
    return (FOOT, "ft") if load_unit(units) == "psf" else (1.0, "m")


def parse_quantity(text: str, units: Mapping[str, float], example: str) -> float:
    """Read a number with its unit, such as '15psf'. A bare number is refused, never guessed."""
    factors = {name.lower(): factor for name, factor in units.items()}
    match = _QUANTITY.fullmatch(str(text))
    if not match or match[2].lower() not in factors or not math.isfinite(float(match[1])):
        raise InputError(
            f"Cannot read {text!r}. Write a number without separators and its unit "
            f"({', '.join(units)}), for example {example}."
        )
    return float(match[1]) * factors[match[2].lower()]


def parse_load(text: str) -> float:
    """'15psf' or '0.7 kPa' in kPa."""
    return parse_quantity(text, LOAD_UNITS, "15psf")


def parse_elevation(text: str) -> float:
    """'900ft' or '274 m' in metres."""
    return parse_quantity(text, ELEVATION_UNITS, "900ft")
