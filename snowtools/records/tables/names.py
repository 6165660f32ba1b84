"""Whether the table bears out the names in its headings, and flags for words that it does not."""

import re
from collections.abc import Iterator

import numpy as np

from snowtools.errors import InputError
from snowtools.flags import Flag
from snowtools.records.model import Station
from snowtools.records.quantities import QUANTITIES, words
from snowtools.records.questions import AskingFlag, Question, column_option, listed
from snowtools.records.tables.blocks import Block
from snowtools.records.tables.dates import month_named
from snowtools.records.tables.headings import NAME_ROLES, snow_kinds_in
from snowtools.records.tables.numbers import number
from snowtools.records.tables.roles import which_columns
from snowtools.records.tables.series import Series
from snowtools.records.tables.table import Column, Header, Table
from snowtools.records.vocabulary import speaks_of_snow

_UNKNOWN_WORDS = (
    "the words {words!r} about column {heading!r} were not understood, so confirm that it is the "
    "{kind} on the ground, and not new snow, a mean or the like: {option}"
)
_FEWEST_ROWS = 8  # With fewer, anything can be chance.
_MOST_WINTERS = 150
_ZEROS, _TEMPERATURE = "a code that is always zero", "a temperature"


def sibling_names(found: list[Series]) -> set[str]:
    """The names that the other columns bear out, as in 'Aspen depth' and 'Vail depth'.

    Two of them must have the same quantity, and all must be written as names: 'depth raw' and
    'depth checked' are one station's.
    """
    names = {series.station for series in found}
    repeated = len({s.kind for s in found}) < len({(s.kind, s.station) for s in found})
    return set(map(words, names)) if repeated and all(map(_is_name, names)) else set()


def _is_name(text: str) -> bool:
    """'Col de Porte' and '17074' are. 'raw', 'Jan', '7h' and 'Aspen depth raw' are not."""
    parts = re.findall(r"[^\W_]+", text) or ["a"]
    odd = month_named(text) or snow_kinds_in(text) or re.match(r"\d\d?(?!\w\w)", text)
    return not (odd or parts[0][0].islower() or parts[-1][0].islower())


def titled_names(block: Block, described: dict[str, Station]) -> set[str]:
    """The names that the title gives: of a block, after 'Station:', or in a provider's preamble."""
    labelled = re.findall(r"(?im)^\W*(?:station|site|location)(?: name)?\W+(.+)", block.title)
    numbered = (f"{station.name} ({code})" for code, station in described.items())
    return set(map(words, (block.name, *labelled, *numbered)))


def heading_flags(
    header: Header, own: dict[Series, str], names: set[str], station: Station
) -> Iterator[Flag]:
    """One for each series of snow whose leftover words are no name that the table bears out.

    `own` has each series with its unit.
    """
    # Without a column of stations, the station's own name may have come from this very heading.
    listed_as = {words(station.id), words(station.name)} if header.positions(*NAME_ROLES) else ()
    for series, unit in own.items():
        if (name := words(series.leftover)) and name not in names and name not in listed_as:
            label, kind, leftover = series.label, series.kind, series.leftover[:100]
            noun = QUANTITIES[kind]
            cause = f"The words {leftover!r} about column {label!r} were not understood."
            question, option = Question("words", cause, label, kind), column_option(kind, label)
            unlabelled = not header.headings[series.position].role and not speaks_of_snow(label)
            if series.station and unlabelled:  # --column would leave out the other stations.
                question = Question("unit", cause, label, kind, (unit,))
                option = f'--input-units "{kind}={unit}"'
            values = {"words": leftover, "heading": label, "kind": noun, "option": option}
            yield AskingFlag("unknown words", _UNKNOWN_WORDS, (), values, header.shown(question))


def not_stations(
    table: Table, found: list[Series], rows: np.ndarray, mark: str
) -> dict[str, InputError]:
    """Of the columns that only the user or the title calls snow, those whose values are not."""
    header = table.header
    unknown = [s for s in found if s.station and not header.headings[s.position].role]
    if not unknown:
        return {}
    table.notes.append(
        f"Each of the columns {listed(s.label for s in unknown)} is taken for a station. If "
        f"only one holds snow, name it with {column_option(unknown[0].kind)}."
    )
    likeness = {
        s: "" if s.unit else _likeness(table.columns[s.position].at(rows), mark) for s in unknown
    }
    # Beside several stations, or by the winter, a column of zeros is a place without snow.
    snowless = list(likeness.values()).count("") > 1 or len(rows) <= _MOST_WINTERS
    errors: dict[str, InputError] = {}
    for series, like in likeness.items():
        if like and not (like == _ZEROS and snowless):
            cause = (
                f"column {series.label!r} looks like {like}, not like a station's snow. If it is "
                "one, put the unit in its heading."
            )
            errors[series.station] = which_columns(cause, header.texts, series.kind)
            if like == _TEMPERATURE:  # The other columns are then quantities as well.
                raise errors[series.station]
    return errors


def _likeness(column: Column, mark: str) -> str:
    """What the column resembles more than it does snow, or ''."""
    try:
        values = np.array([number(cell, mark)[0] for cell in column.cells])[column.codes]
    except InputError:
        return ""  # The station's own reading will name the cell.
    values = values[values > -99]
    if len(values) < _FEWEST_ROWS:
        return ""
    distinct, steps = np.unique(values), np.diff(values)
    small = set(distinct) <= set(range(11))
    tests = {
        _TEMPERATURE: (distinct < 0).sum() > 3 and (values < -2).mean() > 0.1,
        _ZEROS: not distinct.any(),
        "a count of rows or days": (steps == 1).mean() > 0.95,
        "an id or a position": (steps != 0).sum() <= len(values) // 50 and distinct.all(),
        "a quality code": len(values) >= 20 and len(distinct) <= 4 and small,
    }
    return next((like for like, holds in tests.items() if holds), "")
