"""A grid of snow water equivalent to loads in every cell (Temel 2020, §3.5 and §3.11)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from snowtools.errors import FitError
from snowtools.fitting import Distribution, FitMethod, fit_maxima
from snowtools.fitting.distribution import PARAMETERS
from snowtools.fitting.exceptional import EXCEPTIONAL_RATIO, exceptional_ratio
from snowtools.fitting.trends import linear_trend
from snowtools.flags import Flag, error_flag, in_words, sentences
from snowtools.loads.facts import Facts, flags_by_key
from snowtools.loads.flags import add_flag, add_remark, overrule
from snowtools.loads.grid_result import GridLoads, described
from snowtools.loads.methods import study
from snowtools.loads.settings import Settings
from snowtools.loads.table import load_table
from snowtools.loads.winter_flags import flag_cells, flag_data
from snowtools.maxima import WinterRules
from snowtools.maxima.grids import MONTHLY_WARNING, grid_maxima, season_of
from snowtools.records.grids import SnowGrid, open_grid
from snowtools.records.options import ReadOptions
from snowtools.reliability import Scenario
from snowtools.units import KPA_PER_MM_WATER, load_factor

PERIODS = (50, 190, 475)  # The last two are exceeded with a chance of 10 % in 20 and in 50 years.
SNOW_FREE_MM = 5.0
ASSIMILATION_YEAR = 2004
_CELLS_AT_ONCE = 50_000
_MONTHLY = Flag("monthly values", "from monthly values, so too low")
_SNOW_FREE = Flag("snow-free", f"no maximum above {SNOW_FREE_MM:g} mm of water: taken as snow-free")
_EXCEPTIONAL = Flag("exceptional load", "the largest load is exceptional, and was kept")


def grid_loads(
    inputs: Any,
    *,
    units: str = "psf",
    rules: WinterRules | None = None,
    fit: FitMethod | None = None,
    scenario: Scenario | str | None = None,
    return_periods: Sequence[float] = (),
    variable: str | None = None,
    input_units: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> GridLoads:
    """Return levels, targeted loads, spread and trend in each cell of a grid.

    The grid is streamed, so its size does not matter. A cell with no maximum above 5 mm of water is
    taken as snow-free.

    Parameters
    ----------
    inputs : path-like, xarray object, SnowGrid, or a list of paths
        Snow water equivalent by time, latitude and longitude: whatever `open_grid` opens.
    units : str, default "psf"
        Of the loads and maxima returned, such as "kPa".
    rules : WinterRules, optional
        By default October to June, or April to December in the south. The thesis's calendar years
        are ``WinterRules(first_month=1, last_month=12)``.
    fit : FitMethod, optional
        By default the Turkish study's: a lognormal through the top third.
    scenario : Scenario or str, optional
        The member, the code equation and the targets; or "national" or "colorado".
    return_periods : sequence of float, optional
        In years, beside 50, 190 and 475.
    variable : str, optional
        The one that holds water equivalent, where the grid leaves it open.
    input_units : str, optional
        Its unit, such as "mm", where the grid states none.
    workers : int, optional
        Processes that read the grid. By default this process alone.
    scheduler : str, optional
        The address of a dask cluster to use instead.
    progress : bool, default False
        Show a progress bar.

    Returns
    -------
    GridLoads
        Its `cells` hold each load, with a status, its reason, and remarks.

    References
    ----------
    Temel (2020), §3.5 and §3.11.

    Examples
    --------
    >>> from snowtools import grid_loads
    >>> from snowtools.datasets.simulated_grid import simulated_grid
    >>> loads = grid_loads(simulated_grid([39.0, 39.25], [30.0, 30.25, 30.5]), units="kPa")
    >>> loads.cells["load_50"].shape, loads.simulated
    ((2, 3), True)
    """
    inputs = list(inputs) if isinstance(inputs, Iterator) else inputs
    grid = open_grid(inputs, variable=variable, input_units=input_units)
    settings = Settings(
        inputs=inputs,
        reading=ReadOptions(input_units),
        variable=variable,
        units=units,
        rules=rules or season_of(grid),
        fit=fit,
        chosen_scenario=scenario,
        return_periods=return_periods,
        workers=workers,
        scheduler=scheduler,
        progress=progress,
    )
    return loads_on_grid(grid, settings)


def loads_on_grid(grid: SnowGrid, settings: Settings) -> GridLoads:
    """`grid_loads`, for the settings' inputs once they are open."""
    units, scenario, rules = settings.units, settings.scenario, settings.rules
    fit = settings.fit or study("turkey").FIT
    found = grid_maxima(
        grid,
        rules,
        workers=settings.workers,
        scheduler=settings.scheduler,
        progress=settings.progress,
    )

    rows = found["maxima"].to_numpy().reshape(found.sizes["winter"], -1).T
    masked, caution, out_of_season = (
        found[name].to_numpy().ravel() for name in ("masked", "caution", "out_of_season")
    )
    winters = found["winter"].to_numpy()
    parts = [
        _cell_table(rows[start : start + _CELLS_AT_ONCE], winters, fit, rules, settings)
        for start in range(0, len(rows), _CELLS_AT_ONCE)
    ]
    table = pd.concat(parts, ignore_index=True)
    for text in set(caution) - {""}:
        add_flag(table, caution == text, error_flag("lasting snow", text))
    add_flag(table, grid.monthly, _MONTHLY)
    out_of_season = out_of_season & (table["prop_zero"] < 1).to_numpy()
    flag_data(table, rules, out_of_season=out_of_season, simulated=grid.simulated)
    why = (error_flag("masked", cause) for cause in masked[masked != ""])
    overrule(table, masked != "", why, "masked")
    dropped = _dropped_winters(found)
    _require_a_result(table, grid, dropped)

    cells = _on_the_grid(in_words(table), found, units)
    if grid.elevation is not None:
        cells["elevation_m"] = grid.elevation
    words = {
        "Data": _listed(grid.sources),
        "Method": f"Each cell on its own, after the Turkish study (Temel 2020, §3.5). Fit: {fit}.",
        "Winters": str(rules),
    }
    keys = list(
        product(cells["latitude"].to_numpy().tolist(), cells["longitude"].to_numpy().tolist())
    )
    flags, remarks = (flags_by_key(keys, table[name].tolist()) for name in ("flags", "remarks"))
    tail = fit.estimator == "tail"
    return GridLoads(
        cells=described(cells, units),
        rules=rules,
        fit=fit,
        scenario=scenario,
        settings=words | scenario.describe(units),
        notes=(*grid.notes, *dropped, *_cautions(grid, found), *scenario.usage_notes()),
        simulated=grid.simulated,
        arguments=settings.as_arguments(grid_loads),
        _facts=Facts(settings=settings, flags=flags, remarks=remarks, fits_tail=tail),
    )


