"""Files, folders and station ids to a Network.

`load_records` is `expand_inputs`, then `read_located` on each path, then `without_duplicates`.
The chain in loads/ runs the middle step in worker processes.
"""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

from snowtools.datasets.bundled import bundled_path
from snowtools.datasets.duplicates import without_duplicates
from snowtools.datasets.providers import station_path
from snowtools.datasets.station_lists import located
from snowtools.errors import InputError, SettingError, SnowtoolsError
from snowtools.files import PathLike, is_result_file
from snowtools.records import Network, Record, limits
from snowtools.records.frames import is_frame
from snowtools.records.identifiers import may_be_record, provider_station
from snowtools.records.network import joined
from snowtools.records.options import NO_OPTIONS, Codes, ReadOptions
from snowtools.records.questions import failure
from snowtools.records.reading import read_content, read_file, read_frame

if TYPE_CHECKING:
    import xarray as xr

Input: TypeAlias = (
    "PathLike | Record | Network | pd.Series | pd.DataFrame | xr.DataArray | xr.Dataset"
)
Inputs: TypeAlias = "Input | Iterable[Input]"

_EXAMPLES = {"kutahya": "kutahya.csv", "kütahya": "kutahya.csv"}


def load_records(
    inputs: Inputs,
    *,
    input_units: str | None = None,
    date_order: str | None = None,
    columns: Mapping[str, str] | None = None,
    missing_codes: Codes = None,
    trace_codes: Codes = None,
    no_snow_codes: Codes = None,
    override_file: bool = False,
) -> Network:
    """Read the snow records in files, folders, station ids, and pandas or xarray objects.

    Formats are recognised by content, and files of one station become one record. An input that
    cannot be read is listed in `failures`; if none can be read, that is an error.

    Parameters
    ----------
    inputs : path-like, str, Series, DataFrame, DataArray, Dataset, Record, Network, or a list
        A string is a file, a folder, a station id such as "USW00023062" or "415:CO:SNTL", or the
        example "kutahya". A pandas or xarray object is read like a file: its name or headings
        give quantity and unit, as in "swe_mm", or an xarray `units` attribute gives the unit.
    input_units : str, optional
        The units of a table that names none: "in", "mm", "cm", "m", "psf" or "kPa", or one for
        each quantity, as in "depth=cm,swe=mm". "depth=cm" also says what unnamed values are.
    date_order : {"dmy", "mdy", "ymd"}, optional
        Settles dates such as 01/02/2003.
    columns : mapping of str to str, optional
        Which heading is which, as in ``{"depth": "HS_after_qc"}``. The keys are "depth", "swe",
        "load", "date", "year", "month", "day", "doy" (day of the year), "hour" and "site". It also
        confirms a heading that was flagged as not wholly understood.
    missing_codes, trace_codes, no_snow_codes : number, str, or a list of them, optional
        The table's own codes, as in ``no_snow_codes=-1``. A trace counts as zero.
    override_file : bool, default False
        Whether `input_units` and `columns` hold even where the file contradicts them. Otherwise
        such a file is refused.

    Returns
    -------
    Network
        A record for each station, with depth and water equivalent in mm, and the failures.

    Examples
    --------
    >>> import pandas as pd
    >>> peaks = pd.Series([4.0, 6.5], index=[2001, 2002], name="swe_in")
    >>> (record,) = load_records(peaks).records
    >>> record.step, record.values["swe_mm"].round(1).to_dict()
    ('winter', {2001: 101.6, 2002: 165.1})
    """
    options = ReadOptions(
        input_units, date_order, columns, missing_codes, trace_codes, no_snow_codes, override_file
    )
    items, failures = expand_inputs(inputs, options)
    parts = (
        read_located(item, options) if isinstance(item, Path) else Network((item,))
        for item in items
    )
    network = without_duplicates(joined([Network((), failures), *parts]))
    if not network.records:
        raise network.refusal()
    return network


