"""Results go to standard output, notes to standard error."""

import errno
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

import click

from snowtools.errors import InputError, SettingError

if TYPE_CHECKING:
    import pandas as pd

_NOTES_SHOWN = 30
_SPELT_OUT = {"β": "beta", "φ": "phi", "σ": "sigma", "μ": "mu", "ξ": "xi", "×": "x", "→": "->"}


def note(text: str) -> None:
    click.echo(_writable(text, sys.stderr), err=True)


def say(text: str) -> None:
    """A result in words, on standard output."""
    _print(_writable(text, sys.stdout))


def _writable(text: str, stream: TextIO) -> str:
    """On Windows a pipe or a file has a code page, which lacks Greek and most names."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    for symbol, spelling in _SPELT_OUT.items():
        if not symbol.encode(encoding, "ignore"):
            text = text.replace(symbol, spelling)
    return text.encode(encoding, "backslashreplace").decode(encoding)


def _print(content: str | bytes) -> None:
    try:
        click.echo(content)
    except OSError as error:
        if error.errno == errno.EPIPE:  # As from `| head`, which click ends quietly.
            raise
        raise InputError(
            f"Cannot write the result: {error.strerror}. Send it elsewhere."
        ) from error


def print_table(table: "pd.DataFrame", table_format: str) -> None:
    """Print for people ('table', rounded) or for programs ('csv' and 'json', in full, as UTF-8)."""
    from snowtools.records.csv_text import as_csv
    from snowtools.report.text import as_json, as_text

    render = {"table": as_text, "csv": as_csv, "json": as_json}[table_format]
    text = render(table).rstrip("\n")
    if table_format == "table":
        say(text)
    else:
        _print(text.encode(errors="backslashreplace"))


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
