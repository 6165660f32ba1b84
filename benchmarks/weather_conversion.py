"""The `weather` conversion at stations that it has not seen: the figures of docs/accuracy.md.

python benchmarks/weather_conversion.py [accuracy] [states] [speed] [backtest]   (2 minutes in all)

For each scored station the default is refitted without it, and the bias factor and the interval's
error are fitted to the other stations. Three variants were fixed before any was scored: the plain
geometric mean, the same with one factor, and that scaled by the station's own paired winters.
"""

import sys
import time
from dataclasses import replace
from functools import cache
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import pandas as pd
from pooled_accuracy import screened_water
from unseen_winters import PERIODS, SETTINGS, Trial, developed, group, show

from snowtools import WinterRules, design_loads, load_records
from snowtools.backtesting.winters import read_winters
from snowtools.datasets import station_files
from snowtools.density import calibration
from snowtools.density.pairs import Pairs, measured_pairs, pairs_of
from snowtools.density.weather_blend import WeatherBlend
from snowtools.errors import DataUnavailableError, FitError
from snowtools.loads.review import Reviewer
from snowtools.loads.settings import Settings
from snowtools.maxima.readings import readings_of
from snowtools.maxima.screens import water_against_gauge
from snowtools.pooled.calibration import log_ratios
from snowtools.pooled.prior import shipped_prior
from snowtools.records.identifiers import file_stem
from snowtools.studies.national.comparison import beside_published

FEWEST = 15  # paired winters
MILD_C = -3.0  # December to February: Köppen's line between temperate and continental climates
PRIOR_PAIRS = 10  # A station's own factor counts half at this many paired winters.
PLAIN, BLEND = "plain mean", "weather"


@cache
def ghcn_files():
    """By id. The copies in a folder weather/ are preferred, where ghcn/ was cut to its snow."""
    files = station_files(network="ghcn", whole=True)
    files += sorted((files[0].parents[1] / "weather").glob("*.dly*"))
    return {file_stem(path.name): path for path in files}


@cache
def weather_records():
    records = (load_records(path).records[0] for path in ghcn_files().values())
    return {r.station.id: r for r in records if "precipitation_mm" in r.values}


def without_ruled_out_water(record):
    swe, values = readings_of(record, WinterRules())["swe"], record.values.copy()
    values.loc[values.index[swe.rows[water_against_gauge(record, swe)]], "swe_mm"] = np.nan
    return replace(record, values=values)


def fifty_year_errors(winters, names):
    return log_ratios(winters, names, shipped_prior())[names]


def paired_winters(stations, default):
    pairs = Pairs(tuple(stations))
    loads = {"default": default, PLAIN: WeatherBlend(default, 1.0)}
    table = pairs.table.assign(**{name: pairs.converted(each) for name, each in loads.items()})
    return table[table["complete"]]


def left_out_in_turn(stations, defaults):
    """The winters, each with its station's conversions; and by station its factor and error."""
    parts, fitted = [], {}
    for site in stations:
        winters = paired_winters(stations.values(), defaults[site])
        others = fifty_year_errors(winters[winters["site"] != site], [PLAIN])[PLAIN]
        factor = np.exp(-others.mean())
        fitted[site] = factor, others.std()
        parts.append(
            winters[winters["site"] == site].assign(weather=lambda w, f=factor: f * w[PLAIN])
        )
    return pd.concat(parts, ignore_index=True), fitted


def scatter(errors):
    """With 90 % ranges from resampling the stations."""
    draws = np.random.default_rng(0).integers(len(errors), size=(4000, len(errors)))
    deviations = {name: errors[name].to_numpy()[draws].std(axis=1, ddof=1) for name in errors}

    def ends(values):
        return "{:.2f} to {:.2f}".format(*np.quantile(values, [0.05, 0.95]))

    rows = {
        name: {
            "stations": len(logs),
            "deviation": logs.std(),
            "over the first": logs.std() / errors.iloc[:, 0].std(),
            "its range": ends(deviations[name] / deviations[errors.columns[0]]),
            "median": np.exp(logs.median()),
            "median's range": ends(np.exp(np.median(logs.to_numpy()[draws], axis=1))),
        }
        for name, logs in errors.items()
    }
    return pd.DataFrame(rows).T.infer_objects()


