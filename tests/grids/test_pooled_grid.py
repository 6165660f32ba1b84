"""A cell's pooled loads are those of a station with the same maxima."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from snowtools import design_loads, grid_loads, read_grid_loads
from snowtools.errors import SettingError
from snowtools.fitting import FitMethod
from snowtools.loads import grids
from snowtools.records import Record, Source, Station
from snowtools.studies.turkey.stations import compare_with_stations

WINTERS = np.arange(1991, 2021)
COLUMNS = ["winters", "load_50", "load_475", "rtl_II", "rtl_IV", "shape", "prop_zero"]


@pytest.fixture(scope="module")
def maxima():
    """In mm. The first cells are snow-free, rarely snowy, short, too short, erring and capped."""
    rng = np.random.default_rng(1)
    water = rng.gumbel(1, 0.3, (12, 30)) * np.geomspace(3, 600, 12)[:, None]
    water[0], water[1, 3:], water[2, 7:], water[3, 4:] = 0, 0, np.nan, np.nan
    water[4, 10] *= 30
    water[5] = water[5].clip(max=np.median(water[5]))
    water[6, ::4], water[7, ::3] = 0, np.nan
    return water


@pytest.fixture(scope="module")
def grid(maxima):
    axes = {"lat": [46.0, 46.25, 46.5], "lon": 8 + np.arange(4) / 4, "winter": WINTERS}
    attributes = {"units": "mm", "cell_methods": "winter: maximum"}
    return xr.DataArray(maxima.reshape(3, 4, -1), axes, name="swe", attrs=attributes)


@pytest.fixture(scope="module")
def loads(grid):
    return grid_loads(grid, method="pooled", units="kPa")


def test_cells_agree_with_stations(maxima, loads):
    table = pd.DataFrame(maxima.T, WINTERS)
    records = [
        Record(Station(str(n)), column.dropna().to_frame("swe_mm"), Source("", ""), "winter")
        for n, column in table.items()
    ]
    stations = design_loads(records, method="pooled", units="kPa", return_periods=[475]).table
    cells = loads.table()
    np.testing.assert_allclose(cells[COLUMNS], stations[COLUMNS].astype(float), rtol=1e-9)
    assert list(cells.index[cells["status"] == "failed"]) == [3, 5]
    assert (cells.at[0, "status"], "no winter had snow" in cells.at[0, "remarks"]) == ("ok", True)
    with_error = f"the 50-year load would be {stations.at[4, 'load_50_with_errors']:.3g} kPa"
    assert f"left out in 2001 (if it were kept, {with_error})" in cells.at[4, "reason"]


def test_a_dask_cluster_fits_the_cells(grid, loads, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(grids, "_POOLED_CELLS_AT_ONCE", 3)
    options = {"n_workers": 1, "processes": False, "protocol": "tcp", "dashboard_address": None}
    with distributed.LocalCluster(host="127.0.0.1", **options) as cluster:
        shared = grid_loads(grid, method="pooled", units="kPa", scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 1 + 4  # to read, and to fit
    xr.testing.assert_allclose(shared.cells, loads.cells)


def test_the_command_saves_a_result_that_reports_its_method(grid, loads, tmp_path, run):
    grid.to_netcdf(path := tmp_path / "snow.nc")
    run("grid", path, "--method", "pooled", "--units", "kPa", "--out", tmp_path / "out.nc")
    opened = read_grid_loads(tmp_path / "out.nc")
    xr.testing.assert_identical(opened.cells, loads.cells)
    assert "--method pooled" in opened.repeating_command()
    site = opened.site_at(11)
    fifty = opened.replicates(site).return_level(50)
    assert np.array_equal(fifty, loads.replicates(site).return_level(50))
    assert np.quantile(fifty, 0.05) < site.row["load_50"] < np.quantile(fifty, 0.95)


def test_stations_are_compared_by_the_grids_method(maxima, loads):
    values = pd.DataFrame({"swe_mm": maxima[11]}, WINTERS)
    station = Record(Station("A", "", 46.5, 8.75), values, Source("", ""), "winter")
    (row,) = compare_with_stations(loads, [station]).itertuples()
    assert row.station_load_50 == pytest.approx(row.cell_load_50)


def test_other_methods_and_fits_are_refused(grid):
    with pytest.raises(SettingError, match="has its own fit"):
        grid_loads(grid, method="pooled", fit=FitMethod("gumbel"))
    with pytest.raises(SettingError, match="turkey"):
        grid_loads(grid, method="colorado")
