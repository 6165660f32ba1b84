"""The figures of the national study's chapter 5."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from snowtools.density.pairs import PairedStation
from snowtools.density.trees import VARIABLES, Trees
from snowtools.drawing.basemap import Basemap, national_or_around
from snowtools.drawing.records import plot_curves
from snowtools.drawing.style import (
    BLACK,
    BLUE,
    GREY,
    VERMILION,
    legend,
    new_figure,
    titled,
)
from snowtools.loads.conversions import TRAINED, Trial, site_curves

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


def plot_tree(trial: Trial) -> Figure:
    """Bean et al. (2021), Fig. 5.1, on its side: a case that meets the condition goes up."""
    nodes = trial.tree.nodes
    leaves = np.flatnonzero(nodes["left"] == np.arange(len(nodes))).tolist()
    figure, ax = new_figure(size=(10, 1 + 0.19 * len(leaves)))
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
    return titled(figure, ax, "Specific gravity; up where the condition holds")


def plot_importance(trial: Trial) -> Figure:
    """Bean et al. (2021), Fig. 5.2."""
    figure, ax = new_figure(size=(7.5, 3.2))
    rises = trial.importance[::-1]
    ax.barh([f"{VARIABLE_MEANINGS[name]}: {name}" for name in rises.index], rises)
    ax.set_xlabel("Rise in mean square error when shuffled (%)")
    return figure


def plot_split(trial: Trial) -> Figure:
    """Bean et al. (2021), Fig. 5.3."""
    stations = trial.stations()
    basemap = Basemap(national_or_around(stations["latitude"], stations["longitude"]))
    styles = {"training": {"c": BLUE, "marker": "o"}, "test": {"c": VERMILION, "marker": "^"}}
    for name, part in stations.groupby("set"):
        basemap.scatter(part["latitude"], part["longitude"], s=12, label=name, **styles[str(name)])
    legend(basemap.ax, loc="lower left")
    return basemap.figure


def plot_scores(scores: pd.DataFrame, network: str) -> Figure:
    """Bean et al. (2021), Figs. 5.4 and 5.5, from `scores`; those trained here are blue."""
    table = scores[::-1]
    colours = np.where(table["conversion"].isin(TRAINED), BLUE, GREY)
    figure, axes = new_figure(1, len(_ERRORS), (10, 3.9), sharey=True)
    for ax, (column, name) in zip(axes, _ERRORS.items(), strict=True):
        ax.barh(table["conversion"], table[column], color=colours)
        ax.set_xlabel(f"{name} ({table['unit'].iloc[0]})", fontsize=9)
        ax.axvline(0, color=BLACK, lw=0.8)
    title = f"Winter maxima at {_NETWORKS[network]} test stations; blue: fitted to the training set"
    figure.suptitle(title, x=0.01, ha="left", fontsize=11)
    return figure


def plot_site_curves(
    stations: Sequence[PairedStation], forest: Trees, *, units: str = "psf"
) -> Figure:
    """Bean et al. (2021), Figs. 5.6 and 5.7."""
    figure, axes = new_figure(1, len(stations), (4.5 * len(stations), 3.8), squeeze=False)
    for ax, each in zip(axes.flat, stations, strict=True):
        pairs, station = pd.DataFrame(each.columns)[each.complete], each.record.station
        plot_curves(site_curves(each, forest), pairs, units=units, ax=ax)
        titled(figure, ax, f"{station.name.title()}, {station.state}, {station.elevation_m:,.0f} m")
    return figure
