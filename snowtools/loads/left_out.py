"""What a method that leaves out gross errors owes its user: their list, and the load with them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from snowtools.flags import named_winters
from snowtools.loads.flags import LoadSizes, add_flag, add_remark
from snowtools.loads.methods import study
from snowtools.loads.review import Review
from snowtools.loads.settings import Settings
from snowtools.loads.table import all_loads, load_columns
from snowtools.loads.winter_flags import suspect_words
from snowtools.maxima.suspects import Suspect
from snowtools.units import load_factor

_SHOWN = ["load_50", "rtl_II"]
_MATERIAL_CHANGE = 0.1


def with_errors_shown(
    table: pd.DataFrame, review: Review, settings: Settings
) -> tuple[pd.DataFrame, list[str]]:
    """`table` with `left_out_errors` and the loads with those errors; and a note on each site."""
    columns = [f"{name}_with_errors" for name in _SHOWN]
    table = table.assign(left_out_errors="", **dict.fromkeys(columns, np.nan))
    found = {each.station.id: each for each in review.findings if each.left_out}
    if not found:
        return table, []
    records = [each.with_errors for each in found.values()]
    fits = study(settings.method).fit_sites(records, settings)
    loads = all_loads(fits.distribution, settings.scenario, [50])
    by_site = pd.DataFrame(loads, fits.sites["site"], load_columns([50]))[_SHOWN]
    fifty, category_two = by_site.to_numpy().T
    by_site["rtl_II"] = by_site["rtl_II"].mask(
        LoadSizes(fifty, category_two, settings.scenario).absurd
    )
    table[columns] = by_site.reindex(table["site"]).to_numpy() / load_factor(settings.units)

    errors = [found[site].left_out if site in found else () for site in table["site"]]
    table["left_out_errors"] = list(map(_listed, errors))
    affected = (table["left_out_errors"] != "").to_numpy()
    without, with_them = table[_SHOWN].to_numpy(), table[columns].to_numpy()
    slight = (np.abs(with_them - without) <= _MATERIAL_CHANGE * without).all(axis=1)
    texts = np.array([_in_short(each) if each else "" for each in errors], object)
    remedy = ": review it with `snowtools screen`"
    add_flag(table, affected & ~slight, texts + remedy, failed_too=True)
    add_remark(table, affected & slight, texts)
    return table, [_note(row) for _, row in table[affected].iterrows()]


def _listed(errors: Sequence[Suspect]) -> str:
    return "; ".join(
        f"{'depth' if s.element == 'depth' else 'water equivalent'} "
        f"{'of' if s.readings == 1 else 'up to'} {s.largest_mm:,.0f} mm in "
        f"{named_winters(s.winters)} ({s.screens})"
        for s in sorted(errors, key=lambda s: s.first)
    )


def _in_short(errors: Sequence[Suspect]) -> str:
    found = [(winter, s.screens) for s in errors for winter in s.winters]
    return f"suspect maximum left out in {suspect_words(found)}"


def _note(site: pd.Series) -> str:
    def load(name: str) -> str:
        value = site[f"{name}_with_errors"]
        return "none" if np.isnan(value) else f"{float(f'{value:.3g}'):,g} {site['unit']}"

    return (
        f"{site['site']}: left out as gross errors: {site['left_out_errors']}. With them, the "
        f"50-year load is {load('load_50')} and the Category II load {load('rtl_II')}. A decision "
        "to keep a reading puts it back."
    )
