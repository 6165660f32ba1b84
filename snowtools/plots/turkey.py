"""The Turkish study's charts. Loads come in as kPa."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import special

from snowtools.fitting import Distribution
from snowtools.fitting.samples import plotting_positions
from snowtools.plots.style import (
    BLACK,
    BLUE,
    GREY,
    SKY,
    VERMILION,
    figure_and_axes,
    legend,
    log_axis,
    titled,
)
from snowtools.studies.turkey import PanelLoad, printed_table
from snowtools.studies.turkey.kutahya import TailFit
from snowtools.studies.turkey.panels import UNDRIFTED
from snowtools.units import load_factor


def tail_plot(fit: TailFit, *, units: str = "kPa", ax: Axes | None = None) -> Figure:
    """Fig. 18: Kütahya on lognormal paper, with the line through the tail and through all."""
    figure, ax = figure_and_axes(ax)
    factor, count = load_factor(units), len(fit.maxima)
    z = special.ndtri(plotting_positions(np.arange(1, count + 1), count, fit.plotting_position))
    body = count - fit.points
    ax.plot(
        fit.maxima[:body] / factor, z[:body], "o", ms=4, color=GREY, mfc="none", label="other years"
    )
    ax.plot(fit.maxima[body:] / factor, z[body:], "o", ms=4, color=BLACK, label="years fitted")
    ends = np.array([-2.4, 2.9])

    def line(through: Distribution) -> np.ndarray:
        return through.load_exceeded(special.ndtr(-ends))[0] / factor

    ax.plot(line(fit.tail), ends, color=BLUE, label=f"tail fit, R² = {fit.r_squared:.2f}")
    ax.plot(line(fit.whole), ends, "--", color=VERMILION, label="fit to all years")
    ax.axhline(special.ndtri(0.98), color=GREY, lw=0.8, ls=":", label="50 years")
    ax.set(xlabel=f"Annual maximum load ({units})", ylabel="Standard normal score", ylim=ends)
    log_axis(ax)
    legend(ax, loc="lower right")
    return titled(figure, ax, "Kütahya, ERA5, 1979-2018")


def station_plot(*, units: str = "kPa", ax: Axes | None = None) -> Figure:
    """Fig. 30: the proposed map and TS 498 against the 45 stations of Table A.4."""
    figure, ax = figure_and_axes(ax)
    table, factor = printed_table("A.4"), load_factor(units)
    station = table["station_kPa"] / factor
    ends = np.array([0, 1.05 * station.max()])
    ax.plot(ends, ends, color=GREY, lw=0.8, label="equal to the station")
    for column, name, colour, marker in (
        ("map_kPa", "proposed map", BLUE, "o"),
        ("ts498_kPa", "TS 498", VERMILION, "^"),
    ):
        load = table[column] / factor
        r = load.corr(station)
        ax.plot(
            station, load, marker, ms=4, color=colour, label=f"{name}: R = {r:.2f}, R² = {r**2:.2f}"
        )
        ax.plot(ends, np.polyval(np.polyfit(station, load, 1), ends), "--", color=colour, lw=1)
    ax.set(xlabel=f"50-year load at the station ({units})", ylabel=f"Mapped load ({units})")
    ax.set(xlim=ends, ylim=ends)
    legend(ax, loc="upper left")
    return figure


def panel_plot(
    load: PanelLoad, height_m: float, row_gap_m: float, *, ax: Axes | None = None
) -> Figure:
    """Fig. 8: three rows of panels at 30°, and the shape coefficient along them."""
    figure, ax = figure_and_axes(ax, (7.0, 3.2))
    width = height_m / np.tan(np.radians(30))
    starts = np.arange(3) * (width + row_gap_m)
    end, run = starts[-1] + width, load.drift_length_m
    x = [-run - 2, -run, 0, end, end + run, end + run + 2]
    shape = np.repeat([UNDRIFTED, load.shape_coefficient, UNDRIFTED], 2)
    ax.fill_between(x, shape, color=SKY, alpha=0.4, lw=0)
    ax.plot(x, shape, color=BLUE, label=f"μ = {load.shape_coefficient:.2f} over the array")
    ax.set(xlabel="Distance across the rows (m)", ylabel="Shape coefficient μ", ylim=(0, 5))
    side = ax.twinx()
    for start in starts:
        side.plot([start, start + width, start + width], [0, height_m, 0], color=BLACK, lw=1.5)
    side.set(ylabel="Panel height (m)", ylim=(0, max(8, 2 * height_m)))
    side.spines["top"].set_visible(False)
    legend(ax, loc="upper left")
    return figure
