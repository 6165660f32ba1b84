"""Coverage of the nominal 90 % intervals on simulated 50-winter records.

python benchmarks/intervals.py [RECORDS]
"""

import sys

import numpy as np
from scipy import stats

from snowtools.fitting import Distribution, FitMethod, confidence_interval, fit_maxima
from snowtools.reliability import targeted_loads

WINTERS = 50
CASES = {
    "GEV, shape 0": (Distribution("gev", 3.6, 0.9, 0.0), FitMethod()),
    "GEV, shape 0.1": (Distribution("gev", 0.5, 0.25, 0.1), FitMethod()),
    "GEV, shape 0.2": (Distribution("gev", 0.2, 0.11, 0.2), FitMethod()),
    "GEV, shape 0.25": (Distribution("gev", 0.2, 0.11, 0.25), FitMethod()),
    "GEV, shape 0.15, 30 % snow-free": (Distribution("gev", 0.1, 0.05, 0.15, 0.3), FitMethod()),
    "GEV, shape 0.1, free L-moments": (
        Distribution("gev", 0.5, 0.25, 0.1),
        FitMethod("gev", "lmoments", shape_limits=None),
    ),
    "lognormal, σ 0.6, tail fit": (
        Distribution("lognormal", -1.3, 0.6),
        FitMethod("lognormal", "tail"),
    ),
}


def quantities(distribution):
    return np.column_stack([distribution.return_level(50), targeted_loads(distribution)[:, 1]])


def coverage(truth, method, records, rng):
    maxima = truth.load_exceeded(rng.random(records * WINTERS)).reshape(records, WINTERS)
    true_values = quantities(truth)[0]
    ends = [
        confidence_interval(fit_maxima(record, method), quantities, seed=seed)
        for seed, record in enumerate(maxima)
    ]
    low, high = np.concatenate(ends, axis=1)
    return ((low <= true_values) & (true_values <= high)).mean(axis=0)


if __name__ == "__main__":
    records = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    error = stats.bernoulli(0.9).std() / np.sqrt(records)
    print(f"Simulated: {records} records of {WINTERS} winters a case; standard error {error:.1%}")
    for name, (truth, method) in CASES.items():
        fifty, category_two = coverage(truth, method, records, np.random.default_rng(1))
        print(f"{name:34} 50-year {fifty:.1%}   Category II {category_two:.1%}", flush=True)
