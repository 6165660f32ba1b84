"""The national study's chapter 4: suspect readings, the months of peak snow, and tiers."""

import calendar

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from snowtools.plots.basemap import Basemap
from snowtools.plots.style import (
    BLACK,
    BLUE,
    GREY,
    ORANGE,
    SKY,
    VERMILION,
    figure_and_axes,
    legend,
    titled,
)

_ELEMENTS = {"depth": ("depth", GREY), "swe": ("water equivalent", BLUE)}


def suspects_plot(
    readings: pd.DataFrame, *, title: str = "", simulated: bool = False, ax: Axes | None = None
) -> Figure:
    """Figs. 4.1 to 4.6, from `screened_readings`. Triangles are what the screens object to."""
    figure, ax = figure_and_axes(ax, (8.0, 3.6))
    for element, rows in readings.groupby("element"):
        name, colour = _ELEMENTS[str(element)]
        passed, suspect = rows[rows["screen"] == ""], rows[rows["screen"] != ""]
        ax.plot(passed["date"], passed["value_mm"], ".", ms=2, color=colour, label=name)
        if len(suspect):
            marker = "^" if element == "depth" else "v"
            colour = VERMILION if element == "depth" else BLACK
            style = {"ms": 4, "mew": 0, "color": colour, "zorder": 3, "label": f"suspect {name}"}
            ax.plot(suspect["date"], suspect["value_mm"], marker, **style)  # type: ignore[arg-type]
    ax.set(ylabel="Reading (mm)", ylim=np.array([-0.03, 1.2]) * readings["value_mm"].max())
    legend(ax, ncols=4, loc="upper left", markerscale=2)
    return titled(figure, ax, title, simulated)


def peak_month_plot(
    counts: pd.DataFrame, *, simulated: bool = False, ax: Axes | None = None
) -> Figure:
    """Fig. 4.7, from `peak_months`."""
    figure, ax = figure_and_axes(ax, (7.0, 3.6))
    slots = np.arange(len(counts))
    groups = (("low", "up to", -0.2, ORANGE), ("high", "over", 0.2, BLUE))
    for group, words, shift, colour in groups:
        total = counts[group].sum()
        label = f"median {words} 50 psf ({total:,} winters)"
        ax.bar(slots + shift, 100 * counts[group] / max(total, 1), 0.4, color=colour, label=label)
    ax.set_xticks(slots, [calendar.month_abbr[month] for month in counts.index])
    ax.set(ylabel="Share of winter maxima (%)", ymargin=0.25)
    legend(ax, loc="upper left")
    return titled(figure, ax, "The month of the winter's largest load", simulated)


def tier_map(sites: pd.DataFrame, *, ax: Axes | None = None) -> Figure:
    """Fig. 4.8, from columns latitude, longitude, tier and simulated."""
    chart = Basemap(ax=ax)
    for tier, colour, marker in ((1, SKY, "o"), (2, BLACK, "^"), (3, VERMILION, "s")):
        rows = sites[sites["tier"] == tier]
        label = f"Tier {tier} ({len(rows):,})"
        chart.scatter(rows["latitude"], rows["longitude"], color=colour, marker=marker, label=label)
    legend(chart.ax, loc="lower left", markerscale=2.5)
    return titled(chart.figure, chart.ax, "Sites by tier", sites["simulated"].any())
