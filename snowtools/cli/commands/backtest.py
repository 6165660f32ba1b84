from pathlib import Path
from typing import Any

import click

from snowtools.cli.options import format_option, offline_option, units_option
from snowtools.cli.output import note, print_notes, print_table, verbose_option
from snowtools.cli.record_options import (
    decisions_option,
    reading_arguments,
    record_options,
    winter_rules,
)
from snowtools.errors import SettingError
from snowtools.loads.methods import METHODS

_PICTURES = (".png", ".svg", ".pdf")
_PASSED = (
    *("split", "fit_winters", "min_winters", "min_snowy_share", "first_scored", "trend"),
    *("keep_suspects", "units", "conversion", "decisions", "interval", "seed", "workers"),
)


@click.command("backtest")
@click.option(
    "--method",
    "methods",
    type=click.Choice([*METHODS, "all"], case_sensitive=False),
    multiple=True,
    help="May be repeated; losses are compared with the first one's. [default: national, pooled]",
)
@click.option(
    "--split",
    type=click.Choice(["alternate", "runs", "forward"], case_sensitive=False),
    default="alternate",
    show_default=True,
    help="Odd and even winters, alternate runs of five, or earlier and later winters.",
)
@click.option(
    "--return-period",
    "return_periods",
    type=float,
    multiple=True,
    metavar="YEARS",
    help="May be repeated. [default: 10, 20, 50, 100, 1000]",
)
@click.option(
    "--fit-winters", type=int, metavar="N", help="Fit only the last N winters of each part."
)
@click.option("--min-winters", default=20, metavar="N", help="Leave out shorter records [20].")
@click.option(
    "--min-snowy-share",
    default=0.0,
    metavar="SHARE",
    help="Take only stations with snow in more than this share of winters, such as 0.9.",
)
@click.option(
    "--first-scored",
    type=int,
    metavar="YEAR",
    help="The first winter that the forward split scores.",
)
@click.option("--trend", is_flag=True, help="Also score the pooled method with a trend.")
@click.option("--keep-suspects", is_flag=True, help="Use the suspect winters too.")
@click.option("--interval", default=0.9, metavar="LEVEL", help="Of the intervals [0.9].")
@click.option("--seed", type=click.IntRange(min=0), default=0, help="Of the intervals [0].")
@click.option("--plot", metavar="FILE", help="Save the picture, as .png, .svg or .pdf.")
@click.option("--workers", type=click.IntRange(min=1), help="Processes [default: all cores].")
@format_option
@verbose_option
@units_option
@decisions_option
@record_options
@offline_option
def command(table_format: str, plot: str | None, **options: Any) -> None:
    """Test methods on winters that they have not seen.

    Fits some of each station's winters, and counts how often the others exceed the loads. A ratio
    above 1 means more often than expected: the loads are too low. It takes many stations to judge
    a rare load.

    Try: snowtools backtest FOLDER --method all --plot backtest.png
    """
    from snowtools.backtesting.run import backtest
    from snowtools.files import written_whole

    if plot is not None and Path(plot).suffix.lower() not in _PICTURES:
        raise SettingError(f"Cannot tell how to save {plot}. End its name with .png, .svg or .pdf.")
    chosen = {name: options[name] for name in ("methods", "return_periods") if options[name]}
    if "all" in options["methods"]:
        chosen["methods"] = [name for name in options["methods"] if name != "all"] + list(METHODS)
    result = backtest(
        options["inputs"],
        rules=winter_rules(options),
        **reading_arguments(options),
        **chosen,
        **{name: options[name] for name in _PASSED},
    )
    for name, value in result.settings.items():
        note(f"{name}: {value}", quiet=True)
    print_notes(result.notes)
    table = result.table.assign(data="simulated") if result.simulated else result.table
    print_table(result.summary() if table_format == "table" else table, table_format)
    if plot is not None:
        with written_whole(plot) as draft:
            result.plot().savefig(draft, dpi=150)
