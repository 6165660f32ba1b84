"""The files behind a station, which a result reads again when it needs the daily readings."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from snowtools.datasets.duplicates import without_duplicates
from snowtools.datasets.loading import read_located
from snowtools.errors import InputError
from snowtools.files import checksum
from snowtools.records import Record
from snowtools.records.network import joined
from snowtools.records.options import ReadOptions


class InputFile(NamedTuple):
    name: str  # as it was given
    absolute: str
    sha256: str

    @property
    def path(self) -> Path:
        """By its name if it has moved, as with a result that is opened on another machine."""
        return Path(self.absolute if Path(self.absolute).is_file() else self.name)

    def change(self) -> str:
        """What has become of it since it was read, or ''."""
        try:
            same = checksum(self.path) == self.sha256
        except (OSError, InputError):
            return f"{self.name} can no longer be read"
        return "" if same else f"{self.name} has changed since the loads were computed"


def read_again(files: Sequence[InputFile], reading: ReadOptions) -> dict[str, Record]:
    """The records of files that were read together, by station."""
    if changes := [change for file in files if (change := file.change())]:
        raise InputError(f"{changes[0]}. Put it back, or compute the loads again.")
    network = without_duplicates(joined(read_located(file.path, reading) for file in files))
    return {record.station.id: record for record in network.records}
