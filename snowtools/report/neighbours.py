"""A site's winters beside its neighbours', for the report and the workbench."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from snowtools.loads.neighbour_flags import Verdicts
from snowtools.loads.neighbourhood import Neighbourhood, Witness
from snowtools.loads.result import Result
from snowtools.loads.station_result import SiteLoads
from snowtools.report.text import load_text
from snowtools.units import length_unit

_MOST_WINTERS = 4  # as many as fit across a page


def run_verdicts(result: Result) -> Verdicts | None:
    """None if the result has too few stations with positions."""
    if not isinstance(result, SiteLoads) or "suspect" not in result.maxima:
        return None
    sites = result.table
    around = Neighbourhood.of(sites, result.maxima, sites.get("simulated", result.simulated))
    return Verdicts(around) if around.testimony else None


def neighbours_section(verdicts: Verdicts | None, row: int, unit: str) -> dict[str, Any] | None:
    """The table for the site's heaviest winter, and the heaviest of those that are questioned."""
    if verdicts is None or np.isnan(verdicts.heard.excess[row]).all():
        return None
    loads = np.where(np.isnan(verdicts.heard.excess[row]), -1, verdicts.around.loads[row])
    named = {int(loads.argmax()), *verdicts.winters_named(row).tolist()}
    columns = sorted(sorted(named, key=lambda column: -loads[column])[:_MOST_WINTERS])
    return table_beside_neighbours(verdicts.around, row, columns, unit)


def table_beside_neighbours(
    around: Neighbourhood, row: int, columns: Sequence[int], unit: str
) -> dict[str, Any] | None:
    """A line for the site and for each witness; None if these winters have too few."""
    winters = [{each.site: each for each in around.beside(row, column)} for column in columns]
    places = {site: each for winter in winters for site, each in winter.items()}
    if not places:
        return None
    size, length = length_unit(unit)

    def cells(place: Witness) -> list[str]:
        return [
            f"{place.name} ({place.site})" if place.name else place.site,
            f"{place.km:.0f}" if place.km else "here",
            "" if np.isnan(place.elevation_m) else f"{place.elevation_m / size:,.0f}",
            *(cell for winter in winters for cell in _loads(winter.get(place.site), unit)),
        ]

    years = [(f"{around.winters[column]} ({unit})", "× median") for column in columns]
    headings = ["Station", "km", f"Height ({length})", *(each for pair in years for each in pair)]
    return {
        "headings": headings,
        "numeric": [place > 0 for place in range(len(headings))],
        "rows": [cells(place) for place in sorted(places.values(), key=lambda each: each.km)],
    }


def _loads(winter: Witness | None, unit: str) -> tuple[str, str]:
    return ("", "") if winter is None else (load_text(winter.load, unit), f"{winter.ratio:.1f}")
