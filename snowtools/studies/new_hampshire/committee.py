"""From the members' answers to the team's (Tobiasson et al. 2002, §3)."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from statistics import fmean

import numpy as np
import pandas as pd

from snowtools.errors import InputError
from snowtools.studies.new_hampshire.published import STEP_PSF, nearest_step
from snowtools.units import PSF, load_factor, load_unit

_FEWEST_MEMBERS = 3  # §13


@dataclass(frozen=True)
class Answer:
    """One member's answer; Answer(60, perhaps=65) is 60 with the comment "perhaps 65".

    Parameters
    ----------
    load : float
        In the unit that `consensus` is given.
    perhaps : float, optional
        The load that the member's comment leans to, which can break a tie.
    """

    load: float
    perhaps: float | None = None

    def __post_init__(self) -> None:
        for value in (self.load, 0 if self.perhaps is None else self.perhaps):
            if not 0 <= value < math.inf:
                raise InputError(
                    f"An answer of {value} is not a valid load. Correct it or leave it out."
                )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Consensus:
    """The team's answer, and how it came about.

    Attributes
    ----------
    load : float
        A multiple of 5 psf, in `unit`.
    unit : str
        The unit of every load here.
    mean : float
        Of the answers without the highest and the lowest.
    rule : str
        What decided the rounding.
    tally : pandas.DataFrame
        Columns answer, perhaps and counted, lowest first. It holds neither names nor their order.
    simulated : bool
        Whether the answers rest on simulated stations.
    """

    load: float
    unit: str
    mean: float
    rule: str
    tally: pd.DataFrame
    simulated: bool = False

    def __repr__(self) -> str:
        return (
            f"{self.load:.3g} {self.unit}. Without the highest and lowest answers the mean is "
            f"{self.mean:.4g} {self.unit}; {self.rule}."
            + " The stations are simulated."
            * self.simulated
        )


def consensus(
    answers: Iterable[float | Answer] | Mapping[str, float | Answer] | pd.DataFrame,
    *,
    units: str = "psf",
) -> Consensus:
    """Drop the highest and lowest answers, average the rest and round to the nearest 5 psf.

    A mean exactly midway follows, in turn, the comments on the answers that count, the dropped
    answers, and their comments; if it is still tied, it goes up.

    Parameters
    ----------
    answers : iterable or mapping of float or Answer, or pandas.DataFrame
        Three or more, in `units`. The table of `member_answers` states its own unit, and its
        members without an answer abstain.
    units : str, default "psf"
        The unit of the answers and of the result.

    Returns
    -------
    Consensus

    References
    ----------
    Tobiasson et al. (2002), §3.

    Examples
    --------
    >>> from snowtools.studies import new_hampshire as nh
    >>> nh.consensus([55, 60, nh.Answer(60, perhaps=65), 65, 65, 70]).load
    65.0
    """
    simulated = False
    if isinstance(answers, pd.DataFrame):
        simulated = bool(np.any(answers.get("simulated", False)))
        answers = _from_table(answers, units)
    given = answers.values() if isinstance(answers, Mapping) else answers
    ranked = sorted(map(_as_answer, given), key=lambda a: (a.load, _lean([a]), a.perhaps or 0))
    if len(ranked) < _FEWEST_MEMBERS:
        raise InputError(
            f"A consensus needs {_FEWEST_MEMBERS} answers, since the highest and lowest are "
            f"dropped, and there are {len(ranked)}. Add members, or stations for them to use."
        )
    per_psf = PSF / load_factor(units)
    counted, dropped = ranked[1:-1], [ranked[0], ranked[-1]]
    mean = fmean(answer.load for answer in counted)
    psf, rule = nearest_step(mean / per_psf), "it is rounded to the nearest 5 psf"
    if math.isclose(psf - mean / per_psf, STEP_PSF / 2, abs_tol=1e-8):
        lean, rule = _tie_break(mean, counted, dropped)
        psf -= STEP_PSF * (lean < 0)
    tally = pd.DataFrame(
        [(a.load, a.perhaps) for a in ranked], columns=["answer", "perhaps"], dtype=float
    ).assign(counted=[False, *[True] * len(counted), False])
    return Consensus(
        load=psf * per_psf,
        unit=load_unit(units),
        mean=mean,
        rule=rule,
        tally=tally,
        simulated=simulated,
    )


def _as_answer(given: float | Answer) -> Answer:
    if isinstance(given, Answer):
        return given
    try:
        load = float(given)
    except (TypeError, ValueError) as error:
        raise InputError(f"Cannot read the answer {given!r}. Give a number.") from error
    return Answer(load)


def _from_table(table: pd.DataFrame, units: str) -> pd.Series:
    if not {"load", "unit"} <= set(table):
        raise InputError("A table of answers needs the columns load and unit. Add them.")
    return (table["load"] * (table["unit"].map(load_factor) / load_factor(units))).dropna()


def _lean(answers: list[Answer]) -> int:
    """Comments that point up, less those that point down."""
    return sum(int(np.sign(a.perhaps - a.load)) for a in answers if a.perhaps is not None)


def _tie_break(mean: float, counted: list[Answer], dropped: list[Answer]) -> tuple[float, str]:
    tests = {
        "the comments point": _lean(counted),
        "the dropped answers point": round(fmean(a.load for a in dropped) - mean, 8),
        "the comments on the dropped answers point": _lean(dropped),
    }
    for evidence, lean in tests.items():
        if lean:
            return lean, f"that is a tie, and {evidence} {'up' if lean > 0 else 'down'}"
    return 1, "that is a tie, and no evidence breaks it, so the higher value is taken"
