"""What the Colorado study's figures draw from, and the study's choices as parameters."""

import dataclasses
from functools import cache
from typing import Any

from snowtools.density.pairs import Pairs
from snowtools.drawing import figure_data
from snowtools.drawing.entry import Source
from snowtools.drawing.parameters import (
    POSITION,
    TAIL,
    Choice,
    Slider,
    as_fraction,
    as_percent,
)
from snowtools.errors import FitError
from snowtools.examples.pairs import simulated_pairs
from snowtools.examples.records import example_record
from snowtools.loads.station_result import DesignLoads
from snowtools.pooling.pooled_tail import TailPooling
from snowtools.records import Record
from snowtools.reliability import Scenario
from snowtools.reliability.ground_to_roof import GROUND_TO_ROOF
from snowtools.studies.colorado.clustering import FIT
from snowtools.studies.colorado.examples import example_records
from snowtools.studies.colorado.method import ColoradoStudy, colorado_study
from snowtools.studies.colorado.published import DENVER
from snowtools.studies.colorado.reproduction import (
    PAPER_WINTERS,
    copper_mountain,
    pairs_until_2015,
    paper_pairs,
    paper_records,
    paper_study,
)
from snowtools.units import FOOT, PSF


def _fitted_sites(study: ColoradoStudy) -> dict[str, str]:
    return figure_data.site_options(
        study.sites.query("status != 'failed'").sort_values("elevation_m")
    )


SITE = Choice("site", "Site, lowest first", DENVER, _fitted_sites)
SITE_TAIL = (dataclasses.replace(TAIL, label="Site's tail (% of winters)"), POSITION.at("hazen"))
POOLING = (
    *SITE_TAIL,
    Slider("pooled_tail", "Cluster's tail (%)", 10, 2, 50),
    Slider("scaling_period", "Scaling period (years)", 20, 5, 50),
)
_GROUPINGS = {"climatic": "climatic", "one region": 1, "k-means, 3": 3, "k-means, 6": 6}
REGIONS = Choice("regions", "Regions", "climatic", _GROUPINGS)
MIN_WINTERS = Slider("min_winters", "Fewest winters", FIT.min_winters, 10, 60)
_CORRECTIONS = {"Eqs. 4 and 5": "paper", "simulated for each cluster": "simulated", "off": "none"}
CLUSTERS = (
    REGIONS,
    Slider("band_ft", "Altitude band (± ft)", 1000, 0, 5000, 100),
    Slider("size", "Least sites in a cluster", 20, 5, 60),
    *POOLING,
    Choice("correction", "Bias correction", "paper", _CORRECTIONS),
)
_PRESET = Scenario.preset("colorado")
SCENARIO = (
    Slider("beta", "Target β (Category II)", _PRESET.betas[1], 2.0, 4.0, 0.05),
    Slider("dead_load_psf", "Dead load (psf)", round(_PRESET.dead_load_kpa / PSF), 0, 100),
    Choice("ground_to_roof", "Ground-to-roof model", _PRESET.ground_to_roof, list(GROUND_TO_ROOF)),
)


def scenario_of(beta: float, dead_load_psf: int, ground_to_roof: str) -> Scenario:
    return _PRESET.replace(
        betas=_PRESET.betas_around(beta),
        dead_load_kpa=dead_load_psf * PSF,
        ground_to_roof=ground_to_roof,
    )


def pooling_of(tail: float, position: str, pooled_tail: float, scaling_period: int) -> TailPooling:
    return TailPooling(
        site_fraction=as_fraction(tail),
        pooled_fraction=pooled_tail / 100,
        scaling_period=scaling_period,
        plotting_position=position,
    )


