"""A site study as people read it. The command, the report and the view share these tables."""

import pandas as pd

from snowtools.loads.table import load_label
from snowtools.mapping.load_map import CASE_STUDY
from snowtools.report.text import load_text, range_text
from snowtools.studies.national.map.model import ALL_LOADS, LOADS
from snowtools.studies.national.map.place import PlaceLoads
from snowtools.units import FOOT, MILE

LABELS = {name: load_label(name) for name in ALL_LOADS}
LOAD_FACTOR = "Categories I to IV are reliability-targeted loads, for a load factor of 1.0."
_MAP_INTERVAL = (
    "The map's interval is for the Category II load that the national study would have published "
    "for a station here."
)
_RECORDS_INTERVAL = (
    "The records' interval is for the Category II load that the pooled method would give from a "
    "long record here; in western mountains it holds only about eight times in ten."
)
_SHARED_ERRORS = (
    "Errors that all stations share, such as that of converting depth to load, are not included."
)


def heading(place: PlaceLoads) -> str:
    height = f"{place.elevation_m / FOOT:,.0f} ft ({place.elevation_m:,.0f} m)"
    case_study = ": a case study is needed" * (place.loads["status"].item() == CASE_STUDY)
    return f"{place.location} at {'a guessed ' * place.elevation_guessed}{height}{case_study}"


def sources(place: PlaceLoads) -> str:
    """What the columns of `side_by_side` are."""
    sites = "simulated sites" if place.simulated else "the 2020 National Snow Load Study's sites"
    text = f"“Study's map” is interpolated by snowtools from the loads at {sites}."
    if pd.notna(place.loads.iloc[0].get("records_rtl_II")):
        text += " “Records” is estimated from the snow records of the nearest stations."
    return text


def side_by_side(place: PlaceLoads) -> pd.DataFrame:
    """A row for each load, with each answer and its interval."""
    row, unit = place.loads.iloc[0], place.unit
    table = pd.DataFrame({"": LABELS})
    # The space keeps the two headings of the intervals apart.
    for name, prefix, space in (("study's map", "", ""), ("records", "records_", " ")):
        if pd.notna(row.get(f"{prefix}rtl_II")):
            table[f"{name} ({unit})"] = [load_text(row[prefix + load], unit) for load in LABELS]
        if pd.notna(row.get(f"{prefix}rtl_II_lower")):
            ends = range_text(row[f"{prefix}rtl_II_lower"], row[f"{prefix}rtl_II_upper"], unit)
            table[f"90 % interval{space}"] = [ends * (load == "rtl_II") for load in LABELS]
    return table


def interval_meanings(place: PlaceLoads) -> list[str]:
    row = place.loads.iloc[0]
    said = [_MAP_INTERVAL] * ("rtl_II_lower" in row)
    said += [_RECORDS_INTERVAL] * pd.notna(row.get("records_rtl_II"))
    return said + [_SHARED_ERRORS] * bool(said)


def site_rows(place: PlaceLoads) -> pd.DataFrame:
    """The study's nearest sites, which it gives in whole psf."""
    sites, unit = place.nearest, place.unit
    loads = sites[list(LOADS)].map(lambda x: f"{x:.0f}" if unit == "psf" else load_text(x, unit))
    loads.columns = [LABELS[name].removeprefix("Category ") for name in LOADS]
    return sites[["name", "state"]].assign(**_lengths(sites, unit)).join(loads)


def record_rows(place: PlaceLoads) -> pd.DataFrame:
    """The stations behind the records' loads."""
    assert place.records is not None
    stations, unit = place.records.stations, place.unit
    numbers = {
        "winters": ["" if pd.isna(count) else f"{count:.0f}" for count in stations["winters"]],
        "50-year": [load_text(load, unit) for load in stations["load_50"]],
        "II": [load_text(load, unit) for load in stations["rtl_II"]],
        "II / map": [
            "" if pd.isna(ratio) else f"{ratio:.2f}" for ratio in stations["ratio_rtl_II"]
        ],
        "weight": [f"{100 * weight:.0f} %" for weight in stations["weight"]],
    }
    return stations[["name", "station"]].assign(**_lengths(stations, unit), **numbers)


def record_remarks(place: PlaceLoads) -> list[str]:
    """On each station that is flagged, or whose record is here but was not used."""
    if place.records is None:
        return []
    stations = place.records.stations
    remarked = (stations["reason"] != "") & ~stations["station"].isin(place.records.absent)
    rows = stations.loc[remarked, ["name", "status", "reason"]].to_numpy()
    return [f"{name} is {status}: {reason.rstrip('.')}." for name, status, reason in rows]


def _lengths(stations: pd.DataFrame, unit: str) -> dict[str, pd.Series]:
    """Miles and feet beside psf, as in the sentences, and otherwise metric."""
    far, high = (("miles", MILE), ("feet", FOOT)) if unit == "psf" else (("km", 1), ("m", 1))
    return {
        far[0]: (stations["distance_km"] / far[1]).map("{:.1f}".format),
        high[0]: (stations["elevation_m"] / high[1]).map("{:.0f}".format),
    }
