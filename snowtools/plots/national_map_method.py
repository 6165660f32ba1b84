"""The figures that explain the regional GAM (Bean et al. 2021, Figs. 7.1-7.6)."""

from collections.abc import Mapping

import pandas as pd
import shapely
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from snowtools.plots.basemap import Basemap, extent_of
from snowtools.plots.style import (
    BLACK,
    BLUE,
    GREY,
    PALETTE,
    SKY,
    VERMILION,
    legend,
    new_figure,
    plain,
    titled,
)
from snowtools.units import load_factor, load_unit

_COVARIATES = {
    "elevation_m": "Elevation (m)",
    "log_precipitation": "ln winter precipitation (mm)",
    "coldest_month_c": "Coldest month's mean (°C)",
}
_SECTION_LATITUDE = 0.8


def elevation_plot(
    states: Mapping[str, pd.DataFrame], *, units: str = "psf", simulated: bool = False
) -> Figure:
    """Fig. 7.1: the Category II load against elevation, one panel for each state's sites."""
    figure, axes = new_figure(1, len(states), (3.1 * len(states) + 0.4, 3.2), squeeze=False)
    for ax, (state, sites) in zip(axes[0], states.items(), strict=True):
        ax.scatter(sites["elevation_m"], sites["rtl_II"] / load_factor(units), s=12, alpha=0.7)
        ax.set(xlabel=_COVARIATES["elevation_m"], ylim=(0, None))
        titled(figure, ax, state, simulated)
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


def partial_residual_plot(
    terms: Mapping[str, pd.DataFrame], region: str, *, simulated: bool = False
) -> Figure:
    """Figs. 7.3 and 7.4, from `partial_residuals`."""
    figure, axes = new_figure(1, len(terms), (9.5, 3.2), sharey=True)
    for ax, (name, term) in zip(axes, terms.items(), strict=True):
        ax.scatter(term["value"], term["partial"], s=7, color=GREY, linewidths=0)
        ax.plot(term["value"], term["effect"], color=BLUE, linewidth=2)
        ax.set_xlabel(_COVARIATES[name])
    axes[0].set_ylabel("Effect on ln Category II load")
    return titled(figure, axes[0], region, simulated)


def buffer_map(
    area: shapely.Geometry,
    members: pd.DataFrame,
    sites: pd.DataFrame,
    title: str = "",
    *,
    simulated: bool = False,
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
    return titled(base.figure, base.ax, title, simulated)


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
