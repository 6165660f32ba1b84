"""Files, folders and station ids to a Network.

`load_records` is `expand_inputs`, then `read_located` on each path, then `without_duplicates`.
A pipeline can run the middle step in worker processes.
"""

import os
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from snowtools.datasets.bundled import bundled_path
from snowtools.datasets.duplicates import without_duplicates
from snowtools.datasets.providers import station_path
from snowtools.datasets.station_lists import located
from snowtools.errors import InputError, SettingError, SnowtoolsError
from snowtools.files import PathLike
from snowtools.records import Network, Record, limits
from snowtools.records.identifiers import may_be_record, provider_station
from snowtools.records.network import joined
from snowtools.records.reading import read_content, read_file

Input = PathLike | Record | Network
Inputs = Input | Iterable[Input]

_EXAMPLES = {"kutahya": "kutahya.csv", "kütahya": "kutahya.csv"}


def load_records(
    inputs: Inputs, *, input_units: str | None = None, date_order: str | None = None
) -> Network:
    """Read files, folders, station ids, Records and Networks, one or many.

    An input that cannot be read is listed in `failures`; if none can be read, that is an error.
    `input_units` and `date_order` are those of `snowtools.records.read_records`.
    """
    items, failures = expand_inputs(inputs)
    parts = (
        read_located(item, input_units=input_units, date_order=date_order)
        if isinstance(item, Path)
        else Network((item,))
        for item in items
    )
    network = without_duplicates(joined([Network((), failures), *parts]))
    if not network.records:
        raise InputError(network.summary_of_failures())
    return network


def read_bytes(
    content: bytes | bytearray | memoryview,
    name: str,
    *,
    input_units: str | None = None,
    date_order: str | None = None,
) -> Network:
    """As `load_records`, for the content of an uploaded file called `name`."""
    network = read_content(bytes(content), name, input_units=input_units, date_order=date_order)
    return without_duplicates(Network(tuple(map(located, network.records)), network.failures))


def expand_inputs(inputs: Inputs) -> tuple[list[Path | Record], dict[str, str]]:
    """The files and ready records among the inputs, and why any input gave none.

    Station ids are downloaded if need be. If nothing is left, the first error is raised.
    """
    if isinstance(inputs, pd.DataFrame):
        raise InputError(
            "Cannot read a DataFrame as records. Give winter maxima in kPa to fit_maxima, or save "
            "the table as CSV, with units in its headings, and give that file."
        )
    single = isinstance(inputs, str | bytes | os.PathLike | Record | Network)
    single |= not isinstance(inputs, Iterable)
    items: list[Path | Record] = []
    failures: dict[str, str] = {}
    errors: list[SnowtoolsError] = []
    for given in [inputs] if single else inputs:  # type: ignore[union-attr]
        if isinstance(given, Record):
            items.append(given)
        elif isinstance(given, Network):
            items += given.records
            failures |= given.failures
        elif isinstance(given, str | os.PathLike):
            try:
                items += _paths(os.fspath(given))
            except SnowtoolsError as error:
                failures[os.fspath(given)] = str(error)
                errors.append(error)
        else:
            raise InputError(f"Cannot read {given!r}. Give a file, a folder or a station id.")
    if not items:
        reasons = Network((), failures).summary_of_failures()
        kind = type(errors[0]) if errors else InputError
        raise kind(reasons or "No input was given. Name a file, a folder or a station id.")
    if len(items) > limits.MAX_STATIONS:
        raise InputError(f"The limit is {limits.MAX_STATIONS:,} files at once. Split the batch.")
    return items, failures


def read_located(
    path: PathLike, *, input_units: str | None = None, date_order: str | None = None
) -> Network:
    """One file's records, completed from the station lists. A bad file is a failure, not raised."""
    try:
        network = read_file(path, input_units=input_units, date_order=date_order)
        folder = Path(os.path.abspath(path)).parent  # noqa: PTH100 - a link keeps its own folder
        records = tuple(located(record, folder) for record in network.records)
    except SettingError:
        raise
    except SnowtoolsError as error:
        return Network((), {os.fspath(path): str(error)})
    return Network(records, network.failures)


def _paths(given: str) -> list[Path]:
    if not given.strip():
        raise InputError("An input is empty. Give a file, a folder or a station id.")
    path = Path(os.path.expanduser(given))  # noqa: PTH111 - Path.expanduser raises on '~$a.xlsx'
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on an overlong name
        return _files_in(path)
    if os.path.lexists(path):
        return [path]
    if example := _EXAMPLES.get(given.lower()):
        return [bundled_path(example)]
    if station := provider_station(given):
        return [station_path(station)]
    raise InputError(
        f"{given}: there is no such file or folder, and it is not a station id such as "
        "USW00023062 or 415:CO:SNTL. `snowtools stations NAME` finds ids."
    )


def _files_in(folder: Path) -> list[Path]:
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
