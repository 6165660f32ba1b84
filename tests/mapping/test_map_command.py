import io

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from snowtools.errors import InputError, SnowtoolsWarning
from snowtools.mapping.tables import read_place_table
from snowtools.units import FOOT, PSF


@pytest.fixture
def sites(make_sites):
    """The load doubles every 1,000 m, so every model with elevation must return that law."""
    table = make_sites(40).drop(columns="truth")
    return table.assign(load=10 * 2 ** (table["elevation_m"] / 1000))


@pytest.fixture
def mapped(run, tmp_path):
    def call(sites, points, *options):
        sites.to_csv(tmp_path / "sites.csv", index=False)
        (tmp_path / "points.csv").write_text(points, encoding="utf-8")
        files = tmp_path / "sites.csv", "--at", tmp_path / "points.csv"
        return run("map", *files, "--format", "csv", *options)

    return call


POINTS = "id,latitude,longitude,elevation_m\n007,40,-105,2000\n=1+1,40,105,2000\n"


def table_of(result):
    assert result.exit_code == 0, result.stderr
    return pd.read_csv(io.StringIO(result.stdout), dtype={"id": str})


def test_points_keep_their_columns_and_gain_a_load(mapped, sites):
    result = mapped(sites, POINTS)
    table = table_of(result)
    assert table["id"].tolist() == ["007", "'=1+1"]
    assert table["load"].tolist() == pytest.approx([40, np.nan], rel=1e-4, nan_ok=True)
    assert "1 of 2 points have the status 'too far from sites'" in result.stderr


def test_a_load_that_falls_with_height_needs_a_case_study(mapped, sites):
    points = f"latitude,longitude,elevation_m\n40,-105,{sites['elevation_m'].median()}\n"
    assert table_of(mapped(sites, points))["status"].item() == "ok"
    falling = sites.assign(load=1000 / sites["load"])
    row = table_of(mapped(falling, points)).iloc[0]
    assert row["status"] == "case study"
    assert row["load"] == pytest.approx(100 / 2 ** (row["elevation_m"] / 1000), rel=1e-3)


def test_the_output_of_loads_is_mapped_in_either_unit(mapped, sites):
    loads = sites.rename(columns={"load": "rtl_II"}).assign(unit="psf", rtl_I=1, status="ok")
    loads.loc[0, ["rtl_II", "status"]] = np.nan, "failed"
    result = mapped(loads, POINTS, "--load", "rtl_II", "--units", "kPa")
    assert table_of(result).loc[0, ["load", "unit"]].tolist() == [pytest.approx(40 * PSF), "kPa"]
    assert "1 of 40 sites" in result.stderr


def test_best_has_an_interval_and_says_when_it_has_no_terrain(mapped, sites, no_data):
    result = mapped(sites, POINTS, "--model", "best")
    row = table_of(result).iloc[0]
    assert row["load_lower"] < row["load"] < row["load_upper"]
    assert row["load"] == pytest.approx(40, rel=0.02)
    assert "without terrain" in result.stderr


def test_covariates_are_given_or_interpolated(mapped, sites):
    wet = sites.assign(rain=sites["latitude"], load=sites["load"] * 2 ** (sites["latitude"] - 40))
    options = "--covariate", "rain", "--model", "ols"
    given = mapped(wet, "latitude,longitude,elevation_m,rain,load\n40,-105,2000,41,5\n", *options)
    assert table_of(given).loc[0, ["load", "load_given"]].tolist() == pytest.approx([80, 5])
    assert "no column 'rain'" in mapped(wet, POINTS, *options).stderr
    guessed = table_of(mapped(wet, POINTS, *options, "--interpolate-covariates"))
    assert guessed.loc[0, "load"] == pytest.approx(40, rel=0.02)


def test_a_fall_is_not_looked_for_where_a_given_covariate_stands_for_height(mapped, sites):
    warmth = sites["latitude"] - sites["elevation_m"] / 200
    table = sites.assign(warmth=warmth, load=2 ** (40 - warmth - sites["elevation_m"] / 1000))
    points = table.drop(columns="load").to_csv(index=False)
    found = table_of(mapped(table, points, "--covariate", "warmth", "--model", "ols"))
    assert set(found["status"]) == {"ok"}


def test_cross_validation(run, sites, tmp_path):
    sites.to_csv(tmp_path / "sites.csv", index=False)
    words = "map", tmp_path / "sites.csv", "--cross-validate", "--format", "csv", "--model"
    exact, blind = (table_of(run(*words, model)).iloc[0] for model in ("ols", "idw"))
    assert exact["sites"] == 40
    assert exact["mean_absolute"] < 1e-6 < 5 < blind["mean_absolute"]


