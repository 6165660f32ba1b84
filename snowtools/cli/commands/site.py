from typing import TYPE_CHECKING

import click

from snowtools.cli.options import format_option, offline_option, units_option
from snowtools.cli.output import note, print_table, say
from snowtools.report.screen import terminal_width, wrapped

if TYPE_CHECKING:
    import pandas as pd

    from snowtools.studies.national.map.place import PlaceLoads

_LABELS = {"load_50": "50-year", "rtl_I": "I", "rtl_II": "II", "rtl_III": "III", "rtl_IV": "IV"}


# Unknown options pass as arguments, so that a longitude may start with a minus sign.
@click.command("site", context_settings={"ignore_unknown_options": True})
@click.argument("place", nargs=-1, required=True, metavar="PLACE")
@click.option(
    "--elevation", metavar="HEIGHT", help="Of the site, with its unit: 5280ft, 1609m. [a guess]"
)
@click.option(
    "--model",
    default="best",
    metavar="NAME",
    help="As for `map`; rgam is the study's own, and has no interval. [best]",
)
@click.option("--nearest", type=click.IntRange(min=1), default=5, help="Stations to list. [5]")
@click.option(
    "--interpolate-covariates",
    is_flag=True,
    help="Give the earlier, less accurate estimate, without NOAA's normals.",
)
@units_option
@format_option
@offline_option
def command(
    place: tuple[str, ...],
    elevation: str | None,
    model: str,
    nearest: int,
    interpolate_covariates: bool,
    units: str,
    table_format: str,
) -> None:
    """Mapped US loads at a town or a position, with the nearest stations.

    Interpolates the national study's 7,946 sites (Bean et al. 2021). The values are research
    results, not the building code's. PLACE is a town, or a latitude and longitude in degrees
    with west negative: 39.74 -104.99. The first call fits the map and keeps it in the cache.

    Try: snowtools site "Bozeman, MT" --elevation 4820ft
    """
    from snowtools.report.text import as_text
    from snowtools.studies.national.map.model import RESEARCH_ONLY
    from snowtools.studies.national.map.place import loads_at
    from snowtools.units import parse_elevation

    for word in place:
        if word.startswith("--"):
            raise click.NoSuchOption(word, ctx=click.get_current_context())
    result = loads_at(
        " ".join(place),
        elevation_m=None if elevation is None else parse_elevation(elevation),
        units=units,
        nearest=nearest,
        model=model,
        progress=note_progress,
        interpolate_covariates=interpolate_covariates,
    )
    # For programs, standard output stays one table.
    tell, width = say if table_format == "table" else note, terminal_width()

    def paragraph(*sentences: str, hanging: str = "") -> None:
        lines = (line for text in sentences for line in wrapped(text, width, hanging=hanging))
        tell("\n".join(["", *lines]))

    tell("\n".join(wrapped(_heading(result), width)) + "\n")
    if table_format == "table":
        say(as_text(_loads(result)))
    else:
        print_table(result.loads, table_format)
    if "rtl_II_lower" in result.loads:
        paragraph(
            "A station here would have a Category II load within the interval nine times in ten."
        )
    if result.elevation_guessed:
        paragraph(f"{result.elevation_note.removesuffix('.')} (--elevation).")
    tell(f"\nNearest stations, with their loads in {result.unit}:")
    tell(as_text(_stations(result)))
    paragraph(*result.explanation, hanging="  ")
    paragraph(RESEARCH_ONLY)


def note_progress(share: float, step: str) -> None:
    if share == 0:
        note("This map is fitted once, and then kept in the cache.")
    note(f"{100 * share:3.0f} %  {step}")


def _heading(result: "PlaceLoads") -> str:
    from snowtools.units import FOOT

    height = f"{result.elevation_m / FOOT:,.0f} ft ({result.elevation_m:,.0f} m)"
    return f"{result.location} at {'a guessed ' * result.elevation_guessed}{height}"


def _loads(result: "PlaceLoads") -> "pd.DataFrame":
    import pandas as pd

    from snowtools.report.text import load_text, range_text

    row, unit = result.loads.iloc[0], result.unit
    labels = [
        label if name == "load_50" else f"Category {label}" for name, label in _LABELS.items()
    ]
    values = [load_text(row[name], unit).rjust(10) for name in _LABELS]
    table = pd.DataFrame({"": labels, f"load ({unit})": values}, list(_LABELS))
    if "rtl_II_lower" in row:
        interval = range_text(row["rtl_II_lower"], row["rtl_II_upper"], unit)
        table["90 % interval"] = pd.Series({"rtl_II": interval})
    return table if row["status"] == "ok" else table.assign(status=row["status"])


def _stations(result: "PlaceLoads") -> "pd.DataFrame":
    """In the units of the sentences that follow it."""
    from snowtools.report.text import load_text
    from snowtools.units import FOOT, MILE

    near = result.nearest
    far, high = (("miles", MILE), ("feet", FOOT)) if result.unit == "psf" else (("km", 1), ("m", 1))
    lengths = {
        far[0]: (near["distance_km"] / far[1]).round(1),
        high[0]: (near["elevation_m"] / high[1]).round(),
    }
    loads = near[list(_LABELS)].rename(columns=_LABELS)
    if result.unit != "psf":
        loads = loads.map(lambda load: load_text(load, result.unit).rjust(6))
    else:  # The study gives whole psf.
        loads = loads.round()
    return near[["name", "state"]].assign(**lengths).join(loads)
