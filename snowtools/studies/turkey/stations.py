"""A grid's maxima and loads against those of stations (Temel 2020, §3.3, §3.4 and §3.8)."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from snowtools.datasets import load_records
from snowtools.density import Conversion
from snowtools.fitting.agreement import agreement
from snowtools.flags import Flag, in_words
from snowtools.geo import chord_to_km, unit_vectors
from snowtools.loads.flags import SIMULATED, add_flag, failed_rows, unflagged
from snowtools.loads.grid_cells import fit_cells
from snowtools.loads.grid_result import GridLoads
from snowtools.loads.recipe import reduce_records, site_maxima, station_table
from snowtools.loads.settings import Settings
from snowtools.units import load_factor

SHARED_WINTERS = 10
_NO_POSITION = Flag("no position", "the station's position is unknown")
_OUTSIDE = Flag("outside the grid", "the station lies outside the grid's cells with snow")
_FEW_SHARED = Flag("few shared winters", f"fewer than {SHARED_WINTERS} winters in common")
_UNCORRELATED = Flag("uncorrelated", "no significant correlation")


def compare_with_stations(
    loads: GridLoads,
    stations: Any,
    *,
    conversion: str | Conversion | None = None,
    input_units: str | None = None,
    date_order: str | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """Compare each station's winter maxima and 50-year load with those of its nearest cell.

    A cell with no snow, most likely sea, or with no result gives way to the next nearest. A station
    needs a position within the grid and ten winters in common with it, or its row fails.

    Parameters
    ----------
    loads : GridLoads
        A result of `grid_loads`. Its season and its fit apply to the stations too.
    stations : path, station id, Record, or several of them
        As for `design_loads`.
    conversion : str or Conversion, optional
        From depth to load, as for `design_loads`.
    input_units, date_order, **reading : optional
        What the files leave open, as for `load_records`.

    Returns
    -------
    pandas.DataFrame
        One row for each station: NBIAS, NMAE and NRMSE (cell minus station, over the station's
        largest maximum) and R; `distance_km`; `from_depth`, the winters converted from depth;
        `station_load_50` and `cell_load_50`, in the `unit` of `loads`; `status` and `reason`.

    References
    ----------
    Temel (2020), §3.3, §3.4 and §3.8.
    """
    network = load_records(stations, input_units=input_units, date_order=date_order, **reading)
    reduced = reduce_records(network.records, Settings(conversion=conversion, rules=loads.rules))
    maxima = site_maxima(reduced)
    kept = maxima[maxima["kept"]].astype({"winter": int})
    table = station_table(reduced)
    by_winter = kept.pivot(index="site", columns="winter", values="load").reindex(table["site"])
    winters, unit = loads.cells["winter"].to_numpy(), load_factor(loads.units)

    cells = loads.table()
    nearest, distance = _nearest_cells(loads, cells, table)
    placed = ~np.isnan(distance)
    modelled = loads.cells["maxima"].to_numpy().reshape(len(winters), -1).T[nearest] * unit
    modelled[~placed] = np.nan
    scores = agreement(modelled, by_winter.reindex(columns=winters).to_numpy(float))
    scores.loc[scores["winters"] < SHARED_WINTERS, scores.columns.drop("winters")] = np.nan
    converted = kept[(kept["source"] == "depth") & kept["winter"].isin(winters)]
    method, years = loads.facts.settings.method, by_winter.columns.to_numpy(int)
    _, own = fit_cells(by_winter.to_numpy(float), years, method, loads.fit)
    table = table.join(scores).assign(
        from_depth=table["site"].map(converted["site"].value_counts()).fillna(0).astype(int),
        distance_km=distance,
        station_load_50=own.return_level(50) / unit,
        cell_load_50=np.where(placed, cells["load_50"].to_numpy()[nearest], np.nan),
        unit=loads.units,
    )
    table = unflagged(table)
    add_flag(table, table[["latitude", "longitude"]].isna().any(axis=1), _NO_POSITION, "failed")
    add_flag(table, ~placed, _OUTSIDE, "failed")
    add_flag(table, table["winters"] < SHARED_WINTERS, _FEW_SHARED, "failed")
    add_flag(table, ~(table["p_value"] < 0.05), _UNCORRELATED)
    add_flag(table, [loads.simulated or r.source.simulated for r in network.records], SIMULATED)
    if network.failures:
        table = pd.concat([table, failed_rows(network.failures)], ignore_index=True)
    return in_words(table.drop(columns="remarks"))


def _nearest_cells(
    loads: GridLoads, cells: pd.DataFrame, stations: pd.DataFrame
) -> tuple[np.ndarray, np.ndarray]:
    """Rows of `cells`, and distances in km that are NaN where no cell is near enough."""
    usable = np.flatnonzero(cells["load_50"] > 0)
    points = unit_vectors(stations["latitude"], stations["longitude"])
    known = ~np.isnan(points).any(axis=1)
    nearest, distance = np.zeros(len(stations), int), np.full(len(stations), np.nan)
    if usable.size:
        tree = KDTree(unit_vectors(cells["latitude"], cells["longitude"])[usable])
        chord, found = tree.query(points[known])
        nearest[known], distance[known] = usable[found], chord_to_km(chord)
    return nearest, np.where(distance <= loads.spacing_km, distance, np.nan)
