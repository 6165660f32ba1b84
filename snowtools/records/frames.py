"""pandas and xarray objects as rows of cells, to be read like a sheet."""

import hashlib
import sys
from collections.abc import Hashable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from snowtools.errors import InputError
from snowtools.records import cf, limits
from snowtools.records.days import FIRST_YEAR, LAST_YEAR
from snowtools.records.model import Source
from snowtools.records.network import Network
from snowtools.records.options import Stated
from snowtools.records.quantities import COLUMN_OF, SNOW_KINDS
from snowtools.records.tables.dates import looks_like_time
from snowtools.records.tables.headings import NAME_ROLES, TIME_ROLES, heading, unit_spelt
from snowtools.records.tables.reader import read_rows
from snowtools.records.tables.sheets import Cell, Row

_ROWS_AT_ONCE = 50_000
SNOW_HEADINGS = {"depth": "snow depth", "swe": "SWE", "load": "load"}


def is_frame(given: object) -> bool:
    """Whether it is a Series or DataFrame, or a DataArray or Dataset; xarray is not imported."""
    xarray = sys.modules.get("xarray")
    labelled = (xarray.DataArray, xarray.Dataset) if xarray else ()
    return isinstance(given, (pd.Series, pd.DataFrame, *labelled))


def is_pandas(given: object) -> bool:
    return isinstance(given, pd.Series | pd.DataFrame)


def as_dataset(given: Any) -> Any:
    if hasattr(given, "data_vars"):
        return given
    return given.to_dataset(name="value" if given.name is None else given.name)


def read_table(table: Any, given: Any, stated: Stated, source: Source | None = None) -> Network:
    """The records in `table`, which is the user's object `given` or was made from it."""
    table = flat_table(table, record=True)
    return read_rows(partial(table_rows, table), source or _frame_source(given, table), stated)


def _frame_source(given: Any, table: pd.DataFrame) -> Source:
    hashes = pd.util.hash_pandas_object(table, index=False).to_numpy()
    checksum = hashlib.sha256(repr(list(table)).encode() + hashes.tobytes()).hexdigest()
    return Source(type(given).__name__, "", checksum, bool(given.attrs.get("simulated")))


def flat_table(given: Any, *, record: bool) -> pd.DataFrame:
    """Index and coordinates as columns, and units in the headings. A `record` has times."""
    if not isinstance(given, pd.Series | pd.DataFrame):
        given = _from_xarray(given, record)
    elif isinstance(given, pd.Series):
        given = given.to_frame("value" if given.name is None else given.name)
    limits.require_within(len(given), limits.MAX_ROWS, "rows")
    limits.require_within(given.shape[1], limits.MAX_COLUMNS, "columns")
    limits.require_within(given.size, limits.MAX_CELLS, "cells")
    if given.empty:
        raise InputError("it is empty. Give one with values.")
    texts = [_heading_text(label) for label in given.columns]
    roles = {heading(text).role for text in texts}
    levels = {}
    for at in range(given.index.nlevels):
        index = given.index.get_level_values(at) if given.index.nlevels > 1 else given.index
        name = _index_heading(index, roles, record)
        if name and name not in texts:
            levels[name] = periods(index) if record else index
    table = given.set_axis(texts, axis=1).reset_index(drop=True)
    for at, (_, column) in enumerate(table.items()):
        if pd.api.types.infer_dtype(column).startswith("mixed"):  # Lists cannot be hashed.
            table.isetitem(at, column.map(lambda v: v if isinstance(v, Hashable) else str(v)))
    return pd.concat([pd.DataFrame(levels), table], axis=1) if levels else table


def _heading_text(label: Any) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(str(part) for part in parts).strip()


def _index_heading(index: pd.Index, roles: set[str], record: bool) -> str:
    """'' for mere row numbers."""
    if record and isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        return "winter" if by_winter(index) else "date"
    if record and index.name == "winter" and list(index) == list(range(1, len(index) + 1)):
        return "rank"  # as a record numbers maxima that have no years
    if index.name is not None:
        return str(index.name)
    timed = bool(roles & set(TIME_ROLES))
    if pd.api.types.is_numeric_dtype(index):
        years = record and index.min() >= FIRST_YEAR and index.max() <= LAST_YEAR
        return "winter" if years and not timed else ""
    if record and looks_like_time(str(index[0])):
        return "" if timed else "date"
    return "" if roles & set(NAME_ROLES) else "site"


def by_winter(index: pd.Index | None) -> bool:
    """Whether it was resampled by years that begin in summer or autumn, or by calendar years."""
    step = getattr(index, "freq", None)
    yearly = isinstance(step, pd.offsets.YearEnd | pd.offsets.YearBegin) and step.n == 1
    return yearly and (step.month >= 6 or step == pd.offsets.YearBegin())  # type: ignore[union-attr]


def periods(index: Any) -> pd.Index:
    if by_winter(index):
        begins = isinstance(index.freq, pd.offsets.YearBegin) and index.freq.month > 1
        return index.year + begins
    return index.astype(str) if isinstance(index, pd.PeriodIndex) else index


