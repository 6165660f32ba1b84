"""For the lesson: the downloads where they can be had, and otherwise what stands in, said aloud."""

import pandas as pd

from snowtools.errors import DataUnavailableError
from snowtools.studies.turkey.country_map import turkey_map
from snowtools.studies.turkey.tables import provinces

_REMEDY = "To get it, run `snowtools fetch`, or set SNOWTOOLS_DATA to a folder that holds it."


def example_terrain() -> str:
    """The `terrain` for `turkey_map`."""
    try:
        turkey_map(terrain="world")
    except DataUnavailableError:
        print(
            "The elevation grid is not on this machine, so altitude is interpolated between the "
            f"cities, and the map has no mountains. {_REMEDY}"
        )
        return "cities"
    return "world"


def example_provinces() -> pd.Series | None:
    try:
        return provinces()
    except DataUnavailableError:
        print(f"The file of provinces is not on this machine, so each is a dot. {_REMEDY}")
        return None
