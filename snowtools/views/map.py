"""An interactive map on plain axes, from the bundled outlines: plotly's own maps fetch theirs.

The projection is Mercator's, in which north is up and shapes are true at every zoom.
"""

import base64
import io
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from PIL import Image

from snowtools.datasets.outlines import countries, us_states
from snowtools.views.plot import Attributes, Click, Plot

Extent = tuple[float, float, float, float]  # west, east, south, north

UNITED_STATES: Extent = (-125.5, -63.5, 23.5, 50.5)
_NORTH_AMERICA = shapely.box(-170, 14, -50, 72)
_ABROAD_DEGREES = 5.0  # Countries this near are drawn, so that the user can zoom out a little.
_LAND = {"fill": "toself", "fillcolor": "#8888881c", "line.color": "#8883"}
_LEGEND: dict[str, Any] = {
    "showlegend": True,
    "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
    "legend.y": 0,
    "legend.yanchor": "top",
    "legend.title.side": "top",
    "legend.entrywidth": 22,
    "legend.traceorder": "normal",
    "legend.itemclick": False,
    "legend.itemdoubleclick": False,
}


class Map(Plot):
    """A plot whose traces are placed by `located`."""

    def show_within(
        self,
        extent: Extent,
        *,
        watermark: str = "",
        under: Any = None,
        legend: Attributes | None = None,
        **traces: Attributes,
    ) -> None:
        """Draw with the outlines. The user's zoom is kept until `extent` changes.

        `under` is a picture from `relief`. `legend` has the layout of one under the map, for the
        traces that set "showlegend".
        """
        west, east, south, north = map(float, extent)
        layout = {
            "xaxis.range": [west, east],
            "yaxis.range": _northing([south, north]).tolist(),
            "xaxis.visible": False,
            "yaxis.visible": False,
            "yaxis.scaleanchor": "x",
            "uirevision": str(extent),
            "dragmode": "pan",
            "hovermode": "closest",
            "showlegend": False,
            "margin": {"l": 0, "r": 0, "t": 0, "b": 0, "autoexpand": False},
            "annotations": watermarked(watermark),
            "images": [under] if under else [],
        }
        if legend:
            layout |= {**_LEGEND, **legend}
        land, borders = _outlines() if _is_american(extent) else _outlines_abroad(extent)
        first, *others = traces.items()  # Thousands of sites would hide the borders.
        layers = {"land": land, **dict([first]), "borders": borders, **dict(others)}
        self.show(layout, **{name: {"showlegend": False, **each} for name, each in layers.items()})


def located(latitude: ArrayLike, longitude: ArrayLike) -> dict[str, Any]:
    """The attributes of a trace of markers at these places."""
    x = np.atleast_1d(np.asarray(longitude, float))
    return {"x": x, "y": np.atleast_1d(_northing(latitude)), "mode": "markers"}


def position_of(click: Click) -> tuple[float, float]:
    """Latitude and longitude."""
    return float(np.degrees(np.arctan(np.sinh(np.radians(click.y))))), float(click.x)


def around(latitude: ArrayLike, longitude: ArrayLike, margin: float) -> Extent:
    """The extent that holds these places, with a margin in degrees of latitude."""
    y, x = np.asarray(latitude, float), np.asarray(longitude, float)
    wide = margin / np.cos(np.radians(y.mean()))
    return x.min() - wide, x.max() + wide, max(y.min() - margin, -85), min(y.max() + margin, 85)


def ring(latitude: ArrayLike, longitude: ArrayLike) -> dict[str, Any]:
    """The trace that marks what is chosen."""
    look = {"marker.size": 16, "marker.color": "#0000", "marker.line.width": 2.5}
    return (
        located(latitude, longitude) | look | {"marker.line.color": "#D55E00", "hoverinfo": "skip"}
    )


