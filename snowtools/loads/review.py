"""Each record before any fit: a reviewer's decisions are applied, and the screens look at it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from snowtools.datasets.snow_records import snow_records_at
from snowtools.datasets.study_labels import study_labels
from snowtools.flags import Flags
from snowtools.loads.methods import METHODS
from snowtools.loads.settings import Settings
from snowtools.maxima import WinterRules
from snowtools.maxima.decisions import Decision, apply_decisions, by_station, idle_notes
from snowtools.maxima.decisions_file import decisions_checksum, read_decisions
from snowtools.maxima.readings import new_years_days, readings_of
from snowtools.maxima.season import missed_elements
from snowtools.maxima.suspects import Suspect, find_suspects, suspect_maxima
from snowtools.records import Record, Source, Station
from snowtools.records.identifiers import station_named


class Findings(NamedTuple):
    """What is kept of one record's review; small, so that it can come back from a worker."""

    station: Station
    source: Source
    suspects: list[Suspect]
    out_of_season: set[str]  # the elements that often peak outside the season
    removed: int
    idle: list[Decision]
    notes: tuple[str, ...]
    left_out: Sequence[Suspect] = ()  # gross errors, if the method leaves them out
    with_errors: Record | None = None  # the record before they were
    step: str = "daily"  # of the record
    flags: Flags = ()  # the reader's


class Reviewer:
    """Reads the decisions file once. Calling it gives a record without its removed readings."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        given = [] if settings.decisions is None else read_decisions(settings.decisions)
        self.decisions = by_station(given)
        self.leaves_out_errors = METHODS[settings.method].leaves_out_errors

    def decisions_at(self, station: str) -> Sequence[Decision]:
        """A provider's id matches however it is spelt."""
        return self.decisions.get(station_named(station).id, ()) if self.decisions else ()

    def __call__(self, record: Record) -> tuple[Record, Findings]:
        station, settings, rules = record.station, self.settings, self.settings.rules
        labels = study_labels(station) if settings.study_removals else None
        record, accepted, removed, idle = apply_decisions(
            record, self.decisions_at(station.id), labels
        )
        known = snow_records_at(station) if settings.us_data and in_or_near_us(station) else None
        series = readings_of(record, rules)
        suspects = find_suspects(record, series, known, accepted)
        errors: list[Suspect] = []
        as_reported = record
        # One error can hide another, so the screens look again after each removal.
        while self.leaves_out_errors and any(suspect.winters for suspect in suspects):
            sure = find_suspects(record, series, known, accepted, only_sure=True)
            if not (sure := [suspect for suspect in sure if suspect.winters]):
                break
            errors += sure
            record, _ = _without(record, sure)
            series = readings_of(record, rules)
            suspects = find_suspects(record, series, known, accepted)
        with_errors = as_reported if errors else None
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
            with_errors,
            record.step,
            record.flags,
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
    findings: tuple[Findings, ...] = ()
    failures: Mapping[str, str] = field(default_factory=dict)

    @property
    def suspects(self) -> list[Suspect]:
        return [suspect for each in self.findings for suspect in each.suspects]

    def marked(self, maxima: pd.DataFrame) -> pd.DataFrame:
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

    def accepted(self, maxima: pd.DataFrame) -> np.ndarray:
        """The rows of `maxima` whose winter's 1 January a decision keeps."""
        kept = np.zeros(len(maxima), bool)
        if not self.reviewer.decisions:
            return kept
        days, sources = new_years_days(maxima["winter"].to_numpy(int)), maxima["source"].to_numpy()
        for station, rows in maxima.groupby("station").indices.items():
            for d in self.reviewer.decisions_at(str(station)):
                covered = (sources[rows] == d.element) & (d.first <= days[rows])
                kept[rows] |= covered & (days[rows] <= d.last) & (d.decision == "keep")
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
        return {"Readings removed": f"{count:,}, by {' and '.join(causes)}" if causes else "none"}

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
