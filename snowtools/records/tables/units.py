"""The unit of each value. What the file says comes first, and an option may not contradict it."""

import math
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from snowtools.errors import InputError
from snowtools.records import options
from snowtools.records.ghcn import ELEMENTS
from snowtools.records.model import Source
from snowtools.records.options import GHCN_UNITS, OVERRIDE, Stated
from snowtools.records.quantities import SNOW_KINDS, UNITS
from snowtools.records.questions import UnclearInputError, unclear
from snowtools.records.tables.headings import english, heading, says_water, unit_spelt
from snowtools.records.tables.numbers import unit_in_cell
from snowtools.records.tables.providers import Provider
from snowtools.records.tables.series import Series
from snowtools.records.tables.sheets import cell_text
from snowtools.records.tables.table import Header, Table
from snowtools.records.tables.timeline import Timeline
from snowtools.records.tables.titles import title_unit


@dataclass(frozen=True)
class Sheet:
    """What all stations of one table share."""

    table: Table
    timeline: Timeline
    decimal_mark: str
    found: list[Series]
    source: Source
    stated: Stated

    @property
    def in_ghcn_integers(self) -> bool:
        return (self.table.header.provider.units or self.stated.units) is GHCN_UNITS

    @cached_property
    def headed_units(self) -> set[tuple[str, str]]:
        """Each quantity of snow that has no column of units, with its heading's unit or ''."""
        snow = (series for series in self.found if series.is_snow)
        return {(s.kind, s.unit) for s in snow if unit_column(self.table.header, s) is None}


def value_units(
    sheet: Sheet, series: Series, rows: np.ndarray, values: np.ndarray, notes: list[str]
) -> np.ndarray:
    """The unit of each of the `values` at these rows."""
    given = sheet.stated.units.get(series.kind) if series.is_snow else None
    if given and sheet.stated.override_file:
        notes.append(f"{series.label!r} is taken to be in {given}, whatever the file says.")
        return np.full(len(rows), given, object)
    units, known = _file_units(sheet.table, series, rows), ~np.isnan(values)
    if given and (values > 0).any():
        _require_option_agrees(sheet, series, rows, set(units[values > 0]))
    # A trace or a bare 0 may stand among values that carry their unit.
    units[(units == "") & (values == 0)] = max(set(units[known]), default="")
    units[units == ""] = _fallback_unit(series, sheet.table.header.provider, sheet.stated)
    used = set(units[known])
    if "" in used:
        raise _unit_missing(series, sheet.table.header.provider, sheet.stated)
    if odd := used - set(UNITS[series.kind]):
        raise InputError(
            f"column {series.label!r} cannot have the unit {min(odd)[:20]!r}. "
            "Correct its unit or heading."
        )
    if given and used and given not in used:
        notes.append(f"The unit of {series.label!r} is known; --input-units is not used.")
    return units


def _file_units(table: Table, series: Series, rows: np.ndarray) -> np.ndarray:
    """For each row, the unit in its cell, unit column, heading or title, in that order; or ''."""
    column = table.columns[series.position].at(rows)
    units = np.array([unit_in_cell(cell) for cell in column.cells], object)[column.codes]
    if (at := unit_column(table.header, series)) is not None:
        beside = table.columns[at].at(rows)
        named = np.array([_unit_beside(cell_text(cell), series) for cell in beside.cells], object)
        units = np.where(units == "", named[beside.codes], units)
    titled = title_unit(table.header.title, series.kind) if series.titled and at is None else ""
    units[units == ""] = series.unit or titled
    return units


def _unit_beside(text: str, series: Series) -> str:
    """Text that is no unit of the series comes back as it is, to be refused."""
    if series.kind == "depth" and says_water(text):
        return text
    unit = unit_spelt(text)
    if series.unit and unit in UNITS[series.kind] and not _same(unit, series.unit):
        raise InputError(
            f"column {series.label!r} is in {series.unit} by its heading, but in {unit} by its "
            "column of units. Correct one, or give --input-units with --override-file."
        )
    return series.unit or unit or text


