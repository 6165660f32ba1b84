"""Tables stacked in one sheet, each under the name of its station."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from snowtools.records import limits
from snowtools.records.assemble import counted
from snowtools.records.quantities import SNOW_KINDS, units_among, words
from snowtools.records.tables.dates import month_named
from snowtools.records.tables.headings import NAME_ROLES, TIME_ROLES, heading, snow_kinds_in
from snowtools.records.tables.table import Table
from snowtools.records.tables.titles import PERIOD

_NUMBERED = re.compile(r"\W*(?:station|site|no)\W+\d+\W*", re.IGNORECASE)


class Block(NamedTuple):
    """`name` is '' if the title names no station."""

    name: str
    title: str
    rows: np.ndarray


def blocks(table: Table) -> list[Block]:
    """One block, unless titles among the rows show that the table holds several."""
    whole = [Block("", table.header.title, np.arange(len(table.lines)))]
    titles, headed = _titles(table)
    start = min(titles.keys() - {0}, default=0)
    if not start or table.header.position(*NAME_ROLES) is not None:
        return whole
    shared, second = table.header.title.splitlines(), titles[start]
    alike = bool(shared) and (
        words(shared[-1]).split()[:1] == words(second[-1]).split()[:1] or _is_name(second[-1])
    )
    if not (0 in titles or start in headed or alike or _starts_again(table, start)):
        table.notes.append(
            f"The rows above and below {second[0][:60]!r} are taken as one station's."
        )
        return whole
    if 0 not in titles:
        shared, titles[0] = shared[: -len(second)], shared[-len(second) :]
    parts = _titled_blocks(titles, shared, len(table.lines))
    if len(parts) == 1:
        return [whole[0]._replace(title=parts[0].title)]
    table.notes.append(f"The titles among the rows divide it into {counted(len(parts), 'table')}.")
    return parts


def _titles(table: Table) -> tuple[dict[int, list[str]], set[int]]:
    """The lines of each title by the row below it, and the rows above which the header repeats."""
    starts = np.searchsorted(table.lines, [line for line, _ in table.breaks]).tolist()
    breaks = [(start, text) for start, (_, text) in zip(starts, table.breaks, strict=True)]
    headed = {start for start, text in breaks if text is None}
    titles: dict[int, list[str]] = {}
    for start, text in breaks:  # A comment is a title only above a header.
        if text and start < len(table.lines) and (start in headed or not text.startswith("#")):
            titles.setdefault(start, []).append(text)
    limits.require_within(len(titles), limits.MAX_STATIONS, "titles")
    return titles, headed


def _titled_blocks(titles: dict[int, list[str]], shared: list[str], count: int) -> list[Block]:
    """Rows under titles of the same name, quantity and unit are one block."""
    common = set.intersection(*map(set, titles.values()))
    own = {start: [line for line in lines if line not in common] for start, lines in titles.items()}
    names = {start: tuple(filter(None, map(station_in, lines))) for start, lines in own.items()}
    # A title's first line is its name, unless that would give two stations the same one.
    distinct = set(names.values())
    length = 1 if len({each[:1] for each in distinct}) == len(distinct) else None
    parts: dict[tuple, tuple[str, list[np.ndarray]]] = {}
    name = ""
    for start, end in pairwise([*sorted(titles), count]):
        name, said = " ".join(names[start][:length]) or name, " ".join(own[start])
        key = name, *snow_kinds_in(said), *(unit for unit, _ in units_among(words(said)))
        title = "\n".join(shared + titles[start])
        parts.setdefault(key, (title, []))[1].append(np.arange(start, end))
    limits.require_within(len(parts), limits.MAX_STATIONS_IN_FILE, "stations")
    return [Block(key[0], title, np.concatenate(rows)) for key, (title, rows) in parts.items()]


def _is_name(text: str) -> bool:
    """'Rabbit Ears' is one, and 'Gauge replaced' is not."""
    return len(parts := text.split()) <= 4 and not any(part[0].islower() for part in parts)


def _starts_again(table: Table, start: int) -> bool:
    """Whether a time above this row comes again below it; with no times, it cannot be ruled out."""
    headings = table.header.headings
    codes = [
        column.codes for at, column in table.columns.items() if headings[at].role in TIME_ROLES
    ]
    if not codes:
        return True
    times = np.unique(np.array(codes), axis=1, return_inverse=True)[1].ravel()
    return bool(np.isin(times[start:], times[:start]).any())


def station_in(title: str, whole: bool = False) -> str:
    """A title without its period and, unless `whole`, its quantity: '' for 'Winter 1998-99'."""
    if _NUMBERED.fullmatch(title):
        return title.strip("#: ")
    text = re.sub(
        r"^\W*(?:station|site|location)(?: name)? ?:|^\W*station name", "", title, flags=re.I
    )
    text = PERIOD.sub(" ", text)
    if not whole and ((head := heading(text)).role in SNOW_KINDS or head.unit):
        text = head.leftover
    text = " ".join(re.sub(r"\(\W*\)", "", text).split()).strip(" #:,;-–_")
    return "" if month_named(text) or not words(text) else text
