"""NOAA's gridded normals at places."""

import numpy as np
import pytest
import tifffile

from snowtools.datasets.national_sites import national_sites
from snowtools.datasets.normals import NORMAL_GRIDS, gridded_normals


def test_a_plane_is_read_exactly_and_the_shore_is_filled(no_data, tmp_path, monkeypatch):
    latitude, longitude = np.meshgrid(
        41.95 - 0.1 * np.arange(20), -105.95 + 0.1 * np.arange(30), indexing="ij"
    )
    plane = (100 + 10 * latitude + 2 * longitude).astype(np.float32)
    plane[:, 20:] = np.nan  # Sea, east of 104° W.
    tags = [
        (33550, "d", 3, (0.1, 0.1, 0)),
        (33922, "d", 6, (0, 0, 0, -106, 42, 0)),
        (34735, "H", 8, (1, 1, 0, 1, 1024, 0, 1, 2)),
    ]
    (tmp_path / "pinned").mkdir()
    for name in NORMAL_GRIDS.values():
        tifffile.imwrite(tmp_path / name, plane, extratags=tags)
    monkeypatch.setenv("SNOWTOOLS_DATA", str(tmp_path))
    found = gridded_normals(
        [41.03, 41.03, 41.05, 41, 60, np.nan], [-105.21, 254.79, -103.8, -103.1, -105, -105]
    )
    expected = np.array([299.88, 299.88, 302.4, np.nan, np.nan, np.nan])
    assert found["january_temperature_c"].to_numpy() == pytest.approx(expected, nan_ok=True)
    assert found["log_winter_precipitation"].to_numpy() == pytest.approx(
        np.log(expected), nan_ok=True
    )


def test_they_agree_with_prism_at_the_national_sites(data):
    sites = national_sites()
    found = gridded_normals(sites["latitude"], sites["longitude"])
    assert found[sites["state"] == "CO"].notna().all(axis=None)
    assert found["january_temperature_c"].corr(sites["coldest_month_c"]) > 0.99
    assert found["log_winter_precipitation"].corr(np.log(sites["winter_precipitation_mm"])) > 0.98
