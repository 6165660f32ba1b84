"""The New Hampshire study's charts and maps: feet go with psf, and metres with kPa."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from scipy.stats import norm

from snowtools.drawing.basemap import Basemap, Extent, extent_of
from snowtools.drawing.style import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    VERMILION,
    figure_and_axes,
    labelled,
    legend,
    log_axis,
    new_figure,
    titled,
)
from snowtools.fitting import FitMethod
from snowtools.fitting.samples import plotting_positions
from snowtools.records import Record
from snowtools.reliability.uniform_hazard import FORMER_SNOW_FACTOR
from snowtools.studies.new_hampshire.boundaries import boundaries_or_sketch
from snowtools.studies.new_hampshire.case_studies import CaseStudy
from snowtools.studies.new_hampshire.committee import Consensus
from snowtools.studies.new_hampshire.lines import Line, slope_unit
from snowtools.studies.new_hampshire.method import FIT
from snowtools.studies.new_hampshire.published import towns
from snowtools.studies.new_hampshire.stations import (
    CO_OP,
    FIRST_ORDER,
    NON_NWS,
    StationFit,
    checked_stations,
    ratio_examples,
)
from snowtools.studies.new_hampshire.town_loads import (
    TownLoad,
    town_profile,
)
from snowtools.units import length_unit, load_factor, load_unit

_SOURCES = {
    "swe": ("water equivalent", BLUE, "o"),
    "depth": ("from depth", ORANGE, "s"),
    "": ("stations", BLUE, "o"),
}


def _label_axes(ax: Axes, units: str) -> None:
    ax.set_xlabel(f"Elevation ({length_unit(units)[1]})")
    ax.set_ylabel(f"50-year ground snow load ({load_unit(units)})")


def line_plot(
    line: Line,
    *,
    elevation_m: float | None = None,
    title: str = "",
    units: str = "psf",
    ax: Axes | None = None,
) -> Figure:
    """Plot stations' 50-year loads against elevation, with their least-squares line.

    Parameters
    ----------
    line : Line
        From `elevation_factor`, or a case study's `nearest_values` or `all_values`.
    elevation_m : float, optional
        A site's elevation in m, at which the line is read.
    title : str, optional
        Printed above the slope.
    units : str, default "psf"
        The unit of load. Feet go with psf, and metres with the others.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that holds the plot.

    References
    ----------
    Tobiasson et al. (2002), Figures 4, 5 and 7.
    """
    figure, ax = figure_and_axes(ax)
    factor, metres, stations = load_factor(units), length_unit(units)[0], line.stations
    sources = stations["source"].where(stations["source"].isin(list(_SOURCES)), "")
    for source, rows in stations.groupby(sources):
        label, colour, marker = _SOURCES[str(source)]
        x, y = rows["elevation_m"] / metres, rows["load_50"] / factor
        ax.plot(x, y, marker, color=colour, ms=5, label=label)
    heights = [*stations["elevation_m"], *([] if elevation_m is None else [elevation_m])]
    ends = np.array([min(heights), max(heights)])
    ax.plot(ends / metres, line.at(ends) / factor, color=BLACK, lw=1.2)
    if elevation_m is not None:
        load = line.at(elevation_m) / factor
        ax.axvline(elevation_m / metres, color=GREY, lw=1, zorder=0)
        label = f"at the site: {load:.3g} {load_unit(units)}"
        ax.plot(elevation_m / metres, load, "D", color=VERMILION, ms=7, label=label)
    _label_axes(ax, units)
    ax.set_ymargin(0.2)
    legend(ax)
    words = line.describe(units).replace(", ", ",\n")
    return titled(figure, ax, f"{title}\n{words}".strip(), line.simulated)


def slope_plot(line: Line, slope: float, *, units: str = "psf") -> Figure:
    """`line_plot`, with a given slope in kPa per m drawn through the stations' mean."""
    figure, ax = new_figure()
    stems = {name.rpartition(" ")[0] for name in line.stations["name"]}
    line_plot(line, title=stems.pop() if len(stems) == 1 else "", units=units, ax=ax)
    heights, (factor, unit) = line.stations["elevation_m"], slope_unit(units)
    ends = heights.agg(["min", "max"]).to_numpy()
    loads = line.at(heights.mean()) + slope * (ends - heights.mean())
    style: dict[str, Any] = {"color": VERMILION, "label": f"{slope / factor:.2g} {unit}"}
    ax.plot(ends / length_unit(units)[0], loads / load_factor(units), "--", **style)
    legend(ax, loc="upper left")
    return figure


