import io

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

from snowtools.datasets.simulated_grid import simulated_grid, simulated_terrain
from snowtools.errors import FitError, InputError, SettingError, SnowtoolsWarning
from snowtools.fitting import Distribution, FitMethod
from snowtools.loads.grid_result import read_grid_loads
from snowtools.loads.grids import grid_loads
from snowtools.maxima import WinterRules
from snowtools.records import Record, Source, Station
from snowtools.reliability import Scenario, targeted_loads
from snowtools.studies.turkey import printed_table
from snowtools.studies.turkey.downscaling import downscale
from snowtools.studies.turkey.stations import compare_with_stations

KPA_PER_M = 9.80665
YEARS = WinterRules(first_month=1, last_month=12)


def cell(loads, row=0, column=0):
    return loads.cells.isel(latitude=row, longitude=column)


def test_a_cell_with_kutahyas_maxima_gives_the_thesiss_load():
    maxima = np.random.default_rng(0).permutation(printed_table("2")["load_kPa"])
    grid = simulated_grid([39.5], [30.0])
    grid["sd"][:] = 0
    grid["sd"].loc[[f"{year}-02-01" for year in range(1979, 2019)], 39.5, 30.0] = maxima / KPA_PER_M
    result = cell(grid_loads(grid, units="kPa"))
    assert result["load_50"] == pytest.approx(0.9243, abs=2e-4)
    published = Distribution("lognormal", -1.3162, 0.6026)
    assert result["load_475"] == pytest.approx(np.exp(-1.3162 + 0.6026 * 2.862), rel=1e-3)
    assert result["rtl_II"] == pytest.approx(targeted_loads(published)[0, 1], rel=1e-3)
    assert result["cov"] == pytest.approx(stats.variation(maxima, ddof=1))
    line = stats.linregress(np.arange(40), maxima)
    assert result["change"] == pytest.approx(40 * line.slope, rel=1e-4)
    assert result["change_p_value"] == pytest.approx(line.pvalue, rel=1e-4)
    assert result["reason"] == "simulated data"


def test_peaks_around_new_year_are_one_winter_but_two_calendar_years(era5):
    era5["sd"].loc["1995-12-30"], era5["sd"].loc["1996-01-02"] = 2.0, 1.9
    by_winter = cell(grid_loads(era5, units="kPa"))["maxima"]
    by_year = cell(grid_loads(era5, units="kPa", rules=YEARS))["maxima"]
    assert by_winter["winter"][by_winter > 15].to_numpy().tolist() == [1996]
    assert by_year["winter"][by_year > 15].to_numpy().tolist() == [1995, 1996]


def test_a_missing_winter_is_left_out_and_a_snow_free_one_kept(era5):
    era5["sd"].loc["1992-07":"1993-06", 39.0, -0.5] = np.nan
    era5["sd"].loc["1994-07":"1995-06"] = 1e-9
    loads = grid_loads(era5)
    assert np.isnan(cell(loads)["maxima"].sel(winter=1993))
    assert cell(loads)["maxima"].sel(winter=1995) == 0
    assert (cell(loads)["winters"], cell(loads, 1)["winters"]) == (11, 12)


@pytest.mark.parametrize("gap", ["absent days", "empty values"])
def test_an_incomplete_winter_counts_only_above_the_median(era5, gap):
    era5["sd"].loc["1998-07":"1999-06"] = 0.001
    era5["sd"].loc["1999-01-15", 39.0, -0.5] = 1.0
    april = era5["time"].isin(pd.date_range("1999-04-01", "1999-04-20"))
    era5 = era5.where(~april, drop=gap == "absent days")
    loads = grid_loads(era5, units="kPa")
    assert cell(loads)["maxima"].sel(winter=1999) == pytest.approx(KPA_PER_M)
    assert np.isnan(cell(loads, 1)["maxima"].sel(winter=1999))
    assert any("1999: too few days in Apr" in note for note in loads.notes) == (
        gap == "absent days"
    )
    assert (grid_loads(era5, rules=WinterRules(coverage=False)).cells["winters"] == 12).all()


def test_a_download_of_some_months_is_used_with_a_note(era5):
    loads = grid_loads(era5.sel(time=era5["time"].dt.month.isin([11, 12, 1, 2, 3])))
    xr.testing.assert_allclose(loads.cells["load_50"], grid_loads(era5).cells["load_50"])
    assert any("Oct, Apr, May, Jun" in note for note in loads.notes)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda sd: sd * 0 + 10, "glacier"),
        (lambda sd: sd + 1.5, "glacier"),
        (lambda sd: sd * np.nan, "no data"),
        (lambda sd: sd.where(sd > 0, -9999), "negative"),
    ],
)
def test_a_bad_cell_is_masked_and_the_rest_computed(era5, change, reason):
    before = grid_loads(era5)
    era5["sd"][:, 0, 0] = change(era5["sd"][:, 0, 0])
    loads = grid_loads(era5)
    assert cell(loads)["status"] == "masked"
    assert reason in cell(loads)["reason"].item()
    assert cell(loads)[["load_50", "rtl_II", "mean"]].to_dataarray().isnull().all()
    assert cell(loads, 2, 2)["load_50"] == cell(before, 2, 2)["load_50"]
    assert ("beside a glacier" in cell(loads, 1, 1)["reason"].item()) == (reason == "glacier")
    assert "glacier" not in cell(loads, 2, 2)["reason"].item()


