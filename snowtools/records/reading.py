"""Recognising a file by its content and handing it to the right reader."""

import hashlib
from pathlib import Path

from snowtools.errors import InputError
from snowtools.files import PathLike
from snowtools.records import ghcn, snotel, unpack
from snowtools.records.model import Record, Source
from snowtools.records.network import Network


def read_records(
    path: PathLike, *, input_units: str | None = None, date_order: str | None = None
) -> list[Record]:
    """The records in one file, one for each station."""
    return list(read_file(path, input_units=input_units, date_order=date_order).records)


def read_file(
    path: PathLike, *, input_units: str | None = None, date_order: str | None = None
) -> Network:
    try:
        content = unpack.file_bytes(Path(path))
        source = Source(str(path), "", hashlib.sha256(content).hexdigest())
        content = unpack.gunzipped(content)
        read = ghcn.read_dly if ghcn.is_dly(content) else snotel.read_snotel
        network = read(content, source)
        if network is None:
            raise InputError("the format is not known.")
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    if not network.records:
        raise InputError(next(iter(network.failures.values())))
    return network
