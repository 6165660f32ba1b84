"""The kinds of quantity that a file may hold, their units, and how people spell those."""

import re
import unicodedata
from functools import lru_cache

import numpy as np

from snowtools.units import DEPTH_UNITS, FOOT, INCH, KPA_PER_MM_WATER, LOAD_UNITS, MILE, PSF

QUANTITIES = {"depth": "snow depth", "swe": "water equivalent", "load": "snow load"}
SNOW_KINDS = tuple(QUANTITIES)
COLUMN_OF = {
    "depth": "depth_mm",
    "swe": "swe_mm",
    "load": "swe_mm",
    "precipitation": "precipitation_mm",
    "tmax": "tmax_c",
    "tmin": "tmin_c",
    "tmean": "tmean_c",
    "wind": "wind_m_s",
}

# Common codes for a missing value. WMO's 997 is a dusting, and its 998 patchy snow.
MISSING_NINES = (
    99,
    99.9,
    99.99,
    997,
    998,
    999,
    999.9,
    999.99,
    9999,
    9999.9,
    32766,
    32767,
    99999,
    999999,
)

_LENGTH = DEPTH_UNITS | {"ft": 12 * INCH, "0.1 mm": 0.1, "0.1 cm": 1.0, "0.1 in": INCH / 10}
_WEIGHT = {unit: kpa / KPA_PER_MM_WATER for unit, kpa in LOAD_UNITS.items()}
_WEIGHT["psi"] = 144 * PSF / KPA_PER_MM_WATER
_WEIGHT["g/cm2"] = 10.0
_TEMPERATURE = {"°C": 1.0, "0.1 °C": 0.1, "°F": 5 / 9}
_SPEED = {"m/s": 1.0, "0.1 m/s": 0.1, "mph": MILE / 3.6, "km/h": 1 / 3.6, "knots": 1.852 / 3.6}

# For each kind, the size of each unit in the unit of its column.
UNITS = {
    "depth": _LENGTH,
    "swe": _LENGTH | _WEIGHT,
    "load": _WEIGHT,
    "precipitation": _LENGTH,
    "tmax": _TEMPERATURE,
    "tmin": _TEMPERATURE,
    "tmean": _TEMPERATURE,
    "wind": _SPEED,
    "elevation": {"m": 1.0, "ft": FOOT},
}

# Patterns over `words`. Longer spellings come first, so that "m s" is not taken for "m".
_SPELLINGS = {
    "0.1 mm": r"(?:0 1|1 10|tenths?(?: of)?(?: an?)?) (?:mm|millimet(?:er|re)s?)",
    "0.1 cm": r"(?:0 1|1 10|tenths?(?: of)?(?: an?)?) (?:cm|centimet(?:er|re)s?)",
    "0.1 in": r"(?:0 1|1 10|tenths?(?: of)?(?: an?)?) (?:inch(?:es)?|in)",
    "0.1 °C": r"(?:0 1|1 10|tenths?(?: of)?) (?:deg(?:rees?)? ?)?c",
    "0.1 m/s": r"(?:0 1|1 10|tenths?(?: of)?) m s",
    "kN/m2": r"k ?n (?:per )?m ?2",
    "kg/m2": r"kgf? (?:per )?m ?2",
    "g/cm2": r"g (?:per )?cm ?2",
    "psf": r"psf|lb[sf]? (?:per )?(?:ft ?2|sq ?ft)|pounds per square foot",
    "kPa": r"k ?pa|kilo ?pascals?",
    "Pa": r"pa|pascals?|n m ?2",
    "psi": r"psi",
    "m/s": r"m s(?: 1)?|mps",
    "km/h": r"km h|kmh|kph",
    "mph": r"mph",
    "knots": r"knots?|kts?",
    "°C": r"(?:deg(?:rees?)? ?)?c|celsius",
    "°F": r"(?:deg(?:rees?)? ?)?f|fahrenheit",
    "mm": r"mm|milli ?met(?:er|re)s?",
    "cm": r"cm|centi ?met(?:er|re)s?",
    "m": r"m|met(?:er|re)s?",
    "ft": r"ft|feet|foot",
    "in": r"inch(?:es)?|ins?",
}
_UNIT = re.compile(r"\b(?:" + "|".join(f"({pattern})" for pattern in _SPELLINGS.values()) + r")\b")
_UNIT_NAMES = list(_SPELLINGS)


@lru_cache(maxsize=2048)
def words(text: str) -> str:
    """Lower-case words without accents or punctuation: 'Schneehöhe_[cm]' is 'schneehohe cm'."""
    letters = unicodedata.normalize("NFKD", text.replace("º", "°").replace("ı", "i")).casefold()
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", plain.replace("%", " percent ")))


def unit_named(text: str) -> str:
    """The unit that the whole text spells, or ''."""
    match = _UNIT.fullmatch("in" if text.strip() in ('"', "″", "”") else words(text))
    return _UNIT_NAMES[match.lastindex - 1] if match and match.lastindex else ""


def units_among(phrase: str) -> list[tuple[str, re.Match[str]]]:
    """Each unit in a phrase of `words`, and where it stands."""
    return [(_UNIT_NAMES[m.lastindex - 1], m) for m in _UNIT.finditer(phrase) if m.lastindex]


def converted(values: np.ndarray, kind: str, unit: str) -> np.ndarray:
    """Values in the unit of the kind's column."""
    return (values - (32 if unit == "°F" else 0)) * UNITS[kind][unit]
