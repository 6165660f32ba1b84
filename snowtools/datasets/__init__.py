"""Bundled tables, downloaded data sets and simulated networks."""

from snowtools.datasets.collection import station_files, station_list
from snowtools.datasets.loading import load_records
from snowtools.records import Network

__all__ = ["Network", "load_records", "station_files", "station_list"]
