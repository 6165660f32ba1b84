"""The reliability of earlier calibrations (Bean et al. 2021, Figs. 2.1, 2.4-2.6 and 2.8)."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from snowtools.plots.style import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    VERMILION,
    figure_and_axes,
    legend,
    new_figure,
    titled,
)
from snowtools.studies.calibrations import calibrations
from snowtools.units import load_factor, load_unit

_TARGET = 3.0
_METHOD_LINES: dict[str, dict[str, Any]] = {
    "second moment": {"color": VERMILION, "ls": ":"},
    "Rackwitz-Fiessler": {"color": GREEN, "ls": "--"},
    "exact": {"color": BLUE},
}


def index_plot(indices: pd.DataFrame, *, title: str = "", ax: Axes | None = None) -> Figure:
    """`Calibration.indices`: β against the ratio of snow to dead load, by method."""
    figure, ax = figure_and_axes(ax)
    ax.axhline(_TARGET, color=GREY, lw=0.8, label=f"target, {_TARGET:g}")
    for method in indices:
        ax.plot(indices[method], label=method, **_METHOD_LINES[str(method)])
    ax.set(xlabel="Nominal snow load ÷ dead load", ylabel="Reliability index β", xlim=(0, None))
    ax.set_ylim(min(0.8, indices.min().min() - 0.1), max(4.2, indices.max().max() + 0.1))
    legend(ax)
    return titled(figure, ax, title)


def calibrations_plot(names: Sequence[str]) -> Figure:
    """One `index_plot` for each of these `calibrations`."""
    figure, axes = new_figure(1, len(names), (9.5, 3.6), sharey=True, squeeze=False)
    for ax, name in zip(axes.flat, names, strict=True):
        case = calibrations()[name]
        terms = f"snow bias {case.snow_bias:.2f}, COV {case.snow_cov:.2f}; φ = {case.phi:g}"
        index_plot(case.indices(), title=f"{name.rpartition('2005, ')[2]}\n{terms}", ax=ax)
        ax.label_outer()
    for ax in axes.flat[1:]:
        ax.legend().remove()
    return figure


def site_index_plot(curves: pd.DataFrame, *, units: str = "psf") -> Figure:
    """Fig. 2.8, from `colorado_site_indices`."""
    sites, factor = curves.groupby("site", sort=False), load_factor(units)
    figure, axes = new_figure(1, sites.ngroups, (10.0, 3.8), sharey=True)
    for ax, (name, site) in zip(axes, sites, strict=True):
        ax.axhline(_TARGET, color=GREY, lw=0.8)
        ax.axvline(site["load_50_kpa"].iloc[0] / factor, color=GREY, ls=":", label="50-year load")
        styles = ((VERMILION, "-"), (BLACK, "--"))
        for (source, curve), (colour, dash) in zip(
            site.groupby("resistance", sort=False), styles, strict=True
        ):
            load = curve["targeted_kpa"].iloc[0] / factor
            label = f"{source}: {load:.3g} {load_unit(units)}"
            ax.plot(curve["design_kpa"] / factor, curve["beta"], dash, color=colour, label=label)
            ax.plot(load, _TARGET, "o", color=colour)
        ax.set(xlabel=f"Design ground snow load ({load_unit(units)})", ylabel="Reliability index β")
        legend(ax, loc="lower right", framealpha=1)
        ax.set_ylim(-1, 5.5)
        ax.label_outer()
        titled(figure, ax, str(name))
    return figure
