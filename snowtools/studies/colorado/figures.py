"""The Colorado study's figures. Loads come in as kPa."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import special

from snowtools.density import fit_power_law
from snowtools.density.formulas import PowerLaw
from snowtools.drawing.basemap import Basemap, extent_of
from snowtools.drawing.records import plot_curves
from snowtools.drawing.style import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    MARKERS,
    PALETTE,
    VERMILION,
    figure_and_axes,
    labelled,
    legend,
    log_axis,
    mark_monte_carlo,
    new_figure,
    plain,
    titled,
)
from snowtools.errors import FitError, InputError
from snowtools.fitting import Distribution, FitMethod, fit_maxima
from snowtools.fitting.samples import plotting_positions
from snowtools.loads.conversions import conversion_names, site_ratios
from snowtools.pooling.bias import BiasCorrection
from snowtools.records import Station
from snowtools.studies.colorado.geography import REGIONS
from snowtools.studies.colorado.method import ColoradoStudy
from snowtools.studies.colorado.published import printed_sites
from snowtools.studies.colorado.steps import PoolingSteps
from snowtools.units import FOOT, PSF, load_factor, load_unit

_LABELS = {
    "cov": "COV of the winter maxima",
    "own_sigma": "σ of the site's own tail",
    "sigma": "σ of the cluster's tail",
    "beta_50": "β of a design to the 50-year load",
    "ratio": "Category II load ÷ 50-year load",
}
_FROM_THE_CLUSTER = ("sigma", "beta_50", "ratio")


def region_map(study: ColoradoStudy) -> Figure:
    """Fig. 1: the fitted sites by region, with the paper's example sites numbered as in Table 1."""
    sites = study.sites.query("status != 'failed'").dropna(subset=["latitude", "longitude"])
    if sites.empty:
        raise InputError("No fitted site has a position to map. Give latitude and longitude.")
    base = Basemap(extent_of(sites["latitude"], sites["longitude"]), size=(7.0, 5.0))
    for style, group in _by_region(sites):
        base.scatter(group["latitude"], group["longitude"], s=26, **style)
    examples = printed_sites()["station"]
    westmost = sites["longitude"][sites["site"].isin(examples)].min()
    for number, (name, station) in enumerate(examples.items(), 1):
        for site in sites[sites["site"] == station].itertuples():
            ring = {"s": 90, "facecolors": "none", "edgecolors": BLACK, "linewidths": 1}
            base.scatter([site.latitude], [site.longitude], **ring)
            point = base.project(site.latitude, site.longitude)
            box = {"facecolor": "white", "alpha": 0.8, "lw": 0, "pad": 1}
            shift, side = ((-8, -3), "right") if site.longitude == westmost else ((8, -3), "left")
            look: dict[str, Any] = {"textcoords": "offset points", "size": 8, "bbox": box}
            base.ax.annotate(f"{number} {name}", point, shift, ha=side, **look)
    legend(base.ax, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4)
    return titled(base.figure, base.ax, f"{len(sites)} snow sites by region", study.simulated)


def altitude_plot(
    table: pd.DataFrame,
    column: str,
    *,
    level: float | None = None,
    regions: Sequence[str] | None = None,
    simulated: bool = False,
    ax: Axes | None = None,
) -> Figure:
    """One column of `ColoradoStudy.loads` against altitude, by region, with a line at `level`.

    Where the column comes from a cluster's tail, the sites that it misrepresents are ringed. With
    `regions`, the other regions' sites are grey.
    """
    figure, ax = figure_and_axes(ax)
    picked = table["region"].isin(table["region"] if regions is None else regions)
    others = [({"color": "#CCCCCC", "marker": ".", "label": "other regions"}, table[~picked])]
    for style, group in others * (not picked.all()) + _by_region(table[picked]):
        ax.scatter(group["elevation_m"] / FOOT, group[column], s=20, linewidths=0, **style)
    if column in _FROM_THE_CLUSTER and len(unlike := table[table["heavier_tail"]]):
        ring: dict[str, Any] = {"s": 90, "facecolors": "none", "edgecolors": BLACK, "lw": 0.9}
        label = "own tail far heavier than the cluster's:\ndo not design from these"
        ax.scatter(unlike["elevation_m"] / FOOT, unlike[column], label=label, **ring)
    if level is not None:
        ax.axhline(level, color=GREY, lw=1, zorder=0)
    ax.set(xlabel="Altitude (ft)", ylabel=_LABELS.get(column, plain(column)))
    if len(table):
        legend(ax)
    return labelled(figure, simulated)


