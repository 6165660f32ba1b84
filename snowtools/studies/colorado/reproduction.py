"""The records and rules with which we reproduce the paper."""

import calendar
import dataclasses
from functools import cache

import numpy as np
import pandas as pd

from snowtools.datasets import station_files
from snowtools.density.pairs import Pairs, pairs_of
from snowtools.errors import InputError
from snowtools.examples.records import cached_records
from snowtools.fitting import FitMethod, fit_maxima
from snowtools.maxima import WinterRules, winter_maxima
from snowtools.maxima.decisions import Decision
from snowtools.maxima.decisions_file import HeldDecisions
from snowtools.records import Record
from snowtools.studies.colorado.clustering import FIT
from snowtools.studies.colorado.method import ColoradoStudy, colorado_study
from snowtools.studies.colorado.snow_sites import CONVERSION
from snowtools.units import load_factor, load_unit

# The paper collected its data in March 2015. It drops short records and errors, and no winter for
# its gaps, so the national study's coverage filters are off.
PAPER_WINTERS = WinterRules(last_winter=2015, coverage=False)
# Fig. 3 compares the sites of the paper's basic analysis, which have 30 winters.
PAIRED_FIT = dataclasses.replace(FIT, min_winters=30)
# The paper removes errors of recording. Ours is Del Norte's 1,372 mm of water on one day, in a
# winter with 356 mm of snow. The other suspect winters may be true, and stay.
_DAY = int(np.datetime64("2013-11-23", "D").astype(int))
PAPER_REMOVALS = HeldDecisions().deciding([Decision("USC00052184", "swe", _DAY, _DAY, "remove")])
COPPER_MOUNTAIN = "415_CO_SNTL"
DAILY_PEAK = "daily peak"


def paper_records() -> tuple[Record, ...]:
    """Colorado's 25 long GHCN records, 120 SNOTEL stations and 207 snow courses; never a part."""
    daily = station_files(state="CO", whole=True)
    return cached_records(*daily, *station_files(state="CO", network="snow course", whole=True))


def paper_study() -> ColoradoStudy:
    """The study on `paper_records`, by the paper's rules for winters and for errors."""
    return _study(paper_records())


def paper_pairs() -> Pairs:
    """The winters of Figs. 2 and 3: those of snow courses and weather stations, to 2015.

    As in the paper, SNOTEL gives none. Its daily depths catch brief peaks that a course misses.
    """
    return pairs_until_2015(paper_records(), snotel=False)


@cache
def _study(records: tuple[Record, ...]) -> ColoradoStudy:
    return colorado_study(records, rules=PAPER_WINTERS, decisions=PAPER_REMOVALS)


@cache
def pairs_until_2015(records: tuple[Record, ...], *, snotel: bool) -> Pairs:
    """The pairs of the paper's winters, at the SNOTEL stations or at all the others."""
    last_day = f"{PAPER_WINTERS.last_winter}-06-30"
    return pairs_of(
        dataclasses.replace(record, values=early)
        for record in records
        if (record.station.network == "snotel") == snotel
        and len(early := record.values.loc[:last_day])
    )


def peaks_and_readings(
    record: Record, month: int = 4, day: int = 1, rules: WinterRules = PAPER_WINTERS
) -> pd.DataFrame:
    """Each winter's peak and its reading on one date, in kPa, indexed by winter.

    The columns are DAILY_PEAK and the date, such as "1 April".
    """
    date, name = f"{day} {calendar.month_name[month]}", record.station.name or record.station.id
    if record.step != "winter":
        dates = pd.DatetimeIndex(record.values.index)
        on_date = record.values[(dates.month == month) & (dates.day == day)].dropna(how="all")
    if record.step == "winter" or on_date.empty:
        raise InputError(f"{name} has no reading on {date}. Give a daily record, or another date.")
    one_a_winter = dataclasses.replace(rules, coverage=False)
    return pd.DataFrame(
        {
            DAILY_PEAK: _kept(record, rules),
            date: _kept(dataclasses.replace(record, values=on_date), one_a_winter),
        }
    )


def _kept(record: Record, rules: WinterRules) -> pd.Series:
    maxima = winter_maxima(record, conversion=CONVERSION, rules=rules)
    return maxima[maxima["kept"]].astype({"winter": int}).set_index("winter")["load"]


def fits_of_readings(
    readings: pd.DataFrame, fit: FitMethod = FIT, units: str = "psf"
) -> pd.DataFrame:
    """The tail fit of each column of `peaks_and_readings`, in the terms of Table 3."""
    series = [readings[name].dropna().to_numpy() for name in readings]
    tails, factor, unit = fit_maxima(series, fit).distribution, load_factor(units), load_unit(units)
    return pd.DataFrame(
        {
            "readings": readings.columns,
            "winters": list(map(len, series)),
            f"own median ({unit})": np.exp(tails.location) / factor,
            "own σ": tails.scale,
            f"50-year load ({unit})": tails.return_level(50) / factor,
        }
    )


def copper_mountain() -> Record:
    """The paper's SNOTEL example, whose printed fit is near that of its readings of 1 April."""
    return next(record for record in paper_records() if record.station.id == COPPER_MOUNTAIN)
