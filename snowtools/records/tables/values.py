"""A series' cells to values in the package's units, with checks that the units can be right.

No value that could be snow is dropped here, unless the file or the user says that it is not. A
row of nines that snow could reach goes on to the screens, which flag it and obey decisions.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from snowtools.errors import InputError
from snowtools.records.assemble import LABELS, SNOW, counted
from snowtools.records.ghcn import ELEMENTS
from snowtools.records.quantities import COLUMN_OF, MISSING_NINES, converted, words
from snowtools.records.questions import unclear
from snowtools.records.tables.numbers import number
from snowtools.records.tables.providers import Code
from snowtools.records.tables.series import Series
from snowtools.records.tables.sheets import Cell, cell_text
from snowtools.records.tables.table import Header, Table
from snowtools.records.tables.units import Sheet, value_units

_DEEPEST_MM = {"depth_mm": 12_000, "swe_mm": 10_000}  # The deepest snow measured was 11.8 m.
_NEGATIVE_CODES = (-99999, -9999.9, -9999, -999.9, -999, -99.99, -99.9, -99)
_HOTTEST_C = 60
_COLDEST_SUMMER_C = 8
_CHECK_UNITS = "Check the units (--input-units) and the code for missing values (--missing-code)."


@dataclass
class Log:
    """What befell one station's values. `coded` counts by effect, then by reason and series."""

    notes: list[str]
    coded: defaultdict[str, Counter[tuple[str, str]]]


def series_values(
    sheet: Sheet, series: Series, rows: np.ndarray, log: Log
) -> tuple[np.ndarray, list[str]]:
    """The converted values at these rows, and the units that they had."""
    own = np.ones(len(rows), bool) if series.rows is None else series.rows[rows]
    values = _numbers(sheet, series, rows[own], log)
    _apply_quality_codes(sheet.table, series, rows[own], values, log)
    if series.is_snow:
        _ask_about_negatives(sheet, series, values, log)
    units = value_units(sheet, series, rows[own], values, log.notes)
    used = sorted(set(units[~np.isnan(values)]))
    result = np.full(len(values), np.nan)
    for unit in used:
        with np.errstate(over="ignore"):
            result[units == unit] = converted(values[units == unit], series.kind, unit)
    if not sheet.in_ghcn_integers:
        _drop_impossible_nines(series, values, result, log)
    everywhere = np.full(len(own), np.nan)
    everywhere[own] = result
    return everywhere, used


def _numbers(sheet: Sheet, series: Series, rows: np.ndarray, log: Log) -> np.ndarray:
    """As written, but for the provider's and the user's codes for missing, trace and no snow."""
    table, provider = sheet.table, sheet.table.header.provider
    column = table.columns[series.position].at(rows)
    special = {**provider.special, **sheet.stated.codes}
    if not (series.is_snow or series.kind == "precipitation"):  # -1 is an ordinary temperature.
        special = {cell: value for cell, value in special.items() if value != 0}
    numbers = np.empty(len(column.cells))
    for code, cell in enumerate(column.cells):
        if mark := provider.marks_after.get(cell_text(cell)[-1:]):
            cell = "" if mark.effect == "left out" else cell_text(cell)[:-1]
            count = int((column.codes == code).sum())
            log.coded[mark.effect][mark.meaning, repr(series.label)] += count
        try:
            numbers[code] = _number(cell, sheet.decimal_mark, special)
        except InputError as error:
            line = table.lines[rows[(column.codes == code).argmax()]]
            advice = " If it is a code, give --missing-code, --trace-code or --no-snow-code."
            raise InputError(f"line {line}, column {series.label!r}: {error}{advice}") from error
    numbers[np.isin(numbers, -9999 if sheet.in_ghcn_integers else _NEGATIVE_CODES)] = np.nan
    if sheet.in_ghcn_integers and not series.unit and (numbers % 1 > 0).any():
        raise InputError(
            f"column {series.label!r} has decimals, so it does not hold NOAA's unscaled "
            "integers. Give --input-units in or mm."
        )
    return numbers[column.codes]


def _number(cell: Cell, mark: str, special: Mapping[str, float]) -> float:
    if (text := cell_text(cell).lower()) in special:
        return special[text]
    value = number(cell, mark)[0]
    return special.get(f"{value:.15g}", value)


def _ask_about_negatives(sheet: Sheet, series: Series, values: np.ndarray, log: Log) -> None:
    """One negative value and no other is a code, and only the user knows for what."""
    negative = values[values < 0]
    if not len(negative) or negative.min() != negative.max():
        return
    code = f"{negative[0]:g}"
    remedy = (
        f"If {code} means no snow, give --no-snow-code {code}; if a trace, --trace-code {code}; "
        f"if missing, --missing-code {code}."
    )
    if sheet.timeline.unit == "winter" or len(negative) > (values >= 0).sum():
        cause = f"column {series.label!r} holds {code}, but snow cannot be negative."
        raise unclear("code", cause, remedy, column=series.label, choices=(code,))
    if len(negative) > 1 and negative[0] % 1 == 0:
        log.notes.append(remedy)


