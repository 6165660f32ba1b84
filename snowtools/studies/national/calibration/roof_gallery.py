"""The national study's chapter 3: ground-to-roof models."""

from functools import cache
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from snowtools.datasets.canadian_roofs import canadian_roofs
from snowtools.drawing.entry import Entries, Source
from snowtools.drawing.parameters import UNITS, Slider, Switch
from snowtools.reliability import SquareRootNormal
from snowtools.studies.national.calibration import figures
from snowtools.studies.national.calibration.gallery import BAND
from snowtools.studies.national.calibration.roofs import (
    STEEPEST_DEGREES,
    capped_table,
    checked_roofs,
    example_roofs,
    loads_by_roof_model,
    refit_roofs,
)
from snowtools.studies.national.sources import BETA, DEAD_LOAD, SITES
from snowtools.views.scenario import scenario_from

ENTRIES = Entries("national")
ROOFS = Source(
    canadian_roofs,
    cache(example_roofs),
    own=checked_roofs,
    takes="a table of roofs with ground_kpa and roof_kpa",
)
_STEEPEST = Slider("steepest", "Steepest roof (degrees)", round(STEEPEST_DEGREES), 0, 35, 5)
_COLDEST = Switch(
    "coldest_places", "With the coldest places", False, applies=lambda roofs: "winter_c" in roofs
)
CHOSEN_ROOFS = (_STEEPEST, _COLDEST)
_GROUND_LOADS = tuple(
    Slider(name, f"{name.title()} ground load (psf)", psf, 5, 100, 5)
    for name, psf in (("light", 10), ("middle", 30), ("heavy", 60))
)
_CANADA_ONLY = "The Canadian roofs only: the Norwegian and American ones are not available."

ENTRIES.omitted(
    "Figure 3.1",
    "Ground-to-roof ratio by heating and exposure",
    "The American roofs are not available, and the Canadian exposure codes have no key.",
)


def _over_the_roofs(roofs: pd.DataFrame, band: int, units: str, **chosen: Any) -> Figure:
    return figures.band_plot("national", refit_roofs(roofs, **chosen), percent=band, units=units)


ENTRIES.add(
    "Figure 3.2",
    "Ground-to-roof ratio against ground load",
    "real data",
    ROOFS,
    (_STEEPEST.at(30), _COLDEST, BAND, UNITS),
    note=f"{_CANADA_ONLY} The national model is added.",
)(_over_the_roofs)


@ENTRIES.add(
    "Figure 3.3",
    "Histogram of the ground-to-roof ratio",
    "real data",
    ROOFS,
    (_STEEPEST.at(30), _COLDEST),
    note=_CANADA_ONLY,
)
def ratios(roofs: pd.DataFrame, **chosen: Any) -> Figure:
    return figures.roof_histogram(refit_roofs(roofs, **chosen))


ENTRIES.omitted(
    "Figure 3.4",
    "Ground-to-roof ratio by number of visits",
    "The American roofs are not available.",
)
ENTRIES.omitted(
    "Figure 3.5",
    "Climates of the surveyed roofs",
    "The ClimateNA normals and the American locations are not available.",
)


ENTRIES.add("Figure 3.6", "Earlier ground-to-roof models", "equations", None, _GROUND_LOADS)(
    figures.earlier_models_plot
)


@ENTRIES.add(
    "Figure 3.7",
    "Eq. 3.1 beside a local regression",
    "real data",
    ROOFS,
    (*CHOSEN_ROOFS, UNITS),
    note="The roofs were digitised again after the study, so the refit is near its line, "
    "not on it.",
)
def trend(roofs: pd.DataFrame, units: str, **chosen: Any) -> Figure:
    return figures.trend_plot(refit_roofs(roofs, **chosen), units=units)


@ENTRIES.add(
    "Figure 3.8",
    "Residuals of Eq. 3.1",
    "real data",
    ROOFS,
    (*CHOSEN_ROOFS, UNITS),
    note="Of our refit.",
)
def residuals(roofs: pd.DataFrame, units: str, **chosen: Any) -> Figure:
    return figures.residual_plot(refit_roofs(roofs, **chosen), units=units)


ENTRIES.add(
    "Figure 3.9",
    "The national model and its central 95 %",
    "real data",
    ROOFS,
    (*CHOSEN_ROOFS, BAND, UNITS),
)(_over_the_roofs)


ENTRIES.add("Figure 3.10", "The Colorado and national models", "equations", None, _GROUND_LOADS)(
    figures.colorado_beside_national
)


@ENTRIES.add(
    "Figure 3.11",
    "Targeted loads by ground-to-roof model",
    "real data",
    SITES,
    (BETA, DEAD_LOAD),
    stand_in="The Tier 1 sites stand in for Lee and Rosowsky's 81, which are not listed.",
)
def effect_on_loads(sites: pd.DataFrame, **scenario: Any) -> Figure:
    return figures.load_effect_plot(loads_by_roof_model(sites, scenario=scenario_from(scenario)))


@ENTRIES.add(
    "Table 3.1",
    "Roof measurements by slope",
    "real data",
    ROOFS,
    (_COLDEST,),
    note="The first three rows are as printed. Ours counts the roofs of known slope.",
)
def roof_counts(roofs: pd.DataFrame, **chosen: Any) -> pd.DataFrame:
    ours = [len(refit_roofs(roofs, steepest=degrees, **chosen).roofs) for degrees in (90, 30, 15)]
    rows = [
        ("Norwegian", 991, 430, None),
        ("American", 230, 203, 140),
        ("Canadian", 477, 434, 337),
        ("ours", *ours),
    ]
    table = pd.DataFrame(rows, columns=["data set", "all", "slope ≤ 30°", "slope ≤ 15°"])
    return table.astype({"slope ≤ 15°": "Int64"}).assign(source=[*["paper"] * 3, "ours"])


@ENTRIES.add(
    "Table 3.2",
    "Share of ratios capped at 1 and at 0",
    "equations",
    parameters=(
        Slider("intercept", "Eq. 3.1's intercept", SquareRootNormal.intercept, 0.8, 1.2, 0.0001),
        Slider("slope", "Eq. 3.1's slope", SquareRootNormal.slope, -0.2, 0.0, 0.0001),
        Slider("deviation", "Eq. 3.1's deviation", SquareRootNormal.deviation, 0.1, 0.3, 0.00001),
        UNITS,
    ),
)
def capped_ratios(units: str, **terms: Any) -> pd.DataFrame:
    return capped_table(SquareRootNormal(**terms), units).round(2)
