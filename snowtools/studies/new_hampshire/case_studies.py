"""The case study of one place (Tobiasson et al. 2002, §3 and §9)."""

import math
from dataclasses import dataclass

import pandas as pd

from snowtools.errors import InputError, SettingError
from snowtools.geo import distance_km
from snowtools.mapping.bearings import azimuth
from snowtools.studies.new_hampshire.lines import (
    FEWEST_STATIONS,
    PAPER_FILTERS,
    Line,
    fit_line,
    require_stations,
)
from snowtools.studies.new_hampshire.published import town_named, towns
from snowtools.studies.new_hampshire.stations import (
    FIRST_ORDER,
    UNFILTERED,
    Filters,
    checked_stations,
    exclusions,
)
from snowtools.studies.new_hampshire.town_loads import feet_and_metres
from snowtools.units import MILE, length_unit, load_factor, load_unit

_FIRST_ORDER_RADIUS_KM = 50 * MILE


@dataclass(frozen=True, kw_only=True)
class Place:
    """Where a load is wanted.

    Parameters
    ----------
    latitude, longitude : float
        In degrees; west is negative.
    elevation_m : float
        Above sea level, in m.
    name : str, default "The site"
        For titles.
    """

    latitude: float
    longitude: float
    elevation_m: float
    name: str = "The site"

    def __post_init__(self) -> None:
        on_earth = abs(self.latitude) <= 90 and -180 <= self.longitude <= 360
        if not (on_earth and -500 <= self.elevation_m <= 9000):
            raise InputError(
                f"Latitude {self.latitude:g}, longitude {self.longitude:g} at {self.elevation_m:g} "
                "m is not a valid position. Give degrees, west negative, and metres."
            )

    @classmethod
    def of_town(cls, name: str) -> "Place":
        """Give a New Hampshire town's centre, at the elevation of its case study."""
        name = town_named(name)
        town = towns().loc[name]
        return cls(name=name, **town[["latitude", "longitude", "elevation_m"]])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CaseStudy:
    """The stations around a place and the two lines through them: evidence, not yet an answer.

    Attributes
    ----------
    place : Place
        Where the load is wanted.
    stations : pandas.DataFrame
        In kPa and m, nearest first, with radius_km, azimuth in degrees, estimated_elevation, and
        `excluded`, which is why a station is not plotted, or empty.
    nearest_values, all_values : Line
        Through the nearest stations that count, and through all that do.
    filters : Filters
        Which stations count.
    notes : tuple of str
        Reasons to distrust the lines.

    References
    ----------
    Tobiasson et al. (2002), §3.
    """

    place: Place
    stations: pd.DataFrame
    nearest_values: Line
    all_values: Line
    filters: Filters
    notes: tuple[str, ...]

    @property
    def simulated(self) -> bool:
        """Whether any station is simulated."""
        return bool(self.stations["simulated"].any())

    def tabulation(self, units: str = "psf") -> pd.DataFrame:
        """Give the stations in the form of the report's Figure 3, nearest first.

        Parameters
        ----------
        units : str, default "psf"
            The unit of the loads. Miles and feet go with psf, and km and m with any other.

        Returns
        -------
        pandas.DataFrame
            Rounded for reading, with why any station is left out.
        """
        rows, unit, factor = self.stations, load_unit(units), load_factor(units)
        metres, high = length_unit(units)
        km, far, decimals = (MILE, "mi", 0) if unit == "psf" else (1, "km", 2)
        columns = {
            "Station": rows["name"],
            "Network": rows["network"],
            "Measured": rows["source"].replace({"swe": "water equivalent"}),
            f"Radius ({far})": (rows["radius_km"] / km).round(1),
            "Azimuth (°)": rows["azimuth"].round().astype(int).replace(0, 360),
            f"Elevation ({high})": (rows["elevation_m"] / metres).round().astype("Int64"),
            f"pg ({unit})": (rows["load_50"] / factor).round(decimals),
            f"pmax ({unit})": (rows["record_max"] / factor).round(decimals),
            "Winters": rows["winters"].round().astype("Int64"),
            "No snow": rows["snow_free_winters"].round().astype("Int64"),
            "pg/pmax": rows["ratio"].round(2),
            "Left out": rows["excluded"],
        }
        return pd.DataFrame(columns | ({"Data": "simulated"} if self.simulated else {}))

    def describe(self, units: str = "psf") -> str:
        """Give each line's load at the place, its slope, and the notes, in this unit of load."""
        elevation = self.place.elevation_m
        lines = [
            f"{label}: {line.at(elevation) / load_factor(units):.3g} {load_unit(units)}, "
            f"on a slope of {line.describe(units)}"
            for label, line in (
                ("Nearest values", self.nearest_values),
                ("All values", self.all_values),
            )
        ]
        return "\n".join(
            [f"{self.place.name} at {feet_and_metres(elevation)}", *lines, *self.notes]
        )

    def __repr__(self) -> str:
        return self.describe()


