"""Which variable is water equivalent, and in what unit. Depth is never taken for it.

ERA5 labels `sd` "Snow depth", though it is metres of water. ERA5-Land's `sde` has the same label
and is metres of snow, some three times as much.
"""

import re

import xarray as xr

from snowtools.errors import InputError, SettingError
from snowtools.units import DEPTH_UNITS

_WATER_NAMES = ("sd", "swe", "swe_mm", "snw", "snow_depth_water_equivalent")
_WATER_STANDARD_NAMES = ("lwe_thickness_of_surface_snow_amount", "surface_snow_amount")
_MASS_PER_AREA = re.compile(r"kg[ .]?(/ ?m(\*\*|\^)?[2²]|m(\*\*|\^)?-2)")
_LENGTH = re.compile(r"(mm|cm|m|in)( (of )?water( equivalent)?| w\.?e\.?)?")
_DEPTH_REFUSAL = (
    "{name!r} is the depth of the snow, not its water equivalent, so it gives no load. From "
    "ERA5-Land request 'snow_depth_water_equivalent'; from ERA5, 'snow_depth'."
)


def water_variable(dataset: xr.Dataset, wanted: str | None) -> str | None:
    """The name of the water equivalent, or None if there is none."""
    if wanted is not None:
        if wanted in dataset.data_vars and _is_depth(dataset[wanted]):
            raise InputError(_DEPTH_REFUSAL.format(name=wanted))
        return wanted if wanted in dataset.data_vars else None
    found = [
        str(name)
        for name, array in dataset.data_vars.items()
        if not _is_depth(array) and (str(name).lower() in _WATER_NAMES or _says_water(array))
    ]
    if len(found) > 1:
        raise InputError(
            f"each of {', '.join(found)} could be the water equivalent. Choose with --variable."
        )
    return found[0] if found else None


def why_no_water(dataset: xr.Dataset, wanted: str | None) -> str:
    depths = [name for name, array in dataset.data_vars.items() if _is_depth(array)]
    if depths and wanted is None:
        return _DEPTH_REFUSAL.format(name=depths[0])
    present = ", ".join(map(str, dataset.data_vars)) or "nothing"
    return (
        f"it has no snow water equivalent ({wanted or 'sd'!r}), only: {present}. Request "
        "'snow_depth' from ERA5 or 'snow_depth_water_equivalent' from ERA5-Land, or name the "
        "variable with --variable."
    )


def mm_per_unit(array: xr.DataArray, input_units: str | None) -> float:
    """Millimetres of water in one unit of the variable. `input_units` settles an open case."""
    stated = str(array.attrs.get("units", "")).strip()
    own = _factor(stated)
    if input_units is not None:
        if (given := _factor(input_units)) is None:
            raise SettingError(
                f"Unknown unit of water equivalent {input_units!r}. Use m, cm, mm, in or kg/m2."
            )
        if own not in (None, given):
            raise InputError(
                f"it states {stated!r} for {array.name!r}, not {input_units!r}. "
                "Leave --input-units out."
            )
        return given
    if own is None:
        what = f"the unit {stated!r}" if stated else "no unit"
        raise InputError(
            f"{array.name!r} has {what}. If it is water equivalent, give its unit with "
            "--input-units (m, cm, mm, in or kg/m2)."
        )
    bare_length = stated.lower() in DEPTH_UNITS
    if bare_length and not _says_water(array) and str(array.name).lower() not in _WATER_NAMES[1:]:
        raise InputError(
            f"{array.name!r} is in {stated}, and nothing says whether of water or of snow. If it "
            f"is water equivalent, confirm that with --input-units {stated}."
        )
    return own


def _factor(unit: str) -> float | None:
    if _MASS_PER_AREA.fullmatch(unit.lower()):
        return 1.0
    length = _LENGTH.fullmatch(unit.lower())
    return DEPTH_UNITS[length[1]] if length else None


def _says_water(array: xr.DataArray) -> bool:
    """Snowfall, melt and evaporation share ERA5's unit, so the unit alone does not say it."""
    label = str(array.attrs.get("long_name", "")).lower()
    return array.attrs.get("standard_name") in _WATER_STANDARD_NAMES or label in (
        "snow depth water equivalent",
        "snow water equivalent",
    )


def _is_depth(array: xr.DataArray) -> bool:
    return array.name == "sde" or array.attrs.get("standard_name") == "surface_snow_thickness"
