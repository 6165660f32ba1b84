"""Targeted loads from a table of fitted parameters."""

import re
import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

from snowtools.datasets.national_sites import with_tier_three_gammas
from snowtools.errors import InputError, SnowtoolsWarning
from snowtools.files import PathLike
from snowtools.fitting import Distribution
from snowtools.fitting.distribution import PARAMETERS, parameter_problems
from snowtools.fitting.families import FAMILIES
from snowtools.fitting.fit import PLAUSIBLE_GEV_SHAPE
from snowtools.flags import Flag, error_flag, in_words
from snowtools.loads.flags import add_flag, unflagged
from snowtools.loads.settings import Settings
from snowtools.loads.table import load_table, require_a_result
from snowtools.records.named_columns import NamedColumns, read_named_columns, table_name
from snowtools.records.quantities import unit_named
from snowtools.reliability import Scenario

_KPA = ("kPa", "kN/m2")
_SITE_HEADINGS = ("site", "clust", "station")
_FAMILY_HEADINGS = ("family", "distribution", "dist")
_HARMLESS = {"unit", "units", "name", "state", "latitude", "longitude", "elevation_m", "winters"}
_SUMMARY = re.compile(
    r"(?:(?:grand|overall) )?(?:total|sum|mean|average|avg|median|min(?:imum)?|max(?:imum)?|count"
    r"|std?\.? ?(?:dev(?:iation)?)?|standard deviation|\d+%)(?: of .*| \(.*\))?\W*",
    re.IGNORECASE,
)
_NOT_A_SITE = Flag(
    "summary row", "its name suggests a summary of other rows: rename it if it is a site"
)
_IMPOSSIBLE = Flag("impossible parameters", "{problem}; correct that row")
_ODD_SHAPE = Flag("implausible shape", f"a shape beyond ±{PLAUSIBLE_GEV_SHAPE} is implausible")


def loads_from_parameters(
    path: PathLike | pd.DataFrame, *, scenario: Scenario | str | None = None, units: str = "psf"
) -> pd.DataFrame:
    """Return levels and reliability-targeted loads from a table of fitted parameters.

    A row that cannot be used keeps its place, with the reason. Columns that were not used are named
    in a warning.

    Parameters
    ----------
    path : path-like, pandas.DataFrame or xarray.Dataset
        Columns site, location, scale, shape and prop_zero, for loads in kPa as in `Distribution`,
        and family (or distribution) unless all are GEV. A result's own table and the national
        study's are read as they are.
    scenario : Scenario or str, optional
        The member, the code equation and the targets; or "national" (the default) or "colorado".
    units : str, default "psf"
        Of the loads returned, such as "kPa".

    Returns
    -------
    pandas.DataFrame
        By site: load_20, load_50, rtl_I to rtl_IV, their unit, status and reason.

    References
    ----------
    Bean et al. (2021), §2.2.

    Examples
    --------
    >>> import pandas as pd
    >>> from snowtools import loads_from_parameters
    >>> fit = {"site": ["Alder"], "location": 1, "scale": 0.4, "shape": 0.2, "prop_zero": 0}
    >>> print(loads_from_parameters(pd.DataFrame(fit), units="kPa")["load_50"][0].round(3))
    3.365
    """
    settings = Settings(chosen_scenario=scenario, units=units)
    table = read_named_columns(path, PARAMETERS)
    source = table_name(path)
    label = next((name for name in _SITE_HEADINGS if name in table.cells), None)
    if label is None:
        raise InputError(f"{source}: no column is headed site. Add one that names each row.")
    _require_kpa(table, source)
    parameters, problems = table.numbers(PARAMETERS)
    if len(named := [name for name in _FAMILY_HEADINGS if name in table.cells]) > 1:
        raise InputError(f"{source}: both {' and '.join(named)} name the family. Remove one.")
    if named:
        parameters["family"] = [re.sub(r"[\W_]", "", name.lower()) for name in table.text(named[0])]
    else:
        parameters = with_tier_three_gammas(parameters)
    for text in _unused(table, {label, *named, *PARAMETERS}, settings.scenario):
        warnings.warn(f"{source}: {text}", SnowtoolsWarning, stacklevel=2)

    sites, unread = unflagged(pd.DataFrame({"site": table.text(label)})), problems != ""
    add_flag(sites, unread, (error_flag("not read", why) for why in problems[unread]), "failed")
    add_flag(
        sites, [bool(_SUMMARY.fullmatch(name)) for name in sites["site"]], _NOT_A_SITE, "failed"
    )
    for problem, rows in _impossible(parameters).items():
        add_flag(sites, rows, _IMPOSSIBLE.of(problem=problem), "failed")
    failed = sites["status"] == "failed"
    parameters.loc[failed, list(PARAMETERS)], parameters.loc[failed, "family"] = np.nan, "gev"
    extreme = (parameters["family"] == "gev") & (parameters["shape"].abs() > PLAUSIBLE_GEV_SHAPE)
    add_flag(sites, extreme, _ODD_SHAPE)
    loads = load_table(sites, Distribution.from_table(parameters), settings)
    require_a_result(loads, dict.fromkeys(loads["site"], source))
    remarks = loads.pop("remarks")  # The first release's columns keep their places.
    return in_words(loads.assign(snow_factor=settings.scenario.snow_factor, remarks=remarks))


