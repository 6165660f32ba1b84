"""The national study's maps, and the figures that explain them (Figs. 1.4, 1.6 and ch. 7-8)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from snowtools.drawing.basemap import Basemap, extent_of
from snowtools.drawing.style import (
    BLACK,
    BLUE,
    DIVERGING,
    GREY,
    PALETTE,
    SEQUENTIAL,
    SKY,
    VERMILION,
    figure_and_axes,
    legend,
    log_axis,
    new_figure,
    plain,
    titled,
)
from snowtools.errors import require_choice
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


def error_maps(errors: pd.DataFrame, regions: pd.DataFrame, kind: str = "absolute") -> Figure:
    """Figs. 7.7 ('absolute') and 7.8 ('relative'), from `errors_by_region`."""
    require_choice("kind of error", kind, _ERROR_STYLES)
    label, steps, colours = _ERROR_STYLES[kind]
    figure, axes = new_figure(1, 2, (10.0, 3.9))
    for ax, average in zip(axes, ("mean", "median"), strict=True):
        base = Basemap(ax=ax, borders=False)
        values = errors[kind, average].reindex(regions.index)
        drawn = base.areas(regions["geometry"], values, **_stepped(steps, colours))
        titled(figure, ax, f"{average.capitalize()} in each region")
    options: dict[str, Any] = {"location": "bottom", "shrink": 0.5, "aspect": 30, "format": "%g"}
    figure.colorbar(drawn, ax=axes, label=f"Category II ÷ 1.6: {label}", **options)
    return figure


def held_out_plot(result: pd.DataFrame, *, ax: Axes | None = None) -> Figure:
    """Predictions at held-out sites against their own loads, from `held_out`."""
    figure, ax = figure_and_axes(ax, (5.2, 4.6))
    ax.scatter(result["observed"], result["predicted"], s=8, linewidths=0, alpha=0.6)
    ax.set(xlabel="Site's Category II load ÷ 1.6 (psf)")
    ax.set_ylabel("Predicted without that site (psf)")
    ends = [result["observed"].min(), result["observed"].max()]
    ax.plot(ends, ends, color=GREY, linewidth=1)
    log_axis(ax, "xy")
    return figure


def city_ratio_plot(cities: pd.DataFrame, *, ax: Axes | None = None) -> Figure:
    """Fig. 8.1: the printed `ratio`, and `our_ratio` beside it where we have one."""
    figure, ax = figure_and_axes(ax, (7.0, 3.6))
    rows = {"Printed": cities["ratio"]}
    if len(both := cities.dropna(subset="our_ratio")):
        rows |= {"Printed, where we have a site": both["ratio"], "Ours": both["our_ratio"]}
    labels = [
        f"{name}\n{len(ratio)} cities: mean {ratio.mean():.2f}, SD {ratio.std():.2f}"
        for name, ratio in rows.items()
    ]
    look: dict[str, Any] = {"widths": 0.6, "showfliers": False, "medianprops": {"color": VERMILION}}
    ax.boxplot(list(rows.values()), orientation="horizontal", tick_labels=labels, **look)
    for row, ratio in enumerate(rows.values(), 1):
        ax.scatter(ratio, row + 0.2 * np.sin(2.4 * ratio.index), s=14, color=BLUE, alpha=0.7)
    ax.axvline(1, color=GREY, linewidth=1, linestyle=":")
    ax.set(xlabel="Category II load ÷ (1.6 × ASCE 7-16's load)", ylim=(len(rows) + 0.5, 0.5))
    return figure


_COVARIATES = {
    "elevation_m": "Elevation (m)",
    "log_precipitation": "ln winter precipitation (mm)",
    "coldest_month_c": "Coldest month's mean (°C)",
}
_SECTION_LATITUDE = 0.8


def elevation_plot(states: Mapping[str, pd.DataFrame], *, units: str = "psf") -> Figure:
    """Fig. 7.1: the Category II load against elevation, one panel for each state's sites."""
    figure, axes = new_figure(1, len(states), (3.1 * len(states) + 0.4, 3.2), squeeze=False)
    for ax, (state, sites) in zip(axes[0], states.items(), strict=True):
        ax.scatter(sites["elevation_m"], sites["rtl_II"] / load_factor(units), s=12, alpha=0.7)
        ax.set(xlabel=_COVARIATES["elevation_m"], ylim=(0, None))
        titled(figure, ax, state)
    axes[0, 0].set_ylabel(f"Category II load ({load_unit(units)})")
    return figure