def _drop_impossible_nines(
    series: Series, written: np.ndarray, result: np.ndarray, log: Log
) -> None:
    """A row of nines that towers over the rest is dropped only if no snow is ever so deep."""
    nines = np.isin(written, MISSING_NINES)
    highest = written[~nines & ~np.isnan(written)].max(initial=0)
    limit = _DEEPEST_MM.get(COLUMN_OF[series.kind])
    for code in np.unique(written[nines & (written > 1.5 * highest)]):
        coded = written == code
        if (result[coded] > limit).all() if limit else (code > 900 or coded.sum() > 1):
            result[coded] = np.nan
            rows = counted(int(coded.sum()), "row")
            log.notes.append(f"In {series.label!r}, {code:g} is taken to mean missing ({rows}).")
        elif limit and highest:
            log.notes.append(
                f"In {series.label!r}, {code:g} could be snow and is kept. If it means missing, "
                f"give --missing-code {code:g}."
            )


def quality_codes(header: Header, series: Series) -> list[tuple[int, Code]]:
    """The provider's codes that bear on this series, each with its column."""
    own = set(words(series.label).split())
    return [
        (at, code)
        for at, code, flagged in header.codes
        if flagged <= own and (series.rows is not None or not code.by_element)
    ]


def _apply_quality_codes(
    table: Table, series: Series, rows: np.ndarray, values: np.ndarray, log: Log
) -> None:
    label = series.label.upper() if series.label.upper() in ELEMENTS else repr(series.label)
    for at, code in quality_codes(table.header, series):
        column = table.columns[at].at(rows)
        texts = (re.sub(r"^(\d+)[.,]0+$", r"\1", cell_text(cell)) for cell in column.cells)
        marked = np.array([bool(re.fullmatch(code.cell, text, re.I)) for text in texts], bool)
        affected = marked[column.codes] & (np.isnan(values) == (code.effect == "taken as zero"))
        if code.effect != "kept":
            values[affected] = np.nan if code.effect == "left out" else 0.0
        if code.effect == "left out" or series.is_snow:
            log.coded[code.effect][code.meaning, label] += int(affected.sum())


def require_plausible(columns: Mapping[str, np.ndarray], daily: bool, notes: list[str]) -> None:
    """Refuse values that only a wrong unit explains; tell of the odd impossible one."""
    for name in filter(columns.__contains__, SNOW):
        values = columns[name][~np.isnan(columns[name])]
        if (beyond := values > _DEEPEST_MM[name]).any():
            found = (
                f"{LABELS[name]} reaches {values.max() / 1000:,.4g} m, more than any on "
                f"record ({counted(int(beyond.sum()), 'value')})."
            )
            # A sensor's spikes stand far above the rest, where a wrong unit raises every value.
            spikes = daily and 0 < values[~beyond].max(initial=0) < _DEEPEST_MM[name] / 2
            allowed = (values > 0).sum() // (20 if spikes else 1000)
            if beyond.sum() > allowed or np.isinf(values).any():
                raise unclear("unit", found, _CHECK_UNITS, quantity=name.removesuffix("_mm"))
            notes.append(f"The {found} {_CHECK_UNITS}")
    if all(name in columns for name in SNOW):
        depth, swe = columns["depth_mm"], columns["swe_mm"]
        paired = (depth > 0) & (swe > 0)
        density = np.median(swe[paired] / depth[paired]) if paired.sum() >= 5 else 0.3
        if not 0.04 < density < 0.9:
            notes.append(
                f"Depth and water equivalent imply snow of {density * 1000:,.0f} kg/m³, which is "
                f"not credible. {_CHECK_UNITS}"
            )


def require_temperatures_agree(columns: Mapping[str, np.ndarray], days: np.ndarray) -> None:
    """Temperatures that follow --input-units give away an export in the other system."""
    tmax = columns.get("tmax_c", np.array([]))
    known = ~np.isnan(tmax)
    if not known.any():
        return
    warm = np.quantile(tmax[known], 0.99)
    whole_year = len(np.unique(days[known] % 365 // 31)) == 12
    if warm > _HOTTEST_C or (whole_year and warm < _COLDEST_SUMMER_C):
        other = "in" if warm > _HOTTEST_C else "mm"
        raise unclear(
            "unit",
            f"in the units given, its warmest days reach {warm:.0f} °C, so they cannot be the "
            "file's.",
            f"Try --input-units {other}; if temperature is in another system than snow, put the "
            "units in the headings.",
            choices=(other,),
        )
