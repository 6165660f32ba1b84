"""How well do the records around a place, as `snowtools site` carries them, give a station's load?

Each station is left out in turn, and its own `pooled` load is the truth. The study's map has seen
most stations, which flatters both answers; it has not seen the snow courses that are scored.

Run: python benchmarks/mapping_records.py. It needs the real data, and takes about two minutes.
"""

import numpy as np
import pandas as pd

from snowtools import NationalMap, design_loads
from snowtools.datasets import station_files
from snowtools.studies.national.map.model import ALL_LOADS
from snowtools.studies.national.map.nearby_records import (
    FEWEST_SNOWY_WINTERS,
    carried,
    nearest_stations,
    weighted,
    with_snowy_winters,
)

PLACE = ["latitude", "longitude", "elevation_m"]
LONG_RECORD, UNSEEN_KM, WESTERN = 20, 2.0, -104.0


def main():
    files = [*station_files(), *station_files(network="snow course")]
    own = with_snowy_winters(design_loads(files, method="pooled")).dropna(subset=[*PLACE, "rtl_II"])
    own = own[
        ["site", "winters", "snowy_winters", "status", "reason", *PLACE, *ALL_LOADS]
    ].set_index("site", drop=False)
    national_map = NationalMap.cached()
    mapped = national_map.predict(own, units="psf")
    course, snotel = (own["site"].str.endswith(end) for end in ("SNOW", "SNTL"))
    scored = own[
        (own["winters"] >= LONG_RECORD)
        & (own["snowy_winters"] >= FEWEST_SNOWY_WINTERS)
        & mapped["rtl_II"].notna()
    ]
    rows = {}
    for site, place in scored[PLACE].join(mapped[list(ALL_LOADS)]).iterrows():
        near = nearest_stations(place, own[~course & (own["site"] != site)])
        there = mapped.loc[near["site"]].reset_index(drop=True)
        rows[site] = carried(place, weighted(near, there, "psf"))
    records = pd.DataFrame(rows).T.dropna()
    to_site = own[course].apply(
        lambda row: national_map.load_map.nearest(*row[PLACE[:2]], 1)["distance_km"].item(), axis=1
    )
    groups = {
        "NOAA's stations": ~course & ~snotel,
        "those west of 104° W": ~course & ~snotel & (own["longitude"] < WESTERN),
        "SNOTEL": snotel,
        "Colorado's snow courses": to_site.reindex(own.index) > UNSEEN_KM,
    }
    for name, chosen in groups.items():
        sites = records.index.intersection(own.index[chosen])
        truth, line = own.loc[sites], f"{name} ({len(sites)}):"
        for answer, table in (("map", mapped.loc[sites]), ("records", records.loc[sites])):
            errors = (
                np.log(table[["load_50", "rtl_II"]] / truth[["load_50", "rtl_II"]]).abs().mean()
            )
            held = truth["rtl_II"].between(table["rtl_II_lower"], table["rtl_II_upper"]).mean()
            line += (
                f" {answer}, mean |ln error| {errors.iloc[0]:.3f} (50-year) and "
                f"{errors.iloc[1]:.3f} (II), interval holds {100 * held:.0f} %;"
            )
        print(line.rstrip(";"), flush=True)


if __name__ == "__main__":
    main()
