"""The loads of stations, and what they have in common with a network's."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from snowtools import __version__
from snowtools.files import PathLike
from snowtools.fitting import Distribution
from snowtools.flags import flag_column
from snowtools.loads import format_1
from snowtools.loads.facts import Facts, winter_keys
from snowtools.loads.input_files import read_again
from snowtools.loads.recipe import station_table
from snowtools.loads.result import Result, Site, SiteChoice, find_site
from snowtools.loads.result_folder import TABLES, saved_entries, write_result
from snowtools.loads.review import Review
from snowtools.maxima.decisions import Decision, iso_date
from snowtools.maxima.suspects import suspect_table
from snowtools.records import Record
from snowtools.reliability import Scenario
from snowtools.reliability.scenario_file import scenario_from_dict, scenario_to_dict
from snowtools.unit_tags import tag_loads
from snowtools.units import load_factor


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SiteLoads(Result):
    """A result that rests on station records. DesignLoads describes the fields."""

    table: pd.DataFrame
    maxima: pd.DataFrame
    scenario: Scenario
    settings: dict[str, str]
    notes: tuple[str, ...]
    stations: pd.DataFrame = field(default_factory=lambda: _no_review("stations"))
    decisions: pd.DataFrame = field(default_factory=lambda: _no_review("decisions"))
    suspects: pd.DataFrame = field(default_factory=lambda: _no_review("suspects"))
    checksums: dict[str, str] = field(default_factory=dict)
    version: str = __version__
    arguments: dict[str, Any] = field(default_factory=dict)
    _facts: Facts | None = None

    if TYPE_CHECKING:

        @property
        def distribution(self) -> Distribution: ...

    def __post_init__(self) -> None:
        tag_loads(self.maxima, self.units, load_factor(self.units))

    @cached_property
    def facts(self) -> Facts:
        return self._facts or format_1.facts_in(self, self.table)

    @property
    def simulated(self) -> bool:
        """Whether any station's record is simulated."""
        return bool(self.stations["simulated"].any())

    def save(self, folder: PathLike) -> None:
        """Store the result in a folder, for `open`, `snowtools report` and `snowtools map`.

        Parameters
        ----------
        folder : str or path
            Gets result.json, which holds everything but the readings, and sites.csv, a copy of
            `table`. An earlier result there is replaced; nothing else is touched.
        """
        words: dict[str, Any] = {
            "version": self.version,
            "settings": self.settings,
            "scenario": scenario_to_dict(self.scenario),
            "checksums": self.checksums,
            "notes": self.notes,
        }
        if isinstance(self, DesignLoads):
            words |= {"kind": "stations", "method": self.facts.settings.method}
        if command := self.repeating_command():
            words["command"] = command
        if self._facts:  # Those that were read from words stay words.
            words["facts"] = self._facts.to_json()
        write_result(Path(folder), words, {name: getattr(self, name) for name in TABLES})

    @classmethod
    def open(cls, folder: PathLike) -> Self:
        """The result that `save` or `snowtools network` stored.

        Parameters
        ----------
        folder : str or path
            The folder, or its result.json.

        Returns
        -------
        DesignLoads or NetworkLoads
            With every table and setting. The readings stay in their own files.
        """
        with saved_entries(folder) as entries:
            return cls.from_entries(entries)

    @classmethod
    def from_entries(cls, entries: dict[str, Any], **more: Any) -> Self:
        scenario, stored = scenario_from_dict(entries["scenario"]), entries.get("facts")
        return cls(
            **{name: entries[name] for name in (*TABLES, "settings", "checksums", "version")},
            scenario=scenario,
            notes=tuple(entries["notes"]),
            arguments={name: entries.get(name) for name in ("command", "method")},
            _facts=stored and Facts.from_json(stored, scenario, entries.get("command")),
            **more,
        )

    def records_of(self, stations: Iterable[str]) -> list[Record]:
        """As they were read. InputError names a file that is needed again and has changed."""
        facts, wanted = self.facts, list(stations)
        found = dict(facts.records)
        for station in wanted:
            if station not in found:
                found |= read_again(facts.files.get(station, ()), facts.settings.reading)
        return [found[station] for station in wanted if station in found]

    def full_table(self) -> pd.DataFrame:
        return self.table

    def all_winters(self) -> pd.DataFrame:
        return self.maxima

    def row_of(self, site: SiteChoice) -> int:
        members = dict(zip(self.stations["station"], self.stations["site"], strict=True))
        return find_site(self.table, site, members)

    def site_at(self, number: int) -> Site:
        row = self.table.iloc[number]
        maxima = self.maxima[self.maxima["site"] == row["site"]]
        flags = flag_column(self.facts.winter_flags.get(key, ()) for key in winter_keys(maxima))
        fitted, own = self.distribution[number], self.facts.flags.get(row["site"], ())
        return Site(number, row, maxima.assign(flags=flags), fitted, own)

    def replicates(self, site: Site) -> Distribution | None:
        resample = self.facts.resample
        return resample(site.number, self.facts.settings.seed) if resample else None