def mild_and_cold(winters):
    warmth = {}
    for site in winters["site"].unique():
        days = weather_records()[site].values
        days = days[days.index.month.isin([12, 1, 2])]
        means = ((days["tmax_c"] + days["tmin_c"]) / 2).groupby(days.index.shift(31, "D").year)
        warmth |= {(site, winter): mean for winter, mean in means.mean().items()}
    mild = [warmth[key] > MILD_C for key in zip(winters["site"], winters["winter"], strict=True)]
    rows = {
        (kind, name): {
            "winters": len(part),
            "converted over measured": part[name].sum() / part["load"].sum(),
            "mean absolute error, kPa": (part[name] - part["load"]).abs().mean(),
        }
        for kind, part in winters.groupby(np.where(mild, "mild", "cold"))
        for name in ("default", BLEND)
    }
    return pd.DataFrame(rows).T


def with_own_pairs(winters):
    """Each half of a record, in time, scaled by the other half's measured over converted loads."""
    halves = []
    for site, own in winters.groupby("site"):
        others, middle = winters[winters["site"] != site], len(own) // 2
        usual = others["load"].sum() / others[BLEND].sum()
        for known, scored in ((own[:middle], own[middle:]), (own[middle:], own[:middle])):
            factor = known["load"].sum() / known[BLEND].sum() / usual
            factor **= len(known) / (len(known) + PRIOR_PAIRS)
            name = f"{site} from {scored['winter'].min()}"
            halves.append(scored.assign(site=name, own_pairs=factor * scored[BLEND]))
    return scatter(fifty_year_errors(pd.concat(halves), [BLEND, "own_pairs"]))


def pooled(record, source="any", **options):
    rules = WinterRules(source=source)
    return design_loads(record, method="pooled", units="kPa", rules=rules, **options).table.iloc[0]


def measured_load(record):
    """The 50-year load from water alone; NaN without enough winters of it."""
    try:
        row = pooled(record, "swe")
    except FitError:
        return np.nan
    return row["load_50"] if row["winters"] >= FEWEST else np.nan


def intervals(stations, defaults, fitted):
    """The 90 % interval from a station's whole record of depth, against its measured load."""
    rows, without_suspects = [], Reviewer(Settings(remove_suspects=True))
    for site, (factor, error) in fitted.items():
        record = weather_records()[site]
        measured = {
            "screened pairs": measured_load(screened_water(stations[site])),
            "all water, less its suspects": measured_load(without_suspects(record)[0]),
            "all water, less the gauge's": measured_load(without_ruled_out_water(record)),
            "all water": measured_load(record),
        }
        for conversion in (defaults[site], WeatherBlend(defaults[site], factor)):
            with patch("snowtools.pooled.conversion_error.WEATHER_ERROR", error):
                row = pooled(record, "depth", conversion=conversion, interval=0.9)
            low, high = row["load_50_low"], row["load_50_high"]
            rows += [
                (against, conversion.name, low <= load <= high, high / low, row["load_50"] / load)
                for against, load in measured.items()
                if load > 0
            ]
    table = pd.DataFrame(rows, columns=["against", "conversion", "held", "width", "ratio"])
    return table.groupby(["against", "conversion"]).agg(
        held=("held", "sum"),
        of=("held", "size"),
        width=("width", "median"),
        ratio=("ratio", "median"),
    )


