"""Ground and roof maxima from the National Research Council Canada's snow surveys.

Digitised by G. Parry and B. Bean, later than the national study, whose own table differs a little.
"""

import pandas as pd

from snowtools.datasets.store import pinned_path
from snowtools.errors import InputError
from snowtools.units import PSF

_FILE = "pinned/ground_to_roof_canada.csv"
_COLUMNS = ["building_code", "City", "ground_max", "roof_max", "Slope", "roofflat", "temp_avg"]


def canadian_roofs() -> pd.DataFrame:
    """444 roof-winters: building, place, ground_kpa, roof_kpa, slope_degrees and winter_c."""
    path = pinned_path(_FILE)
    try:
        table = pd.read_csv(path, usecols=_COLUMNS)
        return pd.DataFrame(
            {
                "building": table["building_code"],
                "place": table["City"],
                "ground_kpa": table["ground_max"] * PSF,
                "roof_kpa": table["roof_max"] * PSF,
                "slope_degrees": table["Slope"].mask(table["roofflat"] == 1, 0.0),
                "winter_c": (table["temp_avg"] - 32) / 1.8,
            }
        )
    except (ValueError, TypeError, OSError, EOFError) as error:
        raise InputError(f"Cannot read {path} ({error}). Delete it and fetch it again.") from error
