"""Refit the pooled method's coefficients to the station collection, and write them to data/.

Run: python tools/fit_pooled_prior.py   (needs the real records; 2 minutes)
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from snowtools.backtesting.winters import read_winters
from snowtools.datasets import station_files
from snowtools.datasets.bundled import bundled_path
from snowtools.density import get_conversion
from snowtools.density.calibration import fit_depth_history
from snowtools.density.history import DepthHistory
from snowtools.density.pairs import PairedStation, Pairs, measured_pairs
from snowtools.files import write_text
from snowtools.loads.conversions import FORMULAS
from snowtools.loads.settings import Settings
from snowtools.maxima import WinterRules
from snowtools.pooled.calibration import conversion_errors, fit_prior, log_ratios
from snowtools.pooled.conversion_error import ERROR_FILE, OTHER
from snowtools.pooled.prior import PRIOR_FILE, Prior
from snowtools.records import Station

RULES = WinterRules(first_winter=1950, last_winter=2025)  # The providers' files keep growing.
FOLDS = 5
CREDIT = "# Our own fit to NOAA GHCN-Daily and NRCS SNOTEL records, by tools/fit_pooled_prior.py.\n"


def variants(station: PairedStation, default: DepthHistory) -> Iterator[tuple[str, np.ndarray]]:
    """Each conversion's winter maxima at one station."""
    record = station.record
    yield "default", station.maxima(default.loads(record))
    nowhere = replace(record, station=Station(record.station.id))
    yield "default without a position", station.maxima(default.loads(nowhere))
    depths = pd.DataFrame({"depth_mm": station.columns["depth_mm"]}, station.columns["winter"])
    yield "default from winter maxima", default.loads(replace(record, values=depths, step="winter"))
    for name in FORMULAS:
        yield name, station.maxima(get_conversion(name).loads(record))


def errors_of(pairs: Pairs, prior: Prior) -> pd.DataFrame:
    """The default is fitted to other sites. An unlisted conversion gets the formulas' median."""
    parts = []
    for fold in range(FOLDS):
        training, test = pairs.split(fold, FOLDS)
        default = fit_depth_history(training)
        loads = pd.concat(pd.DataFrame(dict(variants(each, default))) for each in test.stations)
        parts.append(test.table.join(loads.reset_index(drop=True)).query("complete"))
    errors = conversion_errors(log_ratios(pd.concat(parts), list(loads), prior))
    errors.loc[OTHER] = errors.loc[list(FORMULAS)].median()
    return errors.reset_index()


def save(name: str, meaning: str, table: pd.DataFrame) -> None:
    text = table.round(3).to_csv(index=False, lineterminator="\n")
    write_text(bundled_path(name), f"{CREDIT}# {meaning}\n{text}")
    print(text)


if __name__ == "__main__":
    winters, _ = read_winters(Settings(inputs=station_files(whole=True), rules=RULES))
    prior = fit_prior(winters.loads)
    save(PRIOR_FILE, "docs/pooled.md explains the terms.", prior.to_table())
    meaning = "The root mean square of ln(converted over measured 50-year load), over sites."
    save(ERROR_FILE, meaning, errors_of(measured_pairs(), prior))
