"""A station's daily record and its winter maxima."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from snowtools.drawing.plot_units import winters_in_kpa
from snowtools.drawing.style import (
    BLACK,
    BLUE,
    DASHES,
    GREY,
    ORANGE,
    VERMILION,
    depth_unit,
    figure_and_axes,
    legend,
    month_axis,
    new_figure,
    plain,
    titled,
)
from snowtools.records import Record
from snowtools.units import load_factor, load_unit

_SOURCES = {
    "swe": ("water equivalent", BLUE, "o"),
    "depth": ("from depth", ORANGE, "^"),
    "": ("winter maxima", BLUE, "o"),
}


def winter_plot(
    record: Record, winter: int, *, units: str = "psf", ax: Axes | None = None
) -> Figure:
    """The readings from October to June of one winter, in inches with psf and otherwise cm."""
    figure, ax = figure_and_axes(ax)
    size, length = depth_unit(units)
    days = pd.date_range(f"{winter - 1}-10-01", f"{winter}-06-30")
    values = record.values.reindex(days)
    for column, label, colour in (
        ("depth_mm", "depth", ORANGE),
        ("swe_mm", "water equivalent", BLUE),
    ):
        if column in values:
            ax.plot(values[column].to_numpy() / size, ".-", color=colour, ms=2, lw=1, label=label)
    starts = np.flatnonzero(days.day == 1)
    ax.set_xticks(starts, days[starts].strftime("%b"))
    ax.set(xlim=(0, len(days)), ylim=(0, None), ylabel=f"Snow on the ground ({length})")
    legend(ax)
    label = f"{record.station.name or record.station.id}, winter {winter}"
    return titled(figure, ax, label, record.source.simulated)


def maxima_plot(
    maxima: pd.DataFrame | pd.Series,
    *,
    units: str = "psf",
    title: str = "",
    simulated: bool = False,
    ax: Axes | None = None,
) -> Figure:
    """Each winter's largest load by year: measured, converted from depth, or dropped.

    Parameters
    ----------
    maxima : pandas.DataFrame or Series
        One site's rows of a result's `maxima` or of `winter_maxima`, or loads indexed by winter.
        They are kPa unless they say otherwise: by a column `unit`, by a name such as `load_psf`,
        or by coming from a result.
    units, title, simulated, ax : optional
        As for `probability_plot`.

    Returns
    -------
    matplotlib.figure.Figure
    """
    maxima = winters_in_kpa(maxima)
    figure, ax = figure_and_axes(ax)
    loads = maxima["load"].to_numpy() / load_factor(units)
    winters, kept = maxima["winter"].to_numpy(int), maxima["kept"].to_numpy()
    for source, (label, colour, marker) in _SOURCES.items():
        if (rows := kept & (maxima["source"] == source).to_numpy()).any():
            ax.vlines(winters[rows], 0, loads[rows], color=colour, lw=1.2)
            ax.plot(
                winters[rows], loads[rows], marker, color=colour, ms=3.5, label=label, clip_on=False
            )
    for rows, marker, colour, label in (
        (~kept & ~np.isnan(loads), "x", BLACK, "dropped"),
        (np.isnan(loads), "|", GREY, "no readings"),
    ):
        if rows.any():
            heights = np.nan_to_num(loads[rows])
            ax.plot(winters[rows], heights, marker, color=colour, ms=5, label=label, clip_on=False)
    if "suspect" in maxima and (rows := (maxima["suspect"].fillna("") != "").to_numpy()).any():
        ring: dict[str, Any] = {"mfc": "none", "ms": 9, "color": VERMILION, "clip_on": False}
        ax.plot(winters[rows], loads[rows], "o", label="suspect", **ring)
    ax.xaxis.set_major_locator(MaxNLocator(7, integer=True))
    # A list without years may be sorted, and must not pass for a trend.
    undated = len(winters) and winters.min() == 1
    ax.set_xlabel("Place in the list (no years are given)" if undated else "Winter")
    ax.set_ylabel(f"Largest load ({units})")
    ax.set_ylim(0, 1.25 * (np.nan_to_num(loads).max(initial=0) or 1))
    if len(maxima):
        legend(ax, ncols=5, loc="upper left", columnspacing=0.6, handletextpad=0.1)
    return titled(figure, ax, title, simulated)


def plot_curves(
    curves: pd.DataFrame,
    pairs: pd.DataFrame | None = None,
    *,
    units: str = "psf",
    ax: Axes | None = None,
) -> Figure:
    """Load (kPa) against depth (mm, the index), over pairs with columns depth_mm and load."""
    figure, ax = figure_and_axes(ax)
    (size, unit), factor = depth_unit(units), load_factor(units)
    if pairs is not None:
        dots = 6 if len(pairs) > 300 else 16
        x, y = pairs["depth_mm"] / size, pairs["load"] / factor
        ax.scatter(x, y, dots, GREY, alpha=0.6, lw=0, label="measured winters")
    for number, name in enumerate(curves):
        dashes = DASHES[number % len(DASHES)]
        ax.plot(curves.index / size, curves[name] / factor, dashes, label=plain(name))
    ax.set(xlabel=f"Greatest depth ({unit})", ylabel=f"Greatest load ({load_unit(units)})")
    ax.set(xlim=0, ylim=0)
    legend(ax, loc="upper left")
    return figure


def plot_winter(days: pd.DataFrame, *, units: str = "psf") -> Figure:
    """One winter's depth above its measured and converted loads."""
    figure, (top, bottom) = new_figure(2, 1, (7.5, 4.8), sharex=True, height_ratios=(1, 2))
    (size, unit), factor = depth_unit(units), load_factor(units)
    top.fill_between(days.index, days["depth_mm"] / size, color=GREY, alpha=0.5, lw=0)
    bottom.plot(days.index, days["measured"] / factor, ".", color=BLACK, ms=4, label="measured")
    for name, dashes in zip(days.columns.drop(["depth_mm", "measured"]), cycle(DASHES)):
        bottom.plot(days.index, days[name] / factor, dashes, label=plain(name))
    top.set(ylabel=f"Depth ({unit})", ylim=0)
    bottom.set(ylabel=f"Load ({load_unit(units)})", ylim=0)
    legend(bottom)
    month_axis(bottom)
    return figure
