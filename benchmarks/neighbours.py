"""Neighbours as witnesses: what they name, how many real records they flag, and their speed.

python benchmarks/neighbours.py [--tuning]   (2 minutes)

The thresholds were chosen on half of the stations. Faults are scored on the other half, or with
--tuning on the first; every station of the collection bears witness.
"""

import dataclasses
import sys
import time
from unittest.mock import patch

import numpy as np
import pandas as pd
from screen_scores import held_out
from unseen_winters import show

from snowtools import design_loads
from snowtools.backtesting.winters import Winters
from snowtools.datasets import station_files
from snowtools.errors import DataUnavailableError
from snowtools.loads.flags import unflagged
from snowtools.loads.neighbour_flags import Verdicts
from snowtools.loads.neighbourhood import Neighbourhood
from snowtools.records import Station

IOWA = ["USC00132864", "USC00135769", "USC00137147"]
FACTORS = {"GHCN": 2.54, "SNOTEL": 2.0}
HEAVY_SHARE = 0.4  # of the winters with snow: those that `pooled` counts by their loads
FALSE_ALARMS, ROUNDS = 0.005, 8
unheard = patch.object(Neighbourhood, "testimony", None)


def verdicts_on(around, loads):
    return Verdicts(dataclasses.replace(around, loads=loads))


def scored_groups(around):
    """The stations with 30 snowy winters, also those that have no neighbours."""
    ids = around.sites["site"]
    scored = (ids.map(held_out) != ("--tuning" in sys.argv)) & (
        (around.loads > 0).sum(axis=1) >= 30
    )
    snotel = ids.str.endswith("SNTL")
    return {"GHCN": (scored & ~snotel).to_numpy(), "SNOTEL": (scored & snotel).to_numpy()}


def deviations(verdicts):
    return np.where(verdicts.heard.heavy_beyond(-np.inf), verdicts.heard.excess, -np.inf)


def planted_winters(around):
    """One heavy winter of every record is multiplied. A false alarm is any real winter that is
    named although no screen objects to it, so some of them are true."""
    rng, loads, rows = np.random.default_rng(0), around.loads, {}
    sound = ~np.isnan(loads) & (around.screens == "")
    rank = np.argsort(np.argsort(-np.nan_to_num(loads), axis=1), axis=1)
    heavy = rank < HEAVY_SHARE * (loads > 0).sum(axis=1, keepdims=True)
    real = verdicts_on(around, loads)
    for name, scored in scored_groups(around).items():
        limit = np.quantile(deviations(real)[scored][sound[scored]], 1 - FALSE_ALARMS)
        found = []
        for _ in range(ROUNDS):
            at = np.flatnonzero(scored), (rng.random(loads.shape) * heavy).argmax(axis=1)[scored]
            faulty = loads.copy()
            faulty[at] *= FACTORS[name]
            said = verdicts_on(around, faulty)
            flagged = (said.contradicted | said.mixed)[at]
            found.append([deviations(said)[at] > limit, flagged | said.unsupported[at], flagged])
        at_limit, named, flagged = np.mean(found, axis=(0, 2))
        alarms = (real.contradicted | real.mixed | real.unsupported)[scored][sound[scored]]
        rows[f"{name} × {FACTORS[name]}"] = {
            "stations": scored.sum(),
            "named at 0.5 % false alarms, %": 100 * at_limit,
            "as shipped: false alarms, %": 100 * alarms.mean(),
            "named, %": 100 * named,
            "flagged, %": 100 * flagged,
        }
    return pd.DataFrame(rows).T


def statuses(around, loads):
    """Of the maxima as tables of water, so that every rule on winters takes part."""
    columns = around.sites[["site", "name", "latitude", "longitude", "elevation_m"]]
    stations = tuple(Station(*row) for row in columns.itertuples(index=False))
    records = Winters(stations, around.winters, loads).records()
    return (design_loads(records, method="pooled").table["status"] != "ok").to_numpy()


def planted_mixtures(around):
    """In turn at a quarter of the records, so that most of a record's neighbours are sound."""
    rng, turn = np.random.default_rng(0), np.arange(len(around.loads)) % 4
    mixed = around.loads * np.where(rng.random(around.loads.shape) < 0.3, 2.54, 1)
    with unheard:
        flagged = {"as it is, alone": statuses(around, around.loads)}
        flagged["mixed, alone"] = statuses(around, mixed)
    flagged["as it is, with neighbours"] = statuses(around, around.loads)
    turns = [statuses(around, np.where(turn[:, None] == n, mixed, around.loads)) for n in range(4)]
    flagged["mixed, with neighbours"] = np.choose(turn, turns)
    groups = scored_groups(around).items()
    return pd.DataFrame({name: 100 * pd.DataFrame(flagged)[rows].mean() for name, rows in groups})


def timed(inputs):
    start = time.process_time()
    result = design_loads(inputs, method="pooled", units="kPa", workers=1)
    return result, time.process_time() - start


def real_records():
    files = station_files(whole=True)
    with unheard:
        alone, _ = timed(files)
    result, _ = timed(files)
    table = result.table
    assert table["rtl_II"].equals(alone.table["rtl_II"])
    flagged = {"alone": alone.table["status"], "with neighbours": table["status"]}
    halves = np.where(table["site"].map(held_out), "scored half", "tuning half")
    show("Real records flagged", (pd.DataFrame(flagged) == "flagged").groupby(halves).sum())
    for row in table[table["site"].isin(IOWA)].itertuples():
        print(f"\n{row.site}: {row.reason}")
    around = Neighbourhood.of(table, result.maxima)
    show("One heavy winter multiplied", planted_winters(around))
    show("Tables flagged, %, with 30 % of the winters × 2.54", planted_mixtures(around))


def simulated_seconds(count):
    """Tables of maxima, on which the rest of the work is least: the whole, and the neighbours'."""
    rng = np.random.default_rng(0)
    loads = rng.gumbel(1, 0.4, 50).clip(0.1) * rng.lognormal(0, 0.25, (count, 50))
    places = rng.uniform((30, -120), (50, -70), (count, 2))
    stations = tuple(Station(str(row), "", *place) for row, place in enumerate(places))
    result, whole = timed(Winters(stations, np.arange(1971, 2021), loads).records())
    sites = unflagged(result.table)
    start = time.process_time()
    Verdicts(Neighbourhood.of(sites, result.maxima)).add_to(sites)
    return whole, time.process_time() - start


if __name__ == "__main__":
    try:
        real_records()
    except DataUnavailableError as error:
        print(f"Skipped: {error}")
    simulated_seconds(10)
    own = {}
    for count in (2_000, 20_000):
        whole, own[count] = simulated_seconds(count)
        added = own[count] / (whole - own[count])
        print(
            f"{count:,} simulated tables: {whole:.1f} s; neighbours add {added:.1%} (target: 10 %)"
        )
    print(f"  ten times the stations: {own[20_000] / own[2_000]:.1f} times their time")