def _is_printed_result(table: NamedColumns) -> bool:
    return {"load_50", "family"} <= set(table.cells)


def _unused(table: NamedColumns, used: set[str], scenario: Scenario) -> Iterator[str]:
    """What else the table says that might have changed the loads."""
    if "snow_factor" in table.cells:
        theirs = table.numbers(["snow_factor"])[0]["snow_factor"].dropna()
        if len(other := theirs[theirs != scenario.snow_factor]):
            yield (
                f"its snow_factor is {other.iloc[0]:g}, but these loads are for a factor of "
                f"{scenario.snow_factor:g}. Give the scenario that it came from."
            )
    ignored = [name for name in table.cells if name not in {*used, *_HARMLESS, "snow_factor"}]
    if ignored and "clust" not in used and not _is_printed_result(table):
        family = "" if used & set(_FAMILY_HEADINGS) else "a GEV's, "
        yield (
            f"these columns were not used: {', '.join(ignored)}. The parameters were read as "
            f"{family}in kPa, with a positive shape for a heavy tail."
        )


def _require_kpa(table: NamedColumns, path: str) -> None:
    """In the CSV that `loads` prints, `unit` is that of the loads beside the parameters."""
    if _is_printed_result(table):
        return
    for name in {"unit", "units"} & set(table.cells):
        if other := [text for text in table.text(name) if text and unit_named(text) not in _KPA]:
            raise InputError(
                f"{path}: its column {name} says {other[0]!r}, but location and scale are read in "
                "kPa. Convert them, or remove that column if it is about something else."
            )


def _impossible(parameters: pd.DataFrame) -> dict[str, np.ndarray]:
    family = parameters["family"].to_numpy(str)
    location, scale, shape, prop_zero = parameters[list(PARAMETERS)].to_numpy().T
    shaped = np.isin(family, [name for name, kind in FAMILIES.items() if kind.shape_range])
    missing = np.isnan(location + scale + prop_zero) | (shaped & np.isnan(shape))
    logarithmic = np.isin(family, [name for name, kind in FAMILIES.items() if kind.logarithmic])
    return {
        f"the family must be one of {', '.join(FAMILIES)}": ~np.isin(family, list(FAMILIES)),
        "a parameter is missing": (missing & (prop_zero != 1)) | (location <= -999),
        "a GEV shape must lie between -1 and 1": (family == "gev") & (np.abs(shape) >= 1),
        "nearly all of this distribution lies below zero": ~logarithmic
        & (location < -5 * np.abs(scale)),
    } | parameter_problems(family, location, scale, shape, prop_zero)
