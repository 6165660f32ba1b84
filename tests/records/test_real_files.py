"""The providers' real files. Expected values were read off the files with other tools."""

import numpy as np
import pandas as pd
import pytest
from station_samples import told

from snowtools.errors import InputError
from snowtools.records import read_records

# File: units, station, step, and one date's depth and water equivalent in mm.
READ = {
    "awdb_snotel.json": (None, "680_CO_SNTL", "daily", "2020-02-04", 32 * 25.4, 6.9 * 25.4),
    "awdb_snow_course.json": (None, "06L02_CO_SNOW", "survey", "2019-03-28", 1270, 14.7 * 25.4),
    "cdo_inches_attributes.csv": ("in", "USW00003017", "daily", "2007-01-01", 11 * 25.4, np.nan),
    "cdo_inches_denver.csv": ("in", "USW00023062", "daily", "1980-01-03", 127, np.nan),
    "cdo_metric_detroit.csv": ("mm", "USW00094847", "daily", "2001-01-01", 229, 38.1),
    "ghcn_by_station_USW00014739.csv.gz": (None, "USW00014739", "daily", "1978-02-08", 737, 73.7),
    "ncei_monthly_summary.csv": (None, "USW00024127", "survey", "1948-01-15", 76, np.nan),
    "nrcs_report_daily.txt": (None, "615_NV_SNTL", "daily", "1983-04-01", np.nan, 52.7 * 25.4),
    "nrcs_report_monthly.csv": (None, "389_WY_SNTL", "survey", "1998-02-01", 889, 8.8 * 25.4),
    "turkey_17074.csv": ("mm", "turkey_17074", "daily", "2011-02-15", 439, np.nan),
}
REFUSED = {
    "era5_date_axis.nc": "snowtools grid",
    "era5_hourly.nc": "snowtools grid",
    "era5_packed.nc": "snowtools grid",
    "era5_valid_time_no_snow.nc": "snowtools grid",
}


def test_every_sample_is_accounted_for(data):
    assert {path.name for path in (data / "formats").iterdir()} == {*READ, *REFUSED}


@pytest.mark.parametrize("name", READ)
def test_samples_that_are_read(data, name):
    units, station, step, date, *snow = READ[name]
    (record,) = read_records(data / "formats" / name, input_units=units)
    assert (record.station.id, record.step, record.flags) == (station, step, ())
    np.testing.assert_allclose(record.values.loc[date].reindex(["depth_mm", "swe_mm"]), snow)
    assert told(record, "never records zero") == name.startswith("turkey")


@pytest.mark.parametrize("name", REFUSED)
def test_samples_that_are_refused(data, name):
    with pytest.raises(InputError, match=REFUSED[name]):
        read_records(data / "formats" / name, input_units="mm")


@pytest.mark.parametrize(
    ("name", "wrong", "advice"),
    [
        ("cdo_inches_attributes.csv", "mm", "Try --input-units in"),
        ("cdo_metric_detroit.csv", "in", "Try --input-units mm"),
        ("cdo_metric_detroit.csv", None, "do not name their units"),
    ],
)
def test_an_export_without_its_true_units_is_refused(data, name, wrong, advice):
    with pytest.raises(InputError, match=advice):
        read_records(data / "formats" / name, input_units=wrong)


def test_denvers_shared_winters_are_equal_in_the_dly_and_the_inch_export(data):
    (dly,) = read_records(data / "ghcn/USW00023062.dly.gz")
    (export,) = read_records(data / "formats/cdo_inches_denver.csv", input_units="in")
    last = dly.values.index[-1]
    maxima = pd.concat(
        [r.values.loc["1980-10":last, "depth_mm"].resample("YE-SEP").max() for r in (dly, export)],
        axis=1,
    ).dropna()
    difference = (maxima.iloc[:, 0] - maxima.iloc[:, 1]).abs().max()
    print(f"{len(maxima)} winters; largest difference {difference:.1f} mm")
    assert len(maxima) >= 35
    assert difference <= 0.5  # The .dly holds whole millimetres.


@pytest.mark.parametrize("number", [415, 1030, 1032, 1060])
def test_snotel_files_equal_what_pandas_reads(data, number):
    path = data / f"snotel/{number}_CO_SNTL.csv.gz"
    table = pd.read_csv(path)
    dates = pd.to_datetime(table.pop("date"), format="%Y-%m-%d", errors="coerce")
    expected = 10 * table.groupby(dates).max().dropna(how="all")[["snwd_cm", "wteq_cm"]]
    (record,) = read_records(path)
    np.testing.assert_array_equal(record.values.index, expected.index)
    np.testing.assert_allclose(record.values, expected)
    assert told(record, "cut-off") == (number != 415)
