"""What to do with the result of `snowtools.grid_loads`: carry it to sites, and check it."""

from snowtools.studies.grid_downscaling import downscale, grid_extent
from snowtools.studies.grid_stations import compare_with_stations

__all__ = ["compare_with_stations", "downscale", "grid_extent"]
