"""Speed, memory and scaling of the national chain, as ratios within one run.

Run: python benchmarks/national.py. The first part needs the real records.
"""

import gzip
import resource
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

from snowtools.datasets import station_files
from snowtools.errors import DataUnavailableError
from snowtools.maxima.clustering import cluster_stations
from snowtools.studies.national import network_loads

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from networks import simulated_network

RSS_BYTES = 1 if sys.platform == "darwin" else 1024


def seconds(function, *arguments, clock=time.process_time, repeats=1, **options):
    times = []
    for _ in range(repeats):
        start = clock()
        function(*arguments, **options)
        times.append(clock() - start)
    return min(times)


def plain_reading(files):
    for path in files:
        if ".dly" in path.name:
            content = path.read_bytes()
            (gzip.decompress(content) if path.suffix == ".gz" else content).splitlines()
        else:
            pd.read_csv(path)


def peak_megabytes(who):
    return resource.getrusage(who).ru_maxrss * RSS_BYTES / 1e6


def raw_records(files):
    print(f"{len(files):,} raw records to targeted loads")
    plain = seconds(plain_reading, files, repeats=2)
    print(f"  decompressing, then read_csv or a line split: {plain:.1f} s of processor time")
    one = seconds(network_loads, files, workers=1)
    print(f"  one process, first call: {one:.1f} s, {one / plain:.2f} times (target: at most 3)")
    print(f"  peak memory: {peak_megabytes(resource.RUSAGE_SELF):.0f} MB (target: under 2,000)")
    many = seconds(network_loads, files, clock=time.perf_counter)
    print(f"  all cores, by the clock: {many:.1f} s, {many / plain:.2f} times")
    print(f"  peak memory of a worker: {peak_megabytes(resource.RUSAGE_CHILDREN):.0f} MB")
    tenth = seconds(network_loads, files[::10], workers=1, repeats=2)
    whole = seconds(network_loads, files, workers=1)
    print(f"  all of them over a tenth: {whole / tenth:.1f} times (target: at most 12)")


def scaling():
    print("Ten times the simulated stations (target: at most 12 times the time)")
    options = {"workers": 1, "us_data": False}
    small = seconds(network_loads, simulated_network(2_000), repeats=2, **options)
    large = seconds(network_loads, simulated_network(20_000), **options)
    print(f"  winter maxima to loads, 2,000 to 20,000 in one area: {large / small:.1f} times")
    rng = np.random.default_rng(0)
    times = []
    for count in (2_000, 20_000, 200_000):
        width = 17.5 * count / 20_000  # degrees; about one station in 140 km²
        place = rng.uniform(30, 45, count), rng.uniform(0, width, count), rng.uniform(0, 600, count)
        times.append(seconds(cluster_stations, *place, 20, repeats=3))
    steps = " and ".join(f"{ratio:.1f}" for ratio in np.divide(times[1:], times[:-1]))
    print(f"  clustering alone, 2,000 to 20,000 to 200,000 at one density: {steps} times", end="")
    print(f", ending at {times[-1]:.2f} s")


if __name__ == "__main__":
    try:
        raw_records(station_files(whole=True))
    except DataUnavailableError as error:
        print(f"Skipped the raw records: {error}")
    scaling()
