"""The loads in force, and how a study's compare with them.

Loads are compared on one basis: as ground loads for the load factor of the study's scenario. So a
50-year load of 50 psf that is used with a factor of 1.6 counts as 80 psf against a factor of 1.0.
"""

import os
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from snowtools.arguments import require_number
from snowtools.errors import InputError, SettingError, SnowtoolsWarning
from snowtools.mapping.load_map import OK
from snowtools.mapping.tables import read_named_places
from snowtools.mapping.towns import search_key
from snowtools.records.frames import is_frame
from snowtools.records.named_columns import table_name
from snowtools.region.loads import Solver
from snowtools.region.model import RegionModel
from snowtools.region.records import with_metres
from snowtools.region.towns import FROM_TABLE, TOWN_COLUMNS
from snowtools.studies.national.map.model import NationalMap
from snowtools.studies.new_hampshire.published import towns as new_hampshire_towns
from snowtools.units import load_factor

NATIONAL, FIFTY_YEAR, NEW_HAMPSHIRE = "national", "50-year", "new-hampshire"
NOT_FOUND = "town not found"
_FIFTY_YEAR_FACTOR = 1.6  # ASCE 7-16's; the targeted loads of ASCE 7-22 take 1.0.
_FACTOR_BY_HEADING = {"rtl_II": 1.0, "load_50": _FIFTY_YEAR_FACTOR, "load": None}
_FACTOR_RANGE = (0.5, 3.0)
_NAMED_IN_MESSAGE = 6


@dataclass(frozen=True, eq=False)
class Adopted:
    """Loads that are used with the load factor `factor`. A table has `load` in kPa."""

    kind: str
    title: str
    factor: float
    table: pd.DataFrame | None = None
    file: str = ""

    def places(self, model: RegionModel) -> pd.DataFrame:
        """The map at the places that are compared, and `adopted`, their load in kPa."""
        if self.table is not None:
            places = self._located(model, self.table)
            mapped = model.mapped_towns(places).assign(adopted=self.table["load"])
            mapped.loc[places["latitude"].isna(), "status"] = NOT_FOUND
            if mapped["level"].isna().all():
                raise InputError(
                    f"No place of {self.title} lies in {model.area.name}. Check the table."
                )
            return mapped
        if self.kind == FIFTY_YEAR:
            return model.towns.assign(adopted=model.towns["level"])
        if not model.area.in_conterminous_us:
            raise SettingError(
                f"The national study does not cover {model.area.name}. Compare with the 50-year "
                "load or a table instead: --against 50-year."
            )
        national = model.covariates.national
        national_map = national.map if national else NationalMap.cached()
        return model.towns.assign(adopted=national_map.predict(model.towns)["rtl_II"])

    def _located(self, model: RegionModel, table: pd.DataFrame) -> pd.DataFrame:
        """A row without a position takes that of the area's one town of its name."""
        towns = model.town_list.assign(key=model.town_list["name"].map(search_key))
        towns = towns.drop_duplicates("key", keep=False).set_index("key")
        found = towns.reindex(table["name"].map(search_key)).set_axis(table.index)
        placed = table.reindex(columns=["latitude", "longitude"]).dropna()
        found.loc[placed.index] = np.nan
        table = table.assign(**found[["latitude", "longitude"]].fillna(placed))
        table, _ = with_metres(table, model.land, self.title)
        places = table.reindex(columns=TOWN_COLUMNS).assign(elevation_source=FROM_TABLE)
        unstated = places["elevation_m"].isna()
        for column in ("elevation_m", "elevation_source"):
            places[column] = places[column].mask(unstated, found[column])
        if lost := places["name"][places["latitude"].isna()].tolist():
            names = ", ".join(lost[:_NAMED_IN_MESSAGE]) + ", …" * (len(lost) > _NAMED_IN_MESSAGE)
            message = (
                f"{len(lost):,} of the {len(table):,} places of {self.title} are not among the "
                f"towns of {model.area.name}, or share their name: {names}. Give their latitude "
                "and longitude."
            )
            if len(lost) == len(table):
                raise InputError(message)
            warnings.warn(message, SnowtoolsWarning, stacklevel=2)
        return places


