import click

from snowtools.cli.options import format_option, offline_option, units_option
from snowtools.cli.output import note, print_table


@click.command("town")
@click.argument("name", nargs=-1, required=True)
@click.option(
    "--elevation",
    metavar="HEIGHT",
    help="The site's elevation, with its unit: 900ft or 274m. [that of the town's case study]",
)
@units_option
@format_option
@offline_option
def command(name: tuple[str, ...], elevation: str | None, units: str, table_format: str) -> None:
    """The 50-year ground snow load in a New Hampshire town.

    Table 1 of Tobiasson et al. (2002), adjusted by 2.1 psf per 100 ft and rounded to the nearest
    5 psf. It does not apply above 2,500 ft.

    Try: snowtools town Hanover --elevation 900ft
    """
    import pandas as pd

    from snowtools.studies.new_hampshire.town_loads import town_load
    from snowtools.units import FOOT

    result = town_load(" ".join(name), elevation, units=units)
    note(str(result))
    if elevation is None:
        note("This load holds only at that elevation. Give the site's own with --elevation.")
    note("A 50-year load from Tobiasson et al. (2002); the building code in force governs.")
    table = pd.DataFrame([vars(result)]).assign(elevation_ft=round(result.elevation_m / FOOT, 6))
    shown = ["town", "load", "unit", "elevation_ft", "elevation_m", "unrounded"]
    print_table(table[shown if table_format == "table" else [*shown, "warning"]], table_format)
