"""The course: each lesson runs once with the real data and once with none. See docs/course.md."""

import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))
NEEDS_NO_DATA = "13_your_own_data"
SAME_WITHOUT_DATA, QUOTED = "nbval-check-output", "quoted"
TAGS = {SAME_WITHOUT_DATA, QUOTED, "agreement", "exercise", "check", "answer"}
FEWEST_WRONG_METHODS = 4  # For each exercise, and each with its own advice.
NOTICE = "is not on this machine"
every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def read(path):
    return nbformat.read(path, as_version=4)


def tagged(cells, *tags):
    return [cell for cell in cells if set(tags) & set(cell.metadata.get("tags", ()))]


def printed(cell):
    outputs = (each for each in cell.get("outputs", ()) if each.get("name") != "stderr")
    return "".join(each.get("text") or each.data.get("text/plain", "") for each in outputs)


def words_of(cells):
    """Results wrap their lines to the terminal's width."""
    return [printed(cell).split() for cell in cells]


def verdicts(cell):
    return set(re.findall(r"^(Correct|Not right|Not tried yet):", printed(cell), re.MULTILINE))


def attempts(cells):
    """Each folded answer and its wrong variants: the code, its check, and what that must say."""
    for check, answer in zip(tagged(cells, "check"), tagged(cells, "answer"), strict=True):
        (code,) = re.findall(r"```python\n(.*?)```", answer.source, re.DOTALL)
        yield code, check.source, None
        for wrong in answer.metadata["wrong"]:
            assert code.count(wrong["replace"]) == 1, wrong
            yield code.replace(wrong["replace"], wrong["with"]), check.source, wrong["says"]


def run_with_answers(path, *compared):
    """Run the lesson untouched, then every attempt in its kernel; returns the lesson's text."""
    notebook = read(path)
    lesson, tried = list(notebook.cells), list(attempts(notebook.cells))
    stored = words_of(tagged(lesson, *compared))
    notebook.cells += [nbformat.v4.new_code_cell(f"{code}\n{check}") for code, check, _ in tried]
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": path.parent}}).execute()
    lesson, added = notebook.cells[: len(lesson)], notebook.cells[len(lesson) :]

    assert words_of(tagged(lesson, *compared)) == stored
    assert [verdicts(cell) for cell in tagged(lesson, "check")] == [{"Not tried yet"}] * len(
        tagged(lesson, "exercise")
    )
    for cell, (_, _, says) in zip(added, tried, strict=True):
        if says is None:
            assert verdicts(cell) == {"Correct"}, printed(cell)
        else:
            assert verdicts(cell) == {"Not right"}, cell.source
            assert says in printed(cell), cell.source
    outputs = [output for cell in lesson for output in cell.get("outputs", ())]
    complaints = "".join(each.text for each in outputs if each.get("name") == "stderr")
    assert "Warning" not in complaints
    text = "".join(map(printed, lesson))
    assert "Unexpected error" not in text
    return text


@pytest.mark.real_data
@pytest.mark.parametrize(
    "path", [path for path in NOTEBOOKS if path.stem != NEEDS_NO_DATA], ids=lambda path: path.stem
)
def test_runs_with_the_real_data_and_only_right_answers_pass(path):
    assert NOTICE not in run_with_answers(path, SAME_WITHOUT_DATA, QUOTED)


@every_notebook
def test_runs_with_no_data_and_says_so_and_only_right_answers_pass(path, no_data):
    text = run_with_answers(path, SAME_WITHOUT_DATA)
    if path.stem != NEEDS_NO_DATA:
        assert re.search(r"so it is simulated here.*`snowtools fetch", text)


def test_nbval_reads_the_tags_and_notices_a_changed_output(tmp_path):
    notebook = read(NOTEBOOKS[0].with_stem(NEEDS_NO_DATA))
    tagged(notebook.cells, "agreement")[0].outputs[0].text = "another load"
    nbformat.write(notebook, tmp_path / "lesson.ipynb")
    words = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env", "lesson.ipynb"]
    done = subprocess.run(
        words, cwd=tmp_path, capture_output=True, encoding="utf-8", errors="replace"
    )
    assert re.search(r"\b1 failed, \d+ passed", done.stdout), done.stdout
    assert "another load" in done.stdout


@every_notebook
def test_reads_as_a_lesson(path):
    cells = read(path).cells
    code = [cell for cell in cells if cell.cell_type == "code"]
    outputs = [output for cell in code for output in cell.outputs]
    assert re.match(rf"# {int(path.name[:2])}\. .*\?\n", cells[0].source)
    assert path.stem == NEEDS_NO_DATA or re.search(r"`snowtools fetch \w", cells[0].source)
    assert {tag for cell in cells for tag in cell.metadata.get("tags", ())} <= TAGS
    assert not re.search(r"NBVAL|pip install \W?snowtools", "".join(c.source for c in cells))
    assert any(map(printed, tagged(code, SAME_WITHOUT_DATA, QUOTED)))
    for cell in code:  # A check also lists the wrong methods.
        assert cell.source.count("\n") < (30 if tagged([cell], "check") else 15), cell.source
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert NOTICE not in str(outputs), "store the outputs of the real data"
    assert path.stat().st_size < 700_000


@every_notebook
def test_asserts_that_the_worked_cells_agree_with_the_package(path):
    agreements = tagged(read(path).cells, "agreement")
    assert agreements or path == NOTEBOOKS[0]
    assert all("assert" in cell.source for cell in agreements)


@every_notebook
def test_has_a_coding_exercise_and_folds_every_answer(path):
    cells = read(path).cells
    steps = [cell.metadata.tags[0] for cell in tagged(cells, "exercise", "check", "answer")]
    assert steps == ["exercise", "check", "answer"] * max(len(steps) // 3, 1)
    for answer in tagged(cells, "answer"):
        assert answer.source.startswith("<details>")
        assert len({wrong["says"] for wrong in answer.metadata["wrong"]}) >= FEWEST_WRONG_METHODS
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    lesson, exercises = text.split("## Exercises")
    assert re.findall(r"\*\*Predict|<details>", lesson) == ["**Predict", "<details>"] * (
        lesson.count("**Predict")
    )
    numbers = re.findall(r"^\*\*(\d+)\.\*\* ", exercises, re.MULTILINE)
    assert list(map(int, numbers)) == list(range(1, exercises.count("<details>") + 1))


def link_to(path):
    title = read(path).cells[0].source.splitlines()[0]
    return f"{title.partition('. ')[2]}]({path.name})"


@every_notebook
def test_leads_on_to_its_neighbours(path):
    last, row = read(path).cells[-1].source, NOTEBOOKS.index(path)
    for neighbour in {*NOTEBOOKS[max(row - 1, 0) : row + 2]} - {path}:
        assert link_to(neighbour) in last


def test_the_first_lesson_lists_the_others_by_their_titles():
    text = "".join(cell.source for cell in read(NOTEBOOKS[0]).cells[:-1])
    assert [path.name for path in NOTEBOOKS[1:] if link_to(path) not in text] == []
