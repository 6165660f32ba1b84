"""The national study's fit, at stations taken one by one."""

from collections.abc import Sequence

from snowtools.errors import SettingError
from snowtools.fitting import FitMethod
from snowtools.records import Record
from snowtools.studies.recipe import Settings, SiteFits, converted_maxima, fit_each, station_table

FIT = FitMethod()


def fit_sites(records: Sequence[Record], settings: Settings) -> SiteFits:
    if isinstance(settings.shape, str):
        raise SettingError(f"Unknown shape {settings.shape!r}. Give a number.")
    maxima, notes = converted_maxima(records, settings)
    return fit_each(
        station_table([record.station for record in records]),
        maxima,
        settings.fit or FIT,
        "Each station on its own, after the national study (Bean et al. 2021, ch. 4 and 6).",
        shape=settings.shape,
        notes=notes,
    )