def _cell_table(
    maxima: np.ndarray, winters: np.ndarray, fit: FitMethod, rules: WinterRules, settings: Settings
) -> pd.DataFrame:
    """One row for each row of maxima in kPa."""
    fitted = fit_maxima(maxima, fit, strict=False)
    sites, parameters = fitted.verdicts(), fitted.table
    flag_cells(sites, maxima, winters, rules)
    bare = np.fmax.reduce(maxima, axis=1) <= SNOW_FREE_MM * KPA_PER_MM_WATER * (1 + 1e-6)
    bare &= sites["winters"].to_numpy() >= fit.min_winters
    parameters.loc[bare, list(PARAMETERS)] = [np.nan, np.nan, np.nan, 1.0]
    overrule(sites, bare, None, "ok")
    distribution = Distribution.from_table(parameters)

    table = load_table(
        sites, distribution, settings, usual_periods=PERIODS, shortest=fit.shortest_period
    )
    # Its flags compare the targeted load with a 50-year load, which is zero here.
    overrule(table, bare, _SNOW_FREE, "ok")
    ratio = np.where(bare, np.nan, exceptional_ratio(maxima, fit))
    add_remark(table, ratio > EXCEPTIONAL_RATIO, _EXCEPTIONAL)

    loads = pd.DataFrame(maxima / load_factor(settings.units))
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
    )


def _on_the_grid(table: pd.DataFrame, found: xr.Dataset, units: str) -> xr.Dataset:
    like = found["masked"]
    cells = {
        name: (like.dims, values.to_numpy().reshape(like.shape)) for name, values in table.items()
    }
    return xr.Dataset(cells | {"maxima": found["maxima"] / load_factor(units)})


def _dropped_winters(found: xr.Dataset) -> list[str]:
    reasons = found["incomplete"].to_series()
    return [
        f"Winter {_listed(list(map(str, group.index)))}: {reason}; left out"
        + ("." if reason == "no readings" else ", except where above the cell's median.")
        for reason, group in reasons[reasons != ""].groupby(reasons, sort=False)
    ]


def _cautions(grid: SnowGrid, found: xr.Dataset) -> list[str]:
    notes = [MONTHLY_WARNING] if grid.monthly else []
    if absent := found.attrs["months_absent"]:
        notes.append(f"Most winters have few or no readings in {absent}; a peak then is missed.")
    if not grid.simulated and grid.times[0].year < ASSIMILATION_YEAR <= grid.times[-1].year:
        notes.append(
            f"ERA5's snow steps down in {ASSIMILATION_YEAR}, when satellite snow cover began to be "
            "assimilated: a trend across that year is not climate alone."
        )
    return notes


def _require_a_result(table: pd.DataFrame, grid: SnowGrid, dropped: list[str]) -> None:
    if table["status"].isin(["ok", "flagged"]).any():
        return
    counted = Counter(sentences(table["flags"])).most_common(3)
    lines = [f"{count:,} of {len(table):,} cells: {reason}." for reason, count in counted]
    if any("too few days" in line for line in dropped):
        remedy = "--no-coverage keeps incomplete winters; --season changes the months"
        dropped = [*dropped, f"{remedy} (rules=WinterRules(...))."]
    raise FitError("\n".join([f"{_listed(grid.sources)}: no cell has a load.", *lines, *dropped]))


def _listed(names: Sequence[str]) -> str:
    if len(names) <= 6:
        return ", ".join(names)
    return f"{names[0]}, {names[1]}, … {names[-1]} ({len(names)} in all)"
