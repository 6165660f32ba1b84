"""The figures and tables of the national study's chapter 5."""

import dataclasses
from collections.abc import Callable
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from snowtools.datasets.store import pinned_path
from snowtools.density.pairs import Pairs, measured_pairs
from snowtools.density.seasonal import STURM_CLASSES
from snowtools.drawing import figure_data
from snowtools.drawing.entry import Entries, Exhibit, Source
from snowtools.drawing.parameters import UNITS, Choice, Slider
from snowtools.errors import InputError
from snowtools.examples.pairs import example_trial, trial_of
from snowtools.loads.conversions import Trial, scores, stations_like
from snowtools.studies.national.density import figures

ENTRIES = Entries("national")
_FEWER = "SNOTEL and GHCN stations only: the snow courses and the state surveys are not available."
_VARIABLES = "; ".join(f"{name}: {words}" for name, words in figures.VARIABLE_MEANINGS.items())

_HELD_OUT = Slider("held_out", "Hold out one station in", 2, 2, 5)
_TREE = Slider("tree_leaf", "Tree's least leaf (% of winters)", 1.0, 0.5, 20.0, 0.5)
_FOREST = (
    Slider("forest_size", "Trees in the forest", 201, 1, 401, 10),
    Slider("forest_leaf", "Forest's least leaf (%)", 0.5, 0.1, 10.0, 0.1),
)


@cache
def _trial_in(_folder: Path) -> Trial:
    return trial_of(measured_pairs())


def _own_trial(data: Any) -> Trial:
    trial = data if isinstance(data, Trial) else trial_of(figure_data.pairs_in(data))
    if not trial.training.stations:
        raise InputError("One station cannot be both trained on and tested. Give two or more.")
    return trial


def _choices(trial: Trial) -> dict[str, Any]:
    return {
        "held_out": max(round(len(trial.pairs.stations) / len(trial.test.stations)), 2),
        "tree_leaf": round(100 * trial.tree_leaf, 9),
        "forest_leaf": round(100 * trial.forest_leaf, 9),
        "forest_size": trial.forest_size,
    }


TRIAL = Source(
    lambda: _trial_in(pinned_path("pinned/national_loads.csv").parent),
    example_trial,
    own=_own_trial,
    takes=figure_data.PAIRS,
    settings=_choices,
)


@lru_cache(maxsize=8)
def _under(trial: Trial, **choices: Any) -> Trial:
    changes = {name: value for name, value in choices.items() if value != _choices(trial)[name]}
    changes |= {name: changes[name] / 100 for name in ("tree_leaf", "forest_leaf") & changes.keys()}
    if folds := changes.pop("held_out", None):
        changes["training"], changes["test"] = trial.pairs.split(0, folds)
    return dataclasses.replace(trial, **changes) if changes else trial


def _counts(*columns: str) -> Callable[..., pd.DataFrame]:
    def table(trial: Trial, **choices: Any) -> pd.DataFrame:
        stations = _under(trial, **choices).stations().query("winters > 0").groupby(list(columns))
        return stations.agg(stations=("id", "size"), winters=("winters", "sum")).reset_index()

    return table


def _of_the_trial(plot: Callable[[Trial], Figure]) -> Callable[..., Figure]:
    return lambda trial, **choices: plot(_under(trial, **choices))


def _sturm_table() -> pd.DataFrame:
    columns = ["ρmax (g/cm³)", "ρ0 (g/cm³)", "k1 (per cm)", "k2 (per day)"]
    return pd.DataFrame(STURM_CLASSES, columns).T.rename_axis("class").reset_index()


ENTRIES.add(
    "Table 5.1",
    "Stations and winters with both depth and load",
    "real data",
    TRIAL,
    note=_FEWER,
    fixed="it counts the data",
)(_counts("network"))
ENTRIES.omitted(
    "Table 5.2",
    "The climate normals used by the trees",
    "A list of names; docs/accuracy.md has it.",
)
ENTRIES.omitted(
    "Table 5.3",
    "The other variables used by the trees",
    "A list of names; docs/accuracy.md has it. We lack the distance to the coast.",
)
ENTRIES.printed(
    "Table 5.4",
    "Sturm's parameters",
    _sturm_table,
    "Unrounded, and with the prairie's k1 corrected from 0.02.",
)
ENTRIES.add("Table 5.5", "Training and test sets", "real data", TRIAL, (_HELD_OUT,), note=_FEWER)(
    _counts("network", "set")
)
ENTRIES.add(
    "Figure 5.1",
    "The regression tree",
    "real data",
    TRIAL,
    (_TREE, _HELD_OUT),
    note=f"Grown on the training half of our stations, so its splits differ. {_VARIABLES}.",
)(_of_the_trial(figures.plot_tree))
ENTRIES.add(
    "Figure 5.2",
    "Importance of the forest's variables",
    "real data",
    TRIAL,
    (*_FOREST, _HELD_OUT),
    note="Measured at the test stations, without the distance to the coast.",
    disagrees="The study's most important variable is the month, then winter precipitation and "
    "depth. Ours are depth and the warmest month's mean, and the month hardly counts.",
)(_of_the_trial(figures.plot_importance))
ENTRIES.add(
    "Figure 5.3", "Training and test stations", "real data", TRIAL, (_HELD_OUT,), note=_FEWER
)(_of_the_trial(figures.plot_split))


