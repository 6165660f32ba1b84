"""The national chain against the published sites and labels. Needs the real records; 5 minutes.

Run: python benchmarks/national_accuracy.py
"""

import numpy as np
import pandas as pd
from screen_scores import held_out, screen_scores

from snowtools.datasets import load_records, station_files, station_list
from snowtools.density import get_conversion
from snowtools.density.pairs import measured_pairs
from snowtools.fitting import fit_maxima
from snowtools.maxima import WinterRules
from snowtools.studies.national import network_loads
from snowtools.studies.national.comparison import (
    agreement,
    at_published_shapes,
    beside_published,
    shape_smoothing_difference,
    state_medians,
)
from snowtools.studies.national.fits import OWN_FIT
from snowtools.units import KPA_PER_MM_WATER

AS_THE_STUDY = {"rules": WinterRules(last_winter=2020), "study_removals": True}
VARIANTS = {
    "nothing removed": {"study_removals": False},
    "water equivalent ignored": {"rules": WinterRules(last_winter=2020, source="depth")},
    "shape from the study's sites": {"shape": "regional"},
    "Tobiasson's curve": {"conversion": "tobiasson"},
    "a random forest like the study's": {"conversion": "forest"},
}


def show(title, table):
    print(f"\n{title}\n{table.round(3).to_string()}", flush=True)


def both_loads(pairs, other="_published"):
    names = {"50-year": "load_50", "Category II": "rtl_II"}
    return pd.concat({name: agreement(pairs, column, other) for name, column in names.items()})


def densities(files, pairs):
    """Ours and the study's at depth-only sites, beside the winters measured at lowland stations."""
    depths = network_loads(files, units="kPa", conversion="fixed:100", **AS_THE_STUDY).table
    sites = pairs[pairs["kind"] == "depth only"].set_index("site")
    depth = depths.set_index("site")["median_load"].reindex(sites.index) * 10 / KPA_PER_MM_WATER
    measured = measured_pairs(snotel_step=1000).table.query("network == 'lowland'")

    def by_depth(load, depth):
        density = 1000 * load / KPA_PER_MM_WATER / depth
        return density.groupby(pd.cut(depth, [0, 100, 200, 400, 800])).agg(["size", "median"])

    columns = {
        "ours": by_depth(sites["median_load"], depth),
        "study": by_depth(sites["median_load_published"], depth),
        "measured": by_depth(measured["load"], measured["depth_mm"]),
    }
    return pd.concat(columns, axis=1)


def shapes_at_measured_stations():
    """Whether a conversion bends the tail: own shapes of the same winters, three ways."""
    pairs = measured_pairs(snotel_step=1000)
    table = pairs.table.assign(measured=pairs.table["load"])
    for name in ("default", "forest"):
        table[name] = pairs.converted(get_conversion(name))
    table = table.query("network == 'lowland'").groupby("site").filter(lambda rows: len(rows) >= 20)
    fits = {
        name: fit_maxima(table.assign(load=table[name]), OWN_FIT).table["shape"]
        for name in ("measured", "default", "forest")
    }
    return pd.DataFrame(fits).agg(["size", "median", "mean"])


def against_published(files):
    result = network_loads(files, **AS_THE_STUDY)
    pairs = beside_published(result)
    show("To winter 2020 with the study's removals: ours over published", both_loads(pairs))
    show("Our winters at the published shapes", both_loads(at_published_shapes(pairs, result)))
    for column in ("load_50", "rtl_II"):
        show(f"Depth-only {column} by state", state_medians(pairs, column, "depth only"))
    show("The median winter maximum, which involves no fit", agreement(pairs, "median_load"))
    alike = (pairs["winters"] - pairs["winters_published"]).abs() <= 2
    show("50-year load where the winters number the same, ±2", agreement(pairs[alike], "load_50"))
    shapes = pairs.groupby("kind")[["shape", "shape_published"]].median()
    show("Median shape", shapes)
    show("Density of the median winter, kg/m³, by its depth in mm", densities(files, pairs))
    kinds = pairs.set_index("site")["kind"]  # A site keeps its kind when its water is ignored.
    for name, changes in VARIANTS.items():
        varied = beside_published(network_loads(files, **AS_THE_STUDY | changes))
        show(name, both_loads(varied.assign(kind=varied["site"].map(kinds))))
    later = beside_published(network_loads(files, study_removals=True))
    joined = later.merge(pairs, on="site", suffixes=("", "_2020"))
    show("All winters over those to 2020", both_loads(joined, "_2020"))
    change = joined["load_50"] / joined["load_50_2020"] - 1
    print(
        f"50-year load up by over 10 % at {(change > 0.1).sum()} of {len(change)} sites,", end=" "
    )
    print(f"down at {(change < -0.1).sum()}")


def against_labels(files):
    held = station_list()["id"].map(held_out)
    for name, chosen in (("held-out stations", held), ("stations looked at", ~held)):
        records = (load_records(files[row]).records[0] for row in np.flatnonzero(chosen))
        show(f"Screens against the authors' labels: {chosen.sum()} {name}", screen_scores(records))


if __name__ == "__main__":
    print(f"Shape smoothing, median absolute difference: {shape_smoothing_difference():.4f}")
    against_published(station_files(whole=True))
    show("Own shapes at lowland stations with 20 measured winters", shapes_at_measured_stations())
    against_labels(station_files(whole=True))
