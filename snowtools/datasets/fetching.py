"""Filling the cache ahead of time: named sets of files, or stations by id."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from snowtools.datasets import providers, store
from snowtools.datasets.download import Watcher, offline
from snowtools.datasets.services import forgive_failures
from snowtools.datasets.sets import SETS, set_files
from snowtools.datasets.station_lists import GHCN_INVENTORY, GHCN_LIST
from snowtools.errors import DataUnavailableError, InputError, SettingError
from snowtools.records import unpack
from snowtools.records.identifiers import provider_station

Progress = Callable[[int, int, str], object]
_AT_ONCE = 4
_CAUSES_TOLD = 5


class _Outcome(NamedTuple):
    name: str
    status: str
    path: str
    reason: str
    source: str


def fetch(
    what: str | Iterable[str] = (),
    *,
    state: str | None = None,
    refresh: bool = False,
    live: bool = False,
    progress: bool | Progress = True,
) -> pd.DataFrame:
    """Download data sets or stations that are not on this machine yet.

    A file that fails does not stop the others, and a second call gets only what is missing.

    Parameters
    ----------
    what : str or iterable of str, optional
        Station ids, file names of the registry, and sets: "starter" (enough for the first lessons,
        `site` and the workbench), "map", "roofs", "germany", "weather", "grids", "new-england",
        "colorado", "pairs", "pinned", "lists", "inventory", "courses", "ghcn", "snotel", "records"
        and "all", which is the default. `snowtools fetch --list` describes them.
    state : str, optional
        A postal code, such as "CO", that narrows "ghcn", "snotel", "records", "courses" and "all".
    refresh : bool, default False
        Download again what is in the cache. The old copy is kept if that fails, or if the new
        record ends earlier.
    live : bool, default False
        Ask NRCS for stations given by id, even if they have a pinned copy.
    progress : bool or callable, default True
        Whether to show a progress bar, or a function to call instead as
        ``progress(done, total, text)``: at the start, after each file, and before a pause for a
        rate limit. It counts files, and may be called from another thread.

    Returns
    -------
    pandas.DataFrame
        A row for each file: name; status ("present", "downloaded" or "failed"); path; reason (why
        it failed, or why a second source was used and where its record ends); and source (who
        served a station's file).

    Examples
    --------
    >>> files = fetch("starter")  # doctest: +SKIP
    >>> files[files["status"] == "failed"]  # doctest: +SKIP
    """
    words = [what] if isinstance(what, str) else list(what) or ["all"]
    names = list(dict.fromkeys(name for word in words for name in _names(word, state, live)))
    forgive_failures()
    done: dict[str, _Outcome] = {}
    with _reporter(progress, len(names)) as report:
        watcher = Watcher(
            bar=progress is True and len(names) <= _AT_ONCE,
            say=lambda text: report(len(done), len(names), text),
        )
        report(0, len(names), "")
        pool = ThreadPoolExecutor(_AT_ONCE)
        try:
            for job in as_completed([pool.submit(_fetch, n, refresh, watcher) for n in names]):
                done[job.result().name] = job.result()
                report(len(done), len(names), "")
        finally:  # Ctrl-C must not wait for the queue, nor for a pause to end.
            watcher.stop.set()
            pool.shutdown(wait=False, cancel_futures=True)
    return pd.DataFrame([done[name] for name in names], columns=list(_Outcome._fields))


def failure_summary(files: pd.DataFrame) -> str:
    """Why files of `fetch`'s table failed, each cause once; empty if none did."""
    by_cause: dict[str, list[str]] = {}
    for reason in files["reason"][files["status"] == "failed"]:
        by_cause.setdefault(reason.partition(": ")[2] or reason, []).append(reason)
    groups = sorted(by_cause.values(), key=len, reverse=True)
    lines = [
        first.replace(": ", f" and {len(others):,} more: ", 1) if others else first
        for first, *others in groups[:_CAUSES_TOLD]
    ]
    if untold := sum(map(len, groups[_CAUSES_TOLD:])):
        lines.append(f"{untold:,} more failed.")
    return "\n".join(lines)


@contextmanager
def _reporter(progress: bool | Progress, total: int) -> Iterator[Progress]:
    if callable(progress):
        yield progress
        return
    from tqdm import tqdm

    with tqdm(total=total, unit="file", delay=1, disable=not progress or total <= _AT_ONCE) as bar:

        def report(done: int, _total: int, text: str) -> None:
            if not text:
                bar.update(done - bar.n)
            elif progress:
                Watcher().say(text)

        yield report


def _names(word: str, state: str | None, live: bool) -> list[str]:
    if word.lower() in SETS:
        return set_files(word.lower(), state)
    if word in (GHCN_LIST, GHCN_INVENTORY) or word in store.registry().index:
        return [word]
    if station := provider_station(word):
        return [providers.station_name(station, live=live), *providers.lists_for(station)]
    raise SettingError(
        f"Cannot fetch {word!r}. Name a set ({', '.join(SETS)}) or a station id such as "
        "USW00023062 or 415:CO:SNTL."
    )


def _fetch(name: str, refresh: bool, watcher: Watcher) -> _Outcome:
    path = store.find_local(name)
    if path and not path.is_relative_to(store.cache_folder()):
        reason = "SNOWTOOLS_DATA holds it, and that copy is never replaced." if refresh else ""
        return _at_hand(name, "present", path, reason)
    intact = path is not None and _intact(name, path)
    if path and intact and not refresh:
        return _at_hand(name, "present", path)
    if offline():
        reason = (
            f"Cannot download {name}: snowtools is offline. Leave out --offline and unset "
            "SNOWTOOLS_OFFLINE, or set SNOWTOOLS_DATA to a folder that holds it."
        )
        return _Outcome(name, "failed", str(path or ""), reason, "")
    try:  # A good copy is never given up for a stand-in.
        stand_ins = not (path and intact and _is_itself(name, path))
        return _at_hand(name, "downloaded", providers.download(name, watcher, stand_ins=stand_ins))
    except DataUnavailableError as error:
        return _Outcome(name, "failed", str(path or ""), str(error), "")


def _at_hand(name: str, status: str, path: Path, reason: str = "") -> _Outcome:
    origin = store.origin_of(path) or store.Origin("")
    return _Outcome(name, status, str(path), reason or origin.note, origin.served_by)


def _is_itself(name: str, path: Path) -> bool:
    return path.name.removesuffix(".gz") == Path(name).name


def _intact(name: str, path: Path) -> bool:
    """gzip carries a checksum of its own, and pinned files have the registry's."""
    try:
        packed = unpack.file_bytes(path)
        content = unpack.gunzipped(packed) if path.suffix == ".gz" else packed
    except InputError:
        return False
    if name in store.registry().index and _is_itself(name, path):
        return store.is_as_pinned(name, content)
    return bool(content) and (path.suffix != ".gz" or packed.startswith(unpack.GZIP))
