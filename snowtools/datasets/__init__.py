"""Bundled tables, downloaded data sets and simulated networks."""

from snowtools.datasets.collection import station_files, station_list
from snowtools.datasets.fetching import fetch
from snowtools.datasets.loading import load_records, read_bytes
from snowtools.datasets.search import find_stations
from snowtools.records import Network

__all__ = [
    "Network",
    "fetch",
    "find_stations",
    "load_records",
    "read_bytes",
    "station_files",
    "station_list",
]
