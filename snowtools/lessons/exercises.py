"""The check that a student runs on a coding exercise."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd


def check(
    yours: Any,
    expected: Any,
    *,
    what: str = "the result",
    within: float = 1e-6,
    hint: str = "",
    mistakes: Mapping[str, Any] | None = None,
) -> None:
    """Print whether an exercise's result is right and, if not, what is wrong with it.

    A wrong result raises nothing, so the rest of the notebook still runs.

    Parameters
    ----------
    yours : float or array_like
        The student's result, or a list of results, one for each case. None or `...`, or a list of
        those, means that the exercise has not been tried.
    expected : float, array_like or mapping
        The right result. A mapping names the cases, in the order of `yours`. If both are Series,
        they are compared label by label.
    what : str, default "the result"
        Names the result and its unit, such as "Denver's 50-year load (psf)".
    within : float, default 1e-6
        The tolerance, as a fraction of each expected value.
    hint : str, optional
        What to say about a wrong result that is none of the `mistakes`.
    mistakes : mapping of str to float or array_like, optional
        What to say, and the result of the wrong method for which to say it.

    Examples
    --------
    >>> from snowtools import lessons
    >>> lessons.check(0.98**50, 0.636, what="the chance", within=0.001,
    ...               mistakes={"That is the chance of no such winter.": 0.364})
    Not right: the chance is 0.3642, and should be 0.636. That is the chance of no such winter.
    """
    if isinstance(expected, Mapping):
        expected = pd.Series(expected)
    cases = yours if isinstance(yours, list) and yours else [yours]
    if all(case is None or case is Ellipsis for case in cases):
        print(f"Not tried yet: {what}. Replace the ... above, run that cell, then this one.")
    elif fault := _fault(yours, expected, within):
        known = (say for say, made in (mistakes or {}).items() if not _fault(yours, made, within))
        print(f"Not right: {what} {fault}. {next(known, hint)}".rstrip())
    else:
        print(f"Correct: {what}.")


def _fault(yours: Any, expected: Any, within: float) -> str:
    """How a result differs, as the rest of a sentence about it; empty if it does not."""
    if isinstance(yours, pd.Series) and isinstance(expected, pd.Series):
        if len(missing := expected.index.difference(yours.index)):
            return f"has no value for {missing[0]}"
        if len(extra := yours.index.difference(expected.index)):
            return f"should have no value for {extra[0]}"
        if yours.index.is_unique:
            yours = yours.reindex(expected.index)
    right = np.asarray(expected, dtype=float)
    try:
        found = np.asarray(yours, dtype=float)
    except (TypeError, ValueError):
        return f"is of type {type(yours).__name__}, and should be {_size(right)}"
    if found.squeeze().shape != right.squeeze().shape:
        return f"is {_size(found)}, and should be {_size(right)}"
    found, right = found.ravel(), right.ravel()
    wrong = np.flatnonzero(~np.isclose(found, right, rtol=within, atol=1e-12, equal_nan=True))
    if not wrong.size:
        return ""
    first = wrong[0]
    difference = _difference(found[first], right[first])
    if right.size == 1:
        return difference
    place = expected.index[first] if isinstance(expected, pd.Series) else f"position {first}"
    return f"differs in {wrong.size} of {right.size} values. At {place} it {difference}"


def _difference(found: float, right: float) -> str:
    digits = next((n for n in range(4, 17) if f"{found:.{n}g}" != f"{right:.{n}g}"), 17)
    return f"is {found:.{digits}g}, and should be {right:.{digits}g}"


def _size(values: np.ndarray) -> str:
    return "one number" if values.size == 1 else f"{' × '.join(map(str, values.shape))} numbers"
