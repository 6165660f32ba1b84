"""Copying the notebooks to the user's folder without touching their work, and starting Jupyter."""

import hashlib
import json
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from snowtools.errors import SettingError
from snowtools.files import checksum, shipped_folder, write_text, written_whole

# The checksum of each notebook as it was copied: only a copy that still has it is ever replaced.
_LEDGER, _FORMAT_VERSION = ".snowtools-notebooks.json", 1
_FOLDED_ANSWER = re.compile(r"\s*<details>.*?</details>", re.DOTALL)


def copy_notebooks(folder: Path, answers: bool | None = None) -> list[str]:
    """Add missing notebooks and update untouched ones; returns the names of the edited.

    If `answers` is None, the folder stays as it was made, so a handout does not regain them.
    """
    source = shipped_folder("notebooks")
    if folder.resolve() == source.resolve():
        if answers is False:
            raise SettingError(f"{folder} holds the originals. Give another --folder.")
        return []
    (copied, had_answers), edited = _read_ledger(folder / _LEDGER), []
    answers = had_answers if answers is None else answers
    for notebook in sorted(source.glob("*.ipynb")):
        target, original = folder / notebook.name, notebook.read_bytes()
        content = original if answers else without_answers(original)
        fresh = hashlib.sha256(content).hexdigest()
        if target.exists() or target.is_symlink():
            present = checksum(target) if target.is_file() else ""
            if present not in (fresh, checksum(notebook), copied.get(notebook.name)):
                edited.append(notebook.name)
                continue
        with written_whole(target) as draft:
            draft.write_bytes(content)
        copied[notebook.name] = fresh
    ledger = {"format_version": _FORMAT_VERSION, "copied": copied, "answers": answers}
    write_text(folder / _LEDGER, json.dumps(ledger, indent=1))
    return edited


def without_answers(notebook: bytes) -> bytes:
    """The notebook less its folded answers. The checks and the stored outputs stay."""
    content = json.loads(notebook)
    for cell in content["cells"]:
        if cell["cell_type"] == "markdown":
            text = _FOLDED_ANSWER.sub("", "".join(cell["source"]))
            cell["source"] = text.splitlines(keepends=True)
    # A coding answer has a cell to itself, whose metadata also quotes it.
    content["cells"] = [cell for cell in content["cells"] if cell["source"]]
    return (json.dumps(content, indent=1, ensure_ascii=False) + "\n").encode()


def _read_ledger(path: Path) -> tuple[dict[str, str], bool]:
    """The checksums, and whether the copies have answers.

    Without a readable ledger, every notebook that differs counts as edited.
    """
    try:
        ledger = json.loads(path.read_text(encoding="utf-8"))
        if ledger["format_version"] == _FORMAT_VERSION:
            return dict(ledger["copied"]), bool(ledger.get("answers", True))
    except (OSError, ValueError, KeyError, TypeError):
        pass
    return {}, True


def serve(module: str, arguments: Sequence[str]) -> None:
    """Run until the server stops."""
    for name in ("SNOWTOOLS_DATA", "SNOWTOOLS_CACHE"):  # Kernels start in another folder.
        if folder := os.environ.get(name):
            os.environ[name] = str(Path(folder).resolve())
    words = [sys.executable, "-m", module, *arguments]
    if os.name == "posix":
        os.execv(sys.executable, words)
    sys.exit(subprocess.call(words))
