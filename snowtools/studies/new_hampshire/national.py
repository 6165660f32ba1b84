"""Table 1 beside the national study's loads (Bean et al. 2021)."""

import pandas as pd
import shapely

from snowtools.datasets.national_sites import national_sites
from snowtools.datasets.outlines import outline
from snowtools.errors import require_choice
from snowtools.geo import PLACE
from snowtools.mapping import Kriging
from snowtools.reliability.uniform_hazard import FORMER_SNOW_FACTOR
from snowtools.studies.new_hampshire.boundaries import town_boundaries
from snowtools.studies.new_hampshire.published import ELEVATION_LIMIT, towns
from snowtools.studies.new_hampshire.stations import Filters
from snowtools.studies.new_hampshire.town_loads import adjusted

# The national table has neither record lengths nor record maxima to filter by.
LOW_ENOUGH = Filters(min_winters=None, min_ratio=None, max_ratio=None)
_MARGIN_DEGREES = 0.5


def national_sites_nearby() -> pd.DataFrame:
    """The national study's sites in the state and within about 25 to 35 miles of it."""
    sites = national_sites().dropna(subset=[*PLACE, "load_50", "rtl_II"])
    region = outline("New Hampshire").buffer(_MARGIN_DEGREES)
    return sites[shapely.contains_xy(region, sites["longitude"], sites["latitude"])]


def national_comparison(*, at: str = "sites") -> pd.DataFrame:
    """The two studies' loads in kPa, like for like, at the same places and elevations.

    `at` "sites" carries Table 1 to each national site in the state, up to 2,500 ft. "towns" kriges
    those sites to each town's centre and elevation, which is our map and not the national study's.
    The columns are name, town, latitude, longitude, elevation_m, town_load, load_50, rtl_II,
    ratio_50 (load_50 / town_load) and ratio_design (rtl_II / (1.6 × town_load)).
    """
    require_choice("comparison", at, ("sites", "towns"))
    sites = national_sites_nearby()
    sites = sites[sites["elevation_m"] <= ELEVATION_LIMIT]
    table = _at_sites(sites[sites["state"] == "NH"]) if at == "sites" else _at_towns(sites)
    table = table[["name", "town", *PLACE, "town_load", "load_50", "rtl_II"]]
    return table.reset_index(drop=True).assign(
        ratio_50=lambda t: t["load_50"] / t["town_load"],
        ratio_design=lambda t: t["rtl_II"] / (FORMER_SNOW_FACTOR * t["town_load"]),
    )


def _at_sites(sites: pd.DataFrame) -> pd.DataFrame:
    areas = town_boundaries()
    # The nearest, not the one that holds it: a site on a river bank can fall outside the state.
    points = shapely.points(sites["longitude"], sites["latitude"])
    names = areas.index[shapely.STRtree(areas.to_numpy()).nearest(points)]
    listed = towns().loc[names].set_axis(sites.index)
    load = adjusted(listed["load"], listed["elevation_m"], sites["elevation_m"])
    return sites.assign(town=names, town_load=load)


def _at_towns(sites: pd.DataFrame) -> pd.DataFrame:
    table = towns().rename(columns={"load": "town_load"}).reset_index()
    for column in ("load_50", "rtl_II"):  # Linear in elevation, as Table 1 is.
        table[column] = Kriging(target=column, log=False).fit(sites).predict(table)
    return table.assign(name=table["town"])
