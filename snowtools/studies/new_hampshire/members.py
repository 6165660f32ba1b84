"""Six ways of reading a case study, after the committee's members (Tobiasson et al. 2002, §4).

Only the arithmetic is here. The members also weighed terrain and scatter by eye.
"""

import math
from dataclasses import replace

import pandas as pd

from snowtools.errors import FitError, SettingError
from snowtools.geo import distance_km
from snowtools.studies.new_hampshire.case_studies import CaseStudy, Place
from snowtools.studies.new_hampshire.lines import fit_line
from snowtools.studies.new_hampshire.published import ELEVATION_FACTOR, PSF_PER_100_FT, towns
from snowtools.studies.new_hampshire.stations import NON_NWS, exclusions
from snowtools.studies.new_hampshire.town_loads import adjusted
from snowtools.units import MILE, load_factor, load_unit

_NEAREST = 8  # The researchers added a few to the nearest six; one engineer sought six to eight.
_STEEPEST = 50 * PSF_PER_100_FT


def _qualified(stations: pd.DataFrame, winters: int, ratio: float) -> pd.DataFrame:
    return stations[(stations["winters"] >= winters) & (stations["ratio"].round(9) <= ratio)]


def _researchers(stations: pd.DataFrame) -> pd.DataFrame:
    return _qualified(stations, 15, 1.6).head(_NEAREST)


def _weighed_snow(stations: pd.DataFrame) -> pd.DataFrame:
    good = _qualified(stations, 20, 1.5 - 1e-9)
    weighed = good["network"] == NON_NWS
    wanted = min(max(weighed.sum(), 6), _NEAREST)
    return pd.concat([good[weighed], good[~weighed]]).head(wanted)


def _close(stations: pd.DataFrame) -> pd.DataFrame:
    return stations[stations["radius_km"] < 15 * MILE - 1e-6]


def _fifteen_winters(stations: pd.DataFrame) -> pd.DataFrame:
    good = _qualified(_close(stations), 15, 1.75)
    return good[(good["network"] == NON_NWS) | (good["ratio"].round(9) <= 1.5)]


def _twenty_winters(stations: pd.DataFrame) -> pd.DataFrame:
    return _qualified(_close(stations), 20, 1.5)


def _new_line(stations: pd.DataFrame, elevation_m: float, _slope: float) -> float:
    return float(fit_line(stations).at(elevation_m))


def _carried(stations: pd.DataFrame, elevation_m: float, slope: float) -> pd.Series:
    if stations.empty:
        raise FitError("No station qualifies.")
    return adjusted(stations["load_50"], stations["elevation_m"], elevation_m, slope)


def _average(stations: pd.DataFrame, elevation_m: float, slope: float) -> float:
    return float(_carried(stations, elevation_m, slope).mean())


def _midpoint(stations: pd.DataFrame, elevation_m: float, slope: float) -> float:
    return float(_carried(stations, elevation_m, slope).agg(["min", "max"]).mean())


# How each member chooses stations, and how they read a load from them.
_MEMBERS = {
    "researcher: new line": (_researchers, _new_line),
    "researcher: line at the fixed slope": (_researchers, _average),
    "researcher: midway between bounds": (_researchers, _midpoint),
    "engineer: line through weighed snow": (_weighed_snow, _new_line),
    "engineer: average, 15 winters": (_fifteen_winters, _average),
    "engineer: average, 20 winters": (_twenty_winters, _average),
}


def member_answers(
    study: CaseStudy, *, slope: float | None = None, units: str = "psf"
) -> pd.DataFrame:
    """Read a case study in the six ways of the study's committee.

    Members have their own shortest record and highest pg/pmax; the case study's other filters
    hold. Only their arithmetic is here: they also weighed terrain and scatter by eye.

    Parameters
    ----------
    study : CaseStudy
        From `case_study`.
    slope : float, optional
        The elevation factor, in kPa per m. It may be left out within 25 miles of a New Hampshire
        town's centre, where the state's applies.
    units : str, default "psf"
        The unit of the loads.

    Returns
    -------
    pandas.DataFrame
        Indexed by member: stations, load, unit, reason (where there is no load) and simulated.

    References
    ----------
    Tobiasson et al. (2002), §4.

    Examples
    --------
    >>> from snowtools.studies import new_hampshire as nh
    >>> study = nh.case_study("Salisbury", nh.salisbury_stations())
    >>> nh.consensus(nh.member_answers(study)).load
    80.0
    """
    slope = _state_factor(study.place) if slope is None else slope
    if not abs(slope) <= _STEEPEST:
        raise SettingError(
            f"A slope of {slope:g} kPa per m is impossible. 2.1 psf per 100 ft is "
            f"{ELEVATION_FACTOR:.4f} kPa per m."
        )
    shared = replace(study.filters, min_winters=None, max_ratio=None)
    stations = study.stations[exclusions(study.stations, shared) == ""]
    rows = []
    for name, (choose, read) in _MEMBERS.items():
        chosen = choose(stations)
        try:
            load, reason = read(chosen, study.place.elevation_m, slope), ""
        except FitError as error:
            load, reason = math.nan, str(error)
        if load < 0:
            load, reason = math.nan, "The line is below zero at this elevation."
        rows.append((name, len(chosen), load / load_factor(units), load_unit(units), reason))
    table = pd.DataFrame(rows, columns=["member", "stations", "load", "unit", "reason"])
    return table.set_index("member").assign(simulated=study.simulated)


def _state_factor(place: Place) -> float:
    table = towns()
    apart = distance_km(place.latitude, place.longitude, table["latitude"], table["longitude"])
    if apart.min() > 25 * MILE:
        raise SettingError(
            "New Hampshire's elevation factor must not be assumed elsewhere. Give `slope`, for "
            "example elevation_factor(stations).slope."
        )
    return ELEVATION_FACTOR
