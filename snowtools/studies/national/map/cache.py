"""What a cached national map depends on. If any of it changes, the map is fitted again."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import scipy
import shapely

import snowtools
from snowtools.datasets.normals import NORMAL_GRIDS
from snowtools.datasets.store import pinned_path
from snowtools.errors import DataUnavailableError
from snowtools.mapping.stored import fingerprint

if TYPE_CHECKING:
    from snowtools.studies.national.map.inputs import MapInputs

_FILES = ("national_loads.csv", "ecoregions_level3.geojson", "prism_elevation.rda")
# The models' settings are constants in this code, and the stored attributes are its own.
_CODE = (
    "mapping/*.py",
    "studies/national/map/inputs.py",
    "studies/national/map/model.py",
    "datasets/ecoregions.py",
    "datasets/elevation.py",
    "datasets/national_sites.py",
    "datasets/normals.py",
    "datasets/outlines.py",
    "geo.py",
    "units.py",
)


def national_files() -> tuple[Path, ...]:
    """The sites, the ecoregions and the elevation grid, downloaded first if need be."""
    return tuple(pinned_path(f"pinned/{name}") for name in _FILES)


def _normals_files() -> list[Path]:
    try:
        return list(map(pinned_path, NORMAL_GRIDS.values()))
    except DataUnavailableError as error:
        raise DataUnavailableError(
            f"{error} The map needs NOAA's normals. A less accurate one does without them: "
            "--interpolate-covariates."
        ) from error


def cache_entry(
    model: str, inputs: "MapInputs | None", interpolate: bool = False
) -> tuple[str, str]:
    """The name of the file and its key. No `inputs` means the study's, which are not parsed."""
    package = Path(snowtools.__file__).parent
    code = [path for pattern in _CODE for path in sorted(package.glob(pattern))]
    settings = [model, snowtools.__version__, np.__version__, scipy.__version__, *code]
    name = f"map_{model}" + "_interpolated" * interpolate
    if inputs is None:
        settings += national_files()
    if not interpolate and (inputs is None or inputs.gridded_normals):
        settings += _normals_files()
    if inputs is None:
        return f"national_{name}", fingerprint(settings)
    grid = inputs.elevation
    contents = [
        repr([list(inputs.sites), list(inputs.regions.index), grid.dims, inputs.simulated]),
        pd.util.hash_pandas_object(inputs.sites).to_numpy().tobytes(),
        *shapely.to_wkb(inputs.regions["geometry"].to_numpy()),
        *(part.to_numpy().tobytes() for part in (grid, grid["latitude"], grid["longitude"])),
    ]
    origin = "simulated" if inputs.simulated else "own"
    return f"{origin}_{name}", fingerprint([*settings, *contents])
