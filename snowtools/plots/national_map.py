"""The national study's maps of loads and of their errors (Figs. 1.4, 1.6, 7.7, 7.8, 8.1)."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from snowtools.errors import require_choice
from snowtools.plots.basemap import Basemap
from snowtools.plots.style import (
    BLUE,
    DIVERGING,
    GREY,
    SEQUENTIAL,
    VERMILION,
    figure_and_axes,
    labelled,
    legend,
    log_axis,
    new_figure,
    titled,
)
from snowtools.units import load_factor, load_unit

LOAD_NAMES = {f"rtl_{name}": f"Category {name} load" for name in ("I", "II", "III", "IV")} | {
    "load_50": "50-year load"
}
_LOAD_STEPS: dict[str, list[float]] = {
    "psf": [5, 10, 15, 20, 30, 40, 50, 70, 100, 150, 250],
    "kPa": [0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3.5, 5, 7.5, 12],
}
_ERROR_STYLES: dict[str, tuple[str, list[float], str]] = {
    "absolute": ("absolute error (psf)", [1, 2, 4, 8, 16, 32], SEQUENTIAL),
    "relative": (
        "(predicted − actual) ÷ (predicted + actual)",
        [-0.14, -0.1, -0.06, -0.02, 0.02, 0.06, 0.1, 0.14],
        DIVERGING,
    ),
}


def _stepped(steps: list[float], colours: str = SEQUENTIAL) -> dict[str, Any]:
    return {"norm": BoundaryNorm(steps, colormaps[colours].N, extend="both"), "cmap": colours}


def load_map(
    grid: xr.Dataset,
    load: str = "rtl_II",
    *,
    divisor: float = 1.0,
    units: str = "psf",
    case_studies: bool = True,
    ax: Axes | None = None,
) -> Figure:
    """Fig. 1.4, from `NationalMap.grid`; the study divides by 1.6."""
    require_choice("load", load, LOAD_NAMES)
    unit, base = load_unit(units), Basemap(ax=ax)
    require_choice("unit", unit, _LOAD_STEPS)
    values = grid[load] * load_factor(grid.attrs["load_unit"]) / load_factor(unit) / divisor
    name = LOAD_NAMES[load] + (f" ÷ {divisor:g}" if divisor != 1 else "")
    drawn = base.grid(values, **_stepped(_LOAD_STEPS[unit]))
    base.colorbar(drawn, f"{name} ({unit})", ticks=_LOAD_STEPS[unit])
    if case_studies:
        base.grid(
            grid["case_study"].where(grid["case_study"] == 1), cmap=ListedColormap([VERMILION])
        )
        key = Patch(color=VERMILION, label="needs a case study")
        legend(base.ax, handles=[key], loc="lower left")
    model = {"rgam": "regional GAM"}.get(grid.attrs["model"], grid.attrs["model"])
    return titled(base.figure, base.ax, f"Model: {model}", "simulated" in grid.attrs)


def category_ratio_map(grid: xr.Dataset, load: str = "rtl_IV", *, ax: Axes | None = None) -> Figure:
    """Fig. 1.6: another category's load over Category II's."""
    require_choice("load", load, LOAD_NAMES)
    base, ratio = Basemap(ax=ax), grid[load] / grid["rtl_II"]
    low, high = ratio.quantile([0.005, 0.995]).to_numpy()
    drawn = base.grid(ratio, vmin=low, vmax=high)
    base.colorbar(drawn, f"{LOAD_NAMES[load]} ÷ Category II load", extend="both")
    title = "ASCE 7-16 uses 1.2 everywhere" if load == "rtl_IV" else ""
    return titled(base.figure, base.ax, title, "simulated" in grid.attrs)


def error_maps(
    errors: pd.DataFrame, regions: pd.DataFrame, kind: str = "absolute", *, simulated: bool = False
) -> Figure:
    """Figs. 7.7 ('absolute') and 7.8 ('relative'), from `errors_by_region`."""
    require_choice("kind of error", kind, _ERROR_STYLES)
    label, steps, colours = _ERROR_STYLES[kind]
    figure, axes = new_figure(1, 2, (10.0, 3.9))
    for ax, average in zip(axes, ("mean", "median"), strict=True):
        base = Basemap(ax=ax, borders=False)
        values = errors[kind, average].reindex(regions.index)
        drawn = base.areas(regions["geometry"], values, **_stepped(steps, colours))
        titled(figure, ax, f"{average.capitalize()} in each region", simulated)
    options: dict[str, Any] = {"location": "bottom", "shrink": 0.5, "aspect": 30, "format": "%g"}
    figure.colorbar(drawn, ax=axes, label=f"Category II ÷ 1.6: {label}", **options)
    return figure


def held_out_plot(
    result: pd.DataFrame, *, simulated: bool = False, ax: Axes | None = None
) -> Figure:
    """Predictions at held-out sites against their own loads, from `held_out`."""
    figure, ax = figure_and_axes(ax, (5.2, 4.6))
    ax.scatter(result["observed"], result["predicted"], s=8, linewidths=0, alpha=0.6)
    ax.set(xlabel="Site's Category II load ÷ 1.6 (psf)")
    ax.set_ylabel("Predicted without that site (psf)")
    ends = [result["observed"].min(), result["observed"].max()]
    ax.plot(ends, ends, color=GREY, linewidth=1)
    log_axis(ax, "xy")
    return labelled(figure, simulated)


def city_ratio_plot(cities: pd.DataFrame, *, ax: Axes | None = None) -> Figure:
    """Fig. 8.1, from `printed_cities`."""
    figure, ax = figure_and_axes(ax, (7.0, 2.4))
    ratio = cities["ratio"].to_numpy()
    ax.boxplot(ratio, orientation="horizontal", widths=0.6, medianprops={"color": VERMILION})
    ax.scatter(ratio, 1 + 0.2 * np.sin(2.4 * np.arange(len(ratio))), s=14, color=BLUE, alpha=0.7)
    ax.axvline(1, color=GREY, linewidth=1, linestyle=":")
    ax.set(yticks=[], xlabel="The study's Category II load ÷ (1.6 × ASCE 7-16's load)")
    ax.spines["left"].set_visible(False)
    return titled(figure, ax, f"{len(cities)} cities")
