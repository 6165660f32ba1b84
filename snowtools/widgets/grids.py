"""Any grid's loads, with the method's choices on sliders."""

import dataclasses
from functools import lru_cache
from typing import Any

import xarray as xr

from snowtools.mapping import Kriging
from snowtools.mapping.altitude import AltitudeDownscaling
from snowtools.maxima import WinterRules
from snowtools.plots.grids import cell_map, mappable
from snowtools.records.grids import open_grid
from snowtools.studies.grid_downscaling import downscale
from snowtools.studies.grid_loads import grid_loads
from snowtools.studies.grid_result import GridLoads
from snowtools.studies.turkey_fit import FIT
from snowtools.units import LOAD_UNITS, load_factor
from snowtools.widgets.controls import choice, slider, tail_fraction, toggle, units_choice
from snowtools.widgets.explorer import Explorer, View
from snowtools.widgets.scenario import scenario_controls, scenario_from


def grid_explorer(inputs: Any) -> Explorer:
    """Figs. 19, 23, 24 and 32, and targeted loads, for whatever `open_grid` opens."""
    grid = open_grid(inputs)

    @lru_cache(maxsize=8)
    def computed(calendar: bool, tail: int, beta: float) -> GridLoads:
        return grid_loads(
            grid,
            units="kPa",
            rules=WinterRules(first_month=1, last_month=12) if calendar else None,
            fit=dataclasses.replace(FIT, tail_fraction=tail_fraction(tail)),
            scenario=scenario_from({"beta": beta}),
        )

    def draw(variable: str, calendar: bool, tail: int, beta: float, units: str) -> View:
        loads = computed(calendar, tail, beta)
        text = "\n".join([_spread(loads.cells[variable], units), *loads.notes])
        return View(cell_map(loads, variable, units=units), text)

    scenario = scenario_controls("beta")
    return Explorer(
        draw,
        variable=choice("Show", mappable(computed(False, 33, scenario["beta"].value))),
        calendar=toggle("Calendar years, as in the thesis", False),
        tail=slider("Tail fitted (% of years)", 33, 10, 100, 1),
        **scenario,
        units=units_choice("kPa"),
    )


def downscaling_explorer(loads: GridLoads, elevation: xr.DataArray) -> Explorer:
    """Figs. 20-22 by kriging, and the method of Fig. 27, on any grid."""
    models = {"Kriging with altitude": Kriging, "Altitude function": AltitudeDownscaling}
    choices = {label: name for label, name in mappable(loads).items() if label.endswith("load")}

    @lru_cache(maxsize=8)
    def fine(variable: str, model: str) -> xr.DataArray:
        return downscale(loads, elevation, variable=variable, model=models[model]())

    def draw(variable: str, model: str, units: str) -> View:
        values = fine(variable, model)
        figure = cell_map(loads, variable, downscaled=values, contours=True, units=units)
        return View(figure, _spread(values, units))

    return Explorer(
        draw,
        variable=choice("Show", choices),
        model=choice("Method", list(models)),
        units=units_choice("kPa"),
    )


def _spread(values: xr.DataArray, units: str) -> str:
    is_load = values.attrs["units"] in LOAD_UNITS
    factor = load_factor(values.attrs["units"]) / load_factor(units) if is_load else 1.0
    low, middle, high = values.quantile([0, 0.5, 1]).to_numpy() * factor
    unit = f" {units}" if is_load else ""
    return f"From {low:.3g} to {high:.3g}{unit}; median {middle:.3g}{unit}."
