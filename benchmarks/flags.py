"""How often sound records are flagged, and how often planted faults are named.

python benchmarks/flags.py [--tuning] [--every N]

The thresholds were chosen on half of the stations. This measures the other half, or with --tuning
the first. Each fault is planted once in every record with 30 snowy winters.
"""

import argparse
import re
from collections import defaultdict
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy import stats
from screen_scores import held_out

from snowtools import WinterRules, design_loads, load_records
from snowtools.datasets import station_files
from snowtools.datasets.simulated import simulated_record
from snowtools.loads.methods import METHODS
from snowtools.loads.neighbourhood import Neighbourhood
from snowtools.maxima.readings import ELEMENTS, readings_of
from snowtools.records import Record, Source, Station
from snowtools.units import KPA_PER_MM_WATER, PSF

METHOD_NAMES = [name for name in ("national", "pooled") if name in METHODS]
NEAR_WINTERS, SIMULATED = 3, 400
rng = np.random.default_rng(0)
outcomes = defaultdict(list)


def table_record(name, winters, column, values):
    index = pd.Index(np.asarray(winters, int), name="winter")
    return Record(Station(name), pd.DataFrame({column: values}, index), Source("", ""), "winter")


def count_flags(label, records):
    for method in METHOD_NAMES:
        table = design_loads(records, method=method).table
        outcomes[f"Flagged, {method}", label] += list(table["status"] != "ok")
        if "left_out_errors" in table:
            outcomes[f"Readings left out, {method}", label] += list(table["left_out_errors"] != "")


def scaled(record, element, rows, factor):
    values = record.values.copy()
    values.iloc[rows, values.columns.get_loc(ELEMENTS[element])] *= factor
    return replace(record, values=values)


def slip(record, element, winters, extent, factor=10):
    """The record with one winter's decimal point misplaced, and that winter."""
    readings, winter = readings_of(record, WinterRules())[element], rng.choice(winters)
    at = np.searchsorted(readings.winters, winter)
    own, peak = readings.in_winters(readings.winters == winter), readings.peaks()[at]
    if extent == "any day":  # of those that then set the maximum
        rows = [rng.choice(np.flatnonzero(own & (10 * readings.values > readings.maxima[at])))]
    else:
        reach = {"peak day": 0, "week": 3, "winter": 366}[extent]
        rows = own & (np.abs(readings.days - readings.days[peak]) <= reach)
    return scaled(record, element, readings.rows[rows], factor), winter


