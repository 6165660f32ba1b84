"""The tree and the forest, grown on the measured pairs at first use and kept in the cache."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from snowtools.datasets.normals import normals_at
from snowtools.datasets.store import cache_folder
from snowtools.density.inputs import dates
from snowtools.density.pairs import measured_pairs
from snowtools.density.trees import NODE, VARIABLES, Kind, Trees, grow
from snowtools.errors import InputError
from snowtools.files import written_whole
from snowtools.records import Record

FORMAT = 1  # Raise it when the layout, the pairs, their screens or the trees' settings change.


def save_trees(trees: Trees, path: Path) -> None:
    with written_whole(path) as draft:
        np.savez_compressed(draft, format=FORMAT, nodes=trees.nodes, roots=trees.roots)


def read_trees(name: str, path: Path) -> Trees | None:
    """None if the file is absent, damaged or of another format."""
    with (
        suppress(OSError, ValueError, KeyError, EOFError, BadZipFile),
        path.open("rb") as file,
        np.load(file, allow_pickle=False) as stored,
    ):
        nodes, roots = stored["nodes"], stored["roots"]
        if stored["format"] == FORMAT and nodes.dtype == NODE and _walkable(nodes, roots):
            return Trees(name, nodes, roots)
    return None


def _walkable(nodes: np.ndarray, roots: np.ndarray) -> bool:
    """Whether every path leads onward, to a leaf."""
    own, children = np.arange(len(nodes)), np.array([nodes["left"], nodes["right"]])
    return bool(
        ((own <= children) & (children < len(nodes))).all()
        and np.isin(roots, own).all()
        and np.isin(nodes["variable"], range(len(VARIABLES))).all()
    )


@cache
def _trained(kind: Kind, folder: Path) -> Trees:
    # With the format in the name, two versions of snowtools can share a cache.
    path = folder / "derived" / f"depth-to-load-{kind}-{FORMAT}.npz"
    if trees := read_trees(kind, path):
        return trees
    trees = grow(kind, measured_pairs())
    with suppress(InputError):  # A read-only cache costs time, not the result.
        save_trees(trees, path)
    return trees


@dataclass(frozen=True)
class Trained:
    """For stations in the conterminous US. Needs the station records until it is cached."""

    name: Kind

    def loads(self, record: Record) -> np.ndarray:
        # Refuse an unsuitable record before anything is downloaded or grown.
        dates(record, self.name)
        normals_at(record.station)
        return _trained(self.name, cache_folder()).loads(record)

    def describe(self, record: Record) -> str:
        wet, coldest, warmest = normals_at(record.station)
        return (
            f"interpolated normals: winter precipitation {wet:.0f} mm, monthly means "
            f"{coldest:.1f} to {warmest:.1f} °C"
        )
