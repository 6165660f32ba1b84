"""The records beside the map, on a map and on records whose every value is known."""

import html
import io
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from download_server import offer_set, serving_downloads

from snowtools import NationalMap, design_loads, loads_at
from snowtools.errors import SnowtoolsWarning
from snowtools.report.gap import Gap, gap_text
from snowtools.studies.national.map.model import ALL_LOADS
from snowtools.studies.national.map.nearby_records import carried, nearest_stations, weighted

DENVER = "USW00023062"
MAPPED = pd.Series([8.0, 10, 20, 30, 35, 40], ALL_LOADS)
QUICK = ("--model", "idw")  # It needs no fit, and the records do not depend on the model's kind.
REMOVAL = (
    "# snowtools decisions format 1\nstation,element,first,last,decision,comment\n"
    f"{DENVER},depth,19821001,19830630,remove,<b>drift</b> at the stake\n"
    f"{DENVER},swe,19821001,19830630,remove,<b>drift</b> at the stake\n"
    "USC00130133,depth,18930101,19470630,remove,far from here\n"
)


def printed(result):
    return pd.read_csv(io.StringIO(result.stdout)).iloc[0]


def test_the_gap_is_split_into_the_level_and_the_tail():
    ours, theirs = pd.Series({"load_50": 12, "rtl_II": 24}), MAPPED
    assert Gap.between(ours, theirs) == pytest.approx((-6, 6, -12, 2, 3))
    assert gap_text(ours, theirs, "psf", "We give", "they") == (
        "We give 6.0 psf (20 %) less than they for Category II. The 50-year "
        "load, 12.0 against 10.0 psf, raises it by 6.0 psf. The tail lowers it by 12.0 psf: "
        "Category II is 2.00 times the 50-year load, against 3.00."
    )
    assert Gap.between(ours * 0, theirs) is None


def test_the_map_is_scaled_by_the_weighted_ratios_of_the_stations_in_reach():
    place = pd.Series({"latitude": 40, "longitude": -105, "elevation_m": 1000, **MAPPED})
    stations = pd.DataFrame(
        {
            "name": ["here", "200 m higher", "short", "wrong", "too far"],
            "latitude": [40, 40, 40, 40, 42],
            "longitude": -105,
            "elevation_m": [1000, 1200, 1300, 1400, 1000],
            "snowy_winters": [40, 40, 9, 40, 40],
            "status": ["flagged", "ok", "ok", "flagged", "ok"],
            "reason": "",
        }
    ).join(pd.DataFrame(np.outer([1, 64, 9, 3, 9], MAPPED), columns=ALL_LOADS))
    near = nearest_stations(place, stations)
    there = pd.DataFrame(np.outer([1, 2, 1, 1], MAPPED), columns=ALL_LOADS)
    near = weighted(near, there, "psf")
    # 1 / 10² against 1 / 20², and so 32 to the power of a fifth.
    assert near["weight"].tolist() == pytest.approx([0.8, 0.2, 0, 0])
    loads = carried(place, near)
    assert loads[list(ALL_LOADS)].tolist() == pytest.approx((2 * MAPPED).tolist())
    assert loads["rtl_II_lower"] * loads["rtl_II_upper"] == pytest.approx(60**2)


@pytest.mark.real_data
def test_the_earlier_columns_keep_their_places_and_the_records_follow(run):
    row = printed(
        run("site", 39.7633, -104.8694, "--elevation", "1611m", *QUICK, "--format", "csv")
    )
    assert list(row.index[:13]) == [
        *("latitude", "longitude", "elevation_m", "load_50", "rtl_I", "rtl_II", "rtl_III"),
        *("rtl_IV", "status", "unit", "place", "elevation_guessed", "load_20"),
    ]
    assert row["records_stations"].split()[0] == DENVER
    own = design_loads(DENVER, method="pooled").table.iloc[0]
    assert row["records_rtl_II"] == pytest.approx(own["rtl_II"], rel=0.1)
    assert row["gap_by_level"] + row["gap_by_tail"] == pytest.approx(
        row["records_rtl_II"] - row["rtl_II"]
    )
    assert row["load_20"] == pytest.approx(13, rel=0.2)  # The study's, at Denver-Stapleton.


