"""One site, from record to reliability."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from snowtools.drawing.fits import CURVE_PERIODS, gumbel_variate, probability_plot, quantile_plot
from snowtools.drawing.plot_units import one_site
from snowtools.drawing.records import maxima_plot
from snowtools.drawing.style import (
    BLACK,
    BLUE,
    GREY,
    VERMILION,
    figure_and_axes,
    legend,
    mark_monte_carlo,
    new_mosaic,
    titled,
)
from snowtools.fitting import Distribution
from snowtools.fitting.bootstrap import central_range, percent
from snowtools.fitting.frozen import Frozen
from snowtools.loads.removals import removed_winters
from snowtools.loads.result import Result, Site
from snowtools.loads.table import load_columns_in
from snowtools.reliability import Scenario, reliability_index, targeted_loads
from snowtools.reliability.monte_carlo import Simulation
from snowtools.reliability.scenario import CATEGORIES, as_scenario
from snowtools.reliability.uniform_hazard import fifty_year_design
from snowtools.units import load_factor, load_unit

_DRAWS_SHOWN = 4000
_USUAL_LEVEL = 0.9


def reliability_plot(
    distribution: Distribution | Frozen,
    scenario: Scenario | str | None = None,
    *,
    units: str = "psf",
    title: str = "",
    simulated: bool = False,
    ax: Axes | None = None,
) -> Figure:
    """β against the design load, with the targeted loads and the former 50-year design.

    Parameters
    ----------
    distribution : Distribution or frozen scipy distribution
        Of one site's winter maximum, in kPa.
    scenario : Scenario or str, optional
        The reliability model, or a preset's name; by default the national study's.
    units : str
        The unit of the loads drawn.
    title : str
        Above the plot.
    simulated : bool
        Label the figure as simulated data.
    ax : matplotlib.axes.Axes, optional
        Draw here, and not in a new figure.

    Returns
    -------
    matplotlib.figure.Figure

    References
    ----------
    Bean et al. (2021), The 2020 National Snow Load Study, §2.2.
    """
    distribution, scenario = one_site(distribution), as_scenario(scenario)
    figure, ax = figure_and_axes(ax)
    factor = load_factor(units)
    targeted, former = (
        targeted_loads(distribution, scenario)[0],
        fifty_year_design(distribution, scenario),
    )
    rule = "50-year load with a factor of 1.6"
    if scenario.roof_model.name == "eurocode":
        former, rule = distribution.return_level(50), "50-year load, the code's own"
    designs = np.append(np.linspace(0, 1.2 * np.nanmax([*targeted, *former]), 60)[1:], former)
    betas = reliability_index(distribution, designs, scenario)
    ax.plot(designs[:-1] / factor, betas[:-1], color=BLUE)
    ax.vlines(targeted / factor, 0, scenario.betas, color=GREY, lw=0.6)
    ax.plot(targeted / factor, scenario.betas, "o", color=BLUE, label="targeted loads, by category")
    for category, load, beta in zip(CATEGORIES, targeted / factor, scenario.betas, strict=True):
        ax.annotate(category, (load, beta), xytext=(-4, 5), textcoords="offset points", ha="right")
    label = f"{rule}: β = {betas[-1]:.2f}"
    ax.plot(former / factor, betas[-1], "D", color=VERMILION, label=label)
    ax.set(xlabel=f"Design ground snow load ({units})", ylabel="Reliability index β")
    ax.set(xlim=(0, None), ylim=(0, max(*scenario.betas, betas[-1]) + 1.3))
    legend(ax, loc="upper left")
    return titled(figure, ax, title, simulated)


def simulation_plot(
    simulation: Simulation, design_load: float, *, units: str = "psf", ax: Axes | None = None
) -> Figure:
    """Load against resistance: the first few thousand roofs that stand, and those that fail."""
    figure, ax = figure_and_axes(ax)
    factor = load_factor(units)
    load = (simulation.dead + simulation.roof) / factor
    resistance = simulation.resistance(design_load) / factor
    fails = resistance < load
    for chosen, marker, colour, verb in (
        (~fails, ".", BLUE, "stand"),
        (fails, "x", VERMILION, "fail"),
    ):
        shown = np.flatnonzero(chosen)[:_DRAWS_SHOWN]
        part = f" ({len(shown):,} shown)" if len(shown) < chosen.sum() else ""
        label = f"{chosen.sum():,} {verb}{part}"
        ax.plot(load[shown], resistance[shown], marker, color=colour, ms=3, label=label)
    ax.axline((0, 0), slope=1, color=BLACK, lw=1)
    ax.set(xlim=(0, 2.2 * resistance.mean()), ylim=(0, 1.7 * resistance.mean()))
    ax.set(xlabel=f"Dead load and roof snow ({units})", ylabel=f"Resistance ({units})")
    legend(ax, loc="lower right", markerscale=2)
    return mark_monte_carlo(titled(figure, ax, f"{len(load):,} simulated roofs"))


def result_figure(result: Result, site: Site, units: str, *, reliability: bool = False) -> Figure:
    """The site's record, over its return levels and its probability plot if it has a load."""
    units, fitted = load_unit(units), site.row["load_50"] > 0
    reliability &= bool(fitted and site.row["rtl_II"] > 0)
    mosaic, height = ("AA;BC", 6.2) if fitted else ("A", 2.8)
    figure, (top, *panels) = new_mosaic(
        "AAA;BCD" if reliability else mosaic,
        (10.5 if reliability else 9.5, height),
        height_ratios=(2, 3) if fitted else None,
    )
    winters_figure(result, site, units, top)
    if not fitted:
        return figure
    kept = site.maxima["load"][site.maxima["kept"]].to_numpy() * load_factor(result.units)
    _return_levels(result, site, kept, units, panels[0])
    quantile_plot(kept, site.distribution, units, panels[1])
    titled(figure, panels[1], "Probability plot")
    if reliability:
        reliability_plot(
            site.distribution, result.scenario, units=units, title="Reliability", ax=panels[2]
        )
    return figure


