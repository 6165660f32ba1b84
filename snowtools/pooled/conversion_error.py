"""How far a site's loads may be off because they were converted from depth.

The error is one factor for the whole site: it does not average out over the winters.
"""

from functools import cache

import numpy as np
import pandas as pd

from snowtools.datasets.bundled import bundled_table
from snowtools.density import Conversion
from snowtools.density.history import sampling, site_terms
from snowtools.density.weather_blend import BlendedRecord
from snowtools.records import Record

ERROR_FILE = "depth_to_load_errors.csv"
OTHER = "other"
# The mean snowy winter, kPa, up to which a site counts as lowland, and from which as mountain.
# The lowland stations behind ERROR_FILE reach about the first, and most SNOTEL ones the second.
_LOWLAND, _MOUNTAIN = 0.7, 2.0
# As in ERROR_FILE, for `weather` at lowland stations, by benchmarks/weather_conversion.py.
WEATHER_ERROR = 0.108


@cache
def shipped_errors() -> pd.DataFrame:
    """By conversion, at lowland and at SNOTEL stations."""
    return bundled_table(ERROR_FILE, index_col="conversion")


def error_ends(conversion: Conversion, record: Record) -> tuple[float, float]:
    """The error at a lowland and at a mountain site, for a record like this one."""
    row = _row("default" if isinstance(conversion, BlendedRecord) else conversion.name, record)
    lowland, mountain = shipped_errors().loc[row].tolist()
    # The weather's gain has been measured only where the default knows the position.
    if isinstance(conversion, BlendedRecord) and row == "default":
        lowland += conversion.weather_share * (WEATHER_ERROR - lowland)
    return lowland, mountain


def _row(conversion: str, record: Record) -> str:
    """In ERROR_FILE. The default does less well where it knows less."""
    if conversion != "default":
        return conversion if conversion in shipped_errors().index else OTHER
    if sampling(record) == "maxima":
        return "default from winter maxima"
    return "default" if site_terms(record.station) is not None else "default without a position"


def conversion_error(winters: pd.DataFrame, ends: tuple[float, float]) -> float:
    """The standard deviation of ln(load) that a site's kept `winters` owe to their conversion."""
    loads, converted = winters["load"].to_numpy(), (winters["source"] == "depth").to_numpy()
    if not loads[converted].any():
        return 0.0
    depth_of_climate = np.log(loads[loads > 0].mean())
    whole = np.interp(depth_of_climate, np.log([_LOWLAND, _MOUNTAIN]), ends)
    return float(whole * loads[converted].sum() / loads.sum())
