"""What is said about a record, a winter or a site, as data. Sentences are made from it last.

A rule defines its Flag once, beside its test, and fills in each case with `of`. Code that needs to
know what was found reads `kind`, `winters` and `values`, never the sentence.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

_SPANS_NAMED = 4


@dataclass(frozen=True)
class Flag:
    """A flag, which asks someone to look; the reason for a failure; or a routine remark.

    `wording` is a format string over `values` and `{winters}`. A user's text, such as a heading,
    goes in `values`. These are numbers or text, in the user's quantity and unit. A remedy, and
    so any command-line option, stands after the wording's last colon, where a page can cut it off.
    """

    kind: str
    wording: str
    winters: tuple[int, ...] = ()
    values: Mapping[str, float | str] = field(default_factory=dict, hash=False)

    def of(self, winters: Iterable[int] = (), **values: Any) -> "Flag":
        """The same kind, for one case."""
        return Flag(self.kind, self.wording, tuple(map(int, winters)), {**self.values, **values})

    def __str__(self) -> str:
        return self.wording.format(winters=named_winters(self.winters), **self.values)


Flags = tuple[Flag, ...]


def error_flag(kind: str, error: object) -> Flag:
    """For a failure whose cause is an error's message."""
    return Flag(kind, "{cause}", values={"cause": str(error)})


def sentences(cells: Iterable[Flags]) -> list[str]:
    """Each row's flags as one text, such as a table's `reason`."""
    return ["; ".join(by_remedy(flags)) if flags else "" for flags in cells]


def by_remedy(flags: Iterable[Flag]) -> list[str]:
    """A text for each flag, except that those with the same remedy share one and give it once."""
    groups: dict[object, list[Flag]] = {}
    for number, flag in enumerate(flags):
        _, colon, remedy = flag.wording.rpartition(": ")
        groups.setdefault(remedy if colon and "{" not in remedy else number, []).append(flag)
    return [
        "; ".join([*(str(flag).removesuffix(f": {remedy}") for flag in others), str(last)])
        for remedy, (*others, last) in groups.items()
    ]


def in_words(table: pd.DataFrame) -> pd.DataFrame:
    """A table as users get it: its columns of Flags, `flags` and `remarks`, become text."""
    texts = {
        name: sentences(table[name].tolist()) for name in ("flags", "remarks") if name in table
    }
    worded = table.assign(**{k: pd.array(v, dtype=str) for k, v in texts.items()})
    return worded.rename(columns={"flags": "reason"})


def flag_column(cells: Iterable[Flags]) -> np.ndarray:
    """One cell a row, where numpy would spread the tuples over a second axis."""
    return np.fromiter(cells, object)


def no_flags(rows: int) -> np.ndarray:
    return flag_column([()] * rows)


def named_winters(winters: Iterable[int]) -> str:
    """Such as '1893 to 1946, 1950, 1951'."""
    runs: list[list[int]] = []
    for winter in sorted(set(winters)):
        if not runs or winter > runs[-1][-1] + 1:
            runs.append([])
        runs[-1].append(winter)
    spans = [span for run in runs for span in ([run] if len(run) > 2 else [[w] for w in run])]
    words = [f"{s[0]} to {s[-1]}" if len(s) > 1 else str(s[0]) for s in spans[:_SPANS_NAMED]]
    more = sum(map(len, spans[_SPANS_NAMED:]))
    return ", ".join(words) + (f" and {more} more" if more else "")
