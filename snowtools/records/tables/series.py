"""Which columns of a table hold the snow. Where two could, the user is asked."""

import re
from dataclasses import dataclass, replace

import numpy as np

from snowtools.errors import InputError
from snowtools.records import limits
from snowtools.records.options import OVERRIDE, Stated
from snowtools.records.quantities import COLUMN_OF, SNOW_KINDS, UNITS, words
from snowtools.records.questions import column_option, listed, unclear
from snowtools.records.tables.headings import NAME_ROLES, Heading, english, heading, says
from snowtools.records.tables.providers import PLAIN
from snowtools.records.tables.roles import as_named, meanings, position_of, which_columns
from snowtools.records.tables.sheets import cell_text
from snowtools.records.tables.table import Header, Table
from snowtools.records.tables.titles import read_title, title_unit
from snowtools.records.vocabulary import speaks_of_snow

_NOT_THE_PACK = {
    "snowfall": "holds snowfall, which is not the snow on the ground",
    "summary": "is a summary, such as a mean or a count of days, and not the snow on the ground",
    "other": "holds something other than the snow on the ground",
}
_BARE_SNOW = re.compile(r"(?i)snow(?:$|\W*[(\[]|_..$)")  # which is snowfall only by NOAA's custom
_WANTED = "Give snow depth on the ground (SNWD), water equivalent (WESD, WTEQ) or load."


@dataclass(frozen=True, eq=False)
class Series:
    """One quantity: in a whole column, or in its `rows` where a column names the element.

    `station` names it in a table with a column for each station. `leftover` has the words about
    it that were not understood. It is `titled` if it is the table's only quantity of snow, so that
    a unit in the title can only be its own.
    """

    label: str
    kind: str
    unit: str
    position: int
    leftover: str = ""
    station: str = ""
    rows: np.ndarray | None = None
    titled: bool = False

    @property
    def is_snow(self) -> bool:
        return self.kind in SNOW_KINDS


def find_series(table: Table, stated: Stated) -> list[Series]:
    """The snow and the weather: one series for each station and column of a Record."""
    header = table.header
    every = _elements(table, stated) if header.by_element else _columns(header)
    _require_named(header, every, stated)
    if any(series.is_snow for series in every):
        found = [series for series in every if series.kind in COLUMN_OF]
        _require_title_agrees(header, found, stated)
    else:
        _refuse_lookalikes(header, every)
        found = _unlabelled(header, every, stated)
    found = _distinct(_by_station(header, found))
    _require_no_rival(found, every)
    alone = len({series.kind for series in found if series.is_snow}) == 1
    return [replace(series, titled=alone and series.is_snow) for series in found]


def _columns(header: Header) -> list[Series]:
    return [
        Series(h.text, h.role, h.unit, at, h.leftover, h.station)
        for at, h in enumerate(header.headings)
    ]


def _elements(table: Table, stated: Stated) -> list[Series]:
    """The cells of the column of elements are read as headings are, and may be named like them."""
    header = table.header
    element, position = table.column("element"), header.position("value")
    assert element is not None
    assert position is not None
    limits.require_within(len(element.cells), limits.MAX_ELEMENTS, "elements")
    named = {role: text for role, text in stated.columns.items() if role in SNOW_KINDS}
    found = as_named(meanings(list(map(cell_text, element.cells)), header.provider), named)
    if unused := [h.text for h in found if h.role not in COLUMN_OF and speaks_of_snow(h.text)]:
        table.notes.append(f"Elements not used: {listed(unused)}.")
    alike: dict[tuple[str, ...], list[int]] = {}
    for code, h in enumerate(found):  # SNWD and snwd are one element; a provider's two are two.
        spelling = h.leftover if h.role in COLUMN_OF and header.provider is PLAIN else h.text
        alike.setdefault((h.role, h.unit, words(spelling)), []).append(code)
    every = []
    for codes in alike.values():
        h = found[codes[0]]
        rows = np.isin(element.codes, codes) if h.role in COLUMN_OF else None
        unit = h.unit or header.headings[position].unit
        every.append(Series(h.text, h.role, unit, position, h.leftover, rows=rows))
    return every


