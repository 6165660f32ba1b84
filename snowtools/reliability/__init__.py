"""Design scenarios, reliability indices and reliability-targeted loads."""

from snowtools.reliability.ground_to_roof import SquareRootNormal
from snowtools.reliability.monte_carlo import simulate
from snowtools.reliability.scenario import Scenario
from snowtools.reliability.scenario_file import load_scenario, save_scenario
from snowtools.reliability.solver import reliability_index, targeted_loads

__all__ = [
    "Scenario",
    "SquareRootNormal",
    "load_scenario",
    "reliability_index",
    "save_scenario",
    "simulate",
    "targeted_loads",
]
