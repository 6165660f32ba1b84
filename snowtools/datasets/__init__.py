"""Bundled tables, downloaded data sets and simulated networks."""

from snowtools.datasets.collection import station_files, station_list
from snowtools.datasets.fetching import fetch
from snowtools.datasets.loading import load_records, read_bytes
from snowtools.datasets.search import find_stations
from snowtools.lazy import lazy_names
from snowtools.records import Network as Network

_HOMES = {
    "download_era5": ".era5_download",
    "us_elevation": ".elevation",
    "world_elevation": ".elevation",
}
__all__ = ["fetch", "find_stations", "load_records", "read_bytes", "station_files", "station_list"]
__all__ += list(_HOMES)
__getattr__, __dir__ = lazy_names(__name__, _HOMES)
