"""Example stations and networks."""

from functools import cache
from pathlib import Path

import pandas as pd

from snowtools.datasets import load_records
from snowtools.datasets.national_sites import national_sites
from snowtools.datasets.simulated import simulated_record, simulated_sites
from snowtools.errors import DataUnavailableError, require_choice
from snowtools.fitting import Distribution
from snowtools.loads.table import all_loads, load_columns
from snowtools.records import Record, Station
from snowtools.reliability import Scenario
from snowtools.units import PSF

# Id, position, and the median (psf) and σ of DeBock et al. (2017), Tables 1 and 3.
_COLORADO = {
    "Denver": ("USW00023062", (39.76, -104.87, 1611), 4.0, 0.79),
    "Boulder": ("USC00050848", (39.99, -105.27, 1672), 7.8, 0.51),
    "Lamar": ("USC00054770", (38.09, -102.63, 1106), 2.4, 1.0),
    "Copper Mountain": ("415_CO_SNTL", (39.49, -106.17, 3216), 75.7, 0.18),
}
EXAMPLE_STATIONS = (*_COLORADO, "Kütahya")


def simulation_notice(what: str, data_set: str = "starter") -> str:
    """`data_set` is the smallest set of `snowtools fetch` that holds it."""
    return (
        f"The real data for {what} is not on this machine, so it is simulated here. To get it, run "
        f"`snowtools fetch {data_set}`, or set SNOWTOOLS_DATA to a folder that holds it, and "
        "restart."
    )


def say_simulated(what: str, data_set: str = "starter") -> None:
    print(simulation_notice(what, data_set))


def example_record(name: str) -> Record:
    """Get the record of one of the lessons' stations.

    Parameters
    ----------
    name : {"Denver", "Boulder", "Lamar", "Copper Mountain", "Kütahya"}
        Kütahya is bundled, and so always real.

    Returns
    -------
    Record
        The real one, or else a simulated one, with a notice. `record.source.simulated` tells which.

    Examples
    --------
    >>> from snowtools import lessons
    >>> len(lessons.example_record("Kütahya").values)
    40
    """
    require_choice("example station", name, EXAMPLE_STATIONS)
    try:
        return cached_records(_COLORADO[name][0] if name in _COLORADO else "kutahya")[0]
    except DataUnavailableError:
        return _simulated_record(name)


# Real and simulated data are cached apart, so that a download takes effect at once.
@cache
def cached_records(*inputs: str | Path) -> tuple[Record, ...]:
    """The records of these files or station ids, read once."""
    return load_records(inputs).records


@cache
def _simulated_record(name: str) -> Record:
    say_simulated(name)
    station_id, place, median, sigma = _COLORADO[name]
    network = "snotel" if station_id.endswith("SNTL") else "ghcn"
    station = Station(f"simulated {name}", f"simulated {name}", *place, "CO", network)
    return simulated_record(station, median * PSF, sigma, seed=len(name))


def example_sites() -> pd.DataFrame:
    """The table of `national_sites`, with a column `simulated` that tells which kind it is."""
    try:
        return _real_sites().copy()
    except DataUnavailableError:
        return _simulated_sites().copy()


@cache
def _real_sites() -> pd.DataFrame:
    return national_sites().assign(simulated=False)


@cache
def _simulated_sites() -> pd.DataFrame:
    say_simulated("the national study's sites")
    sites, periods = simulated_sites(), (20, 50)
    sites[load_columns(periods)] = all_loads(Distribution.from_table(sites), Scenario(), periods)
    return sites.assign(simulated=True)
