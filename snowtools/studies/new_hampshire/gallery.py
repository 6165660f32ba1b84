"""The figures and tables of Tobiasson et al. (2002)."""

import dataclasses
from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from snowtools.drawing.entry import Entries, Exhibit
from snowtools.drawing.parameters import POSITION, TAIL, UNITS, Choice, Slider, as_fraction
from snowtools.records import Record
from snowtools.studies.new_hampshire import figures, sources
from snowtools.studies.new_hampshire.lines import elevation_factor
from snowtools.studies.new_hampshire.method import FIT
from snowtools.studies.new_hampshire.national import national_comparison
from snowtools.studies.new_hampshire.published import (
    PSF_PER_100_FT,
    printed_table,
    towns,
)
from snowtools.studies.new_hampshire.sources import (
    ELEVATION,
    FILTERS,
    LIMIT,
    NEAREST,
    OPTIONAL_FILTERS,
    RADIUS,
    Surroundings,
    filters_of,
)
from snowtools.studies.new_hampshire.town_loads import adjusted, feet_and_metres
from snowtools.units import FOOT, load_factor

ENTRIES = Entries("new-hampshire")
_SLOPE = Slider("slope", "Slope (psf per 100 ft)", 2.1, 0.0, 4.0, 0.1)

ENTRIES.omitted(
    "Figure 1", "The ASCE 7-98 map over New Hampshire", "Its zones are printed only as a picture."
)
ENTRIES.add(
    "Figure 2",
    "Stations and towns",
    "real data",
    sources.STATIONS,
    note="The stations of Figure 3 and 24 long records. The study's other stations and its three "
    "categories of towns are not listed in the report.",
    fixed="it shows positions alone",
)(figures.station_map)


@ENTRIES.add(
    "Figure 3",
    "Case study tabulation for Salisbury",
    "printed table",
    sources.SALISBURY,
    (RADIUS, *OPTIONAL_FILTERS, UNITS),
    note="Nearest first, where the report groups the stations by network.",
)
def tabulation(around: Surroundings, units: str, **choices: Any) -> pd.DataFrame:
    return around.study(**choices).tabulation(units).drop(columns="Data", errors="ignore")


def _two_lines(around: Surroundings, units: str, **choices: Any) -> Exhibit:
    study = around.study(**choices)
    return Exhibit(figures.case_study_plot(study, units=units), study.describe(units))


two_lines = ENTRIES.add(
    "Figure 4",
    "Nearest-values and all-values plots for Salisbury",
    "printed table",
    sources.SALISBURY,
    (ELEVATION, RADIUS, NEAREST, *OPTIONAL_FILTERS, UNITS),
)(_two_lines)


@ENTRIES.add(
    "Figure 5",
    "Mt. Washington's effect on the nearest values for Randolph",
    "real data",
    sources.RANDOLPH,
    (ELEVATION.at(1900), NEAREST, LIMIT, UNITS),
    disagrees="The summit flattens the line here; in the report it reverses it.",
    stand_in="The national study's sites stand in for Randolph's tabulation, which is not printed.",
)
def summit_effect(
    around: Surroundings, elevation: int, nearest: int, limit: int, units: str
) -> Figure:
    name = around.place.name
    every = around.study(elevation, nearest + 1, filtered=False)
    low = around.study(elevation, nearest, limit=limit)
    lines = {
        f"{name}, at any elevation": every.nearest_values,
        f"{name}, up to {limit:,g} ft": low.nearest_values,
    }
    return figures.lines_plot(lines, elevation_m=every.place.elevation_m, units=units)


@ENTRIES.add(
    "Figure 6",
    "Lognormal probability plots with a good, a high and a low pg/pmax",
    "real data",
    sources.RECORDS,
    (TAIL.at(100), POSITION, UNITS),
    note="Chosen among the stations that have no suspect winter. Lewiston's high ratio comes from "
    "three nearly bare winters.",
    stand_in="These stand in for Waterville Valley, Milford and Milan, which are not printed.",
)
def three_ratios(records: Sequence[Record], tail: int, position: str, units: str) -> Figure:
    fit = dataclasses.replace(FIT, tail_fraction=as_fraction(tail), plotting_position=position)
    return figures.ratio_plot(records, fit, units=units)


