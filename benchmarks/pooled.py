"""Speed, memory and scaling of the pooled method, as ratios within one run.

Run: python benchmarks/pooled.py. The first part needs the real records.
"""

import gzip
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

import numpy as np

from snowtools import design_loads, load_records
from snowtools.backtesting.winters import Winters
from snowtools.datasets import station_files
from snowtools.errors import DataUnavailableError
from snowtools.records import Station

# Each command has a process of its own, so that its peak memory is its own.
RUN = """
import resource, sys
from snowtools.cli import main
main(sys.argv[1:], standalone_mode=False)
usage = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
peak = max(each.ru_maxrss for each in usage) * (1 if sys.platform == "darwin" else 1024) / 1e6
print(sum(each.ru_utime + each.ru_stime for each in usage), peak)
"""


def measured(*words):
    """Seconds by the clock and of all processes, and the largest process in MB."""
    start = time.perf_counter()
    command = [sys.executable, "-c", RUN, *map(str, words), "--format", "csv"]
    printed = subprocess.run(command, capture_output=True, check=True).stdout.splitlines()
    clock, (work, peak) = time.perf_counter() - start, map(float, printed[-1].split())
    print(
        f"{words[0]} {len(printed) - 2:,} sites, {clock:.1f} s, {work:.1f} s of work, {peak:.0f} MB"
    )
    return np.array([clock, work])


def raw_records():
    files = station_files(whole=True)
    network = measured("network", *files)
    clock, work = measured("loads", *files, "--method", "pooled") / network
    print(f"  {clock:.2f} times by the clock, {work:.2f} in work (target: 1.25, and under 400 MB)")
    with tempfile.TemporaryDirectory() as folder:
        for copy in range(10):
            for number, path in enumerate(files):
                copy_as_another_station(path, Path(folder), f"{copy}{number:04d}")
        measured("loads", folder, "--method", "pooled")
    print("  ten times the records (target: under 1,000 MB)")


def copy_as_another_station(path, folder, number):
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    name = f"{number}_CO_SNTL.csv.gz"
    if ".dly" in path.name:
        name = f"USC000{number}.dly.gz"
        content = content.replace(content[:11], name[:11].encode())
    (folder / name).write_bytes(gzip.compress(content, 1))


def one_station():
    (record,) = load_records("USW00023062").records
    for method in ("national", "pooled"):
        timer = timeit.Timer(
            lambda m=method: design_loads(record, method=m), timer=time.process_time
        )
        print(f"Denver by {method}: {1000 * min(timer.repeat(30, 1)):.0f} ms")


def simulated_seconds(count):
    rng = np.random.default_rng(0)
    loads = rng.gumbel(1, 0.4, (count, 50)).clip(0) * rng.lognormal(0, 1, (count, 1))
    stations = tuple(Station(str(row)) for row in range(count))
    records = Winters(stations, np.arange(1971, 2021), loads).records()
    start = time.process_time()
    design_loads(records, method="pooled")
    return time.process_time() - start


if __name__ == "__main__":
    try:
        one_station()
        raw_records()
    except DataUnavailableError as error:
        print(f"Skipped: {error}")
    simulated_seconds(10)
    small, large = simulated_seconds(1_000), simulated_seconds(10_000)
    print(f"1,000 simulated records of maxima in {small:.1f} s, and 10,000 in {large:.1f} s")
    print(f"  ten times the sites: {large / small:.1f} times (target: at most 12)")
