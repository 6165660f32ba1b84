"""Files to station records."""

from snowtools.lazy import lazy_names
from snowtools.records.model import Record, Source, Station
from snowtools.records.network import Network
from snowtools.records.reading import read_records

__all__ = ["Network", "Record", "Source", "Station", "read_records"]
__getattr__, __dir__ = lazy_names(__name__, {})
