"""Daily records to winter maxima."""

from snowtools.maxima.rules import WinterRules
from snowtools.maxima.selection import winter_maxima

__all__ = ["WinterRules", "winter_maxima"]
