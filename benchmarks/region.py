"""Time and memory of Colorado's study, as ratios within one run.

Run: python benchmarks/region.py. It needs the real records. Times are those of the processor,
summed over a command's workers.
"""

import os
import subprocess
import sys
import tempfile
import time

from snowtools import NationalMap, region_study
from snowtools.region.area import read_area
from snowtools.region.progress import Reporter
from snowtools.region.records import collection_files


def command(*words, **environment):
    """Its seconds, and the peak memory in MB of its largest process."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    words = [sys.executable, "-m", "snowtools", *map(str, words)]
    process = subprocess.Popen(words, env=os.environ | environment, **quiet)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, words[:5]
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return usage.ru_utime + usage.ru_stime, megabytes


if __name__ == "__main__":
    files = collection_files(read_area("CO"), Reporter())
    NationalMap.cached()
    loads, _ = command("loads", "--method", "pooled", *files)
    print(f"loads on {len(files)} records: {loads:.1f} s")
    with tempfile.TemporaryDirectory() as folder:
        words = "region", "CO", "--against", "national", "--out", f"{folder}/study"
        runs = {"region": {}}
        if "SNOWTOOLS_DATA" in os.environ:  # Otherwise an empty cache would have no records.
            runs["on first use, with the national map to fit"] = {"SNOWTOOLS_CACHE": folder}
        for name, environment in runs.items():
            seconds, peak = command(*words, **environment)
            print(f"{name}: {seconds:.1f} s, {seconds / loads:.1f} times, {peak:,.0f} MB")
    print("  (targets: at most 4 times, and under 1,500 MB)")

    start = time.process_time()
    study = region_study("CO", against="national")
    whole, start = time.process_time() - start, time.process_time()
    proposal = study.replace(scenario=study.scenario.replace(phi=0.85))
    _ = proposal.towns, proposal.zones, proposal.comparison
    again = time.process_time() - start
    print(f"a new scenario's towns, zones and change: {again:.2f} s, {again / whole:.1%} of the")
    print(f"  study's {whole:.1f} s (target: at most 10 %)")
