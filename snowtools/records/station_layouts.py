"""CF's layouts for time series at stations, as tables with a row for each station and time.

Stations may share one time axis, have one each, or lie in one list that counts or indices divide.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from snowtools.errors import InputError
from snowtools.records import cf, frames, limits
from snowtools.records.grids.containers import DAMAGED
from snowtools.records.identifiers import file_stem
from snowtools.records.model import Source
from snowtools.records.options import Stated
from snowtools.records.tables.headings import NAME_ROLES, heading

SITE = "site id"
_ELEVATIONS = ("altitude", "surface_altitude", "height_above_mean_sea_level")
_ROWS_AT_ONCE = 500_000  # well within the limits of one table


def station_axis(dataset: xr.Dataset, time: str, arrays: list[xr.DataArray]) -> str | None:
    """The one that the file declares, or else the only one beside the time."""
    declared = cf.station_dimension(dataset) or _ragged_layout(dataset)[0]
    along = dataset[time].dims[-1]
    beside = {d for array in arrays for d in array.dims if d != along and dataset.sizes[d] > 1}
    if len(others := beside | {declared} - {None, along}) > 1 or any(
        map(frames.is_position, others)
    ):
        raise InputError(
            f"its dimensions are {', '.join(map(str, [along, *sorted(others, key=str)]))}, and "
            "records have a time and a site. For a grid, use `snowtools grid` (grid_loads)."
        )
    return str(others.pop()) if others else None


def _ragged_layout(dataset: xr.Dataset) -> tuple[str | None, np.ndarray | None]:
    """If the stations' values lie in one list: their dimension, and the station of each value."""
    for name, array in dataset.variables.items():
        if samples := array.attrs.get("sample_dimension"):
            counts = np.nan_to_num(array.to_numpy()).astype(np.int64)
            unused = dataset.sizes.get(samples, -1) - counts.sum()
            limits.require_within(dataset.sizes.get(samples, 0), limits.MAX_CELLS_IN_TEXT, "values")
            if array.ndim != 1 or unused < 0 or (counts < 0).any():
                raise InputError(f"the counts in {name} do not fit the values: {DAMAGED}")
            owners = np.repeat([*range(len(counts)), -1], [*counts, unused])
            return str(array.dims[0]), owners
        if stations := array.attrs.get("instance_dimension"):
            limits.require_within(array.size, limits.MAX_CELLS_IN_TEXT, "values")
            owners = np.nan_to_num(array.to_numpy(), nan=-1).astype(np.int64)
            if owners.max(initial=0) >= dataset.sizes.get(stations, 0):
                raise InputError(f"{name} counts past the last station. Count them from 0.")
            return str(stations), owners
    return None, None


def station_columns(
    dataset: xr.Dataset, stations: str | None, stated: Stated, source: Source | None
) -> dict[str, xr.Variable]:
    """What is known of each station, by heading."""
    fixed = {
        name: array
        for name, array in dataset.variables.items()
        if all(d == stations or dataset.sizes[d] == 1 for d in array.dims)
    }

    def first(attribute: str, values: tuple[str, ...], roles: tuple[str, ...] = ()) -> Any:
        declared = (name for name, array in fixed.items() if array.attrs.get(attribute) in values)
        named = (name for role in roles for name in fixed if heading(str(name)).role == role)
        return next(declared, None) or next(named, None)

    site = stated.columns.get("site") if stated.columns.get("site") in fixed else None
    site = site or first("cf_role", ("timeseries_id",)) or (stations if stations in fixed else None)
    site = site or first("standard_name", ("platform_id",), NAME_ROLES)
    found = {
        SITE: site,
        "station name": first("standard_name", ("platform_name",), ("name",)),
        "state": next((name for name in fixed if heading(str(name)).role == "state"), None),
        "latitude": cf.axis_among(fixed, "latitude"),
        "longitude": cf.axis_among(fixed, "longitude"),
    }
    if height := first("standard_name", _ELEVATIONS, ("elevation",)):
        named = height if heading(str(height)).role == "elevation" else "elevation"
        found[frames.variable_heading(dataset[height].rename(named))] = height
    columns = {
        text: fixed[name].compute()
        for text, name in found.items()
        if name and (text == SITE or name != site)
    }
    if stations and not site:
        columns[SITE] = xr.Variable(stations, np.full(dataset.sizes[stations], ""))
    if source and SITE not in columns and not any(map(_names_stations, dataset.variables.items())):
        columns[SITE] = xr.Variable((), file_stem(source.path))
    if (labels := columns.get(SITE)) is not None:
        # Numbers alone would join the unnamed stations of two files.
        stem = f"{file_stem(source.path)} " if source else ""
        ids = [_id_text(text) or f"{stem}{n}" for n, text in enumerate(labels.to_numpy().flat)]
        if len(set(ids)) < len(ids):
            raise InputError(
                f"two stations have the same {site}. Name others with --column site=NAME."
            )
        columns[SITE] = xr.Variable(labels.dims, np.array(ids, object).reshape(labels.shape))
    return columns


def _names_stations(item: tuple[Any, xr.Variable]) -> bool:
    name, array = item
    return array.attrs.get("cf_role") == "timeseries_id" or heading(str(name)).role in NAME_ROLES


def _id_text(label: Any) -> str:
    text = label.decode(errors="replace") if isinstance(label, bytes) else str(label)
    return text.removesuffix(".0") if isinstance(label, float) else text.strip()


def station_tables(
    dataset: xr.Dataset, columns: Mapping[str, xr.Variable], stations: str | None
) -> Iterator[pd.DataFrame]:
    """A row for each station and time that has a value, with a few whole stations in a table."""
    time = next(text for text in ("date", "winter", "year") if text in columns)
    along, count = columns[time].dims[-1], dataset.sizes.get(stations, 1)
    limits.require_within(count, limits.MAX_STATIONS_IN_FILE, "stations")
    limits.require_within(dataset.sizes[along], limits.MAX_CELLS_IN_TEXT, "values")
    shape = {stations: count, along: dataset.sizes[along]}
    grids = {
        text: column.squeeze([d for d in column.dims if d not in shape]).set_dims(shape).to_numpy()
        for text, column in columns.items()
    }
    measured = [text for text, column in columns.items() if along in column.dims and text != time]
    owners = _ragged_layout(dataset)[1]
    if owners is not None:
        order = np.argsort(owners, kind="stable")
        ragged = np.split(order, np.searchsorted(owners[order], np.arange(count)))[1:]
    places: list[np.ndarray] = []
    for station in range(count):
        steps = np.arange(shape[along]) if owners is None else ragged[station]
        steps = steps[pd.notna(grids[time][station, steps])]
        if time == "date":  # One row stays, so that a station without values is named.
            filled = np.any([pd.notna(grids[text][station, steps]) for text in measured], axis=0)
            steps = steps[filled] if filled.any() else steps[:1]
        places.append(np.array([np.full(len(steps), station), steps]))
        if station == count - 1 or sum(each.shape[1] for each in places) > _ROWS_AT_ONCE:
            rows, places = tuple(np.concatenate(places, axis=1)), []
            if len(rows[0]):
                yield pd.DataFrame({text: grid[rows] for text, grid in grids.items()})
