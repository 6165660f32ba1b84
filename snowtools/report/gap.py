"""Why a Category II load from records is not the national study's: the level, and the tail."""

from typing import NamedTuple

import pandas as pd

from snowtools.report.text import load_text

CLOSER_TO_CODE = (
    "The national study is closer to the building code, since ASCE 7-22's ground snow loads were "
    "derived from it. The values shown here are still not the code's."
)


class Gap(NamedTuple):
    """Ours less the study's, in one unit of load. `by_level` and `by_tail` add up to `whole`.

    `by_level` is what the 50-year load would change at the study's own tail. A tail is measured
    by the Category II load over the 50-year load.
    """

    whole: float
    by_level: float
    by_tail: float
    our_tail: float
    their_tail: float

    @classmethod
    def between(cls, ours: pd.Series, theirs: pd.Series) -> "Gap | None":
        """From two rows with `load_50` and `rtl_II`; None unless all four are above zero."""
        if not all(row[name] > 0 for row in (ours, theirs) for name in ("load_50", "rtl_II")):
            return None
        our_tail, their_tail = (row["rtl_II"] / row["load_50"] for row in (ours, theirs))
        by_level = (ours["load_50"] - theirs["load_50"]) * their_tail
        whole = ours["rtl_II"] - theirs["rtl_II"]
        return cls(whole, by_level, whole - by_level, our_tail, their_tail)


def gap_text(ours: pd.Series, theirs: pd.Series, unit: str, subject: str, other: str) -> str:
    """`subject` is such as 'The records give', and `other` such as 'the map'."""
    if (gap := Gap.between(ours, theirs)) is None:
        return ""

    def printed(load: float) -> float:
        return float(load_text(load, unit))

    # From the figures as they are printed, so that a reader's own sums agree.
    whole, by_level = printed(ours["rtl_II"]) - printed(theirs["rtl_II"]), printed(gap.by_level)

    def amount(load: float) -> str:
        return f"{load_text(round(abs(load), 6), unit)} {unit}"

    def effect(load: float) -> str:
        return f"{'raises' if load > 0 else 'lowers'} it by {amount(load)}"

    return (
        f"{subject} {amount(whole)} ({100 * abs(gap.whole) / theirs['rtl_II']:.0f} %) "
        f"{'more' if gap.whole > 0 else 'less'} than {other} for Category II. The 50-year load, "
        f"{load_text(ours['load_50'], unit)} against {amount(theirs['load_50'])}, "
        f"{effect(by_level)}. The tail {effect(whole - by_level)}: Category II is "
        f"{gap.our_tail:.2f} times the 50-year load, against {gap.their_tail:.2f}."
    )