def reliability_by_altitude(table: pd.DataFrame, target: float = 3.0) -> Figure:
    """What a 50-year design gives, and the load that gives the target (national Fig. 2.2)."""
    figure, (left, right) = new_figure(1, 2, (9.0, 3.8))
    altitude_plot(table, "beta_50", level=target, ax=left)
    altitude_plot(table, "ratio", level=1, ax=right)
    for ax in (left, right):  # Inside the axes, the key would hide sites.
        ax.legend().remove()
    look: dict[str, Any] = {"fontsize": 8.5, "frameon": False, "columnspacing": 1.0}
    figure.legend(*right.get_legend_handles_labels(), loc="outside upper center", ncols=5, **look)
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


_TOP_SCORE = 3.3  # about the 2,000-year load


class _Paper:
    """Axes on which a lognormal is straight, with the slope 1 / σ."""

    def __init__(self, ax: Axes, units: str, rule: str) -> None:
        self.ax, self.factor, self.rule = ax, load_factor(units), rule
        ax.set(xlabel=f"Ground snow load ({load_unit(units)})")
        ax.set_ylabel("Standard normal score")
        log_axis(ax)

    def points(self, maxima: np.ndarray, top: float = 1.0, marker: str = "o", **style: Any) -> None:
        loads = np.sort(maxima[~np.isnan(maxima)])
        chances = plotting_positions(np.arange(1, len(loads) + 1), len(loads), self.rule)
        shown = (loads > 0) & (chances >= 1 - top)
        x, z = loads[shown] / self.factor, special.ndtri(chances[shown])
        self.ax.plot(x, z, marker, ms=style.pop("ms", 3.5), **style)

    def line(self, fit: Distribution, top: float, name: str = "", **style: Any) -> None:
        chances = np.geomspace(min(top, 0.99), special.ndtr(-_TOP_SCORE), 30)
        label = f"{name}: σ = {fit.scale[0]:.2f}" if name else None
        loads = fit.load_exceeded(chances)[0] / self.factor
        self.ax.plot(
            np.where(loads > 0, loads, np.nan), -special.ndtri(chances), label=label, **style
        )

    def finish(self, title: str, simulated: bool = False) -> Figure:
        if self.ax.get_legend_handles_labels()[0]:
            legend(self.ax, loc="upper left")
        return titled(figure_and_axes(self.ax)[0], self.ax, title, simulated)


def tail_fit_plot(study: ColoradoStudy, site: str, *, units: str = "psf") -> Figure:
    """Fig. 4: the lognormal of the tail, thick where it is fitted, and that of all the winters."""
    paper = _Paper(new_figure()[1], units, study.pooling.plotting_position)
    row, maxima = study.row(site), study.site_maxima(site)
    paper.points(maxima, color=BLACK, label=f"{len(maxima)} winter maxima", zorder=3)
    paper.line(study.own[row], 0.97, "fitted to the tail", color=BLUE, lw=1)
    paper.line(study.own[row], study.pooling.site_fraction, color=BLUE, lw=3)
    whole = fit_maxima(maxima, FitMethod("lognormal", "likelihood")).distribution
    paper.line(whole, 0.97, "fitted to all", color=VERMILION, ls="--", lw=1)
    return paper.finish(site_name(study, site), study.simulated)


def cluster_tail_plot(
    study: ColoradoStudy, site: str, *, units: str = "psf", ax: Axes | None = None
) -> Figure:
    """A site's own tail, its cluster's winters scaled to it, and the tail that it ends up with."""
    pooling, row = study.pooling, study.row(site)
    paper, top = _Paper(figure_and_axes(ax)[1], units, pooling.plotting_position), 0.5
    paper.points(study.site_maxima(site), top, color=BLACK, label="its winters", zorder=3)
    paper.line(study.own[row], top, "own tail", color=BLACK, ls="--", lw=1)
    if len(scaled := study.scaled_cluster(site)):
        label = f"the cluster's top {100 * pooling.pooled_fraction:.0f} %, scaled"
        paper.points(scaled, pooling.pooled_fraction, color=BLUE, ms=2.5, label=label)
        paper.line(study.distribution[row], top, "in use", color=VERMILION)
    paper.ax.axhline(pooling.score, color=GREY, lw=0.5)
    return paper.finish(site_name(study, site), study.simulated)


