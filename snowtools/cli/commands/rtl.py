from typing import Any

import click

from snowtools.cli.options import format_option, offline_option, units_option
from snowtools.cli.output import print_notes, print_settings, print_table, verbose_option
from snowtools.cli.scenario_options import chosen_scenario, scenario_options


@click.command("rtl")
@click.argument("table")
@format_option
@units_option
@scenario_options
@offline_option
@verbose_option
def command(table: str, table_format: str, units: str, **options: Any) -> None:
    """Reliability-targeted loads from fitted parameters.

    TABLE has the columns site, location, scale, shape and prop_zero: a GEV in kPa, whose shape is
    positive for a heavy tail. A column `family` names other distributions, as in the CSV that
    `loads` prints.
    """
    from snowtools.loads.parameters import loads_from_parameters

    scenario = chosen_scenario(options)
    loads = loads_from_parameters(table, scenario=scenario, units=units)
    print_settings(scenario.describe(units))
    print_notes(scenario.usage_notes())
    print_table(loads, table_format)
