"""The Colorado study across its sites: the map, and trends with altitude."""

from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from snowtools.errors import InputError
from snowtools.plots.basemap import Basemap, extent_of
from snowtools.plots.style import (
    BLACK,
    GREY,
    MARKERS,
    PALETTE,
    figure_and_axes,
    labelled,
    legend,
    new_figure,
    plain,
    titled,
)
from snowtools.studies.colorado import ColoradoStudy
from snowtools.studies.colorado.geography import REGIONS
from snowtools.studies.colorado.published import printed_sites
from snowtools.units import FOOT

_LABELS = {
    "cov": "COV of the winter maxima",
    "own_sigma": "σ of the site's own tail",
    "sigma": "σ of the cluster's tail",
    "beta_50": "β of a design to the 50-year load",
    "ratio": "Category II load ÷ 50-year load",
}


def region_map(study: ColoradoStudy, *, ax: Axes | None = None) -> Figure:
    """Fig. 1: the fitted sites by region, with the paper's example sites numbered as in Table 1."""
    sites = study.sites.query("status != 'failed'").dropna(subset=["latitude", "longitude"])
    if sites.empty:
        raise InputError("No fitted site has a position to map. Give latitude and longitude.")
    base = Basemap(extent_of(sites["latitude"], sites["longitude"]), ax=ax, size=(7.0, 5.0))
    for style, group in _by_region(sites):
        base.scatter(group["latitude"], group["longitude"], s=26, **style)
    for number, (name, station) in enumerate(printed_sites()["station"].items(), 1):
        for site in sites[sites["site"] == station].itertuples():
            ring = {"s": 90, "facecolors": "none", "edgecolors": BLACK, "linewidths": 1}
            base.scatter([site.latitude], [site.longitude], **ring)
            point = base.project(site.latitude, site.longitude)
            box = {"facecolor": "white", "alpha": 0.8, "lw": 0, "pad": 1}
            base.ax.annotate(
                f"{number} {name}", point, (8, -3), textcoords="offset points", size=8, bbox=box
            )
    legend(base.ax, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4)
    return titled(base.figure, base.ax, f"{len(sites)} snow sites by region", study.simulated)


def altitude_plot(
    table: pd.DataFrame,
    column: str,
    *,
    level: float | None = None,
    simulated: bool = False,
    ax: Axes | None = None,
) -> Figure:
    """One column of `ColoradoStudy.loads` against altitude, by region, with a line at `level`."""
    figure, ax = figure_and_axes(ax)
    for style, group in _by_region(table):
        ax.scatter(group["elevation_m"] / FOOT, group[column], s=20, linewidths=0, **style)
    if level is not None:
        ax.axhline(level, color=GREY, lw=1, zorder=0)
    ax.set(xlabel="Altitude (ft)", ylabel=_LABELS.get(column, plain(column)))
    legend(ax)
    return labelled(figure, simulated)


def reliability_by_altitude(
    table: pd.DataFrame, target: float = 3.0, *, simulated: bool = False
) -> Figure:
    """What a 50-year design gives, and the load that gives the target (national Fig. 2.2)."""
    figure, (left, right) = new_figure(1, 2, (9.0, 3.8))
    altitude_plot(table, "beta_50", level=target, simulated=simulated, ax=left)
    altitude_plot(table, "ratio", level=1, ax=right)
    left.legend().remove()
    return figure


def cluster_altitude_plot(study: ColoradoStudy, site: str, *, ax: Axes | None = None) -> Figure:
    """Every site's own σ and the σ in use, with one site and its cluster picked out."""
    figure, ax = figure_and_axes(ax)
    feet, own = study.sites["elevation_m"].to_numpy() / FOOT, study.own.scale
    members, row = study.cluster(site).index, study.row(site)
    ax.plot(feet, own, ".", color="#BBBBBB", label="own σ")
    ax.plot(feet[members], own[members], "o", ms=4, color=PALETTE[0], label="own σ, in the cluster")
    ax.plot(feet, study.distribution.scale, "_", color=BLACK, label="σ in use")
    label = "this site's σ in use"
    ax.plot(feet[row], study.distribution.scale[row], "*", ms=12, color=PALETTE[1], label=label)
    ax.set(xlabel="Altitude (ft)", ylabel="Logarithmic standard deviation σ", ylim=(0, None))
    legend(ax, loc="upper right")
    return labelled(figure, study.simulated)


def _by_region(sites: pd.DataFrame) -> list[tuple[dict, pd.DataFrame]]:
    """A style and the rows of each region; the climatic ones always look the same."""
    present = set(sites["region"])
    names = [*(REGIONS if present & set(REGIONS) else ()), *sorted(present - set(REGIONS))]
    return [
        (
            {"color": colour, "marker": marker, "label": plain(name or "no region")},
            sites[sites["region"] == name],
        )
        for name, colour, marker in zip(names, cycle(PALETTE), cycle(MARKERS))
        if name in present
    ]
