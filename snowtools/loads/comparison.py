"""What a load can be held against: the national study's value, and the other methods' loads."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from snowtools.datasets.national_sites import national_sites
from snowtools.datasets.store import find_local
from snowtools.errors import SnowtoolsError
from snowtools.flags import error_flag, in_words
from snowtools.geo import PLACE, chord_to_km, unit_vectors
from snowtools.loads.chain import solve_loads
from snowtools.loads.evidence import decisions_on, readings_used, site_records
from snowtools.loads.methods import METHODS
from snowtools.loads.result import Result, Site, SiteChoice
from snowtools.loads.settings import Settings
from snowtools.loads.station_result import DesignLoads, SiteLoads
from snowtools.loads.stations import fit_inputs
from snowtools.loads.table import load_columns
from snowtools.maxima import WinterRules
from snowtools.maxima.clustering import KM_PER_UNIT, METRES_PER_UNIT, SITE_DISTANCE
from snowtools.maxima.decisions import Decision
from snowtools.maxima.decisions_file import HeldDecisions
from snowtools.maxima.readings import ELEMENTS, record_days
from snowtools.records import Record, Source, Station
from snowtools.units import KPA_PER_MM_WATER, load_factor

_PUBLISHED = "pinned/national_loads.csv"
_CANDIDATES = 3


def same_sites(ours: pd.DataFrame, theirs: pd.DataFrame) -> tuple[np.ndarray, ...]:
    """For each of our places: their closest row, its km, and whether the two are one site.

    They are if the study would have merged them (Bean et al. 2021, §4.4).
    """
    tree = KDTree(unit_vectors(theirs["latitude"], theirs["longitude"]))
    chords, near = tree.query(unit_vectors(ours["latitude"], ours["longitude"]), _CANDIDATES)
    km, rise = chord_to_km(chords), theirs["elevation_m"].to_numpy()[near]
    rise = rise - ours[["elevation_m"]].to_numpy(float)
    apart = km / KM_PER_UNIT + np.abs(rise) / METRES_PER_UNIT
    best = np.arange(len(near)), apart.argmin(axis=1)
    return near[best], km[best], apart[best] <= SITE_DISTANCE


@cache
def _published(_source: Path) -> pd.DataFrame:
    return national_sites()


def study_values(sites: pd.DataFrame, units: str = "psf") -> pd.DataFrame:
    """The national study's published loads for each row of `sites`, which has PLACE.

    The columns are name, km, the loads in `units`, `found`, and `note`: a sentence that names the
    study's site, or says why there is none. Nothing is downloaded.
    """
    loads = load_columns((20, 50))
    values = pd.DataFrame(np.nan, range(len(sites)), ["km", *loads]).assign(name="", found=False)
    values["note"] = "The national study cannot be looked up without a position and an elevation."
    placed = np.flatnonzero(sites[PLACE].notna().all(axis=1))
    if len(placed) and (source := find_local(_PUBLISHED)) is None:
        values.loc[placed, "note"] = (
            "The national study's table is not on this machine. `snowtools fetch pinned` gets it."
        )
    elif len(placed):
        theirs, ours = _published(source), sites.iloc[placed]
        rows, km, same = same_sites(ours, theirs)
        closest = theirs.iloc[rows]
        rise = closest["elevation_m"].to_numpy() - ours["elevation_m"].to_numpy(float)
        values.loc[placed, "note"] = list(map(_note, closest["name"], km, rise, same))
        found = placed[same]
        values.loc[found, loads] = closest[loads].to_numpy()[same] / load_factor(units)
        values.loc[found, "km"], values.loc[found, "found"] = km[same], True
        values.loc[found, "name"] = closest["name"].to_numpy()[same]
    return values[["name", "km", *loads, "found", "note"]].set_axis(sites.index)


def _note(name: str, km: float, rise: float, same: bool) -> str:
    level = f"{abs(rise):,.0f} m {'lower' if rise < 0 else 'higher'}"
    where = f"{km:.{int(km < 10)}f} km away and {level if round(rise) else 'at the same height'}"
    if same:
        return f"The national study's site is {name}, {where}."
    if km > 100:
        return "The national study has no site within 100 km."
    return f"The national study has no site here. Its closest, {name}, is {where}."


def other_methods(result: Result, site: SiteChoice = None) -> pd.DataFrame:
    """One site's loads by each method but the result's own, in its unit and under its scenario.

    The columns are method, winters, the loads, status and reason. Each method sees the site alone,
    on the same winters and readings, and applies its own fit and, unless one was chosen, its own
    conversion. Where the readings are not at hand, or several stations make the site, it gets the
    site's winter maxima; `attrs["from_maxima"]` says so.
    """
    result = result.as_loads()
    chosen = result.site_at(result.row_of(site))
    return in_words(methods_at(result, chosen, site_records(result, chosen)[0]))


def methods_at(result: Result, site: Site, records: list[Record]) -> pd.DataFrame:
    """`other_methods`, with `flags`, for a site whose records have been looked for."""
    used, of_stations = result.facts.settings, isinstance(result, DesignLoads)
    settings = Settings(units=result.units, chosen_scenario=result.scenario)
    # A network's removals are not all in its decisions, and an opened result may lack a choice.
    if whole := of_stations and used.inputs is not None and len(records) == 1:
        assert isinstance(result, SiteLoads)
        record, rules = same_winters(result, site, records[0])
        settings = replace(settings, rules=rules, conversion=used.conversion)
    else:
        record = _maxima_record(site, result.units)
    settings = replace(settings, inputs=record, decisions=keeping_all(record))
    rows = [
        {"method": method, **_only_row(replace(settings, method=method))}
        for method in METHODS
        if not (of_stations and method == used.method)
    ]
    columns = ["method", "winters", *load_columns((20, 50)), "status", "flags"]
    table = pd.DataFrame(rows, columns=columns).astype({"winters": "Int64"})
    table["winters"] = table["winters"].mask(table["status"] == "failed")
    table.attrs["from_maxima"] = not whole
    return table


def same_winters(result: SiteLoads, site: Site, record: Record) -> tuple[Record, WinterRules]:
    """The record and rules that, with `keeping_all`, give another method this result's winters."""
    return readings_used(result, site, record), replace(result.facts.settings.rules, coverage=False)


