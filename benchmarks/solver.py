"""The solver against a million-draw simulation per site, and against direct quadrature.

python benchmarks/solver.py [CASES]
"""

import resource
import sys
import time
from pathlib import Path

import numpy as np

from snowtools import Distribution, Scenario, targeted_loads
from snowtools.datasets.national_sites import national_sites
from snowtools.reliability import simulate

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def speed():
    sites = Distribution.from_table(national_sites())
    # The solver keeps nothing between calls, so each one includes the scenario's set-up.
    ours = [seconds(lambda: targeted_loads(sites, Scenario())) for _ in range(7)]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    sample = range(0, len(sites), 400)
    each = np.median([seconds(lambda r=row: simulate(sites[r]).targeted_loads()) for row in sample])
    print(
        f"{len(sites):,} sites × 4 categories: {np.median(ours):.3f} s (first call {ours[0]:.3f} s)"
    )
    print(f"Simulation, all four categories from one set of draws: {each:.3f} s a site")
    print(f"Ratio {each * len(sites) / np.median(ours):,.0f} (target 5,000)")
    print(f"Peak memory of the process, before simulating: {peak:.0f} MB (target 500)")


def accuracy(cases):
    from quadrature import random_case, relative_error

    rng, errors = np.random.default_rng(0), []
    for _ in range(cases):
        site, scenario = random_case(rng)
        errors.append(
            relative_error(site, scenario, targeted_loads(Distribution(*site), scenario)[0])
        )
    print(f"Against quadrature, {cases} random cases: at most {np.abs(errors).max():.3%}")


if __name__ == "__main__":
    speed()
    accuracy(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