def unit_change(record, element, winters, factor):
    """Up or down, from a winter in the middle three fifths of the record."""
    readings = readings_of(record, WinterRules())[element]
    winter = winters[rng.integers(len(winters) // 5, len(winters) - len(winters) // 5)]
    rows = readings.rows[readings.in_winters(readings.winters >= winter)]
    return scaled(record, element, rows, factor ** rng.choice([-1.0, 1.0])), winter


def count_slips(label, planted):
    result = design_loads([record for record, _ in planted])
    suspect = result.maxima[~result.maxima["suspect"].isin(["", "false zeros"])]
    named = set(zip(suspect["site"], suspect["winter"], strict=True))
    outcomes["Slip named", label] += [(r.station.id, winter) in named for r, winter in planted]


def count_changes(label, planted, cases):
    reasons = design_loads([record for record, _ in planted]).table.set_index("site")["reason"]
    for (record, winter), (_, _, winters) in zip(planted, cases, strict=True):
        step = re.search(r"at about winter (\d+)", reasons[record.station.id])
        apart = step and abs(np.diff(np.searchsorted(winters, [winter, int(step[1])])).item())
        outcomes["Step flagged", label].append(bool(step))
        outcomes[f"Step named within {NEAR_WINTERS} winters", label].append(
            bool(step) and apart <= NEAR_WINTERS
        )


def plant(kind, cases, extents):
    """`cases` are (record, its main element, the snowy winters that this gave)."""
    for extent in extents:
        count_slips(f"{kind}, {extent} × 10", [slip(*case, extent) for case in cases])
    for factor in (2.54, 10, 25.4):
        planted = [unit_change(*case, factor) for case in cases]
        count_changes(f"{kind}, × or ÷ {factor}", planted, cases)


def plant_in_tables(cases):
    """Short runs, codes and mixed units. Their own generator leaves the other draws alone."""
    draw, planted = np.random.default_rng(1), defaultdict(list)
    for record, element, snowy in cases:
        name, column = record.station.id, ELEMENTS[element]
        winters = np.array(snowy)
        values = record.values[column].loc[winters].to_numpy()
        order = draw.permutation(len(values))
        five = draw.integers(len(values) - 4) + np.arange(5)
        slipped = values[five] * np.where(five == draw.choice(five), 10, 1)
        faults = {
            "five winters, sound": (winters[five], values[five]),
            "five winters, one × 10": (winters[five], slipped),
            "1.5 × the largest, five times": (
                winters,
                np.where(order < 5, 1.5 * max(values), values),
            ),
            **{
                f"{share:.0%} of winters × 10": (
                    winters,
                    values * np.where(order < share * len(values), 10, 1),
                )
                for share in (0.2, 0.4, 0.6)
            },
        }
        for label, (years, maxima) in faults.items():
            planted[label].append(table_record(name, years, column, maxima))
    for label, records in planted.items():
        table = design_loads(records, method="pooled").table
        outcomes["Table flagged, pooled", label] += list(table["status"] != "ok")


def measure_real(files):
    records = load_records(files).records
    maxima = design_loads(records, units="kPa").maxima
    kept = dict(tuple(maxima[maxima["kept"]].groupby("site")))
    daily, tables, loads = [], [], []
    for record in records:
        own = kept.get(name := record.station.id)
        if own is None or (own["load"] > 0).sum() < 30:
            continue
        element = own["source"][own["load"] > 0].mode()[0]
        main = own[own["source"] == element]
        snowy = main["winter"][main["load"] > 0].to_numpy(int)
        daily.append((record, element, snowy))
        readings = readings_of(record, WinterRules())[element]
        used = np.isin(readings.winters, main["winter"].to_numpy(int))
        table = table_record(name, readings.winters[used], ELEMENTS[element], readings.maxima[used])
        tables.append((table, element, snowy))
        as_water = own["load"].to_numpy() / KPA_PER_MM_WATER
        snowy = own["winter"][own["load"] > 0].to_numpy(int)
        loads.append((table_record(name, own["winter"], "swe_mm", as_water), "swe", snowy))
    kinds = {"daily records": daily, "tables of maxima": tables, "tables of loads": loads}
    for kind, cases in kinds.items():
        count_flags(f"real {kind}", [record for record, _, _ in cases])
        plant(kind, cases, ["peak day", "any day", "week"] * (cases is daily) + ["winter"])
    planted = [slip(*case, "winter", 0.1) for case in tables]
    remarks = design_loads([record for record, _ in planted]).table["remarks"]
    outcomes["Slip named in a remark", "tables of maxima, winter ÷ 10"] += [
        bool(re.search(rf"{winter}[\d, ]* lies far below", text))
        for (_, winter), text in zip(planted, remarks, strict=True)
    ]
    plant_in_tables(tables)
    for label, factor in {"psf headed kPa": 1 / PSF, "kPa headed psf": PSF}.items():
        wrong = [scaled(record, "swe", slice(None), factor) for record, _, _ in loads]
        reasons = design_loads(wrong).table["reason"]
        outcomes["Unit flagged", label] += list(reasons.str.contains("check the unit"))


def measure_simulated():
    """From the plains' light and erratic snow to the mountains' deep and steady snow."""
    depth = rng.random(SIMULATED)
    medians, counts = 0.15 * 40**depth, rng.integers(30, 81, SIMULATED)
    daily, tables = [], []
    for number, (median, deep, count) in enumerate(zip(medians, depth, counts, strict=True)):
        station, sigma = Station(f"S{number}"), 0.8 - 0.55 * deep
        record = simulated_record(station, median, sigma, winters=count, seed=number)
        daily.append(replace(record, source=Source("", "")))  # or all are flagged as simulated
        gev = stats.genextreme(-0.25 * (1 - deep), 1, 0.6 - 0.3 * deep)
        water = gev.rvs(count, random_state=rng).clip(0) * median / KPA_PER_MM_WATER
        tables.append(table_record(station.id, 2020 - np.arange(count)[::-1], "swe_mm", water))
    count_flags("simulated daily records, lognormal", daily)
    count_flags("simulated tables, GEV", tables)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tuning", action="store_true")
    parser.add_argument("--every", type=int, default=1, help="take every Nth station")
    options = parser.parse_args()
    chosen = [
        path for path in station_files() if held_out(path.name.split(".")[0]) != options.tuning
    ]
    chosen = chosen[:: options.every]
    with patch.object(Neighbourhood, "testimony", None):  # neighbours.py measures those.
        for start in range(0, len(chosen), 250):
            measure_real(chosen[start : start + 250])
    measure_simulated()
    for (measure, label), found in sorted(outcomes.items(), key=lambda item: item[0][0]):
        print(f"{measure:30} {label:38} {np.mean(found):6.1%} of {len(found)}")