@ENTRIES.add(
    "Figure 7",
    "The elevation adjustment factor",
    "real data",
    sources.STATION_SETS,
    (*FILTERS, UNITS),
    note="The national sites are filtered by elevation alone.",
    disagrees="The study found 2.1 psf per 100 ft. Two of our slopes are steeper. The third is "
    "much flatter, and too uncertain to tell from zero.",
    stand_in="Three other sets of stations stand in for the study's 236, which are not printed.",
)
def elevation_factors(sets: dict[str, pd.DataFrame], units: str, **limits: Any) -> Figure:
    lines = {}
    for title, stations in sets.items():
        known = stations.reindex(columns=["winters"]).notna().any(axis=None)
        filters = filters_of(**limits) if known else filters_of(limit=limits["limit"])
        lines[title] = elevation_factor(stations, filters=filters)
    return figures.lines_plot(lines, units=units)


ENTRIES.add(
    "Figure 8",
    "The towns of Table 1",
    "printed table",
    note="Without the boundary file, the outlines are sketched from the printed centres.",
    fixed="it is a key to Table 1",
)(figures.numbered_map)
ENTRIES.printed("Table 1", "Ground snow load of each town", partial(printed_table, "town_loads"))
ENTRIES.printed(
    "Appendix A", "Centre and elevations of each town", partial(printed_table, "town_elevations")
)


@ENTRIES.add(
    "Section 8",
    "Every town at 1,000 ft",
    "printed table",
    parameters=(
        Slider("elevation", "Common elevation (ft)", 1000, 0, 2500, 100),
        _SLOPE,
        UNITS,
    ),
    note="The report describes this map, for 140 of the towns, and does not print it.",
)
def towns_at_one_elevation(elevation: int, slope: float, units: str) -> Exhibit:
    table, metres = towns(), elevation * FOOT
    loads = adjusted(table["load"], table["elevation_m"], metres, slope * PSF_PER_100_FT)
    shown = loads / load_factor(units)
    text = (
        f"From {shown.min():.3g} {units} in {shown.idxmin()} "
        f"to {shown.max():.3g} {units} in {shown.idxmax()}."
    )
    title = f"Every town at {feet_and_metres(metres)}"
    return Exhibit(figures.state_map(loads, title, units=units), text)


@ENTRIES.add(
    "Section 11",
    "Table 1 against the national study's loads",
    "real data",
    parameters=(
        Choice(
            "at",
            "Compare at",
            "sites",
            {"the national study's sites": "sites", "the towns (kriged)": "towns"},
        ),
        UNITS,
    ),
    note="Our addition: each national site in the state against its town's load at its elevation.",
)
def beside_the_national_study(at: str, units: str) -> Exhibit:
    table = national_comparison(at=at)
    text = (
        f"At {len(table)} {at}, the national 50-year load is a median "
        f"{table['ratio_50'].median():.2f} times Table 1's, and the Category II load "
        f"{table['ratio_design'].median():.2f} times 1.6 × Table 1's (from "
        f"{table['ratio_design'].min():.2f} to {table['ratio_design'].max():.2f})."
    )
    return Exhibit(figures.comparison_plot(table, units=units), text)


_ESTIMATED = (
    "The courses' elevations are estimated from a 4 km grid, which flattens the valley, so the "
    "slopes are probably too steep."
)
ENTRIES.add(
    "Hubbard Brook case study",
    "A case study for Woodstock on the water measured at Hubbard Brook",
    "real data",
    sources.HUBBARD_BROOK,
    (ELEVATION.at(1200), NEAREST, OPTIONAL_FILTERS[0].at(True), *OPTIONAL_FILTERS[1:], UNITS),
    note=f"Table 1 gives Woodstock 85 psf at 1,200 ft. {_ESTIMATED}",
)(_two_lines)


@ENTRIES.add(
    "Hubbard Brook line",
    "Load against elevation on the water measured at Hubbard Brook",
    "real data",
    sources.HUBBARD_BROOK,
    (*FILTERS, _SLOPE, UNITS),
    note=f"{_ESTIMATED} The line neither confirms nor refutes the study's 2.1 psf per 100 ft.",
)
def measured_slope(around: Surroundings, slope: float, units: str, **limits: Any) -> Figure:
    line = elevation_factor(around.stations, filters=filters_of(**limits))
    return figures.slope_plot(line, slope * PSF_PER_100_FT, units=units)
