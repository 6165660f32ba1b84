"""Finding stations by name or near a place, in the providers' station lists."""

import warnings

import pandas as pd

from snowtools.datasets.collection import collection
from snowtools.datasets.providers import local_path
from snowtools.datasets.station_lists import GHCN_LIST, NRCS_LISTS, parsed_list
from snowtools.errors import (
    DataUnavailableError,
    InputError,
    SettingError,
    SnowtoolsWarning,
    require_choice,
)
from snowtools.geo import distance_km
from snowtools.records import Station
from snowtools.records.quantities import words

_NETWORKS = ("ghcn", "snotel", "snow course")
# NOAA abbreviates freely, so both sides of a comparison are brought to the short form.
_SHORT = {"mountain": "mtn", "mount": "mt", "saint": "st", "fort": "ft", "airport": "ap"}
_SHORT |= {"international": "intl", "springs": "spgs", "regional": "rgnl", "municipal": "muni"}
_ONE_PLACE_KM = 50.0


def find_stations(
    name: str | None = None,
    *,
    near: tuple[float, float] | str | None = None,
    radius_km: float | None = None,
    state: str | None = None,
    network: str | None = None,
    limit: int | None = 20,
) -> pd.DataFrame:
    """Stations whose name or id has all the words of `name`, or those nearest to a place.

    `near` is a latitude and longitude, or the name or id of a station there ("Denver, CO").
    The columns are id, name, latitude, longitude, elevation_m, state, network, in_collection
    (a long record that `snowtools fetch` gets) and, with `near`, distance_km.
    """
    if not words(name or "") and near is None and state is None:
        raise SettingError("Give a station's name, a place (--near) or a state (--state).")
    if radius_km is not None and (near is None or not radius_km > 0):
        raise SettingError("A radius must be positive, and needs a place (--near).")
    if limit is not None and limit < 1:
        raise SettingError(f"The limit must be at least 1, not {limit}.")
    if network is not None:
        require_choice("network", network.lower(), _NETWORKS)
    listed = _all_stations()
    found = _matching(listed, name) if name else listed
    if state is not None:
        found = found[found["state"] == state.upper()]
    if network is not None:
        found = found[found["network"] == network.lower()]
    if near is not None:
        apart = distance_km(*_position(near, listed), found["latitude"], found["longitude"])
        found = found.assign(distance_km=apart).sort_values("distance_km", kind="stable")
        if radius_km is not None:
            found = found[found["distance_km"] <= radius_km]
    return found.iloc[:limit].reset_index(drop=True)


def _all_stations() -> pd.DataFrame:
    """Every listed station, those of the collection first."""
    stations: dict[str, Station] = {}
    problems = []
    for name in (GHCN_LIST, *reversed(NRCS_LISTS)):
        try:
            stations.update(parsed_list(local_path(name)))
        except DataUnavailableError as error:
            problems.append(str(error))
    if not stations:
        raise DataUnavailableError(
            "The station lists are not on this machine and cannot be downloaded now. Run "
            "`snowtools fetch lists` with a network, or set SNOWTOOLS_DATA to their folder."
        )
    for problem in problems:
        warnings.warn(f"Some stations are not searched: {problem}", SnowtoolsWarning, stacklevel=3)
    table = pd.DataFrame(map(vars, stations.values()))
    table["in_collection"] = table["id"].isin([station.id for station in collection()])
    return table.sort_values(["in_collection", "name", "id"], ascending=[False, True, True])


def _matching(stations: pd.DataFrame, text: str) -> pd.DataFrame:
    """Each word must begin a word of the name or id, or be the state."""
    labels = (stations["name"] + " " + stations["id"]).str.lower()
    labels = " " + labels.str.replace(r"[\W_]+", " ", regex=True) + " "
    longer = {short: long for long, short in _SHORT.items()}
    for word in words(text).split():
        other = _SHORT.get(word) or longer.get(word, word)
        whole = len(word) <= 2 or word.isdigit()
        matches = labels.str.contains(f" {word}{' ' if whole else ''}", regex=False)
        matches |= labels.str.contains(f" {other} ", regex=False)
        matches |= stations["state"] == word.upper()
        stations, labels = stations[matches], labels[matches]
    return stations


def _position(near: tuple[float, float] | str, stations: pd.DataFrame) -> tuple[float, float]:
    try:
        latitude, longitude = map(
            float, near.replace(",", " ").split() if isinstance(near, str) else near
        )
    except ValueError:
        return _position_by_name(str(near), stations)
    if not (abs(latitude) <= 90 and -180 <= longitude <= 360):
        raise InputError(
            f"Latitude {latitude:g}, longitude {longitude:g} is no place. Give the latitude "
            "first, and west as negative: 39.74,-104.99."
        )
    return latitude, longitude


def _position_by_name(place: str, stations: pd.DataFrame) -> tuple[float, float]:
    found = _matching(stations, place).dropna(subset="latitude")
    if found.empty or not words(place):
        raise InputError(f"No station is called {place!r}. Give a position, as in 39.74,-104.99.")
    latitude, longitude = found["latitude"].median(), found["longitude"].median()
    apart = distance_km(latitude, longitude, found["latitude"], found["longitude"])
    if (apart < _ONE_PLACE_KM).mean() < 0.8:
        raise InputError(
            f"{place!r} names stations far apart (in {', '.join(sorted(set(found['state']))[:8])})."
            " Add the state, as in 'Denver, CO', or give an id or a position."
        )
    return latitude, longitude
