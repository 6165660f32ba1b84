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
from snowtools.loads.flags import add_flag, add_remark, unflagged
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
from snowtools.pooled.conversion_error import conversion_error, variant
from snowtools.pooled.posterior import SLOPE, SPREAD, Posterior, censored_count, posterior
from snowtools.pooled.predictive import PERIODS, nearest_gev, predictive_levels
from snowtools.pooled.prior import Prior, borrows_level, shipped_prior
from snowtools.records import Record

FIT = FitMethod(min_winters=5)  # Only `min_winters` applies. Five leave two heavy winters to fit.
_METHOD = (
    "Pooled: the heaviest two fifths of each station's snowy winters, with what US sites of like "
    "mean load say about spread and shape. The loads are those of the predictive distribution, "
    "given as a GEV."
)
_UNLIKE = Flag(
    "unlike its peers",
    "the heavy winters vary far more than at sites of like mean load: look for mixed units or "
    "misreported winters, and if there are none, compare methods, since these loads may be too low",
)
# From the record. A climate normal spans 30 years, and no trend is known to hold for 100.
_FAR_YEARS, _TOO_FAR_YEARS = 30, 100
_FIRST_YEAR = 1000  # Winters without years are numbered from 1.
_FEWEST_ALIKE = 8  # heaviest winters: fewer can be equal by rounding
_FINE_SPACING = 0.6  # of the lattice: half the usual, since an interval's ends need more nodes
_UNLIKE_SPREAD = 0.35  # above the prior's, as at one real station in 200

_FEW_WINTERS = Flag("few winters", "{count} winter{s}, fewer than the {needed} that are needed")
_NO_YEARS = Flag("no years", "its winters have no years, which a trend needs")
_TOO_FAR = Flag("year too far", f"the year {{year}} is over {_TOO_FAR_YEARS} years from the record")
_ALL_EQUAL = Flag(
    "equal winters", "its heaviest winters are all equal: check the record for a code or a limit"
)
_NO_FIT = Flag("no fit", "no distribution fits these winters: check the record")
_NO_SNOW = Flag("no snow", "no winter had snow: check that the zeros are not missing readings")
_RARE_SNOW = Flag(
    "rare snow", "so few winters had snow that the loads rest largely on other rarely snowy sites"
)
_FAR = Flag("far trend", f"the trend is carried over {_FAR_YEARS} years beyond the record")
_NO_CHANGE = Flag("uncertain trend", "the trend's interval includes no change")


@dataclass(frozen=True, eq=False)
class Site:
    """One site's kept winters, and their loads in kPa."""

    winters: Array
    loads: Array

    @property
    def snowy(self) -> Array:
        return self.loads[self.loads > 0]

    @property
    def prop_zero(self) -> float:
        """Jeffreys' estimate, by which snow is never impossible; 0 if every winter had snow."""
        bare = len(self.loads) - len(self.snowy)
        return (bare + 0.5) / (len(self.loads) + 1) if bare else 0.0

    def years_beyond(self, year: int) -> float:
        """How far `year` lies outside the record."""
        return max(self.winters[0] - year, year - self.winters[-1], 0) if len(self.winters) else 0

    def posterior(self, prior: Prior, trend: bool, spacing: float = 1.2) -> Posterior | None:
        """Its level is that of the mean of the winters."""
        years = (self.winters - self.winters.mean())[self.loads > 0]
        belief = prior.belief(self.snowy, len(self.loads), trend=trend)
        return posterior(self.snowy, years, belief, spacing)

    def is_unlike(self, prior: Prior, found: Posterior) -> bool:
        """Whether even the pooled spread lies far above that of like sites."""
        usual = prior.belief(self.snowy, len(self.loads)).centre[SPREAD]
        mean, _ = found.moments()
        return bool(mean[SPREAD] > usual + _UNLIKE_SPREAD)

    def refusal(self, fewest: int, trend: bool, year: int | None) -> Flag | None:
        """Why it cannot be fitted."""
        if (count := len(self.loads)) < fewest:
            return _FEW_WINTERS.of(count=count, s="s" * (count != 1), needed=fewest)
        if trend and self.winters[0] < _FIRST_YEAR:
            return _NO_YEARS
        if year is not None and self.years_beyond(year) > _TOO_FAR_YEARS:
            return _TOO_FAR.of(year=year)
        heavy = np.sort(self.snowy)[censored_count(len(self.snowy)) :]
        all_alike = len(self.snowy) == count and np.ptp(self.snowy) == 0
        if all_alike or (len(heavy) >= _FEWEST_ALIKE and np.ptp(heavy) == 0):
            return _ALL_EQUAL
        return None


