"""`fetch` ends whole or says truly why not, and resumes, under rate limits and outages."""

import email.utils
import gzip
import hashlib
import shutil
import socket
import time
from pathlib import Path

import pandas as pd
import pytest
from download_server import Reply, by_station, serving_downloads
from station_samples import DENVER, awdb_reply, dly_line, snotel_list, station_line, told

from snowtools.datasets import fetch, load_records, services, store
from snowtools.datasets.fetching import failure_summary
from snowtools.errors import DataUnavailableError

DLY = dly_line("SNWD", [10, 20]).encode()
COPPER = "415:CO:SNTL"
PINNED = {
    f"snotel/{number}_CO_SNTL.csv": b"date,wteq_cm,snwd_cm\n2000-01-01,1.0,5.0\n"
    for number in range(415, 445)
}
RECORDS = list(PINNED)
PINNED |= {
    "pinned/snotel_stations.geojson": snotel_list((COPPER, "Copper", 39.5, -106, 1e4)).encode(),
    "pinned/colorado_nrcs_sites.csv": b"site_id,site_name,elevation_ft,latitude,longitude\n",
}
DAYS = [{"date": "2000-01-01", "value": 2}]


def pin(monkeypatch, files):
    rows = {
        name: {"url": f"http://127.0.0.1/{name}", "sha256": hashlib.sha256(content).hexdigest()}
        for name, content in files.items()
    }
    table = pd.DataFrame(rows).T
    monkeypatch.setattr(store, "registry", lambda: table)


@pytest.fixture(autouse=True)
def server(no_data, monkeypatch):
    pin(monkeypatch, PINNED)
    with serving_downloads(monkeypatch) as server:
        server.replies = {f"/{name}": [content] for name, content in PINNED.items()} | {
            "/ghcnd-stations.txt": [station_line(DENVER, 40, -105, 1600, "CO", "DENVER").encode()],
            f"/by_station/{DENVER}.csv.gz": [by_station(DLY)],
            f"/csv.gz/by_station/{DENVER}.csv.gz": [by_station(DLY)],
        }
        yield server


@pytest.fixture
def drop(monkeypatch):
    """Point a service at a port of this machine on which nothing listens."""
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{closed.getsockname()[1]}"
        yield lambda service: monkeypatch.setenv(service.variable, url)


def lose_the_repository(server):
    def gate(path):
        if path.startswith("/data?"):
            return awdb_reply(path.split("=")[1].split("&")[0], SNWD=DAYS).encode()
        return 404 if path.startswith("/snotel/") else None

    server.gate = gate


def statuses(what, **options):
    return fetch(what, progress=False, **options)["status"].value_counts().to_dict()


def test_a_throttled_fetch_waits_as_told_says_why_and_ends_whole(server):
    state = {"served": 0, "until": 0.0}

    def throttle(_):
        if time.monotonic() < state["until"]:
            return Reply(429, retry_after="0.2")
        state["served"] += 1
        if state["served"] % 10 == 0:
            state["until"] = time.monotonic() + 0.2
        return None

    server.gate, calls = throttle, []
    files = fetch(RECORDS, progress=lambda *call: calls.append(call))
    assert set(files["status"]) == {"downloaded"}
    assert len(server.requests) <= 30 + 2 * 4  # In each pause, one refusal for each thread at most.
    assert any("rate limit (HTTP 429)" in text for *_, text in calls)
    assert (calls[0], calls[-1]) == ((0, 30, ""), (30, 30, ""))


@pytest.mark.parametrize(
    ("reply", "when", "most"),
    [(Reply(429, retry_after="1800"), "Try again after", 4), (429, "Try again later", 4 * 6)],
)
def test_a_lasting_rate_limit_is_named_and_the_next_run_resumes(
    server, run, monkeypatch, reply, when, most
):
    server.gate = lambda _: reply if len(server.requests) > 12 else None
    result = run("fetch", *RECORDS)
    assert result.exit_code == 2
    assert "12 downloaded, 0 already here, 18 failed" in result.stderr
    assert all(text in result.stderr for text in ("and 17 more", "rate limit (HTTP 429)", when))
    assert "reached" not in result.stderr
    assert len(server.requests) <= 12 + most
    assert all(path.startswith("/snotel/") for path in server.requests)  # NRCS is spared.
    server.gate, server.requests = lambda _: None, []
    monkeypatch.setattr(services, "_standings", {})  # a new process
    assert statuses(RECORDS) == {"downloaded": 18, "present": 12}
    assert len(server.requests) == 18


