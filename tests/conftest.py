import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("SNOWTOOLS_DATA") or ROOT.parent / "shared" / "data")
HAVE_DATA = (DATA / "pinned").is_dir()

# Set before any test module is imported, and inherited by kernels and subprocesses.
_cache = tempfile.TemporaryDirectory(prefix="snowtools-cache-")
os.environ["SNOWTOOLS_CACHE"] = _cache.name
os.environ["SNOWTOOLS_OFFLINE"] = "1"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")
if HAVE_DATA:
    os.environ["SNOWTOOLS_DATA"] = str(DATA.resolve())

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    for item in items:
        needs_data = item.get_closest_marker("real_data") or "data" in getattr(
            item, "fixturenames", ()
        )
        if needs_data and not HAVE_DATA:
            item.add_marker(pytest.mark.skip(reason="needs real records: set SNOWTOOLS_DATA"))


@pytest.fixture(scope="session")
def data():
    """The folder of real records; a test that asks for it skips when there is none."""
    return DATA.resolve()


@pytest.fixture
def no_data(monkeypatch, tmp_path):
    """A machine with no real records and an empty cache."""
    monkeypatch.delenv("SNOWTOOLS_DATA", raising=False)
    monkeypatch.setenv("SNOWTOOLS_CACHE", str(tmp_path / "empty-cache"))


@pytest.fixture
def run():
    """Run the command line; the result has exit_code, stdout and stderr. A traceback fails."""
    from click.testing import CliRunner

    from snowtools.cli import main

    return lambda *words: CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
