"""A region's study: what `region_study` returns."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd
import xarray as xr

from snowtools.files import PathLike
from snowtools.loads.station_result import DesignLoads
from snowtools.loads.table import load_columns_in, load_label
from snowtools.mapping.grid import load_grid
from snowtools.mapping.load_map import OK
from snowtools.mapping.tables import read_place_table
from snowtools.region.adopted import Adopted, compared, read_adopted
from snowtools.region.counties import governing_places
from snowtools.region.loads import Solver
from snowtools.region.model import RegionModel
from snowtools.region.skill import outliers, skill_table
from snowtools.region.stations import station_table
from snowtools.region.zones import USUAL_PERIODS, Zoning, zone_table
from snowtools.reliability import Scenario
from snowtools.reliability.scenario import as_scenario
from snowtools.units import FOOT, load_factor, load_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_KEEP: Any = "unchanged"


@dataclass(frozen=True, eq=False, repr=False)
class RegionStudy:
    """The design loads of an area, as tables, zones, a grid and a report.

    All loads are ground loads in `units`. Each has a 90 % interval, `_lower` to `_upper`, for the
    load that a new station there would give. Where a place needs a case study, `towns`,
    `counties`, `comparison`, `zones` and `grid` give no load.

    Attributes
    ----------
    scenario : Scenario
        The reliability model behind the targeted loads.
    units : str
        Of every load.
    """

    _model: RegionModel
    scenario: Scenario
    units: str
    _zoning: Zoning
    _adopted: Adopted | None
    # The map at the compared places, which the studies that `replace` makes share.
    _compared_places: dict[Adopted, pd.DataFrame] = field(default_factory=dict)

    def __repr__(self) -> str:
        stations = f"{len(self._model.stations):,} {'simulated ' * self.simulated}stations"
        return f"<RegionStudy of {self.name}: {stations}, {len(self._model.town_list):,} towns>"

    @property
    def name(self) -> str:
        """The area's."""
        return self._model.area.name

    @property
    def simulated(self) -> bool:
        """Whether any station's record is simulated."""
        return self._model.result.simulated

    @property
    def station_loads(self) -> DesignLoads:
        """The stations' own result, in the first scenario and unit, with its maxima and plots."""
        return self._model.result

    @property
    def basis(self) -> str:
        """In words, what the loads are and how they are to be used."""
        betas = ", ".join(f"{beta:g}" for beta in self.scenario.betas)
        years = self.scenario.reference_period
        target = f"Risk categories I to IV have the targets β = {betas} in {years:g} years."
        usual = "The targeted loads are for use with a load factor of 1."
        usage = self.scenario.usage_notes() or [usual]
        return " ".join([target, *usage, "No importance factor is to be added."])

    def replace(
        self,
        *,
        scenario: Scenario | str | None = None,
        units: str | None = None,
        against: Any = _KEEP,
        against_factor: float | None = None,
        load: str | None = None,
        zone_limits: Sequence[float] | None = _KEEP,
    ) -> Self:
        """The same stations and map under other choices. Nothing is fitted again, so it is quick.

        Parameters
        ----------
        scenario : Scenario or str, optional
            The member, the code equation and the targets.
        units : str, optional
            Of the loads. It resets `zone_limits`, unless those are given too.
        against : str, path-like or pandas.DataFrame, optional
            As in `region_study`; None for no comparison.
        against_factor : float, optional
            With `against`: the load factor with which those loads are used.
        load : str, optional
            The load of the zones, the contour map and the counties.
        zone_limits : sequence of float, optional
            The zones' upper limits; None for round numbers.

        Returns
        -------
        RegionStudy
            This one is left as it is.
        """
        units = load_unit(units or self.units)
        if zone_limits is _KEEP:
            zone_limits = self._zoning.limits if units == self.units else None
        adopted = self._adopted
        if against is not _KEEP or against_factor is not None:
            adopted = read_adopted(None if against is _KEEP else against, against_factor)
        return dataclasses.replace(
            self,
            scenario=self.scenario if scenario is None else as_scenario(scenario),
            units=units,
            _zoning=Zoning.of(load or self._zoning.load, zone_limits, self._solver.periods),
            _adopted=adopted,
            _compared_places=self._compared_places if adopted is self._adopted else {},
        )

    def at(self, places: Any) -> pd.DataFrame:
        """The loads at any places. One that needs a case study has loads here, as a first guess.

        Parameters
        ----------
        places : path-like or pandas.DataFrame
            With latitude, longitude and elevation, as `read_place_table` takes them.

        Returns
        -------
        pandas.DataFrame
            A row for each, in order: `load_20`, `load_50`, `rtl_I` to `rtl_IV`, their bounds,
            `status`, and the `reason` for a case study. Outside the area there are no loads.
        """
        return self._solver.with_intervals(self._model.mapped(read_place_table(places)))

    @cached_property
    def towns(self) -> pd.DataFrame:
        """A row for each town: its county, position and elevation, and the loads there."""
        model = self._model
        places = self._places(model.towns)
        if len(model.counties):
            counties = model.counties["name"].reindex(model.towns["county_row"])
            places.insert(1, "county", counties.fillna("").to_numpy())
        places.insert(len(places.columns), "population", model.towns["population"].astype("Int64"))
        return self._labelled(places.join(self._solver.adoptable(model.towns)))

    @cached_property
    def counties(self) -> pd.DataFrame:
        """A row for each US county: the loads of its heaviest town, and the range on its land."""
        model, load = self._model, self._zoning.load
        cells = model.cells.assign(load=self._cell_loads[load])
        places = governing_places(model.counties, model.towns.assign(load=self.towns[load]), cells)
        table = model.counties[["name", "state", "fips"]].rename(columns={"name": "county"})
        table = table.join(self._places(places).rename(columns={"name": "governing_place"}))
        ranges = ["towns", "case_study_towns", "land_lowest", "land_highest", "case_study_percent"]
        return self._labelled(table.join(self._solver.adoptable(places)).join(places[ranges]))

    @cached_property
    def stations(self) -> pd.DataFrame:
        """Every station's own loads and flags, whether it is mapped, and what others predict."""
        model, table = self._model, self._station_table.drop(columns="flags")
        predicted = model.left_out[["level", "lower", "upper"]] / load_factor(self.units)
        predicted.columns = ["left_out_50", "left_out_50_lower", "left_out_50_upper"]
        table = table.assign(
            inside=model.area.contains(table["latitude"], table["longitude"]),
            mapped=model.omitted == "",
            omitted=model.omitted,
            outlier=outliers(model).reindex(table.index, fill_value=False),
        )
        return table.join(predicted).assign(snow_factor=self.scenario.snow_factor)

    @cached_property
    def comparison(self) -> pd.DataFrame | None:
        """By town, Category II against the adopted loads, and the β of those; None without any."""
        if (adopted := self._adopted) is None:
            return None
        if adopted not in self._compared_places:
            self._compared_places[adopted] = adopted.places(self._model)
        places = self._compared_places[adopted]
        return self._labelled(self._places(places).join(compared(places, adopted, self._solver)))

    @cached_property
    def skill(self) -> pd.DataFrame:
        """By group of stations left out: the map's errors, exceedances and the margin needed."""
        return skill_table(self._model, self._solver)

    @cached_property
    def zones(self) -> pd.DataFrame:
        """A row for each zone: its `load`, which is its upper limit, and its shapely `geometry`."""
        cells, loads = self._model.cells, self._cell_loads[self._zoning.load]
        usable = (cells["status"] == OK) & loads.notna()
        limits = self._zoning.limits_for(loads[usable].to_numpy()) if usable.any() else [1.0]
        zones = zone_table(
            self._layer(loads), self._layer(usable), self._model.area.outline, limits
        )
        zones.insert(0, "quantity", f"{load_label(self._zoning.load)} ground snow load")
        return self._labelled(zones)

    @cached_property
    def grid(self) -> xr.Dataset:
        """The loads and their bounds at each cell's mean height, and the mask `case_study`."""
        model = self._model
        cells = model.cells[model.cells["inside"]]
        loads = self._solver.adoptable(cells).drop(columns="reason")
        loads["case_study"] = loads.pop("status") != OK
        settings = {"area": self.name, "basis": self.basis}
        settings |= {"simulated": "simulated data"} if self.simulated else {}
        grid = load_grid(loads, self._layer(cells["elevation_m"]), self.units, settings)
        grid["case_study"].attrs["long_name"] = "needs a case study, and so has no load"
        return grid

    def plot(self, *, ax: "Axes | None" = None) -> "Figure":
        """Draw the contour map.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Draw here instead of in a new figure.

        Returns
        -------
        matplotlib.figure.Figure
            The zones, with the largest towns and the stations.
        """
        from snowtools.region.drawing import contour_map

        return contour_map(self, ax)

    @property
    def file_names(self) -> tuple[str, ...]:
        """The files that `save` writes, and that `file` gives."""
        from snowtools.region.folder import file_names

        return file_names(self)

    def file(self, name: str, *, project: str = "", author: str = "", checker: str = "") -> bytes:
        """One of the study's files, without writing it.

        Parameters
        ----------
        name : str
            One of `file_names`, such as "towns.csv" or "report.html".
        project, author, checker : str, optional
            For the report's title block.

        Returns
        -------
        bytes
            Its content.
        """
        from snowtools.region.folder import file_content
        from snowtools.report.page import TitleBlock

        return file_content(self, name, TitleBlock(project, author, checker))

    def save(
        self, folder: PathLike, *, project: str = "", author: str = "", checker: str = ""
    ) -> None:
        """Write all of the study's files, or none.

        Parameters
        ----------
        folder : str or path
            An earlier study there is replaced; no other file is touched.
        project, author, checker : str, optional
            For the report's title block.
        """
        from snowtools.region.folder import save_study
        from snowtools.report.page import TitleBlock

        save_study(self, folder, TitleBlock(project, author, checker))

    @cached_property
    def _solver(self) -> Solver:
        own = [name for name in load_columns_in(self._model.result.table) if name[:4] == "load"]
        periods = {*USUAL_PERIODS, *(float(name.removeprefix("load_")) for name in own)}
        return Solver(self.scenario, self.units, sorted(periods))

    @cached_property
    def _station_table(self) -> pd.DataFrame:
        return station_table(self._model.result, self.scenario, self.units)

    @cached_property
    def _cell_loads(self) -> pd.DataFrame:
        return self._solver.loads(self._model.cells)

    def _layer(self, values: pd.Series) -> xr.DataArray:
        """Values at some of the model's cells, as a grid."""
        heights = self._model.heights
        layer = np.full(heights.size, np.nan)
        layer[values.index] = values
        return heights.copy(data=layer.reshape(heights.shape))

    def _places(self, mapped: pd.DataFrame) -> pd.DataFrame:
        places = mapped[["name", "latitude", "longitude", "elevation_m"]].copy()
        if self.units == "psf":
            places["elevation_ft"] = places["elevation_m"] / FOOT
        return places.assign(elevation_source=mapped["elevation_source"])

    def _labelled(self, table: pd.DataFrame) -> pd.DataFrame:
        """Each row states its basis, since rows get copied on their own."""
        table = table.assign(unit=self.units, snow_factor=self.scenario.snow_factor)
        return table.assign(simulated="simulated data") if self.simulated else table
