"""Finding stations by name or near a place, in the providers' station lists."""

import warnings
from pathlib import Path

import pandas as pd

from snowtools.datasets.collection import collection
from snowtools.datasets.providers import local_path
from snowtools.datasets.record_lengths import expected_years, listed_periods, with_own_periods
from snowtools.datasets.station_lists import COURSE_LIST, GHCN_LIST, NRCS_LISTS, parsed_list
from snowtools.datasets.store import find_local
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
# Usefulness near a place is years over distance. Within a few km, one station is as near as
# another; and past 60 years, more do little for a 50-year load.
_AS_NEAR_KM, _ENOUGH_YEARS = 5.0, 60.0


def find_stations(
    name: str | None = None,
    *,
    near: tuple[float, float] | str | None = None,
    radius_km: float | None = None,
    state: str | None = None,
    network: str | None = None,
    limit: int | None = 20,
    sort: str = "usefulness",
) -> pd.DataFrame:
    """Find stations by name or near a place, those with the most useful snow records first.

    The providers' station lists are downloaded on first use.

    Parameters
    ----------
    name : str, optional
        Words that each begin a word of the station's name or id, or are its state.
    near : tuple of float or str, optional
        Latitude and longitude in degrees, or the name or id of a station there ("Denver, CO").
    radius_km : float, optional
        Only stations within this many km of `near`.
    state : str, optional
        Only this state, as a postal code such as "CO".
    network : {"ghcn", "snotel", "snow course"}, optional
        Only this network.
    limit : int or None, default 20
        The most rows to give; None gives all.
    sort : {"usefulness", "distance"}, default "usefulness"
        Usefulness is the length of the record, known or else typical of the kind of station. With
        `near` it is that length, up to 60 years, divided by the distance plus 5 km. "distance"
        needs `near`.

    Returns
    -------
    pandas.DataFrame
        Columns id, name, latitude and longitude (degrees), elevation_m, state, network,
        in_collection (a record that `snowtools fetch` gets), distance_km (with `near`), and
        first_year, last_year and years (the span of the snow record, gaps included), which are
        missing where they are not known.

    Examples
    --------
    >>> find_stations(near="Denver, CO", radius_km=30)  # doctest: +SKIP
    """
    if limit is not None and limit < 1:
        raise SettingError(f"The limit must be at least 1, not {limit}.")
    found = ranked_stations(name, near, radius_km, state, network, sort)
    return with_own_periods(found.iloc[:limit])


def ranked_stations(
    name: str | None,
    near: tuple[float, float] | str | None,
    radius_km: float | None,
    state: str | None,
    network: str | None,
    sort: str,
) -> pd.DataFrame:
    """All that `find_stations` finds, with the periods that the lists give; no record is read."""
    require_choice("order", sort, ("usefulness", "distance"))
    if sort == "distance" and near is None:
        raise SettingError("Sorting by distance needs a place (--near).")
    if not words(name or "") and near is None and state is None:
        raise SettingError("Give a station's name, a place (--near) or a state (--state).")
    if radius_km is not None and (near is None or not radius_km > 0):
        raise SettingError("A radius must be positive, and needs a place (--near).")
    if state is not None and len(state) != 2:
        raise SettingError(f"Give the state as its two letters, such as CO, not {state!r}.")
    if network is not None:
        require_choice("network", network.lower(), _NETWORKS)
    lists = _lists(network)
    listed = _all_stations(lists)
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
    found = found.join(listed_periods(lists), on="id").reset_index(drop=True)
    if sort == "distance":
        return found
    usefulness = expected_years(found)
    if near is not None:
        usefulness = usefulness.clip(upper=_ENOUGH_YEARS) / (found["distance_km"] + _AS_NEAR_KM)
    order = usefulness.sort_values(ascending=False, kind="stable").index
    return found.loc[order].reset_index(drop=True)


def _lists(network: str | None) -> list[Path]:
    """The lists' files, the most exact last. Colorado's own has its courses that are still read."""
    wants_courses = find_local(COURSE_LIST) or (network or "").lower() == "snow course"
    paths, problems = [], []
    for name in (GHCN_LIST, *([COURSE_LIST] if wants_courses else []), *reversed(NRCS_LISTS)):
        try:
            paths.append(local_path(name))
        except DataUnavailableError as error:
            problems.append(str(error))
    if not paths:
        raise DataUnavailableError(
            "The station lists are not on this machine and cannot be downloaded now. Run "
            "`snowtools fetch lists` with a network, or set SNOWTOOLS_DATA to their folder."
        )
    for problem in problems:
        warnings.warn(f"Some stations are not searched: {problem}", SnowtoolsWarning, stacklevel=4)
    return paths


def _all_stations(lists: list[Path]) -> pd.DataFrame:
    """Every listed station, those of the collection first."""
    stations: dict[str, Station] = {}
    for path in lists:
        stations.update(parsed_list(path))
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
    except (ValueError, TypeError):
        return _position_by_name(str(near), stations)
    if not (abs(latitude) <= 90 and -180 <= longitude <= 360):
        raise InputError(
            f"Latitude {latitude:g}, longitude {longitude:g} is not a valid position. Give the "
            "latitude first, and west as negative: 39.74,-104.99."
        )
    return latitude, longitude


def _position_by_name(place: str, stations: pd.DataFrame) -> tuple[float, float]:
    found = _matching(stations, place).dropna(subset="latitude")
    if found.empty or not words(place):
        raise InputError(
            f"No station is called {place!r}. Write a state as its two letters, as in "
            "'Denver, CO', or give a position, as in 39.74,-104.99."
        )
    latitude, longitude = found["latitude"].median(), found["longitude"].median()
    apart = distance_km(latitude, longitude, found["latitude"], found["longitude"])
    if (apart < _ONE_PLACE_KM).mean() < 0.8:
        raise InputError(
            f"{place!r} names stations far apart (in {', '.join(sorted(set(found['state']))[:8])})."
            " Add the state, as in 'Denver, CO', or give an id or a position."
        )
    return latitude, longitude
