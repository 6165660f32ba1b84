"""Fitting the default conversion to measured pairs."""

import numpy as np

from snowtools.density.formulas import fit_power_law, load_of
from snowtools.density.history import (
    DENSEST,
    LIGHTEST,
    SNOW_TERMS,
    DepthHistory,
    density_of,
    latitude_of_pack,
    site_terms,
    snow_terms,
)
from snowtools.density.pairs import PairedStation, Pairs
from snowtools.errors import FitError

# Lowland stations have 6 % of the winters, but most roofs stand there.
LOWLAND_WEIGHT = 0.25


def fit_depth_history(pairs: Pairs) -> DepthHistory:
    """The coefficients with which each winter's largest load best matches the measured one.

    The loss is the Poisson deviance: errors grow with the load, and the fit estimates the mean.
    """
    table = pairs.table
    measured, lowland = table["load"].to_numpy(), (table["network"] == "lowland").to_numpy()
    if min(lowland.sum(), (~lowland).sum()) < 30:
        raise FitError(
            "The fit needs at least 30 paired winters each at SNOTEL and other stations."
        )

    def balanced(weights: np.ndarray) -> np.ndarray:
        totals = np.bincount(lowland, weights * measured)
        shares = np.array([1 - LOWLAND_WEIGHT, LOWLAND_WEIGHT])
        return weights * (shares / totals)[lowland.astype(int)]

    terms, depth, days = (
        np.concatenate(part, axis=-1) for part in zip(*map(_deep_days, pairs.stations), strict=True)
    )
    # A station's winters share its observers' habits, so a long record counts for less than its
    # length. Without site terms, that would make lowland loads over 5 % too heavy.
    winters = table.groupby("site")["load"].transform("size").to_numpy()
    by_station, by_winter = balanced(winters**-0.5), balanced(np.ones(len(winters)))
    with_site = _fit(terms, depth, days, measured, by_station, np.zeros(len(terms)))
    count = len(SNOW_TERMS)
    anywhere = _fit(terms[:count], depth, days, measured, by_winter, with_site[:count])
    mountain = fit_power_law(table["depth_mm"][~lowland], measured[~lowland])
    return DepthHistory(tuple(with_site.tolist()), tuple(anywhere.tolist()), mountain)


def _deep_days(station: PairedStation) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Terms and depth on the days that could hold the largest load, and their count by winter."""
    site = site_terms(station.record.station)
    if site is None:
        raise FitError(
            f"{station.record.station.id} has no position and elevation in the conterminous US, "
            "which the fit needs. Leave it out."
        )
    depth = station.record.values["depth_mm"].to_numpy()
    deep = depth[station.rows] >= 0.5 * station.maxima(depth)[station.winter_of_row]
    rows = station.rows[deep]
    snowy, terms = snow_terms(station.record)
    terms = terms[:, np.searchsorted(snowy, rows)]
    terms = np.vstack([terms, np.outer(site, np.ones(len(rows))), latitude_of_pack(terms, site)])
    return terms, depth[rows], np.bincount(station.winter_of_row[deep])


def _fit(
    terms: np.ndarray,
    depth: np.ndarray,
    days: np.ndarray,
    measured: np.ndarray,
    weights: np.ndarray,
    coefficients: np.ndarray,
) -> np.ndarray:
    """Fisher scoring on the day that holds each winter's largest load, found anew at each step."""
    starts = np.cumsum(days) - days
    for attempt in range(20):
        density = density_of(coefficients @ terms)
        mass = depth * density
        peaks = np.flatnonzero(mass == np.repeat(np.maximum.reduceat(mass, starts), days))
        peaks = peaks[np.searchsorted(peaks, starts)]
        density = density[peaks]
        load = load_of(depth[peaks], density)
        slope = (density - LIGHTEST) * (DENSEST - density) / (DENSEST - LIGHTEST)
        jacobian = terms[:, peaks] * load_of(depth[peaks], slope)
        weighted = jacobian * (weights / load)
        step = np.linalg.lstsq(weighted @ jacobian.T, weighted @ (measured - load))[0]
        # Two days can take turns at holding a peak; ever shorter steps end that.
        step *= 0.5 ** max(attempt - 6, 0)
        coefficients = coefficients + step
        if np.abs(step).max() < 1e-3:
            break
    return coefficients
