"""The national study's simulation (Bean et al. 2021, §2.2.3), for teaching and as a check."""

from dataclasses import dataclass

import numpy as np

from snowtools.errors import SettingError
from snowtools.fitting import Distribution
from snowtools.fitting.frozen import Frozen, as_distribution
from snowtools.reliability.scenario import Scenario, as_scenario


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """Simulated lives of one roof (single winters, if its years are independent).

    Loads are kPa; `strength` is resistance over nominal.
    """

    scenario: Scenario
    ground: np.ndarray
    roof: np.ndarray
    dead: np.ndarray
    strength: np.ndarray

    def __repr__(self) -> str:
        return f"<Simulation of {len(self.ground):,} roofs>"

    def resistance(self, design_load: float) -> np.ndarray:
        return self.strength * self.scenario.nominal_resistance(design_load)

    def failures(self, design_load: float) -> int:
        return int((self.resistance(design_load) < self.dead + self.roof).sum())

    def allowed_failures(self) -> np.ndarray:
        """By category, as in Table 2.5."""
        return (self.scenario.failure_targets() * len(self.ground)).astype(int)

    def targeted_loads(self) -> np.ndarray:
        """For each category, the least design load with no more failures than are allowed."""
        draws, allowed = len(self.ground), self.allowed_failures()
        if allowed.min() < 1:
            raise SettingError(f"{draws:,} draws allow no failure at the highest β. Draw more.")
        # Each draw fails below one design load, so the study's search is an order statistic.
        bare, per_kpa = self.scenario.nominal_resistance([0.0, 1.0])
        needed = np.where(self.strength > 0, (self.dead + self.roof) / self.strength, np.inf)
        ranks = draws - 1 - allowed
        top = np.sort(np.partition(needed, ranks.min())[ranks.min() :])
        return np.maximum((top[ranks - ranks.min()] - bare) / (per_kpa - bare), 0)


def simulate(
    distribution: Distribution | Frozen,
    scenario: Scenario | str | None = None,
    *,
    draws: int = 1_000_000,
    seed: int = 0,
) -> Simulation:
    """Simulate the lives of roofs at one site, as the national study does.

    Parameters
    ----------
    distribution : Distribution or frozen scipy distribution
        Of a winter's largest ground load, in kPa.
    scenario : Scenario or str, optional
        The member, the code equation and the targets; or a preset's name, by default "national".
    draws : int, default 1_000_000
        The number of roofs.
    seed : int, default 0
        Of the random numbers.

    Returns
    -------
    Simulation
        Arrays `ground`, `roof` and `dead` in kPa and `strength` (resistance over nominal);
        `failures(design_load)` counts the failures of a design in kPa, and `targeted_loads()` gives
        the four loads in kPa.

    References
    ----------
    Bean et al. (2021), §2.2.3 and Eq. 2.6.
    """
    distribution, scenario = as_distribution(distribution), as_scenario(scenario)
    if len(distribution) != 1 or np.isnan(distribution.exceedance(0.0)).any():
        raise SettingError("A simulation is of one fitted site: pass `distribution[row]`.")
    rng = np.random.default_rng(seed)
    yearly = 1 - rng.random(draws) ** (1 / scenario.trial_years)
    ground = distribution.load_exceeded(yearly)[0]
    ratio_score, dead_score, strength_score = rng.standard_normal((3, draws))
    if scenario.resistance_distribution == "normal":
        strength = scenario.resistance_bias * (1 + scenario.resistance_cov * strength_score)
    else:
        log_mean, log_deviation = scenario.lognormal_resistance()
        strength = np.exp(log_mean + log_deviation * strength_score)
    dead = scenario.dead_load_kpa * scenario.dead_bias * (1 + scenario.dead_cov * dead_score)
    roof = ground * scenario.roof_model.ratio(ratio_score, ground)
    return Simulation(scenario, ground, roof, dead, strength)
