"""The national study's maps (Bean et al. 2021): Figs. 1.4-1.6 and chapters 7 and 8."""

import dataclasses
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from snowtools.datasets.outlines import us_states
from snowtools.drawing.entry import Entries, Exhibit, Source
from snowtools.drawing.parameters import UNITS, Choice, Slider, Switch
from snowtools.errors import DataUnavailableError
from snowtools.mapping import Score
from snowtools.reliability.uniform_hazard import FORMER_SNOW_FACTOR
from snowtools.studies.national.map import accuracy, figures, illustrations
from snowtools.studies.national.map.inputs import MapInputs, example_inputs, national_inputs

ENTRIES = Entries("national")
INPUTS = Source(
    national_inputs,
    cache(example_inputs),
    own=illustrations.inputs_with,
    takes="a table like `lessons.example_map_inputs().sites`",
)
_COARSE = "Every sixth cell of the 4 km grid, with interpolated normals; the study's has 800 m."
_NO_CODE_MAP = "ASCE 7-16's mapped loads are not available."
_ERRORS = {
    "mean_absolute": "mean absolute (psf)",
    "median_absolute": "median absolute (psf)",
    "mean_square": "mean square (psf²)",
}


def _regions(inputs: MapInputs) -> dict[str, str]:
    """Those that hold a site, the busiest first."""
    counts = inputs.sites["region"].value_counts()
    names = inputs.regions["name"][counts.index.intersection(inputs.regions.index, sort=False)]
    return {f"{code} {name}": str(code) for code, name in names.items()}


def _models(_inputs: MapInputs) -> dict[str, str]:
    printed = accuracy.printed_errors()
    names = zip(printed["method"] + ", " + printed["form"], printed.index, strict=True)
    return {"best (slow)": "best"} | dict(names)


LOAD = Choice("load", "Load", "rtl_II", {label: name for name, label in figures.LOAD_NAMES.items()})
CASE_STUDIES = Switch("case_studies", "Mark case studies", True)
_STATE = Choice("state", "State", "Colorado", lambda _inputs: sorted(us_states().index))
BUFFERED_REGION = (
    Choice("region", "Region", "6.2.14", _regions),
    Slider("buffer_miles", "Buffer (miles)", 30, 0, 100, 5),
    Slider("min_sites", "Fewest sites", 150, 30, 400, 10),
)
_FOLDS = Slider("folds", "Folds run, of ten", accuracy.FOLDS, 1, accuracy.FOLDS)
_BLOCKS = Slider("block_km", "Blocks (km; 0: none)", 0, 0, 300, 50)
VALIDATION = (Choice("model", "Model", "rgam", _models), _FOLDS, _BLOCKS)


@ENTRIES.add(
    "Figure 1.4",
    "Category II loads ÷ 1.6",
    "real data",
    INPUTS,
    (LOAD, Slider("divisor", "Divided by", FORMER_SNOW_FACTOR, 1.0, 2.0, 0.1), CASE_STUDIES, UNITS),
    note=_COARSE,
)
def mapped_loads(inputs: MapInputs, **options: Any) -> Exhibit:
    grid = illustrations.coarse_grid(inputs)
    share = f"{100 * float(grid['case_study'].mean()):.1f} % of the cells need a case study."
    return Exhibit(figures.load_map(grid, **options), share)


ENTRIES.omitted("Figure 1.5", "Ratio of new to existing loads", _NO_CODE_MAP)


@ENTRIES.add(
    "Figure 1.6",
    "Ratio of Category IV to Category II loads",
    "real data",
    INPUTS,
    (LOAD.at("rtl_IV"),),
    note=f"{_COARSE} The ratio is highest where the loads are only a few psf.",
)
def category_ratios(inputs: MapInputs, load: str) -> Figure:
    return figures.category_ratio_map(illustrations.coarse_grid(inputs), load)


@ENTRIES.add(
    "Figure 7.1",
    "Load against elevation in three states",
    "real data",
    INPUTS,
    (
        dataclasses.replace(_STATE, name="first", label="First state", value="Ohio"),
        dataclasses.replace(_STATE, name="second", label="Second state", value="Maryland"),
        dataclasses.replace(_STATE, label="Third state", value="Wyoming"),
        UNITS,
    ),
)
def three_states(inputs: MapInputs, first: str, second: str, state: str, units: str) -> Exhibit:
    states = {name: illustrations.sites_in(inputs, name) for name in (first, second, state)}
    text = f"{state} has {len(states[state])} sites."
    return Exhibit(figures.elevation_plot(states, units=units), text)


@ENTRIES.add("Figure 7.2", "Ecoregions of Colorado", "real data", INPUTS, (_STATE,))
def ecoregions(inputs: MapInputs, state: str) -> Figure:
    return figures.region_map(illustrations.regions_in(inputs, state), simulated=inputs.simulated)


def one_region(inputs: MapInputs, shown: str, region: str, **buffer: Any) -> Exhibit:
    """The "sites" to which a region's GAM is fitted, or the "effects" that it finds."""
    members = illustrations.buffered_sites(inputs, region, **buffer)
    name, area = inputs.regions.loc[region, ["name", "geometry"]]
    if shown == "sites":
        figure = figures.buffer_map(area, members, inputs.sites, f"{region} {name}")
    else:
        terms = illustrations.partial_residuals(members)
        figure = figures.partial_residual_plot(terms, f"{region} {name}")
    return Exhibit(figure, f"{len(members)} sites, {members['inside'].sum()} of them its own.")


