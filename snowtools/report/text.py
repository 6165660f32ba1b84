"""Tables as text: aligned, CSV and JSON."""

import pandas as pd

from snowtools.records.csv_text import as_csv as as_csv


def as_text(table: pd.DataFrame) -> str:
    """Aligned columns for a terminal: words to the left, numbers to the right."""
    columns = []
    for name, values in table.items():
        numeric = pd.api.types.is_numeric_dtype(values) and values.dtype != bool
        cells = [str(name), *_cells(str(name), values)]
        width = max(map(len, cells))
        columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def _cells(name: str, values: pd.Series) -> list[str]:
    if not pd.api.types.is_float_dtype(values):
        texts = ("" if pd.isna(value) else str(value) for value in values)
        return ["".join(c if c.isprintable() else " " for c in text) for text in texts]
    decimals = 4 if name in ("latitude", "longitude") else 1 if values.abs().median() >= 10 else 3
    return ["" if pd.isna(value) else f"{value:.{decimals}f}" for value in values]


def as_json(table: pd.DataFrame) -> str:
    """A list of rows; a missing value is null."""
    return table.to_json(orient="records", indent=1, force_ascii=False, date_format="iso")
