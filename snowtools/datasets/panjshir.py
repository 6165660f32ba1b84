"""Real ERA5 snow water equivalent: 5 × 9 cells over the Panjshir basin, Afghanistan, 1979-2021."""

import xarray as xr

from snowtools.datasets.store import pinned_path
from snowtools.records.grids import read_geotiff


def panjshir_grid() -> xr.DataArray:
    """Daily values in whole mm (Copernicus, via T. Stillinger), for `grid_loads`."""
    image, dates = (pinned_path(f"pinned/era5_panjshir_{n}") for n in ("swe.tif", "dates.csv"))
    return read_geotiff(image, dates, units="mm").assign_attrs(title="ERA5, Panjshir")
