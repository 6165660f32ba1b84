"""Tables published as R files, converted once into the cache (as JSON, never pickle)."""

import json
from contextlib import suppress

import pandas as pd

from snowtools.datasets.store import cache_folder, pinned_path
from snowtools.errors import InputError
from snowtools.files import checksum, write_text


def r_table(name: str) -> pd.DataFrame:
    """The data frame in a pinned .rda or .rds file. Factors and dates come back as text."""
    source = pinned_path(name)
    digest = checksum(source)[:16]
    converted = cache_folder() / "derived" / f"{source.stem}-{digest}.json"
    with suppress(OSError, ValueError):  # Absent or damaged: convert again.
        return pd.DataFrame(json.loads(converted.read_text(encoding="utf-8")))

    import pyreadr

    table = next(iter(pyreadr.read_r(source).values()))
    columns = {column: table[column].tolist() for column in table.columns}
    text = json.dumps(columns, default=str)
    with suppress(InputError):  # A read-only cache costs time, not the result.
        write_text(converted, text)
    return pd.DataFrame(json.loads(text))
