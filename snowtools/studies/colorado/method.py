"""The Colorado study, and the recipe behind `design_loads(method="colorado")`."""

from collections.abc import Mapping, Sequence
from typing import Any

from snowtools.arguments import require_switch
from snowtools.density import Conversion
from snowtools.errors import SettingError
from snowtools.files import PathLike
from snowtools.fitting import FitMethod
from snowtools.loads.recipe import SiteFits, StationMaxima
from snowtools.loads.settings import Settings
from snowtools.loads.summaries import review_inputs
from snowtools.maxima import WinterRules
from snowtools.maxima.decisions_file import HeldDecisions
from snowtools.records.options import ReadOptions
from snowtools.studies.colorado.clustering import FIT as FIT
from snowtools.studies.colorado.clustering import Clustering
from snowtools.studies.colorado.result import ColoradoStudy, study_of
from snowtools.studies.colorado.snow_sites import reduce_record as reduce_record
from snowtools.studies.colorado.snow_sites import snow_sites
from snowtools.studies.colorado.tails import pool_tails


def colorado_study(
    inputs: Any,
    *,
    clustering: Clustering | None = None,
    fit: FitMethod | None = None,
    rules: WinterRules | None = None,
    conversion: str | Conversion | None = None,
    merge: bool = True,
    decisions: PathLike | HeldDecisions | None = None,
    input_units: str | None = None,
    date_order: str | None = None,
    columns: Mapping[str, str] | None = None,
    **reading: Any,
) -> ColoradoStudy:
    """Fit each snow site, and give it the tail of a cluster of like sites.

    Parameters
    ----------
    inputs : files, folders, station ids, tables or records
        Whatever `load_records` takes.
    clustering : Clustering, optional
        How clusters are formed and corrected; by default as in the paper.
    fit : FitMethod, optional
        Each site's lognormal tail fit; by default the paper's.
    rules : WinterRules, optional
        The season, and which winters count. The default has the national study's coverage
        filters. The paper has none: to follow it, give `WinterRules(coverage=False)`.
    conversion : str or Conversion, optional
        From depth to load; by default the paper's curves.
    merge : bool
        Merge nearby stations into one snow site.
    decisions : str or path, optional
        A file of readings to remove or keep, as `snowtools screen` begins it.
    input_units, date_order, columns, **reading : optional
        What the files leave open, as for `load_records`.

    Returns
    -------
    ColoradoStudy
        Its distributions and maxima are in kPa.

    References
    ----------
    DeBock et al. (2017), Reliability-Based Design Snow Loads: I. Site-Specific Probability Models
    for Ground Snow Loads.

    Examples
    --------
    A lone station has no cluster, and keeps its own tail.

    >>> from snowtools import WinterRules
    >>> from snowtools.studies.colorado import colorado_study
    >>> colorado_study("kutahya", rules=WinterRules(coverage=False))
    <ColoradoStudy: 1 stations, 1 sites, 1 fitted, 0 pooled>
    """
    require_switch("merge", merge)
    settings = Settings(
        inputs=inputs,
        reading=ReadOptions(input_units, date_order, columns, **reading),
        method="colorado",
        clustering=clustering,
        fit=fit,
        rules=rules or WinterRules(),
        conversion=conversion,
        merge=merge,
        decisions=decisions,
    )
    review = review_inputs(settings)
    return study_of(snow_sites(review.stations, settings, merge=merge), review, settings)


def fit_sites(stations: Sequence[StationMaxima], settings: Settings) -> SiteFits:
    if settings.shape is not None:
        raise SettingError(
            "The colorado method takes its tail from a cluster. Leave the shape out."
        )
    require_switch("merge", merge := settings.merge is None or settings.merge)
    return pool_tails(snow_sites(stations, settings, merge=merge), settings).fits
