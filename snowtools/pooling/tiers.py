"""Super-stations for the Tier 3 sites, where snow is too rare to fit (Bean et al. 2021, §6.5)."""

import numpy as np
import pandas as pd

from snowtools.fitting import FitMethod, fit_maxima

LEAST_SHARE = 0.25
_GAMMA = FitMethod("gamma", "likelihood", min_winters=1)


def super_station_fits(sites: pd.DataFrame, maxima: pd.DataFrame) -> pd.DataFrame:
    """A gamma for each Tier 3 site: its region's shape and scale, and its own `prop_zero`.

    `sites` is indexed by site and has region, tier, winters and snowy_winters, for all three
    tiers. A region's series is each winter's median of its Tier 3 sites' non-zero maxima.
    `refusal` says why a site has no distribution.
    """
    rare = sites[sites["tier"] == 3]
    share = rare["region"].map((sites["tier"] == 3).groupby(sites["region"]).mean()).astype(float)
    snowy = maxima[maxima["kept"] & (maxima["load"] > 0) & maxima["site"].isin(rare.index)]
    medians = snowy.groupby([snowy["site"].map(rare["region"]), "winter"])["load"].median()
    series = {region: loads.to_numpy() for region, loads in medians.groupby(level=0)}
    fitted = fit_maxima(series, _GAMMA, strict=False).table.set_index("site")
    fits = fitted[["location", "scale", "shape"]].reindex(rare["region"]).set_axis(rare.index)
    fits = fits.assign(family="gamma", prop_zero=1 - rare["snowy_winters"] / rare["winters"])
    fits["refusal"] = np.select(
        [~(share >= LEAST_SHARE), fits["scale"].isna() & (fits["prop_zero"] < 1)],
        [
            f"snow is too rare to fit, and under {LEAST_SHARE:.0%} of its region's sites have so "
            "little snow, so it joins no super-station (§6.5)",
            "snow is too rare to fit, even in its region's super-station (§6.5)",
        ],
        "",
    )
    return fits
