"""The figures of a region's study."""

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import shapely
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from snowtools.drawing.basemap import Basemap
from snowtools.drawing.style import (
    BLUE,
    DIVERGING,
    GREY,
    VERMILION,
    footnote,
    labelled,
    legend,
    log_axis,
    new_figure,
    plain,
)
from snowtools.loads.table import load_label
from snowtools.mapping.load_map import OK
from snowtools.region.area import KM_PER_DEGREE
from snowtools.units import MILE, load_factor

if TYPE_CHECKING:
    from snowtools.region.study import RegionStudy

_ZONE_COLOURS = "YlGnBu"  # It darkens steadily, so it survives a grey print.
_CASE_STUDY: dict[str, Any] = {"facecolor": "white", "edgecolor": "#B03000", "hatch": "/////"}
_HALO = [withStroke(linewidth=2.2, foreground="white")]
_LABELLED_TOWNS, _LONGEST_NAME, _LABELS_IN_ZONE = 28, 24, 4
_MAP_INCHES, _KEY_INCHES = 8.0, 2.4  # With its key, a map fills A4 or Letter.
_INTERVAL_STEPS = (0, 20, 30, 40, 50, 75, 100)


def _basemap(study: "RegionStudy", ax: Axes | None, inches: float = _MAP_INCHES) -> Basemap:
    """The area's outline and counties, in a figure of the area's own proportions."""
    model = study._model
    west, east, south, north = model.area.extent()
    aspect = (north - south) / (east - west) / np.cos(np.radians((north + south) / 2))
    width, height = (inches, inches * aspect) if aspect < 1 else (inches / aspect, inches)
    size = max(width, 0.55 * inches) + _KEY_INCHES, max(height, 0.45 * inches) + 1.1
    basemap = Basemap(model.area.extent(), ax=ax, size=size, borders=False)
    counties = model.counties["geometry"].map(model.area.outline.intersection)
    polygons = [county.buffer(0) for county in counties]
    basemap.areas(polygons, edgecolors="#444444", linewidths=0.45, linestyles=":", zorder=2)
    basemap.areas([model.area.outline], edgecolors="black", linewidths=1.0, zorder=2.5)
    return basemap


def contour_map(study: "RegionStudy", ax: Axes | None = None) -> Figure:
    basemap, zones, load = _basemap(study, ax), study.zones, study._zoning.load
    ok = zones[zones["status"] == OK]
    colours = colormaps[_ZONE_COLOURS](np.linspace(0.0, 0.92, len(ok)))
    basemap.areas(ok["geometry"], facecolors=colours, edgecolors="#333333", linewidths=0.2)
    key: list[Any] = [
        Patch(facecolor=colour, edgecolor="#333333", linewidth=0.4, label=f"{limit:g}")
        for colour, limit in zip(colours, ok["load"], strict=True)
    ][::-1]
    if len(ok) < len(zones):
        style = {f"{name}s" if "color" in name else name: v for name, v in _CASE_STUDY.items()}
        basemap.areas(zones["geometry"].iloc[-1:], **style)
        key.append(Patch(**_CASE_STUDY, linewidth=0.4, label="Case study"))
    labels = _Labels(basemap)
    key += [_stations(basemap, study), _towns(labels, study)]
    _zone_labels(labels, ok)
    if len(study._model.counties):
        key.append(Line2D([], [], color="#444444", linewidth=0.8, linestyle=":", label="County"))
    basemap.ax.legend(
        handles=key,
        title=f"Zone's load, {study.units}\n(its upper limit)",
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        frameon=False,
        alignment="left",
        fontsize=9,
    )
    _scale_bar(basemap, study.units)
    basemap.ax.set_anchor("W")  # The spare width goes to the key.
    basemap.ax.set_title(plain(f"{study.name}: {load_label(load)} ground snow load"), loc="left")
    if ax is None:
        _small_print(basemap.figure, study, load)
    return labelled(basemap.figure, study.simulated)


