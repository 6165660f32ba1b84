"""A seeded grid of daily snow over made-up mountains, for lessons, tests and benchmarks."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from snowtools.units import KPA_PER_MM_WATER

# The thesis's altitude function for the 50-year load (Temel 2020, Fig. 25), and Kütahya's σ.
A_KPA, B_M, SIGMA = 0.6748, 1186.0, 0.6
_Z_50 = 2.0537489


def simulated_terrain(latitude: ArrayLike, longitude: ArrayLike) -> xr.DataArray:
    """Ridges from 300 to 2,300 m on these axes. They are nowhere on Earth."""
    y = xr.DataArray(np.asarray(latitude, float), {"latitude": latitude})
    x = xr.DataArray(np.asarray(longitude, float), {"longitude": longitude})
    metres = 1300 + 700 * np.sin(3 * y + 1.5 * x) + 300 * np.cos(7 * y) * np.sin(5 * x)
    return metres.rename("elevation_m").assign_attrs(units="m", simulated=1)


def simulated_grid(
    latitude: ArrayLike,
    longitude: ArrayLike,
    winters: range = range(1979, 2019),
    *,
    seed: int = 0,
) -> xr.Dataset:
    """Daily `sd` in ERA5's unit, and `elevation_m`, from the July before the first winter.

    Each winter's peak, on 15 February, is lognormal, with the 50-year load on the thesis's
    altitude function. Most of its variance is shared by all the cells.
    """
    elevation = simulated_terrain(latitude, longitude)
    random = np.random.default_rng(seed)
    scores = 0.95 * random.standard_normal((len(winters), 1, 1))
    scores = scores + np.sqrt(1 - 0.95**2) * random.standard_normal(
        (len(winters), *elevation.shape)
    )
    fifty = A_KPA * (1 + (elevation.to_numpy() / B_M) ** 2)
    peaks = fifty * np.exp(SIGMA * (scores - _Z_50)) / KPA_PER_MM_WATER / 1000

    days = pd.date_range(f"{winters[0] - 1}-07-01", f"{winters[-1]}-06-30")
    winter = days.year.to_numpy() + (days.month >= 7)
    from_peak = (days - pd.to_datetime([f"{year}-02-15" for year in winter])).days.to_numpy()
    season = np.interp(from_peak, [-90, 0, 55], [0, 1, 0]).astype(np.float32)
    water = peaks.astype(np.float32)[winter - winters[0]]
    water *= season[:, None, None]
    return xr.Dataset(
        {
            "sd": (("time", *elevation.dims), water, {"units": "m of water equivalent"}),
            "elevation_m": elevation,
        },
        {"time": days},
        {"title": "simulated grid", "simulated": 1},
    )
