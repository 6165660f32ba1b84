"""Which variables of a station data set are the snow, and under what headings they are read."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from snowtools.errors import InputError
from snowtools.records import cf
from snowtools.records.frames import SNOW_HEADINGS, variable_heading
from snowtools.records.options import OVERRIDE, Stated
from snowtools.records.quantities import COLUMN_OF, SNOW_KINDS, UNITS, unit_named
from snowtools.records.questions import column_option, listed, unclear
from snowtools.records.station_layouts import SITE
from snowtools.records.tables.headings import heading

_CMIP_NAMES = {"snw": "swe", "snd": "depth"}
_SAME_AMOUNT = 0.01  # Two units of one quantity differ by rounding, or by the density of water.


def time_series(dataset: xr.Dataset, time: str) -> dict[Any, xr.DataArray]:
    """The variables that run along the time, without those that only describe others."""
    arrays = dataset.variables
    helpers = {time} | {
        name
        for array in arrays.values()
        for attribute in ("bounds", "ancillary_variables")
        for name in str(array.attrs.get(attribute) or array.encoding.get(attribute, "")).split()
    }
    return {
        name: dataset[name]
        for name, array in arrays.items()
        if name not in helpers and name not in dataset.dims
        if arrays[time].dims[-1] in array.dims and "instance_dimension" not in array.attrs
    }


def used_headings(
    series: Mapping[Any, xr.DataArray], snow: Mapping[Any, str], stated: Stated
) -> dict[Any, str]:
    """The snow and what else the table reader knows; everything, if it must ask which is snow."""
    asks = not snow or any(text not in series for text in stated.columns.values() if "(" in text)
    # Without that word, monthly maxima would be refused as summaries.
    headings = {
        name: f"maximum {text}" if _has_unsaid_maxima(series[name], text) else text
        for name, text in snow.items()
    }
    for name, array in series.items():
        if array.attrs.get("cf_role") == "timeseries_id":  # given with every value
            headings[name] = SITE
            continue
        role = heading(str(name)).role
        known = role not in ("", "value", "snowfall", "summary", *SNOW_KINDS)
        if name in snow or not (asks or known or name in stated.columns.values()):
            continue
        if role in SNOW_KINDS and (quantity := cf.other_quantity(array)):
            raise InputError(
                f"the file says that {name} is {quantity}, not the snow on the ground. Give a file "
                f"of that, or name the variable with --column. {OVERRIDE}"
            )
        headings[name] = variable_heading(array)
    return headings


def snow_headings(series: Mapping[Any, xr.DataArray], stated: Stated) -> dict[Any, str]:
    """By variable. The user's choice comes first, then a standard name, and then the heading."""
    if stated.override_file and stated.units:
        series = {name: _without_a_misfit_unit(array, stated) for name, array in series.items()}
    chosen: dict[Any, str] = {
        name: kind for kind, name in stated.columns.items() if kind in SNOW_KINDS and name in series
    }
    for name, kind in chosen.items():
        _require_agreement(series[name], kind, stated)
    for kind in ("depth", "swe"):
        found = [
            array
            for name, array in series.items()
            if _declared_kind(array) == kind and name not in chosen and not cf.other_quantity(array)
        ]
        if found and COLUMN_OF[kind] not in map(COLUMN_OF.get, stated.columns):
            chosen[_the_only_one(found, kind).name] = kind
    headings = {name: _plain_heading(series[name], kind) for name, kind in chosen.items()}
    settled = {COLUMN_OF[kind] for kind in chosen.values()}
    for name, array in series.items():
        if (
            name in chosen
            or cf.other_quantity(array)
            or COLUMN_OF.get(_named_kind(array)) in settled
        ):
            continue
        if heading(variable_heading(array)).role in SNOW_KINDS:
            headings[name] = variable_heading(array)
    return headings


def _has_unsaid_maxima(array: xr.DataArray, text: str) -> bool:
    return cf.time_statistic(array) == "maximum" and "max" not in text.lower()


def _without_a_misfit_unit(array: xr.DataArray, stated: Stated) -> xr.DataArray:
    """The table reader overrules a unit, but only one that the quantity could have."""
    chosen = (kind for kind, name in stated.columns.items() if name == array.name)
    units = UNITS.get(next(chosen, _named_kind(array)), {})
    return (
        array
        if unit_named(str(array.attrs.get("units"))) in units
        else array.assign_attrs(units="")
    )


def _declared_kind(array: xr.DataArray) -> str:
    if array.name == "sd" and array.attrs.get("units") == cf.ERA5_UNIT:
        return "swe"
    if "standard_name" in array.attrs:
        return cf.SNOW_STANDARD_NAMES.get(str(array.attrs["standard_name"]), "")
    return _CMIP_NAMES.get(str(array.name), "")


def _named_kind(array: xr.DataArray) -> str:
    """By the variable's attributes or its name alone, whatever its unit."""
    roles = (heading(str(text)).role for text in (array.name, array.attrs.get("long_name", "")))
    return _declared_kind(array) or next((role for role in roles if role in SNOW_KINDS), "")


def _require_agreement(array: xr.DataArray, kind: str, stated: Stated) -> None:
    declared = _declared_kind(array)
    differs = declared and COLUMN_OF[declared] != COLUMN_OF[kind]
    if (
        actual := cf.other_quantity(array) or (differs and SNOW_HEADINGS[declared])
    ) and not stated.override_file:
        raise InputError(
            f"the file says that {array.name} is {actual}, not {SNOW_HEADINGS[kind]}. Choose "
            f"another variable. {OVERRIDE}"
        )


def _the_only_one(found: list[xr.DataArray], kind: str) -> xr.DataArray:
    """Models often give the same water twice, as a mass and as a depth of water."""
    first, *others = found
    if not all(_agree(first, other, kind) for other in others):
        names = tuple(str(array.name) for array in found)
        cause = f"each of {listed(names)} could be the {SNOW_HEADINGS[kind]}, and they differ."
        remedy = f"Choose one with {column_option(kind, 'NAME')}."
        raise unclear("column", cause, remedy, quantity=kind, choices=names)
    if (named := heading(str(first.name)).role) in SNOW_KINDS and COLUMN_OF[named] != COLUMN_OF[
        kind
    ]:
        raise InputError(
            f"{first.name} is named as {SNOW_HEADINGS[named]}, but its attributes describe it as "
            f"{SNOW_HEADINGS[kind]}. If they are right, add {column_option(kind, str(first.name))}."
        )
    return first


def _agree(first: xr.DataArray, second: xr.DataArray, kind: str) -> bool:
    one, other = (
        UNITS[kind].get(unit_named(str(array.attrs.get("units"))), np.nan)
        for array in (first, second)
    )
    if first.dims != second.dims or np.isnan(one * other):
        return False
    amounts = (first.to_numpy() * one, second.to_numpy() * other)
    return np.allclose(*amounts, rtol=_SAME_AMOUNT, atol=_SAME_AMOUNT, equal_nan=True)


def _plain_heading(array: xr.DataArray, kind: str) -> str:
    """With the unit of its attribute, or else of its name."""
    own = heading(str(array.name)).unit
    name = SNOW_HEADINGS[kind] + f" ({own})" * bool(own)
    plain = array.rename(name).drop_attrs(deep=False)
    return variable_heading(plain.assign_attrs(units=array.attrs.get("units", "")))