def coloured(
    values: np.ndarray, scale: Any, ticks: Sequence[float], title: str, *, log: bool = False
) -> dict[str, Any]:
    """Markers coloured from the first tick to the last, with a key along the map's foot."""
    marks = np.array(ticks, float)
    if log:
        values, marks = np.log(np.maximum(values, marks[0])), np.log(marks)
    signed = "+" * bool(ticks[0] < 0)
    key = {
        "orientation": "h",
        "x": 0.01,
        "xanchor": "left",
        "y": 0.01,
        "yanchor": "bottom",
        "len": 230,
        "lenmode": "pixels",
        "thickness": 9,
        "outlinewidth": 0,
        "xpad": 14,
        "ypad": 3,
        "bgcolor": "#ffffffd9",
        "tickangle": 0,
        "tickfont": {"size": 11, "color": "#222"},
        "tickvals": marks.tolist(),
        "ticktext": [f"{tick:{signed}g}" if tick else "0" for tick in ticks],
        "title": {"text": title, "side": "top", "font": {"size": 11, "color": "#222"}},
    }
    return {
        "marker.color": values,
        "marker.colorscale": scale,
        "marker.cmin": float(marks[0]),
        "marker.cmax": float(marks[-1]),
        "marker.colorbar": key,
    }


def load_ticks(units: str) -> tuple[float, ...]:
    return (5, 15, 50, 150, 500) if units == "psf" else (0.25, 1, 2.5, 10, 25)


def relief(latitude: np.ndarray, longitude: np.ndarray, metres: np.ndarray) -> dict[str, Any]:
    """A grid of heights on ascending axes, as shadows cast from the north-west."""
    north, east = np.gradient(metres, latitude, longitude)
    shadow = np.nan_to_num(0.1 + 0.25 * np.tanh((north - east) / 6000) + metres / 25000).clip(0, 1)
    half = (latitude[1] - latitude[0]) / 2
    bottom, top = _northing([latitude[0] - half, latitude[-1] + half])
    pixels = np.linspace(top, bottom, 2 * len(latitude))
    rows = np.interp(pixels, _northing(latitude), np.arange(len(latitude))).round().astype(int)
    image = Image.fromarray((shadow[rows] * 31).astype(np.uint8))
    image.putpalette([each for level in range(32) for each in (70, 70, 80, 7 * level)], "RGBA")
    image.save(png := io.BytesIO(), "png", compress_level=3)
    half = (longitude[1] - longitude[0]) / 2
    return {
        "source": f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}",
        **{
            "xref": "x",
            "x": float(longitude[0] - half),
            "sizex": float(np.ptp(longitude) + 2 * half),
        },
        **{"yref": "y", "y": float(top), "sizey": float(top - bottom)},
        **{"sizing": "stretch", "layer": "below"},
    }


def watermarked(text: str) -> list[dict[str, Any]]:
    """The annotations that write `text`, if any, across a plot."""
    middle = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0.5, "showarrow": False}
    return [middle | {"text": text, "font": {"size": 26, "color": "#D55E00aa"}}] * bool(text)


def _northing(latitude: ArrayLike) -> np.ndarray:
    return np.degrees(np.arcsinh(np.tan(np.radians(np.asarray(latitude, float)))))


@cache
def _outlines() -> tuple[Attributes, Attributes]:
    land = countries()[["Canada", "Mexico", "United States of America"]].to_numpy()
    land = shapely.clip_by_rect(land, *_NORTH_AMERICA.bounds)
    return _lines(land, 0.04) | _LAND, _lines(us_states().to_numpy(), 0.015)


@lru_cache(2)
def _outlines_abroad(extent: Extent) -> tuple[Attributes, Attributes]:
    west, east, south, north = extent
    near = countries().to_numpy()
    near = near[shapely.dwithin(near, shapely.box(west, south, east, north), _ABROAD_DEGREES)]
    borders = _lines(shapely.clip_by_rect(near, -180, -85, 180, 85), 0.015)
    return borders | _LAND, borders


def _is_american(extent: Extent) -> bool:
    west, east, south, north = extent
    return _NORTH_AMERICA.intersects(shapely.box(west, south, east, north))


def _lines(areas: np.ndarray, tolerance: float) -> dict[str, Any]:
    parts = shapely.get_parts(shapely.simplify(areas, tolerance))
    return ring_lines(shapely.get_exterior_ring(parts[shapely.area(parts) > 20 * tolerance**2]))


def ring_lines(rings: np.ndarray) -> dict[str, Any]:
    """The trace that draws these shapely rings."""
    points, ring_of = shapely.get_coordinates(rings, return_index=True)
    x, y = np.insert(points, np.flatnonzero(np.diff(ring_of)) + 1, np.nan, axis=0).T
    look = {"mode": "lines", "line.color": "#666b", "line.width": 0.7, "hoverinfo": "skip"}
    return located(y, x) | look
