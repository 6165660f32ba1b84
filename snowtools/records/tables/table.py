"""A header, and the columns gathered under it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, product
from typing import Any

import numpy as np

from snowtools.errors import InputError
from snowtools.records import limits
from snowtools.records.assemble import counted
from snowtools.records.quantities import SNOW_KINDS, words
from snowtools.records.questions import Question
from snowtools.records.tables.dates import looks_like_time
from snowtools.records.tables.headings import (
    NAME_ROLES,
    STATION_ROLES,
    TIME_ROLES,
    Heading,
    heading,
    is_summary,
)
from snowtools.records.tables.numbers import looks_like_value
from snowtools.records.tables.providers import PLAIN, Code, Provider
from snowtools.records.tables.sheets import SPACES, Cell, Row, cell_text, is_blank

Break = tuple[int, str | None]  # a line among the rows: its text, or None for the header again

_ROWS_AT_ONCE = 200  # More would keep the garbage collector busy.
_CELLS_AT_ONCE = 500_000
ROWS_SHOWN = 8  # with a question
_FOOTNOTE = re.compile(r"(?i)(source|notes?)\b.*:|\*")
_MAY_BE_SNOW = (*SNOW_KINDS, "value", "")


@dataclass(frozen=True)
class Header:
    """The headings, the lines above them, and the rows below them, which are read only once.

    `top` has the first rows as text, to be shown with a question.
    """

    headings: tuple[Heading, ...]
    title: str
    rows: Iterator[Row]
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)
    provider: Provider = PLAIN
    top: tuple[tuple[str, ...], ...] = ()

    @property
    def certainty(self) -> tuple[bool, int]:
        """Ranks the headers that different delimiters give."""
        return self.position(*TIME_ROLES) is not None, sum(bool(h.role) for h in self.headings)

    def shown(self, question: Question) -> Question:
        return replace(question, headings=self.texts, rows=self.top)

    @property
    def by_element(self) -> bool:
        """Whether each row names an element and gives its value."""
        return self.position("element") is not None and self.position("value") is not None

    @cached_property
    def texts(self) -> tuple[str, ...]:
        return tuple(h.text for h in self.headings)

    def position(self, *roles: str) -> int | None:
        """The first column with the first of these roles that any has."""
        return next((self._by_role[role][0] for role in roles if role in self._by_role), None)

    def positions(self, *roles: str) -> list[int]:
        return sorted(at for role in roles for at in self._by_role.get(role, ()))

    @cached_property
    def codes(self) -> list[tuple[int, Code, set[str]]]:
        """Each column with one of the provider's codes, and the words of the series it is for."""
        return [
            (at, code, rest)
            for code in self.provider.codes
            for at in self.positions("flag")
            if (rest := code.flagged(self.texts[at])) is not None
        ]

    @cached_property
    def twin_times(self) -> dict[int, int]:
        """Each column of times that repeats an earlier one's role, and that earlier one.

        Its heading is the same, or else is like 'Date B' and stands between two stations' snow.
        """
        first: dict[Heading, int] = {}
        twins = {at: first.setdefault(self.headings[at], at) for at in self.positions(*TIME_ROLES)}
        named = [at for at in self.positions(*SNOW_KINDS) if self.headings[at].leftover]
        for at, date in product(self.positions(""), self.positions("date")[:1]):
            between = named and named[0] < at < named[-1]
            if between and {"date", "year"} & set(words(self.texts[at]).split()):
                twins[at] = date
        return {at: twin for at, twin in twins.items() if at != twin}

    @cached_property
    def _by_role(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for at, head in enumerate(self.headings):
            found.setdefault(head.role, []).append(at)
        return found


@dataclass(frozen=True)
class Column:
    """Row i holds `cells[codes[i]]`, so that each distinct cell is parsed once."""

    codes: np.ndarray
    cells: list[Cell]

    def texts(self) -> np.ndarray:
        return np.array([cell_text(cell) for cell in self.cells], object)[self.codes]

    def at(self, rows: np.ndarray) -> "Column":
        used, codes = np.unique(self.codes[rows], return_inverse=True)
        return Column(codes, [self.cells[code] for code in used])


@dataclass(frozen=True)
class Table:
    """`cut_line` is the last line, if it is short of cells and ends without a line break."""

    header: Header
    columns: dict[int, Column]
    lines: np.ndarray
    notes: list[str]
    breaks: list[Break] = field(default_factory=list)
    cut_line: int = 0

    def column(self, *roles: str) -> Column | None:
        position = self.header.position(*roles)
        return None if position is None else self.columns[position]


def is_ornament(cells: Sequence[Cell]) -> bool:
    """A comment, a code fence, or a rule under the headings."""
    first = cell_text(cells[0])
    if first.startswith("#") and (first[1:2].isspace() or not any(cells[1:])):
        return first != "#N/A"
    return re.fullmatch(r"[-=+|:_ ]+|```\w*", "".join(map(cell_text, cells))) is not None


def gather(header: Header, positions: Iterable[int], *, ends_whole: bool = True) -> Table:
    """Read the rows, keeping these columns. `ends_whole`: the text ends with a line break."""
    seen: dict[int, dict[Any, int]] = {position: {} for position in positions}
    codes: dict[int, list[np.ndarray]] = {position: [] for position in seen}
    lines: list[int] = []
    sifter = _RowSifter(header)
    rows = sifter.data_rows()
    site = header.position(*NAME_ROLES)
    named = seen[site] if site is not None and header.headings[site].text.lower() != "id" else {}
    at_once = min(_ROWS_AT_ONCE, _CELLS_AT_ONCE // len(header.headings))
    while batch := list(islice(rows, at_once)):
        lines += (line for line, _ in batch)
        limits.require_within(len(lines), limits.MAX_ROWS, "rows")
        limits.require_within(len(lines) * len(seen), limits.MAX_CELLS, "cells")
        limits.require_within(len(named), limits.MAX_STATIONS_IN_FILE, "stations")
        for position, known in seen.items():
            found = [known.setdefault(cells[position], len(known)) for _, cells in batch]
            codes[position].append(np.array(found, np.int32))
    if not lines:
        raise InputError("there are no rows of data under the header.")
    columns = {at: Column(np.concatenate(codes[at]), list(known)) for at, known in seen.items()}
    cut_line = lines[-1] if not ends_whole and sifter.short == lines[-1:] else 0
    notes = list(header.notes)
    if skipped := sifter.skipped:
        notes.append(
            f"{counted(len(skipped), 'row')} of remarks or totals left out (line {skipped[0]})."
        )
    return Table(header, columns, np.array(lines), notes, sifter.breaks, cut_line)


class _RowSifter:
    """Tells rows of data from blank rows, titles, remarks, totals and repeated headers."""

    def __init__(self, header: Header) -> None:
        self.header, self.width = header, len(header.headings)
        self.time = header.position(*TIME_ROLES, "rank")
        self.breaks: list[Break] = []
        self.skipped: list[int] = []
        self.short: list[int] = []

    def data_rows(self) -> Iterator[Row]:
        """Each as wide as the header."""
        key, width = self.time or 0, self.width
        for line, cells in self.header.rows:
            # Nearly every row is whole and begins its time with a digit, and needs no closer look.
            whole = len(cells) == width and cells.count("") != width - 1
            if whole and (not isinstance(cells[key], str) or cells[key][:1].isdigit()):
                yield line, cells
            elif not is_blank(cells) and self._is_data(line, texts := list(map(cell_text, cells))):
                self._require_width(line, texts)
                self.short += [line] * (len(cells) < width)
                yield line, cells + [""] * (width - len(cells))

    def _is_data(self, line: int, texts: list[str]) -> bool:
        filled = [text for text in texts if text]
        joined = " ".join(filled)[:200]
        if [t.lower() for t in texts[: self.width]] == [t.lower() for t in self.header.texts]:
            self.breaks.append((line, None))
        elif is_ornament(texts):
            self.breaks += [(line, joined)] * bool(re.match(r"#.*\w", joined))
        elif self.time is not None and looks_like_time("".join(texts[self.time : self.time + 1])):
            return True
        elif self._is_total_or_footnote(filled[0], texts):
            self.skipped.append(line)
        elif self._is_title(filled):
            self.skipped.append(line)
            self.breaks.append((line, joined))
        else:
            return True
        return False

    def _is_total_or_footnote(self, first: str, texts: list[str]) -> bool:
        """A row such as '*2003-02-17, 148' holds a value, so it is no footnote."""
        pairs = zip(self.header.headings, texts, strict=False)
        valued = any(h.role in _MAY_BE_SNOW and t and looks_like_value(t) for h, t in pairs)
        return is_summary(first) or (_FOOTNOTE.match(first) is not None and not valued)

    def _is_title(self, filled: list[str]) -> bool:
        """'Vail'; 'Station:' and 'Vail'; or '17090', if a number titles the first table too."""
        if len(filled) != 1:
            return self.time == 0 and len(filled) == 2 and heading(filled[0]).role in STATION_ROLES
        if filled[0].isdigit():
            above = self.header.title.rpartition("\n")[2]
            return self.width > 1 and above.isdigit() and not looks_like_time(above)
        worded = re.search(r"[^\W\d]", filled[0]) and not looks_like_value(filled[0])
        return self.width > 1 and bool(worded)

    def _require_width(self, line: int, texts: list[str]) -> None:
        delimiter, width = self.header.delimiter, self.width
        if any(texts[width:]) or (delimiter == SPACES and len(texts) < width):
            hint = "; decimal commas need semicolons between the cells" if delimiter == "," else ""
            raise InputError(
                f"line {line} has {counted(len(texts), 'cell')} but the header has {width}. "
                f"Give every column a heading and every row the same columns{hint}."
            )
