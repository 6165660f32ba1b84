"""A site study: the map and the records at one place, and why they and the stations differ."""

import warnings
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from snowtools.datasets.national_sites import national_sites
from snowtools.errors import DataUnavailableError, InputError, SettingError, SnowtoolsWarning
from snowtools.files import PathLike, write_text, written_whole
from snowtools.mapping.coordinates import read_coordinates, require_position
from snowtools.mapping.gazetteer import Location, find_place
from snowtools.mapping.load_map import (
    CASE_STUDY,
    CASE_STUDY_FALL,
    CASE_STUDY_RISE_M,
    CASE_STUDY_SITES,
    TOO_FAR,
)
from snowtools.mapping.progress import Progress
from snowtools.studies.national.map.elevation_guess import (
    AROUND_DEGREES,
    OFF_THE_GROUND_M,
    Guess,
    guess_elevation,
    station_heights,
    widened,
)
from snowtools.studies.national.map.explanation import Wording
from snowtools.studies.national.map.model import (
    LOADS,
    RESEARCH_ONLY,
    NationalMap,
    on_us_land,
)
from snowtools.units import FOOT, load_factor, load_unit

if TYPE_CHECKING:
    from snowtools.maxima.decisions_file import HeldDecisions
    from snowtools.studies.national.map.nearby_records import NearbyRecords

AT_HAND = "at hand"
_US_ELEVATIONS_M = (-100, 4450)  # Death Valley to Mount Whitney.
_PROFILE_POINTS, _PROFILE_MARGIN_M = 25, 50.0
_SAME_HILL_KM = 4.0  # One cell of the elevation grid.


class OffTheMapError(InputError):
    """`location` is the place, unless it was probably mistyped."""

    def __init__(self, message: str, location: Location | None = None) -> None:
        super().__init__(message)
        self.location = location


@dataclass(frozen=True)
class PlaceLoads:
    """A site study: the national study's map beside the records nearby. `loads_at` makes one.

    Parameters
    ----------
    loads : pandas.DataFrame
        One row: `latitude`, `longitude`, `elevation_m`, the columns of `NationalMap.predict`,
        `unit`, `place`, `elevation_guessed` and `load_20`; these loads are the map's. Then come
        the records' loads, from `records_load_20` to `records_rtl_II_upper`, and the ids in
        `records_stations`. `gap_by_level` and `gap_by_tail` add up to the records' Category II
        load less the map's. Both intervals allow for the error of a guessed elevation.
    nearest : pandas.DataFrame
        The nearest stations: `name`, `state`, `distance_km`, `elevation_m`, the study's loads,
        `unit`, `latitude` and `longitude`. Three more columns add up to a station's Category II
        load less the place's. `by_elevation` is the map's change from the place's elevation to the
        station's, `by_position` its change from there to the station, and `by_record` is what the
        station has beyond the map's value at the station.
    unit : str
        Of every load.
    simulated : bool
        Whether the map rests on simulated sites.
    location : Location
        The place as it was understood.
    profile : pandas.DataFrame
        The map at this position against `elevation_m`, over the stations' range: `rtl_II`, its
        bounds for a known elevation if the model has them, and `status`.
    elevation_note : str
        Where a guessed elevation comes from and how much it matters; empty if it was given.
    explanation : tuple of str
        Sentences on how the stations differ from the mapped value.
    cautions : tuple of str
        The warnings that were raised.
    records : NearbyRecords, optional
        Its table `stations` has the stations behind the records' loads, with their own loads,
        their `weight`, and the `reason` for a flag. None if no records were asked for.
    reconciliation : tuple of str
        Sentences on how the records differ from the map, or on why there are none.
    model : str
        Of the map.
    interpolate_covariates : bool
        Whether the map is the earlier one, without NOAA's normals.
    """

    loads: pd.DataFrame
    nearest: pd.DataFrame
    unit: str
    simulated: bool
    location: Location | None = None
    profile: pd.DataFrame = field(default_factory=pd.DataFrame)
    elevation_note: str = ""
    explanation: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    records: "NearbyRecords | None" = None
    reconciliation: tuple[str, ...] = ()
    model: str = "best"
    interpolate_covariates: bool = False

    @property
    def elevation_m(self) -> float:
        """The elevation that the loads are for, in metres."""
        return float(self.loads["elevation_m"].iloc[0])

    @property
    def elevation_guessed(self) -> bool:
        """Whether that elevation is a guess."""
        return bool(self.elevation_note)

    def report(
        self, path: PathLike, *, project: str = "", author: str = "", checker: str = ""
    ) -> None:
        """Write the site study as one printable HTML file.

        Parameters
        ----------
        path : str or path
            The HTML file.
        project, author, checker : str, optional
            For the report's title block, which otherwise has blanks to fill in.
        """
        from snowtools.report.page import TitleBlock
        from snowtools.studies.national.map.site_report import site_report

        write_text(path, site_report(self, TitleBlock(project, author, checker)))

    def export(self, path: PathLike) -> None:
        """Write the study for a spreadsheet. Nothing is rounded.

        Parameters
        ----------
        path : str or path
            Ending in .csv for `loads` alone, or in .xlsx for the stations and notes too.
        """
        from snowtools.report.spreadsheet import check_suffix
        from snowtools.studies.national.map.site_report import site_export

        content = site_export(self, check_suffix(path))
        with written_whole(path) as draft:
            draft.write_bytes(content)

    def __repr__(self) -> str:
        row, digits = self.loads.iloc[0], 0 if self.unit == "psf" else 2
        shown = {name: f"{row[name]:.{digits}f}" for name in row.index if name.startswith(LOADS)}
        categories = ", ".join(shown[name] for name in LOADS[1:])
        text = f"Categories I-IV: {categories} {self.unit}; 50-year load {shown['load_50']}."
        if self.location and self.location.name:
            text = f"{self.location}. {text}"
        if "rtl_II_lower" in shown:
            text += f" 90 % interval of II: {shown['rtl_II_lower']} to {shown['rtl_II_upper']}."
        if row["status"] == CASE_STUDY:
            text += " This place needs a case study."
        parts = "Simulated data." * self.simulated, text, *self.reconciliation, self.elevation_note
        return " ".join(filter(None, [*parts, RESEARCH_ONLY]))


