"""The options that `network` and `screen` share."""

from typing import Any

import click

from snowtools.cli.options import offline_option
from snowtools.cli.record_options import record_options, stacked, winter_rules

network_options = stacked(
    record_options,
    click.option(
        "--study-removals",
        is_flag=True,
        help="Remove the readings that the national study's authors removed.",
    ),
    click.option(
        "--us-data/--no-us-data",
        default=True,
        help="Use ecoregions and state and county snow records at US stations. [default: on]",
    ),
    click.option("--workers", type=click.IntRange(min=1), help="Processes [default: all cores]."),
    click.option("--scheduler", metavar="ADDRESS", help="Read the files on this dask cluster."),
    click.option("--progress/--no-progress", default=True, help="On standard error [default: on]."),
    offline_option,
)

_PASSED = (
    *("inputs", "study_removals", "us_data", "workers", "scheduler", "progress"),
    *("input_units", "date_order"),
)


def chain_arguments(options: dict[str, Any]) -> dict[str, Any]:
    chosen = {"rules": winter_rules(options), "conversion": options["conversion"] or "default"}
    return chosen | {name: options[name] for name in _PASSED}
