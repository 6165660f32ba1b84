"""The decisions file: a CSV that the user edits, and to which we only ever add rows."""

import csv
import hashlib
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from snowtools.errors import InputError
from snowtools.files import PathLike, checksum, written_whole
from snowtools.maxima.decisions import Decision, iso_date
from snowtools.maxima.readings import ELEMENTS
from snowtools.records.identifiers import station_named

FORMAT_VERSION = 1
_HEAD = (
    f"# snowtools decisions format {FORMAT_VERSION}\n"
    "# Write remove or keep under decision. It applies to every reading from first to last.\n"
    "station,element,first,last,decision,comment,screens,readings,largest_mm\n"
)
_VERSION = re.compile(r"\W*# snowtools decisions format (\d+)")
# Written without dashes, which a spreadsheet would turn into its own, ambiguous date format.
_DATE = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)")
_EPOCH = date(1970, 1, 1)
_NEEDS_APOSTROPHE = re.compile(r"[=+\-@\t\r'#]|[\d.eE]+$")
_REQUIRED = ("station", "element", "first", "last", "decision")
_FORMULA = re.compile(r"[=+\-@']")
_LARGEST_FILE = 100_000_000


class _File(NamedTuple):
    """As the user last saved it."""

    text: str
    encoding: str
    delimiter: str
    columns: list[str]
    decisions: list[Decision]

    @property
    def newline(self) -> str:
        return "\r\n" if "\r\n" in self.text else "\n"

    def writer(self, text: io.StringIO) -> Any:
        return csv.writer(text, delimiter=self.delimiter, lineterminator=self.newline)

    def rows(self) -> Iterator[tuple[list[str], Decision | None]]:
        """Each line's cells, with its decision unless it is a comment or the header."""
        past_header = False
        for row in csv.reader(io.StringIO(self.text, newline=""), delimiter=self.delimiter):
            cells = dict(zip(self.columns, map(str.strip, row), strict=False))
            yield row, _decision(cells) if _has_cells(row) and past_header else None
            past_header |= _has_cells(row)

    def row(self, cells: dict[Any, Any]) -> list[Any]:
        """In the file's order, and written so that a spreadsheet leaves it alone."""
        cells = cells | {end: cells[end].replace("-", "") for end in ("first", "last")}
        if _NEEDS_APOSTROPHE.match(cells["station"]):
            cells["station"] = f"'{cells['station']}"
        return [cells.get(column, "") for column in self.columns]


@dataclass(frozen=True)
class HeldDecisions:
    """A decisions file in memory, which `decisions=` takes in place of a path."""

    content: bytes = _HEAD.encode("utf-8-sig")
    name: str = "decisions.csv"

    def __str__(self) -> str:
        return self.name

    @property
    def text(self) -> str:
        return _decoded(self.content)[0]

    def deciding(self, made: Sequence[Decision]) -> "HeldDecisions":
        """With these rows added; an empty decision only undoes.

        Earlier rows within their days become undecided, since the shorter range would rule.
        """
        made = [d._replace(station=station_named(d.station).id) for d in made]
        file, text = _read(self), io.StringIO()
        writer, new = file.writer(text), {d[:4]: d for d in made}
        unheaded = "comment" not in file.columns and any(d.reason for d in made)
        file = file._replace(columns=file.columns + ["comment"] * unheaded)
        for row, old in file.rows():
            if old is None and unheaded and _has_cells(row):
                row.append("comment")
            elif old and any(
                old[:2] == d[:2] and d.first <= old.first <= old.last <= d.last for d in made
            ):
                again = new.pop(old[:4], old._replace(decision="", reason=""))
                cells = {"decision": again.decision}
                cells |= {"comment": _as_comment(again.reason)} if again.reason else {}
                for column, cell in cells.items():
                    at = file.columns.index(column)
                    row += [""] * (at + 1 - len(row))
                    row[at] = cell
            writer.writerow(row)
        for each in new.values():
            if each.decision:
                days = {"first": iso_date(each.first), "last": iso_date(each.last)}
                comment = {"comment": _as_comment(each.reason)}
                writer.writerow(file.row(each._asdict() | days | comment))
        return HeldDecisions(text.getvalue().encode("utf-8-sig"), self.name)


def read_decisions(path: PathLike | HeldDecisions) -> list[Decision]:
    """Every row, decided or not."""
    return _read(path).decisions


def decisions_about(
    path: PathLike | HeldDecisions, stations: Iterable[str]
) -> HeldDecisions | None:
    """The file without its rows on other stations; None if nothing is decided at these."""
    file, text = _read(path), io.StringIO()
    wanted = {station_named(station).id for station in stations}
    if not any(each.decision and each.station in wanted for each in file.decisions):
        return None
    rows = (row for row, each in file.rows() if each is None or each.station in wanted)
    file.writer(text).writerows(rows)
    return HeldDecisions(text.getvalue().encode("utf-8-sig"))


def decisions_checksum(path: PathLike | HeldDecisions) -> str:
    """The SHA-256 of the file."""
    if isinstance(path, HeldDecisions):
        return hashlib.sha256(path.content).hexdigest()
    return checksum(Path(path))


