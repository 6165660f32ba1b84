"""Gridded snow water equivalent: ERA5, ERA5-Land and files like them, read a block at a time."""

from snowtools.records.grids.geotiff import read_geotiff
from snowtools.records.grids.grid import SnowGrid
from snowtools.records.grids.opening import open_grid

__all__ = ["SnowGrid", "open_grid", "read_geotiff"]
