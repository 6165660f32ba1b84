"""Which columns of a table hold which station's measurements, and in what unit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from snowtools.errors import InputError
from snowtools.records import limits
from snowtools.records.ghcn import ELEMENTS
from snowtools.records.options import Stated
from snowtools.records.quantities import COLUMN_OF, SNOW_KINDS, UNITS, unit_named, words
from snowtools.records.tables import headings
from snowtools.records.tables.headings import Heading, heading
from snowtools.records.tables.sheets import cell_text
from snowtools.records.tables.table import Header, Table
from snowtools.records.tables.timeline import MONTHLY

_NCEI_MONTHLY = {"emsd", "dsnd", "emsn", "emxt", "emnt", "htdd", "dp01"}
_TITLE_UNIT = re.compile(
    r"[(\[]([^()\[\]]{1,12})[)\]]|(?:\bin|\bunits?\W)\s*(mm|cm|psf|kpa|inches|\w*met(?:er|re)s)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Series:
    """One quantity: in a whole column, or in its `rows` where a column names the element.

    `owner` is its station in a table with a column for each station.
    """

    label: str
    kind: str
    unit: str
    position: int
    owner: str = ""
    attributes: int | None = None  # the column of NOAA's flags
    rows: np.ndarray | None = None


def column_series(header: Header, stated: Stated) -> list[Series]:
    """The series of a table with a column for each quantity or station."""
    names = {words(h.text): at for at, h in enumerate(header.headings)}
    found = [
        Series(h.text, h.role, h.unit, at, h.owner, names.get(f"{words(h.text)} attributes"))
        for at, h in enumerate(header.headings)
        if h.role in COLUMN_OF
    ]
    snow = [series for series in found if series.kind in SNOW_KINDS]
    if not snow:
        _refuse_lookalikes(header, weather=bool(found))
        return _unlabelled(header, stated)
    if _titled_snowfall(header) and all(words(s.label).startswith("depth") for s in snow):
        raise InputError(
            "its title speaks of snowfall, which is not the snow on the ground. "
            "If the values are snow on the ground, head them 'snow depth'."
        )
    if len({series.kind for series in snow}) == 1:
        found = [_with_title_unit(series, header.title, stated) for series in found]
    wide = len({series.owner.lower() for series in snow}) > 1 and all(s.owner for s in snow)
    if wide and header.position("site", "place", "name") is None:
        return _distinct([series for series in found if series.kind in SNOW_KINDS])
    return _distinct([replace(series, owner="") for series in found])


def element_series(table: Table) -> list[Series]:
    """The series of a table whose rows each name an element and give its value."""
    element, position = table.column("element"), table.header.position("value")
    assert element is not None
    assert position is not None
    meanings = [heading(cell_text(cell)) for cell in element.cells]
    found = []
    for kind, unit in dict.fromkeys((h.role, h.unit) for h in meanings if h.role in COLUMN_OF):
        codes = [code for code, h in enumerate(meanings) if (h.role, h.unit) == (kind, unit)]
        unit = unit or table.header.headings[position].unit
        rows = np.isin(element.codes, codes)
        found.append(Series(meanings[codes[0]].text, kind, unit, position, rows=rows))
    if not any(series.kind in SNOW_KINDS for series in found):
        _refuse_lookalikes(replace(table.header, headings=tuple(meanings)), weather=True)
    return _distinct(found)


def _distinct(found: list[Series]) -> list[Series]:
    """One series for each station and column of a Record; a load outranks water equivalent."""
    limits.require_within(len({s.owner for s in found}), limits.MAX_STATIONS_IN_FILE, "stations")
    chosen: dict[tuple[str, str], Series] = {}
    for series in found:
        first = chosen.setdefault((series.owner, COLUMN_OF[series.kind]), series)
        if first is series or series.kind not in SNOW_KINDS:
            continue
        if first.kind == series.kind:
            raise InputError(
                f"columns {first.label!r} and {series.label!r} hold the same quantity. Keep one, "
                "or begin each heading with a different station's name."
            )
        if series.kind == "load":
            chosen[series.owner, COLUMN_OF[series.kind]] = series
    return list(chosen.values())


def _refuse_lookalikes(header: Header, weather: bool) -> None:
    """Say why a table without a snow column cannot be one with a column for each station."""
    roles = [h.role for h in header.headings]
    names = {words(h.text) for h in header.headings}
    wanted = "Give snow depth on the ground (SNWD), water equivalent (WESD, WTEQ) or load."
    if len(names & _NCEI_MONTHLY) > 1:
        raise InputError(
            "it holds NCEI's monthly or yearly summaries, not daily values. "
            "Download the station's Daily Summaries, or give its id."
        )
    if roles.count("month name") > 2:
        raise InputError(MONTHLY)
    if "snowfall" in roles or _titled_snowfall(header):
        raise InputError(f"it holds snowfall, which is not the snow on the ground. {wanted}")
    if "summary" in roles:
        label = header.headings[roles.index("summary")].text
        raise InputError(f"column {label!r} is a summary or another quantity. {wanted}")
    if weather or "flag" in roles:
        raise InputError(f"it has no snow column; it has {_listed(header)}. {wanted}")


def _titled_snowfall(header: Header) -> bool:
    return headings.says_snowfall(header.title[:5000]) and not _title_kinds(header.title)


def _listed(header: Header) -> str:
    texts = [repr(h.text[:30]) for h in header.headings if h.text]
    return ", ".join(texts[:8]) + (", …" if len(texts) > 8 else "")


def _unlabelled(header: Header, stated: Stated) -> list[Series]:
    """Columns named 'value' or for their stations: unit, title or user must tell the quantity."""
    columns = [(at, h) for at, h in enumerate(header.headings) if h.role == "value"]
    if not columns or header.position("site", "place", "name") is None:
        columns += [(at, h) for at, h in enumerate(header.headings) if not h.role and h.text]
    several = len(columns) > 1
    if not columns or (several and header.position("site", "place", "name") is not None):
        raise InputError(
            f"it has no column of snow values; it has {_listed(header)}. "
            "Name one 'depth (cm)', 'SWE (mm)' or 'load (kPa)', with your unit."
        )
    found = []
    for at, head in columns:
        kind = _unlabelled_kind(head, header, stated)
        series = Series(
            head.text, kind, head.unit, at, head.owner or (head.text if several else "")
        )
        found.append(_with_title_unit(series, header.title, stated))
    return _distinct(found)


def _unlabelled_kind(head: Heading, header: Header, stated: Stated) -> str:
    titled = _title_kinds(header.title)
    if head.unit in UNITS["load"]:
        return "load"
    if len(titled) == 1 and not headings.says_snowfall(header.title):
        if headings.says_summary(header.title):
            raise InputError("its title speaks of means or totals. Give daily values or maxima.")
        return titled[0]
    if stated.kind:
        return stated.kind
    unit = head.unit or stated.units.get("depth", "cm")
    raise InputError(
        f"nothing says whether column {head.text!r} holds snow depth, water equivalent or load. "
        f"Give --input-units depth={unit}, swe={unit} or kPa (with your unit)."
    )


def _title_kinds(title: str) -> list[str]:
    return headings.snow_kinds_in(title[:5000])


def _with_title_unit(series: Series, title: str, stated: Stated) -> Series:
    """A title such as 'Snow depth (cm)' or 'Units: cm' may give the unit; the user outranks it."""
    if series.unit or series.kind not in SNOW_KINDS or series.kind in stated.units:
        return series
    units = {
        unit_named(match[1] or match[2])
        for line in title.splitlines()
        if _title_kinds(line) == [series.kind] or re.match(r"(?i)\W*(units?|(all )?values)\b", line)
        if not re.search(r"(?i)elev|altitude", line)
        for match in _TITLE_UNIT.finditer(line)
        if match[1] not in ("PA", "IN")
    } & set(UNITS[series.kind])
    return replace(series, unit=units.pop()) if len(units) == 1 else series


def unit_missing(series: Series, units: Mapping[str, str], noaa: bool) -> InputError:
    unscaled = " NOAA's unscaled integers (tenths of a millimetre) need --input-units ghcn."
    hint = unscaled if series.label.upper() in ELEMENTS else ""
    if noaa and series.kind != "load":
        return InputError(
            "Climate Data Online exports do not name their units. Give --input-units in if the "
            "order was for standard units, or --input-units mm if it was for metric." + hint
        )
    choices = "psf, kPa, Pa or kg/m2" if series.kind == "load" else "mm, cm, m or in"
    given = "The units given do not suit it. " if units else ""
    return InputError(
        f"column {series.label!r} names no unit. {given}Give --input-units ({choices}), "
        "or put the unit in the heading." + hint
    )
