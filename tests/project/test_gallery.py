"""`snowtools figures`."""

import re
from pathlib import Path

import pytest

from snowtools.gallery import all_entries
from snowtools.loads.methods import STUDIES

FIGURES = Path(__file__).parents[2] / "figures"
PAPERS = {
    "national": "national-bean-2021",
    "colorado": "colorado-debock-2017",
    "new-hampshire": "new-hampshire-tobiasson-2002",
    "turkey": "turkey-temel-2020",
    "china": "china-mo-2022",
}


def files_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("*.*")}


def test_each_entry_stands_once_and_is_drawn_or_says_why_not():
    entries = all_entries()
    assert len({(entry.study, entry.label) for entry in entries}) == len(entries)
    for entry in entries:
        assert (entry.draw is None) == (entry.basis == "not drawn"), entry
        assert entry.draw or entry.note, entry


@pytest.mark.parametrize("study", STUDIES)
def test_every_caption_in_the_paper_has_an_entry(study, data):
    paper = data.parent / "papers" / f"{PAPERS[study]}.txt"
    if not paper.is_file():
        pytest.skip("needs the papers' text")
    caption = (
        r"^[\d\s*#]*(Fig|Table)(?:ure|\.)? ([A-D]?\.?\d+(?:\.\d+)?)\**(?:[:-]|\.[\s*]|\s\.|  |\s*$)"
    )
    text = paper.read_text(encoding="utf-8")
    printed = {f"{kind[0]}{n}" for kind, n in re.findall(caption, text, re.MULTILINE)}
    listed = {e.label[0] + e.label.split()[-1] for e in all_entries() if e.study == study}
    assert len(printed) > 5
    assert printed <= listed


@pytest.mark.real_data
def test_figures_redraws_the_whole_gallery(run, tmp_path):
    result = run("figures", "--out", tmp_path)
    assert result.exit_code == 0
    assert "Not redrawn" not in result.stderr
    assert files_in(tmp_path) == files_in(FIGURES)
    assert (tmp_path / "README.md").read_text(encoding="utf-8") == (
        FIGURES / "README.md"
    ).read_text(encoding="utf-8")


def test_each_drawn_entry_has_a_control_or_says_why_not():
    for entry in all_entries():
        controls = {each.name for each in entry.parameters} - {"units"}
        assert not entry.draw or bool(controls) != bool(entry.fixed), str(entry)


def test_the_page_lists_controls_and_counts_stand_ins_apart():
    page = (FIGURES / "README.md").read_text(encoding="utf-8")
    counts = dict(re.findall(r"^\| ((?:from|not) [\w -]+) \| (\d+) \|", page, re.MULTILINE))
    assert int(counts["from real stand-ins"]) == len(re.findall(r"\|.* stands? in for ", page))
    assert int(counts["from real data"]) == page.lower().count("from real data.**")
    assert sum(map(int, counts.values())) == len(all_entries())
    kutahya = next(line for line in page.splitlines() if "all data at Kütahya" in line)
    assert "Tail fitted (% of winters): 33 (`tail`)" in kutahya