@pytest.mark.real_data
def test_the_report_leads_with_a_removal_and_its_command_repeats_it(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.csv").write_text(REMOVAL, encoding="utf-8")
    words = "Denver, CO", *QUICK, "--format", "csv"
    before = printed(run("site", *words))
    names = "--project", "Depot <7>", "--checker", "B. C."
    files = "--report", "site.html", "--export", "site.xlsx"
    after = printed(run("site", *words, "--decisions", "mine.csv", *names, *files))
    assert after["records_rtl_II"] < before["records_rtl_II"]
    assert after["rtl_II"] == before["rtl_II"]
    page = (tmp_path / "site.html").read_text(encoding="utf-8")
    first = re.search("<li>(.*?)</li>", page)[1]
    assert "1983" in first and "&lt;b&gt;drift&lt;/b&gt; at the stake" in first
    assert f"without them, {before['records_rtl_II']:.1f} psf" in page
    assert "Depot &lt;7&gt;" in page and "B. C." in page and "far from here" not in page
    exported = pd.read_excel("site.xlsx", sheet_name=None)
    assert exported["Loads"]["records_rtl_II"].item() == pytest.approx(after["records_rtl_II"])
    assert exported["Records"]["weight"].sum() == pytest.approx(1)

    command, decisions = (
        html.unescape(re.search(f'(?s)<pre id="{name}">(.*?)</pre>', page)[1])
        for name in ("command", "decisions")
    )
    (tmp_path / "decisions.csv").write_text(decisions, encoding="utf-8")
    again = printed(run(*shlex.split(command)[1:], "--format", "csv"))
    assert again["records_rtl_II"] == after["records_rtl_II"]


def test_records_that_are_missing_are_named_or_downloaded(data, request, monkeypatch):
    national_map = NationalMap.cached("idw")
    whole = loads_at(39.74, -104.98, 1610, national_map=national_map)
    request.getfixturevalue("no_data")
    none = loads_at(39.74, -104.98, 1610, national_map=national_map)
    assert np.isnan(none.loads["records_rtl_II"].item())
    assert "station lists are not on this machine" in repr(none)
    with serving_downloads(monkeypatch) as server:
        offer_set(server, data, "starter")
        part = loads_at(39.74, -104.98, 1610, national_map=national_map)
    assert part.loads["records_stations"].item() == f"{DENVER} USC00050848"
    others = whole.loads["records_stations"].item().split()[2:]
    assert f"`snowtools fetch {' '.join(others)}`" in repr(part)


@pytest.mark.real_data
def test_records_without_snow_give_no_load():
    place = loads_at(25.77, -80.19, 3, model="idw")
    assert np.isnan(place.loads["records_rtl_II"].item())
    assert place.reconciliation[0].startswith("No records were used")
    assert set(place.records.stations["reason"]) == {"it has fewer than 10 winters with snow"}


@pytest.mark.real_data
def test_mount_washington_does_not_lighten_the_summit():
    national_map = NationalMap.cached("prism")
    heights = pd.DataFrame({"elevation_m": np.arange(400, 1950, 50)})
    loads = national_map.predict(heights.assign(latitude=44.27, longitude=-71.30))
    assert (loads["rtl_II"].pct_change().dropna() > -0.01).all()
    with pytest.warns(SnowtoolsWarning, match="falls with height") as caught:
        loads_at(44.27, -71.30, 1917, national_map=national_map, records=False)
    assert len(caught) == 1


@pytest.mark.real_data
def test_an_island_beyond_the_normals_has_a_load():
    place = loads_at(45.68, -85.55, 200, model="prism", records=False)
    assert place.loads["status"].item() == "ok"
