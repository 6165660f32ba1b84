"""The study's choices: how sites are fitted, grouped and corrected."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from snowtools.errors import SettingError, require_choice
from snowtools.fitting import FitMethod
from snowtools.pooling.bias import NO_CORRECTION, BiasCorrection, derive_correction
from snowtools.pooling.influence import kmeans_regions
from snowtools.pooling.pooled_tail import TailPooling
from snowtools.studies.colorado.geography import climatic_regions
from snowtools.studies.colorado.snow_sites import SnowSites
from snowtools.units import FOOT

# The paper names no plotting position: Hazen's is chosen because it comes nearest its Eq. 4.
# The paper maps with records as short as 18 winters, and pools those of 30 or more.
FIT = FitMethod("lognormal", "tail", plotting_position="hazen", point_mass=False, min_winters=18)
CORRECTIONS = ("paper", "simulated", "none")
FEWEST_TO_POOL = 5  # With fewer, the pooled σ scatters more than a site's own.
REACH_ELSEWHERE_KM = 300.0  # about the radius of the paper's largest region


@dataclass(frozen=True, kw_only=True)
class Clustering:
    """How the Colorado study groups sites and pools their tails.

    The defaults are the paper's, but for the regions' borders and the rule of `screen`, which it
    does not give. Which winters count is a matter for `WinterRules`.

    Parameters
    ----------
    regions : str, int or mapping, default "climatic"
        "climatic" is our approximation of the paper's regions. A number gives so many k-means
        groups, on position and altitude; a mapping gives each station id its region.
    band_m : float, default 304.8
        A cluster is the region's sites within this many metres of altitude.
    size : int, default 20
        The band widens until it holds so many sites.
    pooled_winters : int, default 30
        A site with fewer borrows its cluster's tail, but adds nothing to it.
    screen : bool, default True
        Nor does a site whose largest winter looks misreported. The paper removes errors.
    pooled_fraction, scaling_period : float, default 0.1 and 20
        As for `snowtools.pooling.TailPooling`.
    correction : str or BiasCorrection, default "paper"
        "paper" (Eqs. 4 and 5), "simulated" (derived for these settings and each cluster's record
        length) or "none".

    References
    ----------
    DeBock et al. (2017).
    """

    regions: str | int | Mapping[str, str] = "climatic"
    band_m: float = 1000 * FOOT
    size: int = 20
    pooled_winters: int = 30
    screen: bool = True
    pooled_fraction: float = 0.1
    scaling_period: float = 20.0
    correction: str | BiasCorrection = "paper"

    def __post_init__(self) -> None:
        if self.regions != "climatic" and not isinstance(self.regions, int | Mapping):
            raise SettingError(
                f"Unknown regions {self.regions!r}. Give 'climatic', a number of k-means groups, "
                "or a dict from station id to region."
            )
        if not isinstance(self.correction, BiasCorrection):
            require_choice("bias correction", self.correction, CORRECTIONS)
        if not self.band_m >= 0:
            raise SettingError(f"The altitude band is {self.band_m} m. Give 0 or more.")
        for name, least in (("size", FEWEST_TO_POOL), ("pooled_winters", 10)):
            value = getattr(self, name)
            if not (isinstance(value, int | np.integer) and value >= least):
                raise SettingError(f"{name} is {value!r}. Give a whole number, {least} or more.")
        self.pooling(FIT)

    def pooling(self, fit: FitMethod) -> TailPooling:
        if (fit.family, fit.estimator, fit.point_mass) != ("lognormal", "tail", False):
            raise SettingError(
                "The colorado method pools lognormal tail fits that rank snow-free winters too. "
                "Change only its tail fraction, plotting position or least number of winters, or "
                "choose the national method."
            )
        return TailPooling(
            site_fraction=fit.tail_fraction,
            pooled_fraction=self.pooled_fraction,
            scaling_period=self.scaling_period,
            plotting_position=fit.plotting_position,
        )

    def correction_for(self, winters: int, pooling: TailPooling) -> BiasCorrection:
        if isinstance(self.correction, BiasCorrection):
            return self.correction
        if self.correction == "simulated":
            return derive_correction(winters=winters, pooling=pooling)
        return BiasCorrection() if self.correction == "paper" else NO_CORRECTION

    def region_names(self, sites: SnowSites, fitted: np.ndarray) -> np.ndarray:
        """Each site's region; '' if it has none."""
        place = sites.table[["latitude", "longitude", "elevation_m"]].to_numpy(float)
        if isinstance(self.regions, str):
            return climatic_regions(*place.T)
        if isinstance(self.regions, int):
            return kmeans_regions(np.where(fitted[:, None], place[:, ::-1], np.nan), self.regions)
        if unknown := [str(id_) for id_ in self.regions if id_ not in sites.site_of]:
            raise SettingError(
                f"The regions name stations that are not in the network: {', '.join(unknown[:5])}. "
                "Correct or remove them."
            )
        named: dict[str, str] = {}
        for station, region in self.regions.items():
            if named.setdefault(site := sites.site_of[station], str(region)) != str(region):
                raise SettingError(
                    f"The stations merged into {site} have different regions. Give them one, or "
                    "turn merging off."
                )
        return np.array([named.get(site, "") for site in sites.table["site"]], object)

    def __str__(self) -> str:
        regions = "the user's regions"
        if isinstance(self.regions, str):
            regions = "climatic region (approximating the paper's)"
        elif isinstance(self.regions, int):
            regions = f"{self.regions} k-means regions"
        correction = {"paper": "Eqs. 4 and 5", "simulated": "simulated for each cluster"}.get(
            str(self.correction), self.correction
        )
        return (
            f"Clusters by {regions} and altitude, ±{self.band_m / FOOT:,.0f} ft widened to "
            f"{self.size} sites of {self.pooled_winters} winters or more; scaled to the "
            f"{self.scaling_period:g}-year load; top {self.pooled_fraction:.0%} pooled; "
            f"bias correction: {correction}."
        )
