"""The plots of a record: its winters, one winter's days, and the fits."""

from collections.abc import Mapping
from itertools import cycle, product
from typing import Any

import numpy as np
import pandas as pd

from snowtools.drawing.fits import CURVE_PERIODS, gumbel_variate
from snowtools.drawing.style import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION
from snowtools.fitting.samples import return_periods
from snowtools.loads.station_result import DesignLoads
from snowtools.units import load_factor
from snowtools.views.map import watermarked
from snowtools.views.plot import Plot, band
from snowtools.workbench.winters import Winters

BAND_PERIODS = (2, 5, 10, 20, 50, 100, 200, 500, 1000)
_ELEMENTS = {
    "depth": ("Depth", SKY, "diamond-open", "dot"),
    "swe": ("Water equivalent", BLUE, "circle", "solid"),
}
# With the widths, each of the nine other methods has a line of its own.
_DASHES, _WIDTHS = ("dash", "dot", "dashdot", "longdash", "longdashdot"), (2, 1)
_SUSPECT = {"mode": "markers", "marker.symbol": "triangle-up", "marker.color": VERMILION}
_REMOVED = {"mode": "markers", "marker.symbol": "x-thin", "marker.line.width": 1.5}
_REMOVED |= {"marker.line.color": GREY}
_HATCHED = {"marker.pattern.shape": "-", "marker.pattern.size": 5, "marker.pattern.fgcolor": "#fff"}
_HATCHED |= {"marker.pattern.fillmode": "overlay", "marker.pattern.fgopacity": 0.8}
_MARKS: dict[str, tuple[str, dict[str, Any]]] = {
    "suspect": ("Suspect", _SUSPECT),
    "errors": (
        "Left out",
        _REMOVED | {"marker.symbol": "cross-thin", "marker.line.color": VERMILION},
    ),
    "removed": ("Removed", _REMOVED),
}


def show_winters(plot: Plot, winters: Winters, chosen: tuple[int, int]) -> None:
    table, units = winters.table, winters.units
    lowered = (table["removed"] | table["error"]) & ~(table["load"] >= table["reported"])

    def trace(name: str, rows: pd.Series, column: str, look: Mapping[str, Any]) -> dict[str, Any]:
        return {
            "name": name,
            "x": table.index[rows].to_numpy(),
            "y": table[column][rows].to_numpy(),
            "hovertemplate": f"%{{y:.3~r}} {units}: {name.lower()}<extra></extra>",
            **look,
        }

    def bars(colour: str, outline: float = 0) -> dict[str, Any]:
        look = {"marker.color": colour, "marker.line.width": outline, "marker.line.color": GREY}
        return {"type": "bar", "width": 0.8, **look}

    kept, source = table["kept"], table["source"]
    traces = {
        "measured": trace("Measured", kept & (source == "swe"), "load", bars(BLUE)),
        "converted": trace("Converted", kept & (source == "depth"), "load", bars(SKY) | _HATCHED),
        "unused": trace("Not used", ~kept & table["load"].notna(), "load", bars("#0000", 1)),
    }
    marked = table["suspect"] != "", lowered & table["error"], lowered & ~table["error"]
    for (kind, (name, look)), rows in zip(_MARKS.items(), marked, strict=True):
        traces[kind] = trace(name, rows, "load" if kind == "suspect" else "reported", look)
    shade = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    shade |= {"x0": chosen[0] - 0.6, "x1": chosen[1] + 0.6, "fillcolor": "#E69F0066"}
    if chosen[0] != chosen[1]:
        shade["fillcolor"] = "#E69F0026"
    layout = _layout(winters, f"Largest load ({units})") | {
        "xaxis.title.text": "Winter, by the year in which it ends",
        "xaxis.tickformat": "d",
        "xaxis.showgrid": False,
        "barmode": "overlay",
        "hovermode": "x unified",
        "shapes": [shade | {"line": {"width": 0}}],
    }
    plot.show(layout, **{name: each for name, each in traces.items() if len(each["x"])})


