"""The button that gets the starter set on a machine with no data."""

import threading
import weakref
from collections.abc import Callable

from snowtools.datasets.download import offline
from snowtools.datasets.fetching import failure_summary, fetch
from snowtools.datasets.sets import set_status
from snowtools.datasets.store import find_local
from snowtools.views.explorer import error_text
from snowtools.views.panel import Panel
from snowtools.workbench.words import markup

_BANNERS: "weakref.WeakSet[StarterBanner]" = weakref.WeakSet()
_FETCHING = threading.Lock()
_OFFLINE = "This workbench was started offline, and downloads nothing. Start it with the network."


def at_hand(*pinned: str) -> bool:
    """Whether these files can be read without a download, which a page never starts unasked."""
    return all(find_local(f"pinned/{name}") for name in pinned)


class StarterBanner(Panel):
    """One download serves every view of this kernel: each one's `arrived` is called after it."""

    def __init__(self, arrived: Callable[[], None]) -> None:
        super().__init__(lambda _action, _value: self.start(), "st-starter")
        self._arrived, self._lacking = arrived, ""
        _BANNERS.add(self)

    def offer(self, lacking: str, problem: str = "") -> None:
        """`lacking` says what is missing or simulated; if it is empty, there is no banner."""
        self._lacking = lacking
        if not lacking:
            self.html = ""
            return
        size = set_status(["starter"]).at["starter", "missing_megabytes"]
        text = f"{lacking} The studies' data are not on this machine yet."
        self.html = markup("parts").starter(text, f"Get the starter set ({size:.0f} MB)", problem)

    def start(self) -> threading.Thread | None:
        if not _FETCHING.acquire(blocking=False):
            return None
        thread = threading.Thread(target=_fetch, daemon=True)
        thread.start()
        return thread


def _fetch() -> None:
    try:
        problem = _OFFLINE if offline() else failure_summary(fetch("starter", progress=_progress))
    except Exception as error:  # A thread's error would reach nobody.
        problem = error_text(error)
    try:
        for banner in _waiting():
            banner._arrived()
            banner.offer(banner._lacking, problem)
    finally:
        _FETCHING.release()


def _progress(done: int, total: int, text: str) -> None:
    words = f"Getting the starter set: {done} of {total} files. {text}"
    for banner in _waiting():
        banner.html = markup("parts").progress(words, done / total)


def _waiting() -> list[StarterBanner]:
    return [banner for banner in _BANNERS if banner._lacking and banner.comm]
