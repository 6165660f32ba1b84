"""Fitting some winters by a method's own recipe, and scoring its loads on the others."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from snowtools.backtesting.winters import Winters
from snowtools.fitting import Distribution
from snowtools.fitting.bootstrap import REPLICATES
from snowtools.fitting.families import Array
from snowtools.loads.methods import METHODS, study
from snowtools.loads.recipe import reduce_records
from snowtools.loads.settings import Settings

_TREND_STEP = 10  # years that are scored against one load


def fitted(winters: Winters, method: str, **options: Any) -> Distribution:
    """What `design_loads` fits to these winters, by station; NaN where it fails."""
    if "merge" in METHODS[method].options:  # Every method must be scored at the same sites.
        options["merge"] = False
    settings = Settings(method=method, **options)
    fits = study(method).fit_sites(reduce_records(winters.records(), settings), settings)
    table = fits.distribution.to_table().set_axis(fits.sites["site"])
    table = table[(fits.sites["status"] != "failed").to_numpy()]
    table = table.reindex([station.id for station in winters.stations])
    return Distribution.from_table(table.fillna({"family": "gev"}))


def promised_loads(
    fit: Callable[..., Distribution], scored: Winters, periods: Array, *, trend: bool = False
) -> Array:
    """The loads as (stations, years, periods); with a trend, `fit` is asked for each decade's."""
    if not trend:
        return fit().return_level(periods)[:, None]
    loads = np.full((*scored.loads.shape, len(periods)), np.nan)
    used = scored.years[~np.isnan(scored.loads).all(axis=0)]
    for start in np.unique(used - (used - used[:1]) % _TREND_STEP):
        decade = (scored.years >= start) & (scored.years < start + _TREND_STEP)
        middle = round(np.intersect1d(scored.years[decade], used).mean())
        loads[:, decade] = fit(trend=True, year=middle).return_level(periods)[:, None]
    return loads


class Turn(NamedTuple):
    """The loads that came, as (stations, years), and each method's `promised_loads`."""

    observed: Array
    promised: Mapping[str, Array]

    def scored(self, method: str | None = None) -> Array:
        """The winters for which that method, or else every method, has loads."""
        chosen = self.promised.values() if method is None else [self.promised[method]]
        scored = ~np.isnan(self.observed)
        for loads in chosen:
            scored &= np.isfinite(loads).all(axis=2)
        return scored


def score(turns: Sequence[Turn], periods: Array, level: float = 0.9, seed: int = 0) -> pd.DataFrame:
    """A row for each method and period, on the winters that all can score. Losses are kPa.

    `loss_ratio` is against the first method.
    """
    masks = [turn.scored() for turn in turns]
    winters = np.sum([mask.sum(axis=0) for mask in masks], axis=0)
    sites, used = int(np.any(masks, axis=(0, 2)).sum()), winters > 0
    # Stations share their storms, so a winter is drawn with all of its stations.
    years = int(used.sum())
    draws = np.random.default_rng(seed).multinomial(years, np.full(years, 1 / years), REPLICATES)
    ends, promised = [(1 - level) / 2, (1 + level) / 2], winters[used, None] / periods
    tables, reference = [], None
    for method in turns[0].promised:
        exceeded, loss = (each[used] for each in _by_year(turns, masks, method, periods))
        reference = loss if reference is None else reference
        count, expected = exceeded.sum(axis=0), promised.sum(axis=0)
        low, high = np.quantile((draws @ exceeded) / (draws @ promised), ends, axis=0)
        # Resampling cannot draw what never happened, so small counts take Poisson's interval.
        fewest = np.nan_to_num(special.gammaincinv(count, ends[0])) / expected
        most = special.gammaincinv(count + 1, ends[1]) / expected
        with np.errstate(invalid="ignore", divide="ignore"):
            loss_ratio = loss.sum(axis=0) / reference.sum(axis=0)
            loss_ends = np.quantile((draws @ loss) / (draws @ reference), ends, axis=0)
        columns = {
            "method": method,
            "return_period": periods,
            "sites": sites,
            "winters": winters.sum(),
            "promised": expected,
            "exceeded": count.astype(int),
            "ratio": count / expected,
            "ratio_low": np.minimum(low, fewest),
            "ratio_high": np.maximum(high, most),
            "quantile_loss": loss.sum(axis=0) / winters.sum(),
            "loss_ratio": loss_ratio,
            "loss_ratio_low": loss_ends[0],
            "loss_ratio_high": loss_ends[1],
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def _by_year(
    turns: Sequence[Turn], masks: Sequence[Array], method: str, periods: Array
) -> tuple[Array, Array]:
    """The exceedances and the quantile loss, each as (years, periods)."""
    exceeded, loss = np.zeros((2, masks[0].shape[1], len(periods)))
    for turn, mask in zip(turns, masks, strict=True):
        excess = np.where(mask[..., None], turn.observed[..., None] - turn.promised[method], 0.0)
        exceeded += (excess > 0).sum(axis=0)
        loss += (excess * ((excess > 0) - 1 / periods)).sum(axis=0)
    return exceeded, loss
