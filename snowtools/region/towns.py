"""The towns of an area, each with an elevation and how far that may be off."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from snowtools.datasets.outlines import us_counties
from snowtools.errors import InputError
from snowtools.mapping.gazetteer import Location
from snowtools.mapping.tables import read_named_places
from snowtools.mapping.towns import towns_within, us_towns
from snowtools.records.named_columns import table_name
from snowtools.region.area import Area
from snowtools.region.land import Land
from snowtools.region.records import with_metres
from snowtools.studies.national.map.elevation_guess import FROM_GRID, guess_elevation
from snowtools.studies.new_hampshire.published import towns as new_hampshire_towns

TOWN_COLUMNS = ["name", "latitude", "longitude", "population", "elevation_m", "elevation_source"]
FROM_TABLE = "your table"
_RELIEF_CELLS = 1.7  # The relief around a town is taken from these many cells to each side.
_FINE_GRID_DEGREES = 0.005  # About 500 m: such a grid knows a town's height better than a station.
# Mountain towns lie below their cells' mean, so a large error is no scatter but a bias: the 5′
# grid puts Bressanone 670 m too high.
_STEEP_ERROR_M = 150.0
_LEAST_COUNTY_SHARE = 0.02  # A county that overlaps less only touches the area.


def listed_towns(area: Area) -> pd.DataFrame:
    """TOWN_COLUMNS; only New Hampshire's come with their elevations."""
    if area.state == "NH":
        towns = new_hampshire_towns().rename_axis("name").reset_index()
        towns["elevation_source"] = "Tobiasson et al. (2002), Table 1"
        people = us_towns().query("state == 'NH'").groupby("name")["population"].max()
        towns["population"] = towns["name"].map(people.where(people > 0))
    elif area.state:
        towns = us_towns().query("state == @area.state").drop_duplicates(["latitude", "longitude"])
    else:
        towns = towns_within(area.extent())
        towns = towns[area.contains(towns["latitude"], towns["longitude"])]
    towns = towns.sort_values(["name", "latitude"], ignore_index=True)
    return towns.reindex(columns=TOWN_COLUMNS).astype({"elevation_source": object})


def own_towns(source: Any, land: Land) -> tuple[pd.DataFrame, list[str]]:
    """TOWN_COLUMNS from the user's table, in its order; and what was assumed."""
    towns = read_named_places(source)
    if "latitude" not in towns or "longitude" not in towns:
        raise InputError(f"{table_name(source)}: the towns need latitude and longitude. Add them.")
    towns, notes = with_metres(towns, land, table_name(source))
    towns = towns.assign(elevation_source=FROM_TABLE, population=np.nan)
    return towns.reindex(columns=TOWN_COLUMNS), notes


def with_elevations(towns: pd.DataFrame, land: Land, stations: pd.DataFrame) -> pd.DataFrame:
    """Missing elevations come from a station in the town, or else from the grid.

    `elevation_error_m` holds the true height nine times in ten, and is zero for a stated one.
    `elevation_unknown` marks a height that a grid gave in country too steep for it.
    """
    if land.cell_degrees < _FINE_GRID_DEGREES:
        stations = stations[:0]
    towns = towns.assign(elevation_error_m=0.0, elevation_unknown=False).astype(
        {"elevation_source": object}
    )
    unknown = towns[towns["elevation_m"].isna()].dropna(subset=["latitude", "longitude"])
    reach = _RELIEF_CELLS * land.cell_degrees
    for row, latitude, longitude in unknown[["latitude", "longitude"]].itertuples():
        town = Location(latitude, longitude, kind="town")
        guess = guess_elevation(town, land.ground, stations, reach) or (np.nan, 0.0, "")
        towns.loc[row, ["elevation_m", "elevation_error_m", "elevation_source"]] = list(guess)
        towns.loc[row, "elevation_unknown"] = guess[1] > _STEEP_ERROR_M and guess[2] == FROM_GRID
    return towns


def counties_of(area: Area) -> pd.DataFrame:
    """`name`, `state`, `fips` and `geometry` of the US counties in the area; none abroad."""
    counties = us_counties()
    if area.state:
        counties = counties[counties["state"] == area.name]
    shapes = counties["geometry"].to_numpy()
    shared = shapely.area(shapely.intersection(shapes, area.outline))
    inside = shared > _LEAST_COUNTY_SHARE * np.minimum(shapely.area(shapes), area.outline.area)
    return counties[inside].sort_values(["state", "name"], ignore_index=True)


def county_rows(places: pd.DataFrame, counties: pd.DataFrame) -> np.ndarray:
    """Each place's row in `counties`, or −1. One just off a simplified shore takes the nearest."""
    points = shapely.points(places[["longitude", "latitude"]].to_numpy(float))
    tree = shapely.STRtree(counties["geometry"].to_numpy())
    place, county = tree.query_nearest(points, max_distance=0.05, all_matches=False)
    rows = np.full(len(places), -1)
    rows[place] = county
    return rows