def lines_plot(
    lines: dict[str, Line], *, elevation_m: float | None = None, units: str = "psf"
) -> Figure:
    """`line_plot` for each titled line, side by side on one scale of load."""
    size = (min(4.8 * len(lines), 11.0), 4.0)
    figure, axes = new_figure(1, len(lines), size, sharey=True, squeeze=False)
    for ax, (title, line) in zip(axes[0], lines.items(), strict=True):
        line_plot(line, elevation_m=elevation_m, title=title, units=units, ax=ax)
        ax.label_outer()
    return figure


def case_study_plot(study: CaseStudy, *, units: str = "psf") -> Figure:
    """Plot a case study's nearest-values and all-values lines, side by side.

    Parameters
    ----------
    study : CaseStudy
        From `case_study`.
    units : str, default "psf"
        The unit of load. Feet go with psf, and metres with the others.

    Returns
    -------
    matplotlib.figure.Figure
        With two panels.

    References
    ----------
    Tobiasson et al. (2002), Figure 4.
    """
    lines = {
        f"{study.place.name}: nearest values": study.nearest_values,
        f"{study.place.name}: all values": study.all_values,
    }
    return lines_plot(lines, elevation_m=study.place.elevation_m, units=units)


def ratio_plot(records: Sequence[Record], method: FitMethod = FIT, *, units: str = "psf") -> Figure:
    """Lognormal plots of a good fit and of the highest and lowest pg/pmax (Figure 6)."""
    fits = ratio_examples(records, method)
    figure, (axes,) = new_figure(1, len(fits), (0.9 + 2.9 * len(fits), 3.6), squeeze=False)
    for ax, fit in zip(axes, fits, strict=True):
        _lognormal_plot(ax, fit, method.plotting_position, units)
        titled(figure, ax, f"{fit.name}\npg/pmax = {fit.ratio:.2f}", fit.simulated)
    axes[0].set_ylabel(f"Winter maximum ({load_unit(units)})")
    legend(axes[0])
    return figure


def _lognormal_plot(ax: Axes, fit: StationFit, position: str, units: str) -> None:
    factor, loads = load_factor(units), np.sort(fit.maxima)
    chances = plotting_positions(np.arange(1, len(loads) + 1), len(loads), position)
    snowy, marked = loads > 0, np.array([99, 90, 50, 10, 2])
    variates = norm.ppf(chances[snowy])
    ax.plot(variates, loads[snowy] / factor, "o", ms=3, color=BLUE, label="winters")
    years = np.array([1.01, 50, 200])
    levels = fit.distribution.return_level(years)[0] / factor
    ax.plot(norm.isf(1 / years), levels, color=BLACK, lw=1.2, label="lognormal")
    ax.plot(norm.isf(1 / 50), levels[1], "D", color=VERMILION, label="50-year load")
    ax.set_xticks(norm.isf(marked / 100), list(map(str, marked)))
    ax.set_xlabel("Annual chance of exceedance (%)")
    log_axis(ax, "y")


def town_plot(result: TownLoad) -> Figure:
    """A town's load over the elevations of its land, with Table 1's value and the site's."""
    figure, ax = new_figure(size=(7.0, 3.6))
    factor, metres = load_factor(result.unit), length_unit(result.unit)[0]
    profile = town_profile(result.town)
    x = profile["elevation_m"] / metres
    ax.plot(x, profile["unrounded"] / factor, color=GREY, lw=1, label="2.1 psf per 100 ft")
    ax.plot(x, profile["load"] / factor, color=BLUE, drawstyle="steps-mid", label="rounded")
    listed = (result.table_elevation_m / metres, result.table_load)
    ax.plot(*listed, "o", color=BLACK, ms=10, mfc="none", label="Table 1")
    label = f"the site: {result.load:.3g} {result.unit}"
    ax.plot(result.elevation_m / metres, result.load, "D", color=VERMILION, label=label)
    _label_axes(ax, result.unit)
    legend(ax)
    return titled(figure, ax, result.town)


