"""How well a region's study predicts records that it has not seen.

Run: python benchmarks/region_accuracy.py. It needs the real records, and the Alps in `alps/`.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from snowtools import NationalMap, design_loads, region_study
from snowtools.datasets import station_files
from snowtools.datasets.store import find_local
from snowtools.region.area import read_area
from snowtools.region.progress import Reporter
from snowtools.region.records import collection_files

PLACES = {"Santa Fe": (35.69, -105.94, 2130), "Taos": (36.41, -105.57, 2120)}


def colorado_courses():
    """The courses are over 2 km from the national study's sites, and in none of these maps."""
    files = station_files(network="snow course", whole=True)
    courses = design_loads(files, method="pooled").table.dropna(subset="load_50")
    first = NationalMap.cached(interpolate_covariates=True)
    positions = courses[["latitude", "longitude"]].to_numpy()
    apart = [first.load_map.nearest(*at, 1)["distance_km"].item() for at in positions]
    courses = courses[np.array(apart) > 2]
    maps = {
        "the national map, without normals": first.predict(courses, units="psf"),
        "the national map": NationalMap.cached().predict(courses, units="psf"),
    }
    around = [file for file in collection_files(read_area("CO"), Reporter()) if file not in files]
    for name, records, options in (
        ("Colorado's stations", station_files(state="CO", whole=True), {}),
        ("with those around", around, {}),
        ("the same, without the national map", around, {"national_map": False}),
    ):
        maps[name] = region_study("CO", records, **options).at(courses)
    for fewest in (20, 5):
        own = courses["load_50"][courses["winters"] >= fewest]
        print(f"\n{len(own)} snow courses with {fewest} winters or more")
        errors = {name: np.log(at["load_50"][own.index] / own).abs() for name, at in maps.items()}
        baseline = next(iter(errors.values()))
        for name, at in maps.items():
            gain = (baseline - errors[name]) / baseline.mean()
            line = f"  {name:36} {errors[name].mean():.3f}, "
            line += f"{gain.mean():4.0%} ± {gain.sem():.0%} less"
            if "load_50_lower" in at:
                at = at.loc[own.index]
                line += f"; held {own.between(at['load_50_lower'], at['load_50_upper']).mean():.0%}"
            print(line)
    print("  (targets: 10 % less than the first, and held at 85 to 95 %)")


def left_out(study):
    skill = study.skill.set_index("group")
    print(f"\n{study.name}: {(study.towns['status'] != 'ok').sum()} of {len(study.towns)} towns CS")
    print(skill.drop(columns=["winters", "promised", "exceeded"]).round(3).to_string())


def alps():
    folder = find_local("alps/meta_all.csv").parent
    return region_study(
        Path(__file__).parents[1] / "docs" / "alps.geojson",
        sorted(folder.glob("data_monthly_IT_*")),
        positions=find_local("alps/meta_all.csv"),
        columns={"depth": "HSmax"},
        input_units="cm",
    )


if __name__ == "__main__":
    colorado_courses()
    left_out(region_study("CO"))
    left_out(new_mexico := region_study("NM"))
    towns = pd.DataFrame(PLACES, ["latitude", "longitude", "elevation_m"]).T
    loads = new_mexico.at(towns)[["rtl_II", "rtl_II_lower", "rtl_II_upper"]]
    print(
        loads.assign(national=NationalMap.cached().predict(towns, units="psf")["rtl_II"]).round(1)
    )
    left_out(new_hampshire := region_study("NH", against="new-hampshire"))
    print(new_hampshire.comparison[["change_percent", "beta"]].quantile([0.1, 0.5, 0.9]).round(2))
    left_out(alps())