def read_bytes(
    content: bytes | bytearray | memoryview,
    name: str,
    *,
    input_units: str | None = None,
    date_order: str | None = None,
    columns: Mapping[str, str] | None = None,
    **reading: Any,
) -> Network:
    """Read the snow records in the content of an uploaded file.

    Parameters
    ----------
    content : bytes
        The whole file.
    name : str
        The file's name, which also names a station that the content does not.
    input_units, date_order, columns, **reading : optional
        What the file leaves open, as for `load_records`.

    Returns
    -------
    Network
        A record for each station, with depth and water equivalent in mm, and the failures.

    Examples
    --------
    >>> read_bytes(b"winter,load (kPa)\\n2001,1.2\\n", "aspen.csv")
    <Network of 1: aspen>
    """
    options = ReadOptions(input_units, date_order, columns, **reading)
    network = read_content(bytes(content), name, options)
    return without_duplicates(Network(tuple(map(located, network.records)), network.failures))


def is_one_input(inputs: Any) -> bool:
    return isinstance(inputs, str | bytes) or not isinstance(inputs, Iterable) or is_frame(inputs)


def expand_inputs(
    inputs: Inputs, reading: ReadOptions = NO_OPTIONS
) -> tuple[list[Path | Record], dict[str, str]]:
    """The files and ready records among the inputs, and why any input gave none.

    Station ids are downloaded if need be, and pandas and xarray objects are read with the options
    in `reading`. If nothing is left, the first error is raised.
    """
    items: list[Path | Record] = []
    failures: dict[str, str] = {}
    errors: list[SnowtoolsError] = []
    for number, given in enumerate([inputs] if is_one_input(inputs) else inputs, 1):  # type: ignore[arg-type]
        if isinstance(given, Record):
            items.append(given)
        elif isinstance(given, Network):
            items += given.records
            failures |= given.failures
        elif is_frame(given):
            try:
                network = read_frame(given, reading)
            except InputError as error:
                network = Network((), {f"input {number}": failure("", error)})
            items += map(located, network.records)
            failures |= network.failures
        elif isinstance(given, str | os.PathLike):
            try:
                items += _paths(os.fspath(given))
            except SnowtoolsError as error:
                failures[os.fspath(given)] = str(error)
                errors.append(error)
        else:
            raise InputError(
                f"Cannot read {given!r:.80}. Give a file, a folder, a station id, or a pandas or "
                "xarray object."
            )
    if not items and failures and not errors:
        raise Network((), failures).refusal()
    if not items:
        reasons = Network((), failures).summary_of_failures()
        kind = type(errors[0]) if errors else InputError
        raise kind(reasons or "No input was given. Name a file, a folder or a station id.")
    if len(items) > limits.MAX_STATIONS:
        raise InputError(f"The limit is {limits.MAX_STATIONS:,} files at once. Split the batch.")
    return items, failures


def read_located(path: PathLike, reading: ReadOptions = NO_OPTIONS) -> Network:
    """One file's records, completed from the station lists. A bad file is a failure, not raised."""
    try:
        network = read_file(path, reading)
        folder = Path(os.path.abspath(path)).parent  # noqa: PTH100 - a link keeps its own folder
        records = tuple(located(record, folder) for record in network.records)
    except SettingError:
        raise
    except SnowtoolsError as error:
        return Network((), {os.fspath(path): failure("", error)})
    return Network(records, network.failures)


def _paths(given: str) -> list[Path]:
    if not given.strip():
        raise InputError("An input is empty. Give a file, a folder or a station id.")
    path = Path(os.path.expanduser(given))  # noqa: PTH111 - Path.expanduser raises on '~$a.xlsx'
    example, station = _EXAMPLES.get(given.lower()), provider_station(given)
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on an overlong name
        files = files_in(path)
        # A result is often saved under its station's name, and must not hide the station.
        if not (example or station) or not all(map(is_result_file, files)):
            return files
    elif os.path.lexists(path):
        return [path]
    if example:
        return [bundled_path(example)]
    if station:
        return [station_path(station)]
    raise InputError(
        f"{given}: there is no such file or folder, and it is not a station id such as "
        "USW00023062 or 415:CO:SNTL. `snowtools stations NAME` finds ids."
    )


def files_in(folder: Path) -> list[Path]:
    """The files in a folder and below it, except station lists, hidden files and read-mes."""
    files: list[Path] = []
    for parent, folders, names in os.walk(folder, onerror=_refuse_unreadable):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__")))
        files += (Path(parent, name) for name in sorted(names) if may_be_record(name))
        if len(files) > limits.MAX_STATIONS:
            break
    if not files:
        raise InputError(f"{folder}: the folder holds no station files. Check the path.")
    return files


def _refuse_unreadable(error: OSError) -> None:
    raise InputError(f"{error.filename}: {error.strerror}. Check the folder's permissions.")
