"""From an area and its records to a study."""

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from snowtools.arguments import require_switch
from snowtools.datasets.loading import load_records
from snowtools.errors import FitError, SettingError, SnowtoolsWarning
from snowtools.geo import PLACE
from snowtools.loads.station_result import DesignLoads
from snowtools.loads.stations import design_loads
from snowtools.mapping.progress import Progress
from snowtools.records.frames import is_frame
from snowtools.records.options import ReadOptions
from snowtools.region.adopted import read_adopted
from snowtools.region.area import BORDER_KM, Area, read_area
from snowtools.region.covariates import Covariates, NationalStudy
from snowtools.region.land import Land, read_land
from snowtools.region.model import RegionModel
from snowtools.region.progress import Reporter
from snowtools.region.records import (
    FARTHEST_KM,
    REACH_KM,
    collection_files,
    other_long_records,
    positioned,
    read_positions,
    within_reach,
)
from snowtools.region.study import RegionStudy
from snowtools.region.tails import station_tails
from snowtools.region.towns import listed_towns, own_towns
from snowtools.region.zones import Zoning
from snowtools.studies.national.map.elevation_guess import station_heights
from snowtools.studies.national.map.model import NationalMap

#: `Best` needs ten stations, also when a tenth of them are left out to test it.
FEWEST_STATIONS = 12
#: Why a station is not mapped.
NO_LOADS, NO_POSITION = "no loads", "no position or elevation"
FLAGGED, TOO_FAR = "flagged", "too far from the area"
NO_COVARIATES = "beyond the normals or the national map"
_TERRAIN_MARGIN_KM = 100.0  # Beyond the farthest station: three of the wider smoothing lengths.


