"""From parsed columns to a Record: the rules that hold whatever the format."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any, Literal

import numpy as np
import pandas as pd

from snowtools.errors import InputError
from snowtools.records import limits
from snowtools.records.model import COLUMNS, Record, Source, Station, winter_of, years_and_months
from snowtools.records.network import Network
from snowtools.records.questions import NoSnowError, failure

Step = Literal["daily", "survey", "winter"]

SNOW = ("depth_mm", "swe_mm")
LABELS = {
    "depth_mm": "snow depth",
    "swe_mm": "water equivalent",
    "precipitation_mm": "precipitation",
    "tmax_c": "maximum temperature",
    "tmin_c": "minimum temperature",
    "tmean_c": "mean temperature",
    "wind_m_s": "wind speed",
}
_SECONDS_A_DAY = 86_400
_FEWEST_DEPTHS_FOR_ZERO_RULE = 30


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def make_record(
    station: Station,
    times: np.ndarray,
    columns: Mapping[str, np.ndarray],
    source: Source,
    *,
    step: Step = "daily",
    notes: Iterable[str] = (),
) -> Record:
    """`times` are days from 1970, or years when `step` is "winter", in any order."""
    notes = list(notes)
    names = [name for name in COLUMNS if name in columns]
    values = np.array([columns[name] for name in names], float).reshape(len(names), len(times))
    _drop_negatives(names, values, step, notes)
    if not (times[1:] > times[:-1]).all():
        times, values = _one_row_each(times, values, step, notes)

    present = ~np.isnan(values)
    if not (filled := present.any(axis=1)).all():
        names = [name for name, has_values in zip(names, filled, strict=True) if has_values]
        values = values[filled]
    if not set(names) & set(SNOW):
        raise NoSnowError(
            f"{station.id} has no value of snow depth (SNWD) or water equivalent (WESD, WTEQ). "
            "Choose a station or an export that has one of them.",
            ((station.id, source.path),),
        )
    if step == "winter":
        index = pd.Index(times, name="winter")
    else:
        if not (observed := present.any(axis=0)).all():
            times, values = times[observed], values.compress(observed, axis=1)
        index = pd.DatetimeIndex((times * _SECONDS_A_DAY).view("datetime64[s]"), name="date")
    if step == "daily" and names[0] == "depth_mm":
        _fill_unrecorded_zeros(index, names, values, notes)
    table = pd.DataFrame(
        values.T, index=index, columns=_column_index(tuple(names)).view(), copy=False
    )
    return Record(station, table, source, step, tuple(notes))


def grouped(stations: np.ndarray) -> dict[Any, np.ndarray]:
    """The row numbers of each station, in the order in which the stations first appear."""
    codes, distinct = pd.factorize(stations)
    limits.require_within(len(distinct), limits.MAX_STATIONS_IN_FILE, "stations")
    rows = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    return dict(zip(distinct, rows, strict=True))


def each_station(makers: Iterable[tuple[str, Callable[[], Record]]], path: str) -> Network:
    """Make each named station's record; one that fails does not take the others with it."""
    records = []
    failures: dict[str, str] = {}
    for name, make in makers:
        try:
            records.append(make())
        except InputError as error:
            failures[name] = failure(path, error)
    return Network(tuple(records), failures)


@cache
def _column_index(names: tuple[str, ...]) -> pd.Index:
    """Building this anew would take a tenth of the time in which a station is read."""
    return pd.Index(list(names))


def _drop_negatives(names: list[str], values: np.ndarray, step: Step, notes: list[str]) -> None:
    """Sensors drift below zero now and then; a negative maximum can only be a mistake."""
    for name, column in zip(names, values, strict=True):
        if name.endswith("_c") or not (negative := column < 0).any():
            continue
        found = counted(int(negative.sum()), f"negative {LABELS[name]} value")
        if name in SNOW and (step == "winter" or negative.sum() > (column >= 0).sum()):
            raise InputError(
                f"{found}, but snow cannot be negative. Correct the values, "
                "or say what they mean with --missing-code, --trace-code or --no-snow-code."
            )
        column[negative] = np.nan
        notes.append(f"{found} treated as missing.")


def _one_row_each(
    times: np.ndarray, values: np.ndarray, step: Step, notes: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """Sort, and let the largest value stand for a date that has several."""
    order = np.argsort(times, kind="stable")
    times, values = times[order], values[:, order]
    starts = np.flatnonzero(np.r_[True, times[1:] > times[:-1]])
    if len(starts) == len(times):
        return times, values
    largest = np.fmax.reduceat(values, starts, axis=1)
    differing = (largest > np.fmin.reduceat(values, starts, axis=1)).any(axis=0)
    if step == "winter" and differing.any():
        raise InputError(
            f"winter {times[starts][differing][0]} appears more than once with different values. "
            "Give one maximum a winter; name the stations in a 'site' column, "
            "or name the column that dates the rows, as with --column date=HEADING or doy=HEADING."
        )
    note = f"{counted(len(times) - len(starts), 'repeated row')} merged"
    if differing.any():
        note += f"; on {counted(int(differing.sum()), 'date')} they differ, and the largest is kept"
    notes.append(note + ".")
    return times[starts], largest


def with_unrecorded_zeros(record: Record) -> Record:
    """For a record joined from files that were each too short for the rule below."""
    names, notes = list(record.values), list(record.notes)
    if record.step != "daily" or names[0] != "depth_mm":
        return record
    values = record.values.to_numpy().T.copy()
    _fill_unrecorded_zeros(record.values.index, names, values, notes)
    table = pd.DataFrame(values.T, record.values.index, names)
    return replace(record, values=table, notes=tuple(dict.fromkeys(notes)))


def _fill_unrecorded_zeros(
    dates: pd.Index, names: list[str], values: np.ndarray, notes: list[str]
) -> None:
    """Some services report depth only when there is snow. docs/data.md states the rule."""
    depth = values[0]
    if (depth == 0).any():
        return
    reported = depth > 0
    span = (dates[-1] - dates[0]).days + 1
    if not _FEWEST_DEPTHS_FOR_ZERO_RULE <= reported.sum() < 0.9 * span or span <= 366:
        return
    winters = winter_of(*years_and_months(dates))
    bare = ~reported & np.isin(winters, winters[reported])
    if "swe_mm" in names:
        bare &= ~(values[1] > 0)
    depth[bare] = 0.0
    applied = (
        f"In winters with a depth report, {counted(int(bare.sum()), 'day')} with other "
        "observations but no depth count as snow-free."
        if bare.any()
        else "Days without a depth stay missing, so winters may fail the coverage rules."
    )
    notes.append(
        f"This station never records zero depth. {applied} Winters with no depth report stay "
        "missing; if some were snow-free, the loads are too high."
    )
