"""NetCDF of stations, in each of CF's layouts, gives the records that its values spell."""

import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from snowtools import design_loads
from snowtools.datasets import load_records
from snowtools.errors import InputError
from snowtools.records import limits, station_layouts

INPUTS = Path(__file__).parent / "inputs"
DAYS = pd.date_range("2000-10-01", periods=400)
WATER = np.array([np.arange(400.0) % 120, np.arange(400.0) % 90 * 2])
WATER[1, 300:] = np.nan
SNW = {"units": "kg m-2", "standard_name": "surface_snow_amount"}
SINCE = {"units": "days since 2000-10-01"}


def stations():
    return xr.Dataset(
        {"amount": (("n", "time"), WATER.copy(), SNW)},
        {
            "time": DAYS,
            "code": ("n", [b"A1", b"B2"], {"cf_role": "timeseries_id"}),
            "y": ("n", [46.0, 47.0], {"units": "degrees_north"}),
            "x": ("n", [8.0, 350.0], {"standard_name": "longitude"}),
            "z": ("n", [900.0, 1200.0], {"standard_name": "surface_altitude", "units": "m"}),
        },
        {"featureType": "timeSeries"},
    )


def listed(order):
    """Every value in one list, as the ragged layouts have them; and the station of each."""
    owners, days = (each[order] for each in np.nonzero(~np.isnan(WATER)))
    values = {"amount": ("obs", WATER[owners, days], SNW), "time": ("obs", days, SINCE)}
    return stations().drop_dims("time").assign(values), owners


def contiguous():
    dataset, owners = listed(slice(None))
    return dataset.assign(row_size=("n", np.bincount(owners), {"sample_dimension": "obs"}))


def indexed():
    dataset, owners = listed(np.random.default_rng(0).permutation(700))
    return dataset.assign(owner=("obs", owners, {"instance_dimension": "n"}))


def long_table():
    dataset, owners = listed(slice(None))
    return dataset.isel(n=xr.Variable("obs", owners)).rename(y="lat", x="lon", z="elevation")


def padded():
    """Each station has its own times, and what was never written holds NetCDF's default."""
    days = np.where(np.isnan(WATER), 9.969209968386869e36, np.arange(400.0))
    values = np.nan_to_num(WATER, nan=9.969209968386869e36)
    columns = {
        "amount": (("n", "obs"), values, SNW),
        "t": (("n", "obs"), days, SINCE | {"axis": "T"}),
    }
    return stations().drop_dims("time").assign(columns)


def packed_with_codes():
    dataset = stations()
    dataset["amount"] = dataset["amount"].fillna(3100).assign_attrs(valid_range=np.int16([0, 6000]))
    dataset["amount"].encoding = {"dtype": "i2", "scale_factor": 0.5, "_FillValue": -1}
    return dataset


def with_other_variables():
    dataset = stations()
    water = dataset["amount"]
    metres = {"units": "m", "standard_name": "lwe_thickness_of_surface_snow_amount"}
    return dataset.assign(
        swe=(water / 1000).assign_attrs(metres),
        snow=(water / 9).assign_attrs(units="mm", standard_name="lwe_thickness_of_snowfall_amount"),
        temperature=water.drop_attrs().expand_dims(level=3),
        swe_error=(water / 7).drop_attrs().assign_attrs(units="1"),
    )


def transposed():
    return stations().transpose()


def saved(dataset, folder, **options):
    dataset.to_netcdf(folder / "snow.nc", **options)
    return folder / "snow.nc"


def water_by_station(network):
    return {record.station.id: record.values["swe_mm"].dropna() for record in network.records}


@pytest.mark.parametrize(
    "layout",
    [
        stations,
        transposed,
        contiguous,
        indexed,
        long_table,
        padded,
        packed_with_codes,
        with_other_variables,
    ],
)
def test_every_layout_gives_the_same_records(layout, tmp_path, monkeypatch):
    path = saved(layout(), tmp_path)
    with zipfile.ZipFile(tmp_path / "snow.zip", "w") as archive:
        archive.write(path, "snow.nc")
    networks = [load_records(given) for given in (path, tmp_path / "snow.zip", layout())]
    monkeypatch.setattr(station_layouts, "_ROWS_AT_ONCE", 100)
    for network in (*networks, load_records(path)):
        first, second = network.records
        assert (first.station.id, second.station.id, first.flags) == ("A1", "B2", ())
        place = second.station
        assert (place.latitude, place.longitude, place.elevation_m) == (47, -10, 1200)
        for water, record in zip(WATER, network.records, strict=True):
            expected = pd.Series(water, DAYS).dropna()
            assert record.values["swe_mm"].dropna().to_dict() == expected.to_dict()


def test_the_command_reads_stations_and_grid_sends_them_there(run):
    path = INPUTS / "station_netcdf.nc"
    table = pd.read_csv(
        io.StringIO(run("maxima", path, "--units", "kPa", "--format", "csv").stdout)
    )
    assert table[["site", "winter"]].to_numpy().tolist() == [["A1", 2021], ["B2", 2021]]
    assert table["load"].tolist() == pytest.approx([0.980665, 1.96133], rel=1e-4)
    assert "snowtools loads" in run("grid", path).stderr
    assert "snowtools grid" in run("loads", INPUTS / "valid_range.nc").stderr


def test_era5_at_five_cities(data):
    water = water_by_station(load_records(data / "layouts" / "era5_five_cities.nc"))
    assert len(water) == 5
    assert water["Montréal"].max() == pytest.approx(73.7, abs=0.05)


