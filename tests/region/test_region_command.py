"""`snowtools region`, and the folder that it writes."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr

from snowtools.errors import InputError
from snowtools.region import folder as folders


def test_the_command_writes_the_files_of_the_study_in_python(run, invented, study, tmp_path):
    places = tmp_path / "places.csv"
    places.write_text("name,lat,lon,elevation_m\nB,39.6,30.5,1300\nA,39.8,30.1,900\n", "utf-8")
    out = tmp_path / "new" / "out"
    words = ["--out", out, "--against", "50-year", "--at", places, "--format", "csv"]
    words += ["--checker", "The checker"]
    done = run("region", *invented.words, *words)
    assert done.exit_code == 0, done.stderr
    printed = pd.read_csv(io.StringIO(done.stdout))
    assert printed["name"].tolist() == ["B", "A"]
    assert printed["rtl_II"].tolist() == pytest.approx(study.towns["rtl_II"][[1, 0]].tolist())
    assert "Mapping 4 towns" in done.stderr
    assert {path.name for path in out.iterdir()} == {*study.file_names, "comparison.csv"}
    assert (out / "towns.csv").read_bytes() == study.file("towns.csv")
    assert pd.read_csv(out / "towns.csv")["name"][1] == "'=Midtown <b>"
    assert (out / "map.pdf").read_bytes().startswith(b"%PDF")

    report = (out / "report.html").read_text(encoding="utf-8")
    assert "=Midtown &lt;b&gt;" in report
    assert "The checker" in report
    assert "Midtown <b>" not in report
    assert f">{study.towns['rtl_II'][0]:.3f}<" in report

    features = json.loads((out / "zones.geojson").read_bytes())["features"]
    shapes = [shapely.geometry.shape(feature["geometry"]) for feature in features]
    assert all(part.exterior.is_ccw for shape in shapes for part in shape.geoms)
    (zone,) = np.array(features)[shapely.contains_xy(shapes, 30.1, 39.8)]
    assert zone["properties"]["load_above"] < printed["rtl_II"][1] <= zone["properties"]["load"]

    with xr.open_dataset(out / "loads.nc") as grid:
        assert grid[grid["rtl_II"].attrs["grid_mapping"]].attrs["crs_wkt"].endswith('"4326"]]')
        cell = grid["rtl_II"].sel(latitude=39.8, longitude=30.1, method="nearest")
        assert float(cell) == pytest.approx(printed["rtl_II"][1], rel=1e-3)


@pytest.fixture
def quick_files(monkeypatch):
    """Drawing is slow, and these tests are about the folder."""
    monkeypatch.setattr(folders, "report_html", lambda *_: "")
    for name in ("map.pdf", "map.png", "loads.nc"):
        monkeypatch.setitem(folders._WRITERS, name, lambda study: study.units.encode())


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_later_study_replaces_an_earlier_one_and_nothing_else(study, tmp_path, quick_files):
    (tmp_path / "minutes.txt").write_bytes(b"ours")
    study.replace(against="50-year").save(tmp_path)
    study.replace(units="psf").save(tmp_path)
    assert set(contents(tmp_path)) == {*study.file_names, "minutes.txt"}
    assert contents(tmp_path)["map.pdf"] == b"psf"
    with pytest.raises(InputError, match="is an input"):
        study.replace(against=tmp_path / "towns.csv").save(tmp_path)


def test_a_users_own_file_is_never_replaced(run, invented):
    before = contents(invented.folder)
    done = run("region", *invented.words, "--out", invented.folder)
    assert done.exit_code == 2
    assert "towns.csv is no part of an earlier study" in done.stderr
    assert contents(invented.folder) == before


def test_a_file_that_cannot_be_replaced_leaves_all_as_it_was(
    study, tmp_path, quick_files, monkeypatch
):
    study.save(tmp_path / "earlier")
    before, rename = contents(tmp_path / "earlier"), Path.rename

    def refuse(source, target):
        if source.name == "loads.nc" and source.parent.name.startswith(".draft"):
            raise PermissionError(13, "Permission denied")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", refuse)
    for name in ("earlier", "new"):
        with pytest.raises(InputError, match="Permission denied"):
            study.replace(units="psf").save(tmp_path / name)
    assert contents(tmp_path / "earlier") == before
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("Atlantis --out out", "neither a US state nor a file"),
        ("CO", "--out FOLDER or --at PLACES"),
        ("CO --out out --against nationl", "Give national, 50-year"),
        ("CO --out out --against-factor 1.6", "add --against"),
        ("CO --out out --against 50-year --against-factor 160", "such as 1.0 or 1.6"),
        ("CO --out out --zone-limits 30,20", "rising"),
        ("CO --out out --load load_100", "Unknown load"),
        ("CO --out out --at absent.csv", "absent.csv"),
        ("CO --out out", "offline"),
    ],
)
def test_a_refusal_leaves_no_folder(run, no_data, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    done = run("region", *words.split())
    assert done.exit_code == 2
    assert message in done.stderr
    assert not (tmp_path / "out").exists()
