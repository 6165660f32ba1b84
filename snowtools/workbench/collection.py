"""The stations that can be chosen, by name, by id or near a place."""

from functools import lru_cache

import numpy as np
import pandas as pd

from snowtools.datasets import load_records
from snowtools.datasets.collection import collection_table
from snowtools.datasets.search import ranked_stations
from snowtools.datasets.simulated import simulated_colorado
from snowtools.datasets.station_lists import GHCN_LIST, NRCS_LISTS
from snowtools.datasets.store import find_local
from snowtools.errors import InputError
from snowtools.geo import PLACE, distance_km
from snowtools.loads.comparison import same_sites
from snowtools.mapping.coordinates import read_coordinates
from snowtools.mapping.gazetteer import Location, PlaceError, find_place
from snowtools.records import Record
from snowtools.records.identifiers import provider_station
from snowtools.records.quantities import words
from snowtools.workbench.page import ChoiceError
from snowtools.workbench.words import site_name, state_name

_DENVER = "USW00023062"
_CHOICES, _NEAREST = 12, 6
_IN_REACH_KM = 150.0  # A station farther away says little about a place.


class StationCollection:
    """The study collection; or, if none of it is on this machine, simulated stations.

    `stations` has a unique `label`, and `here` for those that need no download.
    """

    def __init__(self) -> None:
        stations = collection_table()
        self._simulated: dict[str, Record] = {}
        if not stations["here"].any():
            self._simulated = {record.station.id: record for record in simulated_colorado()}
            stations = pd.DataFrame(vars(record.station) for record in self._simulated.values())
            stations["here"] = True
        labels = _labels(stations)
        self.stations = stations.assign(label=labels).sort_values("label", ignore_index=True)
        self.placed = self.stations.dropna(subset=PLACE)
        self._ids = dict(zip(self.stations["label"], self.stations["id"], strict=True))
        self.record = lru_cache(32)(self._read)

    @property
    def simulated(self) -> bool:
        return bool(self._simulated)

    @property
    def first(self) -> str:
        """The label with which the view opens."""
        here = self.stations[self.stations["here"]]
        return str([*here["label"][here["id"] == _DENVER], here["label"].iloc[0]][0])

    def id_of(self, text: str) -> str:
        """The one station that `text` names. Otherwise the choices are raised."""
        if text in self._ids:
            return self._ids[text]
        if not text.strip():
            raise InputError("Type a station's name or id, or click the map.")
        if station := provider_station(text.strip().removesuffix(")").rpartition("(")[2]):
            return station.id
        typed = words(text).split()
        pairs = zip(self.stations["label"], self.stations["state"], strict=True)
        searched = {label: f" {words(f'{label} {state_name(state)}')}" for label, state in pairs}
        found = [label for label, own in searched.items() if all(f" {w}" in own for w in typed)]
        if not (found and typed) or read_coordinates(text):
            raise self._near(text)
        if len(found) > 1:
            more = f" These are the first {_CHOICES}." * (len(found) > _CHOICES)
            choices = {label: label for label in found[:_CHOICES]}
            raise ChoiceError(f"{len(found)} stations match “{text}”. Which one?{more}", choices)
        return self._ids[found[0]]

    def labels_at(self, places: pd.DataFrame) -> list[str]:
        """The station at each of the national study's sites, or ''."""
        if self.simulated or self.placed.empty:
            return [""] * len(places)
        rows, _, same = same_sites(places, self.placed)
        return np.where(same, self.placed["label"].to_numpy()[rows], "").tolist()

    def _near(self, text: str) -> InputError:
        try:
            place = find_place(text)
        except PlaceError as error:
            if error.ambiguous:
                return ChoiceError.among_places(error)
            return InputError(f"No station or town is called “{text}”. Try the map.")
        placed = self.placed
        km = distance_km(place.latitude, place.longitude, placed["latitude"], placed["longitude"])
        if self.simulated or not (km <= _IN_REACH_KM).any():
            return listed_near(place)
        nearest = placed.assign(km=km).nsmallest(_NEAREST, "km").itertuples()
        choices = {f"{row.label}: {row.km:.0f} km": row.label for row in nearest}
        return ChoiceError(f"These stations are nearest to {place.name or place}.", choices)

    def _read(self, station: str) -> Record:
        return self._simulated.get(station) or load_records(station).records[0]


def listed_near(place: Location, opening: str = "") -> InputError:
    """Offers the providers' stations near a place that the collection does not reach."""
    name = place.name or place
    if not all(map(find_local, (GHCN_LIST, *NRCS_LISTS))):
        return InputError(f"{opening}The starter set has the lists that find stations near {name}.")
    position = place.latitude, place.longitude
    found = ranked_stations(None, position, _IN_REACH_KM, None, None, "usefulness").head(_NEAREST)
    if found.empty:
        return InputError(
            f"{opening}NOAA and NRCS list no station within {_IN_REACH_KM:.0f} km of {name}. "
            "Upload a record of your own under Your data."
        )
    found = found.assign(label=_labels(found)).sort_values("distance_km")
    return ChoiceError(
        f"{opening}These listed stations are near {name}, and likely to have the longest records. "
        "The one that you choose is downloaded.",
        {f"{row.label}: {row.distance_km:.0f} km": str(row.label) for row in found.itertuples()},
    )


def _labels(stations: pd.DataFrame) -> pd.Series:
    names = (stations["name"].map(site_name) + ", " + stations["state"]).str.strip(", ")
    return (names + " (" + stations["id"] + ")").str.lstrip()
