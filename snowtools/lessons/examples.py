"""The lessons' larger examples, each under one name."""

from collections.abc import Callable
from functools import cache

import pandas as pd

from snowtools.datasets import load_records
from snowtools.datasets.simulated import simulated_record
from snowtools.errors import DataUnavailableError, require_choice
from snowtools.examples.records import say_simulated
from snowtools.records import Record, Station
from snowtools.studies.colorado import examples as colorado
from snowtools.studies.national import examples as national
from snowtools.studies.national.calibration import roofs as roof_models
from snowtools.studies.national.map.inputs import MapInputs, example_inputs
from snowtools.studies.new_hampshire import examples as new_england


def _fort_valley() -> tuple[Record, ...]:
    try:
        return load_records(["USC00023160", "1121_AZ_SNTL"]).records
    except DataUnavailableError:
        say_simulated("Fort Valley", "all")
    old = Station("simulated old", "Simulated old station", 35.27, -111.74, 2240, "AZ", "ghcn")
    new = Station("simulated new", "Simulated new station", 35.27, -111.75, 2245, "AZ", "snotel")
    return simulated_record(old, 1.0, 0.5), simulated_record(new, 1.0, 0.5, winters=12, seed=1)


_NETWORKS: dict[str, Callable[[], tuple[Record, ...]]] = {
    "Colorado": colorado.example_records,
    "Fort Valley": _fort_valley,
    "Hubbard Brook": new_england.example_courses,
    "New England": new_england.example_records,
    "United States": national.example_records,
}


@cache
def example_records(area: str) -> tuple[Record, ...]:
    """Get the records of one of the lessons' networks.

    Parameters
    ----------
    area : {"Colorado", "Fort Valley", "Hubbard Brook", "New England", "United States"}
        Colorado has its weather stations, SNOTEL stations and snow courses. Fort Valley is two
        stations side by side in Arizona. Hubbard Brook is 21 snow courses in New Hampshire. New
        England is that state, Vermont and Maine. Of the United States, every eighth record of the
        collection is taken.

    Returns
    -------
    tuple of Record
        The real ones, or else simulated ones, with a notice. `record.source.simulated` tells which.
    """
    require_choice("area", area, _NETWORKS)
    return _NETWORKS[area]()


@cache
def example_map_inputs() -> MapInputs:
    """Get what the national map is made from.

    Returns
    -------
    MapInputs
        The `sites` with their loads in kPa, the `regions` and the `elevation` in m. They are real,
        or else simulated, with a notice; `simulated` tells which.
    """
    return example_inputs()


def example_roofs() -> pd.DataFrame:
    """Get the Canadian surveys of ground and roof loads.

    Returns
    -------
    pandas.DataFrame
        `ground_kpa` and `roof_kpa` for each roof and winter, with its `slope_degrees`, `place` and
        `winter_c`. If the surveys are absent, the roofs are simulated, with a notice and a column
        `simulated`.
    """
    return _roofs().copy()


_roofs = cache(roof_models.example_roofs)
