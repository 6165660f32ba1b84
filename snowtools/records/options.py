"""What the user states about a file that does not say it: units, columns, dates, codes."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from numbers import Real
from typing import Any

from snowtools.errors import SettingError, require_choice
from snowtools.records.quantities import SNOW_KINDS, UNITS, unit_named

Codes = str | float | Iterable[str | float] | None

_CODES = {"missing_codes": math.nan, "trace_codes": 0.0, "no_snow_codes": 0.0}
DATE_ORDERS = ("dmy", "mdy", "ymd")
COLUMN_ROLES = (*SNOW_KINDS, "date", "year", "month", "day", "doy", "hour", "site")
OVERRIDE = "If the file is wrong, add --override-file."
_ORDER_SYNONYMS = {"dayfirst": "dmy", "monthfirst": "mdy", "yearfirst": "ymd"}
_SYSTEMS = {"metric": "mm", "standard": "in", "us": "in", "english": "in", "imperial": "in"}
# NOAA exports weather in the system that was chosen for snow.
_WEATHER_UNITS = {
    "in": {"precipitation": "in", "tmax": "°F", "tmin": "°F", "tmean": "°F", "wind": "mph"},
    "mm": {"precipitation": "mm", "tmax": "°C", "tmin": "°C", "tmean": "°C", "wind": "m/s"},
    "cm": {"tmax": "°C", "tmin": "°C", "tmean": "°C"},
}
GHCN_UNITS = {
    "depth": "mm",
    "swe": "0.1 mm",
    "precipitation": "0.1 mm",
    "tmax": "0.1 °C",
    "tmin": "0.1 °C",
    "tmean": "0.1 °C",
    "wind": "0.1 m/s",
}


@dataclass(frozen=True)
class ReadOptions:
    """The options of `load_records`, as the user gave them.

    A new option is a field here, with its entry in the docstring of `load_records` and its flag in
    cli/record_options.py. Every function that reads records passes it on as `**reading`.
    """

    input_units: str | None = None
    date_order: str | None = None
    columns: Mapping[str, str] | None = None
    missing_codes: Codes = None
    trace_codes: Codes = None
    no_snow_codes: Codes = None
    override_file: bool = False

    def __post_init__(self) -> None:
        if isinstance(self.columns, Mapping):  # A copy, since a result keeps its options.
            object.__setattr__(self, "columns", dict(self.columns))
        for name in _CODES:
            object.__setattr__(self, name, _code_texts(name, getattr(self, name)))

    def chosen(self) -> dict[str, Any]:
        """The options that were given, by name."""
        return {name: value for name, value in asdict(self).items() if value}

    def stated(self) -> "Stated":
        """Checked, in the form that the readers take."""
        codes = [
            (text.lower(), value)
            for name, value in _CODES.items()
            for text in getattr(self, name) or ()
        ]
        if len(dict(codes)) < len(codes):
            raise SettingError("A code is given twice. Give each code once, with one meaning.")
        found = stated(self.input_units, self.date_order, self.columns)
        return replace(found, codes=dict(codes), override_file=bool(self.override_file))


def _code_texts(name: str, codes: Any) -> tuple[str, ...] | None:
    """A number is spelt in one way, so that '-1.0' and '-1,0' find the cells that hold -1."""
    if codes is None:
        return None
    texts = []
    for code in codes if isinstance(codes, Iterable) and not isinstance(codes, str) else [codes]:
        if not isinstance(code, str | Real):
            raise SettingError(f"Cannot read {name}={codes!r}. Give numbers or text, as in [-1].")
        text = str(code).strip()
        is_number = re.fullmatch(r"[-+]?\d+(?:[.,]\d+)?", text)
        texts.append(f"{float(text.replace(',', '.')):.15g}" if is_number else text)
    return tuple(texts) or None


NO_OPTIONS = ReadOptions()


@dataclass(frozen=True)
class Stated:
    """`units` is by kind of quantity. `kind` is what a column holds if its heading is silent.

    `system` has the units with which "metric" or "standard" agrees, if that was given. `codes` has
    the value of each of the user's codes, in lower case.
    """

    units: Mapping[str, str] = field(default_factory=dict)
    kind: str = ""
    date_order: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    system: tuple[str, ...] = ()
    codes: Mapping[str, float] = field(default_factory=dict)
    override_file: bool = False

    @property
    def overrides_words(self) -> bool:
        """To say that a unit is wrong does not make a mean or new snow the snow on the ground."""
        return self.override_file and any(kind in self.columns for kind in SNOW_KINDS)


def _checked_columns(columns: Mapping[str, str] | None) -> dict[str, str]:
    if not isinstance(columns, Mapping | None):
        raise SettingError(f"Cannot read columns={columns!r}. Give {{'depth': 'HEADING'}}.")
    named = {str(role).strip().lower(): str(text) for role, text in (columns or {}).items()}
    for role, text in named.items():
        require_choice("kind of column", role, COLUMN_ROLES)
        if not text.strip() or list(named.values()).count(text) > 1:
            raise SettingError(f"Give the {role} column a heading of its own, not {text!r}.")
    return named


def stated(
    input_units: str | None = None,
    date_order: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Stated:
    named_columns = _checked_columns(columns)
    order = re.sub(r"[\W_]", "", str(date_order or "").lower())
    order = _ORDER_SYNONYMS.get(order, order)
    if order:
        require_choice("--date-order", order, DATE_ORDERS)
    text = str(input_units or "").strip().lower()
    if text == "ghcn":
        return Stated(GHCN_UNITS, "", order, named_columns)
    units = _units_by_kind(text)
    snow = [kind for kind in SNOW_KINDS if kind in units]
    weather = _WEATHER_UNITS.get(units.get("depth") or units.get("swe", ""), {})
    system = {"mm": ("mm", "cm", "m"), "in": ("in", "ft")}.get(_SYSTEMS.get(text, ""), ())
    return Stated(weather | units, snow[0] if len(snow) == 1 else "", order, named_columns, system)


def _units_by_kind(text: str) -> dict[str, str]:
    units: dict[str, str] = {}
    for part in filter(None, text.split(",")):
        named, _, spelling = (word.strip() for word in part.replace(":", "=").rpartition("="))
        unit = _SYSTEMS.get(spelling) or unit_named(spelling)
        kinds = [named] if named else ["depth", "swe"] if unit in UNITS["depth"] else ["load"]
        if any(kind in units or unit not in UNITS.get(kind, ()) for kind in kinds):
            raise SettingError(
                f"Cannot read --input-units {text!r}. Give in, mm, cm, m, psf, kPa, Pa or "
                "kg/m2, or one for each quantity, as in depth=cm,swe=mm."
            )
        units |= dict.fromkeys(kinds, unit)
    return units
