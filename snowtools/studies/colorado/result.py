"""The Colorado study's result: each site's own tail, its cluster's, and their loads."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from snowtools.errors import require_choice
from snowtools.files import PathLike
from snowtools.fitting import Distribution, FitMethod
from snowtools.flags import in_words
from snowtools.loads.chain import flag_winters, solve_loads
from snowtools.loads.facts import Facts
from snowtools.loads.recipe import SiteFits
from snowtools.loads.result import Result
from snowtools.loads.review import Review
from snowtools.loads.settings import Settings
from snowtools.loads.station_result import DesignLoads
from snowtools.loads.stations import station_result
from snowtools.pooling.pooled_tail import TailPooling
from snowtools.reliability import Scenario, reliability_index
from snowtools.studies.colorado.cautions import HEAVIER_TAIL
from snowtools.studies.colorado.clustering import FIT, Clustering
from snowtools.studies.colorado.snow_sites import SnowSites
from snowtools.studies.colorado.tails import pool_tails


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ColoradoStudy(Result):
    """Each snow site's own tail fit, and the tail that it borrows from its cluster.

    It has `summary`, `plot`, `export`, `report` and `save`, as every result has. They give the
    loads of the Colorado scenario in kPa, the unit of everything here; `design_loads` gives them
    in another unit or scenario.

    Attributes
    ----------
    sites : pandas.DataFrame
        One row per snow site, with its region, cluster and status.
    maxima : pandas.DataFrame
        Every site's winters, in kPa.
    own : Distribution
        Each site's own tail fit in kPa, in the order of `sites`.
    distribution : Distribution
        The same 20-year loads with the clusters' corrected σ; `own` where a site is not pooled.
    description : str
        The method and its choices, in words.
    notes : tuple of str
        What was merged, assumed or left out.
    simulated : bool
        Whether any record is simulated.
    pooling : TailPooling
        How the tails were scaled and pooled.
    clustering : Clustering
        How the clusters were formed.
    fit : FitMethod
        How each site's own tail was fitted.

    References
    ----------
    DeBock et al. (2017), Reliability-Based Design Snow Loads: I. Site-Specific Probability Models
    for Ground Snow Loads.
    """

    sites: pd.DataFrame
    maxima: pd.DataFrame
    own: Distribution
    distribution: Distribution
    description: str
    notes: tuple[str, ...]
    simulated: bool
    pooling: TailPooling
    clustering: Clustering = dataclasses.field(default_factory=Clustering)
    fit: FitMethod = FIT
    _snow_sites: SnowSites
    _clusters: list[np.ndarray]
    _fits: SiteFits
    _review: Review
    _settings: Settings

    @property
    def scenario(self) -> Scenario:
        """The Colorado scenario, for which `summary` and the others give the loads."""
        return self._loads.scenario

    @property
    def settings(self) -> dict[str, str]:
        """Each choice in words."""
        return self._loads.settings

    @property
    def facts(self) -> Facts:
        return self._loads.facts

    def row(self, site: str) -> int:
        """The position in `sites` of a site, or of the site into which a station was merged."""
        require_choice("station", site, self._snow_sites.site_of)
        return int(np.flatnonzero(self.sites["site"] == self._snow_sites.site_of[site])[0])

    def cluster(self, site: str) -> pd.DataFrame:
        """The sites whose winters shape this site's tail.

        Parameters
        ----------
        site : str
            The id of a site, or of a station that was merged into one.

        Returns
        -------
        pandas.DataFrame
            Rows of `sites`; none if the site is not pooled.
        """
        return self.sites.iloc[self._clusters[self.row(site)]]

    def site_maxima(self, site: str) -> np.ndarray:
        """One site's kept maxima in kPa, by winter. `site` is as for `cluster`."""
        maxima = self._snow_sites.by_winter()[self.row(site)]
        return maxima[~np.isnan(maxima)]

    def scaled_cluster(self, site: str) -> np.ndarray:
        """The cluster's maxima as one record in kPa, each scaled to this site's level."""
        levels = self.own.return_level(self.pooling.scaling_period)
        row = self.row(site)
        rows = self._clusters[row]
        scaled = self._snow_sites.by_winter()[rows] * (levels[row] / levels[rows, None])
        return scaled[~np.isnan(scaled)]

    def loads(self, scenario: Scenario | str | None = None, *, units: str = "psf") -> pd.DataFrame:
        """The sites with their loads.

        Parameters
        ----------
        scenario : Scenario or str, optional
            The reliability model, or a preset's name; by default the Colorado study's.
        units : str
            The unit of the loads.

        Returns
        -------
        pandas.DataFrame
            `beta_50` is the reliability index of a design to the 50-year load, `ratio` is the
            Category II load over the 50-year load, and `sigma` is the σ in use. `heavier_tail`
            marks the sites whose own tail is much heavier than their cluster's.
        """
        settings = dataclasses.replace(self._settings, chosen_scenario=scenario, units=units)
        found = dataclasses.replace(self._review, failures={})  # The notes name them.
        table = solve_loads(self._fits, found, settings).drop(columns="simulated")
        fifty = self.distribution.return_level(50)
        return in_words(table).assign(
            sigma=self.distribution.scale,
            beta_50=reliability_index(self.distribution, fifty, settings.scenario),
            ratio=table["rtl_II"] / table["load_50"],
            heavier_tail=[HEAVIER_TAIL in flags for flags in table["flags"]],
        )

    def design_loads(
        self,
        scenario: Scenario | str | None = None,
        *,
        units: str = "psf",
        interval: float | None = None,
    ) -> DesignLoads:
        """The study's loads as a result that plots, reports and saves in this unit.

        Parameters
        ----------
        scenario : Scenario or str, optional
            The reliability model, or a preset's name; by default the Colorado study's.
        units : str
            The unit of the loads and the maxima.
        interval : float, optional
            The level of bootstrap intervals, such as 0.9.

        Returns
        -------
        DesignLoads
            What `snowtools.design_loads(..., method="colorado")` gives for the same choices.
        """
        settings = dataclasses.replace(
            self._settings, chosen_scenario=scenario, units=units, interval=interval
        )
        table = solve_loads(self._fits, self._review, settings)
        return station_result(table, self._fits, self._review, settings)

    @classmethod
    def open(cls, folder: PathLike) -> DesignLoads:
        """The loads that `save` stored in a folder. To refit the clusters, run the study again."""
        return DesignLoads.open(folder)

    @cached_property
    def _loads(self) -> DesignLoads:
        return self.design_loads(units="kPa")

    def as_loads(self) -> Result:
        return self._loads

    def refitted(
        self, clustering: Clustering | None = None, *, fit: FitMethod | None = None
    ) -> "ColoradoStudy":
        """The same winters under other choices.

        Parameters
        ----------
        clustering, fit : Clustering and FitMethod, optional
            As for `colorado_study`; by default the paper's.

        Returns
        -------
        ColoradoStudy
        """
        settings = dataclasses.replace(self._settings, fit=fit, clustering=clustering)
        return study_of(self._snow_sites, self._review, settings)

    def resample(self, row: int, seed: int = 0) -> Distribution:
        """Bootstrap replicates, in kPa, of the distribution of the site in this row of `sites`."""
        return self._fits.resample(row, seed)  # type: ignore[misc, return-value]

    def __repr__(self) -> str:
        fitted, pooled = self.sites["status"] != "failed", self.sites["cluster_sites"] > 0
        return (
            f"<ColoradoStudy: {len(self._snow_sites.site_of)} {'simulated ' * self.simulated}"
            f"stations, {len(fitted)} sites, {fitted.sum()} fitted, {pooled.sum()} pooled>"
        )


def study_of(sites: SnowSites, review: Review, settings: Settings) -> ColoradoStudy:
    tails = pool_tails(sites, settings)
    fits = flag_winters(tails.fits, review)
    unread = (f"{name}: not read. {reason}" for name, reason in review.failures.items())
    return ColoradoStudy(
        sites=in_words(fits.sites),
        maxima=in_words(fits.maxima),
        own=tails.own,
        distribution=fits.distribution,
        description=fits.description,
        notes=(*fits.notes, *unread, *review.idle_notes(), *review.station_notes()),
        simulated=any(each.source.simulated for each in review.findings),
        pooling=tails.clustering.pooling(tails.fit),
        clustering=tails.clustering,
        fit=tails.fit,
        _snow_sites=sites,
        _clusters=tails.clusters,
        _fits=fits,
        _review=review,
        _settings=dataclasses.replace(settings, fit=tails.fit, clustering=tails.clustering),
    )
