import numpy as np
import pytest

from snowtools.datasets.simulated_grid import simulated_grid


@pytest.fixture(scope="session")
def _made_once():
    grid = simulated_grid([39.0, 39.25, 39.5], np.arange(-2, 2) / 4, range(1991, 2003))
    return grid.drop_vars("elevation_m").drop_attrs(deep=False)


@pytest.fixture
def era5(_made_once):
    """Twelve winters on 3 × 4 cells astride Greenwich, passing for a download."""
    return _made_once.copy(deep=True)
