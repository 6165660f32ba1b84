"""`snowtools site` as a process, with the thread settings that users have.

Run: python benchmarks/site_speed.py [--cached-only]. It needs the real data, and takes about
three minutes.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, nullcontext

from snowtools.datasets.store import cache_folder

THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
DEFAULT = {name: value for name, value in os.environ.items() if name not in THREADS}
ONE_THREAD = DEFAULT | dict.fromkeys(THREADS, "1")
LOADS = ("-m", "snowtools", "loads", "kutahya")
BY_NAME = ("-m", "snowtools", "site", "Bozeman, MT")
MAP_ALONE = (*BY_NAME, "--no-records")


def seconds(words, environment):
    """On the clock, and of CPU (0 on Windows)."""
    start, used = time.perf_counter(), sum(os.times()[2:4])
    subprocess.run([sys.executable, *words], check=True, capture_output=True, env=environment)
    return time.perf_counter() - start, sum(os.times()[2:4]) - used


def first_call(environment):
    with tempfile.TemporaryDirectory() as empty:
        # Downloads in the usual cache are still found, but nothing derived from them.
        data = os.environ.get("SNOWTOOLS_DATA") or str(cache_folder())
        return seconds(BY_NAME, environment | {"SNOWTOOLS_CACHE": empty, "SNOWTOOLS_DATA": data})


@contextmanager
def busy_process():
    process = subprocess.Popen([sys.executable, "-c", "while True: pass"])
    try:
        yield
    finally:
        process.kill()
        process.wait()


def report(label, ours, other, against):
    print(
        f"{label}: {ours[0]:.2f} s, {ours[0] / other[0]:.2f} times {against} ({other[0]:.2f} s); "
        f"CPU {ours[1]:.2f} s and {other[1]:.2f} s",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cached-only", action="store_true", help="skip the four first fits")
    cached_only = parser.parse_args().cached_only
    # In turn, so that a change in the machine's load falls on all alike. Round 1 fills the cache.
    rounds = [[seconds(w, DEFAULT) for w in (LOADS, BY_NAME, MAP_ALONE)] for _ in range(8)]
    loads, by_name, map_alone = (
        list(map(statistics.median, zip(*runs, strict=True)))
        for runs in zip(*rounds[1:], strict=True)
    )
    report("cached, by name", by_name, loads, "`loads kutahya`")
    report("cached, without the records", map_alone, loads, "`loads kutahya`")
    for label, company in () if cached_only else (("alone", nullcontext), ("busy", busy_process)):
        with company():
            report(f"first fit, {label}", first_call(DEFAULT), first_call(ONE_THREAD), "one thread")


if __name__ == "__main__":
    main()
