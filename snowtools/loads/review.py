"""Each record before any fit: a reviewer's decisions are applied, and the screens look at it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from snowtools.datasets.snow_records import snow_records_at
from snowtools.datasets.study_labels import study_labels
from snowtools.flags import Flags
from snowtools.loads.input_files import InputFile
from snowtools.loads.methods import METHODS
from snowtools.loads.recipe import StationMaxima, chosen_conversion, reduce_records
from snowtools.loads.settings import Settings
from snowtools.maxima import WinterRules
from snowtools.maxima.decisions import Decision, Reviewed, apply_decisions, by_station, idle_notes
from snowtools.maxima.decisions_file import decisions_checksum, read_decisions
from snowtools.maxima.readings import new_years_days, readings_of, season_days
from snowtools.maxima.season import missed_elements
from snowtools.maxima.suspects import Suspect, find_suspects, suspect_maxima
from snowtools.records import Record, Source, Station
from snowtools.records.identifiers import station_named


class Findings(NamedTuple):
    """What the reader, the reviewer and the screens made of one record."""

    station: Station
    source: Source
    suspects: list[Suspect]
    out_of_season: set[str]  # the elements that often peak outside the season
    removed: int
    idle: list[Decision]
    notes: tuple[str, ...]
    left_out: Sequence[Suspect]  # gross errors, if the method leaves them out
    step: str  # as in Record, like the two below
    flags: Flags
    read_as: Mapping[str, tuple[str, str]]


class Summary(NamedTuple):
    """What is kept of a station; small, so that it can come back from a worker."""

    findings: Findings
    maxima: StationMaxima
    with_errors: StationMaxima | None  # before any gross errors were left out
    files: tuple[InputFile, ...] = ()
    record: Record | None = None  # as it was read, if it is held in memory


class Reviewer:
    """Reads the decisions file once. Calling it gives a record without its removed readings."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        given = [] if settings.decisions is None else read_decisions(settings.decisions)
        self.decisions = by_station(given)
        self.leaves_out_errors = METHODS[settings.method].leaves_out_errors
        self.conversion = chosen_conversion(settings)

    def decisions_at(self, station: str) -> Sequence[Decision]:
        """A provider's id matches however it is spelt."""
        return self.decisions.get(station_named(station).id, ()) if self.decisions else ()

    def summarise(self, record: Record) -> Summary:
        screened, findings = self(record)
        versions = [screened, self._decided(record).record] if findings.left_out else [screened]
        maxima, *with_errors = reduce_records(versions, self.settings, self.conversion)
        return Summary(findings, maxima, with_errors[0] if with_errors else None)

    def _decided(self, record: Record) -> Reviewed:
        labels = study_labels(record.station) if self.settings.study_removals else None
        return apply_decisions(record, self.decisions_at(record.station.id), labels)

    def __call__(self, record: Record) -> tuple[Record, Findings]:
        station, settings, rules = record.station, self.settings, self.settings.rules
        record, accepted, removed, idle = self._decided(record)
        known = snow_records_at(station) if settings.us_data and in_or_near_us(station) else None
        series = readings_of(record, rules)
        suspects = find_suspects(record, series, known, accepted)
        errors: list[Suspect] = []
        # One error can hide another, so the screens look again after each removal.
        while self.leaves_out_errors and any(suspect.winters for suspect in suspects):
            sure = find_suspects(record, series, known, accepted, only_sure=True)
            if not (sure := [suspect for suspect in sure if suspect.winters]):
                break
            errors += sure
            record, _ = _without(record, sure)
            series = readings_of(record, rules)
            suspects = find_suspects(record, series, known, accepted)
        if settings.remove_suspects:
            record, also_removed = _without(record, suspects)
            removed += also_removed
            suspects = [suspect._replace(winters=()) for suspect in suspects]
        notes = record.notes
        if record.step == "winter" and rules.season != WinterRules().season:
            notes = ("It holds winter maxima, so the season does not apply to it.", *notes)
        missed = missed_elements(record, rules, series)
        return record, Findings(
            station,
            record.source,
            suspects,
            missed,
            removed,
            idle,
            notes,
            errors,
            record.step,
            record.flags,
            record.read_as,
        )


def _without(record: Record, suspects: Sequence[Suspect]) -> tuple[Record, int]:
    """The record without these readings, and how many they were."""
    verdicts = [Decision(s.station, s.element, s.first, s.last, "remove") for s in suspects]
    reviewed = apply_decisions(record, verdicts)
    return reviewed.record, reviewed.removed


