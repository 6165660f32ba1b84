"""The state of the committee's lesson: New Hampshire, or an invented one."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import shapely
import xarray as xr
from numpy.typing import ArrayLike
from scipy.stats import norm

from snowtools.datasets import us_elevation
from snowtools.datasets.hubbard_brook import hubbard_brook_records
from snowtools.datasets.simulated import simulated_record
from snowtools.errors import DataUnavailableError
from snowtools.examples.records import say_simulated
from snowtools.records import Station
from snowtools.region.area import Area
from snowtools.studies.new_hampshire.examples import new_england_records
from snowtools.studies.new_hampshire.published import towns
from snowtools.units import PSF

# In the open North Atlantic, so that no real place gets an invented load.
_OUTLINE = shapely.Polygon([(-41, 45), (-39.6, 45), (-39.6, 45.7), (-40.1, 46.2), (-41, 46.2)])
_STATIONS, _TOWNS = 30, 40
_SIGMA = 0.45  # of ln(load), as in the other stand-ins for New England
_ADOPTED_SCATTER = 0.12  # of ln(load in force ÷ true load), so that some towns rise and some fall


def example_state() -> dict[str, Any]:
    """Get what a state's committee starts from.

    Returns
    -------
    dict
        The `area`, `records`, `elevation` and `towns` for `snowtools.region_study`. The towns'
        `load_psf` is the 50-year load in force. The state is New Hampshire, with the loads of
        Tobiasson et al. (2002). If its data is absent, the state, its towns and its records are
        all invented, with a notice.
    """
    try:
        state = _new_hampshire()
    except DataUnavailableError:
        state = _invented_state()
    return state | {"towns": state["towns"].copy()}


def _new_hampshire() -> dict[str, Any]:
    table = towns().rename_axis("name").reset_index()
    table["load_psf"] = (table["load"] / PSF).round()
    return {
        "area": "New Hampshire",
        "records": (*new_england_records(), *hubbard_brook_records()),
        "elevation": us_elevation(),
        "towns": table[["name", "latitude", "longitude", "elevation_m", "load_psf"]],
    }


@cache
def _invented_state() -> dict[str, Any]:
    say_simulated("New Hampshire", "new-england")
    rng = np.random.default_rng(0)
    records = []
    for row, (north, east, height) in enumerate(_places(_STATIONS, rng).to_numpy().tolist()):
        station = Station(f"SIM{row:03}", f"Simulated {row}", north, east, height, network="snotel")
        records.append(simulated_record(station, _median_kpa(height), _SIGMA, seed=row))
    table = _places(_TOWNS, rng)
    table.insert(0, "name", [f"Simulated town {row + 1}" for row in table.index])
    true_psf = _median_kpa(table["elevation_m"]) * np.exp(norm.isf(1 / 50) * _SIGMA) / PSF
    table["load_psf"] = 5 * (true_psf * rng.lognormal(0, _ADOPTED_SCATTER, _TOWNS) / 5).round()
    axes = {"latitude": np.arange(44, 47.2, 0.04), "longitude": np.arange(-42, -38.6, 0.04)}
    return {
        "area": Area("Simulated state", _OUTLINE),
        "records": tuple(records),
        "elevation": xr.DataArray(_height_m(axes["latitude"][:, None], axes["longitude"]), axes),
        "towns": table,
    }


def _places(count: int, rng: np.random.Generator) -> pd.DataFrame:
    west, south, east, north = _OUTLINE.bounds
    points = rng.uniform((west, south), (east, north), (3 * count, 2))
    longitude, latitude = points[shapely.contains_xy(_OUTLINE, points)][:count].T
    heights = _height_m(latitude, longitude).round()
    return pd.DataFrame({"latitude": latitude, "longitude": longitude, "elevation_m": heights})


def _height_m(latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """A plain with one broad hill."""
    return 100 + 700 * np.exp(-(((latitude - 45.7) / 0.4) ** 2) - ((longitude + 40.5) / 0.5) ** 2)


def _median_kpa(elevation_m: ArrayLike) -> Any:
    """The load doubles in about 500 m."""
    return 0.8 * np.exp(np.divide(elevation_m, 700))
