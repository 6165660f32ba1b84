"""Conversions by name."""

from snowtools.density.conversion import Conversion
from snowtools.density.formulas import TOBIASSON
from snowtools.errors import require_choice

CONVERSIONS = {"default": TOBIASSON, "tobiasson": TOBIASSON}


def get_conversion(conversion: str | Conversion = "default") -> Conversion:
    """The conversion of that name; a conversion object is returned as it is."""
    if not isinstance(conversion, str):
        return conversion
    require_choice("depth-to-load conversion", conversion, CONVERSIONS)
    return CONVERSIONS[conversion]
