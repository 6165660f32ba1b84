"""Northern New England's records, and labelled stand-ins for when they are absent."""

import math
from functools import cache
from itertools import chain

from scipy.stats import norm

from snowtools.datasets import station_files
from snowtools.datasets.hubbard_brook import hubbard_brook_records
from snowtools.datasets.simulated import simulated_record
from snowtools.errors import DataUnavailableError
from snowtools.examples.records import cached_records, say_simulated
from snowtools.records import Record, Station
from snowtools.studies.new_hampshire.published import towns
from snowtools.studies.new_hampshire.town_loads import adjusted

_SIGMA = 0.45  # of ln(load); a round number for a climate in which snow lies most of the winter
_FIFTY_OVER_MEDIAN = math.exp(norm.isf(1 / 50) * _SIGMA)
HUBBARD_BROOK_TOWN = "Woodstock"  # the town of the forest's address


def new_england_records() -> tuple[Record, ...]:
    """The collection's 24 long records from New Hampshire, Vermont and Maine."""
    states = (station_files(state=state, whole=True) for state in ("NH", "VT", "ME"))
    return cached_records(*chain.from_iterable(states))


def example_records() -> tuple[Record, ...]:
    """`new_england_records`, or else records simulated to have the loads of every tenth town."""
    try:
        return new_england_records()
    except DataUnavailableError:
        say_simulated("northern New England", "new-england")
        return _simulated()


@cache
def _simulated() -> tuple[Record, ...]:
    records = []
    for seed, town in enumerate(towns().sort_values("map_number")[::10].itertuples()):
        place = (town.latitude, town.longitude, town.elevation_m)
        station = Station(f"SIM{seed:03}", f"Simulated {seed}", *place, "NH", "ghcn")
        median = town.load / _FIFTY_OVER_MEDIAN
        records.append(simulated_record(station, median, _SIGMA, winters=40, seed=seed))
    return tuple(records)


def example_courses() -> tuple[Record, ...]:
    """Hubbard Brook's 21 snow courses, or else nine records simulated to follow Table 1 there."""
    try:
        return hubbard_brook_records()
    except DataUnavailableError:
        say_simulated("Hubbard Brook", "new-england")
        return _simulated_courses()


@cache
def _simulated_courses() -> tuple[Record, ...]:
    town, records = towns().loc[HUBBARD_BROOK_TOWN], []
    for seed, metres in enumerate(range(300, 701, 50)):
        place = (town["latitude"] + seed / 200, town["longitude"], metres)
        station = Station(f"SIM{metres}", f"Simulated course {seed + 1}", *place, "NH", "snotel")
        median = adjusted(town["load"], town["elevation_m"], metres) / _FIFTY_OVER_MEDIAN
        records.append(simulated_record(station, median, _SIGMA, winters=40, seed=seed))
    return tuple(records)
