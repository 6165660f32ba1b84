"""The Turkish study's charts and maps. Loads come in as kPa."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import BoundaryNorm, Normalize, TwoSlopeNorm
from matplotlib.figure import Figure
from scipy import special

from snowtools.drawing.basemap import Basemap
from snowtools.drawing.style import (
    BLACK,
    BLUE,
    DIVERGING,
    GREY,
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
from snowtools.fitting import Distribution
from snowtools.fitting.samples import plotting_positions
from snowtools.mapping.altitude import AltitudeFunction
from snowtools.studies.turkey.country_map import EXTENT, TurkeyMap, era5_points
from snowtools.studies.turkey.panels import UNDRIFTED, panel_load
from snowtools.studies.turkey.published import ZONES, TailFit, printed_table, province_correlations
from snowtools.units import load_factor


def tail_plot(fit: TailFit, title: str, *, units: str = "kPa", ax: Axes | None = None) -> Figure:
    """Fig. 18: the maxima on lognormal paper, with the line through the tail and through all."""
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
    return titled(figure, ax, title)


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
    ground_kpa: float, height_m: float, row_gap_m: float, weight: float = 2.0, exposure: float = 1.0
) -> Figure:
    """Fig. 8: a section through three rows at 30°, under snow of `weight` γ in kN/m³."""
    load = panel_load(
        ground_kpa, height_m, row_gap_m=row_gap_m, unit_weight_kn_m3=weight, exposure=exposure
    )
    figure, ax = new_figure(size=(7.0, 3.2))
    width = height_m / np.tan(np.radians(30))
    starts = np.arange(3) * (width + row_gap_m)
    end, run = starts[-1] + width, load.drift_length_m
    x = [-run - 2, -run, 0, end, end + run, end + run + 2]
    ground_depth = ground_kpa / weight
    depth = ground_depth * np.repeat([UNDRIFTED, load.shape_coefficient, UNDRIFTED], 2)
    ax.fill_between(x, depth, color=SKY, alpha=0.4, lw=0)
    snow = f"snow: μ = {load.shape_coefficient:.2f}, or {load.load_kpa:.2f} kPa over the array"
    ax.plot(x, depth, color=BLUE, label=snow)
    for start in starts:
        label = None if start else f"panels: h = {height_m:g} m, {row_gap_m:g} m apart"
        ax.plot(start + np.array([0, width, width]), [0, height_m, 0], color=BLACK, label=label)
    top = 1.5 * max(height_m, depth.max())
    ax.set(xlabel="Distance across the rows (m)", ylabel="Height (m)", ylim=(0, top))
    scales = (lambda metres: metres / ground_depth, lambda shape: shape * ground_depth)
    ax.secondary_yaxis("right", functions=scales, ylabel="Shape coefficient μ")
    legend(ax, loc="upper left", ncols=2)
    return titled(figure, ax, f"Ground load {ground_kpa:.2f} kPa; snow of {weight:g} kN/m³")


_SIZE = (8.4, 3.9)
_LAYERS = {"load_50": "50-year load", "a": "a, the load at sea level"}
# Closer at the low end, where most towns are. Maps of different return periods share them.
_LOAD_STEPS = {
    "kPa": (0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8, 12, 16),
    "psf": (0, 5, 10, 15, 20, 30, 40, 60, 80, 120, 160, 240, 320),
}


def _in_steps(units: str) -> dict[str, Any]:
    colours = colormaps[SEQUENTIAL]
    return {"cmap": colours, "norm": BoundaryNorm(_LOAD_STEPS[units], colours.N, extend="max")}


def load_map(loads: pd.DataFrame | xr.DataArray, name: str, title: str, units: str) -> Figure:
    """Fig. 19, from a table of points with their `load`; or Figs. 20 to 22, from a grid."""
    chart, factor, steps = Basemap(EXTENT, size=_SIZE), load_factor(units), _LOAD_STEPS[units]
    drawn: ScalarMappable
    if isinstance(loads, pd.DataFrame):
        dots = {"c": loads["load"] / factor, "s": 42, **_in_steps(units)}
        drawn = chart.scatter(loads["latitude"], loads["longitude"], **dots)
    else:
        x, y = chart.project(*xr.broadcast(loads["latitude"], loads["longitude"]))
        drawn = chart.ax.contourf(x, y, loads / factor, steps, extend="max", **_in_steps(units))
    chart.colorbar(drawn, f"{name} ({units})", ticks=steps)
    return titled(chart.figure, chart.ax, title)


def statistic_map(values: xr.DataArray, label: str, title: str, *, signed: bool) -> Figure:
    """Figs. 23, 24 and 32. The scale covers 98 % of the cells, lest a few extremes flatten it."""
    chart, top = Basemap(EXTENT, size=_SIZE), float(abs(values).quantile(0.98))
    style = {"cmap": DIVERGING, "vmin": -top} if signed else {"vmin": 0}
    chart.colorbar(chart.grid(values, vmax=top, **style), label, extend="both" if signed else "max")
    return titled(chart.figure, chart.ax, title)


def country_plot(
    country: TurkeyMap,
    layer: str = "load_50",
    *,
    zones: int = 0,
    units: str = "kPa",
    ax: Axes | None = None,
) -> Figure:
    """Figs. 26 ("a") and 27 ("load_50"); with `zones`, as that many Eurocode zones."""
    require_choice("layer", layer, _LAYERS)
    values = (country.zones(zones) if zones else country.grid)[layer] / load_factor(units)
    chart = Basemap(EXTENT, ax=ax, size=_SIZE)
    label = f"{_LAYERS[layer]} ({units})" + (f", {zones} zones" if zones else "")
    if layer == "load_50":
        chart.colorbar(chart.grid(values, **_in_steps(units)), label, ticks=_LOAD_STEPS[units])
    else:
        chart.colorbar(chart.grid(values, vmin=0), label)
    return titled(chart.figure, chart.ax, country.label.replace("; ", ";\n"), country.simulated)


def correlation_map(
    table: str = "A.1", provinces: pd.Series | None = None, *, ax: Axes | None = None
) -> Figure:
    """Figs. 12 (Table A.1) and 13 (A.2), by province, since the tables give no positions."""
    rows = province_correlations(table)
    what = "water equivalent" if table == "A.1" else "snow depth"
    chart, _ = _by_province(
        rows, rows["r"], provinces, "Mean R of the province's stations", ax, norm=Normalize(0, 1)
    )
    return titled(chart.figure, chart.ax, f"ERA5 against stations: annual maxima of {what}")


def zone_map(provinces: pd.Series | None = None, *, ax: Axes | None = None) -> Figure:
    """Fig. 28, as far as Table A.5 gives it: the zone of each provincial centre."""
    cities = printed_table("A.5")
    style = {
        "norm": BoundaryNorm(np.arange(5) - 0.5, 4),
        "cmap": colormaps[SEQUENTIAL].resampled(4),
    }
    chart, bar = _by_province(
        cities, cities["zone"].map(ZONES.index), provinces, "TS 498 zone", ax, **style
    )
    bar.set_ticks(range(4), labels=ZONES)
    return titled(chart.figure, chart.ax, "The zone of each provincial centre")


def station_map(provinces: pd.Series | None = None, *, ax: Axes | None = None) -> Figure:
    """Fig. 29, by province: the mean 50-year load at the stations of Table A.3."""
    loads = printed_table("A.3").groupby("province")["station_kPa"].mean()
    rows = printed_table("A.5").join(loads, on="province", how="inner")
    chart, _ = _by_province(rows, rows["station_kPa"], provinces, "50-year load (kPa)", ax)
    return titled(chart.figure, chart.ax, "The 45 stations, averaged by province")


def difference_map(provinces: pd.Series | None = None, *, ax: Axes | None = None) -> Figure:
    """Fig. 31. Red is where TS 498 is below the thesis's map."""
    cities = printed_table("A.5")
    style = {"norm": TwoSlopeNorm(0, -230, 100), "cmap": "RdBu"}
    label = "(TS 498 − map) ÷ TS 498 (%)"
    chart, bar = _by_province(cities, cities["difference_percent"], provinces, label, ax, **style)
    bar.set_ticks([-200, -100, 0, 50, 100])
    return titled(chart.figure, chart.ax, "Red: TS 498 is below the thesis's map")


