"""Snow depth to load."""

from snowtools.density.colorado import snow_class as snow_class
from snowtools.density.conversion import Conversion
from snowtools.density.formulas import fit_power_law
from snowtools.density.mass_balance import MassBalance, corrected_precipitation
from snowtools.density.registry import CONVERSIONS, get_conversion

__all__ = [
    "CONVERSIONS",
    "Conversion",
    "MassBalance",
    "corrected_precipitation",
    "fit_power_law",
    "get_conversion",
]
