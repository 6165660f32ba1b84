"""Our sites beside the national study's published ones."""

import numpy as np
import pandas as pd

from snowtools.datasets.national_sites import national_fits
from snowtools.fitting import FitMethod, fit_maxima
from snowtools.geo import PLACE
from snowtools.loads.comparison import same_sites
from snowtools.loads.network_result import NetworkLoads
from snowtools.reliability import targeted_loads
from snowtools.studies.national.regional_shape import published_surface
from snowtools.units import load_factor

KINDS = ("SNOTEL", "depth only", "depth and water")
FEWEST_IN_A_STATE = 10
_COMPARED = ["load_50", "rtl_II", "median_load"]


def beside_published(result: NetworkLoads) -> pd.DataFrame:
    """Each site with loads that is within d = 4 of a published one, whose columns end _published.

    Loads are kPa. `kind` is one of KINDS, by the source of the site's kept maxima.
    """
    ours = result.table.dropna(subset=["load_50", *PLACE]).reset_index(drop=True)
    ours[_COMPARED] *= load_factor(result.units)
    theirs = national_fits()
    rows, _, same = same_sites(ours, theirs)
    columns = ["site", "winters", "tier", "own_shape", "shape", *_COMPARED]
    nearest = theirs.iloc[rows].reset_index(drop=True)[columns]
    pairs = ours.drop(columns="unit").join(nearest.add_suffix("_published"))
    snotel = pairs["site"].str.endswith("_SNTL")
    depth_only = pairs["depth_winters"] == pairs["winters"]
    pairs["kind"] = np.select([snotel, depth_only], KINDS[:2], KINDS[2])
    return pairs[same & (pairs["load_50_published"] > 0)]


def at_published_shapes(pairs: pd.DataFrame, result: NetworkLoads) -> pd.DataFrame:
    """`beside_published` with our winters refitted at the published shapes.

    What differs then is the winters' loads alone. Tier 3 has no such shape, and is left out.
    """
    pairs = pairs[(pairs["tier"] < 3) & (pairs["tier_published"] < 3)]
    loads = result.maxima[result.maxima["kept"]].groupby("site")["load"]
    series = [
        loads.get_group(site).to_numpy() * load_factor(result.units) for site in pairs["site"]
    ]
    shapes = pairs["shape_published"].to_numpy()
    fitted = fit_maxima(series, shape=shapes, strict=False).distribution
    return pairs.assign(
        shape=shapes, load_50=fitted.return_level(50), rtl_II=targeted_loads(fitted)[:, 1]
    )


def agreement(
    pairs: pd.DataFrame, column: str, other: str = "_published", by: str = "kind"
) -> pd.DataFrame:
    """Ours over the published, by kind of site or another column.

    The columns are the count, the median ratio, the ratios between which eight in ten sites lie,
    the median absolute difference in %, and the % of sites within 10 %.
    """
    ratio = (pairs[column] / pairs[column + other]).dropna()
    groups = pairs[by].loc[ratio.index]
    ratios, difference = ratio.groupby(groups), 100 * (ratio - 1).abs()
    table = {
        "sites": ratios.size(),
        "median_ratio": ratios.median(),
        "tenth": ratios.quantile(0.1),
        "ninetieth": ratios.quantile(0.9),
        "median_difference_percent": difference.groupby(groups).median(),
        "within_10_percent": 100 * (difference <= 10).groupby(groups).mean(),
    }
    return pd.DataFrame(table)


def state_medians(pairs: pd.DataFrame, column: str, kind: str) -> pd.Series:
    """The median ratio of each state with FEWEST_IN_A_STATE sites of one kind, lowest first."""
    states = agreement(pairs[pairs["kind"] == kind], column, by="state")
    return states["median_ratio"][states["sites"] >= FEWEST_IN_A_STATE].sort_values()


def shape_smoothing_difference() -> float:
    """Median absolute difference between the published shapes and our smoothing of their own."""
    sites = national_fits().dropna(subset="own_shape")
    smoothed = published_surface().at(sites).clip(*FitMethod().limits())
    return float(np.median(np.abs(smoothed - sites["shape"])))
