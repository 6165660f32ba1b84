import gzip

import numpy as np
import pytest
from station_samples import DENVER, dly_line, told, zipped

from snowtools.units import KPA_PER_MM_WATER

ONE_DAY = dly_line("SNWD", [254]) + dly_line("WESD", [508])
CDO = f'"STATION","NAME","DATE","SNWD","WESD"\n"{DENVER}","DENVER, CO US","2000-01-01","%s","%s"\n'
ACCESS = (
    "STATION,DATE,LATITUDE,LONGITUDE,ELEVATION,NAME,SNWD,SNWD_ATTRIBUTES,WESD,WESD_ATTRIBUTES\n"
    f'{DENVER},2000-01-01,39.7,-99.9,1611.2,"DENVER, CO US","  254",",,0","  508",",,0"\n'
)
BY_STATION = f"{DENVER},20000101,SNWD,254,,,0,\n{DENVER},20000101,WESD,508,,,0,0700\n"
AWS_HEADER = "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n"


@pytest.mark.parametrize(
    ("content", "units"),
    [
        (ONE_DAY, None),
        (ONE_DAY.replace("\n", "\r\n"), None),
        ("\n".join(line.rstrip() for line in ONE_DAY.splitlines()), None),
        (ONE_DAY.encode("utf-16"), None),
        (gzip.compress(ONE_DAY.encode()), None),
        (b"".join(gzip.compress(line.encode()) for line in ONE_DAY.splitlines(True)), None),
        (zipped({"a/anything.txt": ONE_DAY, "__MACOSX/._a": "\0"}), None),
        (BY_STATION, None),
        (AWS_HEADER + BY_STATION, None),
        (ACCESS, None),
        (ACCESS, "in"),  # meant for another file of the batch
        (CDO % ("10.0", "2.0"), "in"),
        (CDO % ("10.0", "2.0"), "standard"),
        (CDO % ("254.0", "50.8"), "metric"),
        (CDO % ("254", "508"), "ghcn"),
    ],
    ids=range(15),
)
def test_one_day_weighs_the_same_in_every_layout(one, content, units):
    record = one(content, input_units=units)
    day = record.values.loc["2000-01-01"]
    assert day["swe_mm"] * KPA_PER_MM_WATER == pytest.approx(0.498, abs=5e-4)
    assert day["depth_mm"] == pytest.approx(254)
    assert (record.station.id, record.station.network, record.step) == (DENVER, "ghcn", "daily")


FLAGGED = [(100, "  0"), (900, " I0"), (0, "P 0"), (0, "T 0"), (50, "  T"), (70, " T0")]


@pytest.mark.parametrize(
    "content",
    [
        dly_line("SNWD", FLAGGED),
        "".join(
            f"{DENVER},2000010{day},SNWD,{value},{','.join(flags)},\n"
            for day, (value, flags) in enumerate(FLAGGED, 1)
        ),
        "STATION,NAME,DATE,SNWD,SNWD_ATTRIBUTES\n"
        + "".join(
            f'{DENVER},X,2000-01-0{day},{value},"{",".join(flags).replace(" ", "")}"\n'
            for day, (value, flags) in enumerate(FLAGGED, 1)
        ),
    ],
    ids=["dly", "by station", "cdo"],
)
def test_flagged_values_are_dropped_and_counted_and_a_trace_is_zero(one, content):
    record = one(content, input_units="mm")
    depth = record.values["depth_mm"]
    assert dict(zip(depth.index.day, depth, strict=True)) == {1: 100, 4: 0, 5: 50}
    assert told(record, "quality checks): 2 SNWD")
    assert told(record, "presumed zero by NOAA): 1 SNWD")


def test_a_missing_winter_is_absent_and_a_winter_of_zeros_is_kept(one):
    depth = one(dly_line("SNWD", [], 2000) + dly_line("SNWD", [0] * 31, 2001)).values["depth_mm"]
    assert list(depth.index.year) == [2001] * 31
    assert (depth == 0).all()


def test_padding_after_the_end_of_february_does_not_spill_into_march(one):
    dates = one(
        dly_line("SNWD", [5] * 31, 2000, 2) + dly_line("SNWD", [5] * 31, 1900, 2)
    ).values.index
    assert (len(dates), set(dates.month)) == (29 + 28, {2})


@pytest.mark.parametrize("layout", ["dly", "by station"])
def test_weather_is_in_tenths(one, layout):
    stored = {"SNWD": 1, "PRCP": 25, "TMAX": -99, "TMIN": -123, "AWND": 41}
    lines = {
        "dly": [dly_line(element, [value]) for element, value in stored.items()],
        "by station": [f"{DENVER},20000101,{e},{value},,,0,\n" for e, value in stored.items()],
    }
    record = one("".join(lines[layout]))
    np.testing.assert_allclose(record.values.iloc[0], [1, 2.5, -9.9, -12.3, 4.1])
    assert not told(record, "repeated")


def test_the_access_file_gives_the_position(one):
    station = one(ACCESS).station
    assert (station.latitude, station.longitude, station.elevation_m) == (39.7, -99.9, 1611.2)
    assert (station.name, station.state) == ("DENVER", "CO")


def test_joined_files_give_one_record_each_and_list_a_station_without_snow(read):
    others = dly_line("SNWD", [7], station="USC00050848") + dly_line(
        "SNOW", [7], station="USC00054770"
    )
    network = read(ONE_DAY + others)
    assert [r.values["depth_mm"].max() for r in network.records] == [254, 7]
    assert "no value of snow depth" in network.failures["USC00054770"]


def test_an_export_of_many_stations_keeps_them_apart(read):
    content = CDO % (1, 0.1) + '"USC00050848","BOULDER, CO US","2000-01-01","3",\n'
    records = read(content, input_units="in").records
    assert {r.station.name: r.values["depth_mm"].iloc[0] for r in records} == pytest.approx(
        {"DENVER": 25.4, "BOULDER": 76.2}
    )


def test_a_cut_off_or_repeated_line_is_told(one):
    record = one(ONE_DAY + dly_line("SNWD", [300]) + dly_line("SNWD", [999], month=2)[:25])
    assert record.values["depth_mm"].tolist() == [300]
    assert told(record, "1 cut-off")
    assert told(record, "1 repeated line")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CDO % (1, 1), "--input-units"),
        (ACCESS.replace("  508", "50.8"), "--input-units"),
        (ONE_DAY.replace("  508", "  5x8"), "not a number"),
        (dly_line("SNWD", [1], month=13), "names no month"),
        (dly_line("SNOW", [100]), "SNWD"),
        (f"{DENVER},20000101,SNOW,254,,,0,\n", "snowfall"),
        (gzip.compress(ONE_DAY.encode())[:-9], "cut off"),
    ],
    ids=range(7),
)
def test_refusals_name_the_cause(refusal, content, cause):
    assert cause in refusal(content)
