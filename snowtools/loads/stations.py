"""The main job: records to design loads."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from snowtools.density import Conversion
from snowtools.errors import InputError
from snowtools.files import PathLike
from snowtools.fitting import FitMethod
from snowtools.loads.chain import assemble_result, flag_winters, solve_loads
from snowtools.loads.flags import failed_rows
from snowtools.loads.methods import study
from snowtools.loads.recipe import SiteFits, conversion_notes, maxima_in, site_maxima
from snowtools.loads.review import Review
from snowtools.loads.settings import Settings
from snowtools.loads.station_result import DesignLoads, fits_in
from snowtools.loads.summaries import review_inputs
from snowtools.loads.table import require_a_result
from snowtools.maxima import WinterRules
from snowtools.maxima.decisions_file import HeldDecisions
from snowtools.records.options import ReadOptions
from snowtools.reliability import Scenario

if TYPE_CHECKING:
    from snowtools.studies.colorado import Clustering


def design_loads(
    inputs: Any,
    *,
    method: str = "national",
    units: str = "psf",
    scenario: Scenario | str | None = None,
    conversion: str | Conversion | None = None,
    rules: WinterRules | None = None,
    fit: FitMethod | None = None,
    shape: float | str | None = None,
    decisions: PathLike | HeldDecisions | None = None,
    return_periods: Sequence[float] = (),
    interval: float | None = None,
    seed: int = 0,
    input_units: str | None = None,
    date_order: str | None = None,
    columns: Mapping[str, str] | None = None,
    trend: bool = False,
    year: int | None = None,
    clustering: "Clustering | None" = None,
    merge: bool | None = None,
    workers: int | None = None,
    **reading: Any,
) -> DesignLoads:
    """Turn snow records into 20-year, 50-year and reliability-targeted ground snow loads.

    A site that fails keeps its row, with the reason. If every site fails, FitError is raised.

    Parameters
    ----------
    inputs : path-like, str, pandas or xarray object, Record, or a list of them
        Files, folders, station ids or data in memory, as for `load_records`.
    method : str, default "national"
        "pooled" is our own best estimate. "national", "colorado", "crrel", "turkey" and "china"
        each follow a study. The method's own `scenario`, `conversion` and `fit` apply unless given.
    units : str, default "psf"
        Of the loads and maxima returned, such as "kPa".
    scenario : Scenario or str, optional
        The member, the code equation and the targets; or "national" or "colorado".
    conversion : str or Conversion, optional
        From depth to load; see `snowtools.density.get_conversion`.
    rules : WinterRules, optional
        Which days make a winter, and which winters count.
    fit : FitMethod, optional
        The family and its estimator.
    shape : float or "regional", optional
        Fix the shape, or borrow the national study's at a US station.
    decisions : path-like, optional
        A file of readings to remove or keep, as `snowtools screen` begins it.
    return_periods : sequence of float, optional
        More return levels, in years.
    interval : float, optional
        Add intervals of this level, such as 0.9.
    seed : int, default 0
        Of the intervals.
    input_units, date_order, columns, **reading : optional
        What the files leave open, as for `load_records`.
    trend : bool, default False
        For "pooled": let the site's level change steadily over the years.
    year : int, optional
        With `trend`: the winter for which the loads hold; by default each site's last.
    clustering : Clustering, optional
        For "colorado": how sites are grouped and pooled.
    merge : bool, optional
        For "colorado": whether nearby stations become one site, as they do by default.
    workers : int, optional
        Processes that read the files. By default all cores, if the files are many.

    Returns
    -------
    DesignLoads
        Its `table` has a row for each site. Read `status` and `reason` before you use a load.

    References
    ----------
    Bean et al. (2021); DeBock et al. (2017); Tobiasson et al. (2002); Temel (2020); Mo et al.
    (2022).

    Examples
    --------
    >>> import snowtools
    >>> result = snowtools.design_loads("kutahya", method="turkey", units="kPa")
    >>> print(result.table["load_50"][0].round(3))
    0.924
    """
    settings = Settings(
        inputs=inputs,
        reading=ReadOptions(input_units, date_order, columns, **reading),
        method=method,
        units=units,
        chosen_scenario=scenario,
        conversion=conversion,
        rules=rules or WinterRules(),
        fit=fit,
        shape=shape,
        decisions=decisions,
        return_periods=return_periods,
        interval=interval,
        seed=seed,
        trend=trend,
        year=year,
        clustering=clustering,
        merge=merge,
        workers=workers,
    )
    fits, review = fit_inputs(settings)
    table = solve_loads(fits, review, settings)
    require_a_result(table, {each.station.id: each.source.path for each in review.findings})
    return station_result(table, fits, review, settings)


def fit_inputs(settings: Settings) -> tuple[SiteFits, Review]:
    """Read, screen, fit and flag, by the settings' method."""
    review = review_inputs(settings)
    return flag_winters(study(settings.method).fit_sites(review.stations, settings), review), review


def station_result(
    table: pd.DataFrame, fits: SiteFits, review: Review, settings: Settings
) -> DesignLoads:
    return assemble_result(
        DesignLoads,
        table,
        fits,
        review,
        settings,
        made_by=design_loads,
        notes=tuple(review.station_notes()),
        distribution=fits_in(table),
    )


def maxima_table(settings: Settings) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Winter maxima in the user's unit, with a row for each input that failed; and the notes."""
    review = review_inputs(settings)
    maxima = review.mark_suspects(site_maxima(review.stations))
    notes = conversion_notes(review.stations, maxima)
    if review.failures:
        unread = failed_rows(review.failures)[["site", "flags"]].assign(kept=False)
        maxima = pd.concat([maxima, unread], ignore_index=True)
    table = maxima_in(maxima, settings.units)
    if table["winter"].isna().all():
        raise InputError("\n".join(table["reason"].head(10)))
    flags = (f"{each.station.id}: {flag}" for each in review.findings for flag in each.flags)
    return table, (*flags, *review.idle_notes(), *review.station_notes(), *notes)
