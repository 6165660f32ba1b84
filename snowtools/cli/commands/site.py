from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from snowtools.cli.options import (
    TITLE_BLOCK,
    format_option,
    offline_option,
    title_block_options,
    units_option,
)
from snowtools.cli.output import note, print_table, require_web_page, say
from snowtools.errors import SettingError
from snowtools.report.screen import terminal_width, wrapped

if TYPE_CHECKING:
    import pandas as pd

    from snowtools.studies.national.map.place import PlaceLoads


# Unknown options pass as arguments, so that a longitude may start with a minus sign.
@click.command("site", context_settings={"ignore_unknown_options": True})
@click.argument("place", nargs=-1, required=True, metavar="PLACE")
@click.option(
    "--elevation",
    metavar="HEIGHT",
    help="The site's elevation, with its unit: 5280ft or 1609m. [estimated]",
)
@click.option(
    "--model",
    default="best",
    metavar="NAME",
    help="The map's model, as for `map`; rgam is the study's own, and has no interval. [best]",
)
@click.option("--nearest", type=click.IntRange(min=1), default=5, help="Stations to list. [5]")
@click.option(
    "--interpolate-covariates",
    is_flag=True,
    help="Give the earlier, less accurate estimate, without NOAA's normals.",
)
@click.option(
    "--records/--no-records", default=True, help="Add what the nearest records give. [on]"
)
@click.option(
    "--decisions", metavar="FILE", help="Your decisions on those records' suspect readings."
)
@click.option("--report", metavar="FILE.html", help="Also write the study as a report.")
@click.option("--export", metavar="FILE.xlsx|.csv", help="Also save it for a spreadsheet.")
@title_block_options
@units_option
@format_option
@offline_option
def command(
    place: tuple[str, ...],
    elevation: str | None,
    table_format: str,
    report: str | None,
    export: str | None,
    **options: Any,
) -> None:
    """A US site study: the national study's map beside the records nearby.

    The map interpolates the study's 7,946 sites (Bean et al. 2021), and the records are those of
    the six nearest stations. The values are research results, not the building code's. PLACE is
    a town, or a latitude and longitude in degrees with west negative: 39.74 -104.99. The first
    call fits the map and keeps it in the cache.

    Try: snowtools site "Bozeman, MT" --elevation 4820ft
    """
    from snowtools.studies.national.map.place import loads_at
    from snowtools.units import parse_elevation

    for word in place:
        if word.startswith("--"):
            raise click.NoSuchOption(word, ctx=click.get_current_context())
    names = {name: options.pop(name) for name in TITLE_BLOCK}
    _check_outputs(report, export, options["decisions"], any(names.values()))
    result = loads_at(
        " ".join(place),
        elevation_m=None if elevation is None else parse_elevation(elevation),
        progress=note_progress,
        **options,
    )
    _print_study(result, table_format)
    if report:
        result.report(report, **names)
        note(f"Wrote {report}.")
    if export:
        result.export(export)
        note(f"Wrote {export}.")


def _check_outputs(
    report: str | None, export: str | None, decisions: str | None, named: bool
) -> None:
    if named and not report:
        raise SettingError("--project, --author and --checker go with --report FILE.html.")
    if report:
        require_web_page(report)
    if export:
        from snowtools.report.spreadsheet import check_suffix

        check_suffix(export)
        if decisions and Path(export).resolve() == Path(decisions).resolve():
            raise SettingError(f"{export} holds your decisions. Give --export another name.")


def _print_study(result: "PlaceLoads", table_format: str) -> None:
    from snowtools.report.text import as_text
    from snowtools.studies.national.map import site_tables
    from snowtools.studies.national.map.model import RESEARCH_ONLY

    # For programs, standard output stays one table.
    tell, width = say if table_format == "table" else note, terminal_width()

    def paragraph(*sentences: str, hanging: str = "") -> None:
        if lines := [line for text in sentences for line in wrapped(text, width, hanging=hanging)]:
            tell("\n".join(["", *lines]))

    tell("\n".join(wrapped(site_tables.heading(result), width)) + "\n")
    if table_format == "table":
        say(as_text(_aligned(site_tables.side_by_side(result))))
    else:
        print_table(result.loads, table_format)
    paragraph(site_tables.sources(result))
    paragraph(*result.reconciliation)
    paragraph(" ".join([site_tables.LOAD_FACTOR, *site_tables.interval_meanings(result)]))
    if result.elevation_guessed:
        paragraph(f"{result.elevation_note.removesuffix('.')} (--elevation).")
    if result.records and len(result.records.stations):
        tell(f"\nThe records, with their own loads in {result.unit}:")
        tell(as_text(_aligned(site_tables.record_rows(result))))
        paragraph(*site_tables.record_remarks(result), hanging="  ")
    tell(f"\nThe study's nearest stations, with their loads in {result.unit}:")
    tell(as_text(_aligned(site_tables.site_rows(result))))
    paragraph(*result.explanation, hanging="  ")
    paragraph(RESEARCH_ONLY)


def _aligned(table: "pd.DataFrame") -> "pd.DataFrame":
    """Numbers that are text already are set to the right."""
    for name in table.columns:
        if table[name].astype(str).str.fullmatch(r"[\d,.]*( %)?").all():
            cells = table[name].astype(str)
            table[name] = cells.str.rjust(max(len(name), cells.str.len().max()))
    return table


def note_progress(share: float, step: str) -> None:
    if share == 0:
        note("This map is fitted once, and then kept in the cache.")
    note(f"{100 * share:3.0f} %  {step}")