def test_asking_again_does_not_break_a_pause(server):
    server.gate = lambda _: Reply(429, retry_after="1800")
    assert statuses(RECORDS[0]) == statuses(RECORDS[0]) == {"failed": 1}
    assert len(server.requests) == 1


@pytest.mark.parametrize(
    ("headers", "seconds"),
    [
        ({"Retry-After": "90"}, 90),
        ({"Retry-After": email.utils.formatdate(1060), "Date": email.utils.formatdate(1000)}, 60),
        ({"Retry-After": email.utils.formatdate(1000)}, 0),
        (
            {"X-RateLimit-Remaining": "0", "X-RateLimit-Reset": "1030"}
            | {"Date": email.utils.formatdate(1000)},
            30,
        ),
        *(({"Retry-After": text}, None) for text in ("", "soon", "-5", "nan")),
    ],
)
def test_retry_after_in_each_of_its_forms(headers, seconds):
    assert services.retry_after(headers) == seconds


def test_an_interruption_does_not_wait_for_a_pause_to_end(server):
    def interrupt(_done, _total, text):
        if text:
            raise KeyboardInterrupt

    server.gate = lambda _: Reply(429, retry_after="100")
    with pytest.raises(KeyboardInterrupt):
        fetch(RECORDS, progress=interrupt)
    assert len(server.requests) <= 4


def test_nrcs_stands_in_for_a_lost_repository_until_it_returns(server, run):
    lose_the_repository(server)
    result = run("fetch", *RECORDS)
    assert result.exit_code == 0
    assert "30 files: Downloaded from NRCS's AWDB service" in result.stderr
    server.requests.clear()
    assert statuses(RECORDS) == {"present": 30}
    assert not server.requests
    (record,) = load_records(COPPER).records
    assert record.values["depth_mm"].tolist() == [50.8]
    assert record.source.origin.startswith("NRCS's AWDB service")
    assert told(record, "has no such file (HTTP 404)")

    server.gate = lambda _: None
    assert statuses(RECORDS[0], refresh=True) == {"downloaded": 1}
    (record,) = load_records(COPPER).records
    assert record.values["depth_mm"].tolist() == [50]
    assert record.source.origin.startswith("the pinned repository")
    assert not told(record, "Downloaded from")
    assert len(list(store.cache_folder().glob("snotel/415*"))) == 1


def test_a_good_pinned_copy_is_not_given_up_for_a_stand_in(server):
    fetch(COPPER)
    lose_the_repository(server)
    assert statuses(RECORDS[0], refresh=True) == {"failed": 1}
    assert load_records(COPPER).records[0].values["depth_mm"].tolist() == [50]


def test_a_lost_table_is_said_to_be_gone(server):
    server.gate = lambda _: 404
    summary = failure_summary(fetch("pinned"))
    assert all(text in summary for text in ("and 1 more", "HTTP 404", "moved or removed"))


def test_report_generator_stands_in_for_awdb(server):
    report = (
        b"# SNOTEL 999: Somewhere, CO\n"
        b"Date,Snow Water Equivalent (in) Start of Day Values\n2020-01-01,2.0\n2020-01-02,2.0\n"
    )
    server.gate = lambda path: report if "daily/999:CO:SNTL" in path else 503
    (record,) = load_records("999:CO:SNTL").records
    assert record.values["swe_mm"].tolist() == [50.8, 50.8]
    assert record.source.origin.startswith("NRCS's Report Generator")


def test_nrcs_may_be_silent_for_longer_than_others(server, monkeypatch):
    import requests

    patience, get = {}, requests.get

    def noting(url, **options):
        patience["nrcs" if "/data?" in url else "other"] = options["timeout"][1]
        return get(url, **options)

    monkeypatch.setattr(requests, "get", noting)
    lose_the_repository(server)
    fetch(COPPER)
    assert patience == {"nrcs": 180, "other": 30}


