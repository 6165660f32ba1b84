from dataclasses import fields
from typing import Any

import click

from snowtools.cli.commands.map import print_points
from snowtools.cli.help import headed
from snowtools.cli.load_options import load_arguments, load_options
from snowtools.cli.options import TITLE_BLOCK, format_option, numbers_in, title_block_options
from snowtools.cli.output import note, print_notes, print_settings, say, verbose_option
from snowtools.errors import SettingError

_IN_BASIS = ("Reference period", "Target β, categories I-IV")  # The note on the basis gives them.


@click.command("region")
@click.argument("area")
@click.option("--out", metavar="FOLDER", help="Write the tables, maps and report here.")
@click.option("--at", metavar="PLACES", help="Print the loads at each row of this table.")
@format_option
@verbose_option
@title_block_options
@headed(
    "The region",
    click.option(
        "--against",
        metavar="NAME|TABLE",
        help="Compare with national, 50-year, new-hampshire, or a table of adopted loads.",
    ),
    click.option(
        "--against-factor", type=float, help="The load factor of those loads, such as 1.6."
    ),
    click.option(
        "--positions",
        metavar="TABLE",
        help="A table of positions, for stations whose records have none.",
    ),
    click.option("--more-records", is_flag=True, help="Download NOAA's other long records too."),
    click.option("--flagged/--no-flagged", default=True, help="Map flagged stations [on]."),
    click.option(
        "--elevation", metavar="FILE", help="Your own elevation grid, as GeoTIFF or NetCDF."
    ),
    click.option("--towns", metavar="TABLE", help="Your own towns, with their elevations."),
    click.option("--normals/--no-normals", default=True, help="Use NOAA's normals in the US [on]."),
    click.option(
        "--national-map/--no-national-map",
        default=True,
        help="Use the national study's map as a covariate in the US [on].",
    ),
    click.option(
        "--load",
        default="rtl_II",
        metavar="COLUMN",
        help="The load that the zones and counties show [rtl_II].",
    ),
    click.option(
        "--zone-limits", metavar="A,B,...", help="The zones' upper limits [round numbers]."
    ),
)
@load_options
def command(area: str, out: str | None, at: str | None, table_format: str, **options: Any) -> None:
    """A region's study: town and county tables, a contour map, zones, a grid and a report.

    AREA is a US state or a GeoJSON outline. RECORDS are files, folders or station ids; without
    them it takes the collection's stations and snow courses in and around the area. PLACES has
    latitude, longitude and elevation_m.

    Try: snowtools region "New Mexico" --against national --out new_mexico
    """
    if not (out or at):
        raise SettingError("Give a folder for the study, or places: --out FOLDER or --at PLACES.")
    if options["against"] and not out:
        raise SettingError("The comparison is written to the study's folder. Add --out FOLDER.")
    from snowtools.mapping.tables import read_place_table
    from snowtools.region import findings
    from snowtools.region.fitting import Choices, completed, lazy_study
    from snowtools.region.folder import replaceable_files
    from snowtools.region.report import study_settings

    places = read_place_table(at) if at else None
    if out:  # Before the wait, not after it.
        tables = (at, *(options[name] for name in ("against", "positions", "elevation", "towns")))
        replaceable_files(out, filter(None, tables))
    limits = options["zone_limits"]
    options["zone_limits"] = limits and numbers_in(limits, "--zone-limits", "20,30,50")
    choices = Choices(**{each.name: options[each.name] for each in fields(Choices)})
    records = options["inputs"] or None
    study = lazy_study(area, records, choices, load_arguments(options), _ProgressNotes())
    if out:
        completed(study).save(out, **{name: options[name] for name in TITLE_BLOCK})
    print_settings({k: text for k, text in study_settings(study).items() if k not in _IN_BASIS})
    print_notes([*study._model.notes, study.basis])
    for caution in findings.cautions(study) if out else findings.station_cautions(study):
        note(f"Warning: {caution}")
    if out:  # With --at, standard output holds the table alone.
        for sentence in (*findings.summary(study), *findings.accuracy(study)):
            (note if at else say)(sentence)
        note(f"Saved in {out}: {', '.join(study.file_names)}.")
    if places is not None:
        print_points(places, study.at(places), study.units, table_format)


class _ProgressNotes:
    """A line when the step changes, and at every tenth of the whole."""

    shown: tuple[str, int] | None = None

    def __call__(self, share: float, step: str) -> None:
        if share < 1 and (step, int(10 * share)) != self.shown:
            self.shown = step, int(10 * share)
            note(f"{100 * share:3.0f} %  {step}", quiet=True)


# The options are those of `loads`, but the records may be left out and the method is our own.
_parameters = {parameter.name: parameter for parameter in command.params}
_parameters["inputs"].required, _parameters["inputs"].metavar = False, "[RECORDS]..."
_parameters["method"].default = "pooled"
