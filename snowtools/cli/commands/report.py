from pathlib import Path
from typing import Any

import click

from snowtools.cli.load_options import computed_loads, load_options
from snowtools.cli.output import note
from snowtools.errors import SettingError


@click.command("report")
@click.option("--out", required=True, metavar="FILE.html", help="The report to write.")
@load_options
def command(out: str, **options: Any) -> None:
    """Write a calculation report: one printable HTML file.

    It takes the options of `loads`, and has 90 % intervals unless --interval gives another level.
    """
    if Path(out).suffix.lower() not in (".html", ".htm"):
        raise SettingError(f"The report is a web page. End {out} with .html.")
    from snowtools.report.calculation import write_report

    level = 0.9 if options["interval"] is None else options["interval"]
    result = computed_loads(options | {"interval": level})
    write_report(result, out)
    counts = result.table["status"].value_counts()
    note(f"Wrote {out}. Sites: {', '.join(f'{n} {status}' for status, n in counts.items())}.")
