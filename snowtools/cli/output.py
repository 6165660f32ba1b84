"""Results go to standard output, notes to standard error."""

from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    import pandas as pd


def note(text: str) -> None:
    click.echo(text, err=True)


def print_table(table: "pd.DataFrame", table_format: str) -> None:
    """Print for people ('table', rounded) or for programs ('csv' and 'json', in full)."""
    from snowtools.report.text import as_csv, as_json, as_text

    render = {"table": as_text, "csv": as_csv, "json": as_json}[table_format]
    click.echo(render(table).rstrip("\n"))