def reduce_record(record: Record, conversion: Conversion, settings: Settings) -> StationMaxima:
    """Its `detail` names the row that holds the conversion's error for such a record."""
    maxima = take_maxima(record, conversion, settings.rules)
    return (
        maxima._replace(detail=variant(conversion.name, record))
        if "depth_mm" in record.values
        else maxima
    )


def fit_sites(
    stations: Sequence[StationMaxima], settings: Settings, prior: Prior | None = None
) -> SiteFits:
    """With a trend the sites gain `year`, and `trend_percent` a decade with its two ends."""
    fewest, (trend, year) = _fewest_winters(settings), _trend_and_year(settings)
    prior = prior or shipped_prior()
    maxima = site_maxima(stations)
    kept = maxima[maxima["kept"]]
    winters, loads = kept["winter"].to_numpy(float), kept["load"].to_numpy(float)
    by_site = kept.groupby("site", sort=False).indices
    rows = [by_site.get(each.station.id, []) for each in stations]
    sites = [Site(winters[each], loads[each]) for each in rows]

    def years_on(site: Site) -> float:
        return (year or site.winters.max()) - site.winters.mean()

    parameters, slopes = np.full((len(sites), 4), np.nan), np.full((len(sites), 3), np.nan)
    reasons = [site.refusal(fewest, trend, year) for site in sites]
    level, unlike = settings.interval or 0.9, np.zeros(len(sites), bool)
    for row, site in enumerate(sites):
        if reasons[row]:
            continue
        if (found := site.posterior(prior, trend)) is None:
            reasons[row] = _NO_FIT
            continue
        parameters[row] = *nearest_gev(predictive_levels(found, years_on(site))), site.prop_zero
        unlike[row] = site.is_unlike(prior, found)
        if trend:
            chances = np.array([1, 1 - level, 1 + level]) / 2
            slopes[row] = found.quantiles(found.nodes[:, SLOPE], chances)

    def resample(row: int, seed: int) -> Distribution:
        site = sites[row]
        found = site.posterior(prior, trend, _FINE_SPACING * (1.4 if trend else 1))
        if found is None:
            return Distribution("gev", np.nan, np.nan)
        error = conversion_error(kept.iloc[rows[row]], stations[row].detail)
        return _draws(site, found, years_on(site), error, seed)

    table = unflagged(station_table(stations).assign(winters=[len(site.loads) for site in sites]))
    add_flag(table, list(map(bool, reasons)), filter(None, reasons), "failed")
    name_the_filter(table, maxima, fewest)
    _remark_on_rare_snow(table, sites)
    add_flag(table, unlike, _UNLIKE)
    description = _METHOD
    if trend:
        _add_trends(table, sites, slopes, year)
        when = year or "each site's last winter"
        description += (
            f" The level has a trend, with a {percent(level)} interval; loads are for {when}."
        )
    distribution = Distribution("gev", *parameters.T)
    return SiteFits(
        sites=table,
        maxima=maxima,
        distribution=distribution,
        description=description,
        resample=resample,
        notes=conversion_notes(stations, maxima),
        shortest_period=PERIODS[0],
        interval_words="from the posterior distribution and the error of depth to load, with seed "
        f"{settings.seed}",
        covers_conversion=True,
        fits_tail=True,
    )


def _fewest_winters(settings: Settings) -> int:
    fit = settings.fit or FIT
    if settings.shape is not None or dataclasses.replace(fit, min_winters=FIT.min_winters) != FIT:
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


def _remark_on_rare_snow(table: pd.DataFrame, sites: Sequence[Site]) -> None:
    snowy = np.array([len(site.snowy) for site in sites])
    borrowed = np.array([borrows_level(len(site.snowy), len(site.loads)) for site in sites])
    add_remark(table, borrowed, _RARE_SNOW)
    add_flag(table, snowy == 0, _NO_SNOW)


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