def loads_at(
    latitude: float | str | Location,
    longitude: float | None = None,
    elevation_m: float | None = None,
    *,
    national_map: NationalMap | None = None,
    units: str = "psf",
    nearest: int = 5,
    model: str | None = None,
    progress: Progress | None = None,
    interpolate_covariates: bool = False,
    records: bool | str = True,
    decisions: "PathLike | HeldDecisions | None" = None,
) -> PlaceLoads:
    """The loads at a place in the conterminous US, by the national study's map and by the records.

    Parameters
    ----------
    latitude : float, str or Location
        Degrees north; or the whole place: 'Bozeman, MT', '45.68N 111.04W' or a `Location`.
    longitude : float, optional
        Degrees east, so negative in the United States. Only with a latitude.
    elevation_m : float, optional
        Of the site, in metres. If left out it is guessed, and the result says so.
    national_map : NationalMap, optional
        By default ``NationalMap.cached(model)``, which is fitted on first use.
    units : str
        Of the loads: 'psf' or 'kPa'.
    nearest : int
        How many stations to list.
    model : str, optional
        One of `mapping.MODELS`, in place of a `national_map`; 'best' by default.
    progress : callable, optional
        Called as ``progress(share, text)`` if the map has to be fitted.
    interpolate_covariates : bool
        Use the earlier, less accurate map, which does without NOAA's normals.
    records : bool or 'at hand'
        Add what the six nearest records of the collection give. They are downloaded on first use;
        'at hand' uses only those on this machine. A simulated map has none.
    decisions : path-like, optional
        A file of readings to remove from those records, or to keep.

    Returns
    -------
    PlaceLoads

    Raises
    ------
    PlaceError
        If the name means several places, or none. Its `choices` can be passed back in.

    References
    ----------
    Bean et al. (2021), The 2020 National Snow Load Study, ch. 7.

    Examples
    --------
    >>> from snowtools.studies.national.map.inputs import simulated_inputs
    >>> invented = NationalMap("idw", inputs=simulated_inputs())
    >>> place = loads_at("Bozeman, MT", national_map=invented)
    >>> place.location.name, place.elevation_guessed, place.simulated
    ('Bozeman, MT', True, True)
    """
    unit = load_unit(units)
    if nearest < 1:
        raise SettingError(f"nearest is {nearest}. List 1 station or more.")
    if national_map is not None and model not in (None, national_map.model):
        raise SettingError(f"The map is {national_map.model!r}, not {model!r}. Give only one.")
    if national_map is not None and interpolate_covariates > national_map.interpolate_covariates:
        raise SettingError("Give interpolate_covariates to the NationalMap, or give no map.")
    if records not in (True, False, AT_HAND):
        raise SettingError(f"records is {records!r}. Give True, False or {AT_HAND!r}.")
    if decisions is not None and not records:
        raise SettingError("The decisions apply to the records, which were turned off.")
    location = _located(latitude, longitude, national_map)
    _require_mapped(location, elevation_m)
    national_map = national_map or NationalMap.cached(
        model or "best", progress=progress, interpolate_covariates=interpolate_covariates
    )
    sites = national_map.load_map.nearest(location.latitude, location.longitude, nearest)
    sites, guess = sites.reset_index(drop=True), None
    if elevation_m is None:
        guess = _guess(national_map, location)
        elevation_m = guess.metres

    def at(heights: ArrayLike) -> pd.DataFrame:
        position = {"latitude": location.latitude, "longitude": location.longitude}
        return pd.DataFrame(position | {"elevation_m": np.asarray(heights, float)})

    loads = at([elevation_m]).join(national_map.loads_with_fall(at([elevation_m]), unit))
    fall, load_20 = loads.pop("fall").item(), loads.pop("load_20")
    loads = loads.assign(unit=unit, place=location.name, elevation_guessed=guess is not None)
    loads["load_20"] = load_20  # Programs may count columns, so a new one comes last.
    if loads["status"].item() == TOO_FAR:
        raise InputError(
            f"{location} is outside the data: the nearest site is "
            f"{sites['distance_km'].min():.0f} km away. It needs a case study."
        )
    land = national_map.ground.around(location.latitude, location.longitude, AROUND_DEGREES)
    cautions = _cautions(national_map, location, elevation_m, land)
    if fall > CASE_STUDY_FALL:
        held = not national_map.interpolate_covariates
        cautions += (Wording(loads.iloc[0]).fall(fall, held),)

    error_m = guess.error_m if guess else 0.0
    lowest, highest = np.sort([elevation_m, *sites["elevation_m"]])[[0, -1]]
    span = _less(lowest, _PROFILE_MARGIN_M), highest + _PROFILE_MARGIN_M
    profile, level, at_ends, there = _category_ii(
        national_map,
        unit,
        at(np.linspace(*span, _PROFILE_POINTS)),
        at(sites["elevation_m"]),
        at([_less(elevation_m, error_m), elevation_m + error_m]),
        sites.drop(columns="region"),
    )
    if guess and "rtl_II_lower" in loads:
        loads = widened(loads, *at_ends[["rtl_II"]].to_numpy())
    stations = sites[["name", "state", "distance_km", "elevation_m"]]
    stations = stations.join(sites[list(LOADS)] / load_factor(unit)).assign(
        unit=unit,
        latitude=sites["latitude"],
        longitude=sites["longitude"],
        by_elevation=level["rtl_II"] - loads["rtl_II"].item(),
        by_position=there["rtl_II"] - level["rtl_II"],
        by_record=lambda table: table["rtl_II"] - there["rtl_II"],
    )
    wording = Wording(loads.iloc[0])
    place = PlaceLoads(
        *(loads, stations, unit, national_map.simulated, location, profile),
        elevation_note=wording.guess(guess.source, at_ends) if guess else "",
        explanation=wording.stations(stations),
        cautions=cautions,
        model=national_map.model,
        interpolate_covariates=national_map.interpolate_covariates,
    )
    if records and not national_map.simulated:
        # The fits are slow to import, and the map does without them.
        from snowtools.studies.national.map.reconciliation import with_records

        download = records != AT_HAND
        place = with_records(place, national_map, at_ends["rtl_II"], decisions, download=download)
    for text in place.cautions:
        warnings.warn(text, SnowtoolsWarning, stacklevel=2)
    return place


