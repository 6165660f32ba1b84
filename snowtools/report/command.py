"""The command line that repeats a calculation, rebuilt from the settings that made it."""

import dataclasses
import numbers
import os
import shlex
from collections.abc import Iterator
from typing import Any

from snowtools.fitting import FitMethod
from snowtools.loads.methods import METHODS, study
from snowtools.loads.network_result import NetworkLoads
from snowtools.loads.result import Result
from snowtools.loads.settings import Settings
from snowtools.loads.station_result import DesignLoads
from snowtools.maxima import WinterRules
from snowtools.reliability import Scenario
from snowtools.reliability.ground_to_roof import NAMED_MODELS
from snowtools.reliability.scenario_file import scenario_to_dict

SCENARIO_FILE, REPORT = "scenario.toml", "report.html"
_PLAIN = ("variable", "dates", "conversion", "decisions", "shape", "interval")
_CLUSTERING_FLAGS = {"band_m": "band", "size": "cluster_size", "screen": "screen_clusters"}


def repeating_command(result: Result) -> str | None:
    """None if the data, or a choice such as the conversion, exists only in Python."""
    result = result.as_loads()
    used = result.facts.settings
    if used.inputs is None:  # It was opened, or made by hand.
        return result.facts.command
    inputs, method = _input_names(result), used.method
    choices = [used.conversion, *(vars(used.clustering).values() if used.clustering else ())]
    if inputs is None or not all(isinstance(each, str | numbers.Real | None) for each in choices):
        return None
    if result.units not in ("psf", "kPa"):
        return None
    words = [*inputs, "--units", result.units]
    for name, value in used.reading.chosen().items():
        if name == "columns":
            words += [word for pair in value.items() for word in _flag("column", "=".join(pair))]
        elif name.endswith("_codes"):
            words += [word for code in value for word in _flag(name.removesuffix("s"), code)]
        else:
            words += _flag(name, value)
    words += [word for name in _PLAIN for word in _flag(name, getattr(used, name))]
    words += _flag("seed", used.seed if used.interval else None)
    for period in used.return_periods:
        words += _flag("return_period", f"{period:g}")
    words += _scenario_flags(result.scenario, Scenario.preset(METHODS[method].scenario))
    if isinstance(result, DesignLoads):
        words += [*_rule_flags(used.rules), *_fit_flags(used.fit, method), *_method_flags(used)]
        return shlex.join(["snowtools", "report", *words, "--method", method, "--out", REPORT])
    if isinstance(result, NetworkLoads):
        words += [*_rule_flags(used.rules), *_network_flags(used)]
        name, saved = "network", "result"
    else:
        words += _rule_flags(dataclasses.replace(used.rules, source="any"))
        words += [*_fit_flags(used.fit, method), *["--method", method] * (method != "turkey")]
        name, saved = "grid", "result.nc"
    first = shlex.join(["snowtools", name, *words, "--out", saved])
    return f"{first}\nsnowtools report {saved} --out {REPORT}"


def _input_names(result: Result) -> list[str] | None:
    inputs = result.facts.settings.inputs
    listed = inputs if isinstance(inputs, tuple) else [inputs]
    if all(isinstance(item, str | os.PathLike) for item in listed):
        names = list(map(os.fspath, listed))
    elif isinstance(result, DesignLoads) and result.stations["sha256"].all():
        names = list(result.stations["path"].unique())
    else:
        return None
    return [f"./{name}" if name.startswith("-") else name for name in names]


def _fit_flags(fit: FitMethod | None, method: str) -> list[str]:
    if fit is None:
        return []
    usual = study(method).FIT
    chosen = METHODS[method].chooses_family and fit.family == usual.family
    words = _flag("family", fit.family) * chosen
    for name, value in _changes(fit, usual):
        words += _flag(name, "none" if value is None and name == "shape_limits" else value)
    return words


def _method_flags(used: Settings) -> list[str]:
    """The options that this method alone takes."""
    words = []
    for option in METHODS[used.method].options:
        value = getattr(used, option)
        if option == "clustering" and value is not None:
            for name, choice in _changes(value, type(value)()):
                choice = f"{float(choice)!r}m" if name == "band_m" else choice
                words += _flag(_CLUSTERING_FLAGS.get(name, name), choice)
        elif value is not False or option == "merge":
            words += _flag(option, value)
    return words


def _network_flags(used: Settings) -> list[str]:
    words = _flag("shape_limits", (used.fit and used.fit.shape_limits) or "none")
    words += ["--study-removals"] * used.study_removals
    words += ["--remove-suspects"] * used.remove_suspects
    return words + ["--no-us-data"] * (not used.us_data)


def _flag(name: str, value: Any) -> list[str]:
    flag = name.replace("_", "-")
    if value is None:
        return []
    if isinstance(value, bool):
        return [f"--{flag}" if value else f"--no-{flag}"]
    return [
        f"--{flag}",
        ",".join(map(str, value)) if isinstance(value, tuple | list) else str(value),
    ]


def _changes(chosen: Any, usual: Any) -> Iterator[tuple[str, Any]]:
    for field in dataclasses.fields(chosen):
        if (value := getattr(chosen, field.name)) != getattr(usual, field.name):
            yield field.name, value


def _rule_flags(rules: WinterRules) -> list[str]:
    changes = dict(_changes(rules, WinterRules()))
    if [changes.pop(name, None) for name in ("first_month", "last_month")] != [None, None]:
        changes["season"] = f"{rules.first_month}-{rules.last_month}"
    return [word for name, value in changes.items() for word in _flag(name, value)]


def _scenario_flags(scenario: Scenario, preset: Scenario) -> list[str]:
    if scenario.roof_model not in NAMED_MODELS.values():
        return ["--scenario", SCENARIO_FILE]
    if scenario == Scenario.preset("eurocode"):
        return ["--scenario", "eurocode"]
    chosen, usual = scenario_to_dict(scenario), scenario_to_dict(preset)
    changes = {name: value for name, value in chosen.items() if value != usual[name]}
    return [
        word
        for name, value in changes.items()
        for word in _flag(name.replace("betas", "beta"), value)
    ]
