import numpy as np
import pandas as pd
import pytest


def true_load(table):
    wave = np.sin(table["longitude"]) * np.cos(table["latitude"])
    return np.exp(2 + 1.5 * np.tanh(table["elevation_m"] / 1500 - 1) + 0.4 * wave)


@pytest.fixture(scope="session")
def make_sites():
    """Sites around Colorado whose `load` is a known smooth `truth` times lognormal noise."""

    def make(count, seed=0, noise=0.1):
        rng = np.random.default_rng(seed)
        table = pd.DataFrame(
            {
                "latitude": rng.uniform(37, 42, count),
                "longitude": rng.uniform(-109, -102, count),
                "elevation_m": rng.uniform(500, 3000, count),
            }
        )
        truth = true_load(table)
        return table.assign(truth=truth, load=truth * np.exp(rng.normal(0, noise, count)))

    return make
