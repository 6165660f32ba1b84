"""The study collection: 974 long GHCN-Daily records and 841 SNOTEL records."""

import warnings
from functools import cache
from pathlib import Path

import pandas as pd

from snowtools.datasets.bundled import bundled_table
from snowtools.datasets.station_lists import listed_station
from snowtools.datasets.store import find_local, registry
from snowtools.errors import DataUnavailableError, SnowtoolsWarning, require_choice
from snowtools.records import Station
from snowtools.records.identifiers import file_stem, station_named

NETWORKS = ("ghcn", "snotel")


def file_name(station: Station) -> str:
    """Where a station's file is within a data folder."""
    return f"ghcn/{station.id}.dly" if station.network == "ghcn" else f"snotel/{station.id}.csv"


@cache
def collection() -> tuple[Station, ...]:
    """Id, state and network of each station, whether or not its file is at hand."""
    ghcn = bundled_table("ghcn_collection.csv").itertuples(index=False)
    snotel = (name for name in registry().index if name.startswith("snotel/"))
    return (
        *(Station(station_id, state=state, network="ghcn") for station_id, state in ghcn),
        *(station_named(file_stem(name)) for name in snotel),
    )


def chosen_stations(state: str | None = None, network: str | None = None) -> list[Station]:
    stations = list(collection())
    if network is not None:
        require_choice("network", network.lower(), NETWORKS)
        stations = [station for station in stations if station.network == network.lower()]
    if state is not None:
        require_choice("state", state.upper(), sorted({station.state for station in stations}))
        stations = [station for station in stations if station.state == state.upper()]
    return stations


def station_files(*, state: str | None = None, network: str | None = None) -> list[Path]:
    """The collection's files on this machine; nothing is downloaded.

    `state` is a postal code such as "CO", and `network` is "ghcn" or "snotel".
    """
    return [path for _, path in _at_hand(state, network)]


def station_list(*, state: str | None = None, network: str | None = None) -> pd.DataFrame:
    """The stations of `station_files`, in the same order.

    The columns are id, name, latitude, longitude, elevation_m, state and network.
    """
    stations = (listed_station(s, path.parent) or s for s, path in _at_hand(state, network))
    return pd.DataFrame(map(vars, stations))


def _at_hand(state: str | None, network: str | None) -> list[tuple[Station, Path]]:
    wanted = chosen_stations(state, network)
    found = [(station, path) for station in wanted if (path := find_local(file_name(station)))]
    words = [network.lower() if network else "records", *(["--state", state] if state else [])]
    remedy = f"Run `snowtools fetch {' '.join(words)}`, or set SNOWTOOLS_DATA to their folder."
    if not found:
        raise DataUnavailableError(f"The station records are not on this machine. {remedy}")
    if len(found) < len(wanted):
        warnings.warn(
            f"Only {len(found):,} of {len(wanted):,} station records are on this machine. {remedy}",
            SnowtoolsWarning,
            stacklevel=3,
        )
    return found
