from pathlib import Path
from typing import Any

import click

from snowtools.cli.load_options import interval_options, period_option
from snowtools.cli.options import number_or_name, shape_limits_in, units_option
from snowtools.cli.output import (
    note,
    print_notes,
    print_result,
    print_settings,
    say,
    verbose_option,
)
from snowtools.cli.record_options import chain_arguments, decisions_option, network_options
from snowtools.cli.scenario_options import chosen_scenario, scenario_options
from snowtools.files import SITES_FILE


@click.command("network")
@click.option("--out", metavar="FOLDER", help="Save sites.csv and result.json here.")
@click.option(
    "--format",
    "table_format",
    type=click.Choice(["table", "csv", "json"], case_sensitive=False),
    help="Print the sites' loads. [default: table, unless --out is given]",
)
@period_option
@interval_options
@decisions_option
@click.option("--remove-suspects", is_flag=True, help="Remove what the screens flag, unreviewed.")
@click.option(
    "--shape",
    default="smoothed",
    show_default=True,
    metavar="smoothed|regional|own|NUMBER",
    help="Smooth it over this network, borrow the national study's, keep each site's, or fix it.",
)
@click.option("--shape-limits", default="0,0.25", show_default=True, metavar="LOW,HIGH|none")
@units_option
@network_options
@scenario_options
@verbose_option
def command(
    out: str | None, table_format: str | None, shape: str, shape_limits: str, **options: Any
) -> None:
    """Site loads from folders of records, by the national study.

    Screens the records, merges nearby stations into sites, sorts them into tiers, smooths the GEV
    shape, refits, and solves for the targeted loads. Suspect readings are flagged, and stay in
    until you decide on them.
    """
    from snowtools.loads.result_folder import check_result_folder
    from snowtools.studies.national.network import network_loads

    if out is not None:
        check_result_folder(Path(out))
    limits = shape_limits_in(shape_limits)
    shape_choice: Any = number_or_name(shape)
    result = network_loads(
        scenario=chosen_scenario(options),
        shape=shape_choice,
        shape_limits=limits,
        **{
            name: options[name]
            for name in ("units", "decisions", "remove_suspects", "interval", "seed")
        },
        return_periods=options["return_period"],
        **chain_arguments(options),
    )
    if out is not None:
        result.save(out)
    print_settings(result.settings)
    print_notes(result.notes)
    table = result.table
    if suspect := int((table["suspect_winters"] > 0)[table["load_50"].notna()].sum()):
        note(
            f"Warning: the loads of {suspect:,} sites rest on suspect readings. Review them with "
            "`snowtools screen --decisions FILE` before you map or use them."
        )
    counts = ", ".join(f"{n:,} {status}" for status, n in table["status"].value_counts().items())
    stations = "simulated stations" if result.simulated else "stations"
    printed = table_format or ("table" if out is None else None)
    if printed:
        print_result(result, printed)
    tell = note if printed else say
    tell(f"{len(result.stations):,} {stations}, {len(table):,} sites: {counts}.")
    if out is not None:
        sites = Path(out, SITES_FILE)
        tell(f"Loads and reasons are in {sites}.")
        note(f"To map them: snowtools map {sites} --load rtl_II --grid loads.nc")
