"""The axes of a grid, in each layout that the Climate Data Store has used."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from snowtools.errors import InputError
from snowtools.records import cf

_GRAVITY = 9.80665  # m/s², as ECMWF defines geopotential
STATIONS = "it holds stations or other points, not a grid. Read it with `snowtools loads`."
FINAL, MIXED, PRELIMINARY = range(3)  # ERA5 and ERA5T, in order of preference


class Axes(NamedTuple):
    """What a variable calls its axes."""

    time: str
    latitude: str
    longitude: str


def axes_of(array: xr.DataArray) -> Axes:
    axes = Axes(*(_axis(array, axis) for axis in Axes._fields))
    if len(set(axes)) < 3:
        raise InputError(STATIONS)
    for name, size in array.sizes.items():
        if size == 0:
            raise InputError(f"its axis {name!r} is empty. Download it again.")
        if size > 1 and name not in (*axes, "expver"):
            raise InputError(
                f"{array.name!r} has a further axis, {name!r}, of {size}. Select one member."
                + " From ERA5, request the product type 'reanalysis'." * (array.name == "sd")
            )
    return axes


def _axis(array: xr.DataArray, axis: str) -> str:
    """A scalar coordinate counts as an axis of one."""
    coordinate = _coordinate(array, axis)
    return str(coordinate.dims[0] if coordinate.ndim else coordinate.name)


def _coordinate(array: xr.DataArray, axis: str) -> xr.DataArray:
    lines = {name: coordinate for name, coordinate in array.coords.items() if coordinate.ndim < 2}
    if (name := cf.axis_among(lines, axis)) is None:
        raise InputError(
            f"{array.name!r} has no {' or '.join(cf.AXIS_NAMES[axis][:3])} axis, only: "
            f"{', '.join(map(str, array.dims))}. Give a regular latitude-longitude grid over time."
        )
    return array[name]


def times_of(dataset: xr.Dataset, array: xr.DataArray) -> pd.DatetimeIndex:
    name = str(_coordinate(array, "time").name)
    times = pd.DatetimeIndex(np.atleast_1d(cf.dates_of(dataset, name)))
    if times.hasnans:
        raise InputError(
            f"not all of its axis {name!r} are calendar dates. Remove the empty steps."
        )
    return times.as_unit("s")


def positions_of(array: xr.DataArray) -> tuple[np.ndarray, np.ndarray]:
    """Latitudes and longitudes in the file's order; longitudes from −180°, unless they cross it."""
    latitude, longitude = (
        np.atleast_1d(_coordinate(array, axis).to_numpy()).astype(float)
        for axis in ("latitude", "longitude")
    )
    if not ((np.abs(latitude) <= 90).all() and (np.abs(longitude) <= 360).all()):
        raise InputError("its positions are not degrees. Give a latitude-longitude grid.")
    western, eastern = (longitude + 180) % 360 - 180, longitude % 360
    longitude = eastern if np.ptp(eastern) < np.ptp(western) - 1e-3 else western
    # Older files hold positions in single precision.
    latitude, longitude = latitude.round(4), longitude.round(4)
    if len(set(latitude)) < len(latitude) or len(set(longitude)) < len(longitude):
        raise InputError("a latitude or longitude occurs twice. Remove the repeated cells.")
    return latitude, longitude


def versions_of(array: xr.DataArray, steps: int) -> np.ndarray:
    """FINAL, MIXED or PRELIMINARY for each time step."""
    if "expver" not in array.coords:
        return np.full(steps, FINAL)
    if "expver" in array.dims and array.sizes["expver"] > 1:
        return np.full(steps, MIXED)
    return np.broadcast_to(np.where(_is_final(array), FINAL, PRELIMINARY), steps)


def _is_final(array: xr.DataArray) -> np.ndarray:
    return np.char.lstrip(np.atleast_1d(array["expver"].to_numpy()).astype(str), "0") != "5"


def as_cube(array: xr.DataArray, axes: Axes) -> np.ndarray:
    """The values as (time, latitude, longitude). Final ERA5 wins over preliminary."""
    array = array.compute()
    if "expver" in array.dims:
        order = np.argsort(~_is_final(array), kind="stable")
        merged, *others = (array.isel(expver=index, drop=True) for index in order)
        for other in others:
            merged = merged.fillna(other)
        array = merged
    sizes = {name: array.sizes.get(name, 1) for name in axes}
    single = [name for name in array.dims if name not in axes]
    return array.variable.squeeze(single).set_dims(sizes).transpose(*axes).to_numpy()


def elevation_in(dataset: xr.Dataset) -> xr.DataArray | None:
    """The cells' height in m, from ERA5's surface geopotential `z` or from `elevation_m`."""
    if "elevation_m" in dataset.variables:
        array, per_metre = dataset["elevation_m"], 1.0
    elif "z" in dataset.data_vars and str(dataset["z"].attrs.get("units")).startswith("m**2"):
        array, per_metre = dataset["z"], _GRAVITY
    else:
        return None
    if {"level", "pressure_level", "isobaricInhPa"} & set(array.coords):
        return None  # The height of a pressure level, not of the ground.
    axes = Axes("", _axis(array, "latitude"), _axis(array, "longitude"))
    first = array.isel({name: 0 for name in array.dims if name not in (*axes, "expver")})
    latitude, longitude = positions_of(array)
    metres = as_cube(first, axes)[0].astype(float) / per_metre
    return xr.DataArray(metres, {"latitude": latitude, "longitude": longitude}, name="elevation_m")