def region_map(regions: pd.DataFrame, *, simulated: bool = False, ax: Axes | None = None) -> Figure:
    """Fig. 7.2: a few named regions."""
    west, south, east, north = shapely.total_bounds(regions["geometry"].to_numpy())
    base = Basemap(extent_of([south, north], [west, east], 0.2), ax=ax, size=(8.6, 4.0))
    base.ax.set_anchor("W")
    colours = [c for c in PALETTE if c != BLACK] + list(colormaps["Pastel1"](range(9)))
    colours = [colours[number % len(colours)] for number in range(len(regions))]
    base.areas(regions["geometry"], facecolors=colours)
    keys = [
        Patch(color=colour, label=plain(f"{code} {name}"))
        for colour, (code, name) in zip(colours, regions["name"].items(), strict=True)
    ]
    legend(base.ax, handles=keys, loc="center left", bbox_to_anchor=(1, 0.5))
    return titled(
        base.figure, base.ax, "Regions" if simulated else "Level III ecoregions", simulated
    )


def partial_residual_plot(terms: Mapping[str, pd.DataFrame], region: str) -> Figure:
    """Figs. 7.3 and 7.4, from `partial_residuals`."""
    figure, axes = new_figure(1, len(terms), (9.5, 3.2), sharey=True)
    for ax, (name, term) in zip(axes, terms.items(), strict=True):
        ax.scatter(term["value"], term["partial"], s=7, color=GREY, linewidths=0)
        ax.plot(term["value"], term["effect"], color=BLUE, linewidth=2)
        ax.set_xlabel(_COVARIATES[name])
    axes[0].set_ylabel("Effect on ln Category II load")
    return titled(figure, axes[0], region)


def buffer_map(
    area: shapely.Geometry,
    members: pd.DataFrame,
    sites: pd.DataFrame,
    title: str = "",
    *,
    ax: Axes | None = None,
) -> Figure:
    """Fig. 7.5: a region, its `members` from `buffered_sites`, and the other `sites`."""
    extent = extent_of(members["latitude"], members["longitude"], 1.0)
    base = Basemap(extent, ax=ax, size=(7.5, 4.6))
    base.areas([area], facecolors=SKY, alpha=0.35)
    groups = {
        "not used": (sites.drop(members.index), GREY, "."),
        "in the buffer": (members[~members["inside"]], VERMILION, "^"),
        "in the region": (members[members["inside"]], BLUE, "o"),
    }
    for label, (group, colour, marker) in groups.items():
        style = {"color": colour, "marker": marker, "s": 16, "label": label}
        base.scatter(group["latitude"], group["longitude"], **style)
    legend(base.ax, loc="center left", bbox_to_anchor=(1, 0.5), reverse=True)
    return titled(base.figure, base.ax, title)


def border_plot(blended: xr.DataArray, areas: Mapping[float, shapely.Geometry]) -> Figure:
    """Fig. 7.6, from `border_example`: three constant regions, and a section across two."""
    figure, (plan, section) = new_figure(1, 2, (8.6, 3.5))
    drawn = plan.pcolormesh(blended["longitude"], blended["latitude"], blended)
    figure.colorbar(drawn, ax=plan)
    titled(figure, plan, "Blended prediction")
    titled(figure, section, "Along the line")
    for area in areas.values():
        plan.plot(*shapely.get_coordinates(area).T, color="white", linewidth=1)
    plan.axhline(_SECTION_LATITUDE, color=VERMILION)
    plan.set(xlabel="Longitude (°E)", ylabel="Latitude (°N)", aspect="equal")
    line = blended.sel(latitude=_SECTION_LATITUDE, method="nearest")
    section.plot(line["longitude"], line, color=VERMILION)
    section.set(xlabel="Longitude (°E)", ylabel=f"Prediction at {_SECTION_LATITUDE} °N")
    return figure
