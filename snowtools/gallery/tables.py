"""The gallery's tables as Markdown, with headings in words and their units."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from snowtools.report.text import column_cells, is_numeric

_UNITS = {"psf": "psf", "kPa": "kPa", "ft": "ft", "m": "m", "percent": "%"}
_UNITS |= {"degrees": "°", "minutes": "′"}
_SYMBOLS = {
    "alpha": "α",
    "beta": "β",
    "cov": "COV",
    "lambda": "λ",
    "nbias": "NBIAS",
    "nmae": "NMAE",
    "nrmse": "NRMSE",
    "phi": "φ",
    "r": "R",
    "ts498": "TS 498",
    "zeta": "ζ",
}
_MOST_DECIMALS = 4


def markdown_row(cells: Sequence[str]) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def markdown_table(table: pd.DataFrame) -> str:
    if not isinstance(table.index, pd.RangeIndex) and table.index.dtype.kind != "i":
        table = table.reset_index()
    columns = [_cells(str(name), values) for name, values in table.items()]
    rule = ["---:" if is_numeric(values) else "---" for _, values in table.items()]
    lines = [[_heading(str(name)) for name in table], rule, *zip(*columns, strict=True)]
    return "\n".join(map(markdown_row, lines))


def _heading(name: str) -> str:
    """'ts498_error_kPa' as 'TS 498 error (kPa)'. A heading already in words is kept."""
    if not re.fullmatch(r"[\w.]+", name):
        return name
    *words, last = (_SYMBOLS.get(word, word) for word in name.split("_"))
    return " ".join([*words, f"({_UNITS[last]})" if words and last in _UNITS else last])


def _cells(name: str, values: pd.Series) -> list[str]:
    """Printed and rounded values keep their digits, and gain none."""
    if pd.api.types.is_float_dtype(values):
        known = values.dropna()
        for decimals in range(_MOST_DECIMALS + 1):
            if np.allclose(known, known.round(decimals), rtol=0, atol=1e-9):
                return ["" if pd.isna(value) else f"{value:z.{decimals}f}" for value in values]
    return column_cells(name, values)
