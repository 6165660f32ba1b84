"""The national study's fit, at stations taken one by one."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from snowtools.errors import SettingError
from snowtools.fitting import Distribution, FitMethod
from snowtools.fitting.distribution import PARAMETERS
from snowtools.fitting.families import FAMILIES
from snowtools.flags import error_flag
from snowtools.loads.flags import overrule
from snowtools.loads.recipe import SiteFits, StationMaxima, fit_stations, site_maxima, station_table
from snowtools.loads.settings import Settings

FIT = FitMethod()
_METHOD = (
    "Each station is fitted on its own, as in the national study (Bean et al. 2021, ch. 4 and 6)."
)


def fit_sites(stations: Sequence[StationMaxima], settings: Settings) -> SiteFits:
    """The sites gain `shape_source`."""
    method, shape = settings.fit or FIT, settings.shape
    if isinstance(shape, str) and shape != "regional":
        raise SettingError(f"Unknown shape {shape!r}. Give a number, or regional.")
    if isinstance(shape, str):
        fits, source = _with_regional_shape(stations, method), "regional"
    else:
        fits = fit_stations(stations, method, _METHOD, shape=shape)
        source = "own" if shape is None or np.isnan(shape) else "fixed"
    has_shape = (fits.sites["status"] != "failed") & bool(FAMILIES[method.family].shape_range)
    fits.sites["shape_source"] = np.where(has_shape, source, "")
    return fits


def _with_regional_shape(stations: Sequence[StationMaxima], method: FitMethod) -> SiteFits:
    # Imported here, so that a plain run does not load the mapping code.
    from snowtools.studies.national.regional_shape import regional_shapes

    if method.family != "gev":
        raise SettingError(f"The regional shape is a GEV's, not a {method.family}'s. Use the GEV.")
    sites, maxima = station_table(stations), site_maxima(stations)
    medians = maxima[maxima["kept"]].groupby("site")["load"].median()
    shapes, refusals = regional_shapes(sites.assign(median_load=sites["site"].map(medians)))
    words = f"{_METHOD} The shape is borrowed from the study's sites, by Eq. 6.4"
    words += ", and kept within {:g} to {:g}.".format(*method.limits())
    fits = fit_stations(stations, method, words, shape=shapes.clip(*method.limits()))
    refused = refusals != ""
    why = (error_flag("no regional shape", cause) for cause in refusals[refused])
    overrule(fits.sites, refused, why, "failed")
    parameters = fits.distribution.to_table()
    parameters.loc[refused, list(PARAMETERS)] = np.nan
    return dataclasses.replace(fits, distribution=Distribution.from_table(parameters))