def test_a_cell_under_five_millimetres_has_no_load(era5):
    for column, top in enumerate((0.0049, 0.0051)):
        era5["sd"][:, 0, column] *= top / era5["sd"][:, 0, column].max()
    loads = grid_loads(era5)
    assert (cell(loads)["load_475"], cell(loads)["status"]) == (0, "ok")
    assert cell(loads, 0, 1)["load_50"] > 0


def test_lasting_snow_and_an_exceptional_load_are_flagged(era5):
    era5["sd"][:, 0, 0] += 0.1
    era5["sd"].loc["1996-02-15", 39.5, 0.25] = 4.0
    loads = grid_loads(era5)
    assert "never melts" in cell(loads)["reason"].item()
    assert "kept in 1996 (tenfold)" in cell(loads, 2, 3)["reason"].item()
    assert "exceptional" in cell(loads, 2, 3)["remarks"].item()


def test_the_south_gets_its_own_winter(era5):
    south = era5.assign_coords(
        latitude=era5["latitude"] - 80, time=era5["time"] - np.timedelta64(181, "D")
    )
    assert np.allclose(grid_loads(south).cells["load_50"], grid_loads(era5).cells["load_50"])
    with pytest.raises(FitError, match="misses this hemisphere's winter"):
        grid_loads(south, rules=WinterRules())


def test_monthly_means_warn(era5):
    with pytest.warns(SnowtoolsWarning, match="too low"):
        loads = grid_loads(era5.resample(time="MS").mean(keep_attrs=True))
    assert (loads.cells["status"] == "flagged").all()
    with pytest.warns(SnowtoolsWarning, match="too low"):
        downscale(loads, simulated_terrain(era5["latitude"].data, era5["longitude"].data))


def test_impossible_settings_are_refused(era5):
    with pytest.raises(SettingError, match="return period"):
        grid_loads(era5, return_periods=[1])
    with pytest.raises(InputError, match="no reading in the winters asked for"):
        grid_loads(era5, rules=WinterRules(first_winter=2030))


def test_a_saved_result_keeps_its_settings_and_refuses_a_newer_format(era5, tmp_path):
    settings = {"rules": YEARS, "fit": FitMethod("gumbel"), "scenario": Scenario(phi=0.8)}
    loads, path = grid_loads(era5, **settings), tmp_path / "loads.nc"
    loads.save(path)
    again = read_grid_loads(path)
    xr.testing.assert_identical(again.cells, loads.cells)
    assert {name: getattr(again, name) for name in settings} == settings
    assert (again.settings, again.notes, again.units) == (loads.settings, loads.notes, "psf")
    with netCDF4.Dataset(path, "a") as file:
        file.snowtools_grid_format = 2
    with pytest.raises(InputError, match="Upgrade"):
        read_grid_loads(path)


def test_the_command_prints_or_saves_what_python_gives(era5, tmp_path, run):
    path = tmp_path / "era5.nc"
    era5.to_netcdf(path)
    flags = ("--units", "kPa", "--phi", 0.8, "--season", "1-12", "--return-period", 100)
    expected = grid_loads(
        era5, units="kPa", scenario=Scenario(phi=0.8), rules=YEARS, return_periods=[100]
    )
    printed = pd.read_csv(io.StringIO(run("grid", path, *flags, "--format", "csv").stdout))
    columns = ["latitude", "longitude", "load_100", "rtl_II"]
    assert np.allclose(printed[columns], expected.table()[columns])
    assert (printed["snow_factor"] == 1).all()
    assert run("grid", path, *flags, "--out", tmp_path / "out.nc").stdout == ""
    xr.testing.assert_identical(read_grid_loads(tmp_path / "out.nc").cells, expected.cells)
    for words, cause in (([path, "--out", path], "is an input"), (["none.nc"], "no such file")):
        refused = run("grid", *words)
        assert (refused.exit_code, cause in refused.stderr) == (2, True)


def test_stations_are_scored_against_their_nearest_cell_with_snow(era5):
    era5["sd"][:, 0, 0] = 0  # the sea
    water = (era5["sd"][:, 0, 1] * 1000).to_series().astype(float)

    def station(name, latitude, longitude, share=1.0):
        values = (share * water).to_frame("swe_mm")
        return Record(Station(name, "", latitude, longitude), values, Source(name, "table"))

    stations = [station("port", 39.0, -0.45, 0.5), station("far", 45, 0), station("?", np.nan, 0)]
    table = compare_with_stations(grid_loads(era5), stations).set_index("site")
    peaks = water[water.index.strftime("%m-%d") == "02-15"]
    port = table.loc["port"]
    assert port["nbias"] == pytest.approx((peaks / peaks.max()).mean())
    assert port["nrmse"] == pytest.approx(np.sqrt(((peaks / peaks.max()) ** 2).mean()))
    assert (port["r"], port["cell_load_50"]) == pytest.approx((1, 2 * port["station_load_50"]))
    assert "outside" in table.at["far", "reason"]
    assert "position is unknown" in table.at["?", "reason"]
