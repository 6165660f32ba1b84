"""What the figures of the national study's chapters 1, 4 and 6 draw from, and its parameters."""

from functools import cache, partial
from typing import Any

import pandas as pd

from snowtools.datasets import load_records
from snowtools.datasets.national_sites import national_sites
from snowtools.drawing import figure_data
from snowtools.drawing.entry import Source
from snowtools.drawing.parameters import Slider
from snowtools.errors import FitError, InputError, SettingError
from snowtools.examples.records import example_record, example_sites
from snowtools.fitting import fit_maxima
from snowtools.loads.network_result import NetworkLoads
from snowtools.loads.review import in_or_near_us
from snowtools.loads.station_result import DesignLoads
from snowtools.pooling.shape import FEWEST_SITES, ShapeSurface
from snowtools.reliability import Scenario
from snowtools.studies.national import examples
from snowtools.studies.national.fits import OWN_FIT
from snowtools.studies.national.network import network_loads
from snowtools.units import PSF, load_factor

BETA = Slider("beta", "Target β (Category II)", Scenario().betas[1], 2.0, 4.0, 0.05)
DEAD_LOAD = Slider("dead_load_psf", "Dead load (psf)", round(Scenario.dead_load_kpa / PSF), 0, 100)
SHAPE_LIMITS = (
    Slider("lowest", "Lowest shape", 0.0, -0.3, 0.2, 0.01),
    Slider("highest", "Highest shape", 0.25, 0.0, 0.5, 0.01),
)
_MOST_PANELS = 5


def shape_limits(lowest: float, highest: float) -> tuple[float, float]:
    if lowest > highest:
        raise SettingError("The lower limit is above the upper. Move one of them.")
    return lowest, highest


def _few_sites(data: Any) -> pd.DataFrame:
    maxima = figure_data.maxima_of(data)
    if (count := maxima["site"].nunique()) > _MOST_PANELS:
        raise InputError(f"Each of the {count} sites needs a panel. Give {_MOST_PANELS} or fewer.")
    return maxima


def _result(data: Any) -> NetworkLoads:
    if isinstance(data, NetworkLoads):
        return data
    if isinstance(data, DesignLoads):
        records, choices = figure_data.records_behind(data), figure_data.choices_behind(data)
    else:
        records, choices = figure_data.records_of(data), {}
    real = any(in_or_near_us(each.station) and not each.source.simulated for each in records)
    return network_loads(records, us_data=real, workers=1, **choices)


def _sites(data: Any) -> pd.DataFrame:
    """A network's sites as a table like `national_sites`."""
    result = _result(data)
    table = result.table.dropna(subset="load_50")
    loads = table.filter(regex="^(load_|rtl_|median_load$)").mul(
        table["unit"].map(load_factor), axis=0
    )
    return table.drop(columns="unit").assign(**loads, simulated=result.simulated)


def _fits(data: Any) -> pd.DataFrame:
    """A network's sites as a table like `smoothed_fits`."""
    result = _result(data)
    sites = _sites(result).dropna(subset=["own_shape", "latitude", "longitude"])
    if len(sites) < FEWEST_SITES:
        raise FitError(
            f"Smoothing needs {FEWEST_SITES} sites with a position and a shape of their own, and "
            f"there are {len(sites)}. Give more stations."
        )
    own = fit_maxima(result.maxima, OWN_FIT, strict=False).table.set_index("site")
    sites = sites.join(own[["location", "scale"]].add_prefix("own_"), on="site")
    regions = sites["region"].fillna("").astype(str)
    surface = ShapeSurface(sites if regions.all() else sites.drop(columns="region"))
    names = sites["name"].where(sites["name"] != "", sites["site"])
    return sites.assign(smoothed_shape=surface.at(sites), region=regions, name=names)


def fault_source(fault: str) -> Source:
    real, example = (partial(f, fault) for f in (examples.real_fault, examples.example_fault))
    return Source(
        real,
        example,
        own=lambda data: (figure_data.one_record(data), None),
        takes=figure_data.ONE_RECORD,
    )


_NETWORK = "records, or a result of `network_loads` or `design_loads`"
CITIES = Source(
    examples.city_maxima, examples.example_cities, own=_few_sites, takes=figure_data.MAXIMA
)
DENVER = Source(
    lambda: figure_data.maxima_of(load_records("USW00023062")),
    lambda: figure_data.maxima_of(example_record("Denver")),
    own=figure_data.maxima_of,
    takes=figure_data.MAXIMA,
)
RECORDS = Source(
    examples.sample_records,
    examples.example_records,
    own=figure_data.records_of,
    takes=figure_data.RECORDS,
)
RESULT = Source(
    lambda: examples.study_result(examples.sample_records()),
    lambda: examples.study_result(examples.example_records()),
    own=_result,
    takes=_NETWORK,
)
SITES = Source(national_sites, example_sites, own=_sites, takes=_NETWORK)
# Cached, so that a lesson says once what is simulated.
FITS = Source(examples.smoothed_fits, cache(examples.example_fits), own=_fits, takes=_NETWORK)
