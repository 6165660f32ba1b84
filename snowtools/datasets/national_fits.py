"""The national study's fits before their shapes were smoothed (Bean et al. 2021, §6.4)."""

import pandas as pd

from snowtools.datasets.national_sites import national_sites
from snowtools.datasets.r_tables import r_table

FITS_FILE = "pinned/national_fits.rds"
_COLUMNS = {
    "CLUST": "site",
    "NFIT": "winters",
    "OLDLOC": "own_location",
    "OLDSCALE": "own_scale",
    "OLDSHAPE": "own_shape",
    "EVENT50": "load_50",
}


def national_fits() -> pd.DataFrame:
    """`national_sites`, with each site's `winters` and its own L-moment GEV, NaN at Tier 3.

    Here `load_50` is in kPa as it was computed, not rounded to whole psf.
    """
    fits = r_table(FITS_FILE)[list(_COLUMNS)].rename(columns=_COLUMNS)
    return national_sites().drop(columns="load_50").merge(fits, on="site", validate="1:1")
