"""Winter maxima at 100 US first-order stations, from a processed daily series, 1950 to 2020."""

from functools import cache
from pathlib import Path

import pandas as pd

from snowtools.datasets.store import pinned_path
from snowtools.records.model import winter_of, years_and_months
from snowtools.units import KPA_PER_MM_WATER


def first_order_maxima() -> pd.DataFrame:
    """Columns site (the GHCN id), winter and load in kPa. Many daily values are estimates."""
    return _maxima(pinned_path("pinned/first_order_daily_swe.rda")).copy()


@cache
def _maxima(source: Path) -> pd.DataFrame:
    import pyreadr

    days = next(iter(pyreadr.read_r(source).values()))
    codes, dates = pd.factorize(days["DATE"])
    winters = winter_of(*years_and_months(pd.DatetimeIndex(dates)))[codes]
    largest = days["SWE"].groupby([days["ID"], winters], observed=True).max() * KPA_PER_MM_WATER
    return largest.rename_axis(["site", "winter"]).rename("load").reset_index()
