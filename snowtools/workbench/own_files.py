"""The tables and outlines that a committee uploads for its study."""

import tempfile
from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path

from snowtools.views.upload import loading_button

#: By the argument of `region_study` that takes it: the button, and what the file must hold.
KINDS = {
    "against": (
        "Table of loads in force",
        "It has the towns' names, and a column such as load_50_psf or rtl_II_kPa",
    ),
    "towns": ("Your towns", "name, latitude, longitude, and elevation_m or elevation_ft"),
    "area": ("Outline", "GeoJSON, in place of the state"),
    "elevation": ("Elevation grid", "GeoTIFF or NetCDF"),
    "positions": ("Stations' positions", "As for towns, if your records have none"),
}


class OwnFiles:
    """The readers take paths, so uploads are kept in a private folder while the page lives."""

    def __init__(self, changed: Callable[[str], None]) -> None:
        self.paths: dict[str, Path] = {}
        self._changed = changed
        self.buttons = {
            kind: loading_button(label, partial(self.keep, kind))
            for kind, (label, _) in KINDS.items()
        }

    @cached_property
    def _folder(self) -> tempfile.TemporaryDirectory:
        return tempfile.TemporaryDirectory(prefix="snowtools-")

    def keep(self, kind: str, name: str, content: bytes) -> None:
        # A new path each time, since results are remembered by their paths.
        path = Path(tempfile.mkdtemp(dir=self._folder.name), Path(name).name)
        path.write_bytes(content)
        self.paths[kind] = path
        self._changed(kind)

    def path(self, kind: str) -> str:
        return str(self.paths.get(kind, ""))

    def by_name(self, message: str) -> str:
        """The message, with each file called what the user called it."""
        for path in self.paths.values():
            message = message.replace(str(path), path.name)
        return message
