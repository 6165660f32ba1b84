"""How far a site's loads may be off because they were converted from depth.

The error is one factor for the whole site: it does not average out over the winters.
"""

from functools import cache

import numpy as np
import pandas as pd

from snowtools.datasets.bundled import bundled_table
from snowtools.density.history import sampling, site_terms
from snowtools.records import Record

ERROR_FILE = "depth_to_load_errors.csv"
OTHER = "other"
# The mean snowy winter, kPa, up to which a site counts as lowland, and from which as mountain.
_LOWLAND, _MOUNTAIN = 0.7, 2.0


@cache
def shipped_errors() -> pd.DataFrame:
    """By conversion, at lowland and at SNOTEL stations."""
    return bundled_table(ERROR_FILE, index_col="conversion")


def variant(conversion: str, record: Record) -> str:
    """The row of ERROR_FILE. The default does less well where it knows less."""
    if conversion != "default":
        return conversion if conversion in shipped_errors().index else OTHER
    if sampling(record) == "maxima":
        return "default from winter maxima"
    return "default" if site_terms(record.station) is not None else "default without a position"


def conversion_error(winters: pd.DataFrame, variant: str) -> float:
    """The standard deviation of ln(load) that a site's kept `winters` owe to their conversion."""
    loads, converted = winters["load"].to_numpy(), (winters["source"] == "depth").to_numpy()
    if not loads[converted].any():
        return 0.0
    ends = shipped_errors().loc[variant]
    depth_of_climate = np.log(loads[loads > 0].mean())
    whole = np.interp(depth_of_climate, np.log([_LOWLAND, _MOUNTAIN]), ends[["lowland", "snotel"]])
    return float(whole * loads[converted].sum() / loads.sum())
