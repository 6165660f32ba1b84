"""Loads on a grid, and their NetCDF file."""

import dataclasses
import json
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from snowtools import __version__
from snowtools.errors import InputError, SettingError
from snowtools.files import PathLike, write_netcdf
from snowtools.fitting import Distribution, FitMethod, fit_maxima
from snowtools.fitting.bootstrap import bootstrap
from snowtools.fitting.distribution import PARAMETERS
from snowtools.flags import Flag, flag_column
from snowtools.geo import EARTH_RADIUS_KM
from snowtools.loads import format_1
from snowtools.loads.facts import Facts, fit_from_json
from snowtools.loads.methods import study
from snowtools.loads.result import Result, Site, SiteChoice, position_text
from snowtools.mapping.grid import CF_UNITS
from snowtools.maxima import WinterRules
from snowtools.records.grids.containers import netcdf_files
from snowtools.reliability import Scenario
from snowtools.reliability.scenario_file import scenario_from_dict, scenario_to_dict
from snowtools.units import load_factor

FORMAT_VERSION = 1
_LOADS = {
    "maxima": "winter maximum ground snow load",
    "mean": "mean of the winter maxima",
    "deviation": "standard deviation of the winter maxima",
    "change": "change in the winter maximum over the record, by least squares",
}
_NUMBERS = {
    "winters": "winters used",
    "cov": "coefficient of variation of the winter maxima",
    "change_p_value": "two-sided p-value of the trend",
    "exceptional_ratio": "largest load over the 50-year load fitted without it",
    "shape": "fitted shape",
    "prop_zero": "fitted probability of a snow-free winter",
}
_OTHERS = {
    "latitude": {"standard_name": "latitude", "units": "degrees_north"},
    "longitude": {"standard_name": "longitude", "units": "degrees_east"},
    "elevation_m": {"standard_name": "surface_altitude", "units": "m"},
    "winter": {"long_name": "year in which the winter ends"},
    "location": {"long_name": "fitted location, for loads in kPa"},
    "scale": {"long_name": "fitted scale, for loads in kPa"},
    "status": {"long_name": "ok, flagged, failed or masked"},
    "reason": {"long_name": "why the cell is flagged or has no load"},
    "remarks": {"long_name": "routine notes, which ask for no action"},
}
_TEXTS = ("status", "reason", "remarks")
_INCOMPLETE = Flag("incomplete", "incomplete or missing")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GridLoads(Result):
    """Loads by cell, with all that is needed to check them; what `grid_loads` returns.

    It has `units`, `summary`, `plot`, `export`, `report`, `save` and `open`, as every result has.

    Attributes
    ----------
    cells : xarray.Dataset
        On latitude and longitude. Each variable has a `long_name`, and each load its `units`.
    rules : WinterRules
        The season, and which winters count.
    fit : FitMethod
        How each cell was fitted. Of the pooled method's, only `min_winters` applies.
    scenario : Scenario
        The reliability model behind the targeted loads.
    settings : dict of str
        Each choice in words.
    notes : tuple of str
        What was assumed or left out.
    simulated : bool
        Whether the grid is simulated.
    arguments : dict
        Those of `grid_loads` that repeat the calculation.
    """

    cells: xr.Dataset
    rules: WinterRules
    fit: FitMethod
    scenario: Scenario
    settings: dict[str, str]
    notes: tuple[str, ...]
    simulated: bool
    arguments: dict[str, Any] = field(default_factory=dict)
    _facts: Facts | None = None

    @cached_property
    def facts(self) -> Facts:
        return self._facts or format_1.facts_in(self, self.table())

    @property
    def units(self) -> str:
        """The unit of the loads and the winter maxima, such as "psf" or "kPa"."""
        return str(self.cells["load_50"].attrs["units"])

    @property
    def spacing_km(self) -> float:
        """From north to south between cells; ERA5's if there is only one row."""
        steps = np.diff(self.cells["latitude"])
        return float(np.radians(np.median(steps) if steps.size else 0.25) * EARTH_RADIUS_KM)

    def table(self) -> pd.DataFrame:
        """The cells as a table.

        Returns
        -------
        pandas.DataFrame
            One row per cell, from the south-west eastward. Loads are in its `unit`, and
            distribution parameters in kPa. The targeted loads are for use with its `snow_factor`.
        """
        cells = self.cells.drop_dims("winter").to_dataframe(["latitude", "longitude"]).reset_index()
        cells.insert(list(cells.columns).index("status"), "unit", self.units)
        # Programs may count columns, so those of the first release keep their places.
        remarks = cells.pop("remarks") if "remarks" in cells else ""
        return cells.assign(snow_factor=self.scenario.snow_factor, remarks=remarks)

    def save(self, path: PathLike) -> None:
        """Write NetCDF, with the settings, for `open` or any other reader.

        Parameters
        ----------
        path : str or path
            The file, usually ending in .nc.
        """
        record = {
            "rules": dataclasses.asdict(self.rules),
            "fit": dataclasses.asdict(self.fit),
            "scenario": scenario_to_dict(self.scenario),
            "settings": self.settings,
            "notes": self.notes,
            "method": self.facts.settings.method,
            "command": self.repeating_command(),
        }
        cells = described(self.cells, CF_UNITS.get(self.units, self.units)).assign_attrs(
            Conventions="CF-1.8",
            title="Ground snow loads" + " from simulated data" * self.simulated,
            source=f"snowtools {__version__}",
            comment="Research results: the building code governs design.",
            load_unit=self.units,
            snow_factor=self.scenario.snow_factor,
            simulated=int(self.simulated),
            snowtools_grid_format=FORMAT_VERSION,
            snowtools_settings=json.dumps(record, ensure_ascii=False, default=np.generic.item),
        )
        encoding = {name: {"zlib": True} for name in cells.data_vars if name not in _TEXTS}
        write_netcdf(cells, path, encoding | {name: {"_FillValue": None} for name in cells.coords})

    @classmethod
    def open(cls, path: PathLike) -> "GridLoads":
        """The result that `save` stored; the same as `read_grid_loads`.

        Parameters
        ----------
        path : str or path
            The NetCDF file.

        Returns
        -------
        GridLoads
        """
        return read_grid_loads(path)

    def full_table(self) -> pd.DataFrame:
        return self.table()

    def all_winters(self) -> pd.DataFrame:
        loads = self.cells["maxima"].transpose("latitude", "longitude", "winter").to_series()
        return loads.dropna().rename("load").reset_index().assign(unit=self.units)

    def row_of(self, site: SiteChoice) -> int:
        norths, easts = (self.cells[name].to_numpy() for name in ("latitude", "longitude"))
        west, east, south, north = grid_extent(self)
        span = f"{position_text(south, west)} to {position_text(north, east)}"
        if site is None and norths.size == easts.size == 1:
            return 0
        if isinstance(site, int | np.integer) and 0 <= site < norths.size * easts.size:
            return int(site)
        try:
            given: Any = site.split(",") if isinstance(site, str) else site
            latitude, longitude = map(float, given)
        except (TypeError, ValueError):
            raise SettingError(
                f"Give a cell's latitude and longitude, such as ({norths[0]:g}, {easts[0]:g}). "
                f"The grid spans {span}."
            ) from None
        turned = west + (longitude - west) % 360
        if not (south <= latitude <= north and turned <= east):
            raise SettingError(
                f"({latitude:g}, {longitude:g}) is outside the grid, which spans {span}. "
                "Give the latitude first."
            )
        row, column = np.abs(norths - latitude).argmin(), np.abs(easts - turned).argmin()
        return int(row * easts.size + column)

    def site_at(self, number: int) -> Site:
        north, east = divmod(number, self.cells.sizes["longitude"])
        cell = self.cells.isel(latitude=north, longitude=east)
        row = {
            name: each.to_numpy().item() for name, each in cell.variables.items() if not each.ndim
        }
        loads = cell["maxima"].to_numpy()
        maxima = pd.DataFrame({"winter": cell["winter"], "load": loads, "unit": self.units})
        maxima = maxima.assign(source="swe", kept=~np.isnan(loads))
        maxima["flags"] = flag_column(() if kept else (_INCOMPLETE,) for kept in maxima["kept"])
        fitted = Distribution(self.fit.family, *(row[name] for name in PARAMETERS))
        flags = self.facts.flags.get((row["latitude"], row["longitude"]), ())
        row |= {"unit": self.units, "family": self.fit.family}
        return Site(number, pd.Series(row), maxima, fitted, flags)

    def replicates(self, site: Site) -> Distribution | None:
        if np.isnan(site.distribution.scale[0]):
            return None
        loads = site.maxima["load"].to_numpy() * load_factor(self.units)
        if self.facts.settings.method == "pooled":
            return study("pooled").resample_cell(loads, site.maxima["winter"].to_numpy())
        return bootstrap(fit_maxima(loads, self.fit))

    def __repr__(self) -> str:
        counts = pd.Series(self.cells["status"].to_numpy().ravel()).value_counts()
        states = ", ".join(f"{count:,} {status}" for status, count in counts.items())
        fifty = self.cells["load_50"]
        return (
            f"{fifty.shape[0]} × {fifty.shape[1]} {'simulated ' * self.simulated}cells ({states}); "
            f"up to {int(self.cells['winters'].max())} winters; 50-year loads from "
            f"{float(fifty.min()):.3g} to {float(fifty.max()):.3g} {self.units}"
        )


