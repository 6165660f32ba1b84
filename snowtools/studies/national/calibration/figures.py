"""Earlier calibrations and ground-to-roof models (Bean et al. 2021, ch. 2 and 3)."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import special

from snowtools.drawing.style import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    MARKERS,
    PURPLE,
    VERMILION,
    figure_and_axes,
    labelled,
    legend,
    log_axis,
    new_figure,
    plain,
    titled,
)
from snowtools.fitting.samples import plotting_positions
from snowtools.reliability.ground_to_roof import GROUND_TO_ROOF, GroundToRoof, get_ground_to_roof
from snowtools.reliability.roof_fit import ratio_density
from snowtools.studies.national.calibration.indices import Calibration
from snowtools.studies.national.calibration.roofs import RoofRefit
from snowtools.units import PSF, load_factor, load_unit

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


def calibrations_plot(cases: Mapping[str, Calibration]) -> Figure:
    """One `index_plot` for each case, on one scale."""
    figure, axes = new_figure(1, len(cases), (9.5, 3.6), sharey=True, squeeze=False)
    limits: list[float] = []
    for ax, (name, case) in zip(axes.flat, cases.items(), strict=True):
        terms = f"snow bias {case.snow_bias:.2f}, COV {case.snow_cov:.2f}; φ = {case.phi:g}"
        index_plot(case.indices(), title=f"{name.rpartition('2005, ')[2]}\n{terms}", ax=ax)
        ax.label_outer()
        limits += ax.get_ylim()
    ax.set_ylim(min(limits), max(limits))
    for ax in axes.flat[1:]:
        ax.legend().remove()
    return figure


def site_index_plot(curves: pd.DataFrame, target: float, *, units: str = "psf") -> Figure:
    """Fig. 2.8, from `colorado_site_indices`."""
    sites, factor = curves.groupby("site", sort=False), load_factor(units)
    figure, axes = new_figure(1, sites.ngroups, (10.0, 3.8), sharey=True)
    for ax, (name, site) in zip(axes, sites, strict=True):
        ax.axhline(target, color=GREY, lw=0.8)
        ax.axvline(site["load_50_kpa"].iloc[0] / factor, color=GREY, ls=":", label="50-year load")
        styles = ((VERMILION, "-"), (BLACK, "--"))
        for (source, curve), (colour, dash) in zip(
            site.groupby("resistance", sort=False), styles, strict=True
        ):
            load = curve["targeted_kpa"].iloc[0] / factor
            label = f"{source}: {load:.3g} {load_unit(units)}"
            ax.plot(curve["design_kpa"] / factor, curve["beta"], dash, color=colour, label=label)
            ax.plot(load, target, "o", color=colour)
        ax.set(xlabel=f"Design ground snow load ({load_unit(units)})", ylabel="Reliability index β")
        legend(ax, loc="lower right", framealpha=1)
        ax.set_ylim(-1, 5.5)
        ax.label_outer()
        titled(figure, ax, str(name))
    return figure


_RATIO = "Roof load ÷ ground load"
_NAMES = {"colorado": "Colorado", "orourke": "O'Rourke", "ellingwood": "Ellingwood"}
_COLOURS = {"national": BLUE, "colorado": VERMILION, "orourke": BLACK, "ellingwood": GREEN}
_DASHES = {"national": "-", "colorado": "--", "orourke": "-.", "ellingwood": ":"}
_GROUND = np.geomspace(2, 125, 120) * PSF
_DOTS: dict[str, Any] = {"marker": ".", "ls": "none", "color": GREY, "ms": 4}


def _style(name: str) -> dict:
    label = plain(_NAMES.get(name, name))
    return {"color": _COLOURS.get(name, PURPLE), "ls": _DASHES.get(name, "-"), "label": label}


def _ground_axis(ax: Axes, units: str, *, log: bool = False) -> None:
    ax.set_xlabel(f"Ground snow load ({load_unit(units)})")
    if log:
        log_axis(ax)


def density_plot(
    ground_kpa: float,
    models: tuple[str | GroundToRoof, ...] = tuple(GROUND_TO_ROOF),
    *,
    units: str = "psf",
    ax: Axes | None = None,
) -> Figure:
    """The models' densities at one ground load, without the masses at their caps."""
    figure, ax = figure_and_axes(ax)
    for model in map(get_ground_to_roof, models):
        ax.plot(*ratio_density(model, ground_kpa), **_style(model.name))
    ax.set(xlabel=_RATIO, ylabel="Probability density", xlim=(0, 1.5), ylim=(0, None))
    legend(ax)
    load = f"{ground_kpa / load_factor(units):.3g} {load_unit(units)}"
    return titled(figure, ax, f"At a ground load of {load}")


def earlier_models_plot(light: float, middle: float, heavy: float) -> Figure:
    """Fig. 3.6, with the Colorado model at three ground loads in psf."""
    figure, ax = new_figure()
    for psf, dash in zip((light, middle, heavy), ("-", "--", (0, (6, 2, 1, 2, 1, 2))), strict=True):
        style = _style("colorado")
        style.update(ls=dash, label=f"Colorado, {psf:g} psf")
        ax.plot(*ratio_density(GROUND_TO_ROOF["colorado"], psf * PSF), **style)
    density_plot(PSF, ("ellingwood", "orourke"), ax=ax)
    return titled(figure, ax, "Earlier ground-to-roof models")


