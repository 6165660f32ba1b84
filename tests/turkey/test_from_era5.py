"""`snowtools figures --era5`, through the real cdsapi, against a server on this machine."""

import json
import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest
from PIL import ImageColor
from PIL.Image import open as open_image

from snowtools.datasets.simulated_grid import simulated_grid
from snowtools.drawing.style import VERMILION
from snowtools.studies.turkey import printed_table

GRAVITY = 9.80665


def simulated_reply(request):
    """One year on the 0.25° points asked for, laid out as the Climate Data Store's files are.

    Loads follow the thesis's altitude function, and Kütahya's cell has the maxima of Table 2. The
    southern edge has no snow, and Antalya's cell has one snowy year.
    """
    north, west, south, east = request["area"]
    year = int(request["year"][0])
    axes = np.arange(north, south - 0.1, -0.25), np.arange(west, east + 0.1, 0.25)
    grid = simulated_grid(*axes, range(year, year + 2), seed=year).sel(time=str(year))
    if request["variable"] == ["geopotential"]:
        height = grid["elevation_m"].expand_dims(time=grid["time"][:1])
        grid = grid.assign(z=(GRAVITY * height).assign_attrs(units="m**2 s**-2"))[["z"]]
    else:
        grid, peak = grid[["sd"]], printed_table("2")["load_kPa"][year - 1979] / GRAVITY
        season = np.interp(np.arange(grid.sizes["time"]), [0, 45, 100], [0, peak, 0])
        grid["sd"].loc[:, 39.5, 30] = season
        grid["sd"].loc[:, 36.25:, :] = 0
        grid["sd"].loc[:, 37, 30.75] *= year == 1990
    hour = np.timedelta64(int(request["time"][0][:2]), "h")
    return grid.assign_coords(time=grid["time"] + hour).rename(time="valid_time")


class DataStore(BaseHTTPRequestHandler):
    """As much of the Climate Data Store's API as cdsapi uses; one job at a time."""

    def do_POST(self):
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["inputs"]
        if request["year"] == [self.server.refused_year]:
            return self.reply({"title": "required licences not accepted"}, 403)
        self.server.asked.append(request)
        simulated_reply(request).to_netcdf(self.server.file)
        return self.reply({"links": [{"rel": "monitor", "href": f"{self.server.url}/jobs/1"}]})

    def do_GET(self):
        path = self.path.partition("?")[0]
        if path == "/file.nc":
            return self.reply(self.server.file.read_bytes())
        if path == "/jobs/1/results":
            file = {"href": "/file.nc", "file:size": self.server.file.stat().st_size}
            return self.reply({"asset": {"value": file}})
        return self.reply({"status": "successful", "id": path.rpartition("/")[2]})

    do_HEAD = do_DELETE = do_GET

    def reply(self, content, status=200):
        body = content if isinstance(content, bytes) else json.dumps(content).encode()
        self.send_response(status)
        self.send_header("Content-Length", len(body))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def store(monkeypatch, tmp_path, no_data):
    pytest.importorskip("cdsapi")
    with HTTPServer(("127.0.0.1", 0), DataStore) as server:
        server.url, server.file = f"http://127.0.0.1:{server.server_port}", tmp_path / "reply.nc"
        server.asked, server.refused_year = [], None
        settings = {"CDSAPI_URL": server.url, "CDSAPI_KEY": "made-up", "no_proxy": "127.0.0.1"}
        for name, value in (settings | {"SNOWTOOLS_OFFLINE": "0"}).items():
            monkeypatch.setenv(name, value)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_one_command_downloads_resumes_and_draws_the_grid_figures(run, store, tmp_path):
    command = ("figures", "--era5", tmp_path / "era5", "--out", tmp_path / "out")
    store.refused_year = "1981"
    refused = run(*command)
    assert refused.exit_code
    assert "licences not accepted" in refused.stderr
    assert not (tmp_path / "out").exists()

    store.refused_year = None
    assert run(*command).exit_code == 0
    snow = [each for each in store.asked if each["variable"] == ["snow_depth"]]
    assert [int(each["year"][0]) for each in snow] == list(range(1979, 2019))
    assert (snow[0]["time"], snow[0]["area"]) == (["07:00"], [42.25, 25.5, 35.5, 45])

    folder = tmp_path / "out" / "turkey-era5"
    pictures = {f"figure-{number}.png" for number in (*range(18, 28), 32)}
    assert {path.name for path in folder.iterdir()} == {*pictures, "README.md"}
    for name in pictures:  # The label for simulated data is in the lower right corner.
        corner = np.asarray(open_image(folder / name).convert("RGB"), int)[-25:, -120:]
        assert np.abs(corner - ImageColor.getrgb(VERMILION)).sum(axis=2).min() < 60, name
    page = (folder / "README.md").read_text(encoding="utf-8")
    assert "from simulated data" in page.splitlines()[0]
    assert "Rebuilt" not in page
    ours = dict(re.findall(r"^\| (.+) \| [\d.]+ \| ([\d.]+) \|$", page, re.MULTILINE))
    assert float(ours["50-year load in Kütahya's cell (kPa)"]) == pytest.approx(0.9243, abs=0.001)
    assert float(ours["Altitude function: b (km)"]) == pytest.approx(1.186, rel=0.1)


def test_offline_or_with_another_study_nothing_is_asked(run, store, tmp_path):
    assert "Turkish study only" in run("figures", "china", "--era5", tmp_path).stderr
    assert "offline" in run("figures", "--era5", tmp_path, "--offline").stderr
    assert not store.asked
