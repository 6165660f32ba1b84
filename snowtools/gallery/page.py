"""Redrawing the gallery: a picture for each figure, and one page that lists everything."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

from snowtools.errors import DataUnavailableError
from snowtools.files import write_text, written_whole
from snowtools.gallery.catalogue import STUDIES, all_entries
from snowtools.gallery.entry import Entry
from snowtools.plots.style import compact_png, mark_simulated, to_png
from snowtools.report.text import column_cells


def redraw(folder: Path, studies: Sequence[str], progress: Callable[[str], None]) -> list[str]:
    """Redraw these studies and rewrite the page; returns what lacked its data, and why.

    A file from an earlier run stays where the data is absent.
    """
    skipped = []
    for entry in all_entries():
        if entry.study in studies and entry.draw:
            progress(f"{entry.study}: {entry.label}")
            try:
                _save(entry, folder)
            except DataUnavailableError as error:
                skipped.append(f"{entry.study} {entry.label}: {error}")
    write_text(folder / "README.md", _page(folder))
    return skipped


def _stem(entry: Entry) -> str:
    return f"{entry.study}/{re.sub(r'[^a-z0-9]+', '-', entry.label.lower())}"


def _save(entry: Entry, folder: Path) -> None:
    assert entry.draw
    drawn, simulated = entry.draw(), entry.basis == "simulated data"
    if isinstance(drawn, pd.DataFrame):
        heading = f"# {entry.label}: {entry.title}\n\n{STUDIES[entry.study]}; {_origin(entry)}."
        write_text(folder / f"{_stem(entry)}.md", f"{heading} {entry.note}\n\n{_markdown(drawn)}\n")
        return
    if simulated:
        mark_simulated(drawn)
    with written_whole(folder / f"{_stem(entry)}.png") as draft:
        draft.write_bytes(compact_png(to_png(drawn)))


def _origin(entry: Entry) -> str:
    article = {"printed table": "a ", "equations": "the "}.get(entry.basis, "")
    return "not drawn" if entry.draw is None else f"from {article}{entry.basis}"


def _row(cells: Sequence[str]) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _markdown(table: pd.DataFrame) -> str:
    if not isinstance(table.index, pd.RangeIndex) and table.index.dtype.kind != "i":
        table = table.reset_index()
    columns = [column_cells(str(name), values) for name, values in table.items()]
    lines = [list(map(str, table.columns)), ["---"] * len(columns), *zip(*columns, strict=True)]
    return "\n".join(map(_row, lines))


def _page(folder: Path) -> str:
    entries = all_entries()
    counts = ", ".join(
        f"{n} {origin}" for origin, n in Counter(map(_origin, entries)).most_common()
    )
    lines = [
        "# Gallery",
        "",
        f"Every figure and table of the five studies: {counts}. `snowtools figures` redraws them "
        "and writes this page. Simulated data never counts as reproducing a study.",
    ]
    for study, title in STUDIES.items():
        lines += ["", f"## {title}", "", _row(["", "Subject", "Ours"]), _row(["---"] * 3)]
        for entry in (entry for entry in entries if entry.study == study):
            about = f"{entry.title}. **{_origin(entry).capitalize()}.** {entry.note}".strip()
            lines.append(_row([entry.label, about, _link(entry, folder)]))
    return "\n".join(lines) + "\n"


def _link(entry: Entry, folder: Path) -> str:
    stem = _stem(entry)
    if entry.draw is None:
        return ""
    if (folder / f"{stem}.png").is_file():
        return f'<a href="{stem}.png"><img src="{stem}.png" width="360" alt="{entry.label}"></a>'
    return (
        f"[table]({stem}.md)" if (folder / f"{stem}.md").is_file() else "not redrawn in this folder"
    )