def readings_plot(
    readings: pd.DataFrame, fit: FitMethod, station: Station, *, units: str = "psf"
) -> Figure:
    """Each column of `peaks_and_readings` by winter, and its tail beside any in Table 3."""
    figure, (by_winter, right) = new_figure(1, 2, (9.5, 4.0))
    paper, factor = _Paper(right, units, fit.plotting_position), load_factor(units)
    tails = {}
    for name, colour, marker in zip(readings, (BLUE, VERMILION), MARKERS, strict=False):
        loads = readings[name].dropna()
        by_winter.plot(loads / factor, f"{marker}-", color=colour, ms=3.5, lw=0.7, label=name)
        paper.points(loads.to_numpy(), marker=marker, color=colour)
        tails[name] = fit_maxima(loads.to_numpy(), fit).distribution, {"color": colour}
    for site in printed_sites().query("station == @station.id").itertuples():
        printed = Distribution("lognormal", np.log(site.own_median_psf * PSF), site.own_sigma)
        tails["Table 3"] = printed, {"color": BLACK, "ls": "--"}
    for name, (tail, style) in tails.items():
        median = f"{np.exp(tail.location[0]) / factor:.3g} {load_unit(units)}"
        paper.line(tail, 0.97, f"{name}, median {median}", lw=1.2, **style)
    by_winter.set(xlabel="Winter", ylabel=f"Ground snow load ({load_unit(units)})", ylim=(0, None))
    legend(by_winter, loc="lower left")
    titled(figure, by_winter, station.name or station.id)
    return paper.finish(f"Lognormals fitted to the top {100 * fit.tail_fraction:.0f} %")


def pooling_steps_plot(steps: PoolingSteps, *, units: str = "psf") -> Figure:
    """Fig. 7, for simulated sites: fit each, scale, pool, and rescale to the last site."""
    pooling, last = steps.pooling, len(steps.levels) - 1
    figure, axes = new_figure(2, 2, (8.5, 6.0), sharex=True, sharey=True)
    own, scaled, pooled, back = (_Paper(ax, units, pooling.plotting_position) for ax in axes.flat)
    for row, (colour, marker) in enumerate(zip(PALETTE, MARKERS[: last + 1], strict=False)):
        own.points(steps.maxima[row], pooling.site_fraction, marker, color=colour)
        own.line(steps.own[row], pooling.site_fraction, f"site {row + 1}", color=colour, lw=1)
        scaled.points(steps.scaled[row], pooling.site_fraction, marker, color=colour)
    pooled.points(steps.scaled, pooling.site_fraction, color=GREY)
    pooled.line(steps.pooled, pooling.pooled_fraction, "pooled", color=BLACK)
    back.line(steps.pooled, pooling.site_fraction, "pooled", color=BLACK, lw=1, ls=":")
    back.points(steps.maxima[last], pooling.site_fraction, MARKERS[last], color=PALETTE[last])
    back.line(steps.rescaled(last), pooling.site_fraction, f"site {last + 1}", color=PALETTE[last])
    titles = (
        "(a) Each site's own tail",
        f"(b) Scaled to one {pooling.scaling_period:g}-year load (grey line)",
        f"(c) One record, fitted to its top {100 * pooling.pooled_fraction:.0f} %",
        f"(d) Rescaled to site {last + 1}",
    )
    for paper, title in zip((own, scaled, pooled, back), titles, strict=True):
        paper.ax.axhline(pooling.score, color=GREY, lw=0.5)
        paper.finish(title)
        paper.ax.label_outer()
    return mark_monte_carlo(figure)


