"""Winter maxima of every cell of a grid, a block at a time, so that its size does not matter."""

import calendar
import warnings

import numpy as np
import pandas as pd
import xarray as xr
from scipy import ndimage

from snowtools.errors import InputError, SettingError, SnowtoolsWarning
from snowtools.flags import Flag
from snowtools.maxima.grid_blocks import read_peaks
from snowtools.maxima.rules import WinterRules
from snowtools.maxima.season import misses_peaks
from snowtools.records import cf
from snowtools.records.grids import SnowGrid
from snowtools.records.model import winter_of, years_and_months
from snowtools.units import KPA_PER_MM_WATER

DAYS_NEEDED = 0.8  # of each month that a winter must have
GAPS_ALLOWED = 0.05  # of a winter's time steps, in one cell
# ERA5 holds glaciers at 10 m of water, and interpolation spreads a share of that to other cells.
GLACIER_PEAK_MM, GLACIER_FLOOR_MM = 5000.0, 500.0
LASTING_SNOW_MM = 10.0
TROPICS = 15.0  # degrees within which either hemisphere's season will do
_NORTHERN_CORE, _SOUTHERN_CORE = {12, 1, 2, 3}, {6, 7, 8, 9}
MONTHLY_WARNING = (
    "The grid holds monthly values, not daily ones. A monthly mean is below the month's peak, so "
    "the maxima and loads are too low. Download daily or hourly values for design."
)
YEARLY_WARNING = (
    "The grid holds one value a year, and does not say that it is the maximum. If it is not, the "
    "loads are too low. If it is, give the variable the attribute cell_methods = 'time: maximum'."
)
STATISTIC_WARNING = (
    "The grid's cell_methods say that its values are neither readings nor maxima of the snow on "
    "the ground, so the loads are likely wrong. Use daily values, or correct that attribute."
)
_MONTHLY = Flag("monthly values", "the maxima come from monthly values, so the loads are too low")
_YEARLY = Flag(
    "yearly values",
    "the grid has one value a year, so the loads are too low unless it is the maximum",
)
_STATISTIC = Flag(
    "not peaks", "the maxima come from each time step's {statistic}, which is not its peak"
)
PEAK_WARNINGS = {
    _MONTHLY.kind: MONTHLY_WARNING,
    _YEARLY.kind: YEARLY_WARNING,
    _STATISTIC.kind: STATISTIC_WARNING,
}


def missed_peaks(grid: SnowGrid) -> Flag | None:
    """Why the grid's values may miss every winter's peak. PEAK_WARNINGS says it at length."""
    if grid.statistic == "maximum":
        return None
    if grid.monthly:
        return _MONTHLY
    if cf.misses_peaks(grid.statistic, grid.times):
        return _STATISTIC.of(statistic=grid.statistic)
    return None if grid.winters is None else _YEARLY


def season_of(grid: SnowGrid) -> WinterRules:
    """October to June, or April to December for a grid that lies mostly south of the equator."""
    return WinterRules(first_month=4, last_month=12) if _southern(grid) else WinterRules()


def _southern(grid: SnowGrid) -> bool:
    return bool(grid.latitude.mean() < -1e-6)


