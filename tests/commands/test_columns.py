"""Each command prints exactly the columns that docs/output.md promises."""

import dataclasses
import runpy
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr
from samples import gumbel_maxima, maxima_csv

from snowtools import NationalMap
from snowtools.studies.national.map.inputs import simulated_inputs

tool = runpy.run_path(str(Path(__file__).parents[2] / "tools" / "public_names.py"))
PROMISED = tool["columns"]()
# For each row of the page: a call, and the row that it adds to.
CALLS = {
    "stations": ("stations Boulder --limit 1", None),
    "stations --near": ("stations --near 40,-105 --limit 1", "stations"),
    "maxima": ("maxima kutahya", None),
    "screen": ("screen maxima.csv --no-us-data", None),
    "loads": ("loads kutahya", None),
    "loads --method pooled": ("loads kutahya --method pooled", "loads"),
    "loads --method pooled --trend": (
        "loads maxima.csv --method pooled --trend",
        "loads --method pooled",
    ),
    "network": ("network maxima.csv --no-us-data", None),
    "grid": ("grid panjshir", None),
    "rtl": ("rtl parameters.csv", None),
    "backtest": ("backtest kutahya", None),
    "map --at": ("map sites.csv --at points.csv --model ols", None),
    "map --at --model best": (
        "map sites.csv --at points.csv --model best --no-terrain",
        "map --at",
    ),
    "map --cross-validate": ("map sites.csv --cross-validate --model ols", None),
    "map --cross-validate --model best": (
        "map sites.csv --cross-validate --model best --no-terrain",
        "map --cross-validate",
    ),
    "region --at": ("region area.geojson many.csv --elevation land.nc --at points.csv", None),
    "site": ("site 39.76 -104.87 --elevation 1610m", None),
    "town": ("town Hanover", None),
    "verify": ("verify Kütahya", None),
}
NEED_DATA = ("stations", "grid")
POINT = {"latitude": [40.0], "longitude": [-106.0], "elevation_m": [2000.0]}


def small_map(model, **_options):
    """The real map is slow to fit. This one passes for real, since only such a map has records."""
    invented = simulated_inputs()
    return NationalMap(
        model,
        inputs=dataclasses.replace(invented, sites=invented.sites.iloc[:200], simulated=False),
    )


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(NationalMap, "cached", small_map)
    Path("maxima.csv").write_text(maxima_csv({"one": gumbel_maxima()}), encoding="utf-8")
    fit = {"site": ["one"], "location": 0.2, "scale": 0.1, "shape": 0.25, "prop_zero": 0}
    pd.DataFrame(fit).to_csv("parameters.csv", index=False)
    pd.DataFrame(POINT).to_csv("points.csv", index=False)
    rng = np.random.default_rng(0)
    sites = pd.DataFrame({name: at + rng.normal(0, 1, 40) for name, (at,) in POINT.items()})
    sites.assign(load=rng.uniform(20, 40, 40), unit="psf").to_csv("sites.csv", index=False)


def region_inputs():
    """Twelve stations, in an area abroad that needs no data set."""
    Path("area.geojson").write_text(shapely.to_geojson(shapely.box(30, 39, 31, 40)), "utf-8")
    axes = {"latitude": np.arange(38, 41, 0.5), "longitude": np.arange(29, 32, 0.5)}
    xr.DataArray(np.full((6, 6), 900.0), axes, name="z").to_netcdf("land.nc")
    rng = np.random.default_rng(0)
    sites = pd.DataFrame(rng.uniform([39, 30, 800], [40, 31, 1000], (12, 3)), columns=list(POINT))
    winters = sites.reset_index(names="site").merge(
        pd.Series(range(1991, 2021), name="winter"), how="cross"
    )
    winters.assign(load_kPa=rng.gumbel(1, 0.2, len(winters))).to_csv("many.csv", index=False)


def promised(row):
    return set(PROMISED[row]) | promised(CALLS[row][1]) if row else set()


@pytest.mark.parametrize(
    "row",
    [
        pytest.param(row, marks=[pytest.mark.real_data] * (row.split()[0] in NEED_DATA))
        for row in PROMISED
    ],
)
def test_a_command_prints_its_promised_columns(row, run, inputs):
    if row.startswith("region"):
        region_inputs()
    result = run(*shlex.split(CALLS[row][0]), "--format", "csv")
    assert result.exit_code == 0, result.stderr
    expected = promised(row) | (set(POINT) if "--at" in row else set())
    if "pooled" in row:
        expected.remove("shape_source")
    assert set(result.stdout.splitlines()[0].split(",")) == expected


def test_every_command_that_prints_csv_has_promised_columns():
    printing = {
        name
        for name, command in tool["commands"]().items()
        if any("--format" in option.opts for option in command.params)
    }
    assert printing == {row.split()[0] for row in PROMISED}