def colorado_beside_national(light: float, middle: float, heavy: float) -> Figure:
    """Fig. 3.10, at three ground loads in psf."""
    figure, axes = new_figure(1, 3, (9.5, 3.2), sharey=True)
    for ax, psf in zip(axes, (light, middle, heavy), strict=True):
        density_plot(psf * PSF, ("national", "colorado"), ax=ax)
        ax.label_outer()
        ax.set_xticks([0, 0.5, 1, 1.5])
    axes[0].set_ylim(0, 3.8)
    return figure


def band_plot(
    model: str | GroundToRoof = "national",
    refit: RoofRefit | None = None,
    *,
    percent: float = 95,
    units: str = "psf",
    ax: Axes | None = None,
) -> Figure:
    """Figs. 2.3 and 3.9: a model's median and central band, over the roofs of a refit."""
    figure, ax = figure_and_axes(ax)
    model, factor = get_ground_to_roof(model), load_factor(units)
    if refit:
        ax.plot(refit.roofs["ground_kpa"] / factor, refit.roofs["ratio"], label="roofs", **_DOTS)
    low, median, high = model.ratio(special.ndtri(0.5 + np.c_[[-1, 0, 1]] * percent / 200), _GROUND)
    style = _style(model.name)
    ax.plot(_GROUND / factor, median, color=style["color"], label=f"{style['label']}: median")
    ax.plot(_GROUND / factor, low, "--", color=style["color"], lw=1, label=f"central {percent:g} %")
    ax.plot(_GROUND / factor, high, "--", color=style["color"], lw=1)
    _ground_axis(ax, units)
    ax.set(ylabel=_RATIO, xlim=(0, None), ylim=(0, 1.7))
    legend(ax, loc="upper right")
    return labelled(figure, bool(refit and refit.simulated))


def trend_plot(refit: RoofRefit, *, units: str = "psf", ax: Axes | None = None) -> Figure:
    """Fig. 3.7: the study's line and the refit, both level above 50 psf, and a local regression."""
    figure, ax = figure_and_axes(ax)
    factor, roofs = load_factor(units), refit.roofs
    ax.plot(
        roofs["ground_kpa"] / factor, roofs["root"], label=f"{len(roofs)} roof-winters", **_DOTS
    )
    for model, label, colour, dash in (
        (GROUND_TO_ROOF["national"], "the study's Eq. 3.1", BLACK, "-"),
        (refit.model, "refit", BLUE, "--"),
    ):
        roots = np.sqrt(model.ratio(np.zeros(1), _GROUND))
        ax.plot(_GROUND / factor, roots, dash, color=colour, label=label)
    ax.plot(roofs["ground_kpa"] / factor, roofs["local"], "-.", color=VERMILION, label="local fit")
    _ground_axis(ax, units, log=True)
    ax.set(ylabel=f"√({_RATIO.lower()})", ylim=(0, 1.65))
    legend(ax, loc="upper right", ncols=2)
    return labelled(figure, refit.simulated)


def residual_plot(refit: RoofRefit, *, units: str = "psf") -> Figure:
    """Fig. 3.8."""
    figure, (left, right) = new_figure(1, 2, (9.0, 3.6), sharey=True)
    residuals = refit.roofs["residual"]
    scores = special.ndtri(plotting_positions(np.arange(1, len(residuals) + 1), len(residuals)))
    left.plot(scores, np.sort(residuals), **_DOTS)
    left.axline((0, 0), slope=refit.model.deviation, color=BLUE)
    left.set(xlabel="Standard normal score", ylabel=f"Residual of √({_RATIO.lower()})")
    right.plot(refit.roofs["ground_kpa"] / load_factor(units), residuals, **_DOTS)
    right.axhline(0, color=BLUE)
    _ground_axis(right, units, log=True)
    titled(figure, left, "(a) Against a normal distribution")
    return titled(figure, right, "(b) Against the ground load", refit.simulated)


def roof_histogram(refit: RoofRefit) -> Figure:
    """Fig. 3.3, for the Canadian roofs."""
    figure, ax = new_figure()
    ax.hist(refit.roofs["ratio"], np.linspace(0, 1.7, 18).tolist(), density=True, color=BLUE)
    ax.set(xlabel=_RATIO, ylabel="Probability density")
    return titled(figure, ax, f"{len(refit.roofs)} roof-winters", refit.simulated)


def load_effect_plot(ratios: pd.DataFrame) -> Figure:
    """Fig. 3.11, from `loads_by_roof_model`."""
    figure, (left, right) = new_figure(1, 2, (9.0, 3.8), sharey=True, width_ratios=(3, 2))
    shown = ratios.iloc[:: max(len(ratios) // 400, 1)]
    styles = [_style(str(name)) for name in ratios]
    for name, style, marker in zip(ratios, styles, cycle(MARKERS)):
        left.plot(shown[name], **style | {"ls": "none", "marker": marker, "ms": 3, "mew": 0})
    right.boxplot(
        [ratios[name].dropna() for name in ratios],
        tick_labels=[style["label"] for style in styles],
        whis=(1, 99),
        showfliers=False,
        medianprops={"color": BLACK},
    )
    for ax in (left, right):
        ax.axhline(1, color=GREY, lw=0.8, zorder=0)
    left.set(xlabel="GEV shape", ylabel="Category II load ÷ national model's")
    left.set_ylim(top=left.get_ylim()[1] + 0.1)
    legend(left, markerscale=2, loc="upper left", ncols=len(styles))
    titled(figure, left, f"{len(shown):,} of {len(ratios):,} Tier 1 sites")
    return titled(figure, right, "All; whiskers at 1 and 99 %")