def _less(metres: float, drop: float) -> float:
    """Lower by `drop`, but not into the sea."""
    return max(metres - drop, min(metres, 0))


def _guess(national_map: NationalMap, location: Location) -> Guess:
    stations = national_map.load_map.sites[["name", "latitude", "longitude", "elevation_m"]]
    if not national_map.simulated:
        stations = pd.concat([stations, station_heights()], ignore_index=True)
    guess = guess_elevation(location, national_map.ground, stations)
    if guess is None:
        raise InputError(f"The elevation grid has no value at {location}. Give the elevation.")
    return guess


def _located(
    place: float | str | Location, longitude: float | None, national_map: NationalMap | None
) -> Location:
    if isinstance(place, str | Location) != (longitude is None):
        raise SettingError(
            "Give a latitude and a longitude, or one place: "
            "loads_at(45.68, -111.04, 1470) or loads_at('Bozeman, MT', elevation_m=1470)."
        )
    if isinstance(place, Location):
        return place
    if not isinstance(place, str):
        return Location(*require_position(place, longitude))  # type: ignore[arg-type]
    if position := read_coordinates(place):
        return Location(*position)
    stations = None
    if national_map is None:
        with suppress(DataUnavailableError):  # The map will say so, once the place is known.
            stations = national_sites()
    elif not national_map.simulated:
        stations = national_map.load_map.sites
    return find_place(place, stations=stations)


