"""Files, folders and xarray objects to one SnowGrid."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from snowtools.arguments import require_switch
from snowtools.errors import InputError
from snowtools.records import cf, limits
from snowtools.records.grids import layouts, variables
from snowtools.records.grids.containers import NetCDFFile, is_tiff, named_errors, netcdf_files
from snowtools.records.grids.grid import Part, SnowGrid
from snowtools.records.grids.variables import GridOptions

MAX_GRID_CELLS = 7_000_000  # ERA5-Land's whole globe has 6.5 million
MAX_STEPS = 2_000_000  # two centuries of hours
_SUFFIXES = (".nc", ".nc4", ".zip", ".nc.gz")
_NOISE_MM = 0.01


def open_grid(
    inputs: Any,
    *,
    variable: str | None = None,
    input_units: str | None = None,
    override_file: bool = False,
) -> SnowGrid:
    """Open NetCDF files, ZIPs or folders of them, or xarray objects, as one grid over time.

    Only the axes are read. The files must cover the same cells; one with ERA5's geopotential
    gives their elevation. An xarray object's names and attributes count as a file's do, and a
    DataArray without a name is taken for ERA5's `sd`.

    Parameters
    ----------
    inputs : path-like, xarray.Dataset or xarray.DataArray, or several of them; or a SnowGrid
        The snow water equivalent, over time, latitude and longitude.
    variable : str, optional
        The variable that holds it, if its name and attributes do not say so.
    input_units : str, optional
        Its unit ("m", "cm", "mm", "in" or "kg/m2"), if its `units` attribute leaves that open.
    override_file : bool, default False
        Follow `variable` and `input_units` even where the file contradicts them.

    Returns
    -------
    SnowGrid
        The axes, and the means to read the values a block at a time.

    Examples
    --------
    >>> axes = {"time": pd.date_range("2020-01-01", periods=3), "latitude": [46], "longitude": [8]}
    >>> snow = xr.DataArray(np.full((3, 1, 1), 2.5), axes, name="swe", attrs={"units": "cm"})
    >>> float(open_grid(snow).water_equivalent().max())
    25.0
    """
    if isinstance(inputs, SnowGrid):
        return inputs
    require_switch("override_file", override_file)
    options = GridOptions(variable, input_units, override_file)
    found: list[_Contents] = []
    for sources in _grouped_sources(inputs):
        inside = [_contents(source, options) for source in sources]
        # A ZIP may hold other variables too, but each file must give something.
        if not any(item.part or item.elevation is not None for item in inside):
            raise _refusal(inside)
        found += inside
    if not (parts := [item.part for item in found if item.part]):
        raise _refusal(found)
    return _joined(parts, [item.elevation for item in found if item.elevation is not None])


class _Contents(NamedTuple):
    part: Part | None
    elevation: xr.DataArray | None
    lack: str  # why there is no part


def _refusal(found: list[_Contents]) -> InputError:
    return InputError("\n".join(item.lack for item in found[:3]))


def _contents(source: NetCDFFile | xr.Dataset, options: GridOptions) -> _Contents:
    def look(dataset: xr.Dataset, label: str) -> _Contents:
        if dataset.sizes.get(cf.station_dimension(dataset), 1) > 1:
            raise InputError(layouts.STATIONS)
        elevation = layouts.elevation_in(dataset)
        if (name := variables.water_variable(dataset, options)) is None:
            lack = variables.why_no_water(dataset, options.variable)
            return _Contents(None, elevation, f"{label}: {lack}")
        return _Contents(_part(source, label, dataset, name, options), elevation, "")

    if isinstance(source, NetCDFFile):
        with source.opened() as dataset:
            return look(dataset, str(source))
    label = str(source.attrs.get("title", "xarray object"))
    with named_errors(label):
        return look(source, label)


def _grouped_sources(inputs: Any) -> Iterator[Sequence[NetCDFFile | xr.Dataset]]:
    """For each file or object, the data sets in it."""
    single = isinstance(inputs, str | os.PathLike | xr.Dataset | xr.DataArray)
    items = [inputs] if single or not np.iterable(inputs) else list(inputs)
    if not items:
        raise InputError("No grid was given. Name a NetCDF file, a ZIP or a folder.")
    for item in items:
        if isinstance(item, xr.DataArray):
            yield [item.to_dataset(name=item.name or "sd", promote_attrs=True)]
        elif isinstance(item, xr.Dataset):
            yield [item]
        elif isinstance(item, str | os.PathLike):
            for path in _files_at(Path(item).expanduser()):
                if is_tiff(path):
                    raise InputError(
                        f"{path}: a GeoTIFF states neither dates nor unit. Give it alone, with "
                        "--dates and --input-units, or use read_geotiff."
                    )
                yield netcdf_files(path)
        else:
            raise InputError(
                f"Cannot read a grid from {type(item).__name__}. Give a path or an xarray object."
            )


def _files_at(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    files = sorted(
        file
        for file in path.iterdir()
        if file.name.lower().endswith(_SUFFIXES) and not file.name.startswith(".")
    )
    if not files:
        raise InputError(f"{path}: the folder has no {', '.join(_SUFFIXES)} file. Check the path.")
    return files


def _part(
    source: NetCDFFile | xr.Dataset,
    label: str,
    dataset: xr.Dataset,
    name: str,
    options: GridOptions,
) -> Part:
    array = dataset[name]
    axes = layouts.axes_of(array)
    steps, rows, columns = (array.sizes.get(axis, 1) for axis in axes)
    limits.require_within(steps, MAX_STEPS, "time steps")
    limits.require_within(rows * columns, MAX_GRID_CELLS, "cells")
    if array.dtype.kind not in "iuf":
        raise InputError(f"{array.name!r} does not hold numbers. Choose another --variable.")
    coding, factor = cf.coding_of(array), variables.mm_per_unit(array, options)
    stored = array.encoding.get("preferred_chunks", {})
    if array.chunks:
        stored = {axis: sizes[0] for axis, sizes in array.chunksizes.items()}
    latitude, longitude = layouts.positions_of(array)
    # Packing puts zero up to half a step away from where it belongs.
    packing_step = abs(float(array.encoding.get("scale_factor", 0))) * factor
    return Part(
        source=source if isinstance(source, NetCDFFile) else array,
        label=label,
        variable=name,
        axes=axes,
        times=layouts.times_of(dataset, array),
        versions=layouts.versions_of(array, steps),
        latitude=latitude,
        longitude=longitude,
        chunk=tuple(stored.get(axis, 1) for axis in axes),
        mm_per_unit=factor,
        noise_mm=max(_NOISE_MM, 0.51 * packing_step),
        coding=coding,
        statistic=cf.time_statistic(array),
        era5=variables.is_era5(dataset, name),
        simulated=bool(dataset.attrs.get("simulated") or array.attrs.get("simulated")),
        notes=(coding.note(name), variables.override_note(array, options)),
    )


def _joined(parts: list[Part], heights: list[xr.DataArray]) -> SnowGrid:
    first = parts[0]
    latitude, longitude = np.sort(first.latitude), np.sort(first.longitude)
    for part in parts[1:]:
        if not (_same(part.latitude, latitude) and _same(part.longitude, longitude)):
            raise InputError(
                f"{part.label} covers other cells than {first.label}. Give files of one area and "
                "one product, and run other areas on their own."
            )
    monthly = _all_monthly(parts)
    every = np.concatenate([part.times.to_numpy() for part in parts])
    versions = np.concatenate([part.versions for part in parts])
    order = np.argsort(versions, kind="stable")
    times, chosen = np.unique(every[order], return_index=True)
    places = np.full(len(every), -1)
    places[order[chosen]] = np.arange(len(times))

    notes = [note for note in dict.fromkeys(n for part in parts for n in part.notes) if note]
    if repeats := len(every) - len(times):
        used = "final ERA5 is used before ERA5T, and otherwise the first"
        used = used if (versions != layouts.FINAL).any() else "the first is used"
        notes.append(f"{repeats:,} time steps occur more than once: {used}.")
    if (versions[places >= 0] != layouts.FINAL).any():
        notes.append("Some values are preliminary (ERA5T); final ones are used where both exist.")
    elevation = _elevation_on(heights, latitude, longitude)
    if heights and elevation is None:
        notes.append("The elevation given does not lie on the snow's cells, and is not used.")
    ends = np.cumsum([len(part.times) for part in parts])[:-1]
    winters = cf.yearly_winters(pd.DatetimeIndex(times))
    # Of files that differ, the one that is furthest from a maximum speaks for all.
    statistic = max((part.statistic for part in parts), key=lambda s: (s != "maximum", s != ""))
    return SnowGrid(
        times=pd.DatetimeIndex(times),
        latitude=latitude,
        longitude=longitude,
        elevation=elevation,
        monthly=monthly and winters is None,
        winters=winters,
        statistic=statistic,
        era5=any(part.era5 for part in parts),
        simulated=any(part.simulated for part in parts),
        sources=tuple(dict.fromkeys(part.label for part in parts)),
        notes=tuple(notes),
        _parts=tuple(zip(parts, np.split(places, ends), strict=True)),
    )


def _all_monthly(parts: list[Part]) -> bool:
    """Whether no month has more than one day, as in ERA5's monthly means."""
    days = [part.times.normalize().unique() for part in parts]
    if _one_a_month(days[0].append(days[1:]).unique()):
        return True
    for part, own in zip(parts, days, strict=True):
        if _one_a_month(own):
            raise InputError(
                f"{part.label} holds monthly or yearly values and other files hold daily ones. "
                "Their maxima cannot be compared: leave the monthly file out."
            )
    return False


def _one_a_month(days: pd.DatetimeIndex) -> bool:
    return len(days) > 1 and days.to_period("M").is_unique


def _same(positions: np.ndarray, ascending: np.ndarray) -> bool:
    return len(positions) == len(ascending) and np.allclose(
        np.sort(positions), ascending, rtol=0, atol=5e-4
    )


def _elevation_on(
    heights: list[xr.DataArray], latitude: np.ndarray, longitude: np.ndarray
) -> xr.DataArray | None:
    for height in heights:
        on_cells = height.sortby(["latitude", "longitude"]).reindex(
            latitude=latitude, longitude=longitude, method="nearest", tolerance=1e-3
        )
        if on_cells.notnull().any():
            return on_cells.assign_attrs(units="m")
    return None
