"""Design scenarios, reliability indices and reliability-targeted loads."""

from snowtools.reliability.first_order import (
    Variable,
    exact_index,
    rackwitz_fiessler_index,
    second_moment_index,
)
from snowtools.reliability.ground_to_roof import SquareRootNormal
from snowtools.reliability.monte_carlo import simulate
from snowtools.reliability.roof_fit import fit_ground_to_roof
from snowtools.reliability.scenario import Scenario
from snowtools.reliability.scenario_file import load_scenario, save_scenario
from snowtools.reliability.solver import reliability_index, targeted_loads

__all__ = [
    "Scenario",
    "SquareRootNormal",
    "Variable",
    "exact_index",
    "fit_ground_to_roof",
    "load_scenario",
    "rackwitz_fiessler_index",
    "reliability_index",
    "save_scenario",
    "second_moment_index",
    "simulate",
    "targeted_loads",
]
