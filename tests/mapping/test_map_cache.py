"""The fitted map in the cache, its threads, and its failures."""

import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from snowtools import NationalMap
from snowtools.errors import FitError, SnowtoolsWarning
from snowtools.mapping import MODELS, LeastSquares, stored
from snowtools.mapping.covariance import _inverse
from snowtools.mapping.network import Ensemble
from snowtools.mapping.smoothness import _Criterion
from snowtools.mapping.stored import remembered
from snowtools.parallel import one_thread
from snowtools.studies.national.map import cache
from snowtools.studies.national.map.inputs import simulated_inputs

PLACES = pd.DataFrame({"latitude": [40, 45.7], "longitude": [-105, -111], "elevation_m": 1500})


@pytest.fixture
def folder(monkeypatch, tmp_path):
    monkeypatch.setenv("SNOWTOOLS_CACHE", str(tmp_path))
    return tmp_path / "v1" / "derived"


@pytest.fixture(scope="module")
def few():
    full = simulated_inputs()
    return replace(full, sites=full.sites.iloc[::25])


def fits(model, inputs):
    """The map, and the shares that its fit reported: none if it came from the cache."""
    shares = []
    found = NationalMap.cached(model, inputs=inputs, progress=lambda share, _: shares.append(share))
    return found, shares


@pytest.mark.parametrize("model", [name for name in MODELS if name[0] == "r" or name == "best"])
def test_a_cached_map_equals_a_fresh_one(model, few, folder):
    (fresh, shares), (cached, again) = fits(model, few), fits(model, few)
    assert (shares[0], shares[-1], again) == (0, 1, [])
    assert (np.diff(shares) > 0).all()
    assert fresh.predict(PLACES).notna().all(axis=None)
    pd.testing.assert_frame_equal(cached.predict(PLACES), fresh.predict(PLACES), check_exact=True)
    pd.testing.assert_frame_equal(cached.load_map.sites, fresh.load_map.sites)
    with np.load(folder / f"simulated_map_{model}.npz", allow_pickle=False) as archive:
        assert all(archive[name].dtype != object for name in archive.files)


def test_networks_are_stored_too(folder):
    inputs = np.random.default_rng(0).normal(size=(20, 3))
    networks = remembered("a", "", lambda: Ensemble(inputs, inputs[:, 0], np.ones(20)))
    assert (remembered("a", "", pytest.fail).predict(inputs) == networks.predict(inputs)).all()


def test_other_inputs_or_another_format_are_refitted(few, folder, monkeypatch):
    before = fits("idw", few)[0].predict(PLACES)["rtl_II"]
    doubled = replace(few, sites=few.sites.assign(rtl_II=2 * few.sites["rtl_II"]))
    assert fits("idw", doubled)[0].predict(PLACES)["rtl_II"].tolist() == pytest.approx(2 * before)
    monkeypatch.setattr(stored, "FORMAT_VERSION", 2)
    assert fits("idw", doubled)[1]
    assert len(list(folder.iterdir())) == 1


def test_the_key_follows_the_files_and_the_code(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "national_files", lambda: [tmp_path / "sites.csv"])
    monkeypatch.setattr(cache, "_normals_files", lambda: [tmp_path / "normals.tif"])
    keys = set()
    for sites, normals in ("11", "21", "22"):
        (tmp_path / "sites.csv").write_text(sites, encoding="utf-8")
        (tmp_path / "normals.tif").write_text(normals, encoding="utf-8")
        keys.add(cache.cache_entry("best", None)[1])
    monkeypatch.setattr(cache, "_CODE", cache._CODE[1:])
    assert len({*keys, cache.cache_entry("best", None)[1]}) == 4


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:4000] + bytes([content[4000] ^ 1]) + content[4001:],
    ],
    ids=["empty", "cut off", "one bit"],
)
def test_a_damaged_file_is_made_again(damage, folder):
    remembered("a", "key", lambda: np.zeros(1000))
    (folder / "a.npz").write_bytes(damage((folder / "a.npz").read_bytes()))
    assert remembered("a", "key", lambda: "anew") == "anew"
    assert remembered("a", "key", pytest.fail) == "anew"


def test_a_file_can_name_only_the_models_classes(folder, monkeypatch):
    remembered("a", "key", LeastSquares)
    monkeypatch.delitem(stored._HOMES, "LeastSquares")
    assert remembered("a", "key", lambda: "anew") == "anew"


def test_a_cache_that_cannot_be_written_costs_only_time(few, folder):
    folder.parent.write_text("A file is in the folder's place.", encoding="utf-8")
    with pytest.warns(SnowtoolsWarning, match="SNOWTOOLS_CACHE"):
        assert fits("idw", few)[0].predict(PLACES)["status"].tolist() == ["ok", "ok"]


def threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_a_fit_has_one_thread_and_gives_the_others_back(make_sites):
    class Watching(LeastSquares):
        def _fit(self, places, values):
            raise FitError(threads())

    with threadpool_limits(2):
        before = threads()
        with pytest.raises(FitError, match=r"^\{1\}$"):
            Watching().fit(make_sites(10))
        assert threads() == before


def test_overlapping_fits_give_the_threads_back():
    entered, may_leave = threading.Event(), threading.Event()

    def later():
        with one_thread():
            entered.set()
            may_leave.wait(10)

    with threadpool_limits(2):
        before, other = threads(), threading.Thread(target=later)
        with one_thread():
            other.start()
            entered.wait(10)
        may_leave.set()
        other.join()
        assert threads() == before


@pytest.mark.parametrize("between", [2.0, np.nan])
def test_a_failed_factorisation_is_an_error(between):
    matrix = np.array([[1, between], [between, 1]])
    with pytest.raises(FitError, match="singular"):
        _inverse(matrix, np.zeros(2))
    criterion = _Criterion(np.eye(2), np.ones(2), np.zeros((2, 0)))
    criterion.gram = matrix
    with pytest.raises(FitError, match="singular"):
        criterion.at(np.zeros(0))
