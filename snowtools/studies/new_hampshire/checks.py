"""The values of Tobiasson et al. (2002) that can be recomputed."""

from collections.abc import Callable
from functools import cache, partial

from snowtools.check import Check, Kind, Known
from snowtools.datasets.hubbard_brook import hubbard_brook_records
from snowtools.studies.new_hampshire.case_studies import CaseStudy, case_study
from snowtools.studies.new_hampshire.committee import Answer, consensus
from snowtools.studies.new_hampshire.examples import HUBBARD_BROOK_TOWN, new_england_records
from snowtools.studies.new_hampshire.lines import Line, elevation_factor
from snowtools.studies.new_hampshire.members import member_answers
from snowtools.studies.new_hampshire.national import LOW_ENOUGH, national_sites_nearby
from snowtools.studies.new_hampshire.published import (
    PSF_PER_100_FT,
    printed_table,
    salisbury_stations,
)
from snowtools.studies.new_hampshire.stations import station_loads
from snowtools.studies.new_hampshire.town_loads import loads_at, town_load
from snowtools.units import PSF


def _source(part: str) -> str:
    return f"Tobiasson et al. (2002), {part}"


@cache
def _salisbury() -> CaseStudy:
    return case_study("Salisbury", salisbury_stations(), filters=None)


def _slope(line: str) -> float:
    return getattr(_salisbury(), f"{line}_values").slope / PSF_PER_100_FT


def _intercept(line: str) -> float:
    study = _salisbury()
    return float(getattr(study, f"{line}_values").at(study.place.elevation_m)) / PSF


def _ratio_error() -> float:
    return (salisbury_stations()["ratio"] - printed_table("salisbury")["ratio"]).abs().max()


def _tie(perhaps: float) -> float:
    """The report's four answers, between a lowest and a highest that favour neither side."""
    return consensus([55, 60, Answer(60, perhaps), 65, 65, 70]).load


def _hanover(elevation: str, value: str, units: str = "psf") -> float:
    return getattr(town_load("Hanover", elevation, units=units), value)


def _towns_above_limit(column: str) -> float:
    return (printed_table("town_elevations")[column] > 2500).sum()


def _average(column: str) -> float:
    return printed_table("town_elevations")[column].mean()


_printed = partial(Check, kind=Kind.PRINTED)
_ROUNDED = "The printed loads are rounded to whole psf, which moves the slope by about 0.014."
_CASE_STUDY = [
    Check(
        _source("Figure 4"),
        f"Salisbury, {line} values: {what}",
        value,
        half,
        partial(ours, line),
        kind=Kind.INPUTS,
        known=known,
    )
    for line, what, value, half, ours, known in (
        ("nearest", "slope, psf per 100 ft", -1.7, 0.05, _slope, None),
        ("nearest", "load at 900 ft, psf", 68, 0.5, _intercept, None),
        ("all", "slope, psf per 100 ft", 2.5, 0.05, _slope, Known(2.56, _ROUNDED)),
        ("all", "load at 900 ft, psf", 80, 0.5, _intercept, None),
    )
]
_HANOVER = [
    Check(
        _source("§11"),
        f"Hanover at {what}",
        value,
        half,
        partial(_hanover, *arguments),
        kind=Kind.FORMULA,
    )
    for what, value, half, arguments in (
        ("900 ft, psf", 65, 0, ("900ft", "load")),
        ("1,600 ft, psf", 80, 0, ("1600ft", "load")),
        ("900 ft before rounding, psf", 67, 0.5, ("900ft", "unrounded")),
        ("1,600 ft before rounding, psf", 81, 0.5, ("1600ft", "unrounded")),
        ("274 m before rounding, kPa", 3.2, 0.05, ("274m", "unrounded", "kPa")),
        ("488 m before rounding, kPa", 3.9, 0.05, ("488m", "unrounded", "kPa")),
    )
]
# Appendix A prints its averages to 10 ft. The tests hold its other 21 summary values too.
_APPENDIX = [
    _printed(_source("Appendix A"), f"Average {what}, ft", value, 5, partial(_average, column))
    for what, column, value in (
        ("lowest land", "lowest_land_ft", 560),
        ("lowest building", "lowest_building_ft", 580),
        ("lower limit of most buildings", "most_buildings_from_ft", 600),
        ("upper limit of most buildings", "most_buildings_to_ft", 1070),
        ("highest building", "highest_building_ft", 1200),
        ("highest land", "highest_land_ft", 1950),
        ("case study elevation", "case_study_ft", 1030),
    )
]


