"""The failure probability by direct quadrature, from scipy and the papers' formulas.

It shares no code with the solver: it integrates over each variable's own probability.
"""

import numpy as np
from scipy import optimize, special, stats

PSF = 0.04788025898033584


def scipy_distribution(family, location, scale, shape):
    return {
        "gev": lambda: stats.genextreme(-shape, location, scale),
        "gumbel": lambda: stats.gumbel_r(location, scale),
        "normal": lambda: stats.norm(location, scale),
        "lognormal": lambda: stats.lognorm(scale, scale=np.exp(location)),
        "gamma": lambda: stats.gamma(shape, scale=scale),
        "loggamma": lambda: stats.pearson3(shape, location, scale),
    }[family]()


def roof_ratio(model, z, ground):
    psf = np.maximum(ground / PSF, 1e-30)
    if model == "national":
        return np.clip(0.9865 - 0.1192 * np.log(np.minimum(psf, 50)) + 0.18645 * z, 0, 1) ** 2
    if model == "colorado":
        mean = np.log(0.5 * np.exp(-0.034 * psf) + 0.4)
        return np.minimum(np.exp(mean + np.minimum(0.007 * psf + 0.1, 0.33) * z), 1.2)
    return 0.47 * np.exp(0.42 * z) if model == "orourke" else np.maximum(0.5 + 0.115 * z, 0)


def failure_function(site, scenario):
    """Design load to P(failure in the reference period); `site` is (family, μ, σ, ξ, p0)."""
    s, (family, *parameters, prop_zero) = scenario, site
    years = 1 if s.independent_years else s.reference_period
    # The largest load of the period, at the midpoints of cells in its Gumbel variate.
    bare = prop_zero**years
    edges = np.linspace(-3, 28, 1241)
    ground_weights = np.diff(np.exp(-np.exp(-edges))) * (1 - bare)
    above = -np.expm1(-np.exp(-(edges[1:] + edges[:-1]) / 2)) * (1 - bare)
    yearly = -np.expm1(np.log1p(-above) / years) / (1 - prop_zero)
    ground = scipy_distribution(family, *parameters).isf(yearly)
    ground = np.exp(ground) if family == "loggamma" else np.maximum(ground, 0)
    ground, ground_weights = np.append(ground, 0), np.append(ground_weights, bare)

    z = np.linspace(-6, 7, 261)
    roof = roof_ratio(s.ground_to_roof, z, ground[:, None]) * ground[:, None]
    weights = ground_weights[:, None] * stats.norm.pdf(z) * (z[1] - z[0])
    counted = weights > 1e-17
    roof, weights = roof[counted], weights[counted]
    dead = s.dead_bias * s.dead_load_kpa

    def failure(design):
        roof_design = s.snow_factor * s.nominal_ground_to_roof * design
        mean = s.resistance_bias * (s.dead_factor * s.dead_load_kpa + roof_design) / s.phi
        if s.resistance_distribution == "normal":
            spread = np.hypot(s.resistance_cov * mean, s.dead_cov * dead)
            chance = special.ndtr((roof + dead - mean) / spread)
        else:
            sigma = np.sqrt(np.log(1 + s.resistance_cov**2))
            nodes, node_weights = special.roots_hermitenorm(24)
            demand = np.maximum(roof[:, None] + dead * (1 + s.dead_cov * nodes), 1e-300)
            chance = special.ndtr(np.log(demand / mean) / sigma + sigma / 2) @ node_weights
            chance /= node_weights.sum()
        return 1 - (1 - chance @ weights) ** (s.reference_period / years)

    return failure


def relative_error(site, scenario, loads):
    """How far each of four targeted loads is from the quadrature's, as a share of the latter."""
    failure = failure_function(site, scenario)
    errors = []
    for load, beta in zip(loads, scenario.betas, strict=True):
        if load == 0:
            errors.append(0.0 if failure(1e-9) <= special.ndtr(-beta) else np.inf)
            continue
        gap = lambda design, beta=beta: special.ndtri(failure(design)) + beta  # noqa: E731
        exact = optimize.newton(gap, load, x1=load * 1.001, rtol=1e-5, tol=1e-12)
        errors.append(load / exact - 1)
    return np.array(errors)


def random_case(rng):
    """A site and a scenario, from far wider ranges than any study's."""
    from snowtools.reliability import Scenario

    size, spread = np.exp(rng.uniform(np.log(0.01), np.log(40))), np.exp(rng.uniform(-4, 0.2))
    site = [
        ("gev", size, size * spread, rng.uniform(-0.4, 0.45)),
        ("gumbel", size, size * spread, 0),
        ("normal", size, size * spread, 0),
        ("lognormal", np.log(size), spread, 0),
        ("gamma", 0, size * spread**2, spread**-2),
        ("loggamma", np.log(size), spread * 0.7, rng.uniform(0.05, 0.8)),
    ][rng.integers(6)]
    scenario = Scenario(
        dead_load_kpa=rng.choice([0, 5, 15, 40, 120]) * PSF,
        dead_cov=rng.uniform(0.03, 0.15),
        resistance_bias=rng.uniform(0.95, 1.3),
        resistance_cov=rng.uniform(0.05, 0.17),
        resistance_distribution=str(rng.choice(["normal", "lognormal"])),
        snow_factor=rng.choice([1.0, 1.6]),
        phi=rng.uniform(0.65, 1),
        ground_to_roof=str(rng.choice(["national", "colorado", "orourke", "ellingwood"])),
        reference_period=rng.choice([1, 20, 50, 100]),
        independent_years=bool(rng.random() < 0.25),
        betas=tuple(np.sort(rng.uniform(1.5, 4.2, 4))),
    )
    return (*site, rng.choice([0, 0, 0.3, 0.95])), scenario
