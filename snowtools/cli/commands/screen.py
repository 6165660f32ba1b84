from pathlib import Path
from typing import Any

import click

from snowtools.cli.options import format_option
from snowtools.cli.output import note, print_notes, print_table, verbose_option
from snowtools.cli.record_options import chain_arguments, network_options


@click.command("screen")
@click.option(
    "--decisions",
    metavar="FILE",
    help="Apply this CSV's decisions and add the new suspects to it; it is created if need be.",
)
@click.option(
    "--all",
    "everything",
    is_flag=True,
    help="Also list the suspect readings that set no winter's maximum.",
)
@format_option
@network_options
@verbose_option
def command(decisions: str | None, everything: bool, table_format: str, **options: Any) -> None:
    """List suspect readings for review.

    Write remove or keep beside each in the decisions file, and give that file to
    `snowtools network`. Your rows are never changed, and neither are the records.
    """
    from snowtools.maxima.decisions_file import extend_decisions
    from snowtools.studies.national.network import screen_records

    earlier = decisions if decisions and Path(decisions).exists() else None
    suspects, notes = screen_records(decisions=earlier, **chain_arguments(options))
    shown = suspects if everything else suspects[suspects["sets_maximum"]]
    print_notes(notes)
    print_table(shown, table_format)
    note(
        f"Undecided runs of suspect readings: {len(suspects):,}, of which "
        f"{suspects['sets_maximum'].sum():,} set a winter's maximum."
    )
    if decisions:
        note(f"Rows added to {decisions}: {extend_decisions(decisions, shown):,}.")