def _from_xarray(given: Any, record: bool) -> pd.DataFrame:
    given = as_dataset(given)
    # Bounds and the like have dimensions of their own, which would repeat every row.
    variables = list(given.data_vars.values())
    snow = [v for v in variables if heading(variable_heading(v)).role in SNOW_KINDS]
    dimensions = max((v.dims for v in snow or variables), key=len, default=())
    given = given.drop_dims([name for name in given.dims if name not in dimensions])
    point = [n for n in dimensions[:1] if record and is_position(n) and len(dimensions) > 1]
    given = given.squeeze([name for name in (*point, *dimensions[1:]) if given.sizes[name] == 1])
    for name in [name for name in given.dims if record and by_winter(given.indexes.get(name))]:
        given = given.assign_coords({name: np.asarray(periods(given.indexes[name]))})
    cells = int(np.prod(list(given.sizes.values()), dtype=float)) * len(given.variables)
    names = {name: variable_heading(given[name]) for name in given.variables}
    if record and len(given.dims) > 1:
        others = [name for name in given.dims if not _is_time(given[name])]
        if len(others) != 1 or is_position(others[0]):
            raise InputError(
                f"its dimensions are {', '.join(map(str, given.dims))}, and records have a time "
                "(called time, date or winter) and a site. For a grid, use grid_loads."
            )
        named = any(heading(name).role in NAME_ROLES for name in names.values())
        if others[0] in given.coords or not named:
            given = given.assign_coords({others[0]: given[others[0]]})
            names[others[0]] = "site id"
    limits.require_within(cells, limits.MAX_CELLS, "cells")
    if not given.dims:
        raise InputError("it holds a single value. Give one with a dimension of time or sites.")
    unlabelled = [name for name in given.dims if name not in given.coords]
    return given.to_dataframe().reset_index().drop(columns=unlabelled).rename(columns=names)


def is_position(dimension: Any) -> bool:
    return heading(str(dimension)).role in ("latitude", "longitude")


def _is_time(coordinate: Any) -> bool:
    role = heading(str(coordinate.name)).role
    return coordinate.dtype.kind == "M" or role in (*TIME_ROLES, "hour")


def variable_heading(variable: Any) -> str:
    """The name, or a long name if only that says what it is; then the `units` attribute."""
    name, attributes = str(variable.name), variable.attrs
    if variable.dtype.kind == "M" and variable.name in variable.dims:
        return "date"
    declared = cf.SNOW_STANDARD_NAMES.get(str(attributes.get("standard_name")), "")
    described = SNOW_HEADINGS.get(declared) or str(attributes.get("long_name", ""))
    meant, unit = heading(described).role, str(attributes.get("units", ""))
    if heading(name).role in ("", "value", "snowfall") and meant in (
        *SNOW_KINDS,
        "summary",
        "other",
    ):
        name = described
    if meant in ("swe", "load") and heading(f"{name} ({unit})").role == "depth":
        raise InputError(
            f"{name} is named as a depth of snow, but its attributes describe it as "
            f"{described[:60]!r}. Rename it swe, or correct its standard_name or long_name."
        )
    if attributes.get("scale_factor", 1) != 1 or attributes.get("add_offset", 0) != 0:
        raise InputError(f"{name} is still packed with a scale_factor. Apply xarray.decode_cf.")
    known = heading(name)
    if not unit or known.role not in (*COLUMN_OF, "elevation", "value", ""):
        return name
    if unit_spelt(unit):
        if known.unit not in ("", unit_spelt(unit)):
            raise InputError(
                f"{name} needs one unit, but its name and its attribute units={unit!r} give two. "
                "Correct one of them."
            )
        return f"{name} ({unit})"
    if known.role in (*SNOW_KINDS, "value"):
        raise InputError(
            f"{name} has the unknown units {unit[:30]!r}. Correct that attribute, or give "
            "--input-units with --override-file."
        )
    return f"{name} in {unit}" if known.role in COLUMN_OF else name


def table_rows(table: pd.DataFrame) -> Iterator[Row]:
    """The headings, then the rows. Lines are numbered as if the table were saved as CSV."""
    yield 1, list(table.columns)
    for start in range(0, len(table), _ROWS_AT_ONCE):
        columns = [
            _cells(column) for _, column in table.iloc[start : start + _ROWS_AT_ONCE].items()
        ]
        yield from enumerate(map(list, zip(*columns, strict=True)), start + 2)


def _cells(column: pd.Series) -> list[Cell]:
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        column = column.dt.tz_localize(None)
    codes, distinct = pd.factorize(column)
    if column.dtype == np.float32:  # or 999.9 would be 999.900024
        distinct = distinct.to_numpy(np.float32).astype(str).astype(float)
    return np.array([*map(_cell, distinct), ""], object)[codes].tolist()


def _cell(value: object) -> Cell:
    if isinstance(value, int | float | np.number) and not isinstance(value, bool):
        return float(value)
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