def tally_plot(result: Consensus) -> Figure:
    """The anonymous answers, those dropped, and the team's."""
    figure, ax = new_figure(size=(7.0, 2.6))
    tally = result.tally
    for counted, label, fill in ((True, "counted", BLUE), (False, "dropped", "none")):
        rows = tally[tally["counted"] == counted]
        ax.plot(rows["answer"], rows.index, "o", color=BLUE, mfc=fill, ms=8, label=label)
    ax.axvline(result.mean, color=GREY, ls="--", label="mean")
    ax.axvline(result.load, color=VERMILION, label="the team's answer", zorder=1)
    ax.set(xlabel=f"Answer ({result.unit})", yticks=[], ylim=(-0.7, len(tally) - 0.3))
    ax.spines["left"].set_visible(False)
    legend(ax, loc="center left", bbox_to_anchor=(1, 0.5))
    return labelled(figure, result.simulated)


def comparison_plot(comparison: pd.DataFrame, *, units: str = "psf") -> Figure:
    """The table of `national_comparison`: 50-year loads, and the loads that a roof must carry."""
    figure, axes = new_figure(1, 2, (8.6, 4.3))
    unit, loads = load_unit(units), comparison[["town_load", "load_50", "rtl_II"]]
    loads = loads / load_factor(units)
    town, factor = loads["town_load"], FORMER_SNOW_FACTOR
    panels = (
        ("50-year load", "Table 1", town, loads["load_50"], BLUE),
        ("Category II load", f"{factor} × Table 1", factor * town, loads["rtl_II"], GREEN),
    )
    for ax, (national, state, x, y, colour) in zip(axes, panels, strict=True):
        limits = (0.9 * min(x.min(), y.min()), 1.05 * max(x.max(), y.max()))
        ax.plot(limits, limits, color=GREY, lw=1, label="equal")
        ax.plot(x, y, "o", ms=4, color=colour, alpha=0.7, mew=0)
        ax.set(xlim=limits, ylim=limits, aspect="equal")
        ax.set(xlabel=f"{state} ({unit})", ylabel=f"National study, {national} ({unit})")
        legend(ax, loc="upper left")
    return figure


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


def state_map(loads: pd.Series, title: str, *, units: str = "psf") -> Figure:
    """A load in kPa for every town, such as those of `loads_at`."""
    base = Basemap(_STATE, size=(4.8, 6.2), borders=False)
    key = f"50-year ground snow load ({load_unit(units)})"
    _draw_towns(base, title, loads / load_factor(units), key)
    return base.figure


def numbered_map() -> Figure:
    """The towns with their numbers in Table 1 (Figure 8)."""
    base, table = Basemap(_STATE, size=(6.4, 11.0), borders=False), towns()
    _draw_towns(base, "The towns by their numbers in Table 1")
    x, y = base.project(table["latitude"], table["longitude"])
    for east, north, number in zip(x, y, table["map_number"], strict=True):
        base.ax.text(east, north, str(number), ha="center", va="center", size=5.5, in_layout=False)
    return base.figure


def station_map(stations: pd.DataFrame) -> Figure:
    """Stations by network, over the towns (Figure 2)."""
    table = checked_stations(stations).dropna(subset=["latitude", "longitude"])
    west, east, south, north = _STATE
    extent = extent_of([*table["latitude"], south, north], [*table["longitude"], west, east], 0.15)
    base = Basemap(extent, size=(6.6, 6.2))
    _draw_towns(base, "Stations with snow records")
    networks = table["network"].where(table["network"].isin(list(_NETWORKS)), "other")
    for network, rows in table.groupby(networks):
        colour, marker, size = _NETWORKS[str(network)]
        base.scatter(
            rows["latitude"], rows["longitude"], c=colour, marker=marker, s=size, label=network
        )
    legend(base.ax, loc="lower right")
    return labelled(base.figure, table["simulated"].any())
