"""A simulated network of any size, for tests and benchmarks."""

import numpy as np
import pandas as pd

from snowtools.datasets.simulated import simulated_sites
from snowtools.records import Record, Source, Station
from snowtools.studies.national.examples import drawn_maxima
from snowtools.units import KPA_PER_MM_WATER

_SIMULATED = Source("simulated", "simulated", simulated=True)


def simulated_network(count, *, winters=50, seed=0):
    """Records of winter maxima, drawn from the distributions of `simulated_sites(count)`."""
    sites = simulated_sites(count, seed=seed)
    water = drawn_maxima(sites, winters, seed) / KPA_PER_MM_WATER
    index = pd.Index(np.arange(2021 - winters, 2021), name="winter")
    places = sites[["site", "name", "latitude", "longitude", "elevation_m"]].itertuples(index=False)
    return [
        Record(Station(*place), pd.DataFrame({"swe_mm": values}, index), _SIMULATED, "winter")
        for place, values in zip(places, water, strict=True)
    ]
