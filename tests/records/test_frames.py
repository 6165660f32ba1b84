"""pandas and xarray objects are read as the same table in a file would be."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from snowtools.datasets import load_records
from snowtools.errors import InputError
from snowtools.records import limits
from snowtools.records.named_columns import read_named_columns

DAYS = pd.date_range("2000-10-01", periods=500)
SWE = pd.Series(np.arange(500.0) * 7 % 300, DAYS, name="swe_mm")
ARRAY = SWE.rename_axis("time").to_xarray()
PEAKS = xr.DataArray(
    [[10.0, 20.0], [30.0, 40.0], [50.0, 60.0]],
    {"winter": [1990, 1991, 1992], "site": ["A", "B"]},
    name="swe",
    attrs={"units": "kg m-2"},
).assign_coords(lat=("site", [40, 41]), lon=("site", [-100, -101]))
ERA5 = {"units": "m of water equivalent", "long_name": "Snow depth"}


def only(given, **options):
    (record,) = load_records(given, **options).records
    return record


@pytest.mark.parametrize(
    ("given", "options"),
    [
        (SWE, {}),
        (SWE.tz_localize("Asia/Tokyo"), {}),
        (SWE.to_period("D").astype("Float64"), {}),
        (SWE.reset_index(), {}),
        (SWE.set_axis(DAYS.date), {}),
        (SWE.rename(None) / 10, {"input_units": "swe=cm"}),
        (SWE.to_frame("w").assign(x=1), {"input_units": "mm", "columns": {"swe": "w"}}),
        (SWE.to_frame().assign(tags=[["checked"]] * 500), {}),
        (ARRAY, {}),
        (ARRAY.expand_dims(lat=[40.0], lon=[-100.0]), {}),
        (ARRAY.to_dataset(), {}),
        (ARRAY.assign_coords(time=DAYS.tz_localize("Asia/Tokyo")), {}),
        ((ARRAY / 1000).astype("float32").rename("sd").assign_attrs(ERA5), {}),
    ],
    ids=range(13),
)
def test_daily_values(given, options):
    record = only(given, **options)
    assert (record.step, list(record.values.index)) == ("daily", list(DAYS))
    np.testing.assert_allclose(record.values["swe_mm"], SWE)


@pytest.mark.parametrize(
    "given",
    [
        SWE.resample("YE-SEP").max(),
        SWE.resample("YS-OCT").max(),
        SWE.groupby(DAYS.year + (DAYS.month > 9)).max(),
        ARRAY.resample(time="YE-SEP").max(),
    ],
    ids=range(4),
)
def test_winter_maxima(given):
    expected = {2001: SWE[:"2001-09"].max(), 2002: SWE["2001-10":].max()}
    assert only(given).values["swe_mm"].to_dict() == expected


@pytest.mark.parametrize(
    "given",
    [
        PEAKS,
        PEAKS.T,
        PEAKS.rename(site="gauge").to_dataset(),
        PEAKS.to_pandas(),
        PEAKS.T.to_pandas(),
        PEAKS.to_series(),
        [PEAKS.sel(site="A"), PEAKS.sel(site="B")],
    ],
    ids=range(7),
)
def test_many_stations_either_way_round(given):
    network = load_records(given, input_units="swe=mm")
    assert {r.station.id: r.values["swe_mm"].to_dict() for r in network.records} == {
        "A": {1990: 10, 1991: 30, 1992: 50},
        "B": {1990: 20, 1991: 40, 1992: 60},
    }


def test_coordinates_place_the_stations_and_simulated_stays_so():
    record = load_records(PEAKS.assign_attrs(simulated=1)).records[1]
    assert (record.station.latitude, record.station.longitude) == (41, -101)
    assert record.source.simulated


def test_two_series_are_two_stations():
    first, second = load_records([SWE[:200], SWE[200:]]).records
    assert (first.station.id, second.station.id) == ("Series", "Series (2)")
    assert first.source.sha256 != second.source.sha256


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (SWE.rename(None), "nothing says whether"),
        (SWE.rename("swe"), "names no unit"),
        (SWE.reset_index(drop=True), "daily or yearly"),
        (SWE[:0], "empty"),
        (ARRAY.assign_attrs(units="in"), "swe_mm needs one unit"),
        (ARRAY.assign_attrs(units="furlong"), "unknown units"),
        (ARRAY.rename("depth").assign_attrs(units="m", long_name="SWE"), "describe it as"),
        (ARRAY.assign_attrs(scale_factor=0.1), "decode_cf"),
        (ARRAY.expand_dims(lat=[1, 2], lon=[3, 4]), "grid_loads"),
    ],
    ids=range(9),
)
def test_refusals(given, cause):
    with pytest.raises(InputError, match=cause):
        load_records(given)


@pytest.mark.parametrize("given", [SWE, ARRAY], ids=["pandas", "xarray"])
def test_the_limit_on_cells(given, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 100)
    with pytest.raises(InputError, match="more than 100 cells"):
        load_records(given)


def test_named_columns_of_a_frame_or_dataset():
    table = pd.DataFrame({"Scale": [0.5, np.nan]}, pd.Index(["A", "B"], name="site"))
    for given in (table, table.to_xarray(), table.rename_axis(None)):
        columns = read_named_columns(given, ["site", "scale"])
        assert list(columns.text("site")) == ["A", "B"]
        np.testing.assert_array_equal(columns.numbers(["scale"])[0]["scale"], [0.5, np.nan])
    with pytest.raises(InputError, match=r"^DataFrame: no column is headed shape"):
        read_named_columns(table, ["shape"])
