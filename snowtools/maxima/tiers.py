"""The three tiers of record length (Bean et al. 2021, §4.6)."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

NO_TIER = 0


def tier_of(winters: ArrayLike, snowy_winters: ArrayLike) -> np.ndarray:
    """1: 30 winters, 15 with snow. 2: 15 and 7. 3: 30, at most a fifth with snow. Else NO_TIER."""
    winters, snowy = np.asarray(winters), np.asarray(snowy_winters)
    rules = [
        (winters >= 30) & (snowy >= 15),
        (winters >= 15) & (snowy >= 7),
        (winters >= 30) & (5 * snowy <= winters),
    ]
    return np.select(rules, [1, 2, 3], NO_TIER)


def site_tiers(maxima: pd.DataFrame) -> pd.DataFrame:
    """winters, snowy_winters, median_load and tier, by site, from a table of winter maxima."""
    loads = maxima["load"].where(maxima["kept"])
    by_site = pd.DataFrame({"load": loads, "snowy": loads > 0}).groupby(maxima["site"], sort=False)
    sites = by_site.agg(
        winters=("load", "count"), snowy_winters=("snowy", "sum"), median_load=("load", "median")
    )
    return sites.assign(tier=tier_of(sites["winters"], sites["snowy_winters"]))
