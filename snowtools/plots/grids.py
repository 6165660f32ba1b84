"""Maps of a grid's results, and loads against altitude."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure

from snowtools.errors import require_choice
from snowtools.mapping.altitude import AltitudeFunction
from snowtools.plots.basemap import Basemap, Extent
from snowtools.plots.style import BLACK, DIVERGING, figure_and_axes, legend, plain, titled
from snowtools.studies.grid_downscaling import grid_extent
from snowtools.studies.grid_result import GridLoads
from snowtools.units import LOAD_UNITS, load_factor

_SHORT_NAMES = {
    "mean": "Mean winter maximum",
    "deviation": "Standard deviation of the maxima",
    "cov": "Coefficient of variation of the maxima",
    "change": "Change over the record",
    "exceptional_ratio": "Largest load ÷ 50-year load without it",
}
_SIZE = (7.0, 4.4)


def mappable(loads: GridLoads) -> dict[str, str]:
    """The variables worth mapping, by a short label."""
    labels = {}
    for name in map(str, loads.cells):
        kind, _, which = name.partition("_")
        label = {"load": f"{which}-year load", "rtl": f"Category {which} targeted load"}.get(kind)
        if label := label or _SHORT_NAMES.get(name):
            labels[label] = name
    return labels


def cell_map(
    loads: GridLoads,
    variable: str = "load_50",
    *,
    downscaled: xr.DataArray | None = None,
    contours: bool = False,
    units: str | None = None,
    title: str = "",
    ax: Axes | None = None,
) -> Figure:
    """One variable by cell, or the `downscaled` form of it. Cells with no value are blank."""
    labels = {name: label for label, name in mappable(loads).items()}
    require_choice("variable", variable, labels)
    values, label = loads.cells[variable] if downscaled is None else downscaled, labels[variable]
    simulated = loads.simulated or bool(values.attrs.get("simulated"))
    if loads.cells[variable].attrs["units"] in LOAD_UNITS:
        units = units or loads.units
        values, label = values * load_factor(loads.units) / load_factor(units), f"{label} ({units})"
    extent = grid_extent(loads)
    chart = Basemap(extent, ax=ax, size=_SIZE)
    style: dict[str, Any] = (
        {"cmap": DIVERGING, "norm": CenteredNorm()} if variable == "change" else {}
    )
    bar = chart.colorbar(chart.grid(values, **style), label)
    if contours and min(values.shape) > 1:
        north, east = xr.broadcast(values["latitude"], values["longitude"])
        lines: dict[str, Any] = {"colors": "white", "linewidths": 0.5, "levels": 6}
        x, y = chart.project(north, east)
        bar.add_lines(chart.ax.contour(x, y, values.transpose(*north.dims), **lines))
    chart.ax.text(0, -0.01, _in_degrees(extent), va="top", fontsize=9, transform=chart.ax.transAxes)
    return titled(chart.figure, chart.ax, title, simulated)


def _in_degrees(extent: Extent) -> str:
    west, east, south, north = (
        f"{abs(edge):.2f}° {sides[edge < 0]}"
        for edge, sides in zip(extent, ("EW", "EW", "NS", "NS"), strict=True)
    )
    return f"{south} to {north}, {west} to {east}"


def altitude_plot(
    sites: pd.DataFrame,
    functions: Mapping[str, AltitudeFunction],
    *,
    units: str = "kPa",
    title: str = "",
    simulated: bool = False,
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
    ax.set(xlabel="Altitude (m)", ylabel=f"50-year load ({units})", ylim=(0, None))
    legend(ax, loc="upper left")
    return titled(figure, ax, title, simulated)