def choices_of(study: ColoradoStudy) -> dict[str, Any]:
    """The values of the parameters above with which a study was made."""
    fit, clustering = study.fit, study.clustering
    unchanged = ("regions", "size", "scaling_period", "correction")
    return {name: getattr(clustering, name) for name in unchanged} | {
        "tail": as_percent(fit.tail_fraction),
        "position": fit.plotting_position,
        "min_winters": fit.min_winters,
        "pooled_tail": as_percent(clustering.pooled_fraction),
        "band_ft": round(clustering.band_m / FOOT, 6),
    }


def under(study: ColoradoStudy, **choices: Any) -> ColoradoStudy:
    """The study with these parameters changed, and its other choices kept."""
    now = choices_of(study) | choices
    if now == choices_of(study):
        return study
    fit = dataclasses.replace(
        study.fit,
        tail_fraction=as_fraction(now.pop("tail")),
        plotting_position=now.pop("position"),
        min_winters=now.pop("min_winters"),
    )
    now["band_m"] = now.pop("band_ft") * FOOT
    now["pooled_fraction"] = as_fraction(now.pop("pooled_tail"))
    return study.refitted(dataclasses.replace(study.clustering, **now), fit=fit)


def _own_study(data: Any) -> ColoradoStudy:
    if isinstance(data, DesignLoads):
        clustered = ("fit", "clustering", "merge") * (data.facts.settings.method == "colorado")
        data = colorado_study(
            figure_data.records_behind(data), **figure_data.choices_behind(data, *clustered)
        )
    study = (
        data if isinstance(data, ColoradoStudy) else colorado_study(figure_data.records_of(data))
    )
    if (study.sites["status"] == "failed").all():
        raise FitError(f"No site could be fitted. The first: {study.sites['reason'].iloc[0]}.")
    return study


def _example_state() -> ColoradoStudy:
    records = example_records()
    return _study_of(records) if records[0].source.simulated else paper_study()


@cache
def _study_of(records: tuple[Record, ...]) -> ColoradoStudy:
    return colorado_study(records, rules=PAPER_WINTERS)


@cache
def _pairs_of(records: tuple[Record, ...]) -> Pairs:
    """Those of the paper, and SNOTEL's of the same winters."""
    if records[0].source.simulated:
        return simulated_pairs(winters=40)  # Fig. 3 needs 30 at a site.
    return Pairs((*paper_pairs().stations, *pairs_until_2015(records, snotel=True).stations))


def _kinds_of_pairs(pairs: Pairs) -> list[str]:
    """Simulated mountain sites are all SNOTEL's, so they are not left out at first."""
    if len({each.network for each in pairs.stations}) == 1:
        return ["all"]
    return ["all", "SNOTEL"] if pairs.simulated else ["without SNOTEL", "SNOTEL", "all"]


STATIONS = Choice("stations", "Stations", "without SNOTEL", _kinds_of_pairs)


def chosen_pairs(pairs: Pairs, stations: str) -> Pairs:
    if stations == "all":
        return pairs
    wanted = stations == "SNOTEL"
    return Pairs(tuple(each for each in pairs.stations if (each.network == "snotel") == wanted))


def _last_winter(record: Record) -> int:
    last = record.values.index.max()
    return int(last) if record.step == "winter" else last.year + (last.month > 6)


STATE = Source(
    paper_study,
    _example_state,
    own=_own_study,
    takes="records, or a result of `colorado_study` or `design_loads`",
    settings=choices_of,
)
ONE_SITE = dataclasses.replace(STATE, example=lambda: _study_of((example_record("Denver"),)))
PAIRS = Source(
    lambda: _pairs_of(paper_records()),
    lambda: _pairs_of(example_records()),
    own=figure_data.pairs_in,
    takes=figure_data.PAIRS,
    settings=lambda _pairs: {"stations": "all"},
)
DAILY_RECORD = Source(
    copper_mountain,
    lambda: example_record("Copper Mountain"),
    own=figure_data.one_record,
    takes=figure_data.ONE_RECORD,
    settings=lambda record: {"last_winter": _last_winter(record)},
)
