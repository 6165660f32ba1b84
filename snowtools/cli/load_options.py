"""The options that `loads` and `report` share, and the calculation that they describe."""

from typing import TYPE_CHECKING, Any

import click

from snowtools.cli.fit_options import chosen_fit, fit_options
from snowtools.cli.options import number_or_name, offline_option, stacked, units_option
from snowtools.cli.record_options import decisions_option, record_options, winter_rules
from snowtools.cli.scenario_options import chosen_scenario, scenario_options
from snowtools.studies.methods import METHODS

if TYPE_CHECKING:
    from snowtools.studies.design_loads import DesignLoads

load_options = stacked(
    click.option(
        "--method",
        type=click.Choice(list(METHODS), case_sensitive=False),
        default="national",
        show_default=True,
        help="The study to follow.",
    ),
    units_option,
    record_options,
    decisions_option,
    fit_options,
    click.option(
        "--shape",
        metavar="NUMBER|regional",
        help="Fix the shape, or borrow the national study's at a US station.",
    ),
    click.option("--interval", type=float, metavar="LEVEL", help="Bootstrap intervals, e.g. 0.9."),
    click.option("--seed", type=click.IntRange(min=0), default=0, help="Of the bootstrap [0]."),
    scenario_options,
    offline_option,
)


def computed_loads(options: dict[str, Any]) -> "DesignLoads":
    from snowtools.studies.design_loads import design_loads

    passed = ("method", "units", "conversion", "interval", "seed", "input_units", "date_order")
    return design_loads(
        options["inputs"],
        scenario=chosen_scenario(options, METHODS[options["method"]].scenario),
        rules=winter_rules(options),
        fit=chosen_fit(options, options["method"]),
        shape=number_or_name(options["shape"]),
        decisions=options["decisions"],
        return_periods=options["return_period"],
        **{name: options[name] for name in passed},
    )