def _require_mapped(location: Location, elevation_m: float | None) -> None:
    """Refuse a place outside the data, before any time is spent on a fit."""
    latitude, longitude = location.latitude, location.longitude
    here, mirrored = on_us_land(
        np.full(2, float(latitude)), np.array([longitude, -longitude], float)
    )
    if not here:
        remedy = (
            f"West of Greenwich, longitudes are negative: try {-longitude:g}."
            if mirrored
            else "Elsewhere, use a station's record: `snowtools stations --near` finds some."
        )
        raise OffTheMapError(
            f"{location} is outside the data, which cover the conterminous United States. {remedy}",
            None if mirrored else location,
        )
    low, high = _US_ELEVATIONS_M
    if elevation_m is not None and not low <= elevation_m <= high:
        raise InputError(
            f"{_height(elevation_m)} is outside the data: land in the conterminous United States "
            f"lies between {low} and {high:,} m. Check the elevation and its unit."
        )


def _category_ii(national_map: NationalMap, unit: str, *tables: pd.DataFrame) -> list[pd.DataFrame]:
    """The map at each table's rows, in one pass, and across the border too, where stations are."""
    places = pd.concat(tables, keys=range(len(tables)))
    mapped = national_map.loads_with_fall(places, unit).filter(regex=r"^(rtl_II(_.*)?|status)$")
    loads = places[["elevation_m"]].join(mapped)
    table = loads.index.get_level_values(0)
    return [loads[table == number].droplevel(0) for number in range(len(tables))]


def _cautions(
    national_map: NationalMap, location: Location, elevation_m: float, land: list[float]
) -> tuple[str, ...]:
    cautions = []
    sites = national_map.load_map.nearest(location.latitude, location.longitude, CASE_STUDY_SITES)
    if elevation_m - sites["elevation_m"].max() > CASE_STUDY_RISE_M:
        cautions.append(
            f"This place is over {CASE_STUDY_RISE_M:g} m above all of the {CASE_STUDY_SITES} "
            "nearest sites, and needs a case study. Its loads are an extrapolation."
        )
    # A station on a summit shows that the land reaches higher than the cells' means.
    heights = [*land, *sites["elevation_m"][sites["distance_km"] < _SAME_HILL_KM]]
    if land and max(min(heights) - elevation_m, elevation_m - max(heights)) > OFF_THE_GROUND_M:
        cautions.append(
            f"The elevation is {_height(elevation_m)}, but the land around is at {land[0]:,.0f} "
            f"to {land[1]:,.0f} m. Check the position, the elevation and its unit."
        )
    return tuple(cautions)


def _height(metres: float) -> str:
    return f"{metres:,.0f} m ({metres / FOOT:,.0f} ft)"
