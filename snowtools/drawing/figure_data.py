"""A user's records or results, as what a figure draws from."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from snowtools.datasets import load_records
from snowtools.density.pairs import Pairs, pairs_of
from snowtools.drawing.entry import holds_simulated
from snowtools.errors import InputError
from snowtools.fitting.samples import as_site_rows
from snowtools.loads.network_result import NetworkLoads
from snowtools.loads.station_result import DesignLoads
from snowtools.maxima import winter_maxima
from snowtools.records import Record

RECORDS, ONE_RECORD = "records", "one station's record"
MAXIMA = "records, a result, or winter maxima in kPa"
PAIRS = "records with both depth and water equivalent"


def records_of(data: Any) -> tuple[Record, ...]:
    """Whatever `load_records` reads. A result is refused, since its choices would be ignored."""
    if isinstance(data, DesignLoads | NetworkLoads):
        raise InputError(
            "This figure needs the readings, and would ignore the choices behind a result. Give "
            "the files, station ids or records."
        )
    return load_records(data).records


def one_record(data: Any) -> Record:
    records = records_of(data)
    if len(records) > 1:
        raise InputError(f"This figure shows one station, and {len(records)} were given. Pick one.")
    return records[0]


def records_behind(result: DesignLoads) -> tuple[Record, ...]:
    if not result.records:
        raise InputError(
            "This figure needs the readings, which a saved result does not hold. Give the files."
        )
    return result.records


def choices_behind(result: DesignLoads, *also: str) -> dict[str, Any]:
    """The arguments that gave a result its winter maxima, and these others, where they were set."""
    names = ("rules", "conversion", "decisions", *also)
    chosen = {name: getattr(result.facts.settings, name) for name in names}
    return {name: value for name, value in chosen.items() if value is not None}


def pairs_in(data: Any) -> Pairs:
    return data if isinstance(data, Pairs) else pairs_of(records_of(data))


def maxima_of(data: Any) -> pd.DataFrame:
    """The kept winters, as columns site, name, load in kPa and simulated.

    `data` is a result, maxima as `fit_maxima` takes them, or records.
    """
    names, simulated = {}, holds_simulated(data)
    if isinstance(data, DesignLoads | NetworkLoads):
        data, names = data.maxima, dict(data.table[["site", "name"]].to_numpy())
    elif not _is_maxima(data):
        records = records_of(data)
        data, simulated = winter_maxima(records), holds_simulated(records)
        names = {record.station.id: record.station.name for record in records}
    sites, loads = as_site_rows(data)
    table = pd.DataFrame({"site": np.repeat(list(map(str, sites)), loads.shape[1])})
    if (table := table.assign(load=loads.ravel()).dropna()).empty:
        raise InputError("No winter has a maximum that counts. `snowtools maxima` says why.")
    names = {"0": "Your maxima"} if sites == [0] else names
    return table.assign(name=[names.get(s) or s for s in table["site"]], simulated=simulated)


def _is_maxima(data: Any) -> bool:
    if isinstance(data, list | tuple):
        return all(isinstance(each, numbers.Real) for each in data)
    if isinstance(data, pd.DataFrame):
        return "load" in data
    return isinstance(data, np.ndarray | pd.Series | Mapping)


def site_options(table: pd.DataFrame) -> dict[str, str]:
    """The sites of a table with columns site and name, by a label for a menu."""
    rows = table[["site", "name"]].drop_duplicates("site").to_numpy()
    return {f"{name} ({site})" if name and name != site else str(site): site for site, name in rows}
