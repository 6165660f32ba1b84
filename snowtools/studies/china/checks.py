"""Mo et al. (2022). Its records are not at hand, so little can be checked against it."""

from functools import partial

import numpy as np

from snowtools.check import Check, Kind, Known
from snowtools.fitting import Distribution

# Table 1: mean (kPa), COV and 50-year load (kPa) from measured water equivalent.
_SITES = {
    "Mohe": (0.37, 0.37, 0.74),
    "Tieli": (0.36, 0.43, 0.78),
    "Huadian": (0.3, 0.67, 0.90),
    "Benxi": (0.18, 0.57, 0.43),
}
_MOMENTS = "The paper fits the winter maxima, and prints only their moments."
_KNOWN = {"Huadian": Known(0.865, _MOMENTS), "Benxi": Known(0.47, _MOMENTS)}


def _fifty_year_load(mean: float, cov: float) -> float:
    variance = np.log1p(cov**2)
    fitted = Distribution("lognormal", np.log(mean) - variance / 2, np.sqrt(variance))
    return float(fitted.return_level(50)[0])


CHECKS = [
    Check(
        "Mo et al. (2022), Table 1",
        f"{name}: lognormal 50-year load from the printed mean and COV, kPa",
        load,
        0.02,  # what rounding the mean, the COV and the load to 0.01 can add up to
        partial(_fifty_year_load, mean, cov),
        kind=Kind.PRINTED,
        known=_KNOWN.get(name),
    )
    for name, (mean, cov, load) in _SITES.items()
]
