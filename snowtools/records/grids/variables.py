"""Which variable is water equivalent, and in what unit. Depth is never taken for it.

ERA5 labels `sd` "Snow depth", though it is metres of water. ERA5-Land's `sde` has the same label
and is metres of snow, some three times as much.
"""

import re
from typing import NamedTuple

import xarray as xr

from snowtools.errors import InputError, SettingError
from snowtools.records import cf
from snowtools.records.options import OVERRIDE
from snowtools.records.quantities import unit_named
from snowtools.units import DEPTH_UNITS

_WATER_NAMES = ("sd", "swe", "swe_mm", "snw", "snow_depth_water_equivalent")
_OF_WATER = re.compile(r" ((of )?water( equivalent)?|w\.?e\.?)$")
_RATE = re.compile(r"(/|per )\s*(s|sec|second|h|hr|hour|d|day)\b|\b(s|h|hr|d|day)(\*\*|\^)?-1")
_MM_PER_UNIT = DEPTH_UNITS | {"kg/m2": 1.0}
_ERA5_REMEDY = "Request 'snow_depth' from ERA5, or 'snow_depth_water_equivalent' from ERA5-Land"


class GridOptions(NamedTuple):
    """The arguments of `open_grid`."""

    variable: str | None
    input_units: str | None
    override_file: bool


def water_variable(dataset: xr.Dataset, options: GridOptions) -> str | None:
    """The name of the water equivalent, or None if there is none."""
    if (wanted := options.variable) is not None:
        if wanted not in dataset.data_vars:
            return None
        if _is_not_water(dataset[wanted]) and not options.override_file:
            raise InputError(f"{_wrong_quantity(dataset, wanted)} {OVERRIDE}")
        return wanted
    found = [
        str(name)
        for name, array in dataset.data_vars.items()
        if not _is_not_water(array) and (str(name).lower() in _WATER_NAMES or _says_water(array))
    ]
    if len(found) > 1:
        raise InputError(
            f"each of {', '.join(found)} could be the water equivalent. Choose with --variable."
        )
    return found[0] if found else None


def why_no_water(dataset: xr.Dataset, wanted: str | None) -> str:
    depths = [str(name) for name, array in dataset.data_vars.items() if _is_depth(array)]
    if depths and wanted is None:
        return _wrong_quantity(dataset, depths[0])
    present = ", ".join(map(str, dataset.data_vars)) or "nothing"
    remedy = f"{_ERA5_REMEDY}; or name" if _is_ecmwfs(dataset) else "Name"
    return (
        f"it has no snow water equivalent{f' ({wanted!r})' if wanted else ''}, only: {present}. "
        f"{remedy} the variable with --variable."
    )


def _wrong_quantity(dataset: xr.Dataset, name: str) -> str:
    quantity = cf.other_quantity(dataset[name]) or "the depth of the snow"
    remedy = _ERA5_REMEDY if _is_ecmwfs(dataset) else "Give a grid of water equivalent"
    return f"{name!r} is {quantity}, not its water equivalent, so it gives no load. {remedy}."


def is_era5(dataset: xr.Dataset, name: str) -> bool:
    """Downloads do not name their product, so ECMWF's `sd` is taken for it. Not so ERA5-Land's."""
    title = str(dataset.attrs.get("title", "")).lower()
    named = title.startswith("era5") or (name == "sd" and _is_ecmwfs(dataset))
    return named and not re.match(r"era5.?land", title)


def _is_ecmwfs(dataset: xr.Dataset) -> bool:
    units = (str(array.attrs.get("units")) for array in dataset.data_vars.values())
    return (
        dataset.attrs.get("GRIB_centre") == "ecmf"
        or "grib_to_netcdf" in str(dataset.attrs.get("history"))
        or bool({"expver", "sde"} & set(dataset.variables))
        or cf.ERA5_UNIT in units
    )


def mm_per_unit(array: xr.DataArray, options: GridOptions) -> float:
    """Millimetres of water in one unit of the variable."""
    stated = str(array.attrs.get("units", "")).strip()
    own = _factor(stated)
    if (input_units := options.input_units) is not None:
        if (given := _factor(input_units)) is None:
            raise SettingError(
                f"Unknown unit of water equivalent {input_units!r}. Use m, cm, mm, in or kg/m2."
            )
        if (own not in (None, given) or _RATE.search(stated.lower())) and not options.override_file:
            raise InputError(
                f"it states {stated!r} for {array.name!r}, not {input_units!r}. "
                f"Leave --input-units out. {OVERRIDE}"
            )
        return given
    if own is None:
        what = f"the unit {stated!r}" if stated else "no unit"
        raise InputError(
            f"{array.name!r} has {what}. If it is water equivalent, give its unit with "
            "--input-units (m, cm, mm, in or kg/m2)."
        )
    bare_length = unit_named(stated) in DEPTH_UNITS
    if bare_length and not _says_water(array) and str(array.name).lower() not in _WATER_NAMES[1:]:
        raise InputError(
            f"{array.name!r} is in {stated}, and nothing says whether of water or of snow. If it "
            f"is water equivalent, confirm that with --input-units {stated}."
        )
    return own


def override_note(array: xr.DataArray, options: GridOptions) -> str:
    """Where the user has overruled the file; '' if nowhere."""
    stated, given = str(array.attrs.get("units", "")), options.input_units
    overruled = ["is water equivalent"] * _is_not_water(array)
    if options.override_file and given and stated and _factor(stated) != _factor(given):
        overruled.append(f"is in {given}, not {stated}")
    return f"The file is overruled: {array.name} {' and '.join(overruled)}." * bool(overruled)


def _factor(unit: str) -> float | None:
    return _MM_PER_UNIT.get(unit_named(_OF_WATER.sub("", unit.lower().strip())))


def _says_water(array: xr.DataArray) -> bool:
    """Snowfall, melt and evaporation share ERA5's unit, so the unit alone does not say it."""
    label = str(array.attrs.get("long_name", "")).lower()
    return _snow_kind(array) == "swe" or label in (
        "snow depth water equivalent",
        "snow water equivalent",
    )


def _snow_kind(array: xr.DataArray) -> str | None:
    return cf.SNOW_STANDARD_NAMES.get(str(array.attrs.get("standard_name")))


def _is_depth(array: xr.DataArray) -> bool:
    return array.name == "sde" or _snow_kind(array) == "depth"


def _is_not_water(array: xr.DataArray) -> bool:
    return _is_depth(array) or bool(cf.other_quantity(array))