def described(cells: xr.Dataset, units: str) -> xr.Dataset:
    """The same cells, with each variable's meaning and unit."""
    cells = cells.copy()
    for name in map(str, cells.variables):
        kind, _, which = name.partition("_")
        load = {
            "load": f"{which}-year ground snow load",
            "rtl": f"reliability-targeted ground snow load, risk category {which}",
        }.get(kind, _LOADS.get(name))
        if load:
            cells[name].attrs = {"long_name": load, "units": units}
        else:
            cells[name].attrs = _OTHERS.get(name) or {"long_name": _NUMBERS[name], "units": "1"}
    return cells


def read_grid_loads(path: PathLike) -> GridLoads:
    """Open what `GridLoads.save` or `snowtools grid --out` wrote.

    Parameters
    ----------
    path : str or path
        The NetCDF file.

    Returns
    -------
    GridLoads
        In the unit in which it was saved.
    """
    with netcdf_files(Path(path))[0].opened() as cells:
        version = cells.attrs.get("snowtools_grid_format")
        if version is None:
            raise InputError("it is not a saved result. Compute one with `snowtools grid`.")
        if version != FORMAT_VERSION:
            raise InputError(
                f"its format version is {version} and this release reads {FORMAT_VERSION}. "
                "Upgrade snowtools."
            )
        try:
            record = json.loads(cells.attrs["snowtools_settings"])
            return GridLoads(
                cells=described(xr.Dataset(cells.compute().data_vars), cells.attrs["load_unit"]),
                rules=WinterRules(**record["rules"]),
                fit=fit_from_json(record["fit"]),
                scenario=scenario_from_dict(record["scenario"]),
                settings=record["settings"],
                notes=tuple(record["notes"]),
                simulated=bool(cells.attrs["simulated"]),
                arguments={
                    "command": record.get("command"),
                    "method": record.get("method", "turkey"),
                },
            )
        except (KeyError, TypeError, json.JSONDecodeError) as error:
            raise InputError("its settings are damaged. Compute it again.") from error


_LONE_CELL_DEGREES = 0.25


def grid_extent(loads: GridLoads) -> tuple[float, float, float, float]:
    """The outer edges of a grid's cells.

    Parameters
    ----------
    loads : GridLoads
        What `grid_loads` returned.

    Returns
    -------
    west, east, south, north : float
        In degrees.
    """
    x, y = (cell_edges(loads.cells[name].to_numpy()) for name in ("longitude", "latitude"))
    return float(x[0]), float(x[-1]), float(y[0]), float(y[-1])


def cell_edges(centres: np.ndarray) -> np.ndarray:
    step = np.diff(centres).min() if len(centres) > 1 else _LONE_CELL_DEGREES
    return np.append(centres, centres[-1] + step) - step / 2
