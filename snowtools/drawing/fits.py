"""Fitted distributions against the winter maxima. Bare numbers are kPa."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from snowtools.drawing.plot_units import maxima_and_fits, require_beside
from snowtools.drawing.style import (
    BLACK,
    BLUE,
    DASHES,
    GREY,
    PALETTE,
    figure_and_axes,
    legend,
    plain,
    titled,
)
from snowtools.errors import InputError
from snowtools.fitting import Distribution
from snowtools.fitting.samples import return_periods
from snowtools.units import load_factor

CURVE_PERIODS = 1 + np.geomspace(0.05, 999, 40)


def gumbel_variate(years: ArrayLike) -> np.ndarray:
    return -np.log(-np.log1p(-1 / np.asarray(years, float)))


def return_period_axis(ax: Axes) -> None:
    """Gumbel paper: a Gumbel is straight, and a heavier tail bends upwards."""
    marked = (2, 5, 20, 50, 200, 1000)
    ax.set_xticks(gumbel_variate(marked), [f"{years:,}" for years in marked])
    ax.set(xlabel="Return period (years)", xlim=gumbel_variate(CURVE_PERIODS[[0, -1]]))


def probability_plot(
    maxima: Any,
    fits: Any,
    *,
    band: ArrayLike | None = None,
    band_label: str = "90 % interval",
    units: str = "psf",
    input_units: str | None = None,
    title: str = "",
    simulated: bool = False,
    ax: Axes | None = None,
) -> Figure:
    """Winter maxima and fitted distributions against the return period, on Gumbel paper.

    Parameters
    ----------
    maxima : table, Series or numbers
        One site's winter maxima, in any form that `fit_maxima` takes. A result's `maxima` and its
        column `load` know their unit, as does a name such as `load_psf`. Bare numbers are kPa.
    fits : dict, Distribution or frozen scipy distribution
        One-site distributions in kPa, by their labels; or a single one.
    band : array, optional
        The first fit's interval in kPa: a row of lower and a row of upper ends, at the 40 return
        periods `1 + numpy.geomspace(0.05, 999, 40)`.
    band_label : str
        The band's name in the legend.
    units : str
        The unit of the loads drawn.
    input_units : str, optional
        The unit of bare maxima, such as "psf". Without it, maxima are refused if they are 7 times
        larger or smaller than every fit.
    title : str
        Above the plot.
    simulated : bool
        Label the figure as simulated data.
    ax : matplotlib.axes.Axes, optional
        Draw here, and not in a new figure.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import snowtools
    >>> result = snowtools.design_loads("kutahya", method="turkey", units="psf")
    >>> figure = snowtools.plots.probability_plot(result.maxima, result.distribution)
    >>> points = figure.axes[0].lines[-1].get_ydata()
    >>> bool(abs(points.max() - result.maxima["load"].max()) < 1e-9)
    True
    """
    maxima, fits = maxima_and_fits(maxima, fits, input_units)
    if band is not None and fits and not input_units:
        require_beside(band, next(iter(fits.values())).return_level(CURVE_PERIODS)[0])
    figure, ax = figure_and_axes(ax)
    factor, curve = load_factor(units), gumbel_variate(CURVE_PERIODS)
    if band is not None:
        low, high = np.asarray(band) / factor
        ax.fill_between(curve, low, high, color=BLUE, alpha=0.15, lw=0, label=band_label)
    for (label, fit), colour, dash in zip(fits.items(), cycle(PALETTE), cycle(DASHES)):
        levels = fit.return_level(CURVE_PERIODS)[0] / factor
        ax.plot(curve, levels, dash, color=colour, label=plain(label))
    loads, periods = return_periods(maxima)
    ax.plot(
        gumbel_variate(periods), loads / factor, "o", ms=3.5, color=BLACK, label="winter maxima"
    )
    return_period_axis(ax)
    ax.set(ylabel=f"Ground snow load ({units})", ylim=(0, None))
    legend(ax, loc="upper left")
    return titled(figure, ax, title, simulated)


def histogram_plot(
    maxima: Any,
    fits: Any,
    *,
    units: str = "psf",
    input_units: str | None = None,
    title: str = "",
    simulated: bool = False,
    ax: Axes | None = None,
) -> Figure:
    """A histogram of the winters with snow, under the fitted densities.

    Each has the area 1 − prop_zero, the share of the winters that have snow.

    Parameters
    ----------
    maxima, fits : array_like and distributions
        One site's winter maxima and its fits, in any form that `probability_plot` takes. Bare
        numbers are kPa.
    units, input_units, title, simulated, ax : optional
        As for `probability_plot`.

    Returns
    -------
    matplotlib.figure.Figure
    """
    maxima, fits = maxima_and_fits(maxima, fits, input_units)
    if not (maxima > 0).any():
        raise InputError("No winter has snow, so there is no histogram. Give other maxima.")
    figure, ax = figure_and_axes(ax)
    factor, loads = load_factor(units), return_periods(maxima)[0]
    counts, edges = np.histogram(loads[loads > 0] / factor, bins=14, range=(0, loads[-1] / factor))
    heights = counts / np.diff(edges) / len(loads)
    ax.stairs(heights, edges, fill=True, color="#D0D0D0", label="winter maxima")
    grid = np.linspace(0, 1.3 * loads[-1], 200)[1:]
    top = 1.5 * heights.max()
    for (label, fit), colour, dash in zip(fits.items(), cycle(PALETTE), cycle(DASHES)):
        density = fit.density(grid)[0] * factor
        ax.plot(grid / factor, density, dash, color=colour, label=plain(label))
        top = np.fmax(top, 1.08 * density.max())
    ax.set(xlabel=f"Ground snow load ({units})", ylabel=f"Density (per {units})")
    # A density may be unbounded at zero.
    ax.set(xlim=(0, grid[-1] / factor), ylim=(0, min(top, 2.5 * heights.max())))
    legend(ax, loc="upper right")
    return titled(figure, ax, title, simulated)


def quantile_plot(maxima: np.ndarray, fit: Distribution, units: str, ax: Axes) -> None:
    """Each winter's maximum in kPa against the load that the fit gives to its rank."""
    loads, periods = return_periods(maxima)
    fitted, observed = np.array([fit.return_level(periods)[0], loads]) / load_factor(units)
    ax.axline((0, 0), slope=1, color=GREY, lw=1, label="a perfect fit")
    ax.plot(fitted, observed, "o", ms=3.5, color=BLACK, label="winter maxima", clip_on=False)
    top = 1.05 * np.nanmax([fitted, observed]) or 1
    ax.set(xlim=(0, top), ylim=(0, top), xlabel=f"Fitted ({units})", ylabel=f"Observed ({units})")
    legend(ax, loc="lower right")
