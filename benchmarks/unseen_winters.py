"""Every method on winters that it has not seen: the figures of docs/backtest.md.

The pooled method was designed on the development stations alone, and they are not scored. Its
prior is refitted here to those stations, in only the winters that are being fitted.

Run: python benchmarks/unseen_winters.py   (needs the real records; 8 minutes)
"""

import zlib
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from snowtools.backtesting.scores import Turn, fitted, promised_loads, score
from snowtools.backtesting.winters import read_winters
from snowtools.datasets import load_records, station_files
from snowtools.errors import DataUnavailableError
from snowtools.loads.recipe import reduce_records
from snowtools.loads.settings import Settings
from snowtools.maxima import WinterRules
from snowtools.pooled.calibration import fit_prior
from snowtools.pooled.method import fit_sites
from snowtools.records import Station
from snowtools.reliability import targeted_loads

SETTINGS = Settings(rules=WinterRules(first_winter=1950))
PERIODS = np.array([50.0, 1000.0])
SPLITS = ("alternate", "runs")
PAIR = ("national", "pooled")
ALL = (*PAIR, "pooled, shipped prior", "crrel", "turkey", "china")  # and colorado, from 18 winters


def in_development(station):
    """A third of the 2° × 2° blocks, by a checksum of their corners."""
    if np.isnan(station.latitude):
        return False
    block = f"{int(station.latitude // 2)},{int(station.longitude // 2)}"
    return zlib.crc32(block.encode()) % 3 == 0


def developed(winters):
    return np.array([in_development(station) for station in winters.stations])


def group(winters, network, snowy=(0.9, 1.0)):
    """The stations with 30 winters, whose share of snowy ones is within `snowy`."""
    share = (winters.loads > 0).sum(axis=1) / winters.counts
    named = np.array([station.network == network for station in winters.stations])
    return winters.at(named & (winters.counts >= 30) & (share > snowy[0]) & (share <= snowy[1]))


class Trial:
    def __init__(self, development):
        self.development, self.priors = development, {}

    def fit(self, method, seen, part, **options):
        """`part` is the split, the number of its turn, and any first scored winter."""
        if method != "pooled":
            return fitted(seen, method.partition(",")[0], **options)
        if part not in self.priors:
            split, turn, first = part
            years = self.development.fitted_years(split, first)[turn]
            self.priors[part] = fit_prior(self.development.during(years).loads)
        settings = Settings(method="pooled", **options)
        return fit_sites(
            reduce_records(seen.records(), settings), settings, self.priors[part]
        ).distribution

    def report(self, title, winters, methods=PAIR, last=None, halves=False):
        tables = []
        for split in SPLITS:
            turns, fits = [], []
            for turn, years in enumerate(winters.fitted_years(split)):
                seen = winters.during(years, last)
                fits.append({name: self.fit(name, seen, (split, turn, None)) for name in methods})
                loads = {name: fit.return_level(PERIODS)[:, None] for name, fit in fits[-1].items()}
                turns.append(Turn(winters.during(~years).loads, loads))
            table = in_words(score(turns, PERIODS)).assign(split=split)
            tables.append(table.join(between_halves(*fits)) if halves else table)
        show(title + f", from {last} winters" * bool(last), pd.concat(tables))

    def forward(self, title, winters, first):
        (years,) = winters.fitted_years("forward", first)
        seen, unseen = winters.during(years), winters.during(~years)
        fits = {name: partial(self.fit, name, seen, ("forward", 0, first)) for name in PAIR}
        loads = {name: promised_loads(fit, unseen, PERIODS) for name, fit in fits.items()}
        loads["pooled with trend"] = promised_loads(fits["pooled"], unseen, PERIODS, trend=True)
        show(
            f"{title}, forward from {first}", in_words(score([Turn(unseen.loads, loads)], PERIODS))
        )


def between_halves(first, second):
    """The ratio of the larger Category II load to the smaller, less one, over the sites."""
    logs = {
        name: np.log(targeted_loads(first[name])[:, 1] / targeted_loads(second[name])[:, 1])
        for name in first
    }
    apart = np.expm1(pd.DataFrame(logs).dropna().abs())
    return apart.quantile([0.5, 0.9]).T.set_axis(["halves, median", "9 in 10"], axis=1)


def in_words(scores):
    def with_ends(rows, name, digits):
        ends = rows[[name, f"{name}_low", f"{name}_high"]].to_numpy()
        return [f"{x:.{digits}f} ({low:.{digits}f}-{high:.{digits}f})" for x, low, high in ends]

    fifty, thousand = (scores[scores["return_period"] == period] for period in PERIODS)
    table = fifty.set_index("method")[["sites", "winters"]]
    table["50 years"] = with_ends(fifty, "ratio", 2)
    table["1,000 years"] = with_ends(thousand, "ratio", 2)
    table["loss at 50"] = with_ends(fifty, "loss_ratio", 3)
    return table.assign(**{"loss at 1,000": thousand["loss_ratio"].to_numpy()})


def show(title, table):
    print(f"\n{title}\n{table.round(3).to_string()}", flush=True)


def without_positions(files):
    for file in files:
        for record in load_records(file).records:
            if not in_development(record.station):
                yield replace(record, station=Station(record.station.id, network="ghcn"))


def main():
    ghcn, snotel, courses = (
        list(station_files(network=name, whole=True)) for name in ("ghcn", "snotel", "snow course")
    )

    def read(inputs, **options):
        return read_winters(replace(SETTINGS, inputs=inputs), **options)

    winters, _ = read(ghcn + snotel)
    trial, scored = Trial(winters.at(developed(winters))), winters.at(~developed(winters))
    print(f"{len(trial.development.stations)} development stations, {len(scored.stations)} others")
    groups = {"GHCN": group(scored, "ghcn"), "SNOTEL": group(scored, "snotel")}
    groups["Snow courses"] = group(read(courses)[0], "snow course")
    for title, chosen in groups.items():
        trial.report(title, chosen, (*ALL, "colorado"), halves=True)
        trial.report(title, chosen, ALL, last=15)
        trial.report(title, chosen, ["pooled"], last=5)
    trial.report("Snow in 50 to 90 % of winters", group(scored, "ghcn", (0.5, 0.9)))
    rare = group(scored, "ghcn", (-1, 0.5))
    trial.report("Snow in at most half the winters, where both have loads", rare)
    for last in (None, 15, 5):
        trial.report("Snow in at most half the winters", rare, ["pooled"], last)
    nowhere = group(read(list(without_positions(ghcn)))[0], "ghcn")
    for last in (None, 15):
        trial.report("GHCN without positions", nowhere, last=last)
    suspects, _ = read(ghcn + snotel, keep_suspects=True)
    for name in ("ghcn", "snotel"):
        trial.report(
            f"{name.upper()} with suspects", group(suspects.at(~developed(suspects)), name)
        )
    for title, first in (("GHCN", 1990), ("SNOTEL", 2005), ("Snow courses", 1990)):
        trial.forward(title, groups[title], first)


if __name__ == "__main__":
    try:
        main()
    except DataUnavailableError as error:
        print(f"Skipped: {error}")
