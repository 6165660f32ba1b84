"""Finding a pinned data file: in SNOWTOOLS_DATA, then in the cache, then on the network."""

import os
from functools import cache
from pathlib import Path

import pandas as pd
import pooch

from snowtools.datasets.bundled import bundled_table
from snowtools.errors import DataUnavailableError

CACHE_FORMAT = "v1"


def offline() -> bool:
    return os.environ.get("SNOWTOOLS_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")


def cache_folder() -> Path:
    """Downloads, laid out like SNOWTOOLS_DATA, and what is derived from them in derived/."""
    return Path(os.environ.get("SNOWTOOLS_CACHE") or pooch.os_cache("snowtools")) / CACHE_FORMAT


def search_folders() -> list[Path]:
    named = os.environ.get("SNOWTOOLS_DATA")
    return [*([Path(named)] if named else []), cache_folder()]


def find_local(name: str) -> Path | None:
    """A file such as 'pinned/national_loads.csv', plain or gzipped, without the network."""
    paths = (folder / f"{name}{suffix}" for folder in search_folders() for suffix in ("", ".gz"))
    return next((path for path in paths if path.is_file()), None)


@cache
def registry() -> pd.DataFrame:
    """Address and checksum of each pinned file, indexed by name."""
    return bundled_table("registry.csv", index_col="name")


def pinned_path(name: str) -> Path:
    """The local copy of a file of the registry, downloaded first if need be."""
    if path := find_local(name):
        return path
    if offline():
        raise DataUnavailableError(
            f"{name} is not on this machine and snowtools is offline. Run `snowtools fetch` with "
            "a network, or set SNOWTOOLS_DATA to a folder that holds it."
        )
    entry, target = registry().loc[name], cache_folder() / name
    return Path(pooch.retrieve(entry["url"], entry["sha256"], target.name, target.parent))
