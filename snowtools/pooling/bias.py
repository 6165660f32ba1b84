"""The bias that scaling brings to a pooled σ, and its correction (DeBock et al. 2017, Eqs. 4-5).

A site that has seen a rare load gets a high 20-year load and is scaled down most, so the pooled
tail comes out too thin.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from snowtools.errors import SettingError, require_choice
from snowtools.pooling.pooled_tail import Array, TailPooling

PARENTS = ("lognormal", "gamma", "normal", "gumbel")
LIGHT_BELOW, HEAVY_ABOVE = 0.3, 0.6  # of the uncorrected σ
SIGMAS = (0.2, 0.37, 0.54, 0.71, 0.88, 1.05)  # the paper's range
_LIGHT_SIGMAS = (0.2, 0.275, 0.35, 0.425, 0.5)  # the mountains' COVs, 0.2 to 0.5
_MOST_DRAWS = 5_000_000


@dataclass(frozen=True, kw_only=True)
class BiasCorrection:
    """The correction of a pooled lognormal σ, which scaling the sites makes too small.

    Eq. 4 holds above σ = 0.6 and Eq. 5 below 0.3; between them the weight of Eq. 4 rises linearly.
    The defaults are the paper's, for 50-winter records and the default `TailPooling`.

    Parameters
    ----------
    factor : float, default 1.16
        Eq. 4: factor × σ.
    slope, intercept : float, default 0.97 and 0.03
        Eq. 5: slope × σ + intercept.

    References
    ----------
    DeBock et al. (2017), Eqs. 4 and 5.
    """

    factor: float = 1.16
    slope: float = 0.97
    intercept: float = 0.03

    def __post_init__(self) -> None:
        if not (0.5 <= self.factor <= 3 and 0.5 <= self.slope <= 3 and abs(self.intercept) <= 0.2):
            raise SettingError(
                f"{self} is implausible. Give a factor and a slope from 0.5 to 3 and an "
                "intercept within ±0.2, or pooling settings nearer the paper's."
            )

    def __call__(self, sigma: ArrayLike) -> Array:
        raw = np.asarray(sigma, float)
        weight = np.clip((raw - LIGHT_BELOW) / (HEAVY_ABOVE - LIGHT_BELOW), 0, 1)
        return weight * self.factor * raw + (1 - weight) * (self.slope * raw + self.intercept)

    def __str__(self) -> str:
        return (
            f"{self.factor:.3g} σ above {HEAVY_ABOVE}, blended to "
            f"{self.slope:.3g} σ {self.intercept:+.2g} below {LIGHT_BELOW}"
        )


NO_CORRECTION = BiasCorrection(factor=1.0, slope=1.0, intercept=0.0)


def simulate_bias(
    sigmas: Sequence[float] = SIGMAS,
    *,
    parent: str = "lognormal",
    winters: int = 50,
    sites: int = 1000,
    pooling: TailPooling | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """Pool simulated sites that share one parent, with and without the scaling.

    Parameters
    ----------
    sigmas : sequence of float
        The lognormal's σ, or for another parent that of the lognormal with its COV. By default the
        paper's range, 0.2 to 1.05.
    parent : {"lognormal", "gamma", "normal", "gumbel"}
        Negative draws are snow-free winters.
    winters : int, default 50
        At each site.
    sites : int, default 1000
        In the pool.
    pooling : TailPooling, optional
        The paper's by default.
    seed : int, default 0
        Of the random numbers.

    Returns
    -------
    pandas.DataFrame
        One row per `sigma`: `unscaled` is the pooled σ that is wanted, `scaled` the one that the
        method finds, and `factor` their ratio.

    References
    ----------
    DeBock et al. (2017), before Eq. 4.
    """
    require_choice("parent distribution", parent, PARENTS)
    if not (winters >= 10 and sites >= 2 and winters * sites <= _MOST_DRAWS):
        raise SettingError(
            f"Simulate at least 10 winters at 2 sites, and at most {_MOST_DRAWS:,} winters in all."
        )
    if not (len(sigmas) and all(0.01 <= sigma <= 1.5 for sigma in sigmas)):
        raise SettingError("Give one or more values of σ from 0.01 to 1.5.")
    pooling, rng = pooling or TailPooling(), np.random.default_rng(seed)
    rows = []
    for sigma in sigmas:
        maxima = _draws(parent, sigma, (int(sites), int(winters)), rng)
        maxima = maxima[(maxima > 0).sum(axis=1) >= 3]
        _, scaled = pooling.pooled_tail(maxima, pooling.site_tails(maxima)[0])
        _, unscaled = pooling.pooled_tail(maxima, 1.0)
        rows.append((parent, sigma, float(unscaled), float(scaled), float(unscaled / scaled)))
    return pd.DataFrame(rows, columns=["parent", "sigma", "unscaled", "scaled", "factor"])


@lru_cache(maxsize=256)
def lognormal_factor(winters: int, pooling: TailPooling, seed: int = 0) -> float:
    """Eq. 4's factor for these settings, to about 0.5 %. It is the same at every σ."""
    sites = min(max(150_000 // winters, 2), 3000)
    table = simulate_bias([0.6], winters=winters, sites=sites, pooling=pooling, seed=seed)
    return float(table["factor"].iloc[0])


@lru_cache(maxsize=64)
def derive_correction(
    *, winters: int = 50, pooling: TailPooling | None = None, seed: int = 0
) -> BiasCorrection:
    """Derive the bias correction afresh, by simulation.

    Parameters
    ----------
    winters : int, default 50
        The length of the records.
    pooling, seed : optional
        As for `simulate_bias`.

    Returns
    -------
    BiasCorrection
        Its factor is for a lognormal parent; its line is fitted to normal and gamma parents.

    References
    ----------
    DeBock et al. (2017), Eqs. 4 and 5.
    """
    light = pd.concat(
        simulate_bias(_LIGHT_SIGMAS, parent=parent, winters=winters, pooling=pooling, seed=seed)
        for parent in ("normal", "gamma")
    )
    slope, intercept = np.polyfit(light["scaled"], light["unscaled"], 1).tolist()
    factor = lognormal_factor(winters, pooling or TailPooling(), seed)
    return BiasCorrection(factor=factor, slope=slope, intercept=intercept)


def _draws(parent: str, sigma: float, shape: tuple[int, int], rng: np.random.Generator) -> Array:
    cov = np.sqrt(np.expm1(sigma**2))
    if parent == "lognormal":
        return rng.lognormal(0, sigma, shape)
    if parent == "gamma":
        return rng.gamma(cov**-2, cov**2, shape)
    if parent == "normal":
        return np.maximum(rng.normal(1, cov, shape), 0)
    scale = cov * np.sqrt(6) / np.pi
    return np.maximum(rng.gumbel(1 - np.euler_gamma * scale, scale, shape), 0)
