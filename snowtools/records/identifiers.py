"""Station ids as the providers and their users write them."""

import re
from pathlib import PurePath

from snowtools.records.model import Station

_GHCN = re.compile(r"(?:GHCND:)?([A-Z]{2}[01CEMNPRSW][0-9A-Z_-]{8})")
# NOAA writes some ids in lower case, and its servers know no other spelling: Nebraska's volunteer
# gauges (US10adam001, US10box_001) and five SNOTEL stations. No two ids differ in case alone.
_NEBRASKA = re.compile(r"US10(?!RMHS)[A-Z_]{4}\d{3}")
_MIXED_CASE = {
    station_id.upper(): station_id
    for station_id in ("USS0010k05s", "USS0015h07S", "USS0015j03S", "USS0015j20S", "USS0019k03S")
}
_NRCS = re.compile(r"([0-9A-Z]{1,8})[:_]([A-Z]{2})[:_](SNTL|SNTLT|SNOW|MSNT|SCAN)")
_NRCS_NETWORKS = {"SNTL": "snotel", "SNTLT": "snotel", "MSNT": "snotel", "SNOW": "snow course"}
_SUFFIXES = re.compile(r"(\.(gz|zip|csv|tsv|txt|dat|dly|json|xlsx|xlsm|nc4?))+$", re.IGNORECASE)
_NOT_RECORDS = (
    *(".", "~$", "thumbs.db", "desktop.ini", "readme", "license", "licence", "manifest"),
    *(
        "ghcnd-",
        "snotel_stations.geojson",
        "colorado_nrcs_sites.csv",
        "snow_course_sites.txt",
        "metadaten_",
    ),
)


def provider_station(text: str) -> Station | None:
    """The station that a GHCN id or an NRCS triplet (415:CO:SNTL, 415_CO_SNTL) names.

    Any letter case is understood; the station's id is spelt as its provider spells it.
    """
    text = text.strip().upper()
    if match := _NRCS.fullmatch(text):
        network = _NRCS_NETWORKS.get(match[3], "")
        return Station("_".join(match.groups()), state=match[2], network=network)
    # Without the count of digits, an eleven-letter town would pass for an id.
    if (match := _GHCN.fullmatch(text)) and sum(map(str.isdigit, text)) >= 4:
        return Station(_as_noaa_spells(match[1]), network="ghcn")
    return None


def _as_noaa_spells(upper: str) -> str:
    if _NEBRASKA.fullmatch(upper):
        return upper[:4] + upper[4:].lower()
    return _MIXED_CASE.get(upper, upper)


def station_named(text: str) -> Station:
    return provider_station(text) or Station(text)


def file_stem(path: str) -> str:
    name = PurePath(path).name
    return _SUFFIXES.sub("", name) or name


def may_be_record(file_name: str) -> bool:
    """False for the hidden files, read-mes and station lists found in folders and archives."""
    return not file_name.lower().startswith(_NOT_RECORDS)
