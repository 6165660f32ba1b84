"""What a grid's file says of itself comes first, and what it hides is flagged.

The files in inputs/ hold one series, whose 50-year load is 4.437 kPa, except valid_range.nc.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from snowtools import grid_loads
from snowtools.errors import InputError, SnowtoolsWarning
from snowtools.records.grids import grid as grid_module
from snowtools.records.grids import open_grid

INPUTS = Path(__file__).parent / "inputs"
TRUE_LOAD = pytest.approx(4.437, abs=5e-4)


def only_cell(given, **options):
    """Its values, with `kinds` for those of its flags."""
    loads = grid_loads(given, units="kPa", **options)
    flags = [flag for each in loads.facts.flags.values() for flag in each]
    kinds = {flag.kind: flag.winters for flag in flags}
    return loads.table().iloc[0].to_dict() | {"kinds": kinds, "notes": " ".join(loads.notes)}


@pytest.fixture
def snow():
    """The daily series in mm."""
    metres = xr.load_dataarray(INPUTS / "metres_as_mm.nc")
    return (metres * 1000).rename("swe").drop_encoding().assign_attrs(units="mm")


def stored(values, like, folder, **attributes):
    """A file that holds exactly these values and attributes."""
    like.copy(data=values).drop_encoding().assign_attrs(attributes).to_netcdf(folder / "snow.nc")
    return folder / "snow.nc"


@pytest.mark.parametrize(
    ("name", "load"),
    [("valid_range.nc", 1.960), ("calendar_360.nc", 4.437), ("annual_max_grid.nc", 4.437)],
)
def test_files_that_describe_themselves(name, load):
    cell = only_cell(INPUTS / name)
    assert (cell["load_50"], cell["winters"]) == (pytest.approx(load, abs=2e-3), 32)
    assert not set(cell["kinds"]) - {"suspect maximum"}
    assert "ERA5" not in cell["notes"]
    assert only_cell(xr.load_dataset(INPUTS / name))["load_50"] == cell["load_50"]


@pytest.mark.parametrize(
    ("kind", "scale", "code", "attributes"),
    [
        ("i2", 0.1, 32000, {"valid_range": np.int16([0, 30000])}),
        ("i2", 0.1, 32000, {"valid_range": np.float32([0, 3000])}),  # given unpacked
        ("i2", 0.1, 32000, {"valid_max": 30000.0}),  # packed, though a float
        ("i2", 0.1, -2, {"valid_min": np.int16(0)}),
        ("i2", 0.1, 9000, {"flag_values": "9000, 9001", "flag_meanings": "cloud water"}),
        ("i2", 0.01, -1, {"_Unsigned": "true", "valid_range": np.int16([0, -100])}),
        ("f4", 1, 999.9, {"flag_values": 999.9}),
    ],
)
def test_codes_are_no_snow_however_they_are_declared(snow, tmp_path, kind, scale, code, attributes):
    values = np.rint(snow.to_numpy() / scale).astype(int).astype(kind)
    values[100::730] = code
    cell = only_cell(stored(values, snow, tmp_path, scale_factor=scale, **attributes))
    assert (cell["load_50"], cell["status"]) == (TRUE_LOAD, "ok")
    assert "are missing" in cell["notes"]


def test_a_code_for_bare_ground_is_zero(snow, tmp_path):
    values = np.where(snow > 0, snow, 1001)
    codes = {"flag_values": [1001, 1002], "flag_meanings": "snow_free ice", "valid_max": 1000}
    cell = only_cell(stored(values, snow, tmp_path, **codes))
    assert (cell["load_50"], cell["winters"]) == (TRUE_LOAD, 32)


def test_snow_that_passes_the_valid_range_is_flagged(snow):
    assert only_cell(snow.assign_attrs(valid_max=400))["kinds"] == {"above valid range": (2012,)}


@pytest.mark.parametrize("block_values", [20, 10**6])
def test_one_winter_that_overflows_its_packing_is_flagged(
    snow, tmp_path, monkeypatch, block_values
):
    snow, scale = snow.sel(time=slice("2002-10", "2012-09")), 400 / 65535
    values = np.rint((snow.to_numpy() - 200) / scale).astype(int).astype("i2")
    path = stored(values, snow, tmp_path, scale_factor=scale, add_offset=200.0)
    monkeypatch.setattr(grid_module, "BLOCK_VALUES", block_values)
    assert only_cell(xr.load_dataset(path))["kinds"]["wrapped packing"] == (2012,)


def test_yearly_files_that_each_fill_their_packing_are_not_flagged(snow, tmp_path):
    for year, part in snow.sel(time=slice("1999")).groupby("time.year"):
        top = float(part.max())
        packing = {"dtype": "i2", "scale_factor": top / 65532, "add_offset": top / 2}
        part.to_netcdf(tmp_path / f"{year}.nc", encoding={"swe": packing | {"_FillValue": -32767}})
    assert list(only_cell(tmp_path)["kinds"]) == ["short record"]


def test_a_ceiling_is_flagged_with_or_without_its_packing(snow):
    assert set(only_cell(INPUTS / "ceiling.nc")["kinds"]) >= {"wrapped packing", "ceiling"}
    assert "ceiling" in only_cell(xr.load_dataset(INPUTS / "ceiling.nc").drop_encoding())["kinds"]
    capped = only_cell(snow.clip(max=220.5).assign_attrs(units="mm"))
    assert {1992, 1996, 2006, 2012} <= set(capped["kinds"]["ceiling"])


def test_a_cap_that_cells_reach_in_different_winters_is_flagged(era5):
    for column, year in enumerate((1993, 1995, 1997, 1999)):
        era5["sd"].loc[f"{year}-02-15"][0, column] = 0.6
    reasons = grid_loads(era5).cells["reason"].to_numpy()
    assert ["are capped" in reason for reason in reasons.ravel()] == [True] * 4 + [False] * 8


def test_metres_labelled_as_millimetres_are_flagged_and_can_be_overruled(snow, run):
    path = INPUTS / "metres_as_mm.nc"
    assert (only_cell(path)["status"], "check the unit" in only_cell(path)["reason"]) == (
        "flagged",
        True,
    )
    assert "light record" in only_cell((snow / 50).assign_attrs(units="mm"))["kinds"]
    assert "--override-file" in run("grid", path, "--input-units", "m").stderr
    printed = run("grid", path, "--units", "kPa", "--input-units", "m", "--override-file")
    assert ("4.437" in printed.stdout, "is in m, not kg m-2" in printed.stderr) == (True, True)
    assert only_cell((snow * 0).assign_attrs(units="mm"))["status"] == "ok"


@pytest.mark.parametrize(
    "attributes",
    [
        {"standard_name": "surface_snow_thickness"},
        {"standard_name": "snowfall_amount"},
        {"long_name": "New snow water equivalent"},
        {"units": "kg m-2 s-1"},
        {"units": "centimetres"},
    ],
)
def test_an_option_that_contradicts_the_file_needs_the_users_word(snow, attributes):
    options = {"variable": "swe", "input_units": "mm"}
    with pytest.raises(InputError, match="--override-file"):
        open_grid(snow.assign_attrs(attributes), **options)
    cell = only_cell(snow.assign_attrs(attributes), **options, override_file=True)
    assert (cell["load_50"], "overruled" in cell["notes"]) == (TRUE_LOAD, True)


@pytest.mark.parametrize("calendar", ["noleap", "all_leap", "360_day", "julian"])
def test_a_models_calendar_keeps_every_step_in_its_month(calendar):
    days = xr.date_range("2000-10-01", "2002-09-30", calendar=calendar, use_cftime=True)
    axes = {"time": days, "lat": [46], "lon": [8]}
    snow = xr.DataArray(np.ones((len(days), 1, 1)), axes, name="snw", attrs={"units": "kg m-2"})
    assert open_grid(snow).times.month.tolist() == days.month.tolist()


def yearly(snow, labels):
    peaks = (
        snow.resample(time="YS-OCT").max().assign_attrs(units="mm", cell_methods="time: maximum")
    )
    starts = peaks.indexes["time"]
    ends = starts + pd.DateOffset(years=1)
    if labels == "ends":
        return peaks.assign_coords(time=ends - pd.Timedelta(days=1))
    if labels == "years":
        return peaks.assign_coords(time=ends.year).rename(time="winter")
    if labels == "years since":
        return peaks.assign_coords(time=("time", range(32), {"units": "years since 1988-10-01"}))
    if labels == "peaks":
        return peaks.assign_coords(time=starts + pd.to_timedelta(np.arange(32) % 2 * 45 + 75, "D"))
    times = ("time", ends, {"bounds": "span"})
    return (
        peaks.to_dataset()
        .assign(span=(("time", "end"), np.c_[starts, ends]))
        .assign_coords(time=times)
    )


@pytest.mark.parametrize("labels", ["ends", "years", "years since", "peaks", "bounds"])
def test_annual_maxima_keep_their_winters_however_they_are_dated(snow, labels):
    loads = grid_loads(yearly(snow, labels), units="kPa")
    assert loads.cells["load_50"].item() == TRUE_LOAD
    assert loads.cells["maxima"].idxmax("winter").item() == 2012


def test_heavy_annual_maxima_are_no_glacier(snow):
    heavy = (yearly(snow, "ends") + 600).assign_attrs(units="mm", cell_methods="time: maximum")
    assert only_cell(heavy)["status"] == "ok"


@pytest.mark.parametrize(
    ("step", "methods", "kind"),
    [
        ("MS", "area: mean where land time: maximum (interval: 1 day)", None),
        ("MS", "time: mean within days time: maximum over days", None),
        ("D", "area: time: mean", None),
        ("MS", "time: maximum within days", "monthly values"),
        ("YS-OCT", "time: mean within months time: maximum over months", "not peaks"),
        ("YS-OCT", "time: maximum within years time: mean over years", "not peaks"),
        ("YS-OCT", "", "yearly values"),
        ("D", "time: minimum", "not peaks"),
    ],
)
def test_cell_methods_say_whether_values_hold_the_peaks(snow, step, methods, kind):
    values = snow if step == "D" else snow.resample(time=step).max()
    values = values.assign_attrs(units="mm", cell_methods=methods)
    if kind:
        with pytest.warns(SnowtoolsWarning):
            assert list(only_cell(values)["kinds"]) == [kind]
    else:
        assert (only_cell(values)["load_50"], only_cell(values)["kinds"]) == (TRUE_LOAD, {})


def test_axes_are_found_by_their_attributes(snow):
    snow = snow.rename(time="t", lat="y", lon="x")
    snow["t"].attrs, snow["y"].attrs = {"axis": "T"}, {"units": "degrees_north"}
    snow["x"].attrs = {"standard_name": "longitude"}
    assert only_cell(snow)["load_50"] == TRUE_LOAD


def test_era5s_notes_are_for_era5_alone(snow):
    download = (snow / 1000).rename("sd").assign_attrs(units="m of water equivalent")
    land = xr.concat([download, download.assign_coords(lat=download["lat"] + 0.1)], "lat")
    assert "steps down in 2004" in only_cell(download)["notes"]
    assert "ERA5" not in only_cell([snow, snow])["notes"] + only_cell(land)["notes"]
    with pytest.raises(InputError, match="only: rain") as refusal:
        open_grid(snow.rename("rain"))
    assert "ERA5" not in str(refusal.value)
