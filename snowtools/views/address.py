"""A view's state in the page's address, so that a reload or a shared link restores it."""

import os
from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qsl

import anywidget
import traitlets

from snowtools.views.controls import front_end


class Address(anywidget.AnyWidget):
    """Shows `entries` in the address as `prefix.key=value`.

    `kept` is text that survives a reload of the browser's tab, but is no part of a link. Whatever
    the page was opened with is handed to `restore` and `recall`, once.
    """

    _esm = front_end("address")
    prefix = traitlets.Unicode().tag(sync=True)
    entries: traitlets.Dict = traitlets.Dict().tag(sync=True)
    kept = traitlets.Unicode().tag(sync=True)

    def __init__(
        self,
        prefix: str,
        restore: Callable[[dict[str, str]], None],
        recall: Callable[[str], None] = lambda _kept: None,
    ) -> None:
        super().__init__(prefix=f"{prefix}.", layout={"display": "none"})
        self._restore, self._recall = restore, recall
        self.opened_with = entries_opened_with(prefix)
        self.on_msg(self._receive)

    def _receive(self, _widget: Any, opened: dict[str, Any], _buffers: Any) -> None:
        if opened["entries"] not in ({}, self.opened_with, self.entries):
            self._restore(opened["entries"])
        if opened["kept"] not in ("", self.kept):
            self._recall(opened["kept"])


def entries_opened_with(prefix: str) -> dict[str, str]:
    """The app tells its kernel the address, so the first picture is already the right one."""
    query = parse_qsl(os.environ.get("QUERY_STRING", ""), keep_blank_values=True)
    pairs = ((key.partition("."), value) for key, value in query)
    return {name: value for (first, dot, name), value in pairs if dot and first == prefix}