def _require_named(header: Header, every: list[Series], stated: Stated) -> None:
    """The user's headings must exist, and must not say that they hold something else."""
    known = [*header.headings, *(Heading(s.label) for s in every if header.by_element)]
    for role, text in stated.columns.items():
        if (at := position_of(text, known)) is None:
            cause = f"no single column is headed {text!r}."
            raise which_columns(cause, [h.text for h in known], role)
        if role in SNOW_KINDS and not stated.override_file:
            _require_heading_agrees(known[at].text, role)


def _require_heading_agrees(text: str, kind: str) -> None:
    if says(text, "snowfall"):
        raise InputError(f"column {text!r} {_NOT_THE_PACK['snowfall']}. {_WANTED} {OVERRIDE}")
    if kind == "depth" and heading(text).role in ("swe", "load"):
        cause = f"the heading {text!r} refers to water or weight, not to snow depth."
        remedy = f"Give {column_option('swe', text)}. {OVERRIDE}"
        raise unclear("quantity", cause, remedy, column=text, choices=("swe", "load"))


def _require_title_agrees(header: Header, found: list[Series], stated: Stated) -> None:
    title, snow = read_title(header.title), [series for series in found if series.is_snow]
    if stated.overrides_words or any(series.kind != "depth" for series in snow):
        return
    if title.kind == "snowfall" and all(words(s.label).startswith("depth") for s in snow):
        raise InputError(
            f"its title says that it {_NOT_THE_PACK['snowfall']}. If the values are snow on the "
            "ground, head them 'snow depth'."
        )
    if title.of_water:
        label = snow[0].label
        cause = f"its title gives the values as water, but {label!r} is a depth of snow."
        remedy = f"Give {column_option('swe', label)}, or correct the title."
        raise unclear("quantity", cause, remedy, column=label, choices=("swe",))


def _refuse_lookalikes(header: Header, every: list[Series]) -> None:
    """Say why a table without a snow column cannot be one with a column for each station."""
    if read_title(header.title).kind == "snowfall":
        raise InputError(f"its title says that it {_NOT_THE_PACK['snowfall']}. {_WANTED}")
    lookalike = next((s for kind in _NOT_THE_PACK for s in every if s.kind == kind), None)
    if lookalike:
        cause = f"column {lookalike.label!r} {_NOT_THE_PACK[lookalike.kind]}. {_WANTED}"
    elif header.by_element or _has_other_measurements(every):
        cause = f"it has no snow column. {_WANTED}"
    else:
        return
    # Only ambiguous headings are offered, so that nobody is led to new snow or a mean.
    offered = [s.label for s in every if s.kind in ("", "value") or _BARE_SNOW.match(s.label)]
    if any(offered):
        raise which_columns(cause, offered)
    raise InputError(f"{cause} If a heading misleads, name it with --column and --override-file.")


def _has_other_measurements(every: list[Series]) -> bool:
    """A column of values with its quality code is still one of values."""
    codes = any(s.kind == "flag" for s in every) and not any(s.kind == "value" for s in every)
    return codes or any(s.kind in COLUMN_OF or (s.kind == "remark" and s.unit) for s in every)


def _unlabelled(header: Header, every: list[Series], stated: Stated) -> list[Series]:
    """Columns named 'value' or for their stations: unit, title or user must tell the quantity."""
    values = [series for series in every if series.kind == "value"]
    unknown = [series for series in every if not series.kind and series.label]
    sited = header.position(*NAME_ROLES) is not None
    if values and (sited or "value" in english(values[0].label)):
        unknown = []
    columns = unknown if len(unknown) > 1 else values + unknown  # 'Max' sums up the stations.
    if not columns or (len(columns) > 1 and (sited or len(unknown) == 1)):
        raise which_columns("it has no column that is known to hold snow.", header.texts)
    return [_labelled(series, header, stated, len(columns) > 1) for series in columns]


def _labelled(series: Series, header: Header, stated: Stated, several: bool) -> Series:
    """Of several, each heading names a station. The title's words then stand in for a heading's."""
    title, kind = read_title(header.title), _unlabelled_kind(series, header, stated, several)
    station = series.station or series.leftover or series.label if several else ""
    if stated.kind != kind:
        leftover = (title.leftover if title.kind == kind else "") or series.leftover
    else:  # The user's word will do, but may have missed the 'new' in 'new snow'.
        leftover = series.leftover if speaks_of_snow(series.leftover) else ""
    return replace(series, kind=kind, leftover=leftover, station=station)


