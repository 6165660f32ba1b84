import numpy as np
import pandas as pd
import pytest

from snowtools.records import Record, Source, Station


@pytest.fixture(scope="session")
def record():
    """Makes a record: daily from `start` unless an index is given; `place` is lat, lon, metres."""

    def make(
        depth, *, start="2001-01-01", index=None, step="daily", place=(), id="test", **columns
    ):
        if step == "winter":
            index = 2000 + np.arange(len(depth))
        elif index is None:
            index = pd.date_range(start, periods=len(depth))
        else:
            index = pd.DatetimeIndex(index)
        values = pd.DataFrame({"depth_mm": depth, **columns}, index, dtype=float)
        return Record(Station(id, "", *place), values, Source("test", "test"), step)

    return make
