"""Refusals and flags that an answer would settle, in a form that a page can ask."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, Literal

from snowtools.errors import InputError
from snowtools.flags import Flag

_HEADINGS_LISTED = 30


@dataclass(frozen=True)
class Question:
    """What a table leaves open.

    `text` gives the cause. `column` is the heading in question, if there is just one, and
    `quantity` what it is known or asked to hold. `choices` are headings, quantities, units, a
    code or orders, according to `about`. `headings` and `rows` are the top of the table.
    """

    about: Literal["column", "quantity", "unit", "date order", "words", "code", "contradiction"]
    text: str
    column: str = ""
    quantity: str = ""
    choices: tuple[str, ...] = ()
    headings: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()


@dataclass(frozen=True)
class AskingFlag(Flag):
    """A flag that an answer to its `question` would lift."""

    question: Question = field(default=Question("words", ""), compare=False, repr=False)


class UnclearInputError(InputError):
    """A reading option would settle it; `question` says which."""

    def __init__(self, message: str, question: Question) -> None:
        super().__init__(message)
        self.question = question

    def __reduce__(self) -> tuple[type, tuple[str, Question]]:
        return type(self), (str(self), self.question)


class NoSnowError(InputError):
    """`snowless` has the id and the file of each station that is sound, but has no snow value."""

    def __init__(self, message: str, snowless: tuple[tuple[str, str], ...] = ()) -> None:
        super().__init__(message)
        self.snowless = snowless


class Failure(str):
    """A reason among a Network's failures, which keeps its error's `question` or `snowless`."""

    question: Question | None = None
    snowless: tuple[tuple[str, str], ...] = ()


def snowless_in(*reasons: str) -> tuple[tuple[str, str], ...]:
    """As `NoSnowError.snowless`; empty if any reason is of another kind."""
    each = [getattr(reason, "snowless", ()) for reason in reasons]
    return tuple(chain.from_iterable(each)) if all(each) else ()


def unclear(about: Any, cause: str, remedy: str, **details: Any) -> UnclearInputError:
    """`remedy` names the command line's options, and is left out of the question."""
    question = Question(about, cause[0].upper() + cause[1:], **details)
    return UnclearInputError(f"{cause} {remedy}", question)


def failure(where: str, error: Exception) -> Failure:
    reason = Failure(f"{where}: {error}" if where else str(error))
    reason.question = getattr(error, "question", None)
    reason.snowless = getattr(error, "snowless", ())
    return reason


def listed(headings: Iterable[str]) -> str:
    texts = [repr(text[:60]) for text in dict.fromkeys(headings) if text]
    return ", ".join(texts[:_HEADINGS_LISTED]) + (", …" if len(texts) > _HEADINGS_LISTED else "")


def column_option(role: str, heading: str = "HEADING") -> str:
    """The option, fit to paste into a shell. Punctuation is not needed to find a heading."""
    if re.fullmatch(r"[\w./-]+", heading):
        return f"--column {role}={heading}"
    return '--column "{}={}"'.format(role, re.sub(r'["$`\\!]', " ", heading))