def case_study(
    place: Place | str,
    stations: pd.DataFrame,
    *,
    radius_km: float = 25 * MILE,
    nearest: int = 6,
    filters: Filters | None = PAPER_FILTERS,
) -> CaseStudy:
    """Tabulate the stations around a place, and fit their 50-year loads to elevation.

    Parameters
    ----------
    place : Place or str
        Anywhere, or the name of a New Hampshire town.
    stations : pandas.DataFrame
        From `station_loads` or `design_loads(method="crrel").table`, or any table with latitude,
        longitude, elevation_m and load_50 (kPa, unless a column `unit` says otherwise). The
        filters also need winters, and record_max or ratio.
    radius_km : float, default 40.2
        The study used 25 to 30 miles. First-order stations count up to 50 miles away.
    nearest : int, default 6
        The stations of the nearest-values line. The study used 6 to 9.
    filters : Filters or None, optional
        Which stations count; by default those of §9. None keeps all, as in Figure 4.

    Returns
    -------
    CaseStudy

    References
    ----------
    Tobiasson et al. (2002), §3 and §9.

    Examples
    --------
    >>> from snowtools.studies import new_hampshire as nh
    >>> study = nh.case_study("Salisbury", nh.salisbury_stations(), filters=None)
    >>> print(study.all_values.describe())
    2.55 ± 0.62 psf per 100 ft from 40 stations
    """
    if not 0 < radius_km < math.inf:
        raise SettingError(f"The radius is {radius_km:g} km. Give a positive distance.")
    if not (nearest >= FEWEST_STATIONS and nearest % 1 == 0):
        raise SettingError(f"nearest is {nearest}. Give a whole number, {FEWEST_STATIONS} or more.")
    place = place if isinstance(place, Place) else Place.of_town(place)
    filters, everywhere = filters or UNFILTERED, checked_stations(stations)
    table = _around(place, everywhere, radius_km)
    table["excluded"] = exclusions(table, filters)
    require_stations(
        table["excluded"],
        f"within {radius_km / MILE:.0f} miles ({radius_km:.0f} km)",
        "Check the place, widen the radius or loosen the filters.",
    )
    used = table[table["excluded"] == ""]
    lines = {"nearest": fit_line(used.head(int(nearest))), "all": fit_line(used)}
    notes = [text for name, line in lines.items() for text in _cautions(name, line, place)]
    if len(used) < nearest:
        notes.append(f"Only {len(used)} stations can be used, so the two lines are the same.")
    if unplaced := everywhere[["latitude", "longitude"]].isna().any(axis=1).sum():
        notes.append(f"Stations left out because they have no position: {unplaced}.")
    return CaseStudy(
        place=place,
        stations=table,
        nearest_values=lines["nearest"],
        all_values=lines["all"],
        filters=filters,
        notes=tuple(notes),
    )


def _around(place: Place, stations: pd.DataFrame, radius_km: float) -> pd.DataFrame:
    ends = (place.latitude, place.longitude, stations["latitude"], stations["longitude"])
    # To the millimetre, so that stations printed at one radius tie and keep their order.
    table = stations.assign(radius_km=distance_km(*ends).round(6), azimuth=azimuth(*ends))
    limit = table["radius_km"] - 1e-6
    far_reaching = (table["network"] == FIRST_ORDER) & (limit <= _FIRST_ORDER_RADIUS_KM)
    inside = table[(limit <= radius_km) | far_reaching]
    return inside.sort_values("radius_km", kind="stable", ignore_index=True)


def _cautions(name: str, line: Line, place: Place) -> list[str]:
    cautions, heights = [], line.stations["elevation_m"]
    if line.slope < 0:
        cautions.append(f"The {name}-values line falls with elevation: do not trust it.")
    if not heights.min() <= place.elevation_m <= heights.max():
        side = "above" if place.elevation_m > heights.max() else "below"
        cautions.append(f"The {name}-values line is extrapolated: the site is {side} its stations.")
    return cautions
