"""The named sets, and what works with only a part of the collection."""

import gzip
import subprocess
import sys

import pandas as pd
import pytest
from download_server import by_station, offer_set, serving_downloads
from station_samples import DENVER, dly_line, station_line

from snowtools.datasets import fetch, load_records, station_files, station_list, store
from snowtools.datasets.collection import collection_table
from snowtools.datasets.ghcn_csv import as_dly
from snowtools.datasets.hubbard_brook import hubbard_brook_records
from snowtools.datasets.sets import set_status
from snowtools.errors import DataUnavailableError, SnowtoolsWarning
from snowtools.maxima.decisions_file import read_decisions
from snowtools.records.identifiers import provider_station
from snowtools.records.reading import read_content
from snowtools.studies.national.map.inputs import national_inputs


@pytest.fixture
def server(no_data, monkeypatch):
    with serving_downloads(monkeypatch) as server:
        yield server


def test_the_starter_set_is_small(no_data, run):
    starter = set_status(["starter"]).loc["starter"]
    assert (starter["megabytes"] < 30, starter["files"] < 50, starter["here"]) == (True, True, 0)
    assert "colorado" in run("fetch", "--list").stdout


def test_the_starter_set_is_enough_and_does_not_pass_for_the_whole(data, server, run, monkeypatch):
    offer_set(server, data, "starter")
    assert set(fetch("starter", progress=False)["status"]) == {"downloaded"}
    assert len(server.requests) == 19
    monkeypatch.setenv("SNOWTOOLS_OFFLINE", "1")
    assert len(national_inputs().sites) > 7900
    assert run("loads", DENVER, "415:CO:SNTL").exit_code == 0
    with pytest.warns(SnowtoolsWarning, match=f"Only 8 of 1,815 .*: .*{DENVER}"):
        stations = station_list()
    assert stations["latitude"].notna().all()
    assert collection_table()["here"].value_counts().to_dict() == {False: 1807, True: 8}
    with pytest.raises(DataUnavailableError, match=r"Only 5 of 145 .*fetch records --state CO"):
        station_files(state="CO", whole=True)
    fetched, original = (
        load_records(x).records[0] for x in (DENVER, data / f"ghcn/{DENVER}.dly.gz")
    )
    pd.testing.assert_frame_equal(fetched.values, original.values)


def test_colorados_snow_courses_are_given_on_request_with_positions(data):
    courses = station_list(network="snow course").set_index("id")
    assert (len(courses), courses["latitude"].count()) == (207, 207)
    assert courses.loc["05J01_CO_SNOW", "name"] == "Cameron Pass"
    assert len(station_files(state="CO")) == 145


def test_hubbard_brook(data):
    records = {record.station.id: record for record in hubbard_brook_records()}
    assert len(records) == 21
    assert records["STA1"].values.loc["1955-12-05"].tolist() == [178, 30]  # the file's first row
    assert records["STA1"].station.latitude == 43.952332
    for record in records.values():
        assert record.values.index.is_unique and record.values.min().min() >= 0
        assert 222 <= record.station.elevation_m <= 1015  # the forest's range
    # The list numbers these one lower; its last dates tell which is which.
    for code, latitude, last in (
        ("STA20", 43.923462, "1978-05-16"),
        ("STA21", 43.923042, "1976-05-03"),
    ):
        assert records[code].station.latitude == latitude
        assert records[code].values.index[-1] == pd.Timestamp(last)


@pytest.mark.parametrize(
    "header", [b"", b"ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n"]
)
def test_noaas_table_becomes_the_dly_with_every_element_and_flag(header):
    dly = dly_line("SNOW", [(0, "T 7"), -9999, (5, " X0")]) + dly_line("TMIN", [-123] * 31)
    dly = (dly + dly_line("SNWD", [(0, "P 6")], month=2)).encode()
    assert as_dly(header + gzip.decompress(by_station(dly))) == dly


def test_a_real_table_reads_the_same_as_its_dly(data):
    lines = gzip.decompress((data / "formats/ghcn_by_station_USW00014739.csv.gz").read_bytes())
    table = lines[: lines.index(b"\n", 3_000_000) + 1]
    direct, converted = (read_content(each, "x").records[0] for each in (table, as_dly(table)))
    pd.testing.assert_frame_equal(direct.values, converted.values)


@pytest.mark.parametrize("listed", ["US10adam001", "US10box_001", "USS0015h07S", "US10RMHS145"])
@pytest.mark.parametrize("typed", [str, str.upper, str.lower])
def test_an_id_in_any_case_is_asked_for_and_kept_as_noaa_spells_it(server, listed, typed):
    server.replies = {
        f"/by_station/{listed}.csv.gz": [
            by_station(dly_line("SNWD", [5], station=listed).encode())
        ],
        "/ghcnd-stations.txt": [station_line(listed, 40, -98, 600, "NE", "JUNIATA").encode()],
    }
    for given in (typed(listed), listed):
        station = load_records(given).records[0].station
        assert (station.id, station.name) == (listed, "JUNIATA")
    assert len(server.requests) == 2
    assert [path.name for path in store.cache_folder().glob("ghcn/US*")] == [f"{listed}.dly.gz"]


def test_a_spelling_that_only_noaas_list_knows(server):
    listed = "USS0099q01S"
    server.replies = {
        f"/by_station/{listed}.csv.gz": [
            by_station(dly_line("SNWD", [5], station=listed).encode())
        ],
        "/ghcnd-stations.txt": [station_line(listed, 40, -110, 2600, "UT", "NEW").encode()],
    }
    fetch("ghcn/ghcnd-stations.txt")
    assert load_records(listed.upper()).records[0].station.id == listed


def test_every_listed_id_is_understood_in_any_case(data):
    lines = (
        gzip.decompress((data / "ghcn/ghcnd-stations.txt.gz").read_bytes()).decode().splitlines()
    )
    ids = [line[:11] for line in lines]
    assert [provider_station(each.swapcase()).id for each in ids] == ids


def test_reading_records_imports_nothing_heavy():
    heavy = {"requests", "tqdm", "scipy.spatial", "shapely", "rdata", "pyreadr", "xarray"}
    modules = ", ".join(f"snowtools.datasets.{n}" for n in ("loading", "normals", "snow_records"))
    code = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert not heavy & set(loaded.decode().split())


def test_decisions_find_a_station_whose_id_an_earlier_release_wrote_in_upper_case(tmp_path):
    (path := tmp_path / "decisions.csv").write_text(
        "# snowtools decisions format 1\nstation,element,first,last,decision,comment\n"
        "US10BOX_001,depth,2000-01-01,2000-01-01,remove,\n",
        encoding="utf-8",
    )
    (record,) = read_content(dly_line("SNWD", [5], station="US10box_001").encode(), "x").records
    assert [decision.station for decision in read_decisions(path)] == [record.station.id]
