"""A region's zones of equal load, with its towns, on the interactive map."""

from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import shapely
from matplotlib import colormaps
from matplotlib.colors import to_hex

from snowtools.mapping.load_map import OK
from snowtools.views.map import Map, located, ring, ring_lines
from snowtools.views.plot import Click, label_text
from snowtools.workbench.words import height_text, load_text

if TYPE_CHECKING:
    from snowtools.region.study import RegionStudy

_NAMED_TOWNS = 12
_NAME_ROOM = 0.2, 0.05  # A name's width and height, as shares of the map's longer side.
_HATCHED = {"fillcolor": "#fff", "fillpattern.shape": "/", "fillpattern.size": 5}
_HATCHED |= {"fillpattern.fgcolor": "#B03000", "fillpattern.bgcolor": "#fff"}


class ZoneMap(Map):
    def __init__(self, on_click: Callable[[Click], None]) -> None:
        super().__init__("Map of the zones", on_click)
        self.add_class("st-tall").add_class("st-zones")

    def show_study(
        self, study: "RegionStudy", towns: pd.DataFrame, load: str, chosen: pd.DataFrame
    ) -> None:
        """`chosen` is one of `towns`, or none."""
        west, east, south, north = extent = study._model.area.extent(15)
        across = np.cos(np.radians((south + north) / 2))
        span = max((east - west) * across, north - south)
        named = _spaced(towns, _NAME_ROOM[0] * span / across, _NAME_ROOM[1] * span)
        self.show_within(
            extent,
            watermark="Simulated data" * study.simulated,
            legend={"legend.title.text": f"Up to ({study.units})"},
            **_zones(study),
            towns=_towns(towns, load, study.units),
            names=located(named["latitude"], named["longitude"])
            | {"mode": "text", "text": list(map(label_text, named["name"])), "hoverinfo": "skip"}
            | {"textposition": "top center", "textfont.size": 11, "textfont.color": "#111"}
            | {"textfont.shadow": ", ".join(["0 0 3px #fff"] * 8)},
            chosen=ring(chosen["latitude"], chosen["longitude"]),
        )


@lru_cache(1)  # A search draws the page again at every letter.
def _zones(study: "RegionStudy") -> dict[str, dict[str, Any]]:
    zones, traces = study.zones, {}
    # The printed map's colours, which darken steadily and so need no colour vision.
    colours = iter(colormaps["YlGnBu"](np.linspace(0, 0.92, (zones["status"] == OK).sum())))
    for number, zone in enumerate(zones.itertuples()):
        look = _HATCHED | {"name": "Case study"}
        if zone.status == OK:
            look = {"fillcolor": to_hex(next(colours)), "name": f"{zone.load:g}"}
        # Holes run the other way round, and so stay unfilled.
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(zone.geometry)))
        edge = {"line.color": "#3336", "line.width": 0.4, "fill": "toself", "showlegend": True}
        words = f"Zone of {zone.load:g} {study.units}" if zone.status == OK else look["name"]
        hover = {"hoveron": "fills", "hoverinfo": "text", "text": words}
        traces[f"zone{number}"] = ring_lines(rings) | edge | look | hover
    return traces


def _towns(towns: pd.DataFrame, load: str, units: str) -> dict[str, Any]:
    columns = ["name", "elevation_m", load, f"{load}_lower", f"{load}_upper", "status"]
    words = [
        f"<b>{label_text(name)}</b>, {height_text(metres, units)}<br>"
        + (f"{load_text(value, units)} {units}" if status == OK else status.capitalize())
        + f" ({load_text(low, units)} to {load_text(high, units)})"
        for name, metres, value, low, high, status in towns[columns].to_numpy()
    ]
    look = {"marker.size": 4, "marker.color": "#222", "marker.line.color": "#fff"}
    hover = {"marker.line.width": 0.5, "text": words, "hoverinfo": "text"}
    return located(towns["latitude"], towns["longitude"]) | look | hover


def _spaced(towns: pd.DataFrame, width: float, height: float) -> pd.DataFrame:
    """The largest towns whose names do not run into each other."""
    left = towns.dropna(subset="latitude").sort_values("population", ascending=False)
    named: list[int] = []
    while len(left) and len(named) < _NAMED_TOWNS:
        named.append(left.index[0])
        apart = (left[["longitude", "latitude"]] - left[["longitude", "latitude"]].iloc[0]).abs()
        left = left[(apart > [width, height]).any(axis=1)]
    return towns.loc[named]