def points_map(*, ax: Axes | None = None) -> Figure:
    """Fig. 9: ERA5's grid over Turkey."""
    points, chart = era5_points(), Basemap(EXTENT, ax=ax, size=_SIZE)
    colours = np.where(points["inside"], BLUE, GREY)
    chart.scatter(points["latitude"], points["longitude"], c=colours, s=4)
    title = f"{len(points):,} points at 0.25°, {points['inside'].sum():,} of them in Turkey"
    return titled(chart.figure, chart.ax, title)


def _by_province(
    rows: pd.DataFrame,
    values: pd.Series,
    provinces: pd.Series | None,
    label: str,
    ax: Axes | None,
    **style: Any,
) -> tuple[Basemap, Colorbar]:
    chart = Basemap(EXTENT, ax=ax, size=_SIZE, borders=provinces is None)
    if provinces is None:
        dots = {"s": 110, "edgecolors": BLACK, "linewidths": 0.4, "cmap": SEQUENTIAL}
        drawn = chart.scatter(rows["latitude"], rows["longitude"], c=values, **(dots | style))
    else:
        by_name = pd.Series(values.to_numpy(float), rows["province"]).reindex(provinces.index)
        drawn = chart.areas(provinces, by_name, **style)
    return chart, chart.colorbar(drawn, label)


def altitude_plot(
    sites: pd.DataFrame,
    functions: Mapping[str, AltitudeFunction],
    *,
    units: str = "kPa",
    title: str = "",
    ax: Axes | None = None,
) -> Figure:
    """Columns `load` (kPa) against `elevation_m`, with altitude functions in kPa."""
    figure, ax = figure_and_axes(ax)
    factor, altitude = load_factor(units), np.linspace(0, 1.05 * sites["elevation_m"].max(), 80)
    ax.plot(sites["elevation_m"], sites["load"] / factor, "o", ms=3.5, color=BLACK, alpha=0.7)
    for number, (name, curve) in enumerate(functions.items()):
        label = f"{plain(name)}: a = {curve.a / factor:.3g} {units}, b = {curve.b:,.0f} m"
        label += "" if np.isnan(curve.r_squared) else f", R² = {curve.r_squared:.2f}"
        ax.plot(altitude, curve.load(altitude) / factor, "--" if number else "-", label=label)
    top = 1.15 * ax.get_ylim()[1]  # room for the key
    ax.set(xlabel="Altitude (m)", ylabel=f"50-year load ({units})", ylim=(0, top))
    legend(ax, loc="upper left")
    return titled(figure, ax, title)
