"""What every method's recipe takes and returns.

A recipe is a module that methods.py lists. It has `fit_sites(stations, settings) -> SiteFits`, and
its usual FitMethod as FIT. It never sees a daily record. If it needs more of one than the winter
maxima, it also has `reduce_record(record, conversion, settings)`, which runs in the workers.
"""

import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from snowtools.density import Conversion, get_conversion
from snowtools.density.conversion import conversion_for
from snowtools.errors import InputError
from snowtools.fitting import Distribution, FitMethod, fit_maxima
from snowtools.fitting.bootstrap import REPLICATES, bootstrap
from snowtools.flags import Flag, flag_column, in_words, sentences
from snowtools.loads.facts import Resample
from snowtools.loads.flags import add_flag, overrule
from snowtools.loads.methods import METHODS, study
from snowtools.loads.settings import Settings
from snowtools.maxima import WinterRules
from snowtools.maxima.candidates import Candidates, station_candidates
from snowtools.maxima.selection import select_maxima
from snowtools.records import Record, Station
from snowtools.units import load_factor, load_unit

STATION_COLUMNS = ("site", "name", "latitude", "longitude", "elevation_m")
LOW_OUTLIER = Flag(
    "low outlier", "low outlier: counted as a winter with snow, but left out of the fit"
)
_DROPPED = Flag(
    "winters dropped",
    "{count} dropped, most often for the reason “{why}”: `snowtools maxima` lists them",
)


class StationMaxima(NamedTuple):
    """All that a recipe gets of a record. If it gave no `candidates`, `failure` says why."""

    station: Station
    candidates: Candidates | None
    failure: str = ""
    conversion_note: str = ""
    detail: Any = None  # whatever else the method's own `reduce_record` keeps


@dataclass(frozen=True, eq=False, kw_only=True)
class SiteFits:
    """One distribution per site, in the order of `sites`; NaN where the site failed.

    sites: STATION_COLUMNS, winters, status, flags and remarks, and any columns of the study's own,
        which must not be loads since they are not converted to the user's unit.
    maxima: as `select_maxima` gives them.
    site_of: the site of each station that was merged into another.
    choices: the method's own settings in words, beside its description.
    description: the method in a sentence or two, with its source.
    shortest_period: the return period below which the fit has seen no loads, for all or by site.
    resample: (row, seed) to bootstrap replicates of that site, or to None where its kind of fit
        has none, which a remark should say; None if the study has none at all.
    interval_words: how the replicates are drawn, if not by a parametric bootstrap.
    covers_conversion: whether they include the error of depth to load.
    fits_tail: whether only the heavy winters were fitted.
    """

    sites: pd.DataFrame
    maxima: pd.DataFrame
    distribution: Distribution
    description: str
    resample: Resample | None = None
    notes: tuple[str, ...] = ()
    shortest_period: np.ndarray | float = 1.0
    interval_words: str = ""
    covers_conversion: bool = False
    fits_tail: bool = False
    site_of: Mapping[str, str] = field(default_factory=dict)
    choices: Mapping[str, str] = field(default_factory=dict)


def chosen_conversion(settings: Settings) -> Conversion:
    return get_conversion(settings.conversion or METHODS[settings.method].conversion)


def take_maxima(record: Record, conversion: Conversion, rules: WinterRules) -> StationMaxima:
    try:
        candidates = station_candidates(record, conversion, rules)
    except InputError as error:
        return StationMaxima(record.station, None, str(error))
    describe = getattr(conversion, "describe", None)
    note = describe(record) if describe and _may_use_depth(candidates.rows) else ""
    return StationMaxima(record.station, candidates, conversion_note=note)


def _may_use_depth(rows: np.ndarray) -> bool:
    """False if measured water settles every winter, as at most snow pillows."""
    depths = rows[~rows["measured"] & (rows["load"] >= 0)]
    measured = rows[rows["measured"] & (rows["missing"] == 0) & (rows["load"] > 0)]
    return not np.isin(depths["winter"], measured["winter"]).all()


def reduce_records(
    records: Sequence[Record], settings: Settings, conversion: Conversion | None = None
) -> list[StationMaxima]:
    """For the `fit_sites` of the settings' method. The records are not screened here."""
    conversion = conversion or chosen_conversion(settings)
    pairs = ((record, conversion_for(record, conversion)) for record in records)
    if reduce := getattr(study(settings.method), "reduce_record", None):
        return [reduce(*pair, settings) for pair in pairs]
    return [take_maxima(*pair, settings.rules) for pair in pairs]


def station_table(stations: Sequence[StationMaxima]) -> pd.DataFrame:
    places = (each.station for each in stations)
    rows = [(s.id, s.name, s.latitude, s.longitude, s.elevation_m) for s in places]
    return pd.DataFrame(rows, columns=STATION_COLUMNS)