def region_study(
    area: Any,
    records: Any = None,
    *,
    method: str = "pooled",
    positions: Any = None,
    more_records: bool = False,
    flagged: bool = True,
    elevation: Any = None,
    towns: Any = None,
    normals: bool = True,
    national_map: bool = True,
    against: Any = None,
    against_factor: float | None = None,
    load: str = "rtl_II",
    zone_limits: Sequence[float] | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> RegionStudy:
    """Map the design ground snow loads of a US state, or of any outline, from station records.

    Parameters
    ----------
    area : str, path-like or shapely polygon
        A state's name or postal code, or a GeoJSON outline in longitude and latitude.
    records : path-like, str, pandas or xarray object, Record, Network, or a list, optional
        As for `design_loads`. By default, the collection's stations and snow courses in and
        around the area, which are downloaded if need be.
    method : str, default "pooled"
        For the stations' loads, as in `design_loads`.
    positions : path-like or pandas.DataFrame, optional
        Each station's name or id, latitude, longitude and elevation, where the records lack them.
    more_records : bool, default False
        Add NOAA's other stations in the area whose snow record spans 30 years.
    flagged : bool, default True
        Whether flagged stations are mapped.
    elevation : path-like or xarray.DataArray, optional
        Your own elevation grid: GeoTIFF or NetCDF, on latitude and longitude.
    towns : path-like or pandas.DataFrame, optional
        Your own towns: name, latitude, longitude and, if known, elevation.
    normals, national_map : bool, default True
        In the conterminous US, use NOAA's normals and the national study's map as covariates.
    against : str, path-like or pandas.DataFrame, optional
        Compare with "national", "50-year", "new-hampshire", or a table of adopted loads.
    against_factor : float, optional
        The load factor with which those loads are used, such as 1.6.
    load : str, default "rtl_II"
        The load of the zones, the contour map and the counties, such as "load_50".
    zone_limits : sequence of float, optional
        The zones' upper limits, in the unit of the loads. By default, round numbers.
    progress : callable, optional
        Called as ``progress(share, text)`` when a step begins, and with a share of 1 at the end.
    **options
        Any other argument of `design_loads`, such as `units`, `scenario` or `rules`.

    Returns
    -------
    RegionStudy
        Read a town's `status` before you use its load.

    Examples
    --------
    >>> import snowtools
    >>> study = snowtools.region_study("New Mexico", against="national")  # doctest: +SKIP
    >>> study.save("new_mexico")  # doctest: +SKIP
    """
    choices = Choices(
        positions=positions,
        more_records=more_records,
        flagged=flagged,
        elevation=elevation,
        towns=towns,
        normals=normals,
        national_map=national_map,
        against=against,
        against_factor=against_factor,
        load=load,
        zone_limits=zone_limits,
    )
    return completed(lazy_study(area, records, choices, options | {"method": method}, progress))


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The arguments of `region_study` that `design_loads` does not take."""

    positions: Any
    more_records: bool
    flagged: bool
    elevation: Any
    towns: Any
    normals: bool
    national_map: bool
    against: Any
    against_factor: float | None
    load: str
    zone_limits: Sequence[float] | None

    def __post_init__(self) -> None:
        for name in ("more_records", "flagged", "normals", "national_map"):
            require_switch(name, getattr(self, name))


def lazy_study(
    area: Any, records: Any, choices: Choices, options: dict[str, Any], progress: Progress | None
) -> RegionStudy:
    """A study with its map fitted, which leaves towns and cells until they are needed."""
    zoning = Zoning.of(choices.load, choices.zone_limits, options.get("return_periods", ()))
    adopted = read_adopted(choices.against, choices.against_factor)
    model = _model(read_area(area), records, choices, options, Reporter(progress))
    _ = model.surface, model.stretch
    return RegionStudy(model, model.result.scenario, model.result.units, zoning, adopted)


def completed(study: RegionStudy) -> RegionStudy:
    """With the slow steps done, while progress is still shown."""
    _ = study.towns, study.comparison, study._model.cells
    study._model.report.finish()
    return study


def _model(
    area: Area, records: Any, choices: Choices, options: dict[str, Any], report: Reporter
) -> RegionModel:
    """The tables are read before the loads are computed, so that a bad one fails early."""
    report("inputs", f"Reading the land, towns and records of {area.name}")
    land = read_land(area, FARTHEST_KM + _TERRAIN_MARGIN_KM, choices.elevation)
    own = choices.towns
    town_list, notes = (listed_towns(area), []) if own is None else own_towns(own, land)
    height_marks = [station_heights()] if area.state or area.in_conterminous_us else []
    if choices.positions is not None:
        if records is None:
            raise SettingError("Positions are for your own records. Give those too.")
        table, assumed = read_positions(choices.positions, land)
        reading = {
            each.name: options[each.name] for each in fields(ReadOptions) if each.name in options
        }
        records = positioned(load_records(records, **reading), table)
        height_marks, notes = [*height_marks, table], [*notes, *assumed]
    inputs = collection_files(area, report) if records is None else _listed(records)
    if choices.more_records:
        files, missing = other_long_records(area, report)
        inputs, notes = [*inputs, *files], [*notes, *missing]
        for text in missing:
            warnings.warn(text, SnowtoolsWarning, stacklevel=4)
    if not inputs:
        raise FitError(_too_few(area, pd.Series([], dtype=str)))
    covariates = _covariates(area, land, choices, report)
    report("loads", "Computing the stations' loads")
    result = design_loads(inputs, **options)
    stations, omitted = _mapped_stations(result, area, covariates, choices.flagged)
    read = (choices.elevation, own, choices.positions, *result.stations["path"])
    return RegionModel(
        area=area,
        land=land,
        result=result,
        stations=stations,
        omitted=omitted,
        covariates=covariates,
        town_list=town_list,
        height_marks=_within(area, [*height_marks, result.table]),
        notes=tuple(notes),
        input_files=tuple(os.fspath(each) for each in read if isinstance(each, str | os.PathLike)),
        report=report,
    )


def _listed(records: Any) -> list:
    single = isinstance(records, str | os.PathLike) or is_frame(records)
    return list(records) if isinstance(records, Iterable) and not single else [records]


def _covariates(area: Area, land: Land, choices: Choices, report: Reporter) -> Covariates:
    if not area.in_conterminous_us:
        return Covariates()
    if not choices.national_map:
        return Covariates(choices.normals)

    def show(share: float, _text: str) -> None:
        report("inputs", "Fitting the national map, which is kept for later studies", share)

    national = NationalStudy(NationalMap.cached(progress=show), area, FARTHEST_KM, land.terrain)
    return Covariates(choices.normals, national)


def _mapped_stations(
    result: DesignLoads, area: Area, covariates: Covariates, flagged: bool
) -> tuple[pd.DataFrame, pd.Series]:
    """The stations that the map is fitted to; and for every row, why it is not one of them."""
    table = result.table[PLACE].astype(float).join(station_tails(result.distribution))
    status = result.table["status"]
    no_loads = (status == "failed") | result.table["rtl_II"].isna() | table["level"].isna()
    omitted = pd.Series("", table.index).case_when(
        [
            (no_loads, NO_LOADS),
            (table[PLACE].isna().any(axis=1), NO_POSITION),
            ((status == "flagged") & (not flagged), FLAGGED),
        ]
    )
    distance = area.distance_km(table["latitude"].where(omitted == ""), table["longitude"])
    omitted[(omitted == "") & ~within_reach(distance)] = TOO_FAR
    stations = covariates.added_to(table.assign(distance_km=distance)[omitted == ""])
    covered = stations[covariates.names].notna().all(axis=1)
    omitted[covered.index[~covered]] = NO_COVARIATES
    stations = stations[covered]
    distinct = stations.dropna(subset="step_up").drop_duplicates(["latitude", "longitude"])
    if len(distinct) < FEWEST_STATIONS or stations["distance_km"].min() > REACH_KM:
        raise FitError(_too_few(area, omitted, len(distinct)))
    return stations.assign(unseen=covariates.unseen(stations)), omitted


def _too_few(area: Area, omitted: pd.Series, usable: int = 0) -> str:
    counts = omitted[omitted != ""].value_counts()
    why = "".join(f" Left out as '{reason}': {count:,}." for reason, count in counts.items())
    remedy = "Give more records, or a larger area"
    if NO_POSITION in counts:
        remedy = "Give the stations' positions in a table: --positions FILE"
    elif area.state:
        remedy = "Give records of your own, or add NOAA's other long records: --more-records"
    return (
        f"{area.name} has too few stations for a map. It needs {FEWEST_STATIONS} with snow, at "
        f"distinct places within {FARTHEST_KM:g} km, one of them within {REACH_KM:g} km, and has "
        f"{usable}.{why} {remedy}."
    )


def _within(area: Area, tables: list[pd.DataFrame]) -> pd.DataFrame:
    """The places of these tables that have an elevation and may lie in a town of the area."""
    named = (t.assign(name=t["name"].replace("", np.nan).fillna(t.get("site", ""))) for t in tables)
    places = pd.concat([table[["name", *PLACE]] for table in named], ignore_index=True).dropna()
    west, east, south, north = area.extent(2 * BORDER_KM)
    return places[
        places["latitude"].between(south, north) & places["longitude"].between(west, east)
    ]
