"""The download helper, against a mock client only."""

import os
import sys
import types

import pytest

from snowtools.datasets.era5_download import download_era5
from snowtools.errors import DataUnavailableError, SettingError
from snowtools.records.grids import open_grid

AREA = (-0.5, 0.25, 39, 39.5)


class MockClient:
    def __init__(self, grid, fails_in=None):
        self.grid, self.fails_in, self.asked = grid, fails_in, []

    def retrieve(self, dataset, request, target):
        self.asked.append((dataset, request))
        reply = self.grid.sel(time=request["year"][0])
        if request["variable"] == ["geopotential"]:
            reply = (reply["sd"][:1] * 0 + 980.665).assign_attrs(units="m**2 s**-2").rename("z")
        elif "land" in dataset and request["variable"] == ["snow_depth"]:
            reply = reply.rename(sd="sde")
        reply.to_netcdf(target)
        if request["year"] == [self.fails_in]:
            raise ConnectionError("connection lost")


@pytest.fixture(autouse=True)
def online_without_cdsapi(monkeypatch):
    monkeypatch.setitem(sys.modules, "cdsapi", None)
    monkeypatch.delenv("SNOWTOOLS_OFFLINE")


def test_years_and_elevation_make_one_grid(era5, tmp_path):
    client = MockClient(era5)
    grid = open_grid(download_era5(AREA, [1995, 1996], tmp_path, client=client))
    assert (len(grid.times), float(grid.elevation.mean())) == pytest.approx((731, 100))
    dataset, request = client.asked[0]
    assert (dataset, request["variable"]) == ("reanalysis-era5-single-levels", ["snow_depth"])
    assert (request["area"], request["time"]) == ([39.5, -0.5, 39, 0.25], ["07:00"])


def test_era5_land_is_asked_for_water_not_depth(era5, tmp_path):
    client = MockClient(era5)
    download_era5(AREA, [1995], tmp_path, product="era5-land", client=client)
    assert [request["variable"] for _, request in client.asked] == [["snow_depth_water_equivalent"]]


def test_a_failed_download_leaves_no_part_and_resumes(era5, tmp_path):
    with pytest.raises(DataUnavailableError, match=r"1996\.nc: connection lost"):
        download_era5(AREA, [1995, 1996], tmp_path, client=MockClient(era5, "1996"))
    assert [path.name[-7:] for path in tmp_path.iterdir()] == ["1995.nc"]
    client = MockClient(era5)
    download_era5(AREA, [1995, 1996], tmp_path, client=client)
    assert [request["year"] for _, request in client.asked] == [["1996"], ["2000"]]


def test_a_year_fetched_before_its_end_is_fetched_again(era5, tmp_path):
    client = MockClient(era5)
    path = download_era5(AREA, [1995], tmp_path, client=client)[0]
    os.utime(path, (8.1e8, 8.1e8))  # September 1995
    download_era5(AREA, [1995], tmp_path, client=client)
    assert [request["year"] for _, request in client.asked] == [["1995"], ["2000"], ["1995"]]


def test_a_reply_without_snow_is_not_kept(era5, tmp_path):
    with pytest.raises(DataUnavailableError, match=r"1995\.nc: it has no snow water equivalent"):
        download_era5(AREA, [1995], tmp_path, client=MockClient(era5.rename(sd="t2m")))
    assert not list(tmp_path.iterdir())


def test_offline_nothing_is_asked(era5, tmp_path, monkeypatch):
    paths = download_era5(AREA, [1995], tmp_path, client=MockClient(era5))
    monkeypatch.setenv("SNOWTOOLS_OFFLINE", "1")
    client = MockClient(era5)
    assert download_era5(AREA, [1995], tmp_path, client=client) == paths
    with pytest.raises(DataUnavailableError, match="offline"):
        download_era5(AREA, [1996], tmp_path, client=client)
    assert not client.asked


def test_a_missing_extra_or_key_is_explained(tmp_path, monkeypatch):
    with pytest.raises(DataUnavailableError, match="pip install cdsapi"):
        download_era5(AREA, [1995], tmp_path)

    def no_key(**_):
        raise Exception("Missing/incomplete configuration file")

    monkeypatch.setitem(sys.modules, "cdsapi", types.SimpleNamespace(Client=no_key))
    with pytest.raises(DataUnavailableError, match="cdsapirc"):
        download_era5(AREA, [1995], tmp_path)


@pytest.mark.parametrize(("extent", "years"), [((45, 25, 35, 42), [1995]), (AREA, [1900])])
def test_an_impossible_request_is_refused(tmp_path, extent, years):
    with pytest.raises(SettingError):
        download_era5(extent, years, tmp_path)
