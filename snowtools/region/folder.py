"""The files of a study, and the folder that holds them."""

import io
import json
import shutil
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd

from snowtools import __version__
from snowtools.errors import InputError, require_choice
from snowtools.files import PathLike
from snowtools.mapping.grid import georeferenced, write_grid
from snowtools.records.csv_text import as_csv
from snowtools.region.report import report_html, study_settings
from snowtools.region.study import RegionStudy
from snowtools.region.zones import as_geojson
from snowtools.report.page import TitleBlock, scenario_toml

FORMAT_VERSION = 1
#: It marks a folder as a study's, and lists the files that a later study there may replace.
INDEX = "study.json"
_REPORT = "report.html"
_PRINT_DPI = 300
_DECIMALS = {"latitude": 5, "longitude": 5, "elevation_m": 0, "elevation_ft": 0}
_LOAD_DECIMALS = 3  # A thousandth of a kPa is far below any interval.


def _csv(table: pd.DataFrame) -> bytes:
    """With a byte-order mark, without which Excel misreads a name such as Mühlbach."""
    decimals = dict.fromkeys(table.select_dtypes(float), _LOAD_DECIMALS) | _DECIMALS
    return as_csv(table.round(decimals)).encode("utf-8-sig")


def _map(study: RegionStudy, kind: str) -> bytes:
    content = io.BytesIO()
    study.plot().savefig(content, format=kind, dpi=_PRINT_DPI)
    return content.getvalue()


def _grid(study: RegionStudy) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        write_grid(georeferenced(study.grid), path := Path(folder, "loads.nc"))
        return path.read_bytes()


def _index(study: RegionStudy) -> bytes:
    entries = {"format_version": FORMAT_VERSION, "version": __version__, "files": study.file_names}
    settings = study_settings(study) | {"Basis": study.basis}
    return json.dumps(entries | {"settings": settings}, indent=1, ensure_ascii=False).encode()


_WRITERS: dict[str, Callable[[RegionStudy], bytes]] = {
    "towns.csv": lambda study: _csv(study.towns),
    "counties.csv": lambda study: _csv(study.counties),
    "comparison.csv": lambda study: _csv(study.comparison),
    "stations.csv": lambda study: as_csv(study.stations).encode("utf-8-sig"),
    "map.pdf": lambda study: _map(study, "pdf"),
    "map.png": lambda study: _map(study, "png"),
    "zones.geojson": lambda study: as_geojson(study.zones, study.name, study.basis).encode(),
    "loads.nc": _grid,
    "scenario.toml": lambda study: scenario_toml(study.scenario).encode(),
    INDEX: _index,
}
_NAMES = (_REPORT, *_WRITERS)


def file_names(study: RegionStudy) -> tuple[str, ...]:
    absent = {"counties.csv": study._model.counties.empty, "comparison.csv": not study._adopted}
    return tuple(name for name in _NAMES if not absent.get(name))


def file_content(study: RegionStudy, name: str, title_block: TitleBlock) -> bytes:
    require_choice("file of the study", name, file_names(study))
    return report_html(study, title_block).encode() if name == _REPORT else _WRITERS[name](study)


def replaceable_files(folder: PathLike, inputs: Iterable[PathLike] = ()) -> list[Path]:
    """The files of an earlier study in the folder. It is an error if any other is in the way."""
    folder = Path(folder)
    if not next(each for each in (folder, *folder.absolute().parents) if each.exists()).is_dir():
        raise InputError(f"{folder} is a file, or lies under one. Give a folder for the study.")
    try:
        listed = set(json.loads((folder / INDEX).read_bytes())["files"])
    except (OSError, ValueError, LookupError, TypeError):
        listed = set()
    present = [folder / name for name in _NAMES if (folder / name).exists()]
    read = {Path(each).resolve() for each in inputs}
    for path in present:
        if path.name not in listed or not path.is_file():
            raise InputError(f"{path} is no part of an earlier study. Give another folder.")
        if path.resolve() in read:
            raise InputError(f"{path} is an input, and would be replaced. Give another folder.")
    return present


def save_study(study: RegionStudy, folder: PathLike, title_block: TitleBlock) -> None:
    """Every file is made before the first is written, and written before the first is replaced."""
    folder, adopted = Path(folder), study._adopted
    earlier = replaceable_files(
        folder, [*study._model.input_files, adopted.file if adopted else ""]
    )
    contents = {name: file_content(study, name, title_block) for name in file_names(study)}
    is_new = not folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as drafts:
            for name, content in contents.items():
                Path(drafts, name).write_bytes(content)
            _swap(folder, earlier, [Path(drafts, name) for name in contents])
    except BaseException as error:
        if is_new:
            shutil.rmtree(folder, ignore_errors=True)
        if not isinstance(error, OSError):
            raise
        raise InputError(
            f"Cannot write the study to {folder}: {error.strerror or error}. Close any of its "
            "files that are open, or choose a folder that you can write to."
        ) from error


def _swap(folder: Path, earlier: list[Path], drafts: list[Path]) -> None:
    """Move the earlier files aside and the drafts in. If one cannot move, all go back."""
    moves = [(path, drafts[0].with_name(f"earlier-{path.name}")) for path in earlier]
    moves += [(draft, folder / draft.name) for draft in drafts]
    done = []
    try:
        for source, target in moves:
            source.rename(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.rename(source)
        raise
