"""Options for reading records and turning them into winter maxima."""

import dataclasses
import re
from typing import TYPE_CHECKING, Any

import click

from snowtools.cli.help import headed
from snowtools.cli.options import offline_option, stacked
from snowtools.errors import SettingError

if TYPE_CHECKING:
    from snowtools.maxima import WinterRules

_CODES = {"missing": "a missing value", "trace": "a trace", "no-snow": "no snow"}


def _named_columns(_ctx: object, _option: object, given: tuple[str, ...]) -> dict[str, str] | None:
    columns: dict[str, str] = {}
    for text in given:
        role, _, heading = (part.strip() for part in text.partition("="))
        if not heading or role.lower() in columns:
            raise SettingError(
                f"Cannot use --column {text!r}. Name each role once, like --column depth=HEADING."
            )
        columns[role.lower()] = heading
    return columns or None


decisions_option = click.option(
    "--decisions",
    metavar="FILE",
    help="Your decisions on suspect readings, in the file that `snowtools screen` writes.",
)
workers_option = click.option(
    "--workers", type=click.IntRange(min=1), help="Processes [default: all cores]."
)
override_option = click.option(
    "--override-file",
    is_flag=True,
    help="Let your options overrule the units or headings that the file states.",
)
_reading_options = headed(
    "Reading the files",
    click.option(
        "--input-units",
        metavar="UNITS",
        help="The units of a file that does not state them: in, mm, psf, kPa, depth=cm,swe=mm, ...",
    ),
    click.option(
        "--date-order",
        metavar="dmy|mdy|ymd",
        help="The order of day and month, where a file's dates leave it open.",
    ),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="ROLE=HEADING",
        callback=_named_columns,
        help="The column that holds depth, swe, load, date, site, year, month, day, doy (day of "
        "the year) or hour; repeatable.",
    ),
    *(
        click.option(
            f"--{name}-code",
            f"{name.replace('-', '_')}_codes",
            multiple=True,
            metavar="CODE",
            help=f"A number or text that stands for {meaning} in your table; repeatable.",
        )
        for name, meaning in _CODES.items()
    ),
    override_option,
)
_winter_options = headed(
    "Winter maxima",
    click.option(
        "--conversion",
        metavar="NAME",
        help="Depth to load: default, weather, tobiasson, colorado, rocky-mountain, sturm:CLASS, "
        "hill, fixed:KG/M3, europe:COUNTRY, power:A,B, pairs:FILE, tree, forest or mass-balance. "
        "[default: the method's own]",
    ),
    click.option(
        "--season",
        default="10-6",
        show_default=True,
        metavar="MONTH-MONTH",
        help="First and last month of a winter; 1-12 gives calendar years.",
    ),
    click.option("--first-winter", type=int, metavar="YEAR", help="Leave out earlier winters."),
    click.option("--last-winter", type=int, metavar="YEAR", help="Leave out later winters."),
    click.option(
        "--source",
        type=click.Choice(["any", "swe", "depth"]),
        default="any",
        show_default=True,
        help="Use only water equivalent, or only depth.",
    ),
    click.option(
        "--coverage/--no-coverage",
        default=True,
        help="Drop winters that lack readings in the months of peak snow. [default: on]",
    ),
)
record_options = stacked(
    click.argument("inputs", nargs=-1, required=True, metavar="INPUT..."),
    _reading_options,
    _winter_options,
)


def reading_arguments(options: dict[str, Any]) -> dict[str, Any]:
    from snowtools.records.options import ReadOptions

    return {field.name: options[field.name] for field in dataclasses.fields(ReadOptions)}


def winter_rules(options: dict[str, Any]) -> "WinterRules":
    from snowtools.maxima import WinterRules

    season = re.fullmatch(r"(\d{1,2})-(\d{1,2})", options["season"].strip())
    if not season:
        raise SettingError(f"Cannot read the season {options['season']!r}. Write it like 10-6.")
    named = {name: options[name] for name in ("coverage", "source", "first_winter", "last_winter")}
    return WinterRules(first_month=int(season[1]), last_month=int(season[2]), **named)


network_options = stacked(
    record_options,
    headed(
        "The network",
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
        workers_option,
        click.option("--scheduler", metavar="ADDRESS", help="Read the files on this dask cluster."),
        click.option(
            "--progress/--no-progress",
            default=True,
            help="Show progress on standard error [default: on].",
        ),
    ),
    offline_option,
)

_PASSED = ("inputs", "study_removals", "us_data", "workers", "scheduler", "progress")


def chain_arguments(options: dict[str, Any]) -> dict[str, Any]:
    chosen = {"rules": winter_rules(options), "conversion": options["conversion"] or "default"}
    return chosen | reading_arguments(options) | {name: options[name] for name in _PASSED}
