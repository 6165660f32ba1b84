"""The recipe behind `design_loads(method="pooled")`."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from snowtools.arguments import require_number
from snowtools.density import Conversion
from snowtools.errors import SettingError
from snowtools.fitting import Distribution, FitMethod
from snowtools.fitting.bootstrap import REPLICATES, percent
from snowtools.fitting.families import Array
from snowtools.flags import Flag
from snowtools.loads.flags import add_flag, add_remark
from snowtools.loads.recipe import (
    SiteFits,
    StationMaxima,
    conversion_notes,
    name_the_filter,
    site_maxima,
    station_table,
    take_maxima,
)
from snowtools.loads.settings import Settings
from snowtools.pooled.conversion_error import conversion_error, error_ends
from snowtools.pooled.fits import SPACING, Trend, fit_rows, unfitted_rows
from snowtools.pooled.posterior import Posterior, posterior
from snowtools.pooled.predictive import PERIODS
from snowtools.pooled.prior import Prior, shipped_prior
from snowtools.records import Record
from snowtools.records.days import FIRST_DATED_WINTER

FIT = FitMethod(min_winters=5)  # Only `min_winters` applies. Five leave two heavy winters to fit.
DESCRIPTION = (
    "The pooled method fits the heaviest 40 % of each {site}'s snowy winters, with a prior on "
    "spread and shape from US stations of similar mean load. The loads come from a GEV that "
    "includes the uncertainty of the fit."
)
SHORTEST_PERIOD = PERIODS[0]
# From the record. A climate normal spans 30 years, and no trend is known to hold for 100.
_FAR_YEARS, _TOO_FAR_YEARS = 30, 100
_FINE_SPACING = 0.6  # of the lattice: half the usual, since an interval's ends need more nodes

_NO_YEARS = Flag("no years", "its winters have no years, which a trend needs")
_TOO_FAR = Flag("year too far", f"the year {{year}} is over {_TOO_FAR_YEARS} years from the record")
_NO_SNOW = Flag("no snow", "no winter had snow: check that the zeros are not missing readings")
_NO_SNOW_IN_CELL = Flag(_NO_SNOW.kind, "no winter had snow")
_FAR = Flag(
    "far trend", f"the trend is extrapolated more than {_FAR_YEARS} years beyond the record"
)
_NO_CHANGE = Flag(
    "uncertain trend", "the trend is not significant, since its interval includes zero"
)


@dataclass(frozen=True, eq=False)
class Site:
    """One site's kept winters, and their loads in kPa."""

    winters: Array
    loads: Array

    @property
    def snowy(self) -> Array:
        return self.loads[self.loads > 0]

    def years_beyond(self, year: int) -> float:
        """How far `year` lies outside the record."""
        return max(self.winters[0] - year, year - self.winters[-1], 0) if len(self.winters) else 0

    def posterior(self, prior: Prior, trend: bool, spacing: float = SPACING) -> Posterior | None:
        """Its level is that of the mean of the winters."""
        years = (self.winters - self.winters.mean())[self.loads > 0]
        belief = prior.belief(self.snowy, len(self.loads), trend=trend)
        return posterior(self.snowy, years, belief, spacing)


def reduce_record(record: Record, conversion: Conversion, settings: Settings) -> StationMaxima:
    """Its `detail` is the conversion's error for such a record."""
    maxima = take_maxima(record, conversion, settings.rules)
    return (
        maxima._replace(detail=error_ends(conversion, record))
        if "depth_mm" in record.values
        else maxima
    )


def fit_sites(
    stations: Sequence[StationMaxima], settings: Settings, prior: Prior | None = None
) -> SiteFits:
    """With a trend the sites gain `year`, and `trend_percent` a decade with its two ends."""
    fewest, (trend, year) = fewest_winters(settings.fit, settings.shape), _trend_and_year(settings)
    prior = prior or shipped_prior()
    maxima = site_maxima(stations)
    kept = maxima[maxima["kept"]]
    winters, loads = kept["winter"].to_numpy(float), kept["load"].to_numpy(float)
    by_site = kept.groupby("site", sort=False).indices
    rows = [by_site.get(each.station.id, []) for each in stations]
    sites = [Site(winters[each], loads[each]) for each in rows]

    def years_on(site: Site) -> float:
        return (year or site.winters.max()) - site.winters.mean()

    calendar, columns = np.unique(winters, return_inverse=True)
    by_winter = np.full((len(sites), len(calendar)), np.nan)
    for row, each in enumerate(rows):
        by_winter[row, columns[each]] = loads[each]
    table = station_table(stations).join(unfitted_rows(by_winter, fewest))
    level = settings.interval or 0.9
    wanted = Trend(_trend_years(table, sites, year), level) if trend else None
    distribution, slopes = fit_rows(table, by_winter, calendar, prior, wanted)

    def resample(row: int, seed: int) -> Distribution:
        site = sites[row]
        found = site.posterior(prior, trend, _FINE_SPACING * (1.4 if trend else 1))
        if found is None:
            return Distribution("gev", np.nan, np.nan)
        error = conversion_error(kept.iloc[rows[row]], stations[row].detail)
        return _draws(site, found, years_on(site), error, seed)

    name_the_filter(table, maxima, fewest)
    add_flag(table, ~(by_winter > 0).any(axis=1), _NO_SNOW)
    description = DESCRIPTION.format(site="station")
    if trend:
        _add_trends(table, sites, slopes, year)
        when = year or "each site's last winter"
        description += (
            f" The loads follow a trend, which has a {percent(level)} interval, and are those of "
            f"{when}."
        )
    return SiteFits(
        sites=table,
        maxima=maxima,
        distribution=distribution,
        description=description,
        resample=resample,
        notes=conversion_notes(stations, maxima),
        shortest_period=SHORTEST_PERIOD,
        interval_words="from the posterior distribution and the error of converting depth to load, "
        f"with seed {settings.seed}",
        covers_conversion=True,
        fits_tail=True,
    )


