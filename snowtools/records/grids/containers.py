"""Finding the NetCDF data in a file by its content, whatever the file is called."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

import netCDF4
import xarray as xr
from scipy.io import netcdf_file

from snowtools.errors import InputError, blaming
from snowtools.files import opened_netcdf
from snowtools.records import unpack

_CLASSIC = (b"CDF\x01", b"CDF\x02")
_NETCDF = (*_CLASSIC, b"CDF\x05", b"\x89HDF")
_TIFF = (b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+")
DAMAGED = "it is damaged or cut off. Download it again."
# The NetCDF library crashes if two threads of a dask worker enter it at once.
_ONE_AT_A_TIME = threading.RLock()


@dataclass(frozen=True)
class NetCDFFile:
    """Small enough to send to a worker, which opens it for itself."""

    path: Path
    member: str | None = None  # its name in a ZIP; "" if the file is gzipped

    def __str__(self) -> str:
        return f"{self.path} ({self.member})" if self.member else str(self.path)

    @contextmanager
    def opened(self) -> Iterator[xr.Dataset]:
        with named_errors(self), opened_dataset(self.path, self._unpacked()) as dataset:
            yield dataset

    def _unpacked(self) -> bytes | None:
        if self.member is None:
            return None
        packed = unpack.file_bytes(self.path)
        if not self.member:
            return unpack.gunzipped(packed)
        return unpack.member_bytes(unpack.opened_zip(packed), self.member)


@contextmanager
def opened_dataset(path: Path, content: bytes | None) -> Iterator[xr.Dataset]:
    """Lazily read, with packing and fill values decoded, and times not."""
    with _ONE_AT_A_TIME:
        _require_whole(path, content)
        with opened_netcdf(path, content) as file:
            _bypass_chunk_cache(file)
            store = xr.backends.NetCDF4DataStore(file)
            yield xr.open_dataset(store, decode_times=False, decode_timedelta=False, cache=False)


def _bypass_chunk_cache(file: netCDF4.Dataset) -> None:
    """Each chunk is read once. One of whole maps can go straight to its place, with no copy."""
    for variable in file.variables.values():
        chunk = variable.chunking()
        if variable.ndim > 2 and isinstance(chunk, list) and tuple(chunk[1:]) == variable.shape[1:]:
            variable.set_var_chunk_cache(size=0)


@contextmanager
def named_errors(source: object) -> Iterator[None]:
    """As `blaming`, also for the errors that netCDF4 raises on a damaged file."""
    with blaming(source):
        try:
            yield
        except (OSError, RuntimeError) as error:
            raise InputError(DAMAGED) from error


def netcdf_files(path: Path) -> list[NetCDFFile]:
    """The file itself, or the NetCDF files packed in it."""
    with named_errors(path):
        start = _leading_bytes(path)
        if start.startswith(_NETCDF):
            return [NetCDFFile(path.resolve())]
        if not start.startswith((unpack.ZIP, unpack.GZIP)):
            raise InputError(_not_netcdf(start))
        try:
            starts = _packed_starts(unpack.file_bytes(path))
        except InputError as error:
            raise InputError(f"{error} Unpacked NetCDF files may be of any size.") from error
        members = [name for name, start in starts.items() if start.startswith(_NETCDF)]
        if not members:
            raise InputError(f"once unpacked, {_not_netcdf(next(iter(starts.values()), b''))}")
        return [NetCDFFile(path.resolve(), name) for name in members]


def is_tiff(path: Path) -> bool:
    with named_errors(path):
        return _leading_bytes(path).startswith(_TIFF)


def _leading_bytes(path: Path) -> bytes:
    if not path.is_file():
        raise InputError("there is no such file. Check the path.")
    try:
        with path.open("rb") as file:
            return file.read(8)
    except OSError as error:
        raise InputError(f"{error.strerror}. Check that you may read it.") from error


def _packed_starts(packed: bytes) -> dict[str, bytes]:
    if packed.startswith(unpack.GZIP):
        return {"": unpack.gunzipped(packed)[:8]}
    archive = unpack.opened_zip(packed)
    return {name: unpack.member_bytes(archive, name)[:8] for name in unpack.member_names(archive)}


def _not_netcdf(start: bytes) -> str:
    if not start:
        return "it is empty. Download it again."
    if start.startswith(b"GRIB"):
        return "it is GRIB. Convert it, or request it again with the data format 'netcdf'."
    return "it is not NetCDF. Give a NetCDF file or a ZIP of them; `loads` reads station records."


def _require_whole(path: Path, content: bytes | None) -> None:
    """The NetCDF library makes up the lost end of a classic file, and says nothing; scipy fails."""
    if not (content or _leading_bytes(path)).startswith(_CLASSIC):
        return
    try:
        with (
            warnings.catch_warnings(action="ignore", category=RuntimeWarning),
            BytesIO(content) if content else path.open("rb") as stream,
        ):
            netcdf_file(stream, mmap=not content).close()
    except (ValueError, TypeError, LookupError) as error:
        raise InputError(DAMAGED) from error
