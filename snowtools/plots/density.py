"""Figures of depth to load."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from snowtools.density.pairs import PairedStation, Pairs
from snowtools.density.trees import VARIABLES, Trees
from snowtools.plots.basemap import Basemap
from snowtools.plots.style import (
    BLACK,
    BLUE,
    DASHES,
    GREY,
    VERMILION,
    depth_unit,
    figure_and_axes,
    labelled,
    legend,
    month_axis,
    new_figure,
    plain,
    titled,
)
from snowtools.studies.depth_to_load import (
    TRAINED,
    Trial,
    class_curves,
    colorado_winters,
    scores,
    site_curves,
    site_ratios,
)
from snowtools.units import load_factor, load_unit

VARIABLE_MEANINGS = {
    "logSNWD": "ln depth in mm",
    "SMONTH": "month, from October",
    "logPPTWT": "ln winter precipitation in mm",
    "MCMT": "coldest month's mean in °C",
    "MWMT": "warmest month's mean in °C",
    "TD": "warmest less coldest month in °C",
    "ELEV": "elevation in m",
}
_NETWORKS = {"all": "all", "lowland": "the lowland", "snotel": "the SNOTEL"}
_ERRORS = {
    "mean_absolute": "Mean absolute error",
    "mean": "Mean error",
    "median_absolute": "Median absolute error",
    "root_mean_square": "Root mean square error",
}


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


def plot_colorado_pairs(pairs: Pairs, *, units: str = "psf") -> Figure:
    """DeBock et al. (2017), Fig. 2."""
    winters = colorado_winters(pairs)
    figure, axes = new_figure(1, 2, (9, 3.8))
    for ax, snow in zip(axes, ("compacted", "settled"), strict=True):
        part = winters[winters["snow"] == snow]
        plot_curves(class_curves(winters, snow), part, units=units, ax=ax)
        titled(figure, ax, f"{snow.title()} snow: {len(part):,} winters")
    return labelled(figure, pairs.simulated)


def plot_colorado_ratios(pairs: Pairs, *, ax: Axes | None = None) -> Figure:
    """DeBock et al. (2017), Fig. 3."""
    ratios = site_ratios(colorado_winters(pairs), "colorado").dropna()
    figure, ax = figure_and_axes(ax, (5.5, 3.8))
    names = [f"{name}\nmedian {ratios[name].median():.2f}" for name in ratios]
    ax.boxplot(ratios, tick_labels=names, medianprops={"color": VERMILION})
    ax.axhline(1, color=GREY, lw=0.8)
    ax.set_ylabel("Converted ÷ measured")
    return titled(figure, ax, f"{len(ratios)} Colorado sites", pairs.simulated)


def plot_tree(trial: Trial, *, ax: Axes | None = None) -> Figure:
    """Bean et al. (2021), Fig. 5.1, on its side: a case that meets the condition goes up."""
    nodes = trial.tree.nodes
    leaves = np.flatnonzero(nodes["left"] == np.arange(len(nodes))).tolist()
    figure, ax = figure_and_axes(ax, (10, 1 + 0.19 * len(leaves)))
    box = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}

    def draw(at: int, level: int) -> float:
        variable, threshold, left, right, density = nodes[at]
        if at in leaves:
            row = leaves.index(at)
            ax.text(level + 0.04, row, f"{density / 1000:.2f}", va="center", color=BLUE, size=9)
            return row
        upper, lower = draw(left, level + 1), draw(right, level + 1)
        ax.plot([level + 1, level, level, level + 1], [upper, upper, lower, lower], c=GREY, lw=0.8)
        condition = f"{VARIABLES[variable]} ≤ {threshold:z.{0 if abs(threshold) > 50 else 1}f}"
        ax.text(level, (upper + lower) / 2, condition, ha="center", va="center", size=7.5, bbox=box)
        return (upper + lower) / 2

    draw(0, 0)
    ax.set_ylim(len(leaves), -1)
    ax.margins(x=0.08)
    ax.set_axis_off()
    title = "Specific gravity; up where the condition holds"
    return titled(figure, ax, title, trial.training.simulated)


def plot_importance(trial: Trial, *, ax: Axes | None = None) -> Figure:
    """Bean et al. (2021), Fig. 5.2."""
    figure, ax = figure_and_axes(ax, (7.5, 3.2))
    rises = trial.importance[::-1]
    ax.barh([f"{VARIABLE_MEANINGS[name]}: {name}" for name in rises.index], rises)
    ax.set_xlabel("Rise in mean square error when shuffled (%)")
    return labelled(figure, trial.test.simulated)


def plot_split(trial: Trial, *, ax: Axes | None = None) -> Figure:
    """Bean et al. (2021), Fig. 5.3."""
    basemap = Basemap(ax=ax)
    styles = {"training": {"c": BLUE, "marker": "o"}, "test": {"c": VERMILION, "marker": "^"}}
    for name, part in trial.stations().groupby("set"):
        basemap.scatter(part["latitude"], part["longitude"], s=12, label=name, **styles[str(name)])
    legend(basemap.ax, loc="lower left")
    return labelled(basemap.figure, trial.test.simulated)


def plot_scores(trial: Trial, network: str = "all", *, units: str = "psf") -> Figure:
    """Bean et al. (2021), Figs. 5.4 and 5.5; the conversions trained here are blue."""
    table = scores(trial.winters, network, units=units)[::-1]
    colours = np.where(table["conversion"].isin(TRAINED), BLUE, GREY)
    figure, axes = new_figure(1, len(_ERRORS), (10, 3.9), sharey=True)
    for ax, (column, name) in zip(axes, _ERRORS.items(), strict=True):
        ax.barh(table["conversion"], table[column], color=colours)
        ax.set_xlabel(f"{name} ({load_unit(units)})", fontsize=9)
        ax.axvline(0, color=BLACK, lw=0.8)
    title = f"Winter maxima at {_NETWORKS[network]} test stations; blue: fitted to the training set"
    figure.suptitle(title, x=0.01, ha="left", fontsize=11)
    return labelled(figure, trial.test.simulated)


def plot_site_curves(
    stations: Sequence[PairedStation], forest: Trees, *, units: str = "psf"
) -> Figure:
    """Bean et al. (2021), Figs. 5.6 and 5.7."""
    figure, axes = new_figure(1, len(stations), (4.5 * len(stations), 3.8), squeeze=False)
    for ax, each in zip(axes.flat, stations, strict=True):
        pairs, station = pd.DataFrame(each.columns)[each.complete], each.record.station
        plot_curves(site_curves(each, forest), pairs, units=units, ax=ax)
        titled(figure, ax, f"{station.name.title()}, {station.state}, {station.elevation_m:,.0f} m")
    return labelled(figure, any(each.record.source.simulated for each in stations))
