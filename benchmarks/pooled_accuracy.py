"""The pooled method's intervals, its printed GEV, and its distance from the national study's loads.

Run: python benchmarks/pooled_accuracy.py   (needs the real records; 4 minutes)
"""

from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import pandas as pd
from unseen_winters import show

from snowtools import WinterRules, design_loads
from snowtools.datasets import load_records, station_files
from snowtools.density.calibration import fit_depth_history
from snowtools.density.pairs import Pairs, measured_pairs
from snowtools.errors import DataUnavailableError
from snowtools.fitting.families import FAMILIES
from snowtools.loads.conversions import converted_winters
from snowtools.pooled.calibration import conversion_errors, log_ratios
from snowtools.pooled.method import Site
from snowtools.pooled.predictive import nearest_gev, predictive_levels
from snowtools.pooled.prior import shipped_prior
from snowtools.studies.national.comparison import beside_published

FOLDS, FEWEST = 5, 15
NAMED = {"USC00130133": "Algona", "USW00014742": "Burlington"}


def pooled(records, **options):
    return design_loads(records, method="pooled", units="kPa", **options).table.set_index("site")


def depth_and_water(training, test):
    """Loads from each station's depths and from its water.

    The conversion and its error are fitted to the training stations.
    """
    conversion = fit_depth_history(training)
    winters = converted_winters(training, [conversion])
    errors = conversion_errors(log_ratios(winters, ["default"], shipped_prior()))
    rows = ["default", "default without a position", "default from winter maxima"]
    errors = errors.reindex(["default"] * len(rows)).set_axis(rows)
    stations = [each.record.station for each in test.stations]
    records = load_records([station.id for station in stations]).records
    with patch("snowtools.pooled.conversion_error.shipped_errors", lambda: errors):
        depth_only = WinterRules(source="depth")
        table = pooled(records, rules=depth_only, conversion=conversion, interval=0.9)
    measured = pooled(records, rules=WinterRules(source="swe"))
    table = table.join(measured[["load_50", "winters"]].add_prefix("measured_"))
    # Many lowland water equivalents are estimates or have gaps, which the pairs' screens remove.
    screened = pooled([screened_water(each) for each in test.stations])
    return table.join(screened[["load_50", "winters"]].add_prefix("screened_")).assign(
        network=pd.Series({each.record.station.id: each.network for each in test.stations}),
    )


def screened_water(station):
    water = station.maxima(station.record.values["swe_mm"].to_numpy())
    values = pd.DataFrame({"swe_mm": water}, station.columns["winter"])[station.complete]
    return replace(station.record, values=values, step="winter")


def coverage(table, against):
    table = table[(table["winters"] >= FEWEST) & (table[f"{against}_winters"] >= FEWEST)]
    truth = table[f"{against}_load_50"]
    table = table.assign(
        above=truth > table["load_50_high"],
        below=truth < table["load_50_low"],
        ratio=table["load_50"] / truth,
        width=table["load_50_high"] / table["load_50_low"],
    ).dropna(subset="ratio")
    groups = {"all": table, **dict(tuple(table.groupby("network")))}
    rows = {
        name: {
            "sites": len(part),
            "held": 1 - part["above"].mean() - part["below"].mean(),
            "above": part["above"].sum(),
            "below": part["below"].sum(),
            "median ratio": part["ratio"].median(),
            "median high over low": part["width"].median(),
        }
        for name, part in groups.items()
    }
    return pd.DataFrame(rows).T


def intervals(pairs: Pairs):
    table = pd.concat(depth_and_water(*pairs.split(fold, FOLDS)) for fold in range(FOLDS))
    title = "The 90 % interval from depth alone, against the 50-year load from"
    show(f"{title} all water equivalents", coverage(table, "measured"))
    show(f"{title} the screened pairs' water equivalents", coverage(table, "screened"))


def scatter(ratios):
    ends = ratios.quantile([0.1, 0.5, 0.9]).set_axis(["10 %", "median", "90 %"])
    return {"sites": len(ratios), **ends, "over 25 % off": ((ratios - 1).abs() > 0.25).mean()}


def against_published(records):
    states = {record.station.id: record.station.state for record in records}
    for method in ("national", "pooled"):
        result = design_loads(records, method=method, units="kPa")
        table = result.table.assign(median_load=np.nan, tier=0)
        pairs = beside_published(SimpleNamespace(table=table, units="kPa")).dropna(subset="rtl_II")
        for column in ("load_50", "rtl_II"):
            ratios = pairs[column] / pairs[f"{column}_published"]
            kinds = {"all": ratios, **dict(tuple(ratios.groupby(pairs["kind"])))}
            rows = {name: scatter(part) for name, part in kinds.items()}
            show(f"{method} over published, {column}", pd.DataFrame(rows).T)
    by_state = {name: scatter(part) for name, part in ratios.groupby(pairs["site"].map(states))}
    show("pooled over published, rtl_II, by state", pd.DataFrame(by_state).T)
    columns = ["rtl_II", "rtl_II_with_errors", "rtl_II_published"]
    show("kPa", pairs.set_index("site").loc[list(NAMED), columns].rename(NAMED))
    fitted = result.table["site"][result.table["status"] != "failed"]
    return result.maxima[result.maxima["site"].isin(fitted)]


def printed_gev(maxima):
    """The GEV's loads over those of the mixture that it stands for, less one, in percent."""
    periods = np.array([3, 20, 50, 1e3, 1e4, 1e5])
    for count in (None, 5):
        errors = []
        for _, rows in maxima[maxima["kept"]].groupby("site"):
            site = Site(*rows[["winter", "load"]].tail(count or len(rows)).to_numpy(float).T)
            if posterior := site.posterior(shipped_prior(), False):
                location, scale, shape = nearest_gev(predictive_levels(posterior))
                exact = predictive_levels(site.posterior(shipped_prior(), False, 0.6), 0, periods)
                errors.append((location + scale * FAMILIES["gev"].isf(1 / periods, shape)) / exact)
        table = 100 * (pd.DataFrame(errors, columns=periods) - 1)
        title = f"Error of the printed GEV, %, by period in snowy winters; {count or 'all'} winters"
        show(title, table.quantile([0, 0.01, 0.5, 0.99, 1]))


if __name__ == "__main__":
    try:
        intervals(measured_pairs())
        printed_gev(against_published(load_records(list(station_files(whole=True))).records))
    except DataUnavailableError as error:
        print(f"Skipped: {error}")
