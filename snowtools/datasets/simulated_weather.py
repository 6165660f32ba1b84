"""A seeded, simulated station with daily weather and a snowpack. Never for design values."""

import numpy as np
import pandas as pd

from snowtools.records import Record, Source, Station


def simulated_weather_record(seed: int = 0, *, winters: int = 25) -> Record:
    """A degree-day snowpack under a cold climate that grows wetter with `seed`."""
    rng = np.random.default_rng(seed)
    dates = pd.date_range(f"{2020 - winters}-07-01", "2020-06-30", name="date")
    count = len(dates)
    spells = np.convolve(rng.standard_normal(count), np.ones(5) / np.sqrt(5), "same")
    temperature = (
        7 - 15 * np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - 15) / 365) + 5 * spells
    )
    falling = rng.exponential(2.0 + 0.4 * seed, count) * (rng.random(count) < 0.25)
    wind = rng.gamma(4, 0.8, count)
    snowfall = falling * (temperature < 0.5)

    depth, water = np.zeros((2, count))
    for day in range(1, count):
        if water[day - 1] > 0:
            left = max(water[day - 1] - 2.0 * max(temperature[day], 0) - 0.1, 0)
            density = water[day - 1] / depth[day - 1]
            water[day], depth[day] = left, left / (density + 0.03 * (0.33 - density))
        water[day] += snowfall[day]
        depth[day] += snowfall[day] / 0.09
    values = {
        "depth_mm": np.round(depth, -1),
        "swe_mm": np.round(water, 1),
        "precipitation_mm": np.round(falling * np.where(snowfall > 0, 0.8, 0.95), 1),
        "tmean_c": np.round(temperature, 1),
        "wind_m_s": np.round(wind, 1),
    }
    return Record(
        Station(f"SIM{seed:03}", f"Simulated {seed}"),
        pd.DataFrame(values, dates),
        Source("simulated", "simulated", simulated=True),
    )