@dataclass(frozen=True, eq=False)
class Review:
    """The findings at every station, and why any input was not read."""

    reviewer: Reviewer = field(default_factory=lambda: Reviewer(Settings()))
    summaries: tuple[Summary, ...] = ()
    failures: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def findings(self) -> list[Findings]:
        return [each.findings for each in self.summaries]

    @cached_property
    def stations(self) -> list[StationMaxima]:
        return [each.maxima for each in self.summaries]

    @property
    def suspects(self) -> list[Suspect]:
        return [suspect for each in self.findings for suspect in each.suspects]

    def mark_suspects(self, maxima: pd.DataFrame) -> pd.DataFrame:
        """`maxima` with a column `suspect`: the screens that object to a kept winter."""
        suspects = self.suspects
        return maxima.assign(suspect=suspect_maxima(suspects, maxima) if suspects else "")

    def simulated_sites(self, maxima: pd.DataFrame) -> set[str]:
        stations = {each.station.id for each in self.findings if each.source.simulated}
        return set(maxima["site"][maxima["station"].isin(stations)]) if stations else set()

    def sites_of_known_unit(self, maxima: pd.DataFrame) -> set[str]:
        """Those from a provider's own files, whose unit the user cannot get wrong."""
        stations = {each.station.id for each in self.findings if each.station.network}
        return set(maxima["site"][maxima["station"].isin(stations)].unique())

    def accepted(self, maxima: pd.DataFrame, *, any_day: bool = False) -> np.ndarray:
        """The rows of `maxima` whose winter's 1 January, or else `any_day`, a decision keeps."""
        kept = np.zeros(len(maxima), bool)
        if not self.reviewer.decisions:
            return kept
        winters, sources = maxima["winter"].to_numpy(int), maxima["source"].to_numpy()
        first = last = new_years_days(winters)
        if any_day:
            opens, closes = season_days(winters, self.reviewer.settings.rules)
            first, last = np.minimum(first, opens), np.maximum(last, closes - 1)
        for station, rows in maxima.groupby("station").indices.items():
            for d in self.reviewer.decisions_at(str(station)):
                covered = (sources[rows] == d.element) & (d.first <= last[rows])
                kept[rows] |= covered & (first[rows] <= d.last) & (d.decision == "keep")
        return kept

    def sites_out_of_season(self, maxima: pd.DataFrame) -> set[str]:
        """Judged by the station and element that gave most of each site's maxima."""
        missed = {
            (each.station.id, element) for each in self.findings for element in each.out_of_season
        }
        if not missed:
            return set()
        # The wrong season may have left a site with no winter, and then its dropped ones tell.
        unfitted = ~maxima["site"].isin(maxima["site"][maxima["kept"]])
        kept = maxima[maxima["kept"] | (unfitted & maxima["load"].notna())]
        kept = kept[kept["site"].isin(kept["site"][kept["station"].isin({s for s, _ in missed})])]
        # From the rarest to the commonest, which is the one that stays.
        sources = Counter(zip(kept["site"], kept["station"], kept["source"], strict=True))
        main = {site: tuple(source) for (site, *source), _ in sources.most_common()[::-1]}
        return {site for site, source in main.items() if source in missed}

    def removals(self) -> dict[str, str]:
        """The setting that says how many readings were removed, and on whose word."""
        settings, causes = self.reviewer.settings, []
        if (file := settings.decisions) is not None:
            causes.append(f"the decisions in {file} (SHA-256 {decisions_checksum(file)})")
        causes += ["the national study's list"] * settings.study_removals
        causes += ["the screens, without review"] * settings.remove_suspects
        count = sum(each.removed for each in self.findings)
        text = f"{count:,}, by {' and '.join(causes)}" if causes else "none"
        if any(each.left_out for each in self.findings):
            text += ", apart from the gross errors that the method leaves out"
        return {"Readings removed": text}

    def idle_notes(self) -> list[str]:
        if not self.reviewer.decisions:
            return []
        idle = {station_named(each.station.id).id: each.idle for each in self.findings}
        return idle_notes(self.reviewer.decisions, idle)

    def station_notes(self) -> list[str]:
        return [f"{each.station.id}: {note}" for each in self.findings for note in each.notes]


def in_or_near_us(station: Station) -> bool:
    """Whether the US data sets could apply: within a box around the conterminous US or Alaska."""
    north, east = station.latitude, (station.longitude + 180) % 360 - 180
    return (24 <= north <= 50.5 and -126 <= east <= -65) or (north >= 51 and east <= -129)