def scaling_bias_plot(steps: PoolingSteps, *, units: str = "psf") -> Figure:
    """Fig. 8, for simulated sites of one parent: the scaling pulls the rarest loads in."""
    pooling = steps.pooling
    figure, axes = new_figure(1, 2, (9.0, 3.8), sharex=True, sharey=True)
    apart, together = (_Paper(ax, units, pooling.plotting_position) for ax in axes)
    for row, (colour, marker) in enumerate(zip((BLACK, GREEN), MARKERS, strict=False)):
        apart.points(steps.maxima[row], pooling.site_fraction, marker, color=colour)
        apart.line(steps.own[row], pooling.site_fraction, f"site {row + 1}", color=colour, lw=1)
    for maxima, fit, name, colour, marker in (
        (steps.maxima, steps.unscaled, "as recorded", BLUE, "o"),
        (steps.scaled, steps.pooled, "scaled first", VERMILION, "x"),
    ):
        together.points(maxima, pooling.site_fraction, marker, color=colour)
        together.line(fit, pooling.pooled_fraction, name, color=colour, lw=1)
    apart.finish("Two records of one parent")
    together.ax.label_outer()
    together.finish("Pooled")
    return mark_monte_carlo(figure)


def correction_plot(simulation: pd.DataFrame) -> Figure:
    """Fig. 9: the σ of `simulate_bias` before and after the paper's correction."""
    figure, ax = new_figure(size=(6.0, 4.4))
    correction = BiasCorrection()
    wanted, found = simulation["unscaled"], simulation["scaled"]
    ax.axline((0, 0), slope=1, color=GREY, lw=1, label="no bias")
    ax.plot(wanted, found, "o", color=VERMILION, label="uncorrected")
    label = f"× {correction.factor:.2f} (Eq. 4)"
    ax.plot(wanted, correction.factor * found, "s", color=BLUE, label=label)
    ax.plot(wanted, correction(found), "+", ms=11, color=GREEN, label="Eqs. 4 and 5, blended")
    ax.set(xlabel="σ without the scaling", ylabel="σ of the scaled cluster")
    ax.set(xlim=(0, None), ylim=(0, None))
    legend(ax, loc="upper left")
    return mark_monte_carlo(titled(figure, ax, f"Parent: {simulation['parent'].iloc[0]}"))


def site_name(study: ColoradoStudy, site: str) -> str:
    row = study.sites.iloc[study.row(site)]
    return str(row["name"] or row["site"])


def pairs_plot(
    winters: pd.DataFrame, laws: Mapping[str, PowerLaw], *, units: str = "psf"
) -> Figure:
    """Fig. 2, from `classed_winters`: the `laws`, and a power law through each class's pairs."""
    classes = [snow for snow in ("compacted", "settled") if (winters["snow"] == snow).any()]
    parts = {f"{snow.title()} snow": winters[winters["snow"] == snow] for snow in classes}
    parts = parts or {"Intermediate snow": winters}
    figure, axes = new_figure(1, len(parts), (1 + 4 * len(parts), 3.8), squeeze=False)
    for ax, (title, part) in zip(axes.flat, parts.items(), strict=True):
        fitted = {**laws, "these pairs": fit_power_law(part["depth_mm"], part["load"])}
        depth = np.linspace(0, part["depth_mm"].max(), 60)
        curves = {
            f"{name}: {law.coefficient:.3f} d^{law.exponent:.2f}": law.at(depth)
            for name, law in fitted.items()
        }
        plot_curves(pd.DataFrame(curves, depth), part, units=units, ax=ax)
        titled(figure, ax, f"{title}: {len(part):,} winters")
    return figure


def ratios_plot(winters: pd.DataFrame, fit: FitMethod) -> Figure:
    """Fig. 3, from `classed_winters`."""
    if winters.groupby("site").size().max() < fit.min_winters:
        raise FitError(f"No site has {fit.min_winters} paired winters. Ask for fewer.")
    ratios = site_ratios(winters, conversion_names(winters)[0], fit).dropna()
    figure, ax = new_figure(size=(5.5, 3.8))
    names = [f"{name}\nmedian {ratios[name].median():.2f}" for name in ratios]
    ax.boxplot(ratios, tick_labels=names, medianprops={"color": VERMILION})
    ax.axhline(1, color=GREY, lw=0.8)
    ax.set_ylabel("Converted ÷ measured")
    return titled(figure, ax, f"{len(ratios)} sites")
