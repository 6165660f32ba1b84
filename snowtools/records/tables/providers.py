"""What each snow service's tables leave unsaid. To add a service, add an entry to PROVIDERS."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from snowtools.records.ghcn import FAILED_CHECK, PRESUMED_ZERO
from snowtools.records.identifiers import provider_station
from snowtools.records.options import GHCN_UNITS
from snowtools.records.quantities import words


@dataclass(frozen=True)
class Code:
    """A quality code. Its column is headed by the words `column` and some of its series' words."""

    column: str
    cell: str  # a pattern, in any letter case
    meaning: str
    effect: Literal["left out", "kept", "taken as zero"] = "left out"
    by_element: bool = False  # only in a table with a row for each element

    def flagged(self, text: str) -> set[str] | None:
        """The words that the heading adds to `column`; None if it is no such column."""
        rest, found = re.subn(rf"\b(?:{self.column})\b", "", words(text))
        return set(rest.split()) if found else None


@dataclass(frozen=True, eq=False)
class Provider:
    """Headings are written as `words` gives them.

    `marks`: sets of headings, any one of which identifies the provider's tables.
    `roles`: by pattern, the headings and elements that the general rules would not understand.
    `units`: by quantity. They outrank the user's, unless they are only `usual`.
    `special`: cells that stand for no snow (zero) or for nothing (NaN).
    `marks_after`: quality codes that follow a value in its own cell.
    `described`: patterns that find the station in the title; their groups are Station's fields.
    `step`: what dated rows are; otherwise their spacing tells. Surveys made daily count as daily.
    """

    name: str
    marks: tuple[str, ...] = ()
    roles: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    usual: bool = False
    unusual_ids: str = ""  # how the ids begin of stations for which no units are usual
    advice: str = ""  # on units that must be stated
    choices: tuple[str, ...] = ()  # the only --input-units that fit its exports
    special: Mapping[str, float] = field(default_factory=dict)
    codes: tuple[Code, ...] = ()
    marks_after: Mapping[str, Code] = field(default_factory=dict)
    described: tuple[str, ...] = ()
    step: Literal["daily", "survey", "monthly maxima", ""] = ""
    date_order: str = ""

    def role(self, text: str) -> str | None:
        return next((r for name, r in self.roles.items() if re.fullmatch(name, words(text))), None)


_CELSIUS = dict.fromkeys(("tmax", "tmin", "tmean"), "°C")
_METRIC = {"depth": "cm", "swe": "mm", "precipitation": "mm", "wind": "m/s", "elevation": "m"}
_METRIC |= _CELSIUS
_NOAA_CODES = (  # An attributes cell is 'measurement,quality,source'.
    Code("attributes", r"[^,]*, ?[^, ].*", FAILED_CHECK),
    Code("attributes", r"p(,.*)?", PRESUMED_ZERO),
    Code("q ?flag", r".+", FAILED_CHECK, by_element=True),
    Code("m ?flag", r"p", PRESUMED_ZERO, by_element=True),
)
_ORDERED_IN = (
    "Climate Data Online exports do not name their units. They are inches if the order was for "
    "standard units, and millimetres if it was for metric."
)

PLAIN = Provider("table", codes=_NOAA_CODES)
# These five are told by their cells or their title, not by headings alone.
BY_STATION = Provider("GHCN-Daily by-station CSV", units=GHCN_UNITS, codes=_NOAA_CODES)
ACCESS = replace(BY_STATION, name="GHCN-Daily access CSV")
CDO = Provider(
    "Climate Data Online CSV", advice=_ORDERED_IN, choices=("in", "mm"), codes=_NOAA_CODES
)
NRCS = Provider("NRCS Report Generator", codes=(Code("qc(?: flag)?", "s", "suspect to NRCS"),))
SNOW_COURSES = Provider("Snow courses by month", step="survey")

