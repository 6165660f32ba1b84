"""Redrawing the gallery: a picture for each figure, and one page that lists everything."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from snowtools.drawing.entry import Entry
from snowtools.drawing.parameters import UNITS
from snowtools.drawing.style import compact_png, footnote, is_simulated, to_png
from snowtools.errors import DataUnavailableError
from snowtools.files import write_text, written_whole
from snowtools.gallery import all_entries, citation
from snowtools.gallery.tables import markdown_row, markdown_table
from snowtools.loads.methods import STUDIES
from snowtools.studies.turkey import from_era5

_ORIGINS = {
    "real data": "from real data",
    "printed table": "from a printed table",
    "equations": "from the equations",
    "simulation": "from a simulation",
    "ERA5": "not drawn without ERA5",
}
_MEANINGS = {
    "from real data": "Records of the study's own region, though often fewer than it had",
    "from real stand-ins": "Real records of other places. It shows the method, and reproduces "
    "no result",
    "from a printed table": "The numbers that the paper prints",
    "from the equations": "The paper's formulas and parameters",
    "from a simulation": "Random draws, as in the paper. It never counts as reproducing a study",
    "not drawn without ERA5": "It needs a download under your own Copernicus account",
    "not drawn": "Its row says why",
}
_INTRODUCTION = """\
# Gallery

{total} figures, tables and sections of the five studies, and {added} that we add. \
`snowtools figures` redraws them and writes this page.\
 {disagreeing} of ours disagree with the paper's, and their rows say how. On a map, \
hatching marks an area with no value.

Of the {drawn} that are drawn, {controlled} have controls and {own} take your own records or \
results. Each control is listed with its name in Python and its default, which is the paper's \
value, or ours where the paper gives none.

```python
from snowtools import lessons

lessons.explore("colorado", "Figure 4")  # with its controls, in a notebook
lessons.figure("colorado", "Figure 4", "my_station.csv", tail=50)
```
"""


def redraw(folder: Path, studies: Sequence[str], progress: Callable[[str], None]) -> list[str]:
    """Redraw these studies and rewrite the page; returns what lacked its data, and why.

    A file from an earlier run stays where the data is absent.
    """
    skipped = []
    for entry in all_entries():
        if entry.study in studies and _is_shown(entry):
            progress(f"{entry.study}: {entry.label}")
            try:
                _save(entry, folder)
            except DataUnavailableError as error:
                skipped.append(f"{entry.study} {entry.label}: {error}")
    write_text(folder / "README.md", _page(folder))
    return skipped


def redraw_from_era5(folder: Path, downloads: Path, progress: Callable[[str], None]) -> None:
    """The Turkish study's grid figures, on a page of their own so that none passes for rebuilt."""
    cells = from_era5.download_cells(downloads, progress)
    origin = "from simulated data" if cells.grid.simulated else "from ERA5 (Copernicus)"
    progress("Fitting every cell")
    status = cells.loads().table()["status"]
    parts = [
        f"# The grid figures of Temel (2020), {origin}",
        "The cells' altitudes are ERA5's own and the terrain is a 5′ grid; the thesis took both "
        "from ASTER. We krige with altitude as a drift, where the thesis has co-kriging.",
        markdown_table(from_era5.printed_comparison(cells)),
        f"Of {len(status):,} cells, {(status == 'flagged').sum():,} are flagged and "
        f"{(status == 'failed').sum():,} could not be fitted. For the reasons, run `snowtools "
        "grid` on the downloads with `--season 1-12`.",
        *cells.loads().notes,
    ]
    for entry, (figure, text, _) in from_era5.grid_figures(cells):
        assert figure is not None
        progress(f"{entry.study}: {entry.label}")
        path = folder / f"{Path(_stem(entry)).name}.png"
        _write_picture(figure, f"After {entry.label} of {citation(entry.study)}, {origin}.", path)
        parts += [f"## {entry.label}: {entry.title}", f"![{entry.label}]({path.name})", text]
    write_text(folder / "README.md", "\n\n".join(filter(None, parts)) + "\n")


