"""Snow depth to load."""

from snowtools.density.conversion import Conversion
from snowtools.density.registry import CONVERSIONS, get_conversion

__all__ = ["CONVERSIONS", "Conversion", "get_conversion"]
