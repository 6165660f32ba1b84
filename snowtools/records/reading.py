"""Recognising a file by its content and handing it to the right reader."""

import hashlib
import re
import warnings
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from snowtools.errors import InputError, SnowtoolsWarning, blaming
from snowtools.files import PathLike
from snowtools.records import awdb, frames, ghcn, limits, snotel, unpack
from snowtools.records.merging import each_station_once
from snowtools.records.model import Record, Source
from snowtools.records.network import Network, joined
from snowtools.records.options import NO_OPTIONS, ReadOptions, Stated
from snowtools.records.questions import failure
from snowtools.records.tables.reader import read_text_table, read_workbook
from snowtools.records.text import as_utf8

_GRID = "it is a grid (GRIB or GeoTIFF), not a station record. Use `snowtools grid`."
_OLD_EXCEL = "it is an old or password-protected Excel file. Save it as .xlsx or CSV."
_NETCDF_STARTS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_GRID_STARTS = (b"GRIB", b"II*\0", b"MM\0*")
_REFUSED_STARTS = {
    _GRID_STARTS: _GRID,
    (b"\xd0\xcf\x11\xe0",): _OLD_EXCEL,
    (b"%PDF",): "it is a PDF. Order or save the data as CSV.",
    (b"BZh", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!", b"\x28\xb5\x2f\xfd", unpack.GZIP, unpack.ZIP): (
        "it is packed twice, or with something other than gzip or ZIP. Unpack it first."
    ),
}
_WEB_PAGE = re.compile(rb"\s*<(?:!doctype|html|\?xml|head|body|table)", re.IGNORECASE)
_JSON = re.compile(rb'\s*(?:\[\s*[\[\]{]|\{\s*["}])')


def read_records(
    path: Any,
    *,
    input_units: str | None = None,
    date_order: str | None = None,
    columns: Mapping[str, str] | None = None,
    **reading: Any,
) -> list[Record]:
    """Read the records in one file, one for each station. The format is recognised by content.

    A station that cannot be read beside others that can is a warning.
    `snowtools.datasets.load_records` lists it instead, and adds positions from the station lists.

    Parameters
    ----------
    path : path-like, or a pandas or xarray object
        A snow service's file, or a table of your own as CSV, TSV or Excel.
    input_units, date_order, columns, **reading : optional
        What the file leaves open, as for `load_records`.

    Returns
    -------
    list of Record
        Depth and water equivalent are in mm.

    Examples
    --------
    >>> import pandas as pd
    >>> table = pd.DataFrame({"winter": [2001, 2002], "lumi (cm)": [41, 58]})
    >>> (record,) = read_records(table, columns={"depth": "lumi (cm)"})
    >>> record.values["depth_mm"].to_dict()
    {2001: 410.0, 2002: 580.0}
    """
    read = read_frame if frames.is_frame(path) else read_file
    network = read(path, ReadOptions(input_units, date_order, columns, **reading))
    for name, reason in network.failures.items():
        warnings.warn(f"{name} was not read. {reason}", SnowtoolsWarning, stacklevel=2)
    return list(network.records)


def read_file(path: PathLike, reading: ReadOptions = NO_OPTIONS) -> Network:
    """As `read_records`, with the stations that could not be read."""
    with blaming(str(path)):
        content = unpack.file_bytes(Path(path))
    return read_content(content, str(path), reading)


def read_content(content: bytes, name: str, reading: ReadOptions = NO_OPTIONS) -> Network:
    """As `read_file`, for the content of a file called `name`."""
    options = reading.stated()

    def read() -> Network:
        limits.require_within(len(content), limits.MAX_FILE_BYTES, "bytes")
        source = Source(name, "", hashlib.sha256(content).hexdigest())
        return _read(unpack.gunzipped(content), source, options, in_archive=False)

    return _some_records(read, name)


def read_frame(given: Any, reading: ReadOptions = NO_OPTIONS) -> Network:
    """As `read_file`, for a Series, DataFrame, DataArray or Dataset."""
    options = reading.stated()

    def read() -> Network:
        if frames.is_pandas(given):
            return frames.read_table(given, given, options)
        from snowtools.records.station_arrays import read_array

        return read_array(given, options)

    return _some_records(read, type(given).__name__)


def _some_records(read: Callable[[], Network], name: str) -> Network:
    try:
        network = read()
    except InputError as error:
        raise Network((), {name: failure(name, error)}).refusal() from error
    if not network.records:
        raise network.refusal()
    return each_station_once(network)


def _read(content: bytes, source: Source, options: Stated, *, in_archive: bool) -> Network:
    if content.startswith(unpack.ZIP):
        archive = unpack.opened_zip(content)
        if unpack.is_workbook(archive):
            return read_workbook(content, source, options)
        if not in_archive:
            return _read_archive(archive, source, options)
    if content.startswith(_NETCDF_STARTS):
        from snowtools.records.station_arrays import read_netcdf  # It imports xarray.

        return read_netcdf(content, source, options)
    for starts, reason in _REFUSED_STARTS.items():
        if content.startswith(starts):
            raise InputError(reason)
    content, notes = as_utf8(content)
    return _read_text(content, source, options).noted(*notes)


def _read_text(content: bytes, source: Source, options: Stated) -> Network:
    if not content or content.isspace():
        raise InputError("the file is empty. Download or save it again.")
    fixed = ["The format fixes its columns; --column is not used."] * bool(options.columns)
    for_tables = bool(options.codes) or options.override_file
    fixed += ["The format fixes its units and codes; those given are not used."] * for_tables
    if ghcn.is_dly(content):
        return ghcn.read_dly(content, source).noted(*fixed)
    if _WEB_PAGE.match(content):
        raise InputError(
            "it is a web page, perhaps a server's error page. Download the CSV itself."
        )
    if _JSON.match(content):
        return awdb.read_awdb(content, source).noted(*fixed)
    if not for_tables and (network := snotel.read_snotel(content, source)):
        return network.noted(*fixed)
    return read_text_table(content, source, options)


def _read_archive(archive: zipfile.ZipFile, source: Source, options: Stated) -> Network:
    names = unpack.member_names(archive)
    if "mimetype" in names or "[Content_Types].xml" in names:
        raise InputError("it is an office document other than .xlsx. Save it as .xlsx or CSV.")
    if not names:
        raise InputError("the ZIP file holds no station files.")
    parts, unpacked, stations = [], 0, 0
    for name in names:
        path = f"{source.path}/{name}"
        try:
            content = unpack.gunzipped(unpack.member_bytes(archive, name))
            unpacked += unpack.unpacked_size(content)
            limits.require_within(unpacked, limits.MAX_UNPACKED_BYTES, "bytes once unpacked")
            parts.append(_read(content, replace(source, path=path), options, in_archive=True))
            if not parts[-1].records:  # Listed as the file, since its station may have others.
                parts[-1] = Network((), {path: failure("", parts[-1].refusal())})
        except limits.LimitError:
            raise
        except InputError as error:
            parts.append(Network((), {path: failure(path, error)}))
        stations += len(parts[-1].records)
        limits.require_within(stations, limits.MAX_STATIONS_IN_FILE, "stations")
    return joined(parts)