def _is_shown(entry: Entry) -> bool:
    return entry.basis not in ("ERA5", "not drawn")


def _stem(entry: Entry) -> str:
    return f"{entry.study}/{re.sub(r'[^a-z0-9]+', '-', entry.label.lower())}"


def _save(entry: Entry, folder: Path) -> None:
    figure, _, table = entry.on_real_data()()
    if figure is None:
        assert table is not None
        parts = (f"# {entry.label}: {entry.title}", f"{STUDIES[entry.study]}. {_remarks(entry)}")
        text = "\n\n".join([*parts, markdown_table(table)])
        write_text(folder / f"{_stem(entry)}.md", f"{text}\n")
        return
    assert not is_simulated(figure), entry
    # A picture travels without its page.
    credit = "Our addition to" if entry.is_ours else f"After {entry.label} of"
    credit += f" {citation(entry.study)}, {_origin(entry)}."
    credit += " It disagrees with the paper's: see the gallery." * bool(entry.disagrees)
    _write_picture(figure, f"{credit}\n{entry.stand_in}".strip(), folder / f"{_stem(entry)}.png")


def _write_picture(figure: Figure, credit: str, path: Path) -> None:
    footnote(figure, credit)
    with written_whole(path) as draft:
        draft.write_bytes(compact_png(to_png(figure)))


def _origin(entry: Entry) -> str:
    if entry.draw is None:
        return "not drawn"
    return "from real stand-ins" if entry.stand_in else _ORIGINS[entry.basis]


def _remarks(entry: Entry) -> str:
    differs = entry.disagrees and f"**Disagrees with the paper.** {entry.disagrees}"
    origin = "our addition, " * entry.is_ours + _origin(entry)
    parts = (f"**{origin[0].upper()}{origin[1:]}.**", entry.stand_in, entry.note, differs)
    return " ".join(filter(None, parts))


def _controls(entry: Entry) -> str:
    """Each control with its name in Python and its default, or why there is none."""
    if entry.draw is None:
        return ""
    lines = [f"{p.label}: {p.in_words()} (`{p.name}`)" for p in entry.parameters]
    if entry.fixed:
        has_units = any(each.name == UNITS.name for each in entry.parameters)
        lines = [f"None{' but `units`' * has_units}: {entry.fixed}."]
    if entry.source and entry.source.own:
        lines.append(f"*Takes {entry.source.takes}.*")
    return "<br>".join(lines)


def _page(folder: Path) -> str:
    entries = all_entries()
    counts = Counter(map(_origin, entries))
    drawn = [entry for entry in entries if _is_shown(entry)]
    lines = [
        _INTRODUCTION.format(
            total=sum(not entry.is_ours for entry in entries),
            added=sum(entry.is_ours for entry in entries),
            controlled=sum(not entry.fixed for entry in drawn),
            drawn=len(drawn),
            disagreeing=sum(bool(entry.disagrees) for entry in drawn),
            own=sum(bool(entry.source and entry.source.own) for entry in drawn),
        ),
        markdown_row(["Ours is", "Count", "Meaning"]),
        markdown_row(["---", "---:", "---"]),
        *(markdown_row([key, str(counts[key]), words]) for key, words in _MEANINGS.items()),
    ]
    for study, title in STUDIES.items():
        headings = ["", "Subject", "Controls", "Ours"]
        lines += ["", f"## {title}", "", markdown_row(headings), markdown_row(["---"] * 4)]
        for entry in (entry for entry in entries if entry.study == study):
            about = f"{entry.title}. {_remarks(entry)}"
            lines.append(markdown_row([entry.label, about, _controls(entry), _link(entry, folder)]))
    return "\n".join(lines) + "\n"


def _link(entry: Entry, folder: Path) -> str:
    stem = _stem(entry)
    if not _is_shown(entry):
        return ""
    if (folder / f"{stem}.png").is_file():
        return f'<a href="{stem}.png"><img src="{stem}.png" width="360" alt="{entry.label}"></a>'
    return (
        f"[table]({stem}.md)" if (folder / f"{stem}.md").is_file() else "not redrawn in this folder"
    )
