"""The folder in which the loads of stations or of a network are saved."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from snowtools.errors import InputError, SnowtoolsError
from snowtools.files import (
    RESULT_FILE,
    RESULT_FORMAT,
    SITES_FILE,
    PathLike,
    is_result_file,
    written_whole,
)
from snowtools.records.csv_text import as_csv

FORMAT_VERSION = 2
TABLES = ("table", "stations", "decisions", "suspects", "maxima")
_TYPES = {"f": "float64", "i": "int64", "b": "bool"}


def write_result(
    folder: Path, words: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]
) -> None:
    check_result_folder(folder)
    version = FORMAT_VERSION if "facts" in words else 1
    entries = {"format": RESULT_FORMAT, "format_version": version, **words}
    entries |= {name: _columns(tables[name]) for name in TABLES}
    as_json = partial(json.dumps, allow_nan=False, default=np.generic.item)
    lines = (f'"{key}": {as_json(value)}' for key, value in entries.items())
    texts = {SITES_FILE: as_csv(tables["table"]), RESULT_FILE: "{" + ",\n".join(lines) + "}\n"}
    with ExitStack() as drafts:  # Neither file is replaced until both are written.
        for name, text in texts.items():
            draft = drafts.enter_context(written_whole(folder / name))
            draft.write_text(text, encoding="utf-8", newline="")


@contextmanager
def saved_entries(folder: PathLike) -> Iterator[dict[str, Any]]:
    """What `write_result` was given. Whatever goes wrong in using it is blamed on the file."""
    path = Path(folder) if Path(folder).is_file() else Path(folder) / RESULT_FILE
    remedy = "Give a folder that `snowtools network` or `save` wrote, or run it again."
    try:
        entries = json.loads(path.read_text(encoding="utf-8"))
        if entries["format"] != RESULT_FORMAT:
            raise ValueError(entries["format"])
        if entries["format_version"] not in range(1, FORMAT_VERSION + 1):
            raise InputError(
                f"its format is {entries['format_version']!r} and this release reads up to "
                f"{FORMAT_VERSION}. Upgrade snowtools."
            )
        yield entries | {name: _table(entries[name]) for name in TABLES}
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. {remedy}") from error
    except SnowtoolsError as error:
        raise InputError(f"{path}: {error}") from error
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path} is damaged or is not a network result. {remedy}") from error


def check_result_folder(folder: Path) -> None:
    """Refuse a folder that cannot be written, or where saving would replace another's file."""
    nearest = next(
        path for path in (folder, *folder.absolute().parents) if os.access(path, os.F_OK)
    )
    if nearest.is_file():
        raise InputError(f"{nearest} is a file, and a result is a folder. Choose another name.")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"Cannot write to {nearest}. Choose a folder that you can write to.")
    for path in (folder / RESULT_FILE, folder / SITES_FILE):
        if os.access(path, os.F_OK) and not is_result_file(path):
            raise InputError(f"{path} is not part of a saved result. Choose another folder.")


def _columns(table: pd.DataFrame) -> dict[str, Any]:
    columns = {}
    for name, values in table.items():
        nullable = isinstance(values.dtype, pd.Int64Dtype)
        kind = "Int64" if nullable else _TYPES.get(values.dtype.kind, "str")
        cells = values.astype(object).where(values.notna(), None) if values.hasnans else values
        columns[str(name)] = {"type": kind, "values": cells.tolist()}
    return columns


def _table(columns: dict[str, Any]) -> pd.DataFrame:
    if len({len(column["values"]) for column in columns.values()}) != 1:
        raise ValueError("columns of unequal length")
    return pd.DataFrame({k: pd.Series(c["values"], dtype=c["type"]) for k, c in columns.items()})
