"""The national study's chapters 1, 4 and 6: tails, data processing and distribution fitting."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from snowtools.drawing.entry import Entries, Exhibit
from snowtools.drawing.figure_data import site_options
from snowtools.drawing.parameters import TAIL, UNITS, Choice, Slider, as_fraction
from snowtools.loads.network_result import NetworkLoads
from snowtools.records import Record
from snowtools.studies.national import exhibits, figures, sources
from snowtools.studies.national.sources import BETA, DEAD_LOAD, SHAPE_LIMITS, shape_limits
from snowtools.units import PSF, load_factor
from snowtools.views.scenario import scenario_from

ENTRIES = Entries("national")
_SAMPLE = "From every eighth record of our collection."
_WORKING_TABLE = "From the research group's working table of 7,946 sites."
_OUR_SMOOTHING = "Our smoothing of the own shapes in the research group's working table."
_TIERS = "each site keeps the tier that its table gives it"
_SHAPES = (
    Slider("light", "First shape ξ", -0.2, -0.5, -0.05, 0.05),
    Slider("shape", "Third shape ξ", 0.2, 0.05, 0.5, 0.05),
)
_FAULTS = {
    "depth against water": "Depth that does not fit the water equivalent",
    "tenfold": "A tenfold unit error",
    "stuck": "Consecutive impossible water equivalents",
    "spike": "An isolated value",
    "false zeros": "Runs of false zeros",
    "state record": "True values above the state record",
}


@ENTRIES.add("Figure 1.1", "Light, exponential and heavy tails", "equations", None, _SHAPES)
def three_tails(light: float, shape: float) -> Exhibit:
    shapes = (light, 0.0, shape)
    figure = figures.tails_plot(exhibits.tail_densities(shapes))
    return Exhibit(figure, table=exhibits.tail_table(shapes).round(2))


@ENTRIES.add(
    "Table 1.1",
    "Extreme events under the three tails",
    "equations",
    parameters=_SHAPES,
    note="For a location of 0 and a scale of 1.",
    disagrees="The printed rises were taken from rounded events, and differ by up to 3 points.",
)
def tail_events(light: float, shape: float) -> pd.DataFrame:
    table = exhibits.tail_table((light, 0.0, shape))
    return table.round({name: 0 if "%" in name else 2 for name in table})


@ENTRIES.add(
    "Figure 1.2",
    "Baltimore, Rochester and Duluth",
    "real data",
    sources.CITIES,
    (*SHAPE_LIMITS, BETA, DEAD_LOAD, UNITS),
    note="From a later, gap-filled daily series, with each city's own shape within the limits. "
    "The ASCE 7-16 values are left out.",
)
def three_cities(
    maxima: pd.DataFrame, lowest: float, highest: float, units: str, **scenario: Any
) -> Exhibit:
    fits = exhibits.city_fits(maxima, shape_limits(lowest, highest), scenario_from(scenario))
    loads = fits[["load_50", "targeted"]] / load_factor(units)
    loads.columns = [f"50-year ({units})", f"Category II ÷ 1.6 ({units})"]
    table = fits[["site"]].join(loads).assign(ratio=fits["targeted"] / fits["load_50"])
    return Exhibit(figures.cities_plot(maxima, fits, units=units), table=table.round(2))


ENTRIES.omitted("Figure 1.3", "Project workflow", "A flowchart, with no data.")


def suspect_readings(screened: tuple[Record, Any]) -> Exhibit:
    readings, station = exhibits.screened_readings(*screened), screened[0].station
    text = f"{(readings['screen'] != '').sum():,} of {len(readings):,} readings are suspect."
    return Exhibit(figures.suspects_plot(readings, title=f"{station.id} {station.name}"), text)


for _number, (_fault, _title) in enumerate(_FAULTS.items(), 1):
    ENTRIES.add(
        f"Figure 4.{_number}",
        _title,
        "real data",
        sources.fault_source(_fault),
        note="The triangles are what our screens flag.",
        stand_in="This station stands in for the study's.",
        fixed="it shows readings, which the study judged by eye",
    )(suspect_readings)

ENTRIES.omitted(
    "Table 4.1",
    "Observations left after each cleaning step",
    "It counts the whole of GHCN-Daily as downloaded in 2020.",
)
ENTRIES.add(
    "Table 4.2",
    "Kinds of removed observation",
    "real data",
    note="From the authors' labels, which hold more rows than the report counts.",
    fixed="it counts the authors' labels in the report's own classes",
)(lambda: exhibits.removal_kinds().rename(columns={"percent": "share (%)"}))


@ENTRIES.add(
    "Figure 4.7",
    "The month of the winter maximum",
    "real data",
    sources.RECORDS,
    (Slider("deep_psf", "Deep snow from (median, psf)", 50, 5, 150, 5),),
    note=_SAMPLE,
)
def peak_months(records: Sequence[Record], deep_psf: int) -> Figure:
    return figures.peak_month_plot(exhibits.peak_months(records, deep_psf * PSF), deep_psf)


ENTRIES.add(
    "Figure 4.8", "Sites by tier", "real data", sources.SITES, note=_WORKING_TABLE, fixed=_TIERS
)(figures.tier_map)
ENTRIES.add(
    "Table 4.3",
    "Counts of sites by tier",
    "real data",
    sources.SITES,
    note=_WORKING_TABLE,
    fixed=_TIERS,
)(exhibits.tier_counts)


@ENTRIES.add(
    "Figure 6.1",
    "Three fits at Denver",
    "real data",
    sources.DENVER,
    (Choice("site", "Site", "USW00023062", site_options), TAIL, UNITS),
    note="One station to the present, on Gumbel paper, with our depth-to-load conversion.",
)
def three_fits(maxima: pd.DataFrame, site: str, tail: int, units: str) -> Figure:
    rows = maxima[maxima["site"] == site]
    loads = rows["load"].to_numpy()
    fits = exhibits.rival_fits(loads, as_fraction(tail))
    return figures.rival_fits_plot(loads, fits, units=units, title=rows["name"].iloc[0])


def _names(sites: pd.DataFrame) -> list[str]:
    names = sorted(set(sites["name"][sites["own_shape"].notna()].dropna()))
    return ["BALTIMORE"] * any(name.startswith("BALTIMORE") for name in names) + names


@ENTRIES.add(
    "Figure 6.2",
    "Two Baltimore sites before and after smoothing",
    "real data",
    sources.FITS,
    (Choice("name", "Sites named", "BALTIMORE", _names), BETA, DEAD_LOAD, UNITS),
    note="The published fits with our targeted loads; the sites' winter maxima are not available.",
)
def before_and_after(sites: pd.DataFrame, name: str, units: str, **scenario: Any) -> Figure:
    fits = exhibits.before_and_after(sites, name, scenario_from(scenario))
    return figures.before_and_after_plot(fits, units=units)


def held_at_the_limits(shapes: pd.Series, lowest: float, highest: float) -> str:
    return (
        f"Of {shapes.count():,} sites, {(shapes < lowest).sum():,} are raised to the lower limit "
        f"and {(shapes > highest).sum():,} held at the upper."
    )


@ENTRIES.add(
    "Figure 6.3",
    "Map of the smoothed shape",
    "real data",
    sources.FITS,
    SHAPE_LIMITS,
    note=_OUR_SMOOTHING,
)
def shape_map(sites: pd.DataFrame, **limits: float) -> Exhibit:
    figure = figures.shape_map(sites, shape_limits(**limits))
    return Exhibit(figure, held_at_the_limits(sites["smoothed_shape"], **limits))


def region_options(sites: pd.DataFrame) -> dict[str, str]:
    codes = [*figures.example_regions(sites), *sorted(set(sites["region"].dropna()))]
    return {f"{code} {figures.REGIONS.get(code, '')}".strip(): code for code in codes if code}


@ENTRIES.add(
    "Figure 6.4",
    "Shape against the median load, in four ecoregions",
    "real data",
    sources.FITS,
    (
        Choice(
            "region", "Ecoregion", "four", lambda sites: {"four": "four"} | region_options(sites)
        ),
        *SHAPE_LIMITS,
        UNITS,
    ),
    note=f"{_OUR_SMOOTHING} The choice of regions is ours.",
)
def shape_trends(sites: pd.DataFrame, region: str, units: str, **limits: float) -> Exhibit:
    regions = figures.example_regions(sites) if region == "four" else [region]
    figure = figures.shape_trend_plot(sites, regions, shape_limits(**limits), units=units)
    shapes = sites["smoothed_shape"][sites["region"].isin(regions)]
    return Exhibit(figure, held_at_the_limits(shapes, **limits))


@ENTRIES.add(
    "Figure 6.5",
    "50-year loads by three fits",
    "real data",
    sources.RESULT,
    (TAIL, UNITS),
    note=_SAMPLE,
)
def fifty_year_loads(result: NetworkLoads, tail: int, units: str) -> Figure:
    loads = exhibits.fifty_year_loads(result, as_fraction(tail))
    return figures.fifty_year_plot(loads, units=units)
