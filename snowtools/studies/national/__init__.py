"""The national study (Bean et al. 2021), from folders of raw records to loads at sites."""

from snowtools.datasets.national_sites import national_sites
from snowtools.studies.national.chain import network_loads, screen_records
from snowtools.studies.national.result import NetworkLoads

__all__ = ["NetworkLoads", "national_sites", "network_loads", "screen_records"]
