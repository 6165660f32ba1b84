"""What the report prints (Tobiasson et al. 2002), in the package's units."""

import difflib
import math
import re
from functools import cache

import pandas as pd

from snowtools.datasets.bundled import bundled_table
from snowtools.errors import InputError
from snowtools.mapping.bearings import destination
from snowtools.units import FOOT, MILE, PSF

PSF_PER_100_FT = PSF / (100 * FOOT)  # kPa per m
ELEVATION_FACTOR = 2.1 * PSF_PER_100_FT  # §7
ELEVATION_LIMIT = 762.0  # m: 2,500 ft
STEP_PSF = 5  # §11


def nearest_step(psf: float) -> int:
    """The nearest multiple of 5 psf; exactly midway goes up, whatever a conversion left behind."""
    return STEP_PSF * math.floor(round(psf / STEP_PSF, 9) + 0.5)


def printed_table(name: str) -> pd.DataFrame:
    """town_loads, town_elevations, town_elevation_summary or salisbury, in psf, ft and miles."""
    return bundled_table(f"new_hampshire/{name}.csv")


def towns() -> pd.DataFrame:
    """Get the report's loads and elevations for New Hampshire's 259 towns.

    Returns
    -------
    pandas.DataFrame
        Indexed by town: map_number, latitude and longitude (degrees, of the centre, to the minute),
        load (50-year, kPa) at elevation_m, and the town's lowest_land_m, lowest_building_m,
        most_buildings_from_m, most_buildings_to_m, highest_building_m and highest_land_m.

    References
    ----------
    Tobiasson et al. (2002), Table 1 and Appendix A.
    """
    return _towns().copy()


@cache
def _towns() -> pd.DataFrame:
    loads = printed_table("town_loads").set_index("town")
    appendix = printed_table("town_elevations").set_index("town")
    table = loads[["map_number"]].assign(
        latitude=appendix["north_degrees"] + appendix["north_minutes"] / 60,
        longitude=-appendix["west_degrees"] - appendix["west_minutes"] / 60,
        load=loads["load_psf"] * PSF,
        elevation_m=loads["elevation_ft"] * FOOT,
    )
    heights = appendix.filter(like="_ft").drop(columns="case_study_ft") * FOOT
    return table.join(heights.rename(columns=lambda name: name.replace("_ft", "_m")))


def salisbury_stations() -> pd.DataFrame:
    """Get the 47 rows of the report's worked case study.

    Returns
    -------
    pandas.DataFrame
        Like that of `station_loads`, in kPa and m. Positions follow from the printed radius and
        azimuth, and so are good to about a mile.

    References
    ----------
    Tobiasson et al. (2002), Figure 3.
    """
    rows, centre = printed_table("salisbury"), towns().loc["Salisbury"]
    latitude, longitude = destination(
        centre["latitude"], centre["longitude"], rows["radius_mi"] * MILE, rows["azimuth"]
    )
    return rows[["name", "network", "source"]].assign(
        latitude=latitude,
        longitude=longitude,
        elevation_m=rows["elevation_ft"] * FOOT,
        load_50=rows["load_50_psf"] * PSF,
        record_max=rows["record_max_psf"] * PSF,
        winters=rows["winters"],
        snow_free_winters=rows["snow_free_winters"],
        ratio=rows["load_50_psf"] / rows["record_max_psf"],
    )


UNINCORPORATED = "grant|location|purchase"
_WRITTEN_OUT = {"n": "north", "no": "north", "s": "south", "so": "south", "e": "east"}
_WRITTEN_OUT |= {"ctr": "center", "centre": "center", "mt": "mont", "2nd": "second"}
_OTHER_NAMES = {"Unorganized Territory": "Livermore"}  # §2


def name_key(name: str) -> str:
    """The same text for every usual way of writing one name."""
    text = re.sub("['’]", "", name.casefold()).replace("&", " and ")
    text = " ".join(re.findall(r"[^\W_]+", text))
    text = re.sub(r"^(town|city) of | (nh|n h|new hampshire)$", "", text)
    key = "".join(_WRITTEN_OUT.get(word, word) for word in text.split())
    return re.sub(f"s(?=({UNINCORPORATED})$)", "", key).replace("borough", "boro")


@cache
def _towns_by_key() -> dict[str, str]:
    names = {town: town for town in towns().index} | _OTHER_NAMES
    return {name_key(name): town for name, town in names.items()}


def town_named(name: str) -> str:
    """The town's name in Table 1. Hampton and New Hampton are 30 psf apart, so none is guessed."""
    key, known = name_key(str(name)), _towns_by_key()
    if key in known:
        return known[key]
    close = difflib.get_close_matches(key, known, n=4, cutoff=0.75)
    stem = key.removesuffix("s")
    partly = [other for other in known if len(key) >= 4 and (stem in other or other in key)]
    suggestions = list(dict.fromkeys(known[other] for other in [*close, *partly]))[:6]
    question = f" Did you mean {' or '.join(suggestions)}?" if suggestions else ""
    raise InputError(
        f"{name!r} is not one of New Hampshire's 259 towns.{question} "
        "For a village, name the town that it lies in."
    )
