"""Snow depth to load."""

from snowtools.density.colorado import snow_class
from snowtools.density.conversion import Conversion
from snowtools.density.formulas import fit_power_law
from snowtools.density.registry import CONVERSIONS, get_conversion

__all__ = ["CONVERSIONS", "Conversion", "fit_power_law", "get_conversion", "snow_class"]