ENTRIES.add("Figure 7.3", "The GAM in the Southern Rockies", "real data", INPUTS, BUFFERED_REGION)(
    partial(one_region, shown="effects")
)
ENTRIES.add(
    "Figure 7.4",
    "The GAM in the High Plains",
    "real data",
    INPUTS,
    (BUFFERED_REGION[0].at("9.4.1"), *BUFFERED_REGION[1:]),
)(partial(one_region, shown="effects"))
ENTRIES.add(
    "Figure 7.5",
    "The sites in a region's buffer",
    "real data",
    INPUTS,
    BUFFERED_REGION,
    note="The region is our choice.",
)(partial(one_region, shown="sites"))


@ENTRIES.add(
    "Figure 7.6",
    "Blending three constant regions",
    "equations",
    parameters=(Slider("blend_miles", "Blending S (miles)", 15, 1, 30),),
    note="The regions and their values are our own.",
)
def blending(blend_miles: int) -> Exhibit:
    blended = illustrations.border_example(blend_miles)
    step = float(abs(blended.diff("longitude")).max())
    text = f"The largest change between cells 0.01° apart is {step:.2f}."
    return Exhibit(figures.border_plot(blended, illustrations.BORDER_EXAMPLE), text)


def held_out_errors(
    inputs: MapInputs, shown: str, model: str, folds: int, block_km: int
) -> Exhibit:
    """The "absolute" or "relative" errors by region, or the predictions at the "sites"."""
    result = accuracy.held_out(inputs, model, folds=folds, block_km=block_km or None)
    score = Score.of(result["observed"], result["predicted"])
    text = (
        f"{score.sites:,} held-out sites ({folds} of ten folds): mean absolute error "
        f"{score.mean_absolute:.2f} psf, median {score.median_absolute:.2f} psf, "
        "in the Category II load ÷ 1.6."
    )
    if "lower" in result:
        covered = result["observed"].between(result["lower"], result["upper"]).mean()
        text += f" The 90 % intervals hold {100 * covered:.1f} %."
    if shown == "sites":
        return Exhibit(figures.held_out_plot(result), text)
    errors = accuracy.errors_by_region(result)
    return Exhibit(figures.error_maps(errors, inputs.regions, shown), text)


for _label, _kind in (("Figure 7.7", "absolute"), ("Figure 7.8", "relative")):
    ENTRIES.add(
        _label,
        f"{_kind.title()} errors by ecoregion",
        "real data",
        INPUTS,
        VALIDATION,
        note="The regional GAM in ten random folds; the study's figure uses spatial ones.",
    )(partial(held_out_errors, shown=_kind))
ENTRIES.omitted("Figure 7.9", "Differences from ASCE 7-16", _NO_CODE_MAP)


@ENTRIES.add(
    "Table 7.1",
    "Cross-validated errors of ten models",
    "real data",
    INPUTS,
    (dataclasses.replace(_FOLDS, value=1, low=0),),
    note="Errors in Category II ÷ 1.6. Ours are from one fold of ten (795 sites), so noisy; "
    "benchmarks/mapping_accuracy.py runs all ten. With no folds, it is the printed table.",
    disagrees="Our national kriging and inverse distance err far less than the study's, and our "
    "kriging comes near the regional GAM.",
)
def ten_models(inputs: MapInputs, folds: int) -> pd.DataFrame:
    printed = accuracy.printed_errors()
    ours = accuracy.error_table(inputs, printed.index, folds=folds) if folds else None
    table = printed[["method", "form"]].reset_index(drop=True)
    for column, heading in _ERRORS.items():
        table[f"{heading}, study"] = printed[column].to_numpy()
        if ours is not None:
            table[f"{heading}, ours"] = ours[column].round(0 if column == "mean_square" else 2)
    return table


@cache
def _computed_cities(inputs: MapInputs) -> pd.DataFrame:
    cities = accuracy.mapped_cities(illustrations.fitted_map(inputs))
    ratio = (cities["ours_psf"] / cities["current_psf"]).round(2)
    return cities.drop(columns="site").assign(our_ratio=ratio, site=cities["site"])


def _example_cities() -> pd.DataFrame:
    """A simulated map says nothing of real cities, so without the real one ours stay blank."""
    try:
        return _CITIES.real()
    except DataUnavailableError:
        print("Only the printed loads are shown. To add ours, run `snowtools fetch map`.")
        return accuracy.printed_cities().assign(ours_psf=np.nan, our_ratio=np.nan, site="")


def _city_table(cities: pd.DataFrame, table: str) -> pd.DataFrame:
    return cities[cities["table"] == table].drop(columns="table").fillna({"site": ""})


_CITIES = Source(lambda: _computed_cities(national_inputs()), _example_cities)
_CITY_REMARKS = {
    "note": "Ours is the Category II load of our regional GAM, which is fitted to the study's own "
    "site loads. The study gives no positions, so we take a site of the city's name, where there "
    "is one. The current load is 1.6 × ASCE 7-16's, as printed.",
    "fixed": "the cities and the model are the study's",
}
ENTRIES.add(
    "Figure 8.1", "New over current loads in 65 cities", "real data", _CITIES, (), **_CITY_REMARKS
)(figures.city_ratio_plot)
for _table, _states in (("8.1", "Connecticut to Minnesota"), ("8.2", "North Dakota to Wyoming")):
    _title = f"New and current loads, {_states}"
    ENTRIES.add(f"Table {_table}", _title, "real data", _CITIES, (), **_CITY_REMARKS)(
        partial(_city_table, table=_table)
    )
