"""Slow work that runs aside, so that a live page can show its progress and take other requests."""

import threading
from collections.abc import Callable, Hashable
from typing import Any

from IPython import get_ipython

from snowtools.errors import DataUnavailableError, SnowtoolsError
from snowtools.mapping.progress import Progress

_RESULTS_KEPT = 4  # Enough to go back and forth between proposals; each may take 100 MB.


class StillWorkingError(SnowtoolsError):
    """The result is on its way, and the page will be drawn again when it has come."""


class _SupersededError(BaseException):
    """Ends work that nobody waits for. No handler of the work's own errors may catch it."""


class Background:
    """`report` hears the progress of the work last asked for, and `finished` of its end."""

    def __init__(self, report: Progress, finished: Callable[[], None]) -> None:
        self._report, self._finished = report, finished
        self._outcomes: dict[Hashable, Any] = {}
        self._running: tuple[Hashable, threading.Event] | None = None

    def result(self, key: Hashable, work: Callable[[Progress], Any]) -> Any:
        """What `work(progress)` returns or raises, remembered under `key`.

        In a kernel, work that reports progress goes on aside, and this raises StillWorkingError.
        """
        if self._running and self._running[0] != key:
            self.stop()
        if key not in self._outcomes and not self._running:
            self._start(key, work)
        if key not in self._outcomes:
            raise StillWorkingError("The result is still being worked out.")
        outcome = self._outcomes.pop(key)
        is_error = isinstance(outcome, Exception)
        # A refusal would only be repeated, but a download may succeed the next time.
        is_refusal = isinstance(outcome, SnowtoolsError) and not isinstance(
            outcome, DataUnavailableError
        )
        if is_refusal or not is_error:
            self._outcomes = dict([*self._outcomes.items(), (key, outcome)][-_RESULTS_KEPT:])
        if is_error:
            raise outcome
        return outcome

    def stop(self) -> None:
        """Any work that is under way ends at its next report."""
        self._running = None

    def _start(self, key: Hashable, work: Callable[[Progress], Any]) -> None:
        heard = threading.Event()
        job = self._running = key, heard
        live = getattr(get_ipython(), "kernel", None) is not None

        def progress(share: float, step: str) -> None:
            if self._running is not job:
                raise _SupersededError
            self._report(share, step)
            heard.set()

        def run() -> None:
            try:
                outcome = work(progress)
            except _SupersededError:
                return
            except Exception as error:  # A thread's error would reach nobody.
                outcome = error
            if self._running is job:
                self._outcomes[key] = outcome
                self._running, awaited = None, live and heard.is_set()
                heard.set()
                if awaited:
                    self._finished()

        if live:
            threading.Thread(target=run, daemon=True).start()
            heard.wait()
            return
        try:
            run()
        finally:
            self.stop()
