"""The map of a study: at any place, a distribution of the winter's largest load.

`Best` maps the 50-year load, and the tail around it comes from stations with like loads. Neither
depends on the scenario, so a new scenario needs only the solver. And since all of a place's loads
are solved from one distribution, the risk categories are always in order.
"""

from typing import cast

import numpy as np
import pandas as pd

from snowtools.mapping import Best, LoadMap, LocalRegression, Terrain
from snowtools.mapping.load_map import (
    CASE_STUDY,
    CASE_STUDY_FALL,
    CASE_STUDY_RISE_M,
    OK,
)
from snowtools.mapping.places import read_places
from snowtools.region.covariates import Covariates
from snowtools.region.intervals import stretched
from snowtools.region.tails import OFFSET_KPA, STEPS, tail_scale

#: Why a place needs a case study.
ABOVE, BELOW = "far above the stations", "far below the stations"
WIDE, NO_ELEVATION = "interval too wide", "elevation too uncertain"
FALLS = "the stations' loads fall with height"
_NEGLIGIBLE_FALL_KPA = 0.1  # About 2 psf.
#: An interval is too wide to adopt if it reaches twice the load, unless that adds under 0.5 kPa.
WIDEST_RATIO, _NEGLIGIBLE_KPA = 2.0, 0.5

_TAIL_NEIGHBOURS = 100  # So many that a valley among mountain stations finds some of its kind.
_LEAST_KPA = 1e-3  # Keeps ratios of loads finite.


class _LevelModel(Best):
    def _offset_for(self, values: np.ndarray) -> float:
        # Where most stations are in the mountains, a third of their median would blur the valleys.
        return min(super()._offset_for(values), OFFSET_KPA)


class _LevelMap(LoadMap):
    """When it looks for a fall with height, the national map's load follows the height too."""

    def __init__(self, model: Best, covariates: Covariates, reach_km: float | None) -> None:
        super().__init__(model, reach_km=reach_km)
        self._covariates = covariates

    def _with_estimates(self, places: pd.DataFrame) -> pd.DataFrame:
        moved = (places["elevation_m"] != places["own_elevation_m"]).any()
        return self._covariates.at_new_heights(places) if moved else places


class Surface:
    """Fitted to stations that have the covariates and the columns of `station_tails`."""

    def __init__(
        self,
        stations: pd.DataFrame,
        covariates: Covariates,
        terrain: Terrain,
        reach_km: float | None = None,
    ) -> None:
        model = _LevelModel(target="level", covariates=covariates.names, terrain=terrain)
        self.load_map = _LevelMap(model, covariates, reach_km).fit(stations)
        self._knows_valleys = covariates.national is not None
        if covariates.national:
            # The national map was fitted to most stations and flatters their errors, so the
            # interval follows a process that goes without it.
            cast(Best, self.load_map.model)._allow_for_guesses(stations, covariates.independent)
        self._tails = stations.dropna(subset=STEPS)
        self._tails = self._tails.assign(log_level=np.log(tail_scale(self._tails["level"])))
        self._steps = {
            step: LocalRegression(
                target=step, covariates=["log_level"], neighbours=_TAIL_NEIGHBOURS, log=False
            ).fit(self._tails)
            for step in STEPS
        }

    def predict(self, places: pd.DataFrame, stretch: float = 1.0) -> pd.DataFrame:
        """The columns of `station_tails`; the level's bounds `lower` and `upper`; `status`, and the
        `reason` for a case study; and `station_km`, to the nearest station."""
        mapped = stretched(self._levels(places), stretch)
        levels = self._tails["log_level"]
        level = np.log(tail_scale(mapped["level"])).clip(levels.min(), levels.max())
        at_level = places.assign(log_level=level)
        for step, model in self._steps.items():
            mapped[step] = model.predict(at_level).clip(*self._tails[step].agg(["min", "max"]))
        distance, near = self.load_map._sites_around(np.nan_to_num(read_places(places).position))
        if not self._knows_valleys:
            heights = self.load_map.sites["elevation_m"].to_numpy()
            drop = heights[near].min(axis=1) - places["elevation_m"]
            mapped = marked(mapped, drop > CASE_STUDY_RISE_M, BELOW)
        mapped["station_km"] = np.where(mapped["level"].notna(), distance[:, 0], np.nan)
        return marked(mapped, too_wide(mapped), WIDE)

    def _levels(self, places: pd.DataFrame) -> pd.DataFrame:
        """As on the national map, a load never falls with height; it is held, and marked."""
        places = places.assign(own_elevation_m=places["elevation_m"])
        mapped = self.load_map.predict(places)
        fitted = np.maximum(mapped.pop("load").to_numpy(), _LEAST_KPA)
        held = self.load_map.largest_below(places, fitted)
        mapped = mapped.assign(
            level=held,
            upper=np.maximum(mapped["upper"] * held / fitted, held),
            reason=np.where(mapped["status"] == CASE_STUDY, ABOVE, ""),
        )
        falls = (fitted < (1 - CASE_STUDY_FALL) * held) & (held - fitted > _NEGLIGIBLE_FALL_KPA)
        return marked(mapped, pd.Series(falls, mapped.index), FALLS)


def too_wide(mapped: pd.DataFrame) -> pd.Series:
    level = mapped["level"]
    return mapped["upper"] > np.maximum(WIDEST_RATIO * level, level + _NEGLIGIBLE_KPA)


def marked(mapped: pd.DataFrame, rows: pd.Series, reason: str) -> pd.DataFrame:
    """With those of these rows that were ok marked for a case study."""
    rows = rows & (mapped["status"] == OK)
    return mapped.assign(
        status=mapped["status"].mask(rows, CASE_STUDY), reason=mapped["reason"].mask(rows, reason)
    )
