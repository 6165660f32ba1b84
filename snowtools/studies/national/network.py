"""The chain from raw records to site loads."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from snowtools.datasets.ecoregions import ecoregion_of
from snowtools.datasets.loading import Inputs
from snowtools.datasets.national_sites import FITS_FILE
from snowtools.datasets.snow_records import COUNTIES_FILE, STATIONS_FILE
from snowtools.datasets.store import pinned_path
from snowtools.datasets.study_labels import LABELS_FILE
from snowtools.density import Conversion
from snowtools.errors import DataUnavailableError, FitError, SettingError
from snowtools.files import PathLike, checksum
from snowtools.fitting import Distribution, FitMethod
from snowtools.flags import Flag, sentences
from snowtools.loads.chain import assemble_result, flag_winters, solve_loads
from snowtools.loads.flags import LoadSizes, add_flag
from snowtools.loads.neighbour_flags import neighbour_notes
from snowtools.loads.network_result import NetworkLoads
from snowtools.loads.recipe import site_maxima
from snowtools.loads.review import Review, in_or_near_us
from snowtools.loads.settings import Settings
from snowtools.loads.summaries import review_inputs
from snowtools.maxima import WinterRules
from snowtools.maxima.decisions_file import decisions_checksum
from snowtools.maxima.readings import as_read
from snowtools.maxima.suspects import suspect_table
from snowtools.records.options import ReadOptions
from snowtools.reliability import Scenario, targeted_loads
from snowtools.studies.national.fits import fit_network
from snowtools.studies.national.sites import merge_stations
from snowtools.units import load_factor

SHAPES = {
    "smoothed": "smoothed over this network by Eq. 6.4",
    "regional": "borrowed from the national study's sites by Eq. 6.4",
    "own": "each site's own",
}
_COLUMNS = (
    *("name", "state", "latitude", "longitude", "elevation_m", "region", "tier", "stations"),
    *("snowy_winters", "depth_winters", "suspect_winters", "median_load", "snow_factor"),
    *("shape_source", "own_shape", "family", "location", "scale", "shape", "prop_zero"),
)
_ECOREGIONS_FILE = "pinned/ecoregions_level3.geojson"
_UNTENABLE = Flag(
    "untenable",
    "it exceeds the 50-year load by over 40 psf, which the national study calls untenable (§6.4.4)",
)


def network_loads(
    inputs: Inputs,
    *,
    units: str = "psf",
    scenario: Scenario | str | None = None,
    conversion: str | Conversion = "default",
    rules: WinterRules | None = None,
    shape: float | str = "smoothed",
    shape_limits: tuple[float, float] | None = (0.0, 0.25),
    decisions: PathLike | None = None,
    study_removals: bool = False,
    remove_suspects: bool = False,
    us_data: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    input_units: str | None = None,
    date_order: str | None = None,
    columns: Mapping[str, str] | None = None,
    return_periods: Sequence[float] = (),
    interval: float | None = None,
    seed: int = 0,
    **reading: Any,
) -> NetworkLoads:
    """Screen, merge, fit and solve a network of stations as the national study does.

    Readings are removed only by `decisions`, `study_removals` or `remove_suspects`.

    Parameters
    ----------
    inputs : path-like, str, pandas or xarray object, Record, or a list of them
        Files, folders, station ids or data in memory, as for `load_records`.
    units : str, default "psf"
        Of the loads and maxima returned, such as "kPa".
    scenario : Scenario or str, optional
        The member, the code equation and the targets; or "national" or "colorado".
    conversion : str or Conversion, default "default"
        From depth to load; see `snowtools.density.get_conversion`.
    rules : WinterRules, optional
        Which days make a winter, and which winters count.
    shape : float or {"smoothed", "regional", "own"}, default "smoothed"
        The GEV's shape: smoothed over this network, borrowed from the study's sites, each site's
        own, or fixed.
    shape_limits : (float, float) or None, default (0.0, 0.25)
        The range in which a shape is kept, unless it is fixed.
    decisions : path-like, optional
        A file of readings to remove or keep, as `snowtools screen` begins it.
    study_removals : bool, default False
        Remove the readings that the national study's authors removed.
    remove_suspects : bool, default False
        Remove whatever the screens object to, without a review.
    us_data : bool, default True
        Use ecoregions and state and county snow records at US stations.
    workers : int, optional
        Processes that read the files. By default all cores, if the files are many.
    scheduler : str, optional
        The address of a dask cluster to use instead.
    progress : bool, default False
        Show a progress bar.
    input_units, date_order, columns, **reading : optional
        What the files leave open, as for `load_records`.
    return_periods : sequence of float, optional
        More return levels, in years.
    interval : float, optional
        Add intervals of this level, such as 0.9.
    seed : int, default 0
        Of the intervals.

    Returns
    -------
    NetworkLoads
        Its `table` has a row for each site. A site that a rule of the study leaves out has the
        status "excluded", and no loads.

    References
    ----------
    Bean et al. (2021), ch. 4 and 6.

    Examples
    --------
    >>> from snowtools import network_loads
    >>> from snowtools.datasets.simulated import simulated_colorado
    >>> result = network_loads(simulated_colorado(4), shape="own", us_data=False)
    >>> result.table["tier"].tolist()
    [1, 1, 1, 1]
    """
    settings = Settings(
        inputs=inputs,
        reading=ReadOptions(input_units, date_order, columns, **reading),
        units=units,
        chosen_scenario=scenario,
        conversion=conversion,
        rules=rules or WinterRules(),
        fit=FitMethod(shape_limits=shape_limits),
        shape=shape,
        decisions=decisions,
        study_removals=study_removals,
        remove_suspects=remove_suspects,
        us_data=us_data,
        workers=workers,
        scheduler=scheduler,
        progress=progress,
        return_periods=return_periods,
        interval=interval,
        seed=seed,
    )
    _check_shape(shape)
    # These are fetched now, so that their absence is known before the long step.
    used = [STATIONS_FILE, LABELS_FILE] if study_removals else []
    if shape == "regional":
        used += [FITS_FILE, "pinned/national_loads.csv", _ECOREGIONS_FILE]
    checksums = {name: checksum(pinned_path(name)) for name in used}
    review = _review_by_id(settings)
    stations, sites, maxima = merge_stations(review.stations)
    sites["region"] = ""
    if in_us := us_data and any(in_or_near_us(each.station) for each in review.findings):
        with _naming_the_alternative():
            east = (sites["longitude"] + 180) % 360 - 180
            sites["region"] = [code or "" for code in ecoregion_of(sites["latitude"], east)]
            used = [STATIONS_FILE, COUNTIES_FILE, _ECOREGIONS_FILE]
            checksums |= {name: checksum(pinned_path(name)) for name in used}
    words = {
        "Fit": str(settings.fit),
        "Shape": SHAPES[shape] if isinstance(shape, str) else f"fixed at {shape:g}",
        "Depth to load": review.reviewer.conversion.name,
        "Ecoregions, state and county records": "used" if in_us else "not used",
    }
    if decisions is not None:
        checksums["decisions"] = decisions_checksum(decisions)
    site_of = dict(zip(stations["station"], stations["site"], strict=True))
    fits = replace(fit_network(sites, maxima, settings), choices=words, site_of=site_of)
    fits = flag_winters(fits, review)
    table = _without_excluded(solve_loads(fits, review, settings), settings)
    return assemble_result(
        NetworkLoads, table, fits, review, settings, made_by=network_loads, checksums=checksums
    )


def _review_by_id(settings: Settings) -> Review:
    """Sorted, so that the order of the files cannot change how stations are clustered."""
    with _naming_the_alternative():
        review = review_inputs(settings, absolute=True)
    ordered = sorted(review.summaries, key=lambda each: each.findings.station.id)
    return replace(review, summaries=tuple(ordered))


def _without_excluded(table: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The study gives no load where one of its rules leaves a site out."""
    unit, fifty = load_factor(settings.units), table["load_50"].to_numpy()
    category_two = table["rtl_II"].to_numpy() * unit
    if (withheld := np.isnan(category_two) & ~np.isnan(fifty)).any():
        fitted = Distribution.from_table(table[withheld])
        category_two[withheld] = targeted_loads(fitted, settings.scenario)[:, 1]
    untenable = LoadSizes(fifty * unit, category_two, settings.scenario).untenable
    add_flag(table, untenable, _UNTENABLE)
    table.loc[untenable | table.pop("left_out"), "status"] = "excluded"
    table.loc[untenable, table.columns.str.startswith(("load_", "rtl_"))] = np.nan
    if table["load_50"].isna().all():
        lines = list(map("{}: {}".format, table["site"], sentences(table["flags"][:10])))
        hint = "`snowtools loads` fits stations one by one, without the study's tiers."
        raise FitError("\n".join(["No site has a load.", *lines, hint]))
    table["median_load"] /= unit
    # Programs may count columns, so those of earlier releases keep their places.
    first = [*table.loc[:, :"flags"], *_COLUMNS]  # type: ignore[misc]
    return table[[*first, *table.columns.drop(first)]]


