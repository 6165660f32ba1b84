import shutil
from pathlib import Path

import nbformat
import pytest

from snowtools.cli import course

LESSONS = Path(__file__).parents[2] / "notebooks"


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    folder = tmp_path / "shipped"
    folder.mkdir()
    for name in ("01.ipynb", "02.ipynb", "03.ipynb"):
        (folder / name).write_text("first release", encoding="utf-8")
    monkeypatch.setattr(course, "shipped_folder", lambda _name: folder)
    return folder


def contents(folder):
    return [path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.ipynb"))]


def test_an_upgrade_renews_untouched_notebooks_and_keeps_edited_ones(run, shipped, tmp_path):
    mine = tmp_path / "mine"
    run("lab", "--folder", mine, "--copy-only")
    (mine / "02.ipynb").write_text("my work", encoding="utf-8")
    (mine / "03.ipynb").unlink()
    for path in shipped.iterdir():
        path.write_text("second release", encoding="utf-8")
    for _ in range(2):
        assert "02.ipynb" in run("lab", "--folder", mine, "--copy-only").stderr
        assert contents(mine) == ["second release", "my work", "second release"]


def test_with_a_damaged_ledger_nothing_that_differs_is_replaced(shipped, tmp_path):
    mine = shutil.copytree(shipped, tmp_path / "mine")
    (mine / "01.ipynb").write_text("my work", encoding="utf-8")
    (mine / ".snowtools-notebooks.json").write_text("[", encoding="utf-8")
    assert course.copy_notebooks(mine) == ["01.ipynb"]
    assert contents(mine)[0] == "my work"


def test_the_first_releases_record_of_its_copies_is_still_understood(shipped, tmp_path):
    """That release wrote the sample, as it copied three notebooks that read "first release"."""
    mine = shutil.copytree(shipped, tmp_path / "mine")
    shutil.copy(
        Path(__file__).parent / "copied_by_715dfd8.json", mine / ".snowtools-notebooks.json"
    )
    (mine / "02.ipynb").write_text("my work", encoding="utf-8")
    for path in shipped.iterdir():
        path.write_text("second release", encoding="utf-8")
    assert course.copy_notebooks(mine) == ["02.ipynb"]
    assert contents(mine) == ["second release", "my work", "second release"]


def test_a_handout_has_every_question_and_check_but_no_answer(run, tmp_path):
    assert run("lab", "--folder", tmp_path, "--copy-only", "--no-answers").exit_code == 0
    originals = sorted(LESSONS.glob("*.ipynb"))
    assert [path.name for path in sorted(tmp_path.glob("*.ipynb"))] == [p.name for p in originals]
    for path in originals:
        lesson, handout = (nbformat.read(each, 4) for each in (path, tmp_path / path.name))
        nbformat.validate(handout)
        kept = [cell for cell in lesson.cells if "answer" not in cell.metadata.get("tags", ())]
        for before, after in zip(kept, handout.cells, strict=True):
            assert after.metadata == before.metadata
            assert after.get("outputs") == before.get("outputs")
            outside = [part.split("<details>")[0] for part in before.source.split("</details>")]
            assert after.source.split() == " ".join(outside).split()


def test_a_handout_regains_its_answers_only_when_asked_and_edits_are_kept(run, tmp_path):
    def with_answers(*options):
        said = run("lab", "--folder", tmp_path, "--copy-only", *options).stderr
        return sum("<details>" in text for text in contents(tmp_path)), said

    everything, _ = with_answers()
    edited = tmp_path / "01_tour.ipynb"
    edited.write_text("my <details>", encoding="utf-8")
    count, said = with_answers("--no-answers")
    assert count == 1
    assert "01_tour.ipynb, which may still hold answers" in said
    assert with_answers()[0] == 1
    assert with_answers("--answers")[0] == everything > 1
    assert edited.read_text(encoding="utf-8") == "my <details>"


def test_the_originals_are_never_made_into_a_handout(run, shipped):
    result = run("lab", "--folder", shipped, "--copy-only", "--no-answers")
    assert result.exit_code != 0
    assert "Give another --folder" in result.stderr
    assert contents(shipped) == ["first release"] * 3
