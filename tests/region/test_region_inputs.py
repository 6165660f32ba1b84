"""Areas, elevation grids, positions and the choice of records."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely
import tifffile
from download_server import by_station, serving_downloads

from snowtools import load_records, region_study
from snowtools.datasets.elevation import read_elevation
from snowtools.errors import DataUnavailableError, FitError, InputError
from snowtools.geo import distance_km
from snowtools.region import findings
from snowtools.region.area import Area, read_area
from snowtools.region.land import Land
from snowtools.region.progress import Reporter
from snowtools.region.records import other_long_records, positioned, read_positions, within_reach
from snowtools.region.towns import counties_of, listed_towns, with_elevations
from snowtools.units import FOOT


@pytest.mark.parametrize(
    ("name", "counties"), [("co", 64), ("new mexico", 33), ("New-Hampshire", 10), ("HI", 5)]
)
def test_a_state_has_its_counties(name, counties):
    assert len(counties_of(read_area(name))) == counties


def test_towns_are_known_anywhere():
    assert len(listed_towns(read_area("NH"))) == 259
    tyrol = read_area(shapely.box(11.1, 46.4, 11.5, 46.7))
    assert {"Bolzano", "Merano"} <= set(listed_towns(tyrol)["name"])
    assert "Trento" not in set(listed_towns(tyrol)["name"])
    assert counties_of(tyrol).empty


def test_the_distance_to_an_area_is_to_its_nearest_border():
    area = Area("box", shapely.box(10, 60, 12, 61))
    found = area.distance_km([60.5, 60.5, 62, np.nan], [11, 14, 11, 11])
    expected = [0, distance_km(60.5, 14, 60.5, 12), distance_km(62, 11, 61, 11), np.nan]
    assert found == pytest.approx(expected, rel=1e-3, nan_ok=True)


def test_the_reach_grows_only_where_stations_are_few():
    assert within_reach(np.array([0, 149, 299, 301, np.nan])).tolist() == [True] * 3 + [False] * 2
    assert within_reach(np.r_[np.zeros(60), 149, 151]).sum() == 61


def polygon(*corners):
    return json.dumps({"type": "Polygon", "coordinates": [[*corners, corners[0]]]})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "Cannot read"),
        (polygon([1, 1]), "Cannot read"),
        ('{"type": "Point", "coordinates": [1, 2]}', "no polygons"),
        (polygon([0, 0], [1, 1], [2, 2]), "no area"),
        (polygon([5e5, 4e6], [6e5, 4e6], [6e5, 5e6]), "projected"),
        (polygon([39, -105], [40, -105], [40, -106]), "longitude first"),
        (polygon([179, 50], [-179, 50], [-179, 51]), "180°"),
    ],
)
def test_a_bad_outline_is_refused_and_leaves_no_folder(run, tmp_path, text, message):
    (tmp_path / "area.geojson").write_text(text, encoding="utf-8")
    done = run("region", tmp_path / "area.geojson", "--out", tmp_path / "out")
    assert done.exit_code == 2
    assert message in done.stderr
    assert not (tmp_path / "out").exists()


def test_a_geotiff_and_a_grid_in_feet_give_the_same_metres(tmp_path, invented):
    heights = invented.heights
    north, west = float(heights["latitude"][-1]) + 0.0125, float(heights["longitude"][0]) - 0.0125
    tags = [
        (33550, "d", 3, (0.025, 0.025, 0)),
        (33922, "d", 6, (0, 0, 0, west, north, 0)),
        (34735, "H", 12, (1, 1, 0, 2, 1024, 0, 1, 2, 1025, 0, 1, 1)),
    ]
    tifffile.imwrite(tmp_path / "dem.tif", heights.to_numpy()[::-1], extratags=tags)
    feet = (heights / FOOT).rename(latitude="lat", longitude="lon").assign_attrs(units="feet")
    for source in (tmp_path / "dem.tif", feet.T):
        read = read_elevation(source)
        assert read.to_numpy() == pytest.approx(heights.to_numpy(), rel=1e-6)
        assert read["latitude"].to_numpy() == pytest.approx(heights["latitude"].to_numpy())


def test_a_bad_elevation_grid_is_refused(invented):
    heights = invented.heights
    for grid, message in (
        (heights.assign_coords(latitude=heights["latitude"] * 1e5), "Reproject"),
        (heights * 10, "Convert it to metres"),
        (heights.assign_attrs(units="m2 s-2"), "m or ft"),
        (heights.sel(longitude=slice(30.8, None)), "less than half"),
        (invented.folder / "towns.csv", "NetCDF"),
        (invented.folder / "absent.tif", "no such file"),
    ):
        with pytest.raises(InputError, match=message):
            region_study(**invented.arguments | {"elevation": grid})


@pytest.mark.parametrize(("unit", "metres"), [("metres", 1), ("feet", FOOT)])
def test_heights_without_a_unit_are_settled_by_the_grid(invented, unit, metres):
    stations, land = invented.stations, Land(invented.heights, "")
    table = stations.assign(Elevation=stations["elevation_m"] / metres).drop(columns="elevation_m")
    read, (note,) = read_positions(table, land)
    assert read["elevation_m"].to_numpy() == pytest.approx(stations["elevation_m"])
    assert unit in note
    with pytest.raises(InputError, match="elevation_m or elevation_ft"):
        read_positions(table.assign(Elevation=table["Elevation"] * 30), land)


def test_a_station_with_two_positions_is_refused(invented):
    twice = pd.concat([invented.stations, invented.stations[:1].assign(latitude=45)])
    with pytest.raises(InputError, match="S0 has 2 positions"):
        positioned(load_records(invented.records), twice)


def test_a_town_in_steep_country_takes_no_height_from_a_coarse_grid(invented):
    land = Land(invented.heights[::4, ::4], "")
    towns = pd.DataFrame({"latitude": [39.3, 39.31, 39.8], "longitude": [30.2, 30.4, 30.7]})
    towns = towns.assign(elevation_m=np.nan, elevation_source="")
    marks = towns[1:2].assign(name="Mill", elevation_m=1500)
    found = with_elevations(towns, land, marks)
    assert found["elevation_unknown"].tolist() == [True, False, False]
    assert found["elevation_m"][1:].tolist() == [1500, 1500]
    assert found["elevation_source"][1:].tolist() == ["the station Mill", "the elevation grid"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda it: {"records": it.records[: 11 * 60]}, "needs 12.*has 11"),
        (lambda it: {"positions": None}, "no position.*36.*--positions"),
        (lambda it: {"positions": it.stations.eval("latitude = latitude + 6")}, "too far"),
    ],
)
def test_too_few_stations_are_refused_with_the_cause(invented, change, message):
    with pytest.raises(FitError, match=message):
        region_study(**invented.arguments | change(invented))


def test_a_station_in_another_unit_is_named_and_simulated_records_are_labelled(invented):
    records = invented.records.copy()
    records.loc[records["name"] == "S5", "load_kPa"] *= 2.54
    records.loc[(records["name"] == "S6") & (records["winter"] > 1990), "load_kPa"] *= 2.54
    first, *others = load_records(records).records
    first = replace(first, source=replace(first.source, simulated=True))
    study = region_study(**invented.arguments | {"records": [first, *others], "flagged": False})
    stations = study.stations.set_index("site")
    assert stations.loc["S6", ["mapped", "omitted"]].tolist() == [False, "flagged"]
    assert stations.index[stations["outlier"]].tolist() == ["S5"]
    assert "(S5)" in " ".join(findings.cautions(study))
    for name in ("towns.csv", "stations.csv", "zones.geojson"):
        assert b"simulated data" in study.file(name)
    assert study.grid.attrs["simulated"] == "simulated data"
    assert "simulated data" in [text.get_text() for text in study.plot().texts]


def test_noaas_other_long_records_in_the_area_are_downloaded(no_data, monkeypatch):
    stations = {  # latitude, first year
        "USC00059991": (39.5, 1950),
        "USC00059992": (39.5, 2005),  # too short
        "USC00059993": (45.0, 1950),  # outside
        "USS0005K99S": (39.5, 1950),  # a copy of SNOTEL
        "USC00050848": (39.5, 1950),  # in the collection
        "USC00059994": (39.6, 1950),  # not served
    }
    heads = {name: f"{name} {north:8.4f} -105.5000" for name, (north, _) in stations.items()}
    listed = "".join(f"{head} 2000.0 CO {'TOWN':30}\n" for head in heads.values())
    inventory = "".join(
        f"{heads[name]} SNWD {first} 2020\n" for name, (_, first) in stations.items()
    )
    dly = f"USC00059991200001SNWD{'  250   ' * 31}\n".encode()
    with serving_downloads(monkeypatch) as server:
        server.replies["/ghcnd-stations.txt"] = [listed.encode()]
        server.replies["/ghcnd-inventory.txt"] = [inventory.encode()]
        with pytest.raises(DataUnavailableError, match="could not be added"):
            other_long_records(read_area("CO"), Reporter())
        server.replies["/by_station/USC00059991.csv.gz"] = [by_station(dly)]
        files, (note,) = other_long_records(read_area("CO"), Reporter())
        asked = {name for name in stations for path in server.requests if name in path}
    assert [record.station.id for record in load_records(files).records] == ["USC00059991"]
    assert asked == {"USC00059991", "USC00059994"}
    assert "USC00059994" in note
