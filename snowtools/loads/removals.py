"""The winters whose maximum a removal changed: what they had, who removed it, and why."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from snowtools.errors import SnowtoolsError
from snowtools.loads.evidence import decisions_on, site_records
from snowtools.loads.recipe import chosen_conversion
from snowtools.loads.result import Result, Site
from snowtools.loads.settings import Settings
from snowtools.loads.station_result import SiteLoads
from snowtools.maxima import winter_maxima
from snowtools.maxima.decisions import Decision
from snowtools.maxima.readings import readings_of
from snowtools.records import Record
from snowtools.units import load_factor

_COLUMNS = {"winter": int, "reported": float, "load": float, "reviewed": bool, "reason": object}


def removed_winters(result: Result, site: Site) -> pd.DataFrame:
    """A row for each: `winter`, its `reported` load, its `load` now (NaN if none) and the `reason`.

    Loads are in the result's unit. `reviewed` tells a reviewer's decision from a gross error that
    the screens left out. The table is empty where the readings are not at hand.
    """
    tables = []
    if isinstance(result, SiteLoads) and (
        len(result.decisions) or result.suspects["removed"].any()
    ):
        errors = result.suspects[result.suspects["removed"]]
        for record in site_records(result, site)[0]:
            station, settings = record.station.id, result.facts.settings
            screened = _reasons(record, decisions_on(errors, station, "remove"), settings)
            reviewed = _reasons(record, decisions_on(result.decisions, station), settings)
            if reasons := screened | reviewed:
                table = pd.DataFrame({"reason": reasons, "reported": _reported(record, settings)})
                table = table.loc[sorted(reasons)].rename_axis("winter").reset_index()
                tables.append(table.assign(reviewed=table["winter"].isin(list(reviewed))))
    if not tables:
        return pd.DataFrame(columns=list(_COLUMNS)).astype(_COLUMNS)
    table = pd.concat(tables).sort_values("reported").drop_duplicates("winter", keep="last")
    maxima = site.maxima.dropna(subset="winter")
    table["load"] = table["winter"].map(maxima.set_index("winter")["load"]).astype(float)
    changed = table["reported"].notna() & ~np.isclose(table["load"], table["reported"])
    return table.loc[changed, list(_COLUMNS)].sort_values("winter", ignore_index=True)


def _reasons(record: Record, decisions: Sequence[Decision], settings: Settings) -> dict[int, str]:
    """Each winter in which a removal covers a reading, with the reasons that were given."""
    found: dict[int, dict[str, None]] = {}
    series = readings_of(record, settings.rules)
    for made in decisions:
        if made.decision == "remove" and (readings := series.get(made.element)):
            rows = slice(*np.searchsorted(readings.days, [made.first, made.last + 1]))
            for winter in np.unique(readings.in_winters(readings.winters)[rows]).tolist():
                found.setdefault(winter, {})[made.reason] = None
    return {winter: "; ".join(filter(None, reasons)) for winter, reasons in found.items()}


def _reported(record: Record, settings: Settings) -> pd.Series:
    try:
        maxima = winter_maxima(record, conversion=chosen_conversion(settings), rules=settings.rules)
    except SnowtoolsError:
        return pd.Series(dtype=float)
    maxima = maxima.dropna(subset="winter").astype({"winter": int})
    return maxima.set_index("winter")["load"] / load_factor(settings.units)
