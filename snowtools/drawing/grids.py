"""Maps of a grid's results."""

from typing import Any

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm
from matplotlib.figure import Figure

from snowtools.drawing.basemap import Basemap, Extent
from snowtools.drawing.style import DIVERGING, titled
from snowtools.errors import require_choice
from snowtools.loads.grid_result import GridLoads, grid_extent
from snowtools.mapping.grid import CF_UNITS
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
    """A map of one variable of a grid's result. Cells with no value are blank.

    Parameters
    ----------
    loads : GridLoads
        What `grid_loads` returned.
    variable : str
        A load, such as "load_50" or "rtl_II"; or "mean", "deviation", "cov", "change" or
        "exceptional_ratio".
    downscaled : xarray.DataArray, optional
        A finer form of that variable, to draw in its place. It is in the unit of `loads` unless it
        has a `units` attribute.
    contours : bool
        Add contour lines.
    units : str, optional
        The unit of the loads drawn; by default that of `loads`.
    title, ax : optional
        As for `probability_plot`.

    Returns
    -------
    matplotlib.figure.Figure
    """
    labels = {name: label for label, name in mappable(loads).items()}
    require_choice("variable", variable, labels)
    values, label = loads.cells[variable] if downscaled is None else downscaled, labels[variable]
    simulated = loads.simulated or bool(values.attrs.get("simulated"))
    if loads.cells[variable].attrs["units"] in LOAD_UNITS:
        units, stated = units or loads.units, values.attrs.get("units", loads.units)
        given = {written: unit for unit, written in CF_UNITS.items()}.get(stated, stated)
        values, label = values * load_factor(given) / load_factor(units), f"{label} ({units})"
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