def show_days(plot: Plot, winters: Winters, chosen: tuple[int, int]) -> None:
    factor, unit = winters.reading_unit
    traces: dict[str, dict[str, Any]] = {}
    marks: dict[str, list[np.ndarray]] = {kind: [] for kind in _MARKS}
    for days in (each.within(*chosen) for each in winters.days):
        if not len(days.day):
            continue
        name, colour, symbol, dash = _ELEMENTS[days.element]
        dates, values = days.day.astype("datetime64[D]").astype(str), days.mm / factor
        traces[days.element] = {
            "name": name,
            "x": dates,
            "y": values,
            "mode": "markers" if chosen[0] == chosen[1] else "lines",
            "marker.size": 4 if winters.record.step == "daily" else 8,
            "marker.color": colour,
            "marker.symbol": symbol,
            "line.color": colour,
            "line.dash": dash,
            "line.width": 1,
            "hovertemplate": f"%{{x|%e %b %Y}}: %{{y:.3~r}} {unit}<extra></extra>",
        }
        if chosen[0] != chosen[1]:  # Thousands of marks would hide the readings.
            continue
        suspect = (days.screens != "") & ~days.removed
        for kind, rows in zip(
            _MARKS, (suspect, days.error, days.removed & ~days.error), strict=True
        ):
            marks[kind].append(np.array([dates[rows], values[rows], days.screens[rows]], object))
    for kind, (name, look) in _MARKS.items():
        x, y, screens = np.hstack([np.empty((3, 0), object), *marks[kind]])
        if len(x):
            traces[kind] = look | {
                "name": name,
                "x": x,
                "y": y.astype(float),
                "text": [f"{name}: {names}".rstrip(": ") for names in screens],
                "marker.size": 7,
                "hovertemplate": f"%{{x|%e %b %Y}}: %{{y:.3~r}} {unit}<br>%{{text}}<extra></extra>",
            }
    layout = _layout(winters, f"Reading ({unit})") | {"xaxis.type": "date"}
    layout["uirevision"] += str(chosen)
    plot.show(layout, **traces)


def show_fits(
    plot: Plot, winters: Winters, fits: Mapping[str, DesignLoads], ends: pd.Series | None
) -> None:
    """The first of `fits` leads; `ends` is its row of loads at BAND_PERIODS, with intervals."""
    units, traces = winters.units, {}
    if ends is not None and "load_50_low" in ends:
        low, high = ([ends[f"load_{p}_{end}"] for p in BAND_PERIODS] for end in ("low", "high"))
        traces["interval"] = band(gumbel_variate(BAND_PERIODS), low, high)
    looks = zip(cycle((VERMILION, GREEN, ORANGE, PURPLE, GREY)), cycle(product(_WIDTHS, _DASHES)))
    for number, (name, result) in enumerate(fits.items()):
        colour, (width, dash) = next(looks) if number else (BLUE, (2, "solid"))
        traces[f"fit{number}"] = {
            "name": name,
            "x": gumbel_variate(CURVE_PERIODS),
            "y": result.distribution.return_level(CURVE_PERIODS)[0] / load_factor(units),
            "mode": "lines",
            "line.color": colour,
            "line.dash": dash,
            "line.width": width,
            "hover.0": CURVE_PERIODS,
            "hovertemplate": f"{name}<br>%{{customdata[0]:.3~r}} years: %{{y:.3~r}} {units}"
            "<extra></extra>",
        }
    kept = ranked(winters)
    traces["winters"] = {
        "name": "Winters",
        "x": gumbel_variate(return_periods(kept)[1]),
        "y": kept.to_numpy(),
        "mode": "markers",
        "marker.size": 5,
        "marker.color": "#667",
        "hover.0": kept.index.to_numpy(),
        "hovertemplate": f"Winter %{{customdata[0]:d}}: %{{y:.3~r}} {units}<extra></extra>",
    }
    marked = (2, 5, 20, 50, 200, 1000)
    layout = _layout(winters, f"Ground snow load ({units})") | {
        "xaxis.title.text": "Return period (years)",
        "xaxis.tickvals": gumbel_variate(marked).tolist(),
        "xaxis.ticktext": [f"{years:,}" for years in marked],
        "hovermode": "closest",
    }
    plot.show(layout, **traces)


def ranked(winters: Winters) -> pd.Series:
    """The kept winters' loads, in the order of their points in the plot of the fits."""
    return winters.table["load"][winters.table["kept"]].sort_values(kind="stable")


def _layout(winters: Winters, vertical: str) -> dict[str, Any]:
    return {
        "yaxis.title.text": vertical,
        "yaxis.rangemode": "tozero",
        "showlegend": True,
        "uirevision": f"{id(winters.record)} {winters.units}",
        "annotations": watermarked("Simulated data" * winters.record.source.simulated),
    }