def test_the_bucket_stands_in_for_ncei_and_a_copied_file_still_says_so(drop, tmp_path):
    drop(services.NCEI)
    files = fetch(DENVER)
    assert files["source"].str.startswith("NOAA's open-data bucket").tolist() == [True, True]
    assert gzip.decompress(Path(files["path"][0]).read_bytes()) == DLY
    (record,) = load_records(shutil.copy(files["path"][0], tmp_path)).records
    assert record.source.origin == files["source"][0]
    assert told(record, "cannot be reached")


def test_a_refresh_never_takes_a_record_that_ends_earlier(server, run):
    ncei, bucket = f"/by_station/{DENVER}.csv.gz", f"/csv.gz/by_station/{DENVER}.csv.gz"
    server.replies[ncei] = [by_station(dly_line("SNWD", [10, 20, 900]).encode())]
    fetch(DENVER)
    end = load_records(DENVER).records[0].values.index[-1]
    server.replies[ncei] = [503]
    refused = run("fetch", DENVER, "--refresh")
    assert refused.exit_code == 2
    assert f"{end:%Y-%m}-02, and the cached one ends on {end:%Y-%m}-03" in refused.stderr
    assert "The cached record is kept" in refused.stderr
    assert load_records(DENVER).records[0].values["depth_mm"].tolist() == [10, 20, 900]

    server.replies[bucket] = [by_station(dly_line("SNWD", [10, 20, 900, 5]).encode())]
    assert f"The record ends on {end:%Y-%m}-04" in run("fetch", DENVER, "--refresh").stderr
    assert told(load_records(DENVER).records[0], f"The record ends on {end:%Y-%m}-04")


def test_a_pinned_copy_does_not_replace_a_later_reply_of_nrcs(server):
    reply = awdb_reply(COPPER, SNWD=[{"date": "2020-01-01", "value": 2}]).encode()
    server.gate = lambda path: reply if "/data?" in path else 404
    fetch(RECORDS[0])
    server.gate = lambda path: reply if "/data?" in path else None
    (reason,) = fetch(RECORDS[0], refresh=True)["reason"]
    assert "ends on 2000-01-01, and the cached one ends on 2020-01-01" in reason
    assert load_records(COPPER).records[0].values["depth_mm"].tolist() == [50.8]


def test_with_both_hosts_down_both_are_named_and_fetch_tries_anew(server, drop, monkeypatch):
    server.gate = lambda _: 503
    drop(services.BUCKET)
    with pytest.raises(DataUnavailableError, match=r"NCEI.*HTTP 503; .*bucket.*cannot be reached"):
        load_records(DENVER)
    assert statuses(DENVER) == {"failed": 2}
    server.gate = lambda _: None
    assert statuses(DENVER) == {"downloaded": 2}


def test_a_mirror_of_dly_files_serves_alone_and_its_password_is_not_kept(server, monkeypatch):
    monkeypatch.delenv(services.BUCKET.variable)
    monkeypatch.setenv(services.NCEI.variable, f"http://me:secret@127.0.0.1:{server.server_port}")
    assert "127.0.0.1" in services.Address(services.BUCKET, "").url
    server.replies = {f"/all/{DENVER}.dly": [DLY]}
    (record,) = load_records(DENVER).records
    assert record.source.origin.endswith(f"/all/{DENVER}.dly")
    assert b"secret" not in Path(record.source.path).read_bytes()


def test_the_cache_of_the_first_release_needs_no_download(server, monkeypatch, tmp_path):
    cache = shutil.copytree(Path(__file__).parent / "cache_format_1", tmp_path / "old") / "v1"
    monkeypatch.setenv("SNOWTOOLS_CACHE", str(cache.parent))
    pinned = {f"pinned/{path.name}": path.read_bytes() for path in cache.glob("pinned/*")}
    pinned[RECORDS[0]] = gzip.decompress((cache / f"{RECORDS[0]}.gz").read_bytes())
    pin(
        monkeypatch,
        pinned | {"snow_courses/CO_06L02.txt": b"", "pinned/snow_course_sites.txt": b""},
    )
    ids = [DENVER, COPPER, "06L02:CO:SNOW"]
    records = load_records(ids).records
    assert [record.values["depth_mm"].tolist() for record in records] == [[10, 20], [50, 60], [254]]
    assert [record.station.latitude for record in records] == [40, 39.5, 39]
    assert statuses(ids) == {"present": 6}
    assert not server.requests