def _errors(trial: Trial, network: str, units: str, **choices: Any) -> Exhibit:
    trial = _under(trial, **choices)
    table = scores(trial.winters, network, units=units)
    headings = {
        "conversion": "conversion",
        "mean_absolute": f"mean absolute error ({units})",
        "bias_percent": "bias (%)",
        "ratio_50": "50-year load ÷ measured",
    }
    best = table.iloc[0]
    return Exhibit(
        figures.plot_scores(table, network),
        f"The least mean absolute error is {best['mean_absolute']:.3g} {units}, by "
        f"{best['conversion']}.",
        table[list(headings)].rename(columns=headings),
    )


_NETWORK = Choice(
    "network", "Stations", "all", lambda trial: ["all", *sorted(set(trial.test.table["network"]))]
)
errors_of_conversions = ENTRIES.add(
    "Figure 5.4",
    "Errors of the conversions at all test stations",
    "real data",
    TRIAL,
    (_NETWORK, _TREE, *_FOREST, _HELD_OUT, UNITS),
    note="With our default and the fixed and German densities, without Avanzi's equations.",
)(_errors)
ENTRIES.add(
    "Figure 5.5",
    "Errors of the conversions at lowland test stations",
    "real data",
    TRIAL,
    (_NETWORK.at("lowland"), _TREE, *_FOREST, _HELD_OUT, UNITS),
    note="First-order stations and a few cooperative ones.",
    disagrees="In the study the forest is a close second to Tobiasson's curve. Ours is too heavy "
    "at these stations, and falls behind that curve, the single tree and two fixed densities.",
)(_errors)


def _station_options(wanted: tuple[str, str], side: int, trial: Trial) -> dict[str, str]:
    """Every station with a complete winter, after the one most like that wanted on this side."""
    usable = Pairs(tuple(each for each in trial.pairs.stations if each.complete.any()))
    listed = sorted(usable.stations, key=lambda each: each.record.station.name)
    stations = [each.record.station for each in (stations_like(usable, *wanted)[side], *listed)]
    return {f"{station.name.title()} ({station.id})": station.id for station in stations}


def _two_stations(*wanted: str) -> list[Any]:
    sides = [
        Choice(name, f"{name.title()} station", wanted[i], partial(_station_options, wanted, i))  # type: ignore[arg-type]
        for i, name in enumerate(("left", "right"))
    ]
    return [*sides, *_FOREST, UNITS]


def _site_curves(trial: Trial, left: str, right: str, units: str, **choices: Any) -> Figure:
    stations = stations_like(trial.pairs, left, right)
    return figures.plot_site_curves(stations, _under(trial, **choices).forest, units=units)


ENTRIES.add(
    "Figure 5.6",
    "The forest against Colorado's curves, in a western valley and on a mountain",
    "real data",
    TRIAL,
    _two_stations("USW00024121", "366_UT_SNTL"),
    stand_in="Elko stands in for Salt Lake City, whose pairs are not available.",
    disagrees="In the valley the study's forest follows Tobiasson's curve almost exactly. Ours "
    "lies well above it, and above most measured winters. At Brighton the two agree.",
)(_site_curves)
ENTRIES.add(
    "Figure 5.7",
    "The forest against Colorado's curves, in the east",
    "real data",
    TRIAL,
    _two_stations("USW00014742", "USW00014735"),
    stand_in="Burlington and Albany stand in for the study's two places.",
    disagrees="The study's forest keeps near Tobiasson's curve, or a little above the "
    "measurements. Beyond about 20 in of depth, ours falls below that curve.",
)(_site_curves)
