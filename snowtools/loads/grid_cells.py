"""Rows of winter maxima to a table of loads, one row for each cell of a grid."""

import numpy as np
import pandas as pd

from snowtools.fitting import Distribution, FitMethod, fit_maxima
from snowtools.fitting.distribution import PARAMETERS
from snowtools.fitting.exceptional import EXCEPTIONAL_RATIO, exceptional_ratio
from snowtools.fitting.trends import linear_trend
from snowtools.flags import Flag
from snowtools.loads.flags import add_flag, add_remark, overrule
from snowtools.loads.methods import METHODS, study
from snowtools.loads.settings import Settings
from snowtools.loads.table import load_table
from snowtools.loads.winter_flags import flag_cells
from snowtools.maxima import WinterRules
from snowtools.maxima.gross_errors import gross_errors
from snowtools.maxima.levels import heights
from snowtools.maxima.readings import readings_of
from snowtools.maxima.screens import screen_readings
from snowtools.records import Record, Source, Station
from snowtools.units import KPA_PER_MM_WATER, load_factor

PERIODS = (50, 190, 475)  # The last two are exceeded with a chance of 10 % in 20 and in 50 years.
SNOW_FREE_MM = 5.0  # as in Temel (2020)

_SNOW_FREE = Flag(
    "snow-free",
    f"no winter has over {SNOW_FREE_MM:g} mm of water, so the cell counts as snow-free and its "
    "targeted loads only make up for dead load (the model leaves out ASCE 7's 1.4 D, which would "
    "govern)",
)
_EXCEPTIONAL = Flag("exceptional load", "the largest load is exceptional, and was kept")
_LEFT_OUT = Flag(
    "error left out",
    "suspect maximum of {largest:.3g} {unit} left out in {winters} (if it were kept, the 50-year "
    "load would be {fifty:.3g} {unit}): check the grid",
)


def cell_fit(settings: Settings) -> FitMethod:
    return settings.fit or study(settings.method).FIT


def fit_cells(
    maxima: np.ndarray, winters: np.ndarray, method: str, fit: FitMethod
) -> tuple[pd.DataFrame, Distribution]:
    """For rows of maxima in kPa: their winters, status, flags and remarks; and their fits."""
    if method == "pooled":
        return study(method).fit_cells(maxima, winters, fit)
    fitted = fit_maxima(maxima, fit, strict=False)
    return fitted.verdicts(), fitted.distribution


def cell_table(
    maxima: np.ndarray, winters: np.ndarray, settings: Settings
) -> tuple[pd.DataFrame, np.ndarray]:
    """A row for each row of maxima in kPa; and the maxima without those that were left out."""
    method, fit, pooled = settings.method, cell_fit(settings), settings.method == "pooled"
    errors = np.zeros(maxima.shape, bool)
    if METHODS[method].leaves_out_errors:
        errors = _gross_errors(maxima, winters)
    kept = np.where(errors, np.nan, maxima)
    cells, distribution = fit_cells(kept, winters, method, fit)
    flag_cells(cells, kept, winters, settings.rules)
    _flag_errors(cells, maxima, errors, winters, settings)

    # The pooled method has its own answer where snow is light or absent.
    bare = np.fmax.reduce(kept, axis=1) <= SNOW_FREE_MM * KPA_PER_MM_WATER * (1 + 1e-6)
    bare &= (cells["winters"].to_numpy() >= fit.min_winters) & (not pooled)
    parameters = distribution.to_table()
    parameters.loc[bare, list(PARAMETERS)] = [np.nan, np.nan, np.nan, 1.0]
    overrule(cells, bare, None, "ok")
    shortest = study(method).SHORTEST_PERIOD if pooled else fit.shortest_period
    table = load_table(
        cells,
        Distribution.from_table(parameters),
        settings,
        usual_periods=PERIODS,
        shortest=shortest,
    )
    # Its flags compare the targeted load with a 50-year load, which is zero here.
    overrule(table, bare, _SNOW_FREE, "ok")
    ratio = np.where(bare, np.nan, exceptional_ratio(kept, study("turkey").FIT if pooled else fit))
    add_remark(table, ratio > EXCEPTIONAL_RATIO, _EXCEPTIONAL)

    loads = pd.DataFrame(kept / load_factor(settings.units))
    mean, deviation = loads.mean(axis=1), loads.std(axis=1)
    trend = linear_trend(loads, winters)
    return table.drop(columns="unit").assign(
        mean=mean,
        deviation=deviation,
        cov=(deviation / mean).mask(bare),
        change=trend["change"],
        change_p_value=trend["p_value"],
        exceptional_ratio=ratio,
        **{name: parameters[name] for name in PARAMETERS},
    ), kept


def _gross_errors(maxima: np.ndarray, winters: np.ndarray) -> np.ndarray:
    """As in a station's table of maxima. Only a winter far above the rest, or a code, is one."""
    ordered = np.sort(np.where(maxima > 0, maxima, np.nan), axis=1)
    recurring = (ordered[:, 2:] == ordered[:, :-2]).any(axis=1)
    errors = np.zeros(maxima.shape, bool)
    for row in np.flatnonzero(recurring | heights(maxima).detached.any(axis=1)):
        water = pd.DataFrame({"swe_mm": maxima[row] / KPA_PER_MM_WATER}, winters)
        record = Record(Station(""), water, Source("", ""), "winter")
        series = readings_of(record, WinterRules())
        bits = screen_readings(record, series)["swe"]
        errors[row, series["swe"].rows] = gross_errors(record, series["swe"], bits)
    return errors


def _flag_errors(
    cells: pd.DataFrame,
    maxima: np.ndarray,
    errors: np.ndarray,
    winters: np.ndarray,
    settings: Settings,
) -> None:
    """Each flag gives what was left out, and the load with it."""
    if not (rows := errors.any(axis=1)).any():
        return
    _, with_errors = fit_cells(maxima[rows], winters, settings.method, cell_fit(settings))
    unit, factor = settings.units, load_factor(settings.units)
    cases = zip(
        errors[rows], maxima[rows] / factor, with_errors.return_level(50) / factor, strict=True
    )
    flags = (
        _LEFT_OUT.of(
            winters[wrong], largest=float(loads[wrong].max()), fifty=float(fifty), unit=unit
        )
        for wrong, loads, fifty in cases
    )
    add_flag(cells, rows, flags, failed_too=True)