def unit_column(header: Header, series: Series) -> int | None:
    """One named for the series, as 'SWE_units' is; the next on its right; or the only one."""
    for at in header.positions("unit of"):
        subject = re.sub(r" ?\bunits?\b(?: of)? ?", " ", english(header.texts[at])).strip()
        named = heading(subject)
        if subject == english(series.label) or (named.role, named.leftover) == (series.kind, ""):
            return at
    if not (columns := header.positions("unit")):
        return None
    unitless = sum(not header.headings[at].unit for at in header.positions(*SNOW_KINDS))
    if series.position + 1 in columns and len(columns) >= unitless:
        return series.position + 1
    alone = unitless <= 1 and not series.unit and series.is_snow
    return columns[0] if alone or series.rows is not None else None


def _unclaimed_units(sheet: Sheet, rows: np.ndarray) -> set[str]:
    """Those in a column that could be any quantity's, unless a heading or the option has them."""
    header = sheet.table.header
    columns = (sheet.table.columns[at].at(rows).cells for at in header.positions("unit"))
    units = {unit_spelt(cell_text(cell)) for cells in columns for cell in cells} & set(UNITS["swe"])
    claimed = {*sheet.stated.units.values(), *(unit for _, unit in sheet.headed_units)}
    return set() if units & claimed else units


def _require_option_agrees(sheet: Sheet, series: Series, rows: np.ndarray, units: set[str]) -> None:
    """`units` are the file's. An option may differ from them only to serve another column."""
    stated, given = sheet.stated, sheet.stated.units[series.kind]
    others = sheet.headed_units - {(series.kind, series.unit)}
    served = units | {unit for kind, unit in others if stated.units.get(kind) == given}
    if units == {""}:
        served = units = _unclaimed_units(sheet, rows) or units
    if not any(not unit or unit in stated.system or _same(unit, given) for unit in served):
        cause = f"the file gives {series.label!r} in {min(units)}, but the option says {given}."
        details = {"column": series.label, "quantity": series.kind, "choices": (min(units), given)}
        raise unclear("contradiction", cause, f"Leave out --input-units. {OVERRIDE}", **details)


def _same(one: str, other: str) -> bool:
    """A kg/m2 is a millimetre of water."""
    sizes = UNITS["swe"]
    return one == other or math.isclose(sizes.get(one, math.nan), sizes.get(other, math.nan))


def _fallback_unit(series: Series, provider: Provider, stated: Stated) -> str:
    """The unit of values for which the file names none: the provider's, or else the user's."""
    given = stated.units.get(series.kind, "")
    if provider.units and not (provider.usual and stated.units):
        return provider.units.get(series.kind, "")
    exported = [options.stated(text).units.get(series.kind) for text in provider.choices]
    if series.kind in ("depth", "swe") and exported and stated.units is not GHCN_UNITS:
        return given if given in exported else ""  # NOAA's "metric" is mm: cm would be tenfold.
    return given


def _unit_missing(series: Series, provider: Provider, stated: Stated) -> UnclearInputError:
    choices: tuple[str, ...] = (
        ("psf", "kPa", "Pa", "kg/m2") if series.kind == "load" else ("mm", "cm", "m", "in")
    )
    cause = f"column {series.label!r} names no unit."
    remedy = f"Give --input-units ({', '.join(choices)}), or put the unit in the heading."
    if provider.choices and series.kind != "load":
        choices = provider.choices
        remedy = f"Give {' or '.join(f'--input-units {unit}' for unit in choices)}."
    if provider.advice:
        cause += f" {provider.advice}"
    elif stated.units:
        cause += " The units given do not suit it."
    if series.label.upper() in ELEMENTS:
        remedy += " NOAA's unscaled integers (tenths of a millimetre) need --input-units ghcn."
    return unclear(
        "unit", cause, remedy, column=series.label, quantity=series.kind, choices=choices
    )
