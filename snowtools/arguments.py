"""Checks on what Python callers pass, so that a wrong type is a message and never a value."""

import numbers
from typing import Any, TypeVar

import numpy as np

from snowtools.errors import SettingError

T = TypeVar("T")


def require_type(name: str, value: object, kind: Any, wanted: str) -> None:
    """`wanted` says what to give instead, with an example."""
    if not isinstance(value, kind):
        shown = repr(value) if isinstance(value, str | numbers.Number) else type(value).__name__
        raise SettingError(f"Cannot use {shown} as {name}. Give {wanted}.")


def require_number(name: str, value: object, *, whole: bool = False) -> None:
    if whole:
        require_type(name, value, numbers.Integral, "a whole number")
    require_type(name, value, numbers.Real, "a number")


def require_switch(name: str, value: object) -> None:
    """Text such as "no" would count as true."""
    require_type(name, value, bool | np.bool_, "True or False")


def given_or_default(name: str, value: T | None, kind: type[T]) -> T:
    """The settings object, or the default one for None."""
    require_type(name, value, (kind, type(None)), f"a snowtools.{kind.__name__}(...)")
    return kind() if value is None else value


def as_floats(name: str, values: Any) -> np.ndarray:
    """Masked values, as netCDF4 returns them, become NaN: numpy would expose their fill value."""
    try:
        if isinstance(values, np.ma.MaskedArray):
            return np.ma.filled(values.astype(float), np.nan)
        return np.asarray(values, float)
    except (TypeError, ValueError) as error:
        raise SettingError(f"Cannot read {name} ({error}). Give plain numbers.") from error
