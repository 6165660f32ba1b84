"""All the studies' entries, in the order of the papers."""

import importlib
import pkgutil
import re

from snowtools import gallery
from snowtools.gallery.entry import Entry

STUDIES = {
    "national": "The 2020 National Snow Load Study (Bean et al. 2021)",
    "colorado": "Colorado (DeBock et al. 2017)",
    "new-hampshire": "New Hampshire (Tobiasson et al. 2002)",
    "turkey": "Turkey (Temel 2020)",
    "china": "Northeast China (Mo et al. 2022)",
}


def citation(study: str) -> str:
    """'Bean et al. 2021'."""
    return STUDIES[study].rpartition("(")[2].rstrip(")")


def all_entries() -> list[Entry]:
    names = (
        f"{gallery.__name__}.{module.name}" for module in pkgutil.iter_modules(gallery.__path__)
    )
    modules = map(importlib.import_module, names)
    return sorted((entry for m in modules for entry in getattr(m, "ENTRIES", ())), key=_position)


def _position(entry: Entry) -> tuple[int, list[str]]:
    parts = [
        part.zfill(3) if part.isdigit() else part
        for part in re.findall(r"\d+|[A-Za-z]+", entry.label)
    ]
    return list(STUDIES).index(entry.study), parts