@pytest.mark.real_data
def test_a_grid_is_saved_as_netcdf_and_csv(run, sites, tmp_path):
    sites.assign(unit="psf").to_csv(tmp_path / "sites.csv", index=False)
    for name in ("grid.nc", "grid.csv"):
        result = run("map", tmp_path / "sites.csv", "--grid", tmp_path / name, "--step", 4)
        assert result.exit_code == 0, result.stderr
    grid, cells = xr.load_dataset(tmp_path / "grid.nc"), pd.read_csv(tmp_path / "grid.csv")
    assert (grid.attrs["Conventions"], grid["load"].attrs["units"]) == ("CF-1.8", "lbf ft-2")
    assert len(cells) == grid["load"].count()
    assert cells["load"].to_numpy() == pytest.approx(10 * 2 ** (cells["elevation_m"] / 1000), 1e-3)
    assert cells.loc[cells["elevation_m"] > 3300, "case_study"].mean() == 1
    assert (
        cells["case_study"].sum()
        == grid["case_study"].where(grid["load"] > 0).sum()
        < len(cells) / 5
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["none.csv", "--at", "none.csv"], "none.csv"),
        (["x.csv"], "one of --at"),
        (["x.csv", "--grid", "x.csv"], "overwritten"),
        (["x.csv", "--grid", "x.tif"], ".nc or .csv"),
        (["x.csv", "--at", "y.csv", "--model", "magic"], "rgam"),
        (["national", "--at", "y.csv", "--covariate", "rain"], "your own table"),
        (["national", "--grid", "us.nc"], "snowtools fetch"),
    ],
)
def test_bad_commands(words, message, run, no_data):
    result = run("map", *words)
    assert result.exit_code == 2
    assert message in result.stderr


@pytest.mark.parametrize(
    "content",
    [
        b"latitude,longitude,elevation_m,load\n40.5,-105.25,304.8,12.5\n",
        b"My sites\n\nLat;Long;Elevation (ft);Load (psf)\n40,5;-105,25;1000;12,5\n;;;\n",
        "LATITUDE\tLONGITUDE\tELEVATION_M\tLOAD\r\n40.5\t−105.25\t304.8\t12.5\r\n".encode("utf-16"),
    ],
)
def test_tables_as_people_save_them(content, tmp_path):
    (tmp_path / "t").write_bytes(content)
    table = read_place_table(tmp_path / "t", load="load")
    assert table.to_numpy().tolist() == [pytest.approx([40.5, -105.25, 1000 * FOOT, 12.5])]


def test_excel_keeps_region_codes_and_missing_values(tmp_path):
    table = pd.DataFrame(
        {"lat": 40, "lon": -105, "elevation_m": [1, -9999], "Region": ["8.1", "8.10"]}
    )
    table.to_excel(tmp_path / "t.xlsx", index=False)
    read = read_place_table(tmp_path / "t.xlsx")
    assert read["region"].tolist() == ["8.1", "8.10"]
    assert read["elevation_m"].isna().tolist() == [False, True]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("a,b\n1,2\n", "headings latitude and longitude"),
        ("lat,lon,elevation,load\n40,-105,5280,3\n", "needs one unit"),
        ("lat,lon,elevation_m,load\n40,-105,52,deep\n", "line 2, column 'load'"),
        ("lat,lon,elevation_m,load\n40,-105,T,2\n", "not a number"),
        ("lat,lon,elevation_m,load\n-105,40,52,3\n", "from -90 to 90"),
        ("lat,lon,elevation_m,load,load\n40,-105,52,3,4\n", "several columns"),
        ("lat,lon,elevation_m,load,unit\n40,-105,52,3,psf\n41,-105,52,3,kPa\n", "one unit for all"),
    ],
)
def test_unclear_tables_are_refused(text, message, tmp_path):
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        read_place_table(tmp_path / "t.csv", load="load")


def test_a_town_called_max_is_kept_and_an_average_is_not(tmp_path):
    rows = "name,lat,lon,elevation_m\nMax,47.8,-101.3,640\n# 2,47,-101,600\nMean,47.4,-101.1,620\n"
    (tmp_path / "t.csv").write_text(rows, encoding="utf-8")
    with pytest.warns(SnowtoolsWarning, match="Line 4"):
        assert read_place_table(tmp_path / "t.csv")["name"].tolist() == ["Max", "# 2"]


def test_flagged_sites_are_warned_of(mapped, sites):
    reasons = ["suspect maximum kept in 1978 (spike)"] * 12 + [""] * 28
    warned = mapped(sites.assign(reason=reasons), POINTS).stderr
    assert "12 of the mapped sites are flagged" in warned and "the other 2" in warned
    assert warned.count("kept in 1978") == 10