def test_a_lone_series_is_named_after_its_file(tmp_path):
    lone = stations().isel(n=0).drop_vars("code")
    (record,) = load_records(saved(lone, tmp_path, format="NETCDF3_CLASSIC")).records
    assert (record.station.id, record.station.latitude) == ("snow", 46)


def test_stations_without_ids_are_numbered_within_their_file(tmp_path):
    network = load_records(saved(stations().drop_vars("code"), tmp_path))
    assert list(water_by_station(network)) == ["snow 0", "snow 1"]


def test_a_station_without_values_is_named(tmp_path):
    dataset = stations()
    dataset["amount"][0] = np.nan
    network = load_records(saved(dataset, tmp_path))
    assert (list(water_by_station(network)), list(network.failures)) == (["B2"], ["A1"])


def test_a_360_day_calendar_loses_no_peak(tmp_path):
    dataset = stations().assign_coords(
        time=("time", np.arange(400), SINCE | {"calendar": "360_day"})
    )
    dataset["amount"][0, 4 * 30 + 29] = 500  # 30 February
    water = water_by_station(load_records(saved(dataset, tmp_path)))["A1"]
    assert (water.max(), str(water.idxmax().date())) == (500, "2001-02-28")


def coarse(frequency, method):
    dataset = stations().isel(time=slice(12))
    dataset["amount"] = (dataset["amount"] + 50).assign_attrs(SNW, cell_methods=f"time: {method}")
    times = pd.date_range("2000-10-01", periods=12, freq=frequency)
    return dataset.assign_coords(time=times.to_numpy())


def test_cell_methods_tell_maxima_from_means(tmp_path):
    yearly = load_records(saved(coarse("YS-OCT", "maximum"), tmp_path)).records[0]
    assert yearly.values["swe_mm"].to_dict() == {2001 + n: 50 + n for n in range(12)}
    monthly = load_records(saved(coarse("MS", "maximum"), tmp_path)).records[0]
    assert (monthly.values["swe_mm"].max(), monthly.flags) == (61, ())
    with pytest.raises(InputError, match="monthly"):
        load_records(saved(coarse("MS", "mean"), tmp_path))
    for frequency, method in (("7D", "mean"), ("D", "minimum")):
        record = load_records(saved(coarse(frequency, method), tmp_path)).records[0]
        assert [flag.values["statistic"] for flag in record.flags] == [method]


def test_snow_that_rises_past_the_valid_range_flags_its_station(tmp_path):
    dataset = stations()
    dataset["amount"].attrs["valid_max"] = 170.0
    dataset["amount"][0, 50] = 254  # a code, far above this station's snow
    first, second = load_records(saved(dataset, tmp_path)).records
    assert (first.values["swe_mm"].max(), first.flags) == (119, ())
    assert [flag.kind for flag in second.flags] == ["above valid range"]


def test_stations_of_annual_maxima_give_the_loads_of_the_same_table(tmp_path):
    with xr.open_dataset(INPUTS / "annual_max_grid.nc") as grid:
        path = saved(grid.squeeze(), tmp_path)
    (row,) = design_loads(path, method="turkey", units="kPa").table.itertuples()
    assert (row.winters, row.load_50) == (32, pytest.approx(4.437, abs=5e-4))


def test_variables_that_differ_are_a_question_which_their_name_answers(tmp_path):
    dataset = stations()
    path = saved(dataset.assign(raw=(dataset["amount"] * 2).assign_attrs(SNW)), tmp_path)
    with pytest.raises(InputError, match=r"each of 'amount', 'raw'.*--column swe=NAME"):
        load_records(path)
    assert water_by_station(load_records(path, columns={"swe": "raw"}))["A1"].max() == 238


def test_options_that_contradict_the_file_need_the_users_word(tmp_path):
    path = saved(stations(), tmp_path)
    for options in ({"columns": {"depth": "amount"}, "input_units": "cm"}, {"input_units": "cm"}):
        with pytest.raises(InputError, match="--override-file"):
            load_records(path, **options)
        values = load_records(path, **options, override_file=True).records[0].values
        assert values.max().to_dict() == {"depth_mm" if "columns" in options else "swe_mm": 1190}


@pytest.mark.parametrize(
    ("dataset", "cause"),
    [
        (contiguous().isel(obs=slice(600)), "counts in row_size"),
        (indexed().isel(n=[0]), "past the last station"),
        (stations().isel(n=[0, 0]), "the same code"),
        (stations().isel(n=[]), "empty"),
        (stations().expand_dims(member=3), "dimensions are"),
        (stations().rename(amount="snow_depth"), "describe it as"),
        (with_other_variables()[["snow"]].rename(snow="swe"), "snowfall_amount"),
    ],
    ids=range(7),
)
def test_what_could_be_misread_is_refused(dataset, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        load_records(saved(dataset, tmp_path))


def test_damage_and_size_are_refused(tmp_path, monkeypatch):
    for layout in ("NETCDF3_CLASSIC", "NETCDF4"):
        path = saved(stations(), tmp_path, format=layout)
        path.write_bytes(path.read_bytes()[:-300])
        with pytest.raises(InputError, match="cut off"):
            load_records(path)
    monkeypatch.setattr(limits, "MAX_CELLS_IN_TEXT", 500)
    with pytest.raises(InputError, match="more than 500 values"):
        load_records(saved(stations(), tmp_path))
