"""Where the package's own files are, and writing files whole or not at all."""

import hashlib
import mmap
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from snowtools.errors import InputError

if TYPE_CHECKING:
    import netCDF4
    import xarray as xr

PathLike = str | os.PathLike[str]
RESULT_FORMAT, RESULT_FILE, SITES_FILE = "snowtools network result", "result.json", "sites.csv"


def shipped_folder(name: str) -> Path:
    """The 'data' or 'notebooks' folder: inside the wheel, or beside the package in a checkout."""
    package = Path(__file__).parent
    installed = package / f"_{name}"
    return installed if installed.is_dir() else package.parent / name


def checksum(path: Path) -> str:
    """The SHA-256 of a file."""
    return hashlib.sha256(path.read_bytes()).hexdigest()


def is_result_file(path: Path) -> bool:
    """Whether a result's `save` wrote this file."""
    if path.name not in (RESULT_FILE, SITES_FILE):
        return False
    try:
        with path.with_name(RESULT_FILE).open("rb") as file:
            return RESULT_FORMAT.encode() in file.read(60)
    except OSError:
        return False


@contextmanager
def written_whole(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path that replaces `path` only if the block succeeds.

    The temporary name keeps the suffix, since some writers choose their format by it.
    """
    target = Path(path)
    draft = target.with_name(f".{uuid.uuid4().hex}.part{target.suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write {target}: {error.strerror or error}. "
            "Choose a file name in a folder that you can write to."
        ) from error


def write_text(path: PathLike, text: str) -> None:
    with written_whole(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="")


@contextmanager
def opened_netcdf(path: Path, content: bytes | None = None) -> Iterator["netCDF4.Dataset"]:
    """Open the NetCDF file at `path`, or its unpacked `content`, whatever letters the path has."""
    import netCDF4

    memory: bytes | mmap.mmap | None = content
    if memory is None and not _suits_netcdf(path):
        with path.open("rb") as stream:  # The map lasts for as long as netCDF4 uses it.
            memory = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
    with netCDF4.Dataset(path if memory is None else "memory.nc", memory=memory) as file:
        yield file


def write_netcdf(
    dataset: "xr.Dataset", path: PathLike, encoding: dict[Any, Any] | None = None
) -> None:
    """As `dataset.to_netcdf`, but whole or not at all, and whatever letters the path has."""
    with written_whole(path) as draft:
        if _suits_netcdf(draft):
            dataset.to_netcdf(draft, engine="netcdf4", encoding=encoding)
        elif _suits_netcdf(Path(tempfile.gettempdir())):
            with tempfile.TemporaryDirectory() as folder:
                dataset.to_netcdf(Path(folder, "draft.nc"), engine="netcdf4", encoding=encoding)
                shutil.copyfile(Path(folder, "draft.nc"), draft)
        else:  # The last choice, since a file made in memory lists its variables by name.
            draft.write_bytes(_netcdf_bytes(dataset, encoding))


def _netcdf_bytes(dataset: "xr.Dataset", encoding: dict[Any, Any] | None) -> memoryview:
    import netCDF4
    import xarray as xr

    file = netCDF4.Dataset("memory.nc", "w", memory=0)
    try:
        dataset.compute().dump_to_store(xr.backends.NetCDF4DataStore(file), encoding=encoding)
    finally:
        content = file.close()
    return content


def _suits_netcdf(path: Path) -> bool:
    """On Windows, the NetCDF library cannot open a path that is not ASCII."""
    return str(path.absolute()).isascii()
