"""The figures and tables of Temel (2020)."""

from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from snowtools.drawing.entry import Entries, Exhibit
from snowtools.drawing.figure_data import site_options
from snowtools.drawing.parameters import KPA, POSITION, TAIL, Choice, Slider, as_fraction
from snowtools.mapping.altitude import AltitudeFunction
from snowtools.studies.turkey import figures, sources
from snowtools.studies.turkey.country_map import THESIS_FUNCTION
from snowtools.studies.turkey.load_maps import MODELS, draw_loads, draw_statistic, load_choices
from snowtools.studies.turkey.published import (
    european_table,
    printed_table,
    probability_table,
    tail_fit,
)
from snowtools.studies.turkey.service_life import MEAN_RATIOS
from snowtools.studies.turkey.sources import CALENDAR, CELL_TAIL, B, Country
from snowtools.units import load_factor

ENTRIES = Entries("turkey")
_ERA5_ROUTE = "With a Copernicus account, `snowtools figures --era5 FOLDER` draws it from ERA5."
_BY_PROVINCE = "By province, since the table gives no positions."
_NO_SERIES = "The Turkish stations' records and their ERA5 cells are not available."
_MAPS_A_TABLE = "it maps a printed table"
_SITE = Choice("site", "Site", "Kütahya", site_options)

PANELS = (
    Slider("height", "Panel height h (m)", 2.0, 0.5, 4.0, 0.1),
    Slider("gap", "Gap between rows (m)", 3.0, 0.0, 8.0, 0.1),
)
MODEL = Choice("model", "Method", "Kriging with altitude", list(MODELS))
COUNTRY_MAP = (
    B,
    Slider("neighbours", "Nearest points", 12, 1, 30),
    Slider("power", "Power of the distance", 2.0, 0.5, 4.0, 0.5),
    Slider("zones", "Zones (0: none)", 0, 0, 8),
    KPA,
)


@ENTRIES.add(
    "Figure 8",
    "Shape coefficient and drift length for solar panels",
    "equations",
    parameters=(
        *PANELS,
        Slider("ground", "Ground load (kPa)", 1.5, 0.5, 5.0, 0.1),
        Slider("weight", "Unit weight γ (kN/m³)", 2.0, 1.0, 4.0, 0.1),
        Slider("exposure", "Exposure coefficient Ce", 1.0, 0.8, 1.2, 0.05),
    ),
    note="The thesis's sketch has no numbers, so these are ours, as is the straight taper. The "
    "snow's depth is μ × the ground load ÷ γ.",
)
def panels(height: float, gap: float, ground: float, weight: float, exposure: float) -> Figure:
    return figures.panel_plot(ground, height, gap, weight, exposure)


ENTRIES.add(
    "Figure 9",
    "Grid points covering Turkey",
    "equations",
    note="The extent is ours.",
    fixed="the grid is ERA5's",
)(figures.points_map)
for _number, _what, _table in ((12, "water equivalent", "A.1"), (13, "snow depth", "A.2")):
    ENTRIES.add(
        f"Figure {_number}",
        f"Correlation of ERA5 with measured {_what}",
        "printed table",
        sources.PROVINCES,
        note=_BY_PROVINCE,
        fixed=_MAPS_A_TABLE,
    )(partial(figures.correlation_map, _table))


@ENTRIES.add(
    "Figure 18",
    "Lognormal tail fit and fit to all data at Kütahya",
    "printed table",
    sources.KUTAHYA,
    (_SITE, TAIL, POSITION, KPA),
)
def kutahya(maxima: pd.DataFrame, site: str, tail: int, position: str, units: str) -> Exhibit:
    rows = maxima[maxima["site"] == site]
    fit = tail_fit(rows["load"], as_fraction(tail), position)
    loads = fit.tail.return_level([50, 190, 475])[0] / load_factor(units)
    text = (
        f"The largest {fit.points} of {len(rows)}: μ = {fit.tail.location[0]:.4f}, "
        f"σ = {fit.tail.scale[0]:.4f} (of ln kPa). 50-, 190- and 475-year loads: "
        f"{', '.join(f'{load:.3f}' for load in loads)} {units}."
    )
    return Exhibit(figures.tail_plot(fit, rows["name"].iloc[0], units=units), text)


