"""What the lines above a table say of its values."""

import re
from functools import lru_cache
from typing import NamedTuple

from snowtools.records.quantities import UNITS
from snowtools.records.tables import headings
from snowtools.records.tables.headings import heading, says, snow_kinds_in

PERIOD = re.compile(
    r"\b(?:page|seite)\W*\d+(?: ?(?:of|/) ?\d+)?|\bcont(?:inued|'?d)\b|\d+[-/.]\d+[-/.]\d+"
    r"|\d+:\d\d\S*|(?:(?:water )?year|winter|season|wy)?\W*\b(?:1[89]|20)\d\d(?:\W\d{2,4})?\b",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"[(\[](?!PA\)|IN\))([^()\[\]]{1,24})[)\]]|(?i:(?:\bin|:|\bunits?\W)\s*(?:1 )?"
    r"((?:0\.1 )?(?:mm|cm|psf|kpa|inches|\w*met(?:er|re)s))\b)"
)
_LONGEST = 5000  # characters that are searched


class Title(NamedTuple):
    """`kind` is the one quantity that it names, "snowfall" if it names only that, or ''.

    `leftover` is what was not understood of the line that names the quantity.
    """

    kind: str
    leftover: str
    of_water: bool
    of_maxima: bool
    of_means: bool
    of_surveys: bool


@lru_cache(maxsize=16)
def read_title(title: str) -> Title:
    text = title[:_LONGEST]
    naming = {line: kinds for line in text.splitlines() if (kinds := snow_kinds_in(line))}
    named = {kind for kinds in naming.values() for kind in kinds}
    kind = named.pop() if len(named) == 1 else ""
    if says(text, "snowfall"):
        kind = "" if naming else "snowfall"
    return Title(
        kind,
        min(map(_leftover, naming), key=len, default=""),
        any(map(headings.says_water, naming)),
        *(says(text, what) for what in ("maximum", "mean or total", "survey")),
    )


def _leftover(line: str) -> str:
    head = heading(PERIOD.sub(" ", line))
    return head.leftover if head.role in UNITS else line


@lru_cache(maxsize=16)
def title_unit(title: str, kind: str) -> str:
    """The unit in a line such as 'Snow depth (cm)' or 'Units: cm'; '' unless there is just one."""
    units = {
        headings.unit_spelt(match[1] or match[2])
        for line in title.splitlines()
        if snow_kinds_in(line) == [kind]
        or re.match(r"(units?|(all )?values)\b", headings.english(line))
        if not (re.search(r"(?i)elev|altitude", line) or headings.FACTOR.search(line))
        for match in _UNIT.finditer(line)
    } & set(UNITS[kind])
    return units.pop() if len(units) == 1 else ""
