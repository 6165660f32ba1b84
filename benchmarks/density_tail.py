"""Evidence on the heavy winters of lowland stations, and the density of single storms.

Run: python benchmarks/density_tail.py
"""

import numpy as np
import pandas as pd

from snowtools.datasets import load_records
from snowtools.datasets.sets import WEATHER_STATIONS
from snowtools.density import get_conversion
from snowtools.density.calibration import fit_depth_history
from snowtools.density.pairs import measured_pairs
from snowtools.density.screening import DENSEST, LIGHTEST
from snowtools.errors import DataUnavailableError
from snowtools.loads.conversions import converted_winters, scores, site_ratios
from snowtools.records.model import winter_of, years_and_months
from snowtools.units import KPA_PER_MM_WATER

FOLDS = 5
NAMES = ["default", "tobiasson"]


def show(title, table):
    print(f"\n{title}\n{table.round(2).to_string()}", flush=True)


def with_loads(record, conversions):
    loads = {each.name: each.loads(record) for each in conversions}
    return record.values.assign(load=record.values["swe_mm"] * KPA_PER_MM_WATER, **loads)


def unscreened_winters(record, conversions):
    """A station's winter maxima with no reading removed, and the winters that §5.2 would keep."""
    days = with_loads(record, conversions).loc[:"2025-06-30"].dropna(subset="depth_mm")
    years, months = years_and_months(days.index)
    both = (days["swe_mm"] > 0) & (days["depth_mm"] > 0)
    days = days.assign(
        winter=winter_of(years, months),
        month=np.where(np.isin(months, (12, 1, 2, 3)) & days["swe_mm"].notna(), months, np.nan),
        tenths=((days["swe_mm"] - days["depth_mm"] / 10).abs() < 0.3).astype(float).where(both),
    )
    winters = days[(months >= 10) | (months <= 6)].groupby("winter")
    table = winters[["depth_mm", "swe_mm", "load", *NAMES]].max()
    plausible = (table["swe_mm"] / table["depth_mm"]).between(LIGHTEST, DENSEST)
    table.insert(0, "kept", plausible & (winters["month"].nunique() >= 3))
    table.insert(0, "tenths", winters["tenths"].mean())
    table.insert(0, "site", record.station.id)
    return table.reset_index()


def held_out(pairs):
    """Lowland winters as we screen them, and unscreened."""
    strict, loose = [], []
    for fold in range(FOLDS):
        training, test = pairs.split(fold, FOLDS)
        conversions = [fit_depth_history(training), get_conversion("tobiasson")]
        strict.append(converted_winters(test, conversions).query("network == 'lowland'"))
        ids = [each.record.station.id for each in test.stations if each.network == "lowland"]
        loose += [unscreened_winters(record, conversions) for record in load_records(ids).records]
    return pd.concat(strict, ignore_index=True), pd.concat(loose, ignore_index=True)


def ratios(winters, groups):
    sums = winters.groupby(groups, observed=True)
    return sums[NAMES].sum().div(sums["load"].sum(), axis=0).assign(winters=sums.size())


def storms(record):
    """Peaks of 150 mm or more that built up within three days on all but bare ground, in kg/m³."""
    days = with_loads(record, map(get_conversion, NAMES)).asfreq("D")
    depth = days["depth_mm"]
    peaks = (depth >= 150) & (depth > depth.shift(1)) & (depth >= depth.shift(-1))
    for peak in np.flatnonzero(peaks & (depth.shift(3) <= 25)):
        bare = next(day for day in range(peak - 1, -1, -1) if depth.iloc[day] <= 25)
        water = days.iloc[peak : peak + 2][["load", *NAMES]].max() / KPA_PER_MM_WATER
        water["gauge"] = days["precipitation_mm"].iloc[bare : peak + 1].sum(skipna=False)
        density = 1000 * water.where(water > 0) / depth.iloc[peak]
        yield {"depth_mm": depth.iloc[peak], **density.rename({"load": "measured"})}


def report(pairs):
    strict, loose = held_out(pairs)
    show(f"Our screens, {len(strict)} winters", scores(strict))
    show(f"Only those of §5.2, {loose['kept'].sum()} winters", scores(loose[loose["kept"]]))
    fifty = {name: site_ratios(strict, name)["50-year load"] for name in NAMES}
    show("50-year ratio by site", pd.DataFrame(fifty))
    latitudes = {each.record.station.id: each.record.station.latitude for each in pairs.stations}
    bands = pd.cut(strict["site"].map(latitudes), [24, 38, 44, 50])
    show("Converted over measured, by latitude", ratios(strict, bands))
    both = strict.merge(loose, on=["site", "winter"], suffixes=("", "_raw"))
    show("By whether over 10 % of readings are 10:1", ratios(both, both["tenths"] > 0.1))
    lowered = both[both["kept"] & (both["load_raw"] > both["load"])]
    show("Maxima that our screens lower: by", (lowered["load_raw"] / lowered["load"]).describe())
    table = pd.DataFrame([row for r in load_records(WEATHER_STATIONS).records for row in storms(r)])
    groups = table.dropna().groupby(pd.cut(table["depth_mm"], [0, 260, 410, 2000]), observed=True)
    show("Median density of single storms", groups.median().assign(storms=groups.size()))


if __name__ == "__main__":
    try:
        report(measured_pairs())
    except DataUnavailableError as error:
        print(f"Skipped: {error}")
