"""One maximum per site and winter: the preference order and the second coverage filter.

Bean et al. (2021), §4.5. Sites of several stations are merged here, by the same order.
"""

import calendar
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from snowtools.arguments import given_or_default, require_type
from snowtools.datasets.loading import load_records
from snowtools.density import Conversion, get_conversion
from snowtools.errors import InputError, SettingError
from snowtools.flags import Flag, Flags, error_flag, flag_column, in_words
from snowtools.maxima.candidates import (
    CANDIDATE,
    MIN_COVERED_WINTERS,
    Candidates,
    station_candidates,
)
from snowtools.maxima.rules import WinterRules
from snowtools.records import Record
from snowtools.records.frames import is_frame

MONTHS_MISSED = Flag(
    "months missed", "no reading in {months}, and not above the median (coverage filter 2)"
)
HEAVY_BUT_INCOMPLETE = Flag(
    "heavy but incomplete", "no reading in {months}; kept, being above the median"
)
_FEW_COVERED = Flag(
    "few covered winters",
    f"the station has fewer than {MIN_COVERED_WINTERS} winters with a reading in every peak "
    "month (coverage filter 1)",
)
_NO_READINGS = Flag("no readings", "no readings")


def winter_maxima(
    records: Any,
    *,
    conversion: str | Conversion = "default",
    rules: WinterRules | None = None,
    sites: Mapping[str, str] | None = None,
    input_units: str | None = None,
) -> pd.DataFrame:
    """Find each winter's largest load, and say why any winter is not to be used.

    Parameters
    ----------
    records : Record, Network, pandas or xarray object, or a list of them
        As `load_records` returns them, or data in memory as it takes them.
    conversion : str or Conversion, default "default"
        From depth to load; see `snowtools.density.get_conversion`.
    rules : WinterRules, optional
        Which days make a winter, and which winters count.
    sites : mapping, optional
        From station ids to the site into which they merge.
    input_units : str, optional
        The units of data in memory that state none, such as "in" or "depth=cm,swe=mm".

    Returns
    -------
    pandas.DataFrame
        site, winter, load in kPa, source ("swe" or "depth"), conversion (the formula, where the
        source is depth), station, kept and reason. A record that cannot be used has one row, with
        no winter, that says why.

    References
    ----------
    Bean et al. (2021), §4.3 and §4.5.

    Examples
    --------
    >>> from snowtools import load_records, winter_maxima
    >>> print(winter_maxima(load_records("kutahya"))["kept"].sum())
    40
    """
    candidates: list[Candidates] = []
    failures: dict[str, str] = {}
    if is_frame(records) or (isinstance(records, list | tuple) and any(map(is_frame, records))):
        records = load_records(records, input_units=input_units)
        failures |= records.failures
    elif input_units is not None:
        raise SettingError("Records already have their units. Give input_units to load_records.")
    given: Any = getattr(records, "records", records)
    conversion, rules = get_conversion(conversion), given_or_default("rules", rules, WinterRules)
    for record in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
        require_type("a record", record, Record, "the result of load_records(...)")
        try:
            candidates.append(station_candidates(record, conversion, rules))
        except InputError as error:
            failures[record.station.id] = str(error)
    return in_words(select_maxima(candidates, sites, failures))


def select_maxima(
    candidates: Sequence[Candidates],
    sites: Mapping[str, str] | None = None,
    failures: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """The table of `winter_maxima`, with `flags` in the place of its `reason`."""
    sites = sites or {}
    rows: np.ndarray = np.concatenate([np.empty(0, CANDIDATE), *(part.rows for part in candidates)])
    owner = np.repeat(np.arange(len(candidates)), [len(part.rows) for part in candidates])
    stations = np.array([part.station for part in candidates], object)
    codes, names = pd.factorize(np.array([sites.get(id_, id_) for id_ in stations], object))
    site, usable = codes[owner], np.array([part.usable for part in candidates], bool)[owner]

    load, read = rows["load"], ~np.isnan(rows["load"])
    preference = (load, rows["measured"], load > 0, rows["missing"] == 0, usable, read)
    order = np.lexsort((*preference, rows["winter"], site))
    is_last = np.ones(len(order), bool)
    is_last[:-1] = (np.diff(site[order]) != 0) | (np.diff(rows["winter"][order]) != 0)
    chosen = order[is_last]
    rows = rows[chosen]
    owner, site, usable, read = (array[chosen] for array in (owner, site, usable, read))

    counted = pd.Series(np.where(usable, rows["load"], np.nan))
    above_median = (counted > counted.groupby(site).transform("median")).to_numpy()
    uncovered = rows["missing"] != 0
    cases = (each.tolist() for each in (read, usable, rows["missing"], above_median))
    flags = flag_column(map(_coverage_flags, *cases))
    from_depth = read & ~rows["measured"]
    conversions = np.array([part.conversion for part in candidates], object)
    table = pd.DataFrame(
        {
            "site": names[site],
            "winter": pd.array(rows["winter"], "Int64"),
            "load": rows["load"],
            "source": np.array(["", "swe", "depth"], object)[read.astype(int) + from_depth],
            "conversion": np.where(from_depth, conversions[owner], ""),
            "station": stations[owner],
            "kept": read & usable & (~uncovered | above_median),
            "flags": flags,
        }
    )
    if not failures:
        return table
    failed = pd.DataFrame(
        [
            (sites.get(id_, id_), None, np.nan, "", "", id_, False, (error_flag("no maxima", why),))
            for id_, why in failures.items()
        ],
        columns=table.columns,
    )
    return pd.concat([table, failed.astype({"winter": "Int64"})], ignore_index=True)


@cache
def _coverage_flags(read: bool, usable: bool, missing: int, above_median: bool) -> Flags:
    if not (read and usable):
        return (_FEW_COVERED if read else _NO_READINGS,)
    season_order = (10, 11, 12, *range(1, 10))
    months = ", ".join(calendar.month_abbr[m] for m in season_order if missing >> m & 1)
    flag = HEAVY_BUT_INCOMPLETE if above_median else MONTHS_MISSED
    return (flag.of(months=months),) if missing else ()