def grid_maxima(
    grid: SnowGrid,
    rules: WinterRules | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> xr.Dataset:
    """Each cell's winter maxima in kPa, as `maxima` (winter, latitude, longitude).

    A winter is complete with readings on 80 % of the days of December to March (June to September
    in the south) and of every other month of the season that most of the grid's winters have;
    `incomplete` says what it lacks. In one cell it may lack 5 % of its steps. An incomplete winter
    is NaN unless it is above the cell's median, as at stations (Bean et al. 2021, §4.5).
    `masked` says why a cell has no maxima at all, and `caution` why they may be too high;
    `out_of_season`, `cut_off` and `wrapped` say that they are too low. A grid with one value a year
    has its own seasons, and all its winters are complete.
    The blocks are read in this process, or by `workers` processes or the dask `scheduler`.
    """
    rules = rules or season_of(grid)
    if rules.source == "depth":
        raise SettingError("A grid is read as water equivalent. Leave the source out.")
    if flag := missed_peaks(grid):
        warnings.warn(PEAK_WARNINGS[flag.kind], SnowtoolsWarning, stacklevel=2)
    years, months = years_and_months(grid.times)
    crosses_new_year, yearly = rules.first_month > rules.last_month, grid.winters is not None
    winter = winter_of(years, months, rules.first_month if crosses_new_year else 1)
    winter = winter if grid.winters is None else grid.winters
    in_season = np.isin(months, rules.months) | yearly
    used = (
        in_season & (winter >= (rules.first_winter or 0)) & (winter <= (rules.last_winter or 9999))
    )
    if not used.any():
        raise InputError(
            f"The grid, from {grid.times[0]:%Y-%m-%d} to {grid.times[-1]:%Y-%m-%d}, has no reading "
            f"in the winters asked for ({rules}). Change the season or the winters."
        )
    winters = np.arange(winter[used].min(), winter[used].max() + 1)
    row_of_step = np.where(used, winter - winters[0], -1)
    incomplete, absent = _incomplete_winters(grid, rules, row_of_step, months)

    if scheduler is None and workers is None:
        workers = 1  # Reading is quick, so processes would cost more to start than they save.
    # The months after each winter's season are a second set of rows.
    count, preceding = len(winters), years - (months <= rules.last_month) - winters[0]
    after = ~in_season & (preceding >= 0) & (preceding < count)
    rows = np.where(after, count + preceding, row_of_step)
    found = read_peaks(grid, rows, 2 * count, workers, scheduler, progress)
    peaks, gaps, later = found.highest[:count], found.gaps[:count], found.highest[count:]
    daily = not (grid.monthly or yearly)
    out_of_season = misses_peaks(peaks, later, (~np.isnan(peaks)).sum(axis=0))
    masked, caution = _suspect_cells(grid, rules, peaks, found.lowest, months)
    peaks[:, masked != ""] = np.nan
    if rules.coverage:
        steps = np.bincount(row_of_step[used])[:, None, None]
        _drop_unless_high(peaks, (incomplete != "")[:, None, None] | (gaps > GAPS_ALLOWED * steps))
    peaks *= KPA_PER_MM_WATER

    cell = ("latitude", "longitude")
    return xr.Dataset(
        {
            "maxima": (("winter", *cell), peaks, {"units": "kPa"}),
            "incomplete": ("winter", incomplete),
            "masked": (cell, masked),
            "caution": (cell, caution),
            "out_of_season": (cell, out_of_season),
            "cut_off": (("winter", *cell), found.cut_off(daily=daily)[:count]),
            "wrapped": (("winter", *cell), found.wrapped()[:count] & daily),
        },
        {"winter": winters, "latitude": grid.latitude, "longitude": grid.longitude},
        {"months_absent": _month_names(absent)},
    )


def _drop_unless_high(peaks: np.ndarray, incomplete: np.ndarray) -> None:
    """The true peak is at least the one seen, so to drop a high one would lower the loads."""
    if not incomplete.any():
        return
    complete = np.sort(np.where(incomplete, np.nan, peaks), axis=0)
    count = (~np.isnan(complete)).sum(axis=0)
    middle = np.maximum([(count - 1) // 2, count // 2], 0)
    median = np.take_along_axis(complete, middle, axis=0).mean(axis=0)
    peaks[incomplete & ~(peaks > median)] = np.nan


def _incomplete_winters(
    grid: SnowGrid, rules: WinterRules, row_of_step: np.ndarray, months: np.ndarray
) -> tuple[np.ndarray, list[int]]:
    """Why each winter is incomplete, or ''; and the season's months that most winters lack."""
    if grid.winters is not None:
        given = np.isin(np.arange(row_of_step.max() + 1), row_of_step)
        return np.where(given, "", "no readings").astype(object), []
    first_of_day = ~grid.times.normalize().duplicated() & (row_of_step >= 0)
    share = np.zeros((row_of_step.max() + 1, 13))
    weights = 1.0 if grid.monthly else 1 / grid.times.days_in_month.to_numpy()[first_of_day]
    np.add.at(share, (row_of_step[first_of_day], months[first_of_day]), weights)
    covered, read = share >= DAYS_NEEDED - 1e-9, share.any(axis=1)
    usual = {month for month in rules.months if covered[read, month].mean() > 0.5}
    needed = usual | (_SOUTHERN_CORE if _southern(grid) else _NORTHERN_CORE)
    reasons = np.where(read, "", "no readings").astype(object)
    for row in np.flatnonzero(read & rules.coverage):
        if lacking := [m for m in rules.months if m in needed and not covered[row, m]]:
            reasons[row] = f"too few days in {_month_names(lacking)}"
    return reasons, [month for month in rules.months if month not in usual]


def _month_names(months: list[int]) -> str:
    return ", ".join(calendar.month_abbr[month] for month in months)


def _suspect_cells(
    grid: SnowGrid, rules: WinterRules, peaks: np.ndarray, lowest: np.ndarray, months: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    highest = np.fmax.reduce(peaks, axis=0)
    seasonal = grid.winters is None  # One value a year shows neither the summers nor the season.
    glacier = (highest >= GLACIER_PEAK_MM) | (seasonal & (lowest >= GLACIER_FLOOR_MM))
    latitude = grid.latitude[:, None] + np.zeros_like(lowest)
    summer_only = (latitude > TROPICS) & (not {1, 2} & set(rules.months))
    summer_only |= (latitude < -TROPICS) & (not {7, 8} & set(rules.months))

    masked = np.full(lowest.shape, "", object)
    masked[glacier] = (
        "this looks like a glacier or lasting ice rather than seasonal snow: if it is neither, "
        "check the unit"
    )
    masked[summer_only & seasonal] = f"the season, {rules.season}, misses this hemisphere's winter"
    masked[(lowest < 0) | (highest > 1e5)] = (
        "negative or absurd values: check the unit, and declare any code as the fill value"
    )
    masked[np.isnan(highest)] = "no data, as over the sea"

    caution = np.full(lowest.shape, "", object)
    if seasonal and {2, 8} <= set(
        pd.unique(months)
    ):  # Both hemispheres' summers are in the record.
        caution[lowest > LASTING_SNOW_MM] = "the snow never melts, so old snow adds to the maxima"
    beside = ndimage.binary_dilation(glacier & (highest <= 1e5), np.ones((3, 3), bool))
    caution[beside] = "beside a glacier, whose ice may be mixed into this cell"
    caution[masked != ""] = ""
    return masked, caution