def accuracy():
    training = measured_pairs()
    counts = training.table.query("complete")["site"].value_counts()
    sites = [site for site in weather_records() if counts.get(site, 0) >= FEWEST]
    with patch.object(calibration, "_deep_days", cache(calibration._deep_days)):
        defaults = {
            site: calibration.fit_depth_history(
                Pairs(tuple(s for s in training.stations if s.record.station.id != site))
            )
            for site in sites
        }
    records = [weather_records()[site] for site in sites]
    records = [replace(each, values=each.values.loc[:"2025-06-30"]) for each in records]
    # The gauge's screen could favour a conversion that reads the gauge, so both are shown.
    for title, screened in (
        ("the pairs' screens alone", records),
        ("the gauge's screen too", map(without_ruled_out_water, records)),
    ):
        stations = dict(zip(sites, pairs_of(screened).stations, strict=True))
        winters, fitted = left_out_in_turn(stations, defaults)
        errors = fifty_year_errors(winters, ["default", PLAIN, BLEND])
        show(f"ln(50-year ratio) in {len(winters)} winters, with {title}", scatter(errors))
    show("50-year ratio by station", np.exp(errors))
    minneapolis = weather_records()["USW00014922"]
    before, after = map(measured_load, (minneapolis, without_ruled_out_water(minneapolis)))
    print(f"\nMinneapolis's water: {before:.2f} kPa; without what the gauge rules out, {after:.2f}")
    show("Mild and cold winters", mild_and_cold(winters))
    show("Half records, with and without the other half's pairs", with_own_pairs(winters))
    show("Intervals, and their high over low end", intervals(stations, defaults, fitted))
    plain = fifty_year_errors(paired_winters(stations.values(), WeatherBlend().base), [PLAIN])[
        PLAIN
    ]
    print(f"\nBIAS_FACTOR {np.exp(-plain.mean()):.3f}")
    print(f"WEATHER_ERROR {np.sqrt((errors[BLEND] ** 2).mean()):.3f}")


def states():
    records, ratios = weather_records(), {}
    for name in ("default", BLEND):
        table = design_loads(
            [*records.values()], method="pooled", units="kPa", conversion=name
        ).table
        table = table.assign(median_load=np.nan, tier=0)
        pairs = beside_published(SimpleNamespace(table=table, units="kPa"))
        pairs = pairs[pairs["site"].str.startswith("USC")].set_index("site")  # mostly depth alone
        for load in ("load_50", "rtl_II"):
            ratios[load, name] = pairs[load] / pairs[f"{load}_published"]
    table = pd.DataFrame(ratios).dropna().sort_index(axis=1)
    by_state = table.groupby(lambda site: records[site].station.state)
    medians = by_state.median()
    show("Co-operative stations over the national study", medians.assign(sites=by_state.size()))
    summary = {"median": table.median(), "deviation of ln": np.log(table).std()}
    summary["the same, of the states' medians"] = np.log(medians).std()
    show(f"All {len(table)}", pd.DataFrame(summary).T)


def speed():
    files = [ghcn_files()[site] for site in weather_records()]
    seconds = {"default": [], BLEND: []}
    for name in [*seconds] * 5:
        start = time.process_time()
        design_loads(files, method="pooled", conversion=name)
        seconds[name].append(time.process_time() - start)
    plain, blended = map(min, seconds.values())
    print(
        f"\npooled on {len(files)} files: {plain:.2f} s with default, {blended:.2f} s with weather"
    )
    print(f"  {blended / plain:.2f} times (target: at most 1.5)")


def backtest():
    """As in unseen_winters.py, with the weather wherever the records have it."""
    files = [*ghcn_files().values(), *station_files(network="snotel", whole=True)]
    winters, _ = read_winters(replace(SETTINGS, inputs=files, conversion=BLEND, workers=1))
    trial, scored = Trial(winters.at(developed(winters))), winters.at(~developed(winters))
    with_weather = np.array([station.id in weather_records() for station in scored.stations])
    print(f"\nExceedances over the promised number, at {PERIODS} years")
    trial.report("GHCN", group(scored, "ghcn"), ["pooled"])
    trial.report("GHCN with weather", group(scored.at(with_weather), "ghcn"), ["pooled"])
    trial.report("SNOTEL", group(scored, "snotel"), ["pooled"])


if __name__ == "__main__":
    try:
        for part in (accuracy, states, speed, backtest):
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part()
    except DataUnavailableError as error:
        print(f"Skipped: {error}")
