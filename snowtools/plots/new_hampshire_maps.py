"""Maps of New Hampshire's towns. Without the boundary file they are sketched, and say so."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from snowtools.plots.basemap import Basemap, Extent, extent_of
from snowtools.plots.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    VERMILION,
    labelled,
    legend,
    titled,
)
from snowtools.studies.new_hampshire import loads_at, towns
from snowtools.studies.new_hampshire.boundaries import boundaries_or_sketch
from snowtools.studies.new_hampshire.stations import CO_OP, FIRST_ORDER, NON_NWS, checked_stations
from snowtools.studies.new_hampshire.town_loads import feet_and_metres
from snowtools.units import load_factor, load_unit, parse_elevation

_STATE: Extent = (-72.62, -70.62, 42.66, 45.33)
_NETWORKS = {
    FIRST_ORDER: (VERMILION, "*", 110),
    CO_OP: (ORANGE, "s", 20),
    NON_NWS: (BLUE, "o", 16),
    "other": (GREEN, "^", 18),
}


def _draw_towns(base: Basemap, title: str, values: ArrayLike | None = None, key: str = "") -> None:
    areas, sketched = boundaries_or_sketch()
    drawn = base.areas(areas, values, edgecolors=GREY if values is None else "white")
    if values is not None:
        base.colorbar(drawn, key, shrink=0.6)
    caveat = "\nTown outlines are sketched from their centres" if sketched else ""
    titled(base.figure, base.ax, title + caveat)


def state_map(elevation: str = "1000ft", *, units: str = "psf", ax: Axes | None = None) -> Figure:
    """Every town's load carried to one elevation, which leaves the effect of position (§8)."""
    loads = loads_at(elevation) / load_factor(units)
    base = Basemap(_STATE, ax=ax, size=(4.8, 6.2), borders=False)
    title = f"Every town at {feet_and_metres(parse_elevation(elevation))}"
    _draw_towns(base, title, loads, f"50-year ground snow load ({load_unit(units)})")
    return base.figure


def numbered_map(*, ax: Axes | None = None) -> Figure:
    """The towns with their numbers in Table 1 (Figure 8)."""
    base, table = Basemap(_STATE, ax=ax, size=(6.4, 11.0), borders=False), towns()
    _draw_towns(base, "The towns by their numbers in Table 1")
    x, y = base.project(table["latitude"], table["longitude"])
    for east, north, number in zip(x, y, table["map_number"], strict=True):
        base.ax.text(east, north, str(number), ha="center", va="center", size=5.5, in_layout=False)
    return base.figure


def station_map(stations: pd.DataFrame, *, ax: Axes | None = None) -> Figure:
    """Stations by network, over the towns (Figure 2)."""
    table = checked_stations(stations).dropna(subset=["latitude", "longitude"])
    west, east, south, north = _STATE
    extent = extent_of([*table["latitude"], south, north], [*table["longitude"], west, east], 0.15)
    base = Basemap(extent, ax=ax, size=(6.6, 6.2))
    _draw_towns(base, "Stations with snow records")
    networks = table["network"].where(table["network"].isin(list(_NETWORKS)), "other")
    for network, rows in table.groupby(networks):
        colour, marker, size = _NETWORKS[str(network)]
        base.scatter(
            rows["latitude"], rows["longitude"], c=colour, marker=marker, s=size, label=network
        )
    legend(base.ax, loc="lower right")
    return labelled(base.figure, table["simulated"].any())