def winters_figure(result: Result, site: Site, units: str, ax: Axes | None = None) -> Figure:
    """The site's winter maxima, with what a reviewer removed from them."""
    figure, ax = figure_and_axes(ax, (9.5, 2.8))
    removed, maxima = removed_winters(result, site), site.maxima
    emptied = maxima["winter"].isin(removed["winter"][removed["load"].isna()])
    title = site.title if site.row["status"] == "ok" else f"{site.title} ({site.row['status']})"
    maxima_plot(maxima[~emptied], units=units, title=title, simulated=result.simulated, ax=ax)
    # A gross error can be ten times the rest, and would flatten them.
    if len(errors := removed[~removed["reviewed"] & removed["load"].isna()]):
        ax.plot(
            errors["winter"],
            [0] * len(errors),
            "+",
            color=GREY,
            label="gross errors",
            clip_on=False,
        )
    if len(reviewed := removed[removed["reviewed"]]):
        loads = reviewed["reported"] * load_factor(result.units) / load_factor(units)
        ax.vlines(reviewed["winter"], 0, loads, color=VERMILION, lw=1, ls=":")
        ax.plot(
            reviewed["winter"], loads, "X", color=VERMILION, ms=7, label="removed by the reviewer"
        )
        ax.set_ylim(0, max(ax.get_ylim()[1], 1.25 * loads.max()))
    if len(errors) or len(reviewed):
        legend(ax, ncols=6, loc="upper left", columnspacing=0.6, handletextpad=0.1)
    return figure


def _return_levels(result: Result, site: Site, kept: np.ndarray, units: str, ax: Axes) -> None:
    level = result.facts.settings.interval or _USUAL_LEVEL
    replicates, band = result.replicates(site), None
    if replicates is not None:
        band = central_range(replicates.return_level(CURVE_PERIODS), level)
        band = None if np.isnan(band).any() else band
    # An opened result has no replicates, but it may have the ends in its table.
    ends = [name for name in load_columns_in(site.row.index) if f"{name}_low" in site.row]
    ends = [name for name in ends if name.startswith("load_") and site.row[f"{name}_low"] >= 0]
    label = "fit" if pd.isna(year := site.row.get("year")) else f"fit for {year:.0f}"
    probability_plot(
        kept,
        {label: site.distribution},
        band=band,
        band_label=f"{percent(level)} interval",
        units=units,
        input_units="kPa",
        title="Return levels" + " (no interval)" * (band is None and not ends),
        ax=ax,
    )
    if band is None and ends:
        scale = load_factor(result.units) / load_factor(units)
        low, high = ([site.row[f"{n}_{end}"] * scale for n in ends] for end in ("low", "high"))
        years = gumbel_variate([float(name.removeprefix("load_")) for name in ends])
        ax.vlines(
            years, low, high, BLUE, lw=5, alpha=0.3, label=f"{result.interval_label} interval"
        )
        ax.set_ylim(0, max(ax.get_ylim()[1], 1.05 * max(high)))
        legend(ax, loc="upper left")
