"""Tables as text: aligned and JSON."""

from collections.abc import Sequence

import pandas as pd

from snowtools.records import Record


def as_text(table: pd.DataFrame) -> str:
    """Aligned columns for a terminal: words to the left, numbers to the right."""
    columns = []
    unit = str(table["unit"].iloc[0]) if "unit" in table and len(table) else ""
    for name, values in table.items():
        numeric, name_is_load = is_numeric(values), str(name).startswith(("load", "rtl_"))
        cells = [str(name), *column_cells(str(name), values, unit * name_is_load)]
        width = max(map(len, cells))
        columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def is_numeric(values: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(values) and values.dtype != bool


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def column_cells(name: str, values: pd.Series, unit: str = "") -> list[str]:
    """A column as people read it: rounded alike, and empty where a value is missing."""
    if not pd.api.types.is_float_dtype(values):
        return ["" if pd.isna(value) else printable(str(value)) for value in values]
    if name in ("latitude", "longitude"):
        return ["" if pd.isna(value) else f"{value:.4f}" for value in values]
    known = values.dropna()
    if unit != "kPa" and (known.round(1) == known).all():  # It was rounded already.
        return ["" if pd.isna(value) else f"{value:.{int((known % 1).any())}f}" for value in values]
    decimals = 1 if known.abs().median() >= 5 else 3
    if unit == "kPa":  # One decimal would be a step of 2 psf.
        decimals = 3
    return ["" if pd.isna(value) else _rounded(value, decimals) for value in values]


def _rounded(value: float, decimals: int) -> str:
    """A value that its column's rounding would wipe out keeps three digits."""
    small = 0 < abs(value) < 10.0 ** (1 - decimals)
    return f"{value:.3g}" if small else f"{value:.{decimals}f}"


def data_table(records: Sequence[Record]) -> pd.DataFrame:
    """Each file behind the records, with its checksum and its stations."""
    stations: dict[tuple[str, str, str], list[str]] = {}
    for record in records:
        source = record.source
        stations.setdefault((source.path, source.format, source.sha256), []).append(
            record.station.id
        )
    rows = [(*source, ", ".join(ids)) for source, ids in stations.items()]
    return pd.DataFrame(rows, columns=["File", "Format", "SHA-256", "Stations"])


def as_json(table: pd.DataFrame) -> str:
    """A list of rows; a missing value is null."""
    return table.to_json(orient="records", indent=1, force_ascii=False, date_format="iso")
