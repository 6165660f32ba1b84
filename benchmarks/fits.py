"""The batched fixed-shape GEV likelihood fit against scipy's, on simulated 60-winter records.

python benchmarks/fits.py
"""

import time

import numpy as np
from lmoments3 import distr
from scipy import stats

from snowtools import FitMethod, fit_maxima

SITES, COMPARED, WINTERS = 7265, 200, 60

rng = np.random.default_rng(0)
shapes = rng.uniform(0, 0.25, SITES)
records = stats.genextreme.rvs(-shapes[:, None], 1, 0.3, (SITES, WINTERS), random_state=rng)

times = []
for _ in range(5):
    start = time.perf_counter()
    ours = fit_maxima(
        records, FitMethod("gev", "hybrid", low_outliers=False), shape=shapes
    ).distribution
    times.append((time.perf_counter() - start) / SITES)

starts = [distr.gum.lmom_fit(record) for record in records[:COMPARED]]
start = time.perf_counter()
theirs = [
    stats.genextreme.fit(records[row], fc=-shapes[row], **starts[row]) for row in range(COMPARED)
]
each = (time.perf_counter() - start) / COMPARED

gains = [
    stats.genextreme.nnlf(theirs[row], records[row])
    - stats.genextreme.nnlf((-shapes[row], ours.location[row], ours.scale[row]), records[row])
    for row in range(COMPARED)
]
print(
    f"Ours {np.median(times) * 1e6:.0f} µs a site; scipy from an L-moment start {each * 1e3:.1f} ms"
)
print(f"Ratio {each / np.median(times):,.0f} (target 100)")
print(f"Our log likelihood less scipy's: at least {min(gains):.1e}")
