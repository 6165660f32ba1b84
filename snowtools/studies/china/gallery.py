"""Mo et al. (2022). The Chinese records are not at hand, so other stations stand in."""

import dataclasses
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from snowtools.density.mass_balance import CODE_DENSITY, MassBalance
from snowtools.drawing import figure_data
from snowtools.drawing.entry import Entries, Source
from snowtools.drawing.parameters import Slider
from snowtools.studies.china import figures
from snowtools.studies.china.validation import Validation, example_validation, real_validation

ENTRIES = Entries("china")
_OURS = "Sixteen US first-order stations and two German summits stand in for the Chinese stations."
_FOUR = "Minneapolis, Albany, Great Falls and Fichtelberg stand in for the paper's four stations."
_ABSENT = "The Chinese stations' positions and records are not available."

BALANCE = (
    Slider("settling", "Settling (% a day)", 5.0, 0.0, 20.0, 0.5),
    Slider("days", "Settling lasts (days)", 10, 1, 30),
    Slider("holding", "Rain held (% of depth)", 3.0, 0.0, 10.0, 0.5),
)


def model_of(validation: Validation, settling: float, days: int, holding: float) -> MassBalance:
    terms: dict[str, Any] = {"settling": settling / 100, "water_holding": holding / 100}
    return dataclasses.replace(validation.model, settling_days=days, **terms)


def _constants(validation: Validation) -> dict[str, float]:
    model = validation.model
    percents = {"settling": model.settling, "holding": model.water_holding}
    return {k: round(100 * v, 9) for k, v in percents.items()} | {"days": model.settling_days}


def _own(data: Any) -> Validation:
    if isinstance(data, Validation):
        return data
    return Validation(figure_data.records_of(data), MassBalance())


STATIONS = Source(
    real_validation,
    example_validation,
    own=_own,
    takes="daily records of depth, water equivalent and weather",
    settings=_constants,
)


@lru_cache(maxsize=8)
def _under(validation: Validation, **constants: Any) -> Validation:
    return validation.with_model(model_of(validation, **constants))


def _rerun(draw: Callable[[Validation], Figure | pd.DataFrame]) -> Callable[..., Any]:
    return lambda validation, **constants: draw(_under(validation, **constants))


ENTRIES.omitted("Figure 1", "The region and its stations", _ABSENT)
ENTRIES.omitted(
    "Figure 2",
    "Flowchart of the algorithm",
    "A diagram; lesson 8 follows the same steps through a winter.",
)
for _label, _title, _draw, _stand_in in (
    ("Figure 3", "Calculated against measured daily water equivalent", figures.plot_daily, _FOUR),
    (
        "Figure 4",
        "Lognormal fits to measured and calculated winter maxima",
        figures.plot_fits,
        _FOUR,
    ),
    ("Figure 5", "Calculated against measured 50-year loads", figures.plot_fifty_year, _OURS),
):
    ENTRIES.add(_label, _title, "real data", STATIONS, BALANCE, stand_in=_stand_in)(_rerun(_draw))
ENTRIES.add(
    "Figure 6",
    "The error against the 50-year load and depth",
    "real data",
    STATIONS,
    BALANCE,
    note="The curve is the paper's.",
    disagrees="The errors also fall as the load grows, but most lie below the paper's curve.",
    stand_in="Sixteen US first-order stations stand in for the Chinese stations.",
)(_rerun(figures.plot_errors))


@ENTRIES.add(
    "Figure 7",
    "Corrected 50-year loads and the code's values",
    "real data",
    STATIONS,
    (*BALANCE, Slider("density", "The code's density (kg/m³)", round(CODE_DENSITY), 100, 300, 10)),
    note="The correction was not fitted to them.",
    disagrees="In China the correction brings the loads onto the diagonal. Here it does not: they "
    "stay too low at most stations.",
    stand_in=_OURS,
)
def corrected_loads(validation: Validation, density: int, **constants: Any) -> Figure:
    return figures.plot_fifty_year(_under(validation, **constants), code_density=density)


ENTRIES.omitted("Figure 8", "Maps of the 50-year load", _ABSENT)
ENTRIES.add(
    "Table 1",
    "Statistics of the winter maxima at four stations",
    "real data",
    STATIONS,
    BALANCE,
    stand_in=_FOUR,
)(_rerun(lambda validation: validation.statistics().round({"error (%)": 1})))
