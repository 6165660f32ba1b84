"""Depth to load against measured pairs, with whole stations held out in five folds.

python benchmarks/density_accuracy.py            prints the tables of docs/accuracy.md
python benchmarks/density_accuracy.py --refit    refits the default, and stores its coefficients
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd

from snowtools.datasets.bundled import bundled_path
from snowtools.density import CONVERSIONS
from snowtools.density.calibration import fit_depth_history
from snowtools.density.history import SITE_TERMS, SNOW_TERMS
from snowtools.density.pairs import measured_pairs
from snowtools.errors import DataUnavailableError
from snowtools.files import write_text
from snowtools.fitting import FitMethod
from snowtools.loads.conversions import FORMULAS, Trial, scores, site_ratios
from snowtools.records import Station

FOLDS = 5
EVERY_FORMULA = sorted({*FORMULAS, *(name for name in CONVERSIONS if name.startswith("sturm"))})


def fallbacks(model, pairs):
    """The default's winter maxima when it is told less: a column for each case."""
    columns = {"default, no position": [], "default, maxima only": [], "default, monthly": []}
    for station in pairs.stations:
        record = station.record
        unplaced = replace(record, station=Station("unplaced"))
        columns["default, no position"].append(station.maxima(model.loads(unplaced)))
        maxima = pd.DataFrame(station.columns).set_index("winter")[["depth_mm"]]
        columns["default, maxima only"].append(
            model.loads(replace(record, values=maxima, step="winter"))
        )
        # Visits on the first of each month, and on each winter's deepest day.
        depth = record.values["depth_mm"].to_numpy()
        visited = np.array(record.values.index.day == 1)
        peaks = depth[station.rows] == station.maxima(depth)[station.winter_of_row]
        first_peaks = np.flatnonzero(peaks)[np.searchsorted(np.flatnonzero(peaks), station.starts)]
        visited[station.rows[first_peaks]] = True
        visits = record.values.where(pd.Series(visited, record.values.index), axis=0)
        columns["default, monthly"].append(
            station.maxima(model.loads(replace(record, values=visits, step="survey")))
        )
    complete = pairs.table["complete"].to_numpy()
    return {name: np.concatenate(parts)[complete] for name, parts in columns.items()}


def held_out(pairs):
    for fold in range(FOLDS):
        trial = Trial(*pairs.split(fold, FOLDS), EVERY_FORMULA)
        yield trial.winters.assign(**fallbacks(fit_depth_history(trial.training), trial.test))


def report(pairs):
    print(pairs.table.groupby(["network", "complete"])["site"].agg(["size", "nunique"]))
    winters = pd.concat(held_out(pairs), ignore_index=True)
    for network in ("snotel", "lowland"):
        print(f"\n{network}\n{scores(winters, network).round(2).to_string(index=False)}")
        for method in (
            FitMethod(min_winters=15),
            FitMethod("lognormal", "lmoments", min_winters=15),
        ):
            part = winters[winters["network"] == network]
            medians = {
                name: round(float(site_ratios(part, name, method)["50-year load"].median()), 2)
                for name in ("default", "forest", "tobiasson", "hill")
            }
            print(f"median 50-year ratio, {method}: {medians}")
        ratios = site_ratios(part, "default")["50-year load"]
        print(f"default at {len(ratios)} sites: {ratios.quantile([0.1, 0.9]).round(2).to_dict()}")
    bands = pd.cut(winters["depth_mm"], [0, 110, 260, 510, 1000, 2000, 8000])
    sums = winters.groupby(["network", bands], observed=True)
    by_depth = sums[["default", "forest", "tobiasson"]].sum().div(sums["load"].sum(), axis=0)
    print(f"\nconverted over measured, by depth in mm\n{by_depth.assign(n=sums.size()).round(2)}")


def refit(pairs):
    model, path = fit_depth_history(pairs), bundled_path("depth_to_load_coefficients.csv")
    groups = {
        "with_site": zip(SNOW_TERMS + SITE_TERMS, model.with_site, strict=True),
        "anywhere": zip(SNOW_TERMS, model.anywhere, strict=True),
        "mountain": ((term, getattr(model.mountain, term)) for term in ("coefficient", "exponent")),
    }
    credit = [line for line in path.read_text("utf-8").splitlines() if line.startswith("#")]
    rows = [f"{name},{term},{value:.4f}" for name, terms in groups.items() for term, value in terms]
    write_text(path, "\n".join([*credit, "model,term,value", *rows, ""]))


if __name__ == "__main__":
    try:
        (refit if "--refit" in sys.argv else report)(measured_pairs())
    except DataUnavailableError as error:
        print(f"Skipped: {error}")
