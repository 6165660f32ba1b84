"""A network's winter maxima on one calendar, and the ways to split that calendar."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from snowtools.errors import InputError
from snowtools.fitting.families import Array
from snowtools.flags import sentences
from snowtools.loads.recipe import site_maxima
from snowtools.loads.settings import Settings
from snowtools.loads.summaries import review_inputs
from snowtools.records import Record, Source, Station
from snowtools.units import KPA_PER_MM_WATER

RUN_WINTERS = 5
SPLITS = {
    "alternate": "odd and even winters, each fitted and scored in turn",
    "runs": f"alternate runs of {RUN_WINTERS} winters, each fitted and scored in turn",
    "forward": "the earlier winters fitted, and the later ones scored",
}


@dataclass(frozen=True, eq=False)
class Winters:
    """`loads` is (stations, years) in kPa, and NaN where a winter is missing or left out."""

    stations: tuple[Station, ...]
    years: Array
    loads: Array
    simulated: bool = False

    @property
    def counts(self) -> Array:
        return (~np.isnan(self.loads)).sum(axis=1)

    def at(self, chosen: Array) -> Self:
        """The stations at which `chosen` is true."""
        stations = tuple(self.stations[row] for row in np.flatnonzero(chosen))
        return replace(self, stations=stations, loads=self.loads[chosen])

    def during(self, chosen: Array, last: int | None = None) -> Self:
        """Without the years in which `chosen` is false, or any before each station's `last`."""
        loads = np.where(chosen, self.loads, np.nan)
        if last is not None:
            from_the_end = np.cumsum(~np.isnan(loads[:, ::-1]), axis=1)[:, ::-1]
            loads[from_the_end > last] = np.nan
        return replace(self, loads=loads)

    def records(self) -> list[Record]:
        """As records of measured winter maxima, which any recipe takes as they are."""
        source, index = Source("", "winter maxima"), pd.Index(self.years, name="winter")
        water, known = self.loads / KPA_PER_MM_WATER, ~np.isnan(self.loads)
        return [
            Record(station, pd.DataFrame({"swe_mm": row[has]}, index[has]), source, "winter")
            for station, row, has in zip(self.stations, water, known, strict=True)
        ]

    def fitted_years(self, split: str, first_scored: int | None = None) -> list[Array]:
        """For each turn of a split, the years that are fitted. The others are scored."""
        if split == "forward":
            return [self.years < (self.middle_year() if first_scored is None else first_scored)]
        first = self.years // (RUN_WINTERS if split == "runs" else 1) % 2 == 0
        return [first, ~first]

    def middle_year(self) -> int:
        """The year before which half of all the maxima lie."""
        so_far = np.cumsum((~np.isnan(self.loads)).sum(axis=0))
        return int(self.years[np.searchsorted(so_far, so_far[-1] / 2)]) + 1


def read_winters(settings: Settings, *, keep_suspects: bool = False) -> tuple[Winters, list[str]]:
    """The kept maxima without gross errors, and notes on what was left out."""
    review = review_inputs(
        replace(settings, method="pooled", conversion=settings.conversion or "default")
    )
    failures = dict(review.failures)
    failures |= {each.station.id: each.failure for each in review.stations if each.failure}
    maxima = review.mark_suspects(
        site_maxima([each for each in review.stations if each.candidates])
    )
    # A table's winters are suspect by their size alone: to drop those would flatter every method.
    dated = [each.station.id for each in review.findings if each.step != "winter"]
    suspect = (maxima["suspect"] != "") & maxima["station"].isin(dated) & (not keep_suspects)
    kept = maxima[maxima["kept"] & ~suspect]
    if kept.empty:
        reasons = [*failures.values(), *dict.fromkeys(sentences(maxima["flags"]))]
        raise InputError("\n".join(["No winter could be used.", *reasons[:10]]))
    table = kept.pivot(index="site", columns="winter", values="load")
    findings = {each.station.id: each for each in review.findings}
    winters = Winters(
        tuple(findings[site].station for site in table.index),
        table.columns.to_numpy(int),
        table.to_numpy(float),
        any(findings[site].source.simulated for site in table.index),
    )
    notes = review.idle_notes()
    if erring := sum(bool(each.left_out) for each in review.findings):
        notes.append(f"Gross errors were left out at {erring:,} station(s), for every method.")
    if suspect.any():
        notes.append(f"{suspect.sum():,} suspect winter(s) were neither fitted nor scored.")
    return winters, notes + [f"{name}: not used. {why}" for name, why in failures.items()]
