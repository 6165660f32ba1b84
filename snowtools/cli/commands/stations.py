from typing import TYPE_CHECKING

import click

from snowtools.cli.options import format_option, offline_option
from snowtools.cli.output import note, print_table
from snowtools.units import MILE, parse_quantity

if TYPE_CHECKING:
    import pandas as pd

_PERIOD = ("first_year", "last_year")


@click.command("stations")
@click.argument("name", nargs=-1)
@click.option("--near", metavar="PLACE", help="LAT,LON, or a station's name: 'Denver, CO'.")
@click.option(
    "--within",
    metavar="DISTANCE",
    help="List only stations within this distance, such as 30km or 20mi.",
)
@click.option("--state", metavar="XX", help="Only this state, such as CO.")
@click.option(
    "--network",
    type=click.Choice(["ghcn", "snotel", "snow course"], case_sensitive=False),
    help="Only this network.",
)
@click.option("--limit", type=click.IntRange(1), default=20, show_default=True, help="Most rows.")
@click.option(
    "--sort",
    type=click.Choice(["usefulness", "distance"], case_sensitive=False),
    default="usefulness",
    show_default=True,
    help="Put long records nearby first, or sort by distance alone.",
)
@format_option
@offline_option
def command(
    name: tuple[str, ...],
    near: str | None,
    within: str | None,
    state: str | None,
    network: str | None,
    limit: int,
    sort: str,
    table_format: str,
) -> None:
    """Find station ids by name or near a place.

    Not every GHCN station measures snow; those marked in_collection have snow records. Years are
    shown where a list or a record on this machine gives them; `snowtools fetch inventory` gets
    them for every GHCN station.
    """
    from snowtools.datasets.record_lengths import with_own_periods
    from snowtools.datasets.search import ranked_stations
    from snowtools.mapping.coordinates import read_coordinates

    radius = parse_quantity(within, {"km": 1.0, "mi": MILE}, "30km") if within else None
    place = read_coordinates(near or "") or near
    found = ranked_stations(" ".join(name), place, radius, state, network, sort)
    if found.empty:
        note("No station matches. Try fewer words, or --near LAT,LON.")
    elif len(found) > limit:
        note(f"The first {limit:,} of {len(found):,} stations; --limit shows more.")
    if len(found) or table_format != "table":
        table = with_own_periods(found.head(limit))
        print_table(_for_people(table) if table_format == "table" else table, table_format)


def _for_people(table: "pd.DataFrame") -> "pd.DataFrame":
    """Narrow enough for one line a station: the years as a span, and a distance for a position."""
    first, last = (table[name].astype("Int64").astype("string") for name in _PERIOD)
    position = ["latitude", "longitude"] if "distance_km" in table else []
    return table.assign(years=first + "-" + last).drop(columns=[*_PERIOD, *position])
