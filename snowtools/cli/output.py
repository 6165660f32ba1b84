"""Results go to standard output, notes to standard error."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from snowtools.errors import SettingError

if TYPE_CHECKING:
    import pandas as pd

_NOTES_SHOWN = 30


def note(text: str) -> None:
    click.echo(text, err=True)


def print_table(table: "pd.DataFrame", table_format: str) -> None:
    """Print for people ('table', rounded) or for programs ('csv' and 'json', in full)."""
    from snowtools.report.text import as_csv, as_json, as_text

    render = {"table": as_text, "csv": as_csv, "json": as_json}[table_format]
    click.echo(render(table).rstrip("\n"))


def refuse_to_replace(out: str, inputs: Sequence[str]) -> None:
    if Path(out).resolve() in {Path(name).resolve() for name in inputs}:
        raise SettingError(f"{out} is an input, and would be overwritten. Give --out another name.")


def print_settings(settings: Mapping[str, str]) -> None:
    for name, value in settings.items():
        note(f"{name}: {value}")


def print_notes(notes: Sequence[str]) -> None:
    """A large batch has thousands of notes, which would bury its warnings."""
    for text in notes[:_NOTES_SHOWN]:
        note(text)
    if len(notes) > _NOTES_SHOWN:
        note(f"{len(notes) - _NOTES_SHOWN:,} more notes; `loads --out FILE.xlsx` saves them all.")
