"""Filling the cache ahead of time: named sets of files, or stations by id."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pandas as pd

from snowtools.datasets import providers, store
from snowtools.datasets.collection import chosen_stations, file_name
from snowtools.datasets.download import offline
from snowtools.datasets.station_lists import GHCN_LIST, NRCS_LISTS
from snowtools.errors import DataUnavailableError, InputError, SettingError
from snowtools.records import unpack
from snowtools.records.identifiers import provider_station

SETS = ("pinned", "lists", "ghcn", "snotel", "records")
_AT_ONCE = 4


def fetch(
    what: str | Iterable[str] = (),
    *,
    state: str | None = None,
    refresh: bool = False,
    live: bool = False,
    progress: bool = True,
) -> pd.DataFrame:
    """Download what is not on this machine yet; with no names, all that the notebooks use.

    `what` holds station ids, file names of the registry, and sets: "pinned" (tables, maps and
    grids), "lists" (of stations), "ghcn", "snotel" and "records" (both). `state` narrows the sets
    of records. `refresh` downloads again what is in the cache. `live` asks NRCS for SNOTEL ids
    that also have a pinned copy.

    One row a file: name, status ("present", "downloaded" or "failed"), path and reason.
    """
    from tqdm import tqdm

    words = [what] if isinstance(what, str) else list(what) or ["pinned", "records"]
    names = list(dict.fromkeys(name for word in words for name in _names(word, state, live)))
    one = partial(_fetch_one, refresh=refresh, progress=progress and len(names) <= _AT_ONCE)
    pool = ThreadPoolExecutor(_AT_ONCE)
    try:
        quiet = not progress or len(names) <= _AT_ONCE
        rows = list(
            tqdm(pool.map(one, names), total=len(names), unit="file", delay=1, disable=quiet)
        )
    finally:
        pool.shutdown(cancel_futures=True)  # so that Ctrl-C does not wait for the whole queue
    return pd.DataFrame(rows, columns=["name", "status", "path", "reason"])


def _names(word: str, state: str | None, live: bool) -> list[str]:
    chosen = word.lower()
    if chosen == "pinned":
        return [name for name in store.registry().index if name.startswith("pinned/")]
    if chosen == "lists":
        return [GHCN_LIST, *NRCS_LISTS]
    if chosen in SETS:
        stations = chosen_stations(state, None if chosen == "records" else chosen)
        return [GHCN_LIST, *NRCS_LISTS, *map(file_name, stations)]
    if word == GHCN_LIST or word in store.registry().index:
        return [word]
    if station := provider_station(word):
        lists = [GHCN_LIST] if station.network == "ghcn" else NRCS_LISTS
        return [providers.station_name(station, live=live), *lists]
    raise SettingError(
        f"Cannot fetch {word!r}. Name a set ({', '.join(SETS)}) or a station id such as "
        "USW00023062 or 415:CO:SNTL."
    )


def _fetch_one(name: str, *, refresh: bool, progress: bool) -> tuple[str, str, str, str]:
    path = store.find_local(name)
    if path and not path.is_relative_to(store.cache_folder()):
        reason = "SNOWTOOLS_DATA holds it, and that copy is never replaced." if refresh else ""
        return name, "present", str(path), reason
    if path and not refresh and _intact(name, path):
        return name, "present", str(path), ""
    if path and offline():
        return name, "failed", str(path), f"{name} cannot be renewed while snowtools is offline."
    try:
        return name, "downloaded", str(providers.download(name, progress=progress)), ""
    except DataUnavailableError as error:
        return name, "failed", str(path or ""), str(error)


def _intact(name: str, path: Path) -> bool:
    """gzip carries a checksum of its own, and pinned files have the registry's."""
    try:
        content = unpack.gunzipped(unpack.file_bytes(path))
    except InputError:
        return False
    return store.is_as_pinned(name, content) if name in store.registry().index else bool(content)
