"""A reviewer's decisions before any study's fit, and the screens' doubts after it."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from snowtools.files import PathLike, checksum
from snowtools.maxima import WinterRules
from snowtools.maxima.decisions import apply_decisions, by_station, idle_notes
from snowtools.maxima.decisions_file import read_decisions
from snowtools.maxima.suspects import find_suspects, flag_suspect_sites, suspect_maxima
from snowtools.records import Record
from snowtools.studies.recipe import SiteFits


@dataclass(frozen=True, eq=False)
class Review:
    """`records` lack the removed readings; `accepted` marks those judged right, by station."""

    records: tuple[Record, ...]
    accepted: Mapping[str, dict[str, np.ndarray]] = dataclasses.field(default_factory=dict)
    settings: Mapping[str, str] = dataclasses.field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def marked(self, maxima: pd.DataFrame, rules: WinterRules) -> pd.DataFrame:
        """`maxima` with a column `suspect`: the screens that object to a kept winter."""
        suspects = [
            suspect
            for record in self.records
            for suspect in find_suspects(record, rules, None, self.accepted.get(record.station.id))
        ]
        return maxima.assign(suspect=suspect_maxima(suspects, maxima) if suspects else "")

    def flagged(self, fits: SiteFits, rules: WinterRules) -> SiteFits:
        """`fits` with a flag at each site whose loads rest on a suspect reading."""
        sites, maxima = fits.sites.copy(), self.marked(fits.maxima, rules)
        flag_suspect_sites(sites, maxima)
        return dataclasses.replace(fits, sites=sites, maxima=maxima)


def reviewed(records: tuple[Record, ...], decisions: PathLike | None) -> Review:
    """Apply a decisions file, as `snowtools screen` begins it."""
    if decisions is None:
        return Review(records)
    verdicts = by_station(read_decisions(decisions))
    done = {r.station.id: apply_decisions(r, verdicts.get(r.station.id, ())) for r in records}
    removed = sum(each.removed for each in done.values())
    words = f"{removed:,}, by {decisions} (SHA-256 {checksum(Path(decisions))})"
    return Review(
        tuple(each.record for each in done.values()),
        {station: each.accepted for station, each in done.items()},
        {"Readings removed": words},
        tuple(idle_notes(verdicts, {station: each.idle for station, each in done.items()})),
    )
