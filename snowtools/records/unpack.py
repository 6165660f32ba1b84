"""Opening gzip and ZIP containers without letting them fill the memory."""

import io
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from snowtools.errors import InputError
from snowtools.records import limits
from snowtools.records.identifiers import may_be_record

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_PIECE = 1 << 15  # unpacks to 34 MB at most
_GZIP_WINDOW = 16 + zlib.MAX_WBITS
_DAMAGED_GZIP = "the gzip file is damaged or cut off. Download it again."


def file_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError("this is not a file. For a folder, use load_records.")
        limits.require_within(path.stat().st_size, limits.MAX_FILE_BYTES, "bytes")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{error.strerror or error}. Check the path.") from error


def gunzipped(content: bytes) -> bytes:
    """The content itself unless it is gzipped."""
    if not content.startswith(GZIP):
        return content
    pieces, size = [], 0
    stream = zlib.decompressobj(_GZIP_WINDOW)
    for start in range(0, len(content), _PIECE):
        packed = content[start : start + _PIECE]
        while packed := packed.lstrip(b"\0") if stream.eof else packed:
            if stream.eof:  # gzip files may be joined end to end.
                stream = zlib.decompressobj(_GZIP_WINDOW)
            try:
                pieces.append(stream.decompress(packed))
            except zlib.error as error:
                raise InputError(_DAMAGED_GZIP) from error
            size += len(pieces[-1])
            limits.require_within(size, limits.MAX_UNPACKED_BYTES, "bytes once unpacked")
            packed = stream.unused_data
    if not stream.eof:
        raise InputError(_DAMAGED_GZIP)
    return b"".join(pieces)


def opened_zip(content: bytes) -> zipfile.ZipFile:
    """The archive, if the sizes it declares are within the limits; zipfile holds it to them."""
    # Counted before zipfile builds an object for each entry.
    limits.require_within(content.count(b"PK\x01\x02"), limits.MAX_STATIONS_IN_FILE, "files")
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except ZIP_ERRORS as error:
        raise InputError("the ZIP or Excel file is damaged or cut off. Save it again.") from error
    entries = archive.infolist()
    limit = limits.MAX_WORKBOOK_BYTES if is_workbook(archive) else limits.MAX_UNPACKED_BYTES
    limits.require_within(sum(entry.file_size for entry in entries), limit, "bytes once unpacked")
    # zipfile unpacks bzip2 and LZMA blocks whole, whatever size they declare.
    if any(e.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for e in entries):
        raise InputError("the ZIP file uses an unusual compression. Unpack it first.")
    return archive


def unpacked_size(content: bytes) -> int:
    entries = opened_zip(content).infolist() if content.startswith(ZIP) else []
    return len(content) + sum(entry.file_size for entry in entries)


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.NameToInfo


def member_names(archive: zipfile.ZipFile) -> list[str]:
    names = (entry.filename for entry in archive.infolist() if not entry.is_dir())
    return [name for name in names if may_be_record(PurePosixPath(name).name)]


def member_bytes(archive: zipfile.ZipFile, name: str) -> bytes:
    try:
        with archive.open(name) as stream:
            return stream.read(archive.getinfo(name).file_size + 1)
    except ZIP_ERRORS as error:
        raise InputError("it is damaged or needs a password. Unpack it first.") from error
