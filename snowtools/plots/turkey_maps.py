"""Maps of Turkey. Without the provinces' outlines, a province is a dot at its centre."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colorbar import Colorbar
from matplotlib.colors import BoundaryNorm, Normalize, PowerNorm, TwoSlopeNorm
from matplotlib.figure import Figure

from snowtools.errors import require_choice
from snowtools.plots.basemap import Basemap
from snowtools.plots.style import BLACK, BLUE, GREY, SEQUENTIAL, titled
from snowtools.studies.turkey import TurkeyMap, printed_table
from snowtools.studies.turkey.country_map import EXTENT, era5_points
from snowtools.studies.turkey.tables import province_correlations
from snowtools.studies.turkey.ts498 import ZONES
from snowtools.units import load_factor

_SIZE = (8.4, 3.9)
_LAYERS = {"load_50": "50-year load", "a": "a, the load at sea level"}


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
    drawn = chart.grid(values, norm=PowerNorm(0.5 if layer == "load_50" else 1, vmin=0))
    label = f"{_LAYERS[layer]} ({units})" + (f", {zones} zones" if zones else "")
    chart.colorbar(drawn, label)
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
