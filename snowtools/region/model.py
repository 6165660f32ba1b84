"""All of a study that no scenario changes: its stations, and its map at towns and cells."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from snowtools.geo import PLACE
from snowtools.loads.station_result import DesignLoads
from snowtools.mapping.validation import assign_folds
from snowtools.region.area import BORDER_KM, KM_PER_DEGREE, Area
from snowtools.region.covariates import Covariates
from snowtools.region.intervals import needed_stretch, stretched
from snowtools.region.land import Land, cell_degrees
from snowtools.region.progress import Reporter
from snowtools.region.surface import NO_ELEVATION, Surface, marked, too_wide
from snowtools.region.towns import counties_of, county_rows, with_elevations

OUTSIDE = "outside the area"
FOLDS = 10
_CELL_BATCHES = 8  # So that progress shows during the longest step.


@dataclass(frozen=True, eq=False, kw_only=True)
class RegionModel:
    """`stations` has the rows of `result.table` that are mapped, under their index there.

    `height_marks` are places of known elevation, from which towns may take theirs.
    """

    area: Area
    land: Land
    result: DesignLoads
    stations: pd.DataFrame
    omitted: pd.Series  # For each row of `result.table`, why it is not mapped, or ''.
    covariates: Covariates
    town_list: pd.DataFrame
    height_marks: pd.DataFrame
    notes: tuple[str, ...]
    input_files: tuple[str, ...]
    report: Reporter

    @cached_property
    def surface(self) -> Surface:
        self.report("map", f"Fitting the map to {len(self.stations):,} stations")
        return Surface(self.stations, self.covariates, self.land.terrain)

    def mapped(self, places: pd.DataFrame) -> pd.DataFrame:
        """`Surface.predict` within the area, allowing for any `elevation_error_m`."""
        position = places[PLACE].astype(float)
        mapped = self._predicted(position)
        if "elevation_error_m" in places:
            mapped = self._widened(mapped, position, places["elevation_error_m"])
        outside = self.area.distance_km(position["latitude"], position["longitude"]) > BORDER_KM
        mapped.loc[outside] = np.nan
        mapped.loc[outside, ["status", "reason"]] = OUTSIDE, ""
        return mapped

    def _predicted(self, places: pd.DataFrame) -> pd.DataFrame:
        return self.surface.predict(self.covariates.added_to(places), self.stretch)

    def _widened(
        self, mapped: pd.DataFrame, places: pd.DataFrame, error: pd.Series
    ) -> pd.DataFrame:
        """The map's error and the elevation's are independent: they add in squares, in ln(load)."""
        level, unsure = mapped["level"], places[error > 0]
        if unsure.empty:
            return mapped
        moved = (
            unsure.assign(elevation_m=unsure["elevation_m"] + step) for step in (-error, error)
        )
        levels = pd.concat([level, *(self._predicted(each)["level"] for each in moved)], axis=1)
        with np.errstate(divide="ignore"):
            down = np.hypot(np.log(mapped["lower"] / level), np.log(levels.min(axis=1) / level))
        up = np.hypot(np.log(mapped["upper"] / level), np.log(levels.max(axis=1) / level))
        mapped = mapped.assign(lower=level * np.exp(-down), upper=level * np.exp(up))
        return marked(mapped, too_wide(mapped), NO_ELEVATION)

    def mapped_towns(self, towns: pd.DataFrame) -> pd.DataFrame:
        """The towns, with an elevation where they had none, and the map there."""
        towns = with_elevations(towns, self.land, self.height_marks)
        return towns.join(marked(self.mapped(towns), towns["elevation_unknown"], NO_ELEVATION))

    @cached_property
    def counties(self) -> pd.DataFrame:
        return counties_of(self.area)

    @cached_property
    def towns(self) -> pd.DataFrame:
        self.report("towns", f"Mapping {len(self.town_list):,} towns")
        towns = self.mapped_towns(self.town_list)
        return towns.assign(county_row=county_rows(towns, self.counties))

    @cached_property
    def heights(self) -> xr.DataArray:
        return self.land.cells(self.area)

    @property
    def cell_km(self) -> float:
        """The finest detail of the land that the zones know."""
        return KM_PER_DEGREE * max(self.land.cell_degrees, cell_degrees(self.heights))

    @cached_property
    def cells(self) -> pd.DataFrame:
        """The map at each cell that has a height, indexed by its place in the flattened grid."""
        cells = self.heights.rename("elevation_m").to_dataframe().reset_index()[PLACE].dropna()
        parts = []
        for number, rows in enumerate(np.array_split(cells.index, _CELL_BATCHES)):
            self.report("cells", f"Mapping {len(cells):,} cells", number / _CELL_BATCHES)
            parts.append(self._predicted(cells.loc[rows]))
        inside = self.area.contains(cells["latitude"], cells["longitude"])
        return cells.join(pd.concat(parts)).assign(
            inside=inside, county_row=county_rows(cells, self.counties)
        )

    @cached_property
    def in_valley(self) -> pd.Series:
        return pd.Series(self.land.in_valley(self.stations), self.stations.index)

    @cached_property
    def stretch(self) -> float:
        """By how much the intervals are widened."""
        return needed_stretch(self._by_fold, self.stations)

    @cached_property
    def left_out(self) -> pd.DataFrame:
        """The map at each station, fitted and widened without that station's tenth of them."""
        mapped, fold = self._by_fold, self._by_fold["fold"].to_numpy()
        stretches = [
            needed_stretch(mapped[fold != number], self.stations[fold != number])
            for number in range(FOLDS)
        ]
        return stretched(mapped, np.array(stretches)[fold])

    @cached_property
    def _by_fold(self) -> pd.DataFrame:
        fold, parts = assign_folds(self.stations, folds=FOLDS), []
        for number in range(FOLDS):
            self.report("test", "Testing the map on stations left out", number / FOLDS)
            # Any station is within reach: dropping the remote ones would flatter the map.
            kept = self.stations[fold != number]
            surface = Surface(kept, self.covariates, self.land.terrain, reach_km=np.inf)
            parts.append(surface.predict(self.stations[fold == number]).assign(fold=number))
        return pd.concat(parts).loc[self.stations.index]
