"""The design that targeted loads replace: the 50-year load with a load factor of 1.6."""

import numpy as np

from snowtools.fitting import Distribution
from snowtools.reliability.scenario import Scenario

FORMER_SNOW_FACTOR = 1.6  # ASCE 7-16


def fifty_year_design(distribution: Distribution, scenario: Scenario) -> np.ndarray:
    """The design load that, with the scenario's own snow factor, gives that same member."""
    return distribution.return_level(50) * FORMER_SNOW_FACTOR / scenario.snow_factor
