"""An upload button that works for large files in any Jupyter server.

The stock button sends a file as one message, and servers drop those over 10 MB without a word.
This one sends pieces, and refuses a file over the limit before it sends any.
"""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from snowtools.views.controls import front_end

UPLOAD_LIMIT_MB = 100


class Upload(anywidget.AnyWidget):
    """`value` is the file's name and content, or None. A `quiet` one does not show the name."""

    _esm = front_end("upload")
    label = traitlets.Unicode().tag(sync=True)
    limit_mb = traitlets.Int(UPLOAD_LIMIT_MB).tag(sync=True)
    status = traitlets.Unicode().tag(sync=True)
    value = traitlets.Any(None)

    def __init__(self, label: str = "Upload a file", *, quiet: bool = False) -> None:
        super().__init__(label=label)
        self._quiet = quiet
        self._received = bytearray()
        self.on_msg(self._receive)

    @traitlets.observe("value")
    def _name_the_file(self, change: Any) -> None:
        self.status = change["new"][0] if change["new"] and not self._quiet else ""

    def _receive(self, _widget: Any, piece: dict[str, Any], buffers: list[bytes]) -> None:
        if piece["size"] > self.limit_mb * 1e6:
            remedy = "Choose another." if self._quiet else "Type its path."
            self.status = f"{piece['name']} is over {self.limit_mb} MB and was not read. {remedy}"
            self.send({})
            return
        del self._received[piece["start"] :]
        self._received += b"".join(buffers)
        self.send({"name": piece["name"], "share": len(self._received) / (piece["size"] or 1)})
        if len(self._received) == piece["size"]:
            content, self._received = bytes(self._received), bytearray()
            try:
                self.status = "" if self._quiet else piece["name"]
                self.value = (piece["name"], content)
            finally:
                self.send({})  # The progress ends.


def loading_button(label: str, take: Callable[[str, bytes], None]) -> Upload:
    """Hands each file's name and content to `take`, also when the same file is chosen again."""
    button = Upload(label, quiet=True)

    def hand_over(change: Any) -> None:
        if change["new"]:
            button.value = None
            take(*change["new"])

    button.observe(hand_over, "value")
    return button
