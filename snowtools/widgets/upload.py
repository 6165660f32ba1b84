"""An upload button that works for large files in any Jupyter server.

The stock button sends a file as one message, and servers drop those over 10 MB without a word.
This one sends pieces, and refuses a file over the limit before it sends any.
"""

from typing import Any

import anywidget
import traitlets

UPLOAD_LIMIT_MB = 100


class Upload(anywidget.AnyWidget):
    """`value` is the file's name and content, or None."""

    _esm = """
    const PIECE = 2_000_000;
    export default {
      render({ model, el }) {
        const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
        const button = document.createElement("button");
        button.className = "jupyter-widgets jupyter-button widget-button";
        button.style.width = "auto";
        button.textContent = `Upload a file (up to ${model.get("limit_mb")} MB)`;
        button.onclick = () => input.click();
        const status = document.createElement("span");
        const show = () => { status.textContent = " " + model.get("status"); };
        model.on("change:status", show);
        show();
        input.onchange = async () => {
          const file = input.files[0];
          if (!file) return;
          const about = { name: file.name, size: file.size };
          if (file.size > model.get("limit_mb") * 1e6) model.send({ ...about, start: 0 });
          else for (let start = 0; start === 0 || start < file.size; start += PIECE) {
            const piece = await file.slice(start, start + PIECE).arrayBuffer();
            model.send({ ...about, start }, undefined, [piece]);
          }
          input.value = "";
        };
        el.style.cssText = "width: 404px; padding-left: 20px; box-sizing: border-box";
        el.append(button, status, input);
      },
    };
    """
    limit_mb = traitlets.Int(UPLOAD_LIMIT_MB).tag(sync=True)
    status = traitlets.Unicode().tag(sync=True)
    value = traitlets.Any(None)

    def __init__(self) -> None:
        super().__init__()
        self._received = bytearray()
        self.on_msg(self._receive)

    @traitlets.observe("value")
    def _name_the_file(self, change: Any) -> None:
        self.status = change["new"][0] if change["new"] else ""

    def _receive(self, _widget: Any, piece: dict[str, Any], buffers: list[bytes]) -> None:
        if piece["size"] > self.limit_mb * 1e6:
            self.status = (
                f"{piece['name']} is over {self.limit_mb} MB and was not read. Type its path."
            )
            return
        del self._received[piece["start"] :]
        self._received += b"".join(buffers)
        if len(self._received) == piece["size"]:
            self.value = (piece["name"], bytes(self._received))
            self.status, self._received = piece["name"], bytearray()