def site_maxima(
    stations: Sequence[StationMaxima], site_of: Mapping[str, str] | None = None
) -> pd.DataFrame:
    failures = {each.station.id: each.failure for each in stations if not each.candidates}
    return select_maxima([s.candidates for s in stations if s.candidates], site_of, failures)


def conversion_notes(stations: Sequence[StationMaxima], maxima: pd.DataFrame) -> tuple[str, ...]:
    """What the conversion assumed, at the stations where it gave a maximum that counts."""
    notes = {each.station.id: each.conversion_note for each in stations if each.conversion_note}
    if not notes:
        return ()
    converted = set(maxima["station"][maxima["kept"] & (maxima["source"] == "depth")].unique())
    return tuple(f"{station}: {note}" for station, note in notes.items() if station in converted)


def fit_stations(
    stations: Sequence[StationMaxima],
    method: FitMethod,
    description: str,
    *,
    shape: np.ndarray | float | None = None,
    notes: tuple[str, ...] = (),
) -> SiteFits:
    """The plainest recipe: each station is a site, and is fitted on its own."""
    maxima = site_maxima(stations)
    notes += conversion_notes(stations, maxima)
    return fit_each(station_table(stations), maxima, method, description, shape=shape, notes=notes)


def fit_each(
    sites: pd.DataFrame,
    maxima: pd.DataFrame,
    method: FitMethod,
    description: str,
    *,
    shape: np.ndarray | float | None = None,
    notes: tuple[str, ...] = (),
) -> SiteFits:
    """Fit every site of `sites` (a `station_table`) to its own kept maxima."""
    kept = maxima[maxima["kept"]]
    loads, rows = kept["load"].to_numpy(), kept.groupby("site", sort=False).indices
    series = [loads[rows.get(site, [])] for site in sites["site"]]
    fit = fit_maxima(series, method, shape=shape, strict=False)
    if isinstance(shape, numbers.Real):
        description += f" The shape is fixed at {shape:g}."
    table = sites.reset_index(drop=True).join(fit.verdicts())
    name_the_filter(table, maxima, method.min_winters)
    return SiteFits(
        sites=table,
        maxima=_with_low_outliers(maxima, table["site"], fit.table["low_outliers"]),
        distribution=fit.distribution,
        description=f"{description} Fit: {method.describe(fixed_shape=shape is not None)}.",
        resample=lambda row, seed: bootstrap(fit, row, REPLICATES, seed),
        notes=notes,
        shortest_period=method.shortest_period,
        fits_tail=method.estimator == "tail",
    )


def name_the_filter(table: pd.DataFrame, maxima: pd.DataFrame, needed: int) -> None:
    """Where too few winters are left, say which rule removed the others."""
    if not (short := (table["winters"] < needed).to_numpy()).any():
        return
    dropped = maxima[~maxima["kept"] & maxima["site"].isin(table["site"][short])]
    unusable = dropped[dropped["winter"].isna()].drop_duplicates("site").set_index("site")["flags"]
    dated = dropped.dropna(subset="winter")
    why = pd.Series(sentences(dated["flags"]), dated.index).groupby(dated["site"], sort=False)
    counts = dropped["site"].value_counts()
    filters = {site: _DROPPED.of(count=counts[site], why=each.mode()[0]) for site, each in why}
    thinned = table["site"].isin(filters)
    add_flag(table, thinned, table["site"][thinned].map(filters), failed_too=True)
    empty = table["site"].isin(unusable.index) & ~thinned
    overrule(table, empty, (unusable[site][0] for site in table["site"][empty]), "failed")


def _with_low_outliers(maxima: pd.DataFrame, sites: pd.Series, counts: pd.Series) -> pd.DataFrame:
    """Mark the winters that the fit's low-outlier screen left out."""
    if not counts.any():
        return maxima
    screened = dict(zip(sites[counts > 0], counts[counts > 0], strict=True))
    snowy = maxima[maxima["kept"] & (maxima["load"] > 0) & maxima["site"].isin(list(screened))]
    rank = snowy.groupby("site", sort=False)["load"].rank(method="first")
    low = maxima.index.isin(snowy.index[rank <= snowy["site"].map(screened).astype(float)])
    return maxima.assign(flags=np.where(low, flag_column([(LOW_OUTLIER,)]), maxima["flags"]))


def maxima_in(maxima: pd.DataFrame, units: str) -> pd.DataFrame:
    """A table of maxima as users get it: in words, and in a unit that a new column names."""
    table = in_words(maxima.assign(load=maxima["load"] / load_factor(units)))
    table.insert(list(table.columns).index("load") + 1, "unit", load_unit(units))
    return table