def extend_decisions(path: PathLike, suspects: pd.DataFrame) -> int:
    """Add the rows of a suspect table that the file lacks, undecided, and return how many."""
    path = Path(path)
    file = _read(path) if path.exists() else _parsed(_HEAD, "utf-8-sig")
    listed = {decision[:4] for decision in file.decisions}
    added = io.StringIO()
    writer = file.writer(added)
    count = 0
    for row in suspects.to_dict("records"):
        station = station_named(row["station"]).id
        if (station, row["element"], _day(row["first"]), _day(row["last"])) in listed:
            continue
        writer.writerow(file.row(row | {"largest_mm": round(row["largest_mm"])}))
        count += 1
    if count or not path.exists():
        text = (
            file.text
            + ("" if file.text.endswith(("\n", "\r")) else file.newline)
            + added.getvalue()
        )
        try:
            content = text.encode(file.encoding)
        except UnicodeEncodeError:
            content = text.encode("utf-8-sig")
        with written_whole(path.resolve()) as draft:
            draft.write_bytes(content)
    return count


def is_decisions_file(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return b"# snowtools decisions format" in file.read(80).replace(b"\0", b"")
    except OSError:
        return False


def _read(path: PathLike | HeldDecisions) -> _File:
    try:
        with (
            io.BytesIO(path.content)
            if isinstance(path, HeldDecisions)
            else Path(path).open("rb") as file
        ):
            content = file.read(_LARGEST_FILE + 1)
        if len(content) > _LARGEST_FILE:
            raise InputError("it is too large to be a decisions file. Check the path.")
        return _parsed(*_decoded(content))
    except OSError as error:
        raise InputError(
            f"{path}: {error.strerror}. `snowtools screen --decisions FILE` writes such a file."
        ) from error
    except (InputError, csv.Error, UnicodeError) as error:
        raise InputError(f"{path}: {error}") from error


def _decoded(content: bytes) -> tuple[str, str]:
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return content.decode("utf-16"), "utf-16"
    encoding = "utf-8-sig" if content.startswith(b"\xef\xbb\xbf") else "utf-8"
    try:
        return content.decode(encoding), encoding
    except UnicodeDecodeError:
        return content.decode("latin-1"), "latin-1"


def _parsed(text: str, encoding: str) -> _File:
    if not (version := _VERSION.match(text)):
        raise InputError(
            f"this is not a decisions file, whose first line is {_HEAD.splitlines()[0]!r}. "
            "Restore that line, or choose another file name."
        )
    if int(version[1]) != FORMAT_VERSION:
        raise InputError(
            f"its format is {version[1]} and this release reads {FORMAT_VERSION}. "
            "Upgrade snowtools."
        )
    for delimiter in ",;\t":
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
        rows = filter(_has_cells, reader)
        columns = [name.strip().lower() for name in next(rows, [])]
        if set(_REQUIRED) <= set(columns):
            break
    else:
        raise InputError(f"it needs the columns {', '.join(_REQUIRED)}. Restore the header.")
    decisions: list[Decision] = []
    verdicts: dict[tuple, str] = {}
    for row in rows:
        try:
            decision = _decision(dict(zip(columns, map(str.strip, row), strict=False)))
            if _swallowed_rows(row):
                raise InputError("a quotation mark is never closed. Remove it.")
            said = decision.decision and verdicts.setdefault(decision[:4], decision.decision)
            if said != decision.decision:
                raise InputError(
                    "an earlier line has the opposite decision for these days. Delete one."
                )
        except InputError as error:
            raise InputError(f"line {reader.line_num}: {error}") from error
        decisions.append(decision)
    return _File(text, encoding, delimiter, columns, decisions)


def _has_cells(row: list[str]) -> bool:
    return bool("".join(row).strip()) and not row[0].startswith("#")


def _swallowed_rows(cells: list[str]) -> bool:
    return any(re.search(r"[\r\n].*\W(depth|swe)\W\d{4}", cell) for cell in cells)


def _decision(cells: dict[str, str]) -> Decision:
    station, element, first, last, verdict = (cells.get(name, "") for name in _REQUIRED)
    if element.lower() not in ELEMENTS:
        raise InputError(f"the element is {element!r}. Write depth or swe.")
    if verdict.lower() not in ("remove", "keep", ""):
        raise InputError(f"the decision is {verdict!r}. Write remove or keep, or leave it empty.")
    days = _day(first), _day(last or first)
    if days[0] > days[1]:
        raise InputError(f"{first} is after {last}. Swap them.")
    name = station_named(station.removeprefix("'")).id
    reason = " ".join(cells.get("comment", "").split())
    if reason.startswith("'") and _FORMULA.match(reason, 1):
        reason = reason[1:]
    return Decision(name, element.lower(), *days, verdict.lower(), reason)


def _as_comment(reason: str) -> str:
    """On one line, and so that a spreadsheet does not take it for a formula."""
    reason = " ".join(reason.split())
    return "'" * bool(_FORMULA.match(reason)) + reason


def _day(text: str) -> int:
    try:
        if parts := _DATE.fullmatch(text):
            return (date(*map(int, parts.groups())) - _EPOCH).days
    except ValueError:
        pass
    raise InputError(f"cannot read the date {text!r}. Write it like 19980131.")
