"""The lesson's data: real where it can be had, otherwise simulated and labelled so."""

import dataclasses
from functools import cache

import numpy as np
import pandas as pd

from snowtools.datasets import load_records, station_files
from snowtools.datasets.first_order import first_order_maxima
from snowtools.datasets.national_sites import national_fits
from snowtools.datasets.simulated import simulated_record, simulated_sites
from snowtools.datasets.snow_records import SnowRecords, snow_records_at
from snowtools.errors import DataUnavailableError, require_choice
from snowtools.examples.records import cached_records, say_simulated
from snowtools.fitting import Distribution, fit_maxima
from snowtools.loads.network_result import NetworkLoads
from snowtools.maxima import WinterRules
from snowtools.pooling.shape import ShapeSurface
from snowtools.records import Record, Station
from snowtools.records.model import winter_of, years_and_months
from snowtools.studies.national.fits import OWN_FIT
from snowtools.studies.national.network import network_loads
from snowtools.studies.national.regional_shape import published_surface

STUDY_WINTERS = WinterRules(last_winter=2020)
CITIES = {"Baltimore": "USW00093721", "Rochester": "USW00014768", "Duluth": "USW00014913"}
# Stations of the collection that show each fault, and the winters to look at.
FAULTS = {
    "depth against water": ("857_CO_SNTL", 1995, 2006),
    "tenfold": ("USC00130133", 1893, 2020),
    "stuck": ("USW00014922", 1951, 1960),
    "spike": ("USC00132977", 1925, 1940),
    "false zeros": ("USC00459012", 1902, 2020),
    "state record": ("530_MT_SNTL", 1968, 2020),
}
_SAMPLE_STEP = 8


def drawn_maxima(sites: pd.DataFrame, winters: int, seed: int = 0) -> np.ndarray:
    chances = np.random.default_rng(seed + 1).random((len(sites), winters))
    return Distribution.from_table(sites).load_exceeded(chances)


def sample_records() -> tuple[Record, ...]:
    """Every eighth record of the collection."""
    return cached_records(*station_files(whole=True)[::_SAMPLE_STEP])


@cache
def study_result(records: tuple[Record, ...]) -> NetworkLoads:
    """The chain to winter 2020, with nothing removed."""
    real = not records[0].source.simulated
    return network_loads(records, rules=STUDY_WINTERS, us_data=real, workers=1)


@cache
def example_records() -> tuple[Record, ...]:
    """`sample_records`, or simulated ones."""
    try:
        return sample_records()
    except DataUnavailableError:
        say_simulated("the station records", "all")
    records = []
    for number, site in enumerate(simulated_sites(120).to_dict("records")):
        place = (site[name] for name in ("site", "name", "latitude", "longitude", "elevation_m"))
        spread = site["scale"] / site["median_load"]
        records.append(simulated_record(Station(*place), site["median_load"], spread, seed=number))
    return tuple(records)


def smoothed_fits() -> pd.DataFrame:
    """`national_fits`, with our `smoothed_shape` before limits, and `simulated`, which is false."""
    sites = national_fits()
    fitted = sites.dropna(subset="own_shape")
    smoothed = pd.Series(published_surface().at(fitted), fitted.index)
    return sites.assign(smoothed_shape=smoothed, simulated=False)


def example_fits() -> pd.DataFrame:
    """`smoothed_fits`, or simulated ones."""
    try:
        return smoothed_fits()
    except DataUnavailableError:
        say_simulated("the national study's fits")
    sites = simulated_sites()
    own = fit_maxima(drawn_maxima(sites, 60), OWN_FIT).table
    sites = sites.join(own[["location", "scale", "shape"]].add_prefix("own_"))
    return sites.assign(smoothed_shape=ShapeSurface(sites).at(sites), simulated=True)


def city_maxima() -> pd.DataFrame:
    """Columns site (a name of CITIES), load in kPa, and simulated, which is false."""
    maxima = first_order_maxima()
    parts = (maxima[maxima["site"] == id_].assign(site=city) for city, id_ in CITIES.items())
    return pd.concat(parts, ignore_index=True)[["site", "load"]].assign(simulated=False)


def example_cities() -> pd.DataFrame:
    """`city_maxima`, or simulated ones."""
    try:
        return city_maxima()
    except DataUnavailableError:
        say_simulated("Baltimore, Rochester and Duluth", "pinned")
    climates = {"location": [0.2, 0.45, 1.1], "scale": [0.12, 0.2, 0.5]}
    sites = pd.DataFrame(climates).assign(shape=[0.25, 0.05, -0.15], prop_zero=0.0)
    table = {"site": np.repeat(list(CITIES), 70), "load": drawn_maxima(sites, 70).ravel()}
    return pd.DataFrame(table).assign(simulated=True)


def real_fault(fault: str) -> tuple[Record, SnowRecords | None]:
    """A part of a real record that shows one of FAULTS, and its state and county records."""
    station_id, first, last = FAULTS[fault]
    record = load_records(station_id).records[0]
    winters = winter_of(*years_and_months(record.values.index))
    values = record.values[(winters >= first) & (winters <= last)]
    return dataclasses.replace(record, values=values), snow_records_at(record.station)


def example_fault(fault: str) -> tuple[Record, SnowRecords | None]:
    """`real_fault`, or a simulated one."""
    require_choice("fault", fault, FAULTS)
    try:
        return real_fault(fault)
    except DataUnavailableError:
        limits = SnowRecords(3000.0, np.full(10, np.inf)) if fault == "state record" else None
        return simulated_fault(fault), limits


def simulated_fault(fault: str) -> Record:
    """Forty simulated winters, with the fault put in around 1990."""
    paired = fault == "depth against water"
    station = Station(f"simulated {fault}", network="snotel" if paired else "")
    record = simulated_record(station, 3.0 if paired else 0.6, 0.35, winters=40)
    depth = record.values["depth_mm"].copy()
    if fault == "tenfold":
        depth[:"1990-07"] *= 10  # type: ignore[misc]
    else:
        first, last, value = {
            "depth against water": ("1990-06-15", "1990-06-30", 2500),
            "stuck": ("1990-05-01", "1990-05-25", 900),
            "spike": ("1990-03-20", "1990-03-20", 1500),
            "false zeros": ("1987-10-01", "1995-06-30", 0),
            "state record": ("1990-02-01", "1990-02-03", 5000),
        }[fault]
        depth[first:last] = value  # type: ignore[misc]
    return dataclasses.replace(record, values=record.values.assign(depth_mm=depth))
