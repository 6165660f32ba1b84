"""P(failure | ground load, design load), which is the same at every site."""

import numpy as np
from scipy import sparse, special

from snowtools.reliability.scenario import Scenario

_SCORE_RANGE = 7.5
_SMALLEST_RATIO = 1e-4  # of the smallest ground load: such a roof load is as good as none


def failure_given_roof_load(scenario: Scenario, roof: np.ndarray, design: np.ndarray) -> np.ndarray:
    """P(R < D + roof load), shaped (roof loads, design loads)."""
    nominal = scenario.nominal_resistance(design)
    dead_mean = scenario.dead_bias * scenario.dead_load_kpa
    dead_deviation = scenario.dead_cov * dead_mean
    if scenario.resistance_distribution == "normal":
        mean = scenario.resistance_bias * nominal
        deviation = np.hypot(scenario.resistance_cov * mean, dead_deviation)
        return special.ndtr((roof[:, None] + (dead_mean - mean)) / deviation)

    log_mean, log_deviation = scenario.lognormal_resistance()
    log_median = log_mean + np.log(nominal)
    # The integrand is a step as wide as the resistance's spread, measured in dead-load scores.
    spacing = min(0.8, 0.8 * log_deviation / max(scenario.dead_cov, 1e-9))
    scores, weights = _normal_nodes(spacing)
    chance = np.zeros((len(roof), len(design)))
    for score, weight in zip(scores, weights, strict=True):
        demand = np.log(np.maximum(roof + dead_mean + dead_deviation * score, 1e-300))
        chance += weight * special.ndtr((demand[:, None] - log_median) / log_deviation)
    return chance


def failure_given_ground_load(
    scenario: Scenario, ground: np.ndarray, design: np.ndarray
) -> np.ndarray:
    """P(R < D + ratio × ground load), shaped (ground loads, design loads), for loads above 0.

    The roof loads that each ground load can give are spread onto one shared logarithmic lattice,
    so that the costly probabilities are computed once for each node of it.
    """
    scores, weights = _normal_nodes(min(0.04, scenario.resistance_cov))
    roof = scenario.roof_model.ratio(scores, ground[:, None]) * ground[:, None]
    spacing = min(scenario.resistance_cov, 0.1) / 4
    position = np.log(np.maximum(roof, _SMALLEST_RATIO * ground.min())) / spacing
    node = np.floor(position).astype(int)
    first, last = node.min() - 1, node.max() + 2
    shares = cubic_weights(position - node) * weights[:, None]
    columns = node[..., None] - first + np.arange(-1, 3)
    row_starts = np.arange(len(ground) + 1) * shares[0].size
    spread = sparse.csr_array(
        (shares.ravel(), columns.ravel(), row_starts), shape=(len(ground), last - first + 1)
    )
    lattice = np.exp(np.arange(first, last + 1) * spacing)
    return spread.toarray() @ failure_given_roof_load(scenario, lattice, design)


def cubic_weights(t: np.ndarray) -> np.ndarray:
    """Lagrange weights of the nodes −1, 0, 1 and 2 at position t, along a new last axis."""
    outer, inner = t * (t - 1) / 6, (t + 1) * (t - 2) / 2
    return np.stack([-outer * (t - 2), inner * (t - 1), -inner * t, outer * (t + 1)], axis=-1)


def _normal_nodes(spacing: float) -> tuple[np.ndarray, np.ndarray]:
    """The trapezoid rule for an expectation over a standard normal score."""
    half = int(_SCORE_RANGE / spacing)
    scores = np.arange(-half, half + 1) * spacing
    weights = np.exp(-scores * scores / 2)
    return scores, weights / weights.sum()
