"""A grid whose values stay in their files until a block of them is asked for."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from snowtools.records.cf import Coding
from snowtools.records.grids.containers import NetCDFFile
from snowtools.records.grids.layouts import Axes, as_cube

BLOCK_VALUES = 16_000_000  # 128 MB once unpacked to double precision
NEGATIVE_NOISE_MM = 1.0  # Anything lower is a fault, and stays visible.


@dataclass(frozen=True, eq=False)
class Block:
    """A box of one variable, which any process can read."""

    source: NetCDFFile | xr.DataArray
    variable: str
    axes: Axes
    box: tuple[slice, ...]
    mm_per_unit: float
    noise_mm: float  # Less than this is no snow.
    coding: Coding

    def read(self) -> np.ndarray:
        """(time, latitude, longitude), in the file's own unit and order, and with its codes."""
        if isinstance(self.source, xr.DataArray):
            return as_cube(self.source, self.axes)
        with self.source.opened() as dataset:
            return as_cube(_cut(dataset[self.variable], self.axes, self.box), self.axes)

    def in_mm(self, values: np.ndarray) -> np.ndarray:
        """Amounts in the file's unit as mm of water without the noise at zero."""
        mm = values.astype(float) * self.mm_per_unit
        mm[(mm < self.noise_mm) & (mm > -max(self.noise_mm, NEGATIVE_NOISE_MM))] = 0.0
        return mm


def _cut(array: xr.DataArray, axes: Axes, box: tuple[slice, ...]) -> xr.DataArray:
    return array.isel(dict(zip(axes, box, strict=True)), missing_dims="ignore")


@dataclass(frozen=True, eq=False, kw_only=True)
class Part:
    """The water equivalent in one file, with its axes in that file's order."""

    source: NetCDFFile | xr.DataArray
    label: str
    variable: str
    axes: Axes
    times: pd.DatetimeIndex
    versions: np.ndarray
    latitude: np.ndarray
    longitude: np.ndarray
    chunk: tuple[int, ...]  # as stored
    mm_per_unit: float
    noise_mm: float
    coding: Coding
    statistic: str
    era5: bool
    simulated: bool
    notes: tuple[str, ...]

    def blocks(self) -> Iterator[Block]:
        shape = (len(self.times), len(self.latitude), len(self.longitude))
        sizes = _block_shape(shape, self.chunk)
        for corner in itertools.product(*map(range, (0, 0, 0), shape, sizes)):
            box = tuple(slice(at, at + size) for at, size in zip(corner, sizes, strict=True))
            source = self.source
            if isinstance(source, xr.DataArray):
                source = _cut(source, self.axes, box)
            yield Block(
                source, self.variable, self.axes, box, self.mm_per_unit, self.noise_mm, self.coding
            )


def _block_shape(shape: tuple[int, ...], chunk: tuple[int, ...]) -> list[int]:
    """Whole stored chunks, so that none is decompressed twice, up to BLOCK_VALUES."""
    sizes = [min(size, whole) for size, whole in zip(chunk, shape, strict=True)]
    while np.prod(sizes) > 2 * BLOCK_VALUES:
        longest = int(np.argmax(sizes))
        sizes[longest] = (sizes[longest] + 1) // 2
    for axis in (2, 1, 0):
        room = max(1, BLOCK_VALUES // int(np.prod(sizes)))
        sizes[axis] = min(sizes[axis] * room, shape[axis])
    return sizes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SnowGrid:
    """Snow water equivalent over `times`, on ascending `latitude` and `longitude`.

    `open_grid` makes one.

    Attributes
    ----------
    times : pandas.DatetimeIndex
        The time steps, in order and without repeats.
    latitude, longitude : numpy.ndarray
        The cells' centres, in degrees.
    elevation : xarray.DataArray or None
        The cells' height in m, if a file gave it.
    monthly : bool
        Whether there is one value a month, as in ERA5's monthly means.
    winters : numpy.ndarray or None
        If there is one value a year, the winter of each.
    statistic : str
        What the files say that each value is of its time step, such as "maximum"; or "".
    era5 : bool
        Whether any input is recognised as ERA5.
    simulated : bool
        Whether any input is marked as simulated.
    sources : tuple of str
        The files or objects that hold the values.
    notes : tuple of str
        What the reader assumed.
    """

    times: pd.DatetimeIndex
    latitude: np.ndarray
    longitude: np.ndarray
    elevation: xr.DataArray | None
    monthly: bool
    winters: np.ndarray | None
    statistic: str
    era5: bool
    simulated: bool
    sources: tuple[str, ...]
    notes: tuple[str, ...]
    _parts: tuple[tuple[Part, np.ndarray], ...]  # with each step's place in `times`; −1: a repeat

    def __repr__(self) -> str:
        kind = "simulated, " * self.simulated + "monthly, " * self.monthly
        kind += "yearly, " * (self.winters is not None)
        return (
            f"<SnowGrid: {kind}{len(self.latitude)} × {len(self.longitude)} cells, "
            f"{len(self.times):,} steps from {self.times[0]:%Y-%m-%d} to {self.times[-1]:%Y-%m-%d}>"
        )

    def placed_blocks(self) -> Iterator[tuple[Block, np.ndarray, np.ndarray, np.ndarray]]:
        """Each block, with the places of its steps (−1: a repeat), rows and columns in the grid."""
        for part, steps in self._parts:
            rows = np.searchsorted(self.latitude, part.latitude - 1e-3)
            columns = np.searchsorted(self.longitude, part.longitude - 1e-3)
            for block in part.blocks():
                yield block, steps[block.box[0]], rows[block.box[1]], columns[block.box[2]]

    def water_equivalent(self) -> xr.DataArray:
        """Read the whole grid into memory. `grid_loads` does not need this.

        Returns
        -------
        xarray.DataArray
            Water equivalent in mm, by time, latitude and longitude.
        """
        shape = (len(self.times), len(self.latitude), len(self.longitude))
        values = np.full(shape, np.nan)
        for block, steps, rows, columns in self.placed_blocks():
            mm = block.in_mm(block.coding.amounts(block.read()[steps >= 0]))
            values[np.ix_(steps[steps >= 0], rows, columns)] = mm
        axes = {"time": self.times, "latitude": self.latitude, "longitude": self.longitude}
        attributes = {"units": "mm"} | ({"simulated": 1} if self.simulated else {})
        return xr.DataArray(values, axes, name="swe_mm", attrs=attributes)