def keeping_all(record: Record) -> HeldDecisions:
    """Decisions under which no method leaves out a reading as a gross error."""
    first, last = record_days(record)[[0, -1]].tolist()
    held = [element for element, column in ELEMENTS.items() if column in record.values]
    made = [Decision(record.station.id, element, first, last, "keep") for element in held]
    return HeldDecisions().deciding(made)


def _only_row(settings: Settings) -> pd.Series:
    try:
        return solve_loads(*fit_inputs(settings), settings).iloc[0]
    except SnowtoolsError as error:
        return pd.Series({"status": "failed", "flags": (error_flag("refused", error),)})


def _maxima_record(site: Site, units: str) -> Record:
    kept, row = site.maxima[site.maxima["kept"]], site.row
    water = kept["load"].to_numpy(float) * load_factor(units) / KPA_PER_MM_WATER
    station = Station(str(row.get("site", "cell")), "", *(row.get(name, np.nan) for name in PLACE))
    values = pd.DataFrame({"swe_mm": water}, kept["winter"].to_numpy(int))
    return Record(station, values, Source("the winter maxima", "table"), "winter")


def with_nothing_removed(result: Result, records: list[Record]) -> pd.Series | None:
    """A station's row without its reviewer's decisions; None if that cannot be computed alone."""
    used = result.facts.settings
    if not isinstance(result, DesignLoads) or len(records) != 1 or used.inputs is None:
        return None
    pools_sites = len(result.stations) > 1 and "clustering" in METHODS[used.method].options
    if pools_sites or not decisions_on(result.decisions, records[0].station.id):
        return None
    row = _only_row(replace(used, inputs=records, decisions=None, interval=None))
    return None if row["status"] == "failed" else row
