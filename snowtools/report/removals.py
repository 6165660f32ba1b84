"""A reviewer's removals in words: which winters, for what reason, and with what effect."""

import pandas as pd

from snowtools.flags import named_winters
from snowtools.loads.comparison import with_nothing_removed
from snowtools.loads.evidence import site_records
from snowtools.loads.removals import removed_winters
from snowtools.loads.result import Result, Site
from snowtools.report.text import load_text

_MOST_REASONS = 8  # The report's table of removed readings has them all.


def removal_cautions(result: Result, site: Site | None = None) -> list[str]:
    """The first has the effect on the loads. Without a `site`, the result's first is meant."""
    site, unit = site or result.site_at(0), result.units
    removed = removed_winters(result, site).query("reviewed")
    if removed.empty:
        return []
    heaviest = max(removed["reported"].max(), site.maxima["load"][site.maxima["kept"]].max())
    groups = removed.groupby([removed["load"].isna(), "reason"], sort=False)
    said = [_removal(rows, heaviest, unit) for _, rows in groups]
    effect = _effect(result, site)
    if len(said) == 1:
        return [f"{said[0]} {effect}".strip()]
    whole = f"The reviewer removed readings in {named_winters(removed['winter'])}. {effect}"
    return [whole.strip(), *said[:_MOST_REASONS]]


def _removal(rows: pd.DataFrame, heaviest: float, unit: str) -> str:
    largest, one = rows.loc[rows["reported"].idxmax()], len(rows) == 1
    winters = f"winter{'' if one else 's'} {named_winters(rows['winter'])}"
    why = f"for this reason: “{largest['reason']}”" if largest["reason"] else "and gave no reason"
    had = f"{'It' if one else 'The largest'} had {load_text(largest['reported'], unit)} {unit}"
    had += ", the heaviest load on record" * bool(largest["reported"] == heaviest)
    if pd.isna(largest["load"]):
        return f"The reviewer removed {winters}, {why}. {had}."
    now = f"{load_text(largest['load'], unit)} {unit}"
    return f"The reviewer removed some readings of {winters}, {why}. {had}, and now has {now}."


def _effect(result: Result, site: Site) -> str:
    before = with_nothing_removed(result, site_records(result, site)[0])
    if before is None or pd.isna(before["rtl_II"] + site.row["rtl_II"]):
        return ""
    changes = (
        f"the {label} load from {load_text(before[name], result.units)} to "
        f"{load_text(site.row[name], result.units)} {result.units}"
        for name, label in (("rtl_II", "Category II"), ("load_50", "50-year"))
    )
    return f"The decisions change {', and '.join(changes)}."