_LOAD = Choice("variable", "Load", "load_50", load_choices)
_OTHER_FITS = (
    "The tables give no other fit and no targeted load, so those controls show lesson 12's grid "
    "in Afghanistan."
)
ENTRIES.add(
    "Figure 19",
    "Ground snow loads at grid points",
    "printed table",
    sources.GRID_OR_CITIES,
    (_LOAD, CALENDAR, CELL_TAIL, KPA),
    note="Rebuilt: the 81 cities of Table A.5 are interpolated to ERA5's points by the altitude "
    f"function. These are not ERA5's values. {_ERA5_ROUTE} {_OTHER_FITS}",
)(draw_loads)
for _number, (_years, _ratio) in enumerate(MEAN_RATIOS.items(), 20):
    _scaled = f", times the thesis's mean ratio of {_ratio}. The true ratio varies by place"
    ENTRIES.add(
        f"Figure {_number}",
        f"Contours of the {_years}-year load",
        "printed table",
        sources.GRID_OR_CITIES,
        (_LOAD.at(f"load_{_years}"), MODEL, CALENDAR, CELL_TAIL, KPA),
        note=f"Rebuilt from the points of our Figure 19{_scaled * (_years != 50)}. We krige with "
        f"altitude as a drift, where the thesis has co-kriging. {_ERA5_ROUTE}",
    )(draw_loads)
for _number, _title, _variable in (
    (23, "Standard deviation of the annual maxima", "deviation"),
    (24, "Coefficient of variation of the annual maxima", "cov"),
    (32, "Change in the annual maximum over 40 years", "change"),
):
    ENTRIES.add(
        f"Figure {_number}",
        _title,
        "ERA5",
        sources.GRID,
        (CALENDAR,) if _variable == "cov" else (CALENDAR, KPA),
        note="It needs every cell's annual maxima, and the thesis prints one cell's. "
        f"{_ERA5_ROUTE} In a notebook it shows lesson 12's grid in Afghanistan, or your own.",
    )(partial(draw_statistic, variable=_variable))


@ENTRIES.add(
    "Figure 25",
    "Best-fitting altitude function",
    "printed table",
    sources.SITES,
    (Slider("a", "Load at sea level a (kPa)", THESIS_FUNCTION.a, 0.1, 3.0, 0.0001), B, KPA),
    note="The thesis's curve as printed. The ERA5 cells that it was fitted to are not printed, "
    "so the points are the 45 measured loads of Table A.3, which had no part in the fit. Their "
    f"altitudes are solved from that table's rounded values by Eq. 11. {_ERA5_ROUTE}",
)
def altitude_function(sites: pd.DataFrame, a: float, b: int, units: str) -> Figure:
    as_printed = (a, b) == (THESIS_FUNCTION.a, THESIS_FUNCTION.b)
    curves = {"thesis, fitted to its ERA5 cells": THESIS_FUNCTION} if as_printed else {}
    curves = curves or {"as set": AltitudeFunction(a, b)}
    if "station_kPa" in sites:
        title = "The thesis's curve, against the 45 stations' measured loads (Table A.3)"
        return figures.altitude_plot(sites, curves, units=units, title=title)
    fitted = AltitudeFunction.fit(sites["elevation_m"], sites["load"])
    curves[f"these {len(sites):,} points"] = fitted
    return figures.altitude_plot(sites, curves, units=units)


def country_map(country: Country, layer: str, zones: int, units: str, **options: Any) -> Exhibit:
    mapped = country.mapped(**options)
    load = (mapped.zones(zones) if zones else mapped.grid)["load_50"] / load_factor(units)
    text = (
        f"{mapped.label}. Median 50-year load {float(load.median()):.2f} {units}; "
        f"highest {float(load.max()):.1f} {units}."
    )
    return Exhibit(figures.country_plot(mapped, layer, zones=zones, units=units), text)


