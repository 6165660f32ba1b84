"""HTML whose buttons and rows call Python."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from snowtools.views.controls import front_end


class Panel(anywidget.AnyWidget):
    """A click on an element with `data-action` calls `act(action, its data-value)`.

    A form with `data-submit` does the same with the text of its input named "value".
    `html` is shown as it is, so users' text in it must have been escaped.
    """

    _esm = front_end("panel")
    html = traitlets.Unicode().tag(sync=True)

    def __init__(self, act: Callable[[str, str], object], *classes: str) -> None:
        super().__init__(_dom_classes=("st-panel", *classes))
        self._act = act
        self.on_msg(self._receive)

    def _receive(self, _widget: Any, click: dict[str, str], _buffers: Any) -> None:
        self._act(click["action"], click["value"])
