"""Stations that show what pg/pmax says about a lognormal fit (Tobiasson et al. 2002, Figure 6)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from snowtools.errors import FitError
from snowtools.fitting import Distribution
from snowtools.records import Record
from snowtools.studies import crrel
from snowtools.studies.recipe import Settings

_GOOD_RATIO = 1.11  # Waterville Valley


@dataclass(frozen=True, eq=False, kw_only=True)
class StationFit:
    """One station's winter maxima in kPa, their lognormal, and its pg/pmax."""

    name: str
    maxima: np.ndarray
    distribution: Distribution
    ratio: float
    simulated: bool


def ratio_examples(records: Sequence[Record]) -> list[StationFit]:
    """The station whose pg/pmax is nearest Figure 6's good fit, then the highest and the lowest."""
    fits = crrel.fit_sites(records, Settings())
    ratios, kept = fits.sites["ratio"].dropna(), fits.maxima[fits.maxima["kept"]]
    if ratios.empty:
        raise FitError("No station could be fitted. `station_loads` says why.")
    rows = (ratios - _GOOD_RATIO).abs().idxmin(), ratios.idxmax(), ratios.idxmin()
    return [
        StationFit(
            name=records[row].station.name or records[row].station.id,
            maxima=kept["load"][kept["site"] == records[row].station.id].to_numpy(),
            distribution=fits.distribution[[row]],
            ratio=ratios[row],
            simulated=records[row].source.simulated,
        )
        for row in map(int, rows)
    ]
