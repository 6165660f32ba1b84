"""The thesis's printed tables, and its summaries recomputed from their rows."""

import numpy as np
import pandas as pd
from scipy import special

from snowtools.datasets.bundled import bundled_table
from snowtools.datasets.outlines import read_shapes
from snowtools.datasets.store import pinned_path
from snowtools.errors import require_choice
from snowtools.fitting.samples import plotting_positions

_FILES = {
    "2": "kutahya.csv",
    "3": "turkey/ts498.csv",
    "A.1": "turkey/swe_agreement.csv",
    "A.2": "turkey/depth_agreement.csv",
    "A.3": "turkey/station_loads.csv",
    "A.4": "turkey/station_comparison.csv",
    "A.5": "turkey/cities.csv",
}


def printed_table(number: str) -> pd.DataFrame:
    """One of the thesis's tables, with loads in kPa.

    "2": Kütahya's maxima. "3": TS 498. "A.1", "A.2": ERA5 against stations, for water equivalent
    and depth. "A.3", "A.4": 50-year loads at 45 stations. "A.5": the 81 provincial centres.
    """
    require_choice("table", str(number), _FILES)
    return bundled_table(_FILES[str(number)])


def probability_table() -> pd.DataFrame:
    """Table 2, with its positions and normal scores recomputed."""
    table = printed_table("2").drop(columns="site")
    position = plotting_positions(table["rank"].to_numpy(), len(table), "blom")
    return table.assign(ln_load=np.log(table["load_kPa"]), p=position, z=special.ndtri(position))


def provinces() -> pd.Series:
    """The 81 provinces' outlines, by the names of Table A.5. They are a download."""
    shapes = read_shapes(pinned_path("pinned/turkey_provinces.geojson"))
    return shapes.set_index(shapes["name"].replace({"Afyon": "Afyonkarahisar"}))["geometry"]


def province_correlations(number: str) -> pd.DataFrame:
    """Table A.1 or A.2 by province: its stations and their mean R, at the provincial centre."""
    require_choice("table", number, ("A.1", "A.2"))
    by_province = printed_table(number).groupby("province")["r"].agg(stations="size", r="mean")
    centres = printed_table("A.5")[["province", "latitude", "longitude"]]
    return centres.join(by_province, on="province", how="inner")


def station_summary() -> pd.DataFrame:
    """Table A.4's summary rows and §3.10's correlations: as printed, and from the table's rows."""
    table = printed_table("A.4")
    station = table["station_kPa"]
    rows = [("Mean load at the stations, kPa", 1.69, station.mean())]
    printed = {"map": (1.57, 6, -0.12, -7.21, 0.58), "ts498": (1.29, 6, -0.40, -23.80, 0.40)}
    for column, name in (("map", "Map"), ("ts498", "TS 498")):
        load, (mean, percent, error, weighted, r) = table[f"{column}_kPa"], printed[column]
        rows += [
            (f"{name}: mean load, kPa", mean, load.mean()),
            (f"{name}: mean error, %", percent, 100 * (load / station - 1).mean()),
            (f"{name}: mean error, kPa", error, (load - station).mean()),
            (f"{name}: load-weighted error, %", weighted, 100 * (load.sum() / station.sum() - 1)),
            (f"{name}: correlation R", r, load.corr(station)),
            (f"{name}: R², against the printed R", r, load.corr(station) ** 2),
        ]
    summary = pd.DataFrame(rows, columns=["quantity", "printed", "recomputed"])
    return summary.assign(difference=summary["recomputed"] - summary["printed"])
