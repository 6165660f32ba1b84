"""Small inputs that several tests share."""

import numpy as np
from scipy import stats

HOSTILE_NAMES = ["<script>alert(1)</script>", "=1+1", "$x_{", "$a$ and $b_{$"]


def gumbel_maxima(winters=40, location=1.0, scale=0.3):
    return stats.gumbel_r.ppf((np.arange(winters) + 0.5) / winters, location, scale)


def maxima_csv(sites, first_winter=1971):
    """A long table of winter maxima in kPa, from a mapping of site to loads."""
    rows = (
        f'"{site}",{first_winter + year},{load:.5f}'
        for site, loads in sites.items()
        for year, load in enumerate(loads)
    )
    return "\n".join(["site,winter,load (kPa)", *rows, ""])
