"""A grid of snow water equivalent to loads in every cell (Temel 2020, §3.5 and §3.11)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from snowtools.errors import FitError, require_choice
from snowtools.fitting import FitMethod
from snowtools.flags import Flag, error_flag, in_words, sentences
from snowtools.loads.facts import Facts, flags_by_key
from snowtools.loads.flags import add_flag, overrule
from snowtools.loads.grid_cells import SNOW_FREE_MM, cell_fit, cell_table
from snowtools.loads.grid_result import GridLoads, described
from snowtools.loads.methods import study
from snowtools.loads.settings import Settings
from snowtools.loads.winter_flags import LIGHT_RECORD, flag_data, flag_light, naming_winters
from snowtools.maxima import WinterRules
from snowtools.maxima.ceilings import at_a_ceiling
from snowtools.maxima.grids import PEAK_WARNINGS, grid_maxima, missed_peaks, season_of
from snowtools.parallel import parallel_map
from snowtools.records.grids import SnowGrid, open_grid
from snowtools.records.options import ReadOptions
from snowtools.reliability import Scenario
from snowtools.units import KPA_PER_MM_WATER, load_factor

ASSIMILATION_YEAR = 2004
_ERA5_LAND_DEGREES = 0.1  # ERA5-Land's spacing. It assimilates no snow cover of its own.
_CELLS_AT_ONCE = 50_000  # to bound the memory of a fit
_POOLED_CELLS_AT_ONCE = 1_000  # about a second's work, which is worth sending to a worker
_METHODS = ("turkey", "pooled")
_TURKEY = "Each cell is fitted on its own, as in the Turkish study (Temel 2020, §3.5). Fit: {fit}."

_CUT_OFF = Flag(
    "above valid range",
    "values above the file's valid range were left out in {winters}, and may be the heaviest snow: "
    "check valid_range and valid_max",
)
_WRAPPED = Flag(
    "wrapped packing",
    "the snow jumps by most of the file's range in {winters}, as when values overflow their "
    "packing, so the loads are too low: save the original values again without scale_factor",
)
_CEILING = Flag(
    "ceiling",
    "the maxima of {winters} are capped at one value, so the loads are too low: look for a limit "
    "in the model or in the file's packing, or for a missing-value code",
)
_WEIGHTLESS = Flag(
    "light record",
    f"snow falls, yet no cell ever has {SNOW_FREE_MM:g} mm of water, so check the unit: to correct "
    "it, give --input-units with --override-file",
)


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
    method: str = "turkey",
    override_file: bool = False,
) -> GridLoads:
    """Return levels, targeted loads, spread and trend in each cell of a grid.

    The grid is streamed, so its size does not matter.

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
        By default the Turkish study's: a lognormal through the top third. The pooled method
        takes only its `min_winters`.
    scenario : Scenario or str, optional
        The member, the code equation and the targets; or "national", "colorado" or "eurocode".
    return_periods : sequence of float, optional
        In years, beside 50, 190 and 475.
    variable : str, optional
        The one that holds water equivalent, where the grid leaves it open.
    input_units : str, optional
        Its unit, such as "mm", where the grid states none.
    workers : int, optional
        Processes that read the grid and make the pooled fits. By default this process alone.
    scheduler : str, optional
        The address of a dask cluster to use instead.
    progress : bool, default False
        Show a progress bar.
    method : {"turkey", "pooled"}, default "turkey"
        The Turkish study's, which takes a cell with no maximum above 5 mm of water as snow-free; or
        our own, which gives the loads of `design_loads` for the same maxima.
    override_file : bool, default False
        Follow `variable` and `input_units` even where the file contradicts them.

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
    require_choice("method", method, _METHODS)
    grid = open_grid(
        inputs, variable=variable, input_units=input_units, override_file=override_file
    )
    settings = Settings(
        inputs=inputs,
        reading=ReadOptions(input_units, override_file=override_file),
        method=method,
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
    fit, pooled = cell_fit(settings), settings.method == "pooled"
    if pooled:
        study("pooled").fewest_winters(fit)  # This refuses other fits before the grid is read.
    found = grid_maxima(
        grid,
        rules,
        workers=settings.workers,
        scheduler=settings.scheduler,
        progress=settings.progress,
    )

    masked, out_of_season = (found[name].to_numpy().ravel() for name in ("masked", "out_of_season"))
    table, kept = _cell_tables(_by_cell(found["maxima"]), found["winter"].to_numpy(), settings)
    found["maxima"].data = kept.T.reshape(found["maxima"].shape)
    _flag_faults_of_the_grid(table, found, grid)
    out_of_season = out_of_season & (table["prop_zero"] < 1).to_numpy()
    flag_data(table, rules, out_of_season=out_of_season, simulated=grid.simulated)
    why = (error_flag("masked", cause) for cause in masked[masked != ""])
    overrule(table, masked != "", why, "masked")
    dropped = _dropped_winters(found)
    _require_a_result(table, grid, dropped)

    cells = _on_the_grid(in_words(table), found, units)
    if grid.elevation is not None:
        cells["elevation_m"] = grid.elevation
    method = study("pooled").DESCRIPTION.format(site="cell") if pooled else _TURKEY.format(fit=fit)
    words = {
        "Data": _listed(grid.sources),
        "Method": method,
        "Winters": str(rules) + "; but the grid has its own seasons" * (grid.winters is not None),
    }
    keys = list(
        product(cells["latitude"].to_numpy().tolist(), cells["longitude"].to_numpy().tolist())
    )
    flags, remarks = (flags_by_key(keys, table[name].tolist()) for name in ("flags", "remarks"))
    tail = pooled or fit.estimator == "tail"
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


def _cell_tables(
    maxima: np.ndarray, winters: np.ndarray, settings: Settings
) -> tuple[pd.DataFrame, np.ndarray]:
    """As `cell_table`, in parts. Only the pooled fit is slow enough to gain from workers."""
    pooled = settings.method == "pooled"
    size = _POOLED_CELLS_AT_ONCE if pooled else _CELLS_AT_ONCE
    parts = np.split(maxima, range(size, len(maxima), size))
    scheduler = settings.scheduler if pooled else None
    workers = None if scheduler else (settings.workers or 1) if pooled else 1
    task = partial(cell_table, winters=winters, settings=replace(settings, inputs=None))
    label = "Fitting the cells" if settings.progress and len(parts) > 5 else None
    results = parallel_map(task, parts, workers=workers, scheduler=scheduler, progress=label)
    tables, kept = zip(*results, strict=True)
    return pd.concat(tables, ignore_index=True), np.concatenate(kept)


def _by_cell(values: xr.DataArray) -> np.ndarray:
    """A row for each cell, and a column for each winter."""
    return values.to_numpy().reshape(values.sizes["winter"], -1).T


def _flag_faults_of_the_grid(table: pd.DataFrame, found: xr.Dataset, grid: SnowGrid) -> None:
    """What shows only in the time steps, or across the cells."""
    maxima, winters = _by_cell(found["maxima"]), found["winter"].to_numpy()
    caution = found["caution"].to_numpy().ravel()
    for text in set(caution) - {""}:
        add_flag(table, caution == text, error_flag("lasting snow", text))
    if flag := missed_peaks(grid):
        add_flag(table, True, flag)
    add_flag(table, *naming_winters(_CUT_OFF, _by_cell(found["cut_off"]), winters), failed_too=True)
    add_flag(table, *naming_winters(_WRAPPED, _by_cell(found["wrapped"]), winters))
    capped = naming_winters(_CEILING, at_a_ceiling(maxima, LIGHT_RECORD), winters)
    add_flag(table, *capped, failed_too=True)
    # A model's snow may be very light in some cells, but hardly in all.
    if (heaviest := np.fmax.reduce(maxima, axis=None)) <= SNOW_FREE_MM * KPA_PER_MM_WATER:
        add_flag(table, (maxima > 0).any(axis=1), _WEIGHTLESS)
    elif heaviest <= LIGHT_RECORD:
        flag_light(table, maxima, True)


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
    notes = [PEAK_WARNINGS[flag.kind]] if (flag := missed_peaks(grid)) else []
    if absent := found.attrs["months_absent"]:
        notes.append(
            f"Most winters have few or no readings in {absent}, so a peak at that time is missed."
        )
    land = np.isclose(np.diff(grid.latitude), _ERA5_LAND_DEGREES, atol=1e-3).any()
    era5 = grid.era5 and not (land or grid.simulated)
    if era5 and grid.times[0].year < ASSIMILATION_YEAR <= grid.times[-1].year:
        notes.append(
            f"ERA5's snow steps down in {ASSIMILATION_YEAR}, when satellite snow cover began to be "
            "assimilated. Part of any trend across that year is due to this change."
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
