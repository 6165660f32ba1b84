"""What the national map is made from: sites, ecoregions and an elevation grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
import xarray as xr

from snowtools.datasets.ecoregions import ecoregions
from snowtools.datasets.elevation import us_elevation
from snowtools.datasets.national_sites import national_sites
from snowtools.datasets.outlines import conterminous_us
from snowtools.datasets.simulated import simulated_sites
from snowtools.errors import DataUnavailableError
from snowtools.examples.records import say_simulated
from snowtools.fitting import Distribution
from snowtools.loads.table import all_loads, load_columns
from snowtools.mapping import Interpolator, InverseDistance, LoadMap, Terrain, make_model
from snowtools.reliability import Scenario
from snowtools.studies.national.map.cache import national_files

#: The study's covariates. Ours add the yearly swing of temperature, from the same PRISM normals.
STUDY_COVARIATES = ("elevation_m", "log_precipitation", "coldest_month_c")
NORMALS = ("log_precipitation", "coldest_month_c", "temperature_range_c")


@dataclass(frozen=True, eq=False)
class MapInputs:
    """What a national map is fitted to.

    Parameters
    ----------
    sites : pandas.DataFrame
        As from `national_sites`, with loads in kPa.
    regions : pandas.DataFrame
        Each region's `name` and `geometry`, indexed by the code in the sites' `region`.
    elevation : xarray.DataArray
        Metres, on ascending `latitude` and `longitude`.
    simulated : bool
        Whether they are invented; results then say so.
    gridded_normals : bool
        Whether a map takes the climate from NOAA's grids, and not from the sites' own normals.
    """

    sites: pd.DataFrame
    regions: pd.DataFrame
    elevation: xr.DataArray
    simulated: bool = False
    gridded_normals: bool = False

    @cached_property
    def table(self) -> pd.DataFrame:
        """The sites, with the covariates that are derived from their normals."""
        return self.sites.assign(
            log_precipitation=np.log(self.sites["winter_precipitation_mm"]),
            temperature_range_c=self.sites["warmest_month_c"] - self.sites["coldest_month_c"],
        )

    @cached_property
    def terrain(self) -> Terrain:
        return Terrain(self.elevation)

    def model(self, name: str, covariates: Sequence[str] = ()) -> Interpolator:
        """An unfitted model of the Category II load; by default on the sites' own normals."""
        usual = ("elevation_m", *NORMALS) if name == "best" else STUDY_COVARIATES
        return make_model(
            name,
            target="rtl_II",
            covariates=covariates or usual,
            polygons=self.regions["geometry"],
            terrain=self.terrain if name == "best" else None,
        )

    def load_map(self, model: Interpolator) -> LoadMap:
        """The model with normals that are interpolated from the sites' own."""
        return LoadMap(model, estimate=NORMALS, terrain=self.terrain)


def national_inputs() -> MapInputs:
    """The real ones; raises DataUnavailableError if a file cannot be had."""
    return _read(national_files())


@cache
def _read(_paths: tuple[Path, ...]) -> MapInputs:
    return MapInputs(national_sites(), ecoregions(), us_elevation(), gridded_normals=True)


def example_inputs() -> MapInputs:
    """The real inputs if they can be had; otherwise it says so, and simulates all three.

    Returns
    -------
    MapInputs
        Its `simulated` tells which.
    """
    try:
        return national_inputs()
    except DataUnavailableError:
        say_simulated("the national map", "map")
        return simulated_inputs()


@cache
def simulated_inputs() -> MapInputs:
    sites = simulated_sites()
    sites[load_columns((20, 50))] = all_loads(Distribution.from_table(sites), Scenario(), (20, 50))
    points = shapely.multipoints(sites[["longitude", "latitude"]].to_numpy())
    cells = pd.Series(shapely.get_parts(shapely.voronoi_polygons(points, ordered=True)))
    areas = cells.groupby(sites["region"]).agg(
        lambda parts: shapely.union_all(parts.to_numpy()).intersection(conterminous_us())
    )
    regions = pd.DataFrame({"name": "simulated region", "geometry": areas})
    axes = {"latitude": np.arange(24.5, 49.6, 0.25), "longitude": np.arange(-125, -66.5, 0.25)}
    grid = pd.MultiIndex.from_product(list(axes.values()), names=list(axes)).to_frame()
    heights = InverseDistance(target="elevation_m").fit(sites).predict(grid)
    elevation = pd.Series(heights, grid.index, name="elevation_m").to_xarray()
    return MapInputs(sites, regions, elevation, simulated=True)