_GSOM = Provider(
    "NCEI monthly summaries",
    ("station, date, emsd",),
    {"emsd": "depth", "prcp|tmax|tmin|tavg|awnd": "summary"},
    advice=_ORDERED_IN,
    choices=("in", "mm"),
    step="monthly maxima",
)
_COCORAHS = Provider(
    "CoCoRaHS",
    ("stationnumber, totalsnowdepth", "stationnumber, totalsnowswe"),
    {
        "totalsnowdepth": "depth",
        "totalsnowswe": "swe",
        "newsnow.*": "snowfall",
        "stationnumber": "site",
        "stationname": "name",
        "(?:observation|report)date": "date",
        "(?:observation|report|entrydate)time|datetimestamp": "remark",
    },
    {"depth": "in", "swe": "in"},
    usual=True,
    advice="CoCoRaHS exports are in inches, or else have depth in cm and water equivalent in mm.",
    choices=("in", "depth=cm,swe=mm"),
    unusual_ids="CAN-",
    step="daily",
)
PROVIDERS = (
    Provider(
        "Environment Canada",
        (
            "date time, snow on grnd cm",
            "date heure, neige au sol cm",
            "climate identifier, snow on ground",
        ),
        {
            "climate id(?:entifier)?|id climatologique": "site",
            "id": "remark",
            "x": "longitude",
            "y": "latitude",
        },
        _METRIC,
        codes=(
            Code("flag|indicateur", "m", "missing"),
            Code("flag|indicateur", "t", "a trace", "taken as zero"),
            Code("flag|indicateur", "e", "estimated", "kept"),
        ),
        described=(
            r"^(?:Station Name|Nom de la Station) (?P<name>.+)",
            r"^(?:Climate Identifier|Identification Climat|ID climatologique) (?P<id>\w+)",
            r"^Latitude (?P<latitude>-?[\d.,]+)$",
            r"^Longitude (?P<longitude>-?[\d.,]+)$",
            r"^(?:Elevation|Altitude) (?P<elevation_m>-?[\d.,]+)$",
        ),
        step="daily",
    ),
    Provider(
        "British Columbia snow surveys",
        ("snow course name, date of survey",),
        {"snow course name": "name", "number": "site", "date of survey": "date"},
        _METRIC,
        codes=(
            Code("survey code", "not measured", "not measured"),
            Code("survey code", ".*problem.*", "sampled with problems", "kept"),
            Code("survey code", "est.*", "estimated", "kept"),
        ),
        step="survey",
    ),
    Provider(
        "Deutscher Wetterdienst",
        ("stations id, mess datum",),
        {
            "shk? tag": "depth",
            "wash 6": "swe",  # of the whole cover; ASH_6 and WAAS_6 are of a cut-out sample
            "nsh tag": "snowfall",
            "rsk?": "precipitation",
            "txk": "tmax",
            "tnk": "tmin",
            "tmk": "tmean",
            "fm": "wind",
            "qn(?: \\d+)?": "flag",
        },
        _METRIC,
        step="daily",
    ),
    Provider(
        "ECA&D",
        ("souid, date, sd",),
        {"sd": "depth", "staid": "site", "souid": "remark"},
        _METRIC,
        codes=(Code("q", "1", "suspect to ECA&D"), Code("q", "9", "missing")),
        described=(r"station (?P<name>.{1,80}?) ?\(STAID: ?(?P<id>\d+)\)",),
        step="daily",
    ),
    Provider(
        "Finnish Meteorological Institute",
        ("year, m, d, time zone", "vuosi, kk, pv", "havaintoasema", "observation station, year"),
        {
            "m": "month",
            "d": "day",
            "observation station": "place",
            "time (?:utc|local time)": "hour",
            "precipitation amount mm": "precipitation",
        },
        special={"-1": 0.0},
    ),
    Provider(
        "MET Norway",
        ("tid norsk normaltid", "time norwegian mean time"),
        {"tid norsk normaltid|time norwegian mean time": "date"},
        _METRIC,
        special={"-1": 0.0},
        date_order="dmy",
    ),
    Provider(
        "Japan Meteorological Agency",
        tuple(
            f"{time}, {depth} cm"
            for time in ("年月日", "年月日時", "年月", "年, 月", "寒候年")
            for depth in ("最深積雪", "積雪")
        ),
        special={"--": 0.0, "///": math.nan, "×": math.nan},
        marks_after={
            ")": Code("", "", "from nearly all observations, says JMA", "kept"),
            "]": Code("", "", "from too few observations, says JMA", "kept"),
            "#": Code("", "", "doubtful or not observed, says JMA"),
        },
        codes=(
            Code("品質情報", "[012]", "doubtful or not observed, says JMA"),
            Code("品質情報", "4", "from too few observations, says JMA", "kept"),
            Code("均質番号", "[2-9]", "after a change of site or method", "kept"),
        ),
        described=(r"(?i:ダウンロード)[\s\S]*\n(?P<id>\S+)(?: (?P=id))*\Z",),
    ),
    Provider(
        "NOAA Global Summary of the Day",
        ("sndp, date", "sndp, yearmoda"),
        {"sndp": "depth", "yearmoda": "date", "temp": "tmean", "prcp|max|min|wdsp": "remark"},
        {"depth": "in", "tmean": "°F", "elevation": "m"},
        special={"999.9": math.nan, "9999.9": math.nan},
        step="daily",
    ),
    replace(
        _GSOM,
        marks=("=station, date, latitude, longitude, elevation, name, emsd",),
        units={"depth": "mm"},
    ),
    _GSOM,
    Provider(
        "California Data Exchange Center",
        ("sensor type, data flag", "swe inches, swe code", "snow depth inches, snow depth code"),
        {
            "sensor type": "element",
            "obs date|duration|sensor number": "remark",
            "snow wc|sno adj": "swe",
            "snow dp": "depth",
        },
        codes=(
            Code("code|data flag", "[nv]", "in error or out of range, says CDEC"),
            Code("code|data flag", "e", "estimated", "kept"),
        ),
        step="survey",
    ),
    _COCORAHS,
)
_ACCESS_HEADER = ["station", "date", "latitude", "longitude", "elevation", "name"]


def noaa_provider(
    texts: Iterable[str], ids: list[str], elements: list[str], cells: Iterable[str]
) -> Provider:
    """NOAA's files in whole tenths differ from its scaled exports by header and by decimals."""
    names = [words(text) for text in texts]
    if "unit" in names or not any(s and s.network == "ghcn" for s in map(provider_station, ids)):
        return PLAIN
    decimals = {"".join(re.findall(r"[.,]\d*", cell)) for cell in cells} - {""}
    if "data value" in names and not any(digits.strip(".,0") for digits in decimals):
        return BY_STATION
    if names[:6] == _ACCESS_HEADER and not decimals:
        return ACCESS
    if "station" not in names or "element" in names:
        return PLAIN
    return CDO if {"SNWD", "WESD"} & set(map(str.upper, elements)) else replace(CDO, choices=())


def provider_of(texts: Iterable[str]) -> Provider:
    """A mark that begins with '=' must, but for its last heading, be how the header begins."""
    names = [words(text) for text in texts]
    for provider in PROVIDERS:
        for mark in provider.marks:
            wanted = mark.removeprefix("=").split(", ")
            in_order = not mark.startswith("=") or names[: len(wanted) - 1] == wanted[:-1]
            if in_order and all(name in names for name in wanted):
                return provider
    return PLAIN
