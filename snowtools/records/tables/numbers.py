"""Cells to numbers: marks for missing and trace, decimal commas, thousands, units in the cell."""

import math
import re
from collections.abc import Iterable

from snowtools.errors import InputError
from snowtools.records.quantities import unit_named
from snowtools.records.tables.sheets import Cell, cell_text

_MISSING = {"", "m", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "missing", "nd"}
_MISSING |= {"-", "--", "---", "–", "—", "?", ".", "no data"}
_TRACE = {"t", "tr", "trace"}

_NUMBER = re.compile(r"([-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?)\s*(\D.*)?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ \xa0\u202f\u2009'’](?=\d{3}(?!\d))")
_OTHER_MARK = {".": ",", ",": "."}


def _split(cell: Cell) -> tuple[str, str] | None:
    """The digits of a cell and the unit after them."""
    text = cell_text(cell).removeprefix("'").replace("−", "-")
    match = _NUMBER.fullmatch(_SPACED_THOUSANDS.sub("", text))
    # "12M" is a value with a flag, not twelve metres.
    if not match or (match[2] and (match[2] == "M" or not unit_named(match[2]))):
        return None
    return match[1], unit_named(match[2]) if match[2] else ""


def looks_like_value(text: str) -> bool:
    return text.lower() in _MISSING or text.lower() in _TRACE or _split(text) is not None


def unit_in_cell(cell: Cell) -> str:
    worded = isinstance(cell, str) and not cell.replace(".", "").isdigit()
    return parts[1] if worded and (parts := _split(cell)) else ""


def decimal_mark(cells: Iterable[Cell], delimiter: str) -> str:
    """'.' or ',', as the cells that can be read only one way show; '' if they do not."""
    shown, large_integers = set(), False
    for cell in cells:
        if not isinstance(cell, str) or not (parts := _split(cell)):
            continue
        digits = parts[0]
        mark = max(".,", key=digits.rfind)
        if mark not in digits:
            large_integers |= len(digits) == 3 and digits.isdigit()
        elif not _GROUPED[mark].fullmatch(digits):
            shown.add(mark)
    if shown:
        return shown.pop() if len(shown) == 1 else ""
    # Semicolons, or 1.250 among values like 980, hint that the point may separate thousands.
    return "" if delimiter == ";" or large_integers else "?"


def number(cell: Cell, mark: str) -> tuple[float, str]:
    """The value (NaN if missing) and the unit written in the cell, if any.

    `mark` is what `decimal_mark` found; '?' allows 1.234 as a decimal, but not 1,234.
    """
    text = cell_text(cell)
    if text.lower() in _MISSING:
        return math.nan, ""
    if text.lower() in _TRACE:
        return 0.0, ""
    if isinstance(cell, float):
        value, unit = cell, ""
    elif parts := _split(cell):
        value, unit = _float(parts[0], mark), parts[1]
    else:
        value, unit = math.inf, ""
    if not math.isfinite(value):
        raise InputError(
            f"{text[:40]!r} is not a number. Write a number, T for a trace, "
            "or M or nothing for a missing value."
        )
    return value, unit


def _float(digits: str, mark: str) -> float:
    """Infinity if the digits are malformed."""
    last = max(".,", key=digits.rfind)
    if last in digits and _GROUPED[last].fullmatch(digits):
        if mark == _OTHER_MARK[last] or digits.count(last) > 1:
            return float(digits.replace(last, ""))
        if mark != last and (mark, last) != ("?", "."):
            raise InputError(
                f"{digits!r} could be a decimal or have a thousands separator. Save the file "
                "without thousands separators, with commas between cells and decimal points."
            )
    whole, _, fraction = digits.rpartition(last)
    if _GROUPED[_OTHER_MARK[last]].fullmatch(whole):
        digits = f"{whole.replace(_OTHER_MARK[last], '')}.{fraction}"
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        return math.inf