def _factor_check(
    stations: str, line: Callable[[], Line], kind: Kind, bound: float, why: str
) -> Check:
    """Other stations than the study's can only be consistent with its factor, or not."""
    line = cache(line)
    return Check(
        _source("Figure 7"),
        f"Elevation factor from {stations}, psf per 100 ft",
        2.1,
        0.05,
        lambda: line().slope / PSF_PER_100_FT,
        kind=kind,
        known=Known(bound, f"The study's 236 stations are not printed. {why}"),
        note=lambda: f"With its standard error: {line().describe()}.",
    )


def _woodstock() -> float:
    study = case_study(HUBBARD_BROOK_TOWN, station_loads(hubbard_brook_records()))
    return consensus(member_answers(study)).load


CHECKS = [
    *_CASE_STUDY,
    _printed(
        _source("Figure 3"), "Largest error in a printed pg/pmax", 0, 0.005 + 1e-9, _ratio_error
    ),
    Check(
        _source("Table 1"),
        "Salisbury by the consensus of our six readings, psf",
        80,
        0,
        lambda: consensus(member_answers(_salisbury())).load,
        kind=Kind.INPUTS,
        matched="The six readings are our arithmetic for judgments that the report gives in words, "
        "written with its answer in view.",
    ),
    *(
        Check(
            _source("§3"),
            f"60, 60, 65, 65 and 'perhaps {perhaps}', psf",
            load,
            0,
            partial(_tie, perhaps),
            kind=Kind.FORMULA,
        )
        for perhaps, load in ((65, 65), (55, 60))
    ),
    *_HANOVER,
    _printed(_source("Table 1"), "Towns", 259, 0, lambda: len(loads_at())),
    _printed(
        _source("§2"),
        "Towns with land above 2,500 ft",
        75,
        0,
        partial(_towns_above_limit, "highest_land_ft"),
    ),
    _printed(
        _source("§2"),
        "Towns with buildings above 2,500 ft",
        8,
        0,
        partial(_towns_above_limit, "highest_building_ft"),
    ),
    *_APPENDIX,
    _printed(
        _source("§8"),
        "Highest load at 1,000 ft, to 5 psf",
        100,
        2.5,
        lambda: loads_at().max() / PSF,
    ),
    _factor_check(
        "Salisbury's stations",
        lambda: elevation_factor(salisbury_stations()),
        Kind.INPUTS,
        2.8,
        "These are 35 of them, all within 25 miles of one town.",
    ),
    _factor_check(
        "long records in NH, VT and ME",
        lambda: elevation_factor(station_loads(new_england_records())),
        Kind.RECORDS,
        0.7,
        "These few span three states, and the snowiest lie low in Maine: they show no factor.",
    ),
    _factor_check(
        "the national study's sites",
        lambda: elevation_factor(national_sites_nearby(), filters=LOW_ENOUGH),
        Kind.INPUTS,
        2.5,
        "These have later winters, another conversion and another distribution.",
    ),
    _factor_check(
        "Hubbard Brook's snow courses",
        lambda: elevation_factor(station_loads(hubbard_brook_records())),
        Kind.RECORDS,
        3.9,
        "These lie in one valley, which our estimates of their elevations flatten.",
    ),
    Check(
        _source("Table 1"),
        f"{HUBBARD_BROOK_TOWN} by the consensus on Hubbard Brook's snow courses, psf",
        85,
        0,
        _woodstock,
        kind=Kind.RECORDS,
        known=Known(
            75,
            "The courses lie under trees, in one valley, above the town's elevation, and their "
            "own elevations are estimates.",
        ),
    ),
]
