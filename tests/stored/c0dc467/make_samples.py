"""How the samples here were written, by the second release (c0dc467). Never write them again."""

import json
import os
import shutil
import tempfile
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd

import snowtools
from snowtools import widgets
from snowtools.cli import course, main
from snowtools.datasets import store
from snowtools.datasets.simulated import simulated_record
from snowtools.datasets.simulated_grid import simulated_grid
from snowtools.mapping import LoadMap, make_model
from snowtools.mapping.grid import predict_grid, write_grid
from snowtools.mapping.stored import remembered
from snowtools.records import Station

HERE = Path(__file__).resolve().parent
DECISIONS = "# snowtools decisions format 1\nstation,element,first,last,decision\n"
scenario = snowtools.Scenario(phi=0.85)
snowtools.save_scenario(scenario, HERE / "scenario.toml")


def results():
    # An invented record: 20 winters of 100 to 156 mm of water, with one false reading.
    days = pd.date_range("1990-10-01", "2010-06-30", name="date")[::3]
    usual = 100 + 7 * ((days.year + (days.month >= 10)) % 9)
    water = pd.Series(usual * np.isin(days.month, [12, 1, 2, 3]), days, name="swe_mm")
    water["1995-02-10":"1995-02-12"] = 1500
    water.to_csv("Alder.csv")
    shutil.copy("Alder.csv", HERE)
    main(
        ["screen", "Alder.csv", "--no-us-data", "--decisions", "review.csv"], standalone_mode=False
    )
    shutil.copy("review.csv", HERE / "decisions.csv")
    rules = snowtools.WinterRules(first_month=11, last_month=5)
    stations = snowtools.design_loads(
        "Alder.csv", method="pooled", units="kPa", interval=0.975, rules=rules, scenario=scenario
    )
    stations.save(HERE / "stations")
    stations.export(HERE / "loads.xlsx")

    records = [
        simulated_record(Station(f"SIM{n}", "", 46.0 + n, 8.0, 500.0), 0.5, 0.5, winters=32, seed=n)
        for n in range(2)
    ]
    records[1].values.loc["2010-02-10", "depth_mm"] = 2500.0
    Path("decided.csv").write_text(
        DECISIONS + "SIM0,depth,2005-01-01,2005-01-31,remove\n", encoding="utf-8"
    )
    shared = {"scenario": scenario, "decisions": "decided.csv", "us_data": False}
    snowtools.network_loads(records, shape="own", **shared).save(HERE / "network")
    grid = simulated_grid([39.0, 39.25], [30.0, 30.25], range(1989, 2019))
    snowtools.grid_loads(grid, scenario=scenario).save(HERE / "grid.nc")


def cache():
    os.environ["SNOWTOOLS_CACHE"] = str(HERE / "cache")
    # Invented sites whose load in psf doubles every 500 m.
    heights = np.tile([1500, 2000, 2500], 4)
    sites = pd.DataFrame({"latitude": np.linspace(39, 40, 12), "longitude": -106})
    sites = sites.assign(elevation_m=heights, load=2 ** (heights / 500))
    fitted = remembered("own_map_ols", "sample", lambda: LoadMap(make_model("ols")).fit(sites))
    towns = {"name": ["Alder"], "state": "CO", "latitude": 39.5, "longitude": -106.0}
    towns |= {"population": 700, "key": "alder"}
    remembered("us_towns", "sample", lambda: pd.DataFrame(towns))
    store.cached("ghcn/note.txt", b"invented", store.Origin("a local server", "It ends in 2010."))
    ground = sites.head(3).set_index(["latitude", "longitude"])["elevation_m"].to_xarray()
    write_grid(predict_grid(fitted.predict, ground, unit="psf"), HERE / "map.nc")
    os.environ["SNOWTOOLS_CACHE"] = "unused"


def addresses():
    changes = {
        "place_explorer": {"place": "39.5, -106", "elevation": "9000 ft", "units": "kPa"},
        "station_explorer": {"method": "turkey", "units": "kPa", "beta": 3.25, "coverage": False},
        "committee_explorer": {"beta": 3.25, "phi": 0.8, "category": "III", "units": "kPa"},
    }
    written = {}
    for name, values in changes.items():
        view = getattr(widgets, name)()
        view.set(**values)
        entries = {view.address.prefix + key: text for key, text in view.address.entries.items()}
        written[name] = {"set": values, "address": entries}
    (HERE / "addresses.json").write_text(json.dumps(written, indent=1) + "\n", encoding="utf-8")


def copied_notebooks():
    Path("shipped").mkdir()
    Path("shipped/01.ipynb").write_text("second release", encoding="utf-8")
    course.shipped_folder = lambda _name: Path("shipped")
    course.copy_notebooks(Path("mine"))
    shutil.copy("mine/.snowtools-notebooks.json", HERE / "copied_notebooks.json")


with tempfile.TemporaryDirectory() as folder, chdir(folder):
    results()
    cache()
    addresses()
    copied_notebooks()
