import click

from snowtools.cli.options import format_option, offline_option
from snowtools.cli.output import note, print_table
from snowtools.units import MILE, parse_quantity


@click.command("stations")
@click.argument("name", nargs=-1)
@click.option("--near", metavar="PLACE", help="LAT,LON, or a station's name: 'Denver, CO'.")
@click.option("--within", metavar="DISTANCE", help="Only this near, such as 30km or 20mi.")
@click.option("--state", metavar="XX", help="Only this state, such as CO.")
@click.option(
    "--network",
    type=click.Choice(["ghcn", "snotel", "snow course"], case_sensitive=False),
    help="Only this network.",
)
@click.option("--limit", type=click.IntRange(1), default=20, show_default=True, help="Most rows.")
@format_option
@offline_option
def command(
    name: tuple[str, ...],
    near: str | None,
    within: str | None,
    state: str | None,
    network: str | None,
    limit: int,
    table_format: str,
) -> None:
    """Find station ids by name or near a place.

    Not every GHCN station measures snow; those marked in_collection have snow records.
    """
    from snowtools.datasets import find_stations

    radius = parse_quantity(within, {"km": 1.0, "mi": MILE}, "30km") if within else None
    found = find_stations(
        " ".join(name), near=near, radius_km=radius, state=state, network=network, limit=None
    )
    if found.empty:
        note("No station matches. Try fewer words, or --near LAT,LON.")
    elif len(found) > limit:
        note(f"The first {limit:,} of {len(found):,} stations; --limit shows more.")
    if len(found) or table_format != "table":
        print_table(found.head(limit), table_format)
