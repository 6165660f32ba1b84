"""A power law fitted to the pairs in a user's file."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from snowtools.datasets import load_records
from snowtools.density.formulas import ICE, LIGHTEST_SNOW, PowerLaw, fit_power_law, load_of
from snowtools.density.pairs import pairs_of
from snowtools.errors import FitError, InputError
from snowtools.records import Record
from snowtools.units import DEPTH_UNITS, KPA_PER_MM_WATER, PSF

_LOAD_COLUMNS = {"load_psf": PSF, "load_kpa": 1.0} | {
    f"swe_{unit}": factor * KPA_PER_MM_WATER for unit, factor in DEPTH_UNITS.items()
}
_BARE_HEADER = re.compile(rf"depth_({'|'.join(DEPTH_UNITS)}),({'|'.join(_LOAD_COLUMNS)})")
_LARGEST_BARE_FILE = 20_000_000  # bytes


def power_law_from(source: str) -> PowerLaw:
    """From records that have both depth and water equivalent, or from a bare table of pairs.

    Records give their winter maxima. A bare table is a CSV file of two columns, such as
    `depth_in,load_psf` or `depth_cm,swe_mm`.
    """
    try:
        depth, load = _bare_pairs(Path(source)) or _winter_pairs(load_records(source).records)
        snowy = (depth > 0) & (load > 0)
        density = np.median(load[snowy] / load_of(depth[snowy], 1)) if snowy.any() else 200.0
        if not 3 * LIGHTEST_SNOW <= density <= ICE:
            raise InputError(f"Their median density is {density:,.0f} kg/m³. Check the units.")
        return fit_power_law(depth, load)
    except (InputError, FitError) as error:
        raise InputError(
            f"Cannot fit a power law to the pairs in {source}. {error} A bare table of pairs has "
            "a header such as depth_in,load_psf or depth_cm,swe_mm."
        ) from error


def _bare_pairs(path: Path) -> tuple[np.ndarray, np.ndarray] | None:
    try:
        with path.open(encoding="utf-8-sig") as file:
            header = _BARE_HEADER.fullmatch("".join(file.readline(100).lower().split()))
    except (OSError, ValueError):  # A folder, a station id, or not plain text.
        return None
    if not header:
        return None
    if path.stat().st_size > _LARGEST_BARE_FILE:
        raise InputError(f"The file is over {_LARGEST_BARE_FILE // 10**6} MB; give fewer pairs.")
    try:
        depth, load = pd.read_csv(path, header=None, skiprows=1, dtype=float).to_numpy().T
    except ValueError as error:
        raise InputError("Each row must be two numbers with decimal points.") from error
    return depth * DEPTH_UNITS[header[1]], load * _LOAD_COLUMNS[header[2]]


def _winter_pairs(records: tuple[Record, ...]) -> tuple[np.ndarray, np.ndarray]:
    yearly = [
        record.values.assign(load=record.values["swe_mm"] * KPA_PER_MM_WATER)
        for record in records
        if record.step == "winter" and {"depth_mm", "swe_mm"} <= set(record.values)
    ]
    dated = [record for record in records if record.step != "winter"]
    tables = [*yearly, *([pairs_of(dated).table] if dated or not yearly else [])]
    table = pd.concat(tables)
    return table["depth_mm"].to_numpy(), table["load"].to_numpy()
