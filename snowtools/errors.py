"""The exceptions a user may meet. Every message names the cause and the remedy."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

__all__ = [
    "DataUnavailableError",
    "FitError",
    "InputError",
    "SettingError",
    "SnowtoolsError",
    "SnowtoolsWarning",
]


class SnowtoolsError(Exception):
    """Base of every error that snowtools raises on purpose."""


class InputError(SnowtoolsError, ValueError):
    """A file or a value cannot be read, or could be read in more than one way."""


class SettingError(SnowtoolsError, ValueError):
    """An option or a design scenario is impossible."""


class FitError(SnowtoolsError, ValueError):
    """The data cannot support the requested fit."""


class DataUnavailableError(SnowtoolsError):
    """A data set is not on this machine and could not be downloaded."""


class SnowtoolsWarning(UserWarning):
    """The result stands, but the user should know something about it."""


def require_choice(what: str, value: object, choices: Iterable[object]) -> None:
    """Raise a SettingError that lists the choices unless `value` is one of them."""
    choices = list(choices)
    if value not in choices:
        listed = ", ".join(map(str, choices))
        raise SettingError(f"Unknown {what} {value!r}. Choose one of: {listed}.")


@contextmanager
def blaming(source: object) -> Iterator[None]:
    """Put a file's name before any complaint about it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from error