def read_adopted(source: Any, factor: float | None) -> Adopted | None:
    """`source` and `factor` are `against` and `against_factor` of `region_study`."""
    if source is None:
        if factor is not None:
            raise SettingError("A load factor needs loads to compare with: add --against.")
        return None
    if factor is not None:
        require_number("the adopted loads' factor", factor)
    name = source.lower() if isinstance(source, str) and not os.path.isfile(source) else ""  # noqa: PTH113
    if name == NATIONAL:
        adopted = Adopted(NATIONAL, "the national study's map", 1.0 if factor is None else factor)
    elif name in (FIFTY_YEAR, NEW_HAMPSHIRE):
        factor = _FIFTY_YEAR_FACTOR if factor is None else factor
        adopted = Adopted(FIFTY_YEAR, "this study's own 50-year load", factor)
        if name == NEW_HAMPSHIRE:
            table = new_hampshire_towns().rename_axis("name").reset_index()
            adopted = Adopted(name, "New Hampshire's town loads of 2002", factor, table)
    elif name or not (is_frame(source) or isinstance(source, str | os.PathLike)):
        raise InputError(
            f"Cannot compare with {source!r:.80}. Give {NATIONAL}, {FIFTY_YEAR}, {NEW_HAMPSHIRE} "
            "or a table of adopted loads."
        )
    else:
        adopted = _from_table(source, factor)
    if not _FACTOR_RANGE[0] <= adopted.factor <= _FACTOR_RANGE[1]:
        raise SettingError(f"The load factor is {adopted.factor:g}. Give one such as 1.0 or 1.6.")
    return adopted


def _from_table(source: Any, factor: float | None) -> Adopted:
    table, name = read_named_places(source, loads=list(_FACTOR_BY_HEADING)), table_name(source)
    heading, unit = table.attrs["load"], table.attrs["unit"]
    if not unit:
        raise InputError(
            f"{name}: its loads have no unit. Head them {heading}_psf or {heading}_kPa."
        )
    if (table["load"] < 0).any() or table["load"].isna().all():
        raise InputError(f"{name}: its loads are negative or all empty. Correct them.")
    if factor is None and heading == "rtl_II" and "snow_factor" in table:  # A study's towns.csv.
        factor = float(pd.to_numeric(table["snow_factor"], errors="coerce").max())
    if (factor := _FACTOR_BY_HEADING[heading] if factor is None else factor) is None:
        raise InputError(
            f"{name}: it does not say what its loads are. Give their load factor, which in ASCE 7 "
            "is 1.6 for 50-year loads and 1.0 for reliability-targeted ones: --against-factor 1.6."
        )
    table = table.assign(load=table["load"] * load_factor(unit)).reset_index(drop=True)
    file = "" if is_frame(source) else os.fspath(source)
    return Adopted("table", os.path.basename(file) or "your table", factor, table, file)  # noqa: PTH119


def compared(places: pd.DataFrame, adopted: Adopted, solver: Solver) -> pd.DataFrame:
    """The loads, changes and β of `RegionStudy.comparison`, from `Adopted.places`."""
    unit, proposal = load_factor(solver.unit), solver.adoptable(places)
    equivalent = places["adopted"] * adopted.factor / solver.scenario.snow_factor
    before = (equivalent / unit).where(equivalent > 0)
    return pd.DataFrame(
        {
            "adopted": places["adopted"] / unit,
            "adopted_factor": adopted.factor,
            "adopted_equivalent": equivalent / unit,
            **proposal[["rtl_II", "rtl_II_lower", "rtl_II_upper"]],
            "change": proposal["rtl_II"] - equivalent / unit,
            "change_percent": 100 * (proposal["rtl_II"] / before - 1),
            "beta": solver.beta(places, equivalent).where(places["status"] == OK),
            # The heavier the true load, the lower the reliability.
            "beta_lower": solver.beta(places, equivalent, "upper"),
            "beta_upper": solver.beta(places, equivalent, "lower"),
            **proposal[["status", "reason"]],
        }
    )
