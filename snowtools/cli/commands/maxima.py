from typing import Any

import click

from snowtools.cli.options import format_option, offline_option, units_option
from snowtools.cli.output import print_notes, print_table, verbose_option
from snowtools.cli.record_options import (
    decisions_option,
    reading_arguments,
    record_options,
    winter_rules,
)


@click.command("maxima")
@format_option
@units_option
@record_options
@decisions_option
@offline_option
@verbose_option
def command(table_format: str, units: str, **options: Any) -> None:
    """Winter maxima, and why any winter was dropped."""
    from snowtools.loads.settings import Settings
    from snowtools.loads.stations import maxima_table
    from snowtools.records.options import ReadOptions

    settings = Settings(
        reading=ReadOptions(**reading_arguments(options)),
        units=units,
        rules=winter_rules(options),
        **{name: options[name] for name in ("inputs", "conversion", "decisions")},
    )
    table, notes = maxima_table(settings)
    print_notes(notes)
    print_table(table, table_format)
