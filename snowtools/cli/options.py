"""Options that several commands share."""

import os
from collections.abc import Callable
from typing import Any

import click

from snowtools.errors import SettingError

Decorator = Callable[[Any], Any]


def stacked(*decorators: Decorator) -> Decorator:
    """Several click options as one decorator, listed in the help in this order."""

    def apply(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


TITLE_BLOCK = ("project", "author", "checker")


def title_block_options(command: Any) -> Any:
    for name in reversed(TITLE_BLOCK):
        words = f"The {name}, for the report's title block."
        command = click.option(f"--{name}", default="", metavar="NAME", help=words)(command)
    return command


def numbers_in(text: str, option: str, example: str) -> tuple[float, ...]:
    try:
        return tuple(float(word) for word in text.split(","))
    except ValueError:
        raise SettingError(f"Cannot read {option} {text!r}. Write it like {example}.") from None


def _go_offline(_ctx: click.Context, _option: click.Parameter, chosen: bool) -> None:
    if chosen:
        os.environ["SNOWTOOLS_OFFLINE"] = "1"


offline_option = click.option(
    "--offline",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_go_offline,
    help="Never use the network; the same as SNOWTOOLS_OFFLINE=1.",
)
format_option = click.option(
    "--format",
    "table_format",
    type=click.Choice(["table", "csv", "json"], case_sensitive=False),
    default="table",
    show_default=True,
    help="How to print the result.",
)
units_option = click.option(
    "--units",
    type=click.Choice(["psf", "kPa"], case_sensitive=False),
    metavar="[psf|kPa]",
    default="psf",
    show_default=True,
    help="Unit of the loads printed.",
)


def number_or_name(text: str | None) -> float | str | None:
    try:
        return None if text is None else float(text)
    except ValueError:
        return text


def shape_limits_in(text: str) -> Any:
    """The value of --shape-limits; FitMethod checks that there are two."""
    return None if text.lower() == "none" else numbers_in(text, "--shape-limits", "0,0.25")
