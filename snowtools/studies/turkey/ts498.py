"""The ground snow loads of TS 498 and the national annex of TS EN 1991-1-3."""

import numpy as np
from numpy.typing import ArrayLike

from snowtools.errors import SettingError, require_choice
from snowtools.studies.turkey.tables import printed_table

ZONES = ("I", "II", "III", "IV")


def ts498_load(zone: ArrayLike, altitude_m: ArrayLike) -> np.ndarray:
    """The characteristic load in kPa for zone "I" to "IV", or 1 to 4 (Temel 2020, Table 3).

    An altitude takes the next row up; nothing is interpolated. Above 1,000 m that row's load rises
    by 10 %, and above 1,500 m by 15 %. The code's zero for places without snow is not applied.
    """
    names = np.char.upper(np.asarray(zone, str))
    names, altitude = np.broadcast_arrays(names, np.asarray(altitude_m, float))
    columns = {name: i for i, roman in enumerate(ZONES) for name in (roman, str(i + 1))}
    for name in np.unique(names):
        require_choice("TS 498 zone", str(name), columns)
    if not ((altitude >= -450) & (altitude <= 8900)).all():
        raise SettingError("Give each altitude in metres, from -450 to 8,900.")
    table = printed_table("3").set_index("altitude_m")
    row = np.minimum(np.searchsorted(table.index, altitude), len(table) - 1)
    column = np.vectorize(columns.get, otypes=[int])(names)
    increase = np.select([altitude > 1500, altitude > 1000], [1.15, 1.10], 1.0)
    return table.to_numpy()[row, column] * increase
