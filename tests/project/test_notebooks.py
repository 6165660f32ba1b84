"""The course: nbval runs every notebook with and without the real data."""

import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))
every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def nbval(path):
    words = [
        "--nbval-lax",
        "--nbval-current-env",
        "--tb=short",
        "-p",
        "no:cacheprovider",
        str(path),
    ]
    done = subprocess.run([sys.executable, "-m", "pytest", *words], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@pytest.mark.real_data
@every_notebook
def test_runs_with_the_real_data(path):
    nbval(path)


@every_notebook
def test_runs_with_no_data_and_no_network(path, no_data):
    nbval(path)


@every_notebook
def test_reads_as_a_lesson(path):
    cells = nbformat.read(path, as_version=4).cells
    code = [cell for cell in cells if cell.cell_type == "code"]
    outputs = [output for cell in code for output in cell.outputs]
    assert re.match(rf"# {int(path.name[:2])}\. .*\?\n", cells[0].source)
    assert "## Exercises" in cells[-1].source
    assert "<details>" in cells[-1].source
    assert any("# NBVAL_CHECK_OUTPUT" in cell.source and cell.outputs for cell in code)
    assert max(cell.source.count("\n") for cell in code) < 15
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert "is not on this machine" not in str(outputs), "store the outputs of the real data"
    assert path.stat().st_size < 700_000