def fit_cells(maxima: Array, winters: Array, fit: FitMethod) -> tuple[pd.DataFrame, Distribution]:
    """As `fit_sites`, for a grid's maxima in kPa by cell and winter. A model's zeros are true."""
    table = unfitted_rows(maxima, fewest_winters(fit))
    distribution, _ = fit_rows(table, maxima, winters, shipped_prior())
    add_remark(table, ~(maxima > 0).any(axis=1), _NO_SNOW_IN_CELL)
    return table, distribution


def resample_cell(maxima: Array, winters: Array) -> Distribution | None:
    """Distributions that a cell could have, for the band in its plot."""
    site = Site(winters[~np.isnan(maxima)], maxima[~np.isnan(maxima)])
    found = site.posterior(shipped_prior(), False, _FINE_SPACING)
    return None if found is None else _draws(site, found, years=0.0, error=0.0, seed=0)


def fewest_winters(fit: FitMethod | None, shape: float | str | None = None) -> int:
    fit = fit or FIT
    if shape is not None or dataclasses.replace(fit, min_winters=FIT.min_winters) != FIT:
        raise SettingError(
            "The pooled method has its own fit, of which only the fewest winters can be set. "
            "Leave out the shape and the other choices of fit."
        )
    if fit.min_winters < FIT.min_winters:
        raise SettingError(f"The pooled method needs {FIT.min_winters} winters. Ask for no fewer.")
    return fit.min_winters


def _trend_and_year(settings: Settings) -> tuple[bool, int | None]:
    trend, year = settings.trend, settings.year
    if year is not None:
        require_number("the year", year, whole=True)
        if not trend:
            raise SettingError(
                "Without a trend, the loads are those of any year: add --trend (trend=True)."
            )
    return bool(trend), year


def _draws(site: Site, found: Posterior, years: float, error: float, seed: int) -> Distribution:
    """Distributions that the site could have. Each source of uncertainty is sampled in strata."""
    rng = np.random.default_rng(seed)
    strata = (np.arange(REPLICATES) + 0.5) / REPLICATES
    location, scale, shape = found.gevs(years)
    order = np.argsort(location + 4 * scale)
    chosen = order[np.searchsorted(np.cumsum(found.weights[order]), strata)]
    factor = np.exp(error * special.ndtri(rng.permutation(strata)))
    snowy, bare = len(site.snowy), len(site.loads) - len(site.snowy)
    prop_zero = special.betaincinv(bare + 0.5, snowy + 0.5, rng.permutation(strata)) if bare else 0
    return Distribution(
        "gev", location[chosen] * factor, scale[chosen] * factor, shape[chosen], prop_zero
    )


def _trend_years(table: pd.DataFrame, sites: Sequence[Site], year: int | None) -> Array:
    """The year of each site's loads. The sites that can have no trend to it fail, in place."""
    first, last = np.array(
        [site.winters[[0, -1]] if len(site.winters) else [0, 0] for site in sites]
    ).T
    add_flag(table, first < FIRST_DATED_WINTER, _NO_YEARS, "failed")
    if year is None:
        return last
    far = [site.years_beyond(year) > _TOO_FAR_YEARS for site in sites]
    add_flag(table, far, _TOO_FAR.of(year=year), "failed")
    return np.full(len(sites), year)


def _add_trends(
    table: pd.DataFrame, sites: Sequence[Site], slopes: Array, year: int | None
) -> None:
    years = [year or (site.winters[-1] if len(site.winters) else None) for site in sites]
    table["year"] = pd.array(years, "Int64")
    names = ["trend_percent", "trend_percent_low", "trend_percent_high"]
    table[names] = 100 * np.expm1(10 * slopes)
    far = [year is not None and site.years_beyond(year) > _FAR_YEARS for site in sites]
    add_flag(table, far, _FAR)
    add_remark(table, slopes[:, 1] * slopes[:, 2] < 0, _NO_CHANGE)