for _number, _title, _layer in (
    (26, "Map of the parameter a", "a"),
    (27, "Map of the ground snow load", "load_50"),
):
    ENTRIES.add(
        f"Figure {_number}",
        _title,
        "printed table",
        sources.COUNTRY,
        COUNTRY_MAP,
        note="Rebuilt from the 81 cities of Table A.5, so much coarser than the thesis's. "
        + _ERA5_ROUTE,
    )(partial(country_map, layer=_layer))
for _number, _title, _plot, _note in (
    (
        28,
        "Zones of TS 498",
        figures.zone_map,
        "Each province takes its centre's zone; the code's own zones cut across provinces.",
    ),
    (29, "Stations used in the comparison", figures.station_map, _BY_PROVINCE),
    (
        31,
        "Difference between TS 498 and the proposed map at city centres",
        figures.difference_map,
        "Blue replaces green, for colour-blind readers.",
    ),
):
    ENTRIES.add(
        f"Figure {_number}",
        _title,
        "printed table",
        sources.PROVINCES,
        note=_note,
        fixed=_MAPS_A_TABLE,
    )(_plot)
ENTRIES.add(
    "Figure 30",
    "Stations against the proposed map and TS 498",
    "printed table",
    parameters=(KPA,),
    disagrees="The table gives R = 0.76 and 0.63. The text's 0.58 and 0.40 are their squares.",
    fixed="it plots a printed table",
)(figures.station_plot)

for _number, (_title, _why) in {
    1: ("Installed solar capacity in Turkey", "IRENA's chart, with no numbers printed."),
    2: ("Solar resource map of Turkey", "Solargis's map."),
    3: ("Damaged mounting structures", "Photographs."),
    4: ("Snow fences along a highway", "A photograph."),
    5: ("Snow transport and deposition behind a fence", "A sketch from another work."),
    6: ("Ten climatic regions of Europe", "A map from another work, with no borders printed."),
    7: ("Zoning of the Alpine region", "Another work's stations; `eurocode_zones` is its method."),
    10: ("Ankara-Esenboğa against ERA5, before correction", _NO_SERIES),
    11: ("Ankara-Esenboğa against ERA5, after correction", _NO_SERIES),
    14: ("Annual maximum water equivalent at Çorum", _NO_SERIES),
    15: ("Annual maximum water equivalent at Tunceli", _NO_SERIES),
    16: ("Annual maximum depth at Sivas", _NO_SERIES),
    17: ("Annual maximum depth at Kangal", _NO_SERIES),
    33: ("A typical mounting structure", "An illustration, with no data."),
    **dict.fromkeys((34, 35, 36), ("Snow on solar panels", "A photograph.")),
    **dict.fromkeys((37, 38), ("A damaged main beam", "A photograph.")),
    39: ("Buckling of a main beam", "From a structural model that is not published."),
}.items():
    ENTRIES.omitted(f"Figure {_number}", _title, _why)

ENTRIES.printed("Table 1", "European countries' snow densities", european_table)
ENTRIES.add(
    "Table 2",
    "The lognormal probability plot at Kütahya",
    "printed table",
    parameters=(POSITION,),
    note="Positions and normal scores are recomputed.",
)(probability_table)
for _table, (_title, _note) in {
    "3": ("Characteristic ground snow loads of TS 498", "In kPa, by altitude and zone."),
    "A.1": ("ERA5 against stations: water equivalent", "A doubled row is kept once."),
    "A.2": ("ERA5 against stations: snow depth", "A doubled row is kept once."),
    "A.3": ("Loads at stations, at their cells, and downscaled", ""),
    "A.4": ("The proposed map and TS 498 at 45 stations", "`verify` recomputes its summary rows."),
    "A.5": ("The proposed map and TS 498 at 81 city centres", ""),
}.items():
    ENTRIES.printed(f"Table {_table}", _title, partial(printed_table, _table), _note)
