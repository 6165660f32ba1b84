"""An invented region with a known answer: winters are Gumbel, and grow with height."""

import json
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr

from snowtools import FitMethod, region_study

OUTLINE = shapely.Polygon([(30, 39), (31, 39), (31, 39.6), (30.6, 40), (30, 40)])
SPREAD = 0.3  # The Gumbel's scale over its location.
WINTERS = 60


def height(latitude, longitude):
    """A slope that rises to the east, and a peak with no station on it."""
    peak = np.exp(-((latitude - 39.3) ** 2 + (longitude - 30.3) ** 2) / 0.008)
    return 800 + 1000 * (longitude - 30) + 2200 * peak


def location(metres):
    return 0.5 * np.exp(metres / 1000)


@pytest.fixture(scope="session")
def invented(tmp_path_factory):
    """Its files in `folder`; the same as `arguments` of region_study and `words` of the command."""
    folder, rng = tmp_path_factory.mktemp("invented"), np.random.default_rng(1)
    north, east = rng.uniform(38.9, 40.1, 60), rng.uniform(29.9, 31.1, 60)
    stations = pd.DataFrame({"latitude": north, "longitude": east})
    stations = stations[np.hypot(north - 39.3, east - 30.3) > 0.2][:36].reset_index(drop=True)
    stations.insert(0, "name", [f"S{number}" for number in stations.index])
    stations["elevation_m"] = height(stations["latitude"], stations["longitude"]).round()
    records = stations[["name", "elevation_m"]].merge(
        pd.Series(range(1961, 1961 + WINTERS), name="winter"), how="cross"
    )
    draws = rng.gumbel(1, SPREAD, len(records))
    records["load_kPa"] = (location(records.pop("elevation_m")) * draws).round(4)
    axes = {"latitude": np.arange(38, 41, 0.025), "longitude": np.arange(29.5, 32, 0.025)}
    heights = xr.DataArray(height(axes["latitude"][:, None], axes["longitude"]), axes, name="z")
    towns = pd.DataFrame(
        {
            "name": ["Lowtown", "=Midtown <b>", "Hightown", "Summit"],
            "latitude": [39.8, 39.6, 39.2, 39.3],
            "longitude": [30.1, 30.5, 30.9, 30.3],
            "elevation_m": [900, 1300, np.nan, 3300],
        }
    )
    for name, table in {"records": records, "positions": stations, "towns": towns}.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    heights.to_netcdf(folder / "elevation.nc")
    (folder / "area.geojson").write_text(json.dumps(OUTLINE.__geo_interface__), encoding="utf-8")
    files = {name: folder / f"{name}.csv" for name in ("positions", "towns")}
    files["elevation"] = folder / "elevation.nc"
    inputs = {"area": folder / "area.geojson", "records": folder / "records.csv"}
    return SimpleNamespace(
        folder=folder,
        outline=OUTLINE,
        stations=stations,
        records=records,
        heights=heights,
        truth=lambda metres: (location(metres), SPREAD * location(metres)),
        arguments=inputs
        | files
        | {
            "units": "kPa",
            "method": "national",
            "fit": FitMethod(family="gumbel", estimator="lmoments"),
        },
        words=[
            *inputs.values(),
            *(word for name, path in files.items() for word in (f"--{name}", path)),
            *("--units", "kPa", "--method", "national", "--family", "gumbel"),
            *("--estimator", "lmoments", "--no-low-outliers"),
        ],
    )


@pytest.fixture(scope="session")
def steps():
    return []


@pytest.fixture(scope="session")
def study(invented, steps):
    return region_study(**invented.arguments, progress=lambda *step: steps.append(step))