def _small_print(figure: Figure, study: "RegionStudy", load: str) -> None:
    basis = study.basis
    text = (
        f"{basis if load.startswith('rtl') else ''} Zones hold at the mean height of "
        f"{study._model.cell_km:.2g} km cells: in hilly country, use the table of towns "
        f"or the site's own elevation. From {len(study._model.stations):,} stations. CS marks a "
        "town that needs a case study. These are research results; "
        "the building code governs design."
    )
    width = int(figure.get_figwidth() * 16) - 22 * study.simulated
    footnote(figure, textwrap.fill(text.strip(), width))


def _stations(basemap: Basemap, study: "RegionStudy") -> Line2D:
    stations = study._model.stations.query("distance_km == 0")
    look: dict[str, Any] = {"marker": "^", "linewidths": 0.3, "edgecolors": "white"}
    basemap.scatter(stations["latitude"], stations["longitude"], s=13, c="#333333", **look)
    return Line2D([], [], marker="^", markersize=4, color="#333333", linewidth=0, label="Station")


class _Labels:
    """Keeps labels apart, and on the map. Sizes are shares of the map's longer side."""

    _LETTER, _LINE = 0.0085, 0.022

    def __init__(self, basemap: Basemap) -> None:
        self.basemap = basemap
        self._boxes: list[shapely.Polygon] = []
        self.span = max(np.ptp(basemap.ax.get_xlim()), np.ptp(basemap.ax.get_ylim()))

    def add(self, text: str, x: float, y: float, room: float, **look: Any) -> bool:
        """Beside the point, or with `ha` centred on it; not if another label is within `room`."""
        width, half = len(text) * self._LETTER * self.span, self._LINE * self.span / 2
        beside = "right" if x + width > self.basemap.ax.get_xlim()[1] else "left"
        align = look.setdefault("ha", beside)
        left = x - width * {"left": 0, "center": 0.5, "right": 1}[align]
        box = shapely.box(left, y - half, left + width, y + half)
        if shapely.dwithin(box, self._boxes, room * self.span).any():
            return False
        self._boxes.append(box)
        offset = {"left": 4, "center": 0, "right": -4}[align], 0
        self.basemap.ax.annotate(
            plain(text), (x, y), offset, textcoords="offset points", va="center", zorder=5, **look
        ).set_in_layout(False)
        return True


def _towns(labels: _Labels, study: "RegionStudy") -> Line2D:
    """The largest towns for which there is room, with their own loads."""
    load, basemap = study._zoning.load, labels.basemap
    towns = study.towns.dropna(subset=f"{load}_upper")
    towns = towns.assign(fits=towns["name"].str.len() <= _LONGEST_NAME)
    towns = towns.sort_values(["population", "fits"], ascending=False, kind="stable")
    decimals = 0 if towns[f"{load}_upper"].median() >= 15 else 1
    look: dict[str, Any] = {"markersize": 4, "color": "white", "markeredgecolor": "black"}
    xs, ys = basemap.project(towns["latitude"], towns["longitude"])
    count = 0
    for x, y, name, value in zip(xs, ys, towns["name"], towns[load], strict=True):
        name = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
        text = f"{name} {'CS' if pd.isna(value) else format(value, f'.{decimals}f')}"
        if labels.add(text, x, y, 0.04, fontsize=7.5, path_effects=_HALO):
            basemap.ax.plot(x, y, "o", zorder=4, **look)
            if (count := count + 1) == _LABELLED_TOWNS:
                break
    return Line2D([], [], marker="o", linewidth=0, label="Town, its load", **look)


