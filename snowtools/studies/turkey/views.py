"""The Turkish study with its choices on sliders."""

import dataclasses
from functools import lru_cache
from typing import Any

import xarray as xr

from snowtools.drawing.entry import Exhibit
from snowtools.drawing.grids import cell_map, mappable
from snowtools.drawing.parameters import KPA, TAIL, Choice, Slider, Switch, as_fraction
from snowtools.loads.grid_result import GridLoads
from snowtools.loads.grids import grid_loads
from snowtools.maxima import WinterRules
from snowtools.records.grids import open_grid
from snowtools.studies.national.sources import BETA
from snowtools.studies.turkey import gallery
from snowtools.studies.turkey.country_map import THESIS_FUNCTION
from snowtools.studies.turkey.downscaling import downscale
from snowtools.studies.turkey.figures import panel_plot
from snowtools.studies.turkey.load_maps import MODELS
from snowtools.studies.turkey.method import FIT
from snowtools.studies.turkey.panels import panel_load
from snowtools.studies.turkey.published import printed_table, ts498_load
from snowtools.studies.turkey.service_life import return_period, return_period_factor
from snowtools.studies.turkey.sources import COUNTRY, Country
from snowtools.units import LOAD_UNITS, load_factor
from snowtools.views.entries import explore, view_of
from snowtools.views.explorer import Explorer
from snowtools.views.scenario import scenario_from


def kutahya_explorer() -> Explorer:
    """Show Kütahya's tail fit, with the size of the tail and the plotting position to choose.

    Returns
    -------
    Explorer
        A widget for a notebook.

    References
    ----------
    Temel (2020), Fig. 18.
    """
    return explore(gallery.kutahya.on())


def turkey_map_explorer(
    loads: GridLoads | None = None, *, terrain: str | xr.DataArray = "world"
) -> Explorer:
    """Map Turkey's 50-year load, from the thesis's 81 cities or from your own grid.

    Parameters
    ----------
    loads : GridLoads, optional
        A result of `grid_loads` over Turkey; b then starts at its fitted value.
    terrain : {"world", "cities"} or xarray.DataArray, default "world"
        The elevation in m, as for `turkey_map`.

    Returns
    -------
    Explorer
        A widget for a notebook.

    References
    ----------
    Temel (2020), Figs. 26 and 27.
    """
    layers = {"50-year load": "load_50", "a, the load at sea level": "a"}
    parameters = (Choice("layer", "Show", "load_50", layers), *gallery.COUNTRY_MAP)
    return view_of(gallery.country_map, parameters, COUNTRY, Country(loads, terrain))


def panel_explorer() -> Explorer:
    """Go from a province and a site's altitude to the load on rows of solar panels.

    Returns
    -------
    Explorer
        A widget for a notebook.

    References
    ----------
    Temel (2020), §2.5 and ch. 4.
    """
    cities = printed_table("A.5").set_index("province")
    cities["a"] = THESIS_FUNCTION.sea_level(cities["altitude_m"], cities["map_kPa"])

    def draw(
        province: str, above: int, life: int, risk: int, height: float, gap: float, units: str
    ) -> Exhibit:
        city, factor = cities.loc[province], load_factor(units)
        altitude = city["altitude_m"] + above
        code = float(ts498_load(city["zone"], altitude))
        mapped = float(THESIS_FUNCTION.load(altitude, city["a"]))
        period = return_period(life, risk / 100)
        ground = max(code, mapped) * return_period_factor(period)
        load = panel_load(ground, height, row_gap_m=gap)
        text = (
            f"At {altitude:,} m near the centre of {province}, zone {city['zone']}: TS 498 gives "
            f"{code / factor:.2f} {units} and the thesis's map {mapped / factor:.2f} {units}.\n"
            f"The larger, scaled to {period:.0f} years, is {ground / factor:.2f} {units}. With "
            f"μ = {load.shape_coefficient:.2f}, the panels carry {load.load_kpa / factor:.2f} "
            f"{units} on plan."
        )
        if not load.drifted:
            text += (
                "\nThe rows are too far apart for this model: check drifts as on a multi-span roof."
            )
        return Exhibit(panel_plot(ground, height, gap), text)

    parameters = (
        Choice("province", "Province", "Kayseri", list(cities.index)),
        Slider("above", "Site above its centre (m)", 0, 0, 1500, 50),
        Slider("life", "Service life (years)", 20, 5, 100),
        Slider("risk", "Accepted risk (%)", 10, 2, 64),
    )
    return view_of(draw, (*parameters, *gallery.PANELS, KPA))


def grid_explorer(inputs: Any) -> Explorer:
    """Map a grid's return levels, targeted loads, spread and trend.

    Parameters
    ----------
    inputs : path, xarray.Dataset or SnowGrid
        Whatever `open_grid` opens.

    Returns
    -------
    Explorer
        A widget for a notebook.

    References
    ----------
    Temel (2020), Figs. 19, 23, 24 and 32.
    """
    grid = open_grid(inputs)

    @lru_cache(maxsize=8)
    def computed(calendar: bool, tail: int, beta: float) -> GridLoads:
        return grid_loads(
            grid,
            units="kPa",
            rules=WinterRules(first_month=1, last_month=12) if calendar else None,
            fit=dataclasses.replace(FIT, tail_fraction=as_fraction(tail)),
            scenario=scenario_from({"beta": beta}),
        )

    def draw(variable: str, calendar: bool, tail: int, beta: float, units: str) -> Exhibit:
        loads = computed(calendar, tail, beta)
        text = "\n".join([_spread(loads.cells[variable], units), *loads.notes])
        return Exhibit(cell_map(loads, variable, units=units), text)

    parameters = (
        Choice("variable", "Show", "load_50", mappable(computed(False, TAIL.value, BETA.value))),
        Switch("calendar", "Calendar years, as in the thesis", False),
    )
    return view_of(draw, (*parameters, TAIL, BETA, KPA))


def downscaling_explorer(loads: GridLoads, elevation: xr.DataArray) -> Explorer:
    """Carry a grid's loads to finer terrain, by kriging or by the altitude function.

    Parameters
    ----------
    loads : GridLoads
        A result of `grid_loads`.
    elevation : xarray.DataArray
        In m, on latitude and longitude, such as `lessons.terrain_under(loads)`.

    Returns
    -------
    Explorer
        A widget for a notebook.

    References
    ----------
    Temel (2020), Figs. 20 to 22, and the method of Fig. 27.
    """
    choices = {label: name for label, name in mappable(loads).items() if label.endswith("load")}

    @lru_cache(maxsize=8)
    def fine(variable: str, model: str) -> xr.DataArray:
        return downscale(loads, elevation, variable=variable, model=MODELS[model]())

    def draw(variable: str, model: str, units: str) -> Exhibit:
        values = fine(variable, model)
        figure = cell_map(loads, variable, downscaled=values, contours=True, units=units)
        return Exhibit(figure, _spread(values, units))

    return view_of(draw, (Choice("variable", "Show", "load_50", choices), gallery.MODEL, KPA))


def _spread(values: xr.DataArray, units: str) -> str:
    is_load = values.attrs["units"] in LOAD_UNITS
    factor = load_factor(values.attrs["units"]) / load_factor(units) if is_load else 1.0
    low, middle, high = values.quantile([0, 0.5, 1]).to_numpy() * factor
    unit = f" {units}" if is_load else ""
    return f"From {low:.3g} to {high:.3g}{unit}; median {middle:.3g}{unit}."
