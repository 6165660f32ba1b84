"""What each column is: the user's word comes first, then the provider's, then the heading's."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from snowtools.records.quantities import COLUMN_OF, SNOW_KINDS, words
from snowtools.records.questions import UnclearInputError, column_option, listed, unclear
from snowtools.records.tables.headings import TIME_ROLES, Heading, heading, unit_in
from snowtools.records.tables.providers import Provider
from snowtools.records.vocabulary import whole_term

Named = Mapping[str, str]  # the user's headings, by role

# The roles that give way to a column that the user names.
_RIVALS = {
    "depth": ("depth", "value"),
    "swe": ("swe", "load", "value"),
    "load": ("swe", "load", "value"),
    "date": (*TIME_ROLES, "doy"),
    "year": ("year", "winter", "date"),
    "month": ("month", "date", "doy"),
    "day": ("day", "date", "doy"),
    "doy": ("doy", "date", "month", "day"),
    "hour": ("hour",),
    "site": ("site", "place"),
}


def which_columns(cause: str, texts: Iterable[str], role: str = "") -> UnclearInputError:
    choices = tuple(filter(None, texts))
    option = column_option(role or "depth")
    if not role:
        option += f" (or swe=, load=), and if need be {column_option('date')}"
    remedy = f"The headings are {listed(choices)}. Say which to read with {option}."
    return unclear("column", cause, remedy, quantity=role, choices=choices)


def meanings(texts: list[str], provider: Provider) -> list[Heading]:
    """The provider's own word for a column comes before the general rules."""
    headings = [
        heading(text) if (role := provider.role(text)) is None else _as(text, role)
        for text in texts
    ]
    # DEN is Denver as well as a Czech day: a foreign day or month needs the rest of its date.
    roles = {h.role for h in headings}
    alone = {"day", "month"} if "date" in roles else {"day"}
    if {"year", "month"} <= roles:
        return headings
    return [
        Heading(h.text, leftover=h.text) if h.role in alone and whole_term(h.text) else h
        for h in headings
    ]


def _as(text: str, role: str) -> Heading:
    return Heading(text, role, unit_in(text, role) if role in COLUMN_OF else "")


def position_of(wanted: str, headings: Sequence[Heading]) -> int | None:
    """By the heading as written, else by its words, else by its words without the unit."""
    for key in (str.strip, words, lambda text: words(re.sub(r"[(\[].*", "", text))):
        found = [at for at, h in enumerate(headings) if key(h.text) == key(wanted) != ""]
        if len(found) == 1:
            return found[0]
    return None


def names_snow(texts: list[str], named: Named) -> bool:
    """Whether the user calls one of these headings a column of snow."""
    wanted = [text for role, text in named.items() if role in SNOW_KINDS]
    return any(position_of(text, list(map(Heading, texts))) is not None for text in wanted)


def as_named(headings: list[Heading], named: Named) -> list[Heading]:
    """The columns that the user names get their roles, and other claimants are set aside."""
    chosen = {position_of(text, headings): role for role, text in named.items()}
    chosen.pop(None, None)
    rivals = {rival for role in chosen.values() for rival in _RIVALS[role]}
    found = [replace(h, role="remark") if h.role in rivals else h for h in headings]
    for at, head in enumerate(headings):
        if role := chosen.get(at):
            same = head.role == role
            found[at] = Heading(head.text, role, head.unit) if same else _as(head.text, role)
    return found
