"""Numbers and tables as text. All rounding for display is here."""

import pandas as pd

from snowtools.report.screen import terminal_width

_DECIMALS = {"psf": 1, "kPa": 3, "kN/m2": 3, "Pa": 0, "kg/m2": 1}  # a step of 0.1 psf or less


def as_text(table: pd.DataFrame) -> str:
    """Aligned columns that fit the terminal."""
    from snowtools.report.terminal import table_text

    if (
        {"unit", "status", "reason", "load_50"} <= set(table)
        and table["load_50"].dtype.kind == "f"
        and len(table)
    ):
        from snowtools.report.load_tables import loads_text

        return loads_text(table, terminal_width())
    return table_text(table, terminal_width())


def load_text(value: float, unit: str) -> str:
    """A load as it is shown everywhere; empty if there is none."""
    return "" if pd.isna(value) else _rounded(value, _DECIMALS[unit])


def range_text(low: float, high: float, unit: str) -> str:
    return "" if pd.isna(low + high) else f"{load_text(low, unit)} to {load_text(high, unit)}"


def table_cells(table: pd.DataFrame) -> dict[str, list[str]]:
    """Each column as people read it. The table's `unit` is that of its loads."""
    unit = str(table["unit"].iloc[0]) if "unit" in table and len(table) else ""
    return {
        str(name): column_cells(str(name), values, unit * str(name).startswith(("load", "rtl_")))
        for name, values in table.items()
    }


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
    if unit in _DECIMALS and name.startswith(("load_", "rtl_")):
        return [load_text(value, unit) for value in values]
    known = values.dropna()
    if unit != "kPa" and (known.round(1) == known).all():  # It was rounded already.
        return ["" if pd.isna(value) else f"{value:.{int((known % 1).any())}f}" for value in values]
    decimals = 1 if known.abs().median() >= 5 else 3
    if unit == "kPa" or (name == "load" and unit in _DECIMALS):
        decimals = _DECIMALS[unit]
    return ["" if pd.isna(value) else _rounded(value, decimals) for value in values]


def _rounded(value: float, decimals: int) -> str:
    """A value that its column's rounding would wipe out keeps two digits."""
    small = 0 < abs(value) < 10.0 ** (1 - decimals)
    return f"{value:.2g}" if small else f"{value:.{decimals}f}"


def as_json(table: pd.DataFrame) -> str:
    """A list of rows; a missing value is null."""
    return table.to_json(orient="records", indent=1, force_ascii=False, date_format="iso")
