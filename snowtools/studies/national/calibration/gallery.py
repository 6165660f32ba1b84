"""The national study's chapter 2: earlier calibrations."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from snowtools.datasets.bundled import bundled_table
from snowtools.drawing.entry import Entries
from snowtools.drawing.parameters import UNITS, Slider
from snowtools.drawing.style import BLACK, legend
from snowtools.studies.colorado import sources as colorado
from snowtools.studies.colorado.figures import altitude_plot
from snowtools.studies.colorado.method import ColoradoStudy
from snowtools.studies.national.calibration import figures
from snowtools.studies.national.calibration import indices as cases
from snowtools.studies.national.sources import BETA
from snowtools.units import FOOT
from snowtools.views.scenario import scenario_from

ENTRIES = Entries("national")
_CURVES = (
    "Exact integration stands for the study's Monte Carlo. The points that it digitised from the "
    "earlier papers are not available."
)
_NO_STATIONS = "Lee and Rosowsky's station parameters are not available."
_GALAMBOS = cases.calibrations()[cases.GALAMBOS]
PHI = Slider("phi", "Resistance factor φ", 0.9, 0.6, 1.1, 0.01)
SNOW_FACTOR = Slider("snow_factor", "Snow load factor", 1.6, 1.0, 5.0, 0.05)
_FACTORS = (Slider("dead_factor", "Dead load factor", 1.2, 1.0, 1.6, 0.05), SNOW_FACTOR)
SNOW = (
    Slider("snow_bias", "Roof snow bias", _GALAMBOS.snow_bias, 0.4, 1.5, 0.01),
    Slider("snow_cov", "Roof snow COV", _GALAMBOS.snow_cov, 0.1, 0.8, 0.01),
)
BAND = Slider("band", "Central band (%)", 95, 50, 99)


def _panels(*names: str) -> Callable[..., Figure]:
    return lambda **changes: figures.calibrations_plot(
        {name: cases.calibrations()[name].replace(**changes) for name in names}
    )


@ENTRIES.add(
    "Figure 2.1", "Galambos's reliability indices", "equations", None, (PHI, *_FACTORS, *SNOW)
)
def galambos(**changes: float) -> Figure:
    indices = _GALAMBOS.replace(**changes).indices()
    return figures.index_plot(indices[["second moment"]], title=cases.GALAMBOS)


@ENTRIES.add(
    "Figure 2.2",
    "Targeted over 50-year load against altitude, in Colorado",
    "real data",
    colorado.STATE,
    (*colorado.SCENARIO, *colorado.CLUSTERS),
    note="From our run of the Colorado study, on fewer stations than it had. The ringed sites' "
    "clusters have much lighter tails than their own records, so their ratios are too low.",
    disagrees="The paper's ratio declines with altitude, and ours drops at 8,500 ft, where we end "
    "the two slope regions. We have only 15 and 9 sites in them, so each is pooled whole and has "
    "one tail at every altitude. With all sites in one region, the dashed line, ours declines too.",
)
def ratio_against_altitude(study: ColoradoStudy, **choices: Any) -> Figure:
    scenario = colorado.scenario_of(**{p.name: choices.pop(p.name) for p in colorado.SCENARIO})
    loads, as_one = (
        colorado.under(study, **choices | regions).loads(scenario).query("status != 'failed'")
        for regions in ({}, {"regions": 1})
    )
    figure = altitude_plot(loads, "ratio", level=1)
    feet, ax = as_one["elevation_m"] / FOOT, figure.axes[0]
    bands = as_one[["ratio"]].assign(feet=feet).groupby(feet // 1000).median()
    label = "all sites as one region:\nmedian in each 1,000 ft"
    ax.plot(bands["feet"], bands["ratio"], "--", color=BLACK, lw=1.2, label=label)
    legend(ax, loc="upper right")
    return figure


@ENTRIES.add(
    "Figure 2.3",
    "The Colorado ground-to-roof model",
    "equations",
    parameters=(BAND, UNITS),
    note="Without the Norwegian measurements, which are not available.",
)
def colorado_roofs(band: int, units: str) -> Figure:
    return figures.band_plot("colorado", percent=band, units=units)


ENTRIES.add(
    "Figure 2.4",
    "Reliability under Ellingwood's and Bennett's assumptions",
    "equations",
    parameters=_FACTORS,
    note=f"{_CURVES} The study gives no φ for the last two; we take 0.9.",
)(_panels(cases.ELLINGWOOD, cases.CODE_OF_1982, cases.BENNETT))
ENTRIES.add(
    "Figure 2.5",
    "Galambos's case by three methods, and with Liel's resistance",
    "equations",
    parameters=(PHI, *_FACTORS, *SNOW),
    note=_CURVES,
)(_panels(cases.GALAMBOS, cases.GALAMBOS_LIEL))
ENTRIES.add(
    "Figure 2.6",
    "Reliability under Lee and Rosowsky's regional roof loads",
    "equations",
    parameters=(PHI, *_FACTORS),
    note="Exact integration stands for the study's Monte Carlo; we take φ as 0.9.",
)(_panels(*(name for name in cases.calibrations() if name.startswith(cases.LEE_ROSOWSKY))))
ENTRIES.omitted("Figure 2.7", "Reliability at Lee and Rosowsky's stations", _NO_STATIONS)


@ENTRIES.add(
    "Figure 2.8",
    "Reliability against design load at three Colorado sites",
    "printed table",
    parameters=(*colorado.SCENARIO, UNITS),
    note="From the Colorado paper's Table 3. The caption does not name the sites; we take one each "
    "of settled, intermediate and compacted snow. The digitised points are not available.",
)
def three_colorado_sites(units: str, **scenario: Any) -> Figure:
    curves = cases.colorado_site_indices(colorado.scenario_of(**scenario))
    return figures.site_index_plot(curves, scenario["beta"], units=units)


ENTRIES.omitted("Figure 2.9", "Targeted loads at Lee and Rosowsky's stations", _NO_STATIONS)
ENTRIES.omitted(
    "Figure 2.10",
    "Flowchart of the simulation",
    "A diagram with no data. `snowtools.reliability.simulate` follows it.",
)
for _label, _title, _name in (
    ("Table 2.1", "Optimal load and resistance factors of 1980", "load_factors"),
    ("Table 2.2", "The eight sites of the 1980 calibration", "sites"),
    ("Table 2.3", "Bartlett's resistance statistics", "resistance"),
    ("Table 2.4", "Statistical parameters of earlier work", "parameters"),
):
    ENTRIES.printed(_label, _title, partial(bundled_table, f"calibration_{_name}.csv"))


@ENTRIES.add(
    "Table 2.5",
    "Failures tolerated in a million",
    "equations",
    parameters=(Slider("draws", "Roofs simulated", 1_000_000, 10_000, 5_000_000, 10_000), BETA),
)
def tolerated_failures(draws: int, beta: float) -> pd.DataFrame:
    return cases.tolerated_failures(draws, scenario_from({"beta": beta}))
