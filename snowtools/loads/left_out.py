"""What a method that leaves out gross errors owes its user: their list, and the load with them."""

import numpy as np
import pandas as pd

from snowtools.flags import Flag, named_winters
from snowtools.loads.flags import LoadSizes, add_flag, add_remark
from snowtools.loads.methods import study
from snowtools.loads.review import Findings, Review
from snowtools.loads.settings import Settings
from snowtools.loads.table import all_loads, load_columns
from snowtools.loads.winter_flags import naming_screens
from snowtools.maxima.readings import as_read
from snowtools.units import load_factor

_SHOWN = ["load_50", "rtl_II"]
_MATERIAL_CHANGE = 0.1
_SLIGHT = Flag("error left out", "suspect maximum left out in {winters} ({screens})")
_MATERIAL = Flag(_SLIGHT.kind, _SLIGHT.wording + ": review the readings with `snowtools screen`")


def add_loads_with_errors(table: pd.DataFrame, review: Review, settings: Settings) -> pd.DataFrame:
    """`table` with `left_out_errors`, and the loads that those errors would give."""
    columns = [f"{name}_with_errors" for name in _SHOWN]
    table = table.assign(left_out_errors="", **dict.fromkeys(columns, np.nan))
    found = {each.station.id: each for each in review.findings if each.left_out}
    if not found:
        return table
    stations = [each.with_errors for each in review.summaries if each.with_errors]
    fits = study(settings.method).fit_sites(stations, settings)
    loads = all_loads(fits.distribution, settings.scenario, [50])
    by_site = pd.DataFrame(loads, fits.sites["site"], load_columns([50]))[_SHOWN]
    fifty, category_two = by_site.to_numpy().T
    by_site["rtl_II"] = by_site["rtl_II"].mask(
        LoadSizes(fifty, category_two, settings.scenario).absurd
    )
    table[columns] = by_site.reindex(table["site"]).to_numpy() / load_factor(settings.units)

    affected = table["site"].isin(found).to_numpy()
    table.loc[affected, "left_out_errors"] = [_listed(found[s]) for s in table["site"][affected]]
    without, with_them = table[_SHOWN].to_numpy(), table[columns].to_numpy()
    slight = (np.abs(with_them - without) <= _MATERIAL_CHANGE * without).all(axis=1)

    def each(flag: Flag, rows: np.ndarray) -> list[Flag]:
        errors = (found[site].left_out for site in table["site"][rows])
        return [
            naming_screens(flag, [(w, s.screens) for s in e for w in s.winters]) for e in errors
        ]

    add_flag(table, affected & ~slight, each(_MATERIAL, affected & ~slight), failed_too=True)
    add_remark(table, affected & slight, each(_SLIGHT, affected & slight))
    return table


def error_notes(table: pd.DataFrame) -> list[str]:
    if "left_out_errors" not in table:
        return []
    return [_note(row) for _, row in table[table["left_out_errors"] != ""].iterrows()]


def _listed(found: Findings) -> str:
    texts = []
    for error in sorted(found.left_out, key=lambda each: each.first):
        quantity, size = as_read(found.read_as, error.element, error.largest_mm)
        texts.append(
            f"{quantity} {'of' if error.readings == 1 else 'up to'} {size} in "
            f"{named_winters(error.winters)} ({error.screens})"
        )
    return "; ".join(texts)


def _note(site: pd.Series) -> str:
    def load(name: str) -> str:
        value = site[f"{name}_with_errors"]
        return "none" if np.isnan(value) else f"{float(f'{value:.3g}'):,g} {site['unit']}"

    return (
        f"{site['site']}: left out as gross errors: {site['left_out_errors']}. With them, the "
        f"50-year load is {load('load_50')} and the Category II load {load('rtl_II')}. A decision "
        "to keep a reading puts it back."
    )
