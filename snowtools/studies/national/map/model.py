"""Loads of every risk category at any place, from the sites of the national study."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd
import shapely

from snowtools.datasets.normals import NORMAL_GRIDS, gridded_normals, normal_grids
from snowtools.datasets.outlines import conterminous_us
from snowtools.errors import SettingError, require_choice
from snowtools.mapping import MODELS, LoadMap, LocalRegression
from snowtools.mapping.load_map import CASE_STUDY, CASE_STUDY_FALL
from snowtools.mapping.places import numbers, read_places
from snowtools.mapping.progress import Progress
from snowtools.mapping.stored import remembered
from snowtools.mapping.terrain import Ground
from snowtools.studies.national.map.cache import cache_entry
from snowtools.units import load_factor, load_unit

if TYPE_CHECKING:
    import xarray as xr

    from snowtools.studies.national.map.inputs import MapInputs

RESEARCH_ONLY = (
    "These values are research results, not the building code's. For design, use the code in "
    "force (ASCE 7 and local amendments)."
)
OUTSIDE = "outside the conterminous US"
LOADS = ("load_50", "rtl_I", "rtl_II", "rtl_III", "rtl_IV")
ALL_LOADS = ("load_20", *LOADS)

# Each load follows from the one beside it, by a ratio that stays on its own side of 1.
_STEPS = {"rtl_I": "rtl_II", "load_50": "rtl_I", "rtl_III": "rtl_II", "rtl_IV": "rtl_III"}
_STEPS["load_20"] = "load_50"
_COAST_DEGREES = 0.05  # The outline is simplified, and leaves out small islands.


def on_us_land(latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """Whether places are in the conterminous United States, or within about 5 km of it."""
    country = conterminous_us()
    shapely.prepare(country)
    longitude = (longitude + 180) % 360 - 180
    inside = shapely.contains_xy(country, longitude, latitude)
    rest = ~inside & np.isfinite(latitude + longitude)
    points = shapely.points(longitude[rest], latitude[rest])
    inside[rest] = shapely.dwithin(country, points, _COAST_DEGREES)
    return inside


def with_own_normals(sites: pd.DataFrame) -> pd.DataFrame:
    """The sites' PRISM normals under NOAA's names. They stand in for those in Canada."""
    own = sites["log_precipitation"], sites["coldest_month_c"]
    return sites.assign(**dict(zip(NORMAL_GRIDS, own, strict=True)))


class NationalMap:
    """Loads of every risk category, anywhere in the conterminous United States.

    The model is fitted to the Category II loads of the national study's sites, with NOAA's
    climate normals. Where the fit falls with height, the largest load lower down is given. The
    other loads follow by the ratios at nearby sites with similar loads, so the categories are
    always in order. `cached` saves the time of the fit.

    Parameters
    ----------
    model : str
        One of `mapping.MODELS`. Only 'best' has an interval; 'rgam' is the study's own.
    inputs : MapInputs, optional
        Other sites, regions and elevations than the study's.
    progress : callable, optional
        Called as ``progress(share, text)`` when a step of the fit begins, and with a share of 1
        at the end.
    interpolate_covariates : bool
        Give the earlier, less accurate estimate. It interpolates the normals from the sites' own,
        and only marks a load that falls with height.

    References
    ----------
    Bean et al. (2021), The 2020 National Snow Load Study, ch. 7.

    Examples
    --------
    >>> from snowtools.studies.national.map.inputs import simulated_inputs
    >>> invented = NationalMap("idw", inputs=simulated_inputs())
    >>> places = pd.DataFrame({"latitude": [40, 61], "longitude": -105, "elevation_m": 600})
    >>> invented.predict(places)["status"].tolist()
    ['ok', 'outside the conterminous US']
    """

    def __init__(
        self,
        model: str = "best",
        *,
        inputs: "MapInputs | None" = None,
        progress: Progress | None = None,
        interpolate_covariates: bool = False,
    ) -> None:
        self.model = model
        if inputs is not None:
            self.inputs = inputs
        self.simulated, self.ground = self.inputs.simulated, Ground(self.inputs.elevation)
        sites = self.inputs.table.assign(log_load=lambda table: np.log(table["rtl_II"]))
        self.interpolate_covariates, self._normal_grids = interpolate_covariates, []
        if self.inputs.gridded_normals and not interpolate_covariates:
            self._normal_grids = normal_grids()
            sites = self._with_normals(with_own_normals(sites))
            unfitted = LoadMap(self.inputs.model(model, ("elevation_m", *NORMAL_GRIDS)))
        else:
            unfitted = self.inputs.load_map(self.inputs.model(model))
        self.load_map = unfitted.fit(sites, progress=progress)
        self._load_range = sites["log_load"].min(), sites["log_load"].max()
        self._ratios = {}
        for load, source in _STEPS.items():
            if load not in sites:  # A user's own sites need no 20-year load.
                continue
            ratio = sites[load] / sites[source]
            regression = LocalRegression(target="ratio", covariates=["log_load"])
            smaller = ALL_LOADS.index(load) < ALL_LOADS.index(source)
            limits = (ratio.min(), 1) if smaller else (1, ratio.max())
            self._ratios[load] = regression.fit(sites.assign(ratio=ratio)), limits

    @classmethod
    def cached(
        cls,
        model: str = "best",
        *,
        inputs: "MapInputs | None" = None,
        progress: Progress | None = None,
        interpolate_covariates: bool = False,
    ) -> Self:
        """The same map, fitted once and then read from the cache.

        It is fitted again if its inputs, its code or the versions of numpy and scipy have changed,
        or if the file is damaged.

        Parameters
        ----------
        model : str
            One of `mapping.MODELS`. Only 'best' has an interval; 'rgam' is the study's own.
        inputs : MapInputs, optional
            Other sites, regions and elevations than the study's.
        progress : callable, optional
            Called as ``progress(share, text)`` during a fit; not at all if none is needed.
        interpolate_covariates : bool
            Give the earlier estimate, which does without NOAA's normals.

        Returns
        -------
        NationalMap
            Its results equal those of a fresh fit.
        """
        require_choice("model", model, MODELS)

        def fit() -> dict[str, Any]:
            fitted = cls(
                model,
                inputs=inputs,
                progress=progress,
                interpolate_covariates=interpolate_covariates,
            )
            return {name: value for name, value in vars(fitted).items() if name != "inputs"}

        national_map = object.__new__(cls)
        entry = cache_entry(model, inputs, interpolate_covariates)
        vars(national_map).update(remembered(*entry, fit))
        if inputs is not None:
            national_map.inputs = inputs
        return national_map

    @cached_property
    def inputs(self) -> "MapInputs":
        """The sites, regions and elevation grid. A cached map reads them only when asked."""
        from snowtools.studies.national.map.inputs import national_inputs

        return national_inputs()

    def predict(self, places: pd.DataFrame, *, units: str = "kPa") -> pd.DataFrame:
        """The loads at each place.

        Parameters
        ----------
        places : pandas.DataFrame
            `latitude` and `longitude` in degrees, and `elevation_m` in metres.
        units : str
            Of the loads: 'kPa' or 'psf'.

        Returns
        -------
        pandas.DataFrame
            `load_50`, `rtl_I` to `rtl_IV`, for 'best' the 90 % interval `rtl_II_lower` to
            `rtl_II_upper`, `status` and `load_20`. Places outside the conterminous United States
            get no loads. The status is also 'case study' where the fit has fallen over 5 % with
            height; see `LoadMap.predict` for the rest.
        """
        mapped = self.loads_with_fall(places, units).drop(columns="fall")
        inside = on_us_land(numbers(places, "latitude"), numbers(places, "longitude"))
        placed = read_places(places, ["elevation_m"]).complete()
        mapped.loc[~inside, mapped.columns != "status"] = np.nan
        return mapped.assign(status=mapped["status"].mask(placed & ~inside, OUTSIDE))

    def loads_with_fall(self, places: pd.DataFrame, units: str) -> pd.DataFrame:
        """As `predict`, but across the border too, where some sites are.

        `fall` is the share by which the fit lies below its largest value lower down.
        """
        places = self._with_normals(places)
        mapped = self.load_map.predict(places)
        status, fitted = mapped.pop("status"), mapped["load"].to_numpy(copy=True)
        held = self.load_map.largest_below(places, fitted)
        if not self.interpolate_covariates:
            # The lower bound stays, since the place itself may be as scoured as the site.
            for name in mapped.columns.difference(["lower"]):
                mapped[name] *= held / fitted
        mapped.columns = ["rtl_II" if name == "load" else f"rtl_II_{name}" for name in mapped]
        bounds = mapped.columns[1:]
        similar = places.assign(
            log_load=np.log(mapped["rtl_II"].to_numpy()).clip(*self._load_range)
        )
        mapped["load_20"] = np.nan
        for load, (regression, limits) in self._ratios.items():
            mapped[load] = mapped[_STEPS[load]] * regression.predict(similar).clip(*limits)
        mapped, fall = mapped / load_factor(units), 1 - fitted / held
        return mapped[[*LOADS, *bounds]].assign(
            status=status.mask(fall > CASE_STUDY_FALL, CASE_STUDY),
            load_20=mapped["load_20"].to_numpy(),
            fall=fall,
        )

    def _with_normals(self, places: pd.DataFrame) -> pd.DataFrame:
        """Off the grids a site keeps its own, and an island takes those of the nearest site."""
        if not self._normal_grids:
            return places
        latitude, longitude = numbers(places, "latitude"), numbers(places, "longitude")
        normals = gridded_normals(latitude, longitude, self._normal_grids)
        normals = normals.fillna(places.reset_index(drop=True).filter(list(NORMAL_GRIDS)))
        off = np.flatnonzero(normals.isna().any(axis=1))
        for row in off[on_us_land(latitude[off], longitude[off])]:
            site = self.load_map.nearest(latitude[row], longitude[row], 1)
            normals.iloc[row] = site[list(NORMAL_GRIDS)].to_numpy()[0]
        return places.assign(**{str(name): values.to_numpy() for name, values in normals.items()})

    def grid(self, *, step: int = 1, units: str = "kPa", progress: bool = False) -> "xr.Dataset":
        """The loads on the 4 km elevation grid, at each cell's mean height.

        Parameters
        ----------
        step : int
            Map every n-th cell in each direction.
        units : str
            Of the loads: 'kPa' or 'psf'.
        progress : bool
            Show a bar in a terminal.

        Returns
        -------
        xarray.Dataset
            `elevation_m`, the loads of `predict` and the mask `case_study`, on `latitude` and
            `longitude`.
        """
        from snowtools.mapping.grid import clipped, predict_grid

        if step < 1:
            raise SettingError(f"The step is {step}. Use 1 for every cell, or more.")
        settings = {"model": self.model, "references": "Sites of Bean et al. (2021)"}
        if self.simulated:
            settings = {"model": self.model, "simulated": "simulated data"}
        return predict_grid(
            lambda cells: self.predict(cells, units=units),
            clipped(self.inputs.elevation[::step, ::step], conterminous_us()),
            unit=load_unit(units),
            settings=settings,
            progress=progress,
            marks_falls=True,
        )
