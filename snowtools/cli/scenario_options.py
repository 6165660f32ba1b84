"""The design scenario as flags over a preset or a TOML file."""

from typing import TYPE_CHECKING, Any

import click

from snowtools.cli.help import headed
from snowtools.cli.options import numbers_in
from snowtools.errors import SettingError
from snowtools.units import parse_load

if TYPE_CHECKING:
    from snowtools.reliability import Scenario

_NUMBERS = {
    "phi": "Resistance factor [0.9].",
    "dead_factor": "Load factor on dead load [1.2].",
    "snow_factor": "Load factor on snow [1.0].",
    "nominal_ground_to_roof": "The code's ground-to-roof factor [0.7].",
    "dead_bias": "Mean over nominal dead load [1.05].",
    "dead_cov": "COV of the dead load [0.10].",
    "resistance_bias": "Mean over nominal resistance [1.049].",
    "resistance_cov": "COV of the resistance [0.09].",
    "reference_period": "Years over which beta applies [50].",
}

scenario_options = headed(
    "The roof and its target",
    click.option(
        "--scenario",
        metavar="NAME|FILE.toml",
        help="national, colorado, eurocode (from a second-hand source) or a saved scenario; "
        "the flags below change it. Values in brackets are the national study's.",
    ),
    click.option("--dead-load", metavar="LOAD", help="Nominal dead load, with its unit [15psf]."),
    click.option(
        "--beta",
        metavar="II|I,II,III,IV",
        help="Target reliability index for Category II, the others moving with it; "
        "or all four [2.5,3,3.25,3.5].",
    ),
    *(
        click.option(f"--{name.replace('_', '-')}", type=float, help=text)
        for name, text in _NUMBERS.items()
    ),
    click.option("--resistance-distribution", metavar="normal|lognormal", help="[normal]"),
    click.option(
        "--ground-to-roof",
        metavar="MODEL",
        help="national, colorado, orourke, ellingwood or eurocode [national].",
    ),
    click.option(
        "--independent-years/--no-independent-years",
        default=None,
        help="Draw the member and its roof afresh each winter [no].",
    ),
    click.option("--save-scenario", metavar="FILE.toml", help="Also save the scenario used."),
)


def chosen_scenario(options: dict[str, Any], preset: str = "national") -> "Scenario":
    from snowtools.reliability import load_scenario, save_scenario
    from snowtools.reliability.scenario import PRESETS

    name = options["scenario"] or preset
    named = (*_NUMBERS, "resistance_distribution", "ground_to_roof", "independent_years")
    changes = {field: options[field] for field in named if options[field] is not None}
    if options["dead_load"] is not None:
        changes["dead_load_kpa"] = parse_load(options["dead_load"])
    base = PRESETS.get(name.lower()) or load_scenario(name)
    if options["beta"] is not None:
        betas = numbers_in(options["beta"], "--beta", "3.0, or 2.5,3,3.25,3.5")
        changes["betas"] = base.betas_around(betas[0]) if len(betas) == 1 else betas
    scenario = base.replace(**changes)
    if options["save_scenario"]:
        if not options["save_scenario"].lower().endswith(".toml"):  # It could be a record.
            raise SettingError(f"A scenario is TOML. End {options['save_scenario']} with .toml.")
        save_scenario(scenario, options["save_scenario"])
    return scenario
