"""One station's candidate maxima, and the first coverage filter (Bean et al. 2021, §4.3.1)."""

from dataclasses import dataclass

import numpy as np

from snowtools.density.conversion import Conversion, conversion_for
from snowtools.errors import InputError
from snowtools.maxima.rules import WinterRules
from snowtools.records import Record
from snowtools.records.model import day_numbers, winter_of
from snowtools.units import KPA_PER_MM_WATER, PSF

DEEP_SNOW = 50 * PSF
MIN_COVERED_WINTERS = 5
_SURVEY_MONTHS = 3  # of the peak months: surveys are monthly at best (§5.2)

# `missing` has bit m set for each peak month m without a reading, if the winter is not covered.
CANDIDATE = np.dtype([("winter", "i8"), ("load", "f8"), ("measured", "?"), ("missing", "i8")])


@dataclass(frozen=True, eq=False)
class Candidates:
    """Up to two maxima a winter, from water equivalent and from depth; small and picklable.

    A winter inside the record that has no reading has one row, whose load is NaN.
    """

    station: str
    conversion: str
    rows: np.ndarray  # of CANDIDATE
    usable: bool  # enough winters are covered


def station_candidates(record: Record, conversion: Conversion, rules: WinterRules) -> Candidates:
    if record.station.latitude < -10 and 7 not in rules.months and record.step != "winter":
        raise InputError(
            f"{record.station.id} is in the southern hemisphere, where {rules.season} misses the "
            "winter. Set the season, for example --season 4-12 "
            "(rules=WinterRules(first_month=4, last_month=12))."
        )
    starts, winters, months = _months_read(record, rules)
    in_season = np.zeros(13, bool)
    in_season[[0, *rules.months]] = True
    wanted = in_season[months]
    if rules.first_winter is not None:
        wanted &= winters >= rules.first_winter
    if rules.last_winter is not None:
        wanted &= winters <= rules.last_winter

    conversion = conversion_for(record, conversion)
    parts = [np.empty(0, CANDIDATE)]
    for measured, series in _load_series(record, conversion, rules).items():
        loads = np.fmax.reduceat(series, starts)
        read = wanted & ~np.isnan(loads)
        parts.append(_largest_by_winter(winters[read], months[read], loads[read], measured))
    rows = np.concatenate(parts)
    if not len(rows):
        raise InputError(
            f"{record.station.id} has no snow reading within the rules ({rules}). "
            "Check the record, or widen the rules."
        )

    filtered = rules.coverage and record.step != "winter"
    rows["missing"] = _missing_months(rows, record, rules) if filtered else 0
    covered = len(set(rows["winter"][rows["missing"] == 0].tolist()))
    span = winters[wanted]
    empty_winters = sorted(set(range(span[0], span[-1] + 1)) - set(rows["winter"].tolist()))
    empty = np.zeros(len(empty_winters), CANDIDATE)
    empty["winter"], empty["load"] = empty_winters, np.nan
    usable = not filtered or covered >= MIN_COVERED_WINTERS
    return Candidates(record.station.id, conversion.name, np.concatenate([rows, empty]), usable)


def _months_read(record: Record, rules: WinterRules) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each month that has rows: its first row, its winter, and its number.

    In a record that already holds winter maxima, each row is a month 0.
    """
    index = record.values.index
    if record.step == "winter" or index.empty:
        return np.arange(len(index)), index.to_numpy(np.int64), np.zeros(len(index), np.int64)
    days = day_numbers(index)
    first, last = days[[0, -1]].astype("datetime64[D]").astype("datetime64[M]")
    month = np.timedelta64(1, "M")
    calendar = np.arange(first, last + month, month)
    starts = np.searchsorted(days, calendar.astype("datetime64[D]").view(np.int64))
    read = np.diff(starts, append=len(days)) > 0
    years, months = np.divmod(calendar[read].view(np.int64), 12)
    first_month = rules.first_month if rules.first_month > rules.last_month else 1
    return starts[read], winter_of(years + 1970, months + 1, first_month), months + 1


def _load_series(
    record: Record, conversion: Conversion, rules: WinterRules
) -> dict[bool, np.ndarray]:
    """Loads by row, keyed by whether they were measured."""
    series = {}
    for measured, column, excluded in ((True, "swe_mm", "depth"), (False, "depth_mm", "swe")):
        if column not in record.values or rules.source == excluded:
            continue
        readings = record.values[column].to_numpy(float)
        if (readings < 0).any() or np.isinf(readings).any():
            raise InputError(
                f"{record.station.id} has a negative or infinite {column}. "
                "Correct it or mark it as missing."
            )
        if np.isnan(readings).all():
            continue
        try:
            series[measured] = readings * KPA_PER_MM_WATER if measured else conversion.loads(record)
        except InputError as error:
            if not series:
                raise
            raise InputError(
                f"{error} Or use its water equivalent alone: --source swe "
                '(rules=WinterRules(source="swe")).'
            ) from error
    return series


def _largest_by_winter(
    winters: np.ndarray, months: np.ndarray, loads: np.ndarray, measured: bool
) -> np.ndarray:
    starts = np.flatnonzero(np.append(True, winters[1:] != winters[:-1])[: len(winters)])
    rows = np.empty(len(starts), CANDIDATE)
    rows["winter"], rows["measured"] = winters[starts], measured
    rows["load"] = np.maximum.reduceat(loads, starts)
    rows["missing"] = ~np.bitwise_or.reduceat(1 << months, starts)
    return rows


def _missing_months(rows: np.ndarray, record: Record, rules: WinterRules) -> np.ndarray:
    winters, position = np.unique(rows["winter"], return_inverse=True)
    largest = np.zeros(len(winters))
    np.maximum.at(largest, position, rows["load"])
    peak = set(rules.peak_months(deep=bool(np.median(largest) > DEEP_SNOW)))
    if record.step == "survey":
        peak = {*rules.peak_months(deep=True), *rules.peak_months(deep=False)}
    missing = rows["missing"] & sum(1 << month for month in peak)
    if record.step == "survey":
        missing[len(peak) - np.bitwise_count(missing) >= min(_SURVEY_MONTHS, len(peak))] = 0
    return missing