class _ReadWhenAsked:
    """The field `records`. Unless they are given, they are read when they are first asked for."""

    def __get__(self, result: SiteLoads | None, _owner: type) -> Any:
        if result is None:
            return None  # the field's default
        if vars(result)["records"] is None:
            stations = result.stations["station"] if result._facts else ()
            vars(result)["records"] = tuple(result.records_of(stations)) if len(stations) else ()
        return vars(result)["records"]

    def __set__(self, result: SiteLoads, records: tuple[Record, ...] | None) -> None:
        vars(result)["records"] = records


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DesignLoads(SiteLoads):
    """Loads by site, with all that is needed to check them; what `design_loads` returns.

    It has `units`, `summary`, `plot`, `export`, `report`, `save` and `open`, as every result has.

    Attributes
    ----------
    table : pandas.DataFrame
        One row per site. Loads are in its `unit`, and distribution parameters in kPa.
    maxima : pandas.DataFrame
        Every winter, in the same unit, and why any was dropped.
    distribution : Distribution
        The fits in kPa, in the order of `table`.
    scenario : Scenario
        The reliability model behind the targeted loads.
    settings : dict of str
        Each choice in words.
    notes : tuple of str
        What the readers and the method assumed or left out.
    records : tuple of Record
        As they were read, before any reading was removed. Empty after `open`. Those of over 50
        files are read again when they are asked for, and a file that has changed is an error.
    stations : pandas.DataFrame
        Each station's site, file, checksum, number of readings removed, and notes.
    decisions, suspects : pandas.DataFrame
        The reviewer's decisions that were applied, and the suspect readings that are undecided
        or that the method `removed`.
    checksums : dict of str
        The SHA-256 of any data set that was used.
    version : str
        That of snowtools when the loads were computed.
    arguments : dict
        Those of `design_loads` that repeat the calculation.
    """

    distribution: Distribution
    records: tuple[Record, ...] = _ReadWhenAsked()  # type: ignore[assignment]

    @classmethod
    def from_entries(cls, entries: dict[str, Any], **more: Any) -> Self:
        return super().from_entries(entries, distribution=fits_in(entries["table"]), records=())

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.stations.empty:  # It was put together by hand.
            rows = [
                {"station": r.station.id, "site": r.station.id} | vars(r.source)
                for r in self.records
            ]
            object.__setattr__(self, "stations", pd.DataFrame(rows, columns=self.stations.columns))


def fits_in(table: pd.DataFrame) -> Distribution:
    """A site with no fit may have no family."""
    return Distribution.from_table(table.replace({"family": {"": "gev"}}))


def review_tables(
    review: Review, maxima: pd.DataFrame, site_of: Mapping[str, str]
) -> dict[str, Any]:
    """A result's `stations`, `decisions` and `suspects`."""
    found, reviewer = review.findings, review.reviewer
    stations = station_table(review.stations).rename(columns={"site": "station"})
    stations.insert(1, "site", [site_of.get(each.station.id, each.station.id) for each in found])
    files = []
    for each, converted in zip(found, review.stations, strict=True):
        note = [f"Depth to load: {converted.conversion_note}."] * bool(converted.conversion_note)
        notes = " ".join([*each.notes, *note])
        files.append(vars(each.source) | {"removed": each.removed, "notes": notes})
    decisions = [
        (d.station, d.element, iso_date(d.first), iso_date(d.last), d.decision, d.reason)
        for listed in reviewer.decisions.values()
        for d in listed
    ]
    errors = [suspect for each in found for suspect in each.left_out]
    suspects = suspect_table([*errors, *review.suspects], maxima)
    removed = (suspects.index < len(errors)) | reviewer.settings.remove_suspects
    return {
        "stations": stations.join(pd.DataFrame(files, columns=None if files else _FILE_COLUMNS)),
        "decisions": pd.DataFrame(decisions, columns=Decision._fields, dtype=str),
        "suspects": suspects.assign(
            removed=removed, sets_maximum=suspects["sets_maximum"] & ~removed
        ),
    }


_FILE_COLUMNS = ["path", "format", "sha256", "simulated", "removed", "notes"]


def _no_review(table: str) -> pd.DataFrame:
    maxima = pd.DataFrame({"station": [], "source": [], "winter": [], "kept": []}, dtype=bool)
    return review_tables(Review(), maxima, {})[table]
