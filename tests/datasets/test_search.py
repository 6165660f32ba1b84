import json

import pytest
from station_samples import DENVER, snotel_list, station_line

from snowtools.datasets import find_stations


@pytest.fixture
def lists(no_data, tmp_path, monkeypatch):
    files = {
        "ghcn/ghcnd-stations.txt": station_line("US1CODN0001", 40, -105, 1600, "CO", "DENVER 1 N")
        + station_line(DENVER, 39.9, -105, 1611, "CO", "DENVER INTL AP")
        + station_line("USC00310001", 35.5, -81, 270, "NC", "DENVER")
        + station_line("USC00050001", 41, -105, 2000, "CO", "GREEN MTN"),
        "pinned/snotel_stations.geojson": snotel_list(
            ("415:CO:SNTL", "Copper Mountain", 39.5, -106.2, 10000)
        ),
        "pinned/colorado_nrcs_sites.csv": "site_id,site_name,elevation_ft,latitude,longitude\n"
        "06L02:CO:SNOW,Park Cone,9600,38.8,-106.6\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setenv("SNOWTOOLS_DATA", str(tmp_path))


@pytest.mark.parametrize(
    ("name", "options", "ids"),
    [
        ("denver, co", {}, [DENVER, "US1CODN0001"]),
        ("Denver international airport", {}, [DENVER]),
        ("denv", {"state": "nc"}, ["USC00310001"]),
        ("mountain", {}, ["415_CO_SNTL", "USC00050001"]),
        ("415:CO:SNTL", {}, ["415_CO_SNTL"]),
        ("cone", {"network": "snow course"}, ["06L02_CO_SNOW"]),
        ("(*", {"state": "WY"}, []),
        (None, {"near": "green mountain", "limit": 2}, ["USC00050001", "US1CODN0001"]),
    ],
)
def test_by_name(lists, name, options, ids):
    assert find_stations(name, **options)["id"].tolist() == ids


def test_near_a_place(lists, run):
    result = run("stations", "--near", "40,-105", "--within", "10mi", "--format", "json")
    rows = json.loads(result.stdout)
    assert [row["id"] for row in rows] == ["US1CODN0001", DENVER]
    assert rows[1]["distance_km"] == pytest.approx(11.12, abs=0.01)  # a tenth of a degree


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "Give a station's name"),
        (["--near", "-105,40"], "latitude first"),
        (["--near", "Denver"], "far apart"),
        (["--near", "Atlantis"], "No station is called"),
        (["--near", "40,-105", "--within", "10"], "30km"),
    ],
)
def test_bad_searches(lists, run, words, cause):
    result = run("stations", *words)
    assert (result.exit_code, cause in result.stderr) == (2, True)


def test_without_lists_the_message_says_how_to_get_them(no_data, run):
    result = run("stations", "denver")
    assert result.exit_code == 2
    assert "snowtools fetch lists" in result.stderr
