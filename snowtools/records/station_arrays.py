"""Stations in NetCDF files and xarray objects.

They become tables with one row for each station and time, which the table reader then reads.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from snowtools.errors import InputError
from snowtools.flags import Flag
from snowtools.records import cf, frames, limits
from snowtools.records.days import FIRST_YEAR, LAST_YEAR
from snowtools.records.grids.containers import DAMAGED, opened_dataset
from snowtools.records.identifiers import station_named
from snowtools.records.model import Source
from snowtools.records.network import Network, joined
from snowtools.records.options import Stated
from snowtools.records.questions import listed
from snowtools.records.station_layouts import SITE, station_axis, station_columns, station_tables
from snowtools.records.station_variables import snow_headings, time_series, used_headings

_GRID = "it is a grid, not a station record. Use `snowtools grid` (grid_loads)."
_NOT_PEAKS = Flag(
    "not peaks", "the file says that {name} is each time step's {statistic}, which is not its peak"
)
_CUT_OFF = Flag(
    "above valid range",
    "{name} rises past its valid range, which ends at {limit:g}, and the values above are left "
    "out, so the loads may be too low: check valid_range and valid_max in the file",
)


def read_netcdf(content: bytes, source: Source, stated: Stated) -> Network:
    """The stations in a NetCDF file. One without a name is called after the file."""
    try:
        with opened_dataset(Path(source.path), content) as dataset:
            north, east = (cf.axis_among(dataset.variables, a) for a in ("latitude", "longitude"))
            if north and east and len({*dataset[north].dims, *dataset[east].dims}) > 1:
                raise InputError(_GRID)
            source = replace(source, simulated=bool(dataset.attrs.get("simulated")))
            network = read_array(dataset, stated, source)
    except (OSError, RuntimeError) as error:
        raise InputError(f"as NetCDF, {DAMAGED}") from error
    records = (replace(r, source=replace(r.source, format="NetCDF")) for r in network.records)
    return Network(tuple(records), network.failures)


def read_array(given: Any, stated: Stated, source: Source | None = None) -> Network:
    """The stations in a DataArray or Dataset. `source` is the file that holds it, if one does."""
    dataset = frames.as_dataset(given)
    if (time := _time_variable(dataset, stated)) is None:
        return frames.read_table(given, given, stated, source)
    series = time_series(dataset, time)
    snow = snow_headings(series, stated)
    stations = station_axis(dataset, time, [series[name] for name in snow or series])
    axes = {stations, dataset[time].dims[-1]} | {
        d for d, size in dataset.sizes.items() if size == 1
    }
    headings = used_headings({n: a for n, a in series.items() if {*a.dims} <= axes}, snow, stated)
    size = sum(series[name].size for name in headings)
    limits.require_within(size, limits.MAX_CELLS_IN_TEXT, "values")

    amounts = [series[name] for name in snow or headings if series[name].dtype.kind in "iuf"]
    times, flags = _times(dataset, time, {a.name: cf.time_statistic(a) for a in amounts})
    codings = {headings[a.name]: (a.name, cf.coding_of(a)) for a in amounts}
    columns = station_columns(dataset, stations, stated, source) | times
    columns |= {text: series[name].variable.compute() for name, text in headings.items()}
    stated = _by_heading(stated, dataset, headings)
    network = joined(
        _read_stations(table, codings, flags, given, stated, source)
        for table in station_tables(dataset, columns, stations)
    )
    if not (network.records or network.failures):
        raise InputError("it is empty. Give one with values.")
    notes = [coding.note(name) for name, coding in codings.values()]
    if unused := [str(name) for name in series if name not in headings]:
        notes.append(f"Variables not used: {listed(unused)}.")
    return network.noted(*filter(None, notes))


def _by_heading(stated: Stated, dataset: xr.Dataset, headings: Mapping[Any, str]) -> Stated:
    """The user's choice of variables, as a choice of columns. The time and the ids need none."""
    columns = {
        role: headings.get(name, name)
        for role, name in stated.columns.items()
        if name in headings or name not in dataset.variables
    }
    return replace(stated, columns=columns)


def _time_variable(dataset: xr.Dataset, stated: Stated) -> str | None:
    """None if there is none, or if it is text or a rank, which the table reader understands."""
    dated = (str(name) for name, array in dataset.variables.items() if array.dtype.kind == "M")
    name = stated.columns.get("date") or cf.axis_among(dataset.variables, "time") or next(dated, "")
    if name not in dataset.variables or not (time := dataset[name]).ndim or not time.size:
        return None
    first = time[(0,) * time.ndim].to_numpy()[()]
    coded = " since " in str(time.attrs.get("units")) or hasattr(first, "calendar")
    counted = (
        time.dtype.kind in "iu"
        and first >= FIRST_YEAR
        and not {"month", "day"} & {*dataset.variables}
    )
    return name if coded or counted or time.dtype.kind == "M" else None


def _times(
    dataset: xr.Dataset, name: str, statistics: Mapping[Any, str]
) -> tuple[dict[str, xr.Variable], list[Flag]]:
    """The column of dates or of winters, and a flag for each variable that misses the peaks."""
    time, index = dataset[name], dataset.indexes.get(name)
    limits.require_within(time.size, limits.MAX_CELLS_IN_TEXT, "values")
    if isinstance(index, pd.DatetimeIndex) and index.tz:  # Its days are the local ones.
        dates = index.tz_localize(None).to_numpy()
    else:
        dates = cf.dates_of(dataset, name)
    distinct = pd.DatetimeIndex(np.unique(dates[~np.isnat(dates)]))
    flags = [
        _NOT_PEAKS.of(name=str(each), statistic=statistic)
        for each, statistic in statistics.items()
        if cf.misses_peaks(statistic, distinct)
    ]
    if time.dtype.kind in "iu" and "units" not in time.attrs and time.max() <= LAST_YEAR:
        return {"year" if name == "year" else "winter": time.variable}, flags
    if frames.by_winter(index):
        return {"winter": xr.Variable(time.dims, np.asarray(frames.periods(index)))}, flags
    if (
        set(statistics.values()) == {"maximum"}
        and (winters := cf.yearly_winters(distinct)) is not None
    ):
        years = np.append(winters, np.nan)[np.searchsorted(distinct.to_numpy(), dates)]
        return {"winter": xr.Variable(time.dims, years)}, flags
    return {"date": xr.Variable(time.dims, dates)}, flags


def _read_stations(
    table: pd.DataFrame,
    codings: Mapping[str, tuple[Any, cf.Coding]],
    flags: list[Flag],
    given: Any,
    stated: Stated,
    source: Source | None,
) -> Network:
    """Without the values that the file calls missing, and with the flags that this raises."""
    sites = table.get(SITE, pd.Series("", table.index))
    cut_off: dict[str, list[Flag]] = {}
    for text, (name, coding) in codings.items():
        coded = table[text].mask(cf.unwritten(table[text].to_numpy())).to_numpy()
        table[text] = coding.amounts(coded)
        if (above := coding.above_range(coded)).any():
            # Only daily values can show that the snow was nowhere near the limit.
            near = (table[text] >= cf.NEAR_LIMIT * coding.high) | ("date" not in table)
            for site in set(sites[above]) & set(sites[near]):
                flag = _CUT_OFF.of(name=str(name), limit=coding.high)
                cut_off.setdefault(station_named(site).id, []).append(flag)
    network = frames.read_table(table, given, stated, source)
    records = (
        replace(r, flags=(*r.flags, *flags, *cut_off.get(r.station.id, cut_off.get("", []))))
        for r in network.records
    )
    return Network(tuple(records), network.failures)
