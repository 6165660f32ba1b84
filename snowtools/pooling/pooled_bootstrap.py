"""Sampling error of a site's load and its cluster's σ, when the same storms reach every site.

The cluster is simulated with its own gaps and its mean correlation. In logarithms the fit is
equivariant in location and scale, so each replicate can be inverted, as in `fitting.bootstrap`.
The sites are taken to share one σ: real differences between them are not covered.
"""

import numpy as np
import pandas as pd
from scipy import special

from snowtools.fitting import Distribution
from snowtools.pooling.pooled_tail import Array, TailPooling

_SHARED_WINTERS = 10  # that a pair of sites needs for its correlation to count
_DRAWS_AT_ONCE = 1_000_000


def mean_correlation(maxima: Array) -> float:
    """Between the normal scores of pairs of sites, kept in 0-0.95; columns must be winters."""
    ranks = pd.DataFrame(maxima.T).rank()
    scores = pd.DataFrame(special.ndtri((ranks - 0.5) / ranks.count()))
    pairs = scores.corr(min_periods=_SHARED_WINTERS).to_numpy()[np.triu_indices(len(maxima), 1)]
    known = pairs[~np.isnan(pairs)]
    return float(np.clip(known.mean(), 0, 0.95)) if known.size else 0.0


def pooled_bootstrap(
    maxima: Array,
    site: int,
    cluster: Array,
    sigma: float,
    pooling: TailPooling,
    *,
    count: int,
    seed: int = 0,
) -> Distribution:
    """`count` distributions that could have given row `site` its level, and `cluster` its σ.

    `maxima` is (sites, winters), each column one winter. `sigma` is the corrected one; the
    replicates have it as their median, since the correction has dealt with the bias.
    """
    rows = np.union1d(cluster, [site])
    observed = maxima[rows][:, ~np.isnan(maxima[rows]).all(axis=0)]
    own, pooled = np.searchsorted(rows, site), np.isin(rows, cluster)
    correlation = mean_correlation(observed)
    gaps = np.where(np.isnan(observed), np.nan, 0.0)
    rng = np.random.default_rng(seed)
    level_errors, sigmas = [], []
    for block in np.array_split(np.arange(count), -(-count * observed.size // _DRAWS_AT_ONCE)):
        common = rng.standard_normal((len(block), 1, observed.shape[1]))
        local = rng.standard_normal((len(block), *observed.shape))
        simulated = np.exp(np.sqrt(correlation) * common + np.sqrt(1 - correlation) * local + gaps)
        levels, _ = pooling.site_tails(simulated)
        level_errors.append(np.log(levels[:, own]) - pooling.score)
        sigmas.append(pooling.pooled_tail(simulated[:, pooled], levels[:, pooled])[1])
    seen = np.concatenate(sigmas)
    true_sigma = sigma * np.median(seen) / seen
    level, _ = pooling.site_tails(maxima[[site]])
    return pooling.rescaled(level * np.exp(-true_sigma * np.concatenate(level_errors)), true_sigma)