def _zone_labels(labels: _Labels, zones: pd.DataFrame) -> None:
    """Each zone's load in its widest parts, since neighbouring shades are alike."""
    for rank, (load, zone) in enumerate(zip(zones["load"], zones["geometry"], strict=True)):
        parts = sorted(zone.geoms, key=lambda part: -part.area)[:_LABELS_IN_ZONE]
        look = {"color": "white" if rank > 0.6 * len(zones) else "#222222", "fontstyle": "italic"}
        for circle in shapely.maximum_inscribed_circle(parts):
            (east, north), _ = circle.coords
            if circle.length * KM_PER_DEGREE > 0.011 * labels.span:
                x, y = labels.basemap.project(north, east)
                labels.add(f"{load:g}", float(x), float(y), 0, ha="center", fontsize=8, **look)


def _scale_bar(basemap: Basemap, units: str) -> None:
    ax = basemap.ax
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    km, name = (MILE, "miles") if units == "psf" else (1.0, "km")
    choices = np.outer(10.0 ** np.arange(-1, 4), (1, 2, 5)).ravel()
    length = choices[choices * km <= (right - left) / 4].max(initial=choices[0])
    margin = 0.03 * max(top - bottom, right - left)
    start, level = left + margin / 3, bottom - margin / 2
    ax.plot([start, start + length * km], [level] * 2, "|-", color="black", linewidth=1)
    ax.text(start + length * km, level, f"  {length:g} {name}", va="center", fontsize=8)
    ax.set(ylim=(bottom - margin, top))


def change_map(study: "RegionStudy") -> Figure:
    """Each compared town, by how far its load would move."""
    assert study.comparison is not None
    towns, basemap = study.comparison.dropna(subset="change_percent"), _basemap(study, None, 5.5)
    reach = max(10, 10 * np.ceil(towns["change_percent"].abs().quantile(0.95) / 10))
    for marker, part in (("^", towns["change"] >= 0), ("v", towns["change"] < 0)):
        drawn = basemap.scatter(
            towns["latitude"][part],
            towns["longitude"][part],
            c=towns["change_percent"][part],
            marker=marker,
            cmap=DIVERGING,
            vmin=-reach,
            vmax=reach,
            s=34,
            edgecolors="#333333",
            linewidths=0.4,
        )
    basemap.colorbar(drawn, "Change of the Category II load, % (▲ rises, ▼ falls)", extend="both")
    return labelled(basemap.figure, study.simulated)


def uncertainty_map(study: "RegionStudy") -> Figure:
    """Where stations are too few: the interval's reach above the load, with the stations."""
    basemap, cells = _basemap(study, None, 5.5), study._model.cells.query("inside")
    excess = study._layer(100 * (cells["upper"] / cells["level"] - 1))
    norm = BoundaryNorm(_INTERVAL_STEPS, 256, extend="max")
    drawn = basemap.grid(excess, cmap="Oranges", norm=norm)
    basemap.colorbar(drawn, "Top of the 90 % interval, % above the 50-year load")
    _stations(basemap, study)
    return labelled(basemap.figure, study.simulated)


def left_out_plot(study: "RegionStudy") -> Figure:
    """Each station's own 50-year load against the map's, when the map went without it."""
    model, unit = study._model, load_factor(study.units)
    own, mapped = model.stations["level"] / unit, model.left_out["level"] / unit
    figure, ax = new_figure(size=(5.0, 4.4))
    for rows, marker, colour, label in (
        (~model.in_valley, "^", BLUE, "Slopes and mountains"),
        (model.in_valley, "o", VERMILION, "Valleys and plains"),
    ):
        ax.plot(mapped[rows], own[rows], marker, markersize=3.5, color=colour, label=label)
    ends = [min(own[own > 0].min(), mapped.min()), max(own.max(), mapped.max())]
    ax.plot(ends, ends, color=GREY, linewidth=1, label="Equal")
    log_axis(ax, "xy")
    ax.set_xlabel(f"Map without the station: 50-year load ({study.units})")
    ax.set_ylabel(f"The station's own 50-year load ({study.units})")
    legend(ax, loc="upper left")
    return labelled(figure, study.simulated)
