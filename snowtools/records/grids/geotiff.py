"""A GeoTIFF with one band per date, such as the Panjshir grid."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import tifffile
import xarray as xr

from snowtools.errors import InputError
from snowtools.files import PathLike
from snowtools.records import limits, unpack
from snowtools.records.grids.containers import named_errors

_GEOGRAPHIC, _PIXEL_IS_POINT = 2, 2
# Only spellings in which day and month cannot be swapped.
_DATE_FORMATS = ("ISO8601", "%d-%b-%Y %H:%M:%S", "%d-%b-%Y")


def read_geotiff(path: PathLike, dates: PathLike | Iterable[Any], *, units: str) -> xr.DataArray:
    """Read a GeoTIFF whose bands are snow water equivalent on successive dates.

    Parameters
    ----------
    path : str or path-like
        The image, on a grid of latitude and longitude.
    dates : str, path-like or iterable
        One date for each band, or a text file with one on each line.
    units : str
        The unit of water equivalent: "m", "cm", "mm", "in" or "kg/m2".

    Returns
    -------
    xarray.DataArray
        The bands, in memory, to give to `open_grid` or `grid_loads`.
    """
    times = _dates(dates)
    with named_errors(path):
        try:
            values, latitude, longitude = read_bands(Path(path))
        except InputError:
            raise
        except (ValueError, LookupError, OSError, ImportError) as error:
            raise InputError(
                f"it cannot be read as a GeoTIFF ({error}). Convert it to NetCDF."
            ) from error
        if len(values) != len(times):
            raise InputError(
                f"it has {len(values):,} bands, for {len(times):,} dates. Give one date per band."
            )
    axes = {"time": times, "latitude": latitude, "longitude": longitude}
    return xr.DataArray(values, axes, name="swe", attrs={"units": units, "title": Path(path).name})


def read_bands(path: Path) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    with tifffile.TiffFile(path) as file:
        image, where = file.series[0], file.geotiff_metadata or {}
        if where.get("GTModelTypeGeoKey") != _GEOGRAPHIC or "ModelPixelScale" not in where:
            raise InputError("it is not a latitude-longitude grid. Reproject it to WGS 84.")
        limits.require_within(image.nbytes, limits.MAX_UNPACKED_BYTES, "bytes once unpacked")
        stored = np.moveaxis(image.asarray(), [image.axes.index(a) for a in "YX"], [-2, -1])
        missing = file.pages.first.tags.valueof("GDAL_NODATA")
    values = stored.reshape(-1, *stored.shape[-2:]).astype(np.float32)
    if missing is not None:
        values[values == np.float32(missing)] = np.nan
    column, row, _, west, north, _ = where["ModelTiepoint"]
    width, height, _ = where["ModelPixelScale"]
    centre = 0.0 if where.get("GTRasterTypeGeoKey") == _PIXEL_IS_POINT else 0.5
    latitude = north - (np.arange(values.shape[1]) + centre - row) * height
    return values, latitude, west + (np.arange(values.shape[2]) + centre - column) * width


def _dates(dates: PathLike | Iterable[Any]) -> pd.DatetimeIndex:
    label = "The dates"
    if not isinstance(dates, Iterable) or isinstance(dates, str):
        label = str(dates)
        with named_errors(label):
            lines = unpack.file_bytes(Path(dates)).decode("utf-8-sig", "replace").splitlines()
        dates = [line.strip() for line in lines if any(map(str.isdigit, line))]
    texts = list(map(str, dates))
    for spelling in _DATE_FORMATS:
        times = pd.to_datetime(texts, format=spelling, errors="coerce")
        if not times.hasnans:
            return times
    raise InputError(f"{label}: not all are dates. Write one on each line, like 1979-01-31.")
