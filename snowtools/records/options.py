"""What the user states about a file that does not say it: units, columns, order of a date."""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from snowtools.errors import SettingError, require_choice
from snowtools.records.quantities import SNOW_KINDS, UNITS, unit_named

DATE_ORDERS = ("dmy", "mdy", "ymd")
COLUMN_ROLES = (*SNOW_KINDS, "date", "year", "month", "day", "site")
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

    def __post_init__(self) -> None:
        if isinstance(self.columns, Mapping):  # A copy, since a result keeps its options.
            object.__setattr__(self, "columns", dict(self.columns))

    def chosen(self) -> dict[str, Any]:
        """The options that were given, by name."""
        return {name: value for name, value in asdict(self).items() if value}

    def stated(self) -> "Stated":
        """Checked, in the form that the readers take."""
        return stated(self.input_units, self.date_order, self.columns)


NO_OPTIONS = ReadOptions()


@dataclass(frozen=True)
class Stated:
    """`units` is by kind of quantity. `kind` is what a column holds if its heading is silent."""

    units: Mapping[str, str] = field(default_factory=dict)
    kind: str = ""
    date_order: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)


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
    units: dict[str, str] = {}
    for part in filter(None, text.split(",")):
        named, _, spelling = (word.strip() for word in part.replace(":", "=").rpartition("="))
        unit = _SYSTEMS.get(spelling) or unit_named(spelling)
        kinds = [kind for kind in ([named] if named else SNOW_KINDS) if unit in UNITS.get(kind, ())]
        if not named and unit not in UNITS["depth"]:
            kinds = [kind for kind in kinds if kind == "load"]
        elif not named:
            kinds = ["depth", "swe"]
        if not kinds or any(kind in units for kind in kinds):
            raise SettingError(
                f"Cannot read --input-units {input_units!r}. Give in, mm, cm, m, psf, kPa, Pa or "
                "kg/m2, or one for each quantity, as in depth=cm,swe=mm."
            )
        units |= dict.fromkeys(kinds, unit)
    snow = [kind for kind in SNOW_KINDS if kind in units]
    weather = _WEATHER_UNITS.get(units.get("depth") or units.get("swe", ""), {})
    return Stated(weather | units, snow[0] if len(snow) == 1 else "", order, named_columns)