def _unlabelled_kind(series: Series, header: Header, stated: Stated, several: bool) -> str:
    title = read_title(header.title)
    if series.unit in UNITS["load"]:
        return "load"
    if title.kind and not (stated.override_file and stated.kind):
        if title.of_means:
            raise InputError("its title mentions means or totals. Give daily values or maxima.")
        contradicted = stated.kind and COLUMN_OF[stated.kind] != COLUMN_OF[title.kind]
        if contradicted and (series.unit or title_unit(header.title, title.kind)):
            raise InputError(
                f"its title names {title.kind}, but --input-units names {stated.kind}. Leave the "
                f"option out. {OVERRIDE}"
            )
        return title.kind
    if not stated.kind:
        raise _which_quantity(series, header, stated, several)
    return stated.kind


def _which_quantity(series: Series, header: Header, stated: Stated, several: bool) -> InputError:
    unit, label = series.unit or stated.units.get("depth", "cm"), series.label
    cause = f"nothing says whether column {label!r} holds snow depth, water equivalent or load."
    remedy = f"Give --input-units depth={unit}, swe={unit} or kPa (with your unit)"
    if several:
        remedy += (
            f" if every column is a station. The headings are {listed(header.texts)}; to read one "
            f"of them, give {column_option('depth')}"
        )
    return unclear(
        "quantity", cause, f"{remedy}.", column=label * (not several), choices=SNOW_KINDS
    )


def _by_station(header: Header, found: list[Series]) -> list[Series]:
    """If every heading of snow adds a name, and the names differ, each is a station."""
    snow = [series for series in found if series.is_snow]
    names = [series.station or series.leftover for series in snow]
    wide = all(names) and len({name.lower() for name in names}) > 1
    if not wide or header.position(*NAME_ROLES) is not None:
        return [replace(series, station="") for series in found]
    limits.require_within(len(set(names)), limits.MAX_STATIONS_IN_FILE, "stations")
    return [replace(series, station=name) for series, name in zip(snow, names, strict=True)]


def _distinct(found: list[Series]) -> list[Series]:
    """One series for each station and column of a Record; a load outranks water equivalent."""
    alike: dict[tuple[str, str], list[Series]] = {}
    for series in found:
        alike.setdefault((series.station, COLUMN_OF[series.kind]), []).append(series)
    chosen = []
    for group in alike.values():
        group = [s for s in group if s.kind == "load" and not s.leftover] or group
        if len(group) > 1 and group[0].is_snow:
            raise _which_is_snow(group, "hold the same quantity")
        chosen.append(group[0])
    return chosen


def _require_no_rival(found: list[Series], every: list[Series]) -> None:
    """Beside an ambiguous heading, an unknown one of snow or in its unit may be the pack."""
    taken = {series.label for series in found}
    unknown = [series for series in every if not series.kind and series.label not in taken]
    for series in (s for s in found if s.is_snow and not s.station):
        if rivals := [other for other in unknown if _could_as_well_be(series, other)]:
            raise _which_is_snow([series, *rivals], "could each be the snow on the ground")


def _could_as_well_be(series: Series, other: Series) -> bool:
    of_snow = speaks_of_snow(other.label)
    if series.leftover:
        return of_snow or "" != other.unit == series.unit
    return of_snow and bool(other.unit) and not speaks_of_snow(series.label)  # a plain 'depth'


def _which_is_snow(rivals: list[Series], relation: str) -> InputError:
    """A column is suggested only if it alone is wholly understood."""
    labels, kind = tuple(series.label for series in rivals), rivals[0].kind
    if len(set(labels)) == 1:
        return InputError(f"columns headed {labels[0]!r} hold the same quantity. Keep one.")
    clear = [s for s in rivals if s.kind and not s.leftover and speaks_of_snow(s.label)]
    option = (
        column_option(clear[0].kind, clear[0].label) if len(clear) == 1 else column_option(kind)
    )
    remedy = f"Choose one, as in {option}, or begin each heading with a different station's name."
    cause = f"columns {listed(labels)} {relation}."
    return unclear("column", cause, remedy, quantity=kind, choices=labels)
