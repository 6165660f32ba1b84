from typing import Any

import click

from snowtools.cli.load_options import computed_loads, load_options
from snowtools.cli.options import format_option
from snowtools.cli.output import (
    print_notes,
    print_result,
    print_settings,
    refuse_to_replace,
    verbose_option,
)


@click.command("loads")
@format_option
@verbose_option
@click.option("--out", metavar="FILE", help="Also save the result, as .csv or .xlsx.")
@load_options
def command(table_format: str, out: str | None, **options: Any) -> None:
    """Design loads from files, folders or station ids.

    Prints the 20- and 50-year ground snow loads, and the reliability-targeted loads of risk
    categories I to IV. CSV and JSON add each site's position and fitted parameters.

    Try: snowtools loads kutahya --method turkey --units kPa
    """
    from snowtools.loads.left_out import error_notes

    if out:
        from snowtools.report.spreadsheet import check_suffix

        check_suffix(out)
        pairs = (options["conversion"] or "").partition(":")[2]
        refuse_to_replace(out, [*options["inputs"], *filter(None, [options["decisions"], pairs])])
    result = computed_loads(options)
    if out:  # A record may have been found in a folder.
        refuse_to_replace(out, result.stations["path"].tolist())
    print_settings(result.settings)
    # The table for people lists the gross errors itself.
    listed = set(error_notes(result.table)) if table_format == "table" else set()
    print_notes([text for text in result.notes if text not in listed])
    print_result(result, table_format)
    if out:
        result.export(out)
