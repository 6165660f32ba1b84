"""Results go to standard output, notes to standard error."""

import errno
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

import click

from snowtools.errors import InputError, SettingError
from snowtools.report.screen import terminal_width, wrapped

if TYPE_CHECKING:
    import pandas as pd

    from snowtools.loads.result import Result

_NOTES_SHOWN, _NOTES_ON_SCREEN = 30, 3
_SETTINGS_ON_SCREEN = ("Method", "Readings removed", "Design equation", "Target β, categories I-IV")
_SPELT_OUT = {"β": "beta", "φ": "phi", "σ": "sigma", "μ": "mu", "ξ": "xi", "×": "x", "→": "->"}


def note(text: str, *, quiet: bool = False) -> None:
    """On standard error. A `quiet` one is dimmed on a screen, so that the result stands out."""
    text = _writable(text, sys.stderr)
    click.echo(click.style(_folded(text), dim=True) if quiet else text, err=True)


def say(text: str) -> None:
    """A result in words, on standard output."""
    _print(_folded(_writable(text, sys.stdout)))


def _on_screen() -> bool:
    return sys.stderr.isatty()


def _folded(text: str) -> str:
    width = terminal_width()
    return "\n".join(part for line in text.split("\n") for part in wrapped(line, width))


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

    if table_format == "table":
        say(as_text(table))
    else:
        text = {"csv": as_csv, "json": as_json}[table_format](table).rstrip("\n")
        _print(text.encode(errors="backslashreplace"))


def print_result(result: "Result", table_format: str) -> None:
    """As `print_table`: its summary for people, and all its columns for programs."""
    if table_format != "table":
        print_table(result.full_table(), table_format)
        return
    if _on_screen():
        note("")
    say(result.as_text())


def refuse_to_replace(out: str, inputs: Sequence[str]) -> None:
    if Path(out).resolve() in {Path(name).resolve() for name in inputs}:
        raise SettingError(f"{out} is an input, and would be overwritten. Give --out another name.")


def require_web_page(report: str) -> None:
    if Path(report).suffix.lower() not in (".html", ".htm"):
        raise SettingError(f"The report is a web page. End {report} with .html.")


def print_settings(settings: Mapping[str, str]) -> None:
    """A screen gets only the main ones, unless the user asks for all; a log gets all."""
    brief = _on_screen() and not _verbose()
    for name, value in settings.items():
        if not brief or (name in _SETTINGS_ON_SCREEN and value != "none"):
            note(f"{name}: {value}", quiet=True)
    if brief:
        note("Other settings: add --verbose.", quiet=True)


def print_notes(notes: Sequence[str]) -> None:
    """A large batch has thousands of notes, which would bury its result."""
    most = len(notes) if _verbose() else _NOTES_ON_SCREEN if _on_screen() else _NOTES_SHOWN
    for text in notes[:most]:
        note(text, quiet=True)
    if more := len(notes[most:]):
        note(f"{more:,} more note{'s' * (more > 1)}; add --verbose to see all.", quiet=True)


def _verbose() -> bool:
    context = click.get_current_context(silent=True)
    return bool(context and context.meta.get("verbose"))


verbose_option = click.option(
    "-v",
    "--verbose",
    is_flag=True,
    expose_value=False,
    callback=lambda context, _, chosen: context.meta.update(verbose=chosen),
    help="Print every setting and note.",
)
