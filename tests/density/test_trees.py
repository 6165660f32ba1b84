import numpy as np
import pytest
from sklearn.tree import DecisionTreeRegressor

from snowtools.datasets.normals import Normals
from snowtools.density import get_conversion, trained
from snowtools.density.pairs import measured_pairs
from snowtools.density.trained import read_trees, save_trees
from snowtools.density.trees import VARIABLES, as_trees
from snowtools.units import KPA_PER_MM_WATER

CASES = np.random.default_rng(0).uniform(0, 9, (400, len(VARIABLES))).astype(np.float32)


@pytest.fixture(scope="module")
def fitted():
    density = 100 + 20 * CASES[:, 0] + 10 * CASES[:, 1]
    trees = (DecisionTreeRegressor(max_features=3, random_state=seed) for seed in range(5))
    return [tree.fit(CASES[:200], density[:200]) for tree in trees]


def test_our_arrays_predict_as_scikit_learn_does(fitted):
    expected = np.mean([tree.predict(CASES) for tree in fitted], axis=0)
    assert as_trees("forest", fitted).density(CASES) == pytest.approx(expected)


def test_each_month_takes_the_density_of_its_greatest_depth(fitted, record):
    trees = as_trees("tree", fitted[:1], lambda _station: Normals(100, 1, 6))
    site = record([400, 100, 0, np.nan, 50], start="2001-01-28", place=(40, -105, 5))
    january, february = fitted[0].predict(
        [[np.log(depth), month, np.log(100), 1, 6, 5, 5] for depth, month in ((400, 4), (50, 5))]
    )
    water = np.array([400 * january, 100 * january, 0, np.nan, 50 * february]) / 1000
    np.testing.assert_allclose(trees.loads(site), water * KPA_PER_MM_WATER)


def test_a_damaged_newer_or_pickled_cache_is_never_used(fitted, tmp_path):
    trees, path = as_trees("forest", fitted), tmp_path / "forest.npz"
    save_trees(trees, path)
    assert read_trees("forest", path).density(CASES) == pytest.approx(trees.density(CASES))

    path.write_bytes(path.read_bytes()[:500])
    assert read_trees("forest", path) is None
    looping = trees.nodes.copy()
    looping["left"][1] = 0
    for version, nodes in ((2, trees.nodes), (1, trees.nodes.astype(object)), (1, looping)):
        np.savez(path, format=version, nodes=nodes, roots=trees.roots)
        assert read_trees("forest", path) is None


@pytest.mark.real_data
def test_the_forest_is_grown_once_and_tells_a_valley_from_a_mountain(record, monkeypatch, tmp_path):
    monkeypatch.setenv("SNOWTOOLS_CACHE", str(tmp_path))
    monkeypatch.setattr(trained, "measured_pairs", lambda: measured_pairs(snotel_step=12))
    forest = get_conversion("forest")
    denver = record([400], start="2001-02-01", place=(39.76, -104.87, 1611))
    cascades = record([3000], start="2001-03-15", place=(47.37, -121.44, 1228))
    first = forest.loads(denver)
    assert 0.08 < first[0] / KPA_PER_MM_WATER / 400 < 0.2
    assert 0.33 < forest.loads(cascades)[0] / KPA_PER_MM_WATER / 3000 < 0.48

    trained._trained.cache_clear()
    monkeypatch.setattr(trained, "grow", None)
    assert forest.loads(denver) == first