def screen_records(
    inputs: Inputs,
    *,
    conversion: str | Conversion = "default",
    rules: WinterRules | None = None,
    decisions: PathLike | None = None,
    study_removals: bool = False,
    us_data: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    input_units: str | None = None,
    date_order: str | None = None,
    columns: Mapping[str, str] | None = None,
    **reading: Any,
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """List the runs of suspect readings that are still undecided. Nothing is removed.

    Parameters
    ----------
    inputs : path-like, str, pandas or xarray object, Record, or a list of them
        Files, folders, station ids or data in memory, as for `load_records`.
    decisions : path-like, optional
        A file of readings to remove or keep. It must exist: the examples show how to begin one.
    conversion, rules, study_removals, us_data, workers, scheduler, progress : optional
        As for `network_loads`.
    input_units, date_order, columns, **reading : optional
        What the files leave open, as for `load_records`.

    Returns
    -------
    suspects : pandas.DataFrame
        station, element, first, last, screens, readings, largest_mm and sets_maximum, which says
        whether a kept maximum of the station, alone or merged, rests on the run. `as_read` is its
        largest reading in the quantity and unit of a table.
    notes : tuple of str
        What was not screened, the decisions that matched nothing, and the winters that a
        station's neighbours contradict or bear out.

    References
    ----------
    Bean et al. (2021), §4.2, for the kinds of fault. The rules are ours.

    Examples
    --------
    >>> from snowtools import screen_records
    >>> from snowtools.studies.national.examples import simulated_fault
    >>> suspects, _ = screen_records(simulated_fault("spike"), us_data=False)
    >>> print(suspects["first"][0], suspects["sets_maximum"][0])
    1990-03-20 True

    To begin a decisions file, write its first line and then the rows, each with a `decision` of
    "remove", "keep" or "". Give its name as `decisions` here, or to `design_loads`.

    >>> import pathlib, tempfile
    >>> rows = suspects[suspects["sets_maximum"]].assign(decision="remove").to_csv(index=False)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "decisions.csv")
    ...     _ = path.write_text("# snowtools decisions format 1\\n" + rows, "utf-8", newline="")
    ...     left, _ = screen_records(simulated_fault("spike"), decisions=path, us_data=False)
    >>> print(left["sets_maximum"].any())
    False
    """
    settings = Settings(
        inputs=inputs,
        reading=ReadOptions(input_units, date_order, columns, **reading),
        conversion=conversion,
        rules=rules or WinterRules(),
        decisions=decisions,
        study_removals=study_removals,
        us_data=us_data,
        workers=workers,
        scheduler=scheduler,
        progress=progress,
    )
    if study_removals:
        pinned_path(LABELS_FILE)
    review = _review_by_id(settings)
    own = site_maxima(review.stations)
    maxima = pd.concat([own, merge_stations(review.stations)[2]])
    unused = [
        *review.failures.values(),
        *(each.failure for each in review.stations if each.failure),
    ]
    readings = [
        " ".join(as_read(each.read_as, run.element, run.largest_mm)) if each.read_as else ""
        for each in review.findings
        for run in each.suspects
    ]
    suspects = suspect_table(review.suspects, maxima).assign(as_read=pd.array(readings, dtype=str))
    return suspects, (*unused, *review.idle_notes(), *neighbour_notes(own, review))


def _check_shape(shape: float | str) -> None:
    if not (shape in SHAPES if isinstance(shape, str) else -0.95 <= shape <= 0.95):
        raise SettingError(
            f"Unknown shape {shape!r}. Give {', '.join(SHAPES)} or a number within ±0.95."
        )


@contextmanager
def _naming_the_alternative() -> Iterator[None]:
    try:
        yield
    except DataUnavailableError as error:
        raise DataUnavailableError(
            f"{error} To do without ecoregions and state and county records, pass --no-us-data "
            "(us_data=False)."
        ) from error
