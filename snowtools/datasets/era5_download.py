"""ERA5 and ERA5-Land snow from the Copernicus Climate Data Store, through cdsapi."""

import datetime
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from snowtools.datasets.download import offline
from snowtools.errors import DataUnavailableError, InputError, SettingError, require_choice
from snowtools.files import PathLike, written_whole
from snowtools.records.grids import open_grid
from snowtools.records.grids.containers import netcdf_files
from snowtools.records.grids.layouts import elevation_in


class _Product(NamedTuple):
    dataset: str
    water_equivalent: str  # "snow_depth" is water in ERA5, but depth in ERA5-Land.
    first_year: int


PRODUCTS = {
    "era5": _Product("reanalysis-era5-single-levels", "snow_depth", 1940),
    "era5-land": _Product("reanalysis-era5-land", "snow_depth_water_equivalent", 1950),
}
_PRELIMINARY_FOR = datetime.timedelta(days=120)  # ERA5T becomes final within about three months.


def download_era5(
    extent: tuple[float, float, float, float],
    years: Iterable[int],
    folder: PathLike,
    *,
    product: str = "era5",
    hour: int = 7,
    client: Any = None,
) -> list[Path]:
    """Download ERA5's daily snow water equivalent for an area, one file for each year.

    Files already in `folder` are kept, unless fetched before their year was final, so a call that
    failed can be repeated. It needs cdsapi and a Copernicus account, with its key in ~/.cdsapirc.

    Parameters
    ----------
    extent : tuple of float
        West, east, south and north, in degrees.
    years : iterable of int
        Calendar years.
    folder : str or path-like
        Where the files go.
    product : {"era5", "era5-land"}, default "era5"
        The reanalysis. For ERA5, one more file holds the cells' elevation.
    hour : int, default 7
        The hour of each day's reading, UTC. Temel (2020) uses 07:00.
    client : object, optional
        Replaces ``cdsapi.Client()``.

    Returns
    -------
    list of pathlib.Path
        The NetCDF files, to give to `grid_loads`.
    """
    requests = _requests(extent, sorted(set(years)), product, hour)
    paths = [Path(folder).expanduser() / name for name in requests]
    for path, request in zip(paths, requests.values(), strict=True):
        if path.is_file() and (offline() or _is_final(path, request)):
            continue
        if offline():
            raise DataUnavailableError(
                f"{path} is not on this machine and snowtools is offline. Unset SNOWTOOLS_OFFLINE "
                "to download it."
            )
        client = client or _cds_client()
        with written_whole(path) as draft:
            _retrieve(client, PRODUCTS[product].dataset, request, draft, path.name)
    return paths


def _requests(
    extent: tuple[float, float, float, float], years: list[int], product: str, hour: int
) -> dict[str, dict[str, Any]]:
    """By file name, which holds all that tells one request from another."""
    require_choice("product", product, PRODUCTS)
    require_choice("hour", hour, range(24))
    west, east, south, north = extent
    if not (-180 <= west <= east <= 360 and -90 <= south <= north <= 90):
        raise SettingError(
            f"The extent is {extent}. Give west, east, south and north in degrees; Turkey is "
            "(25.5, 45, 35.5, 42.25)."
        )
    first, last = PRODUCTS[product].first_year, datetime.date.today().year
    if not years or years[0] < first or years[-1] > last:
        raise SettingError(f"Give years from {first} to {last}, such as range(1979, 2019).")
    common: dict[str, Any] = {
        "variable": [PRODUCTS[product].water_equivalent],
        "month": [f"{month:02}" for month in range(1, 13)],
        "day": [f"{day:02}" for day in range(1, 32)],
        "time": [f"{hour:02}:00"],
        "area": [north, west, south, east],
        "data_format": "netcdf",
        "download_format": "unarchived",
    }
    if product == "era5":
        common["product_type"] = ["reanalysis"]
    stem = "_".join([product, *(f"{edge:g}" for edge in extent)])
    requests = {f"{stem}_{hour:02}h_{year}.nc": common | {"year": [str(year)]} for year in years}
    if product == "era5":
        one_day = {"year": ["2000"], "month": ["01"], "day": ["01"]}
        requests[f"{stem}_elevation.nc"] = common | one_day | {"variable": ["geopotential"]}
    return requests


def _is_final(path: Path, request: dict[str, Any]) -> bool:
    fetched = datetime.date.fromtimestamp(path.stat().st_mtime)
    return fetched > datetime.date(int(request["year"][0]), 12, 31) + _PRELIMINARY_FOR


def _cds_client() -> Any:
    try:
        import cdsapi
    except ImportError as error:
        raise DataUnavailableError(
            "Downloading ERA5 needs cdsapi 0.7.7 or later. Install it with: "
            "pip install cdsapi --upgrade"
        ) from error
    try:
        # Its own default is to retry for most of a day.
        return cdsapi.Client(retry_max=5, sleep_max=30)
    except Exception as error:  # cdsapi raises plain Exception.
        raise DataUnavailableError(
            f"Cannot sign in to the Climate Data Store: {error}. Create an account there and put "
            "its url and key in ~/.cdsapirc."
        ) from error


def _retrieve(client: Any, dataset: str, request: dict[str, Any], draft: Path, name: str) -> None:
    try:
        client.retrieve(dataset, request, str(draft))
    except Exception as error:  # cdsapi raises plain Exception.
        raise DataUnavailableError(
            f"The Climate Data Store did not deliver {name}: {error}. Check the network and that "
            "you have accepted the data set's licence, then try again; finished years are kept."
        ) from error
    try:
        if request["variable"] != ["geopotential"]:
            open_grid(draft)
            return
        with netcdf_files(draft)[0].opened() as reply:
            if elevation_in(reply) is None:
                raise InputError("it has no geopotential.")
    except InputError as error:
        cause = str(error).replace(str(draft.resolve()), name).replace(str(draft), name)
        raise DataUnavailableError(
            f"The Climate Data Store's reply cannot be used, and was not kept. {cause}"
        ) from error
