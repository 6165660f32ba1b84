"""The chosen winter beside that of the collection's nearby stations that are on this machine."""

from functools import lru_cache

import numpy as np
import pandas as pd

from snowtools.errors import SnowtoolsError
from snowtools.geo import distance_km
from snowtools.loads.neighbour_flags import Verdicts
from snowtools.loads.neighbourhood import Neighbourhood
from snowtools.loads.station_result import DesignLoads
from snowtools.loads.stations import design_loads
from snowtools.maxima import WinterRules
from snowtools.maxima.neighbours import FARTHEST_KM, FEWEST_WITNESSES, NEAREST
from snowtools.report.neighbours import table_beside_neighbours
from snowtools.workbench.collection import StationCollection
from snowtools.workbench.winters import Winters
from snowtools.workbench.words import markup, site_name


def neighbours_html(collection: StationCollection, winters: Winters, winter: int) -> str:
    """Nothing is downloaded for it, and it says which stations it used."""
    show, station = markup("neighbours"), winters.record.station
    placed = collection.placed[collection.placed["here"] & (collection.placed["id"] != station.id)]
    km = distance_km(station.latitude, station.longitude, placed["latitude"], placed["longitude"])
    near = placed.assign(km=km)[km <= FARTHEST_KM].nsmallest(NEAREST, "km")["id"]
    if collection.simulated or len(near) < FEWEST_WITNESSES:
        return str(show.too_few(0 if collection.simulated else len(near), FARTHEST_KM))
    others = _loads_at(tuple(near), winters.units, winters.rules)
    verdicts = None if others is None else _verdicts(winters, others)
    if verdicts is None or winter not in verdicts.around.winters:
        return str(show.beside(winter, None, "", near.tolist()))
    column = int(np.searchsorted(verdicts.around.winters, winter))
    table = table_beside_neighbours(verdicts.around, 0, [column], winters.units)
    return str(show.beside(winter, table, str(verdicts.on_winter(0, column) or ""), near.tolist()))


@lru_cache(16)
def _loads_at(stations: tuple[str, ...], units: str, rules: WinterRules) -> DesignLoads | None:
    try:
        return design_loads(list(stations), method="pooled", units=units, rules=rules)
    except SnowtoolsError:
        return None


@lru_cache(4)
def _verdicts(winters: Winters, others: DesignLoads) -> Verdicts | None:
    """The station is the first site."""
    station = winters.record.station
    sites = pd.concat([pd.DataFrame([vars(station) | {"site": station.id}]), others.table])
    maxima = pd.concat([winters.table.reset_index().assign(site=station.id), others.maxima])
    around = Neighbourhood.of(sites.assign(name=sites["name"].map(site_name)), maxima)
    return Verdicts(around) if around.testimony else None
