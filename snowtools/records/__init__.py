"""Files to station records."""

from snowtools.records.model import Record, Source, Station

__all__ = ["Record", "Source", "Station"]
