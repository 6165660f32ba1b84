"""What a grid's time steps add up to in each winter and cell, gathered a block at a time."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from snowtools.maxima.readings import FAST_LOSS_MM
from snowtools.parallel import parallel_map
from snowtools.records.cf import NEAR_LIMIT
from snowtools.records.grids import SnowGrid
from snowtools.records.grids.grid import Block

# The bits of `Peaks.signs`. Each pair may be seen in different blocks of one winter.
_ABOVE_RANGE, _NEAR_RANGE, _PLUNGE, _LEAP = (np.uint8(1 << bit) for bit in range(4))


class Peaks(NamedTuple):
    """In mm of water. `lowest` is by cell, and the rest by row, such as a winter, and cell."""

    highest: np.ndarray
    gaps: np.ndarray  # the number of missing steps
    signs: np.ndarray
    lowest: np.ndarray

    def cut_off(self, *, daily: bool) -> np.ndarray:
        """Where values above the valid range may be snow. Only daily values can show otherwise."""
        return self._has(_ABOVE_RANGE | _NEAR_RANGE if daily else _ABOVE_RANGE)

    def wrapped(self) -> np.ndarray:
        """Where the snow both falls and rises by over half the packing's span in one step."""
        return self._has(_PLUNGE | _LEAP)

    def _has(self, signs: np.uint8) -> np.ndarray:
        return self.signs & signs == signs


def read_peaks(
    grid: SnowGrid,
    row_of_step: np.ndarray,
    count: int,
    workers: int | None,
    scheduler: str | None,
    progress: bool,
) -> Peaks:
    """Each time step goes to one of `count` rows, or to none if its row is −1."""
    shape = (count, len(grid.latitude), len(grid.longitude))
    gaps, signs = np.zeros(shape, np.int16), np.zeros(shape, np.uint8)
    highest, lowest = np.full(shape, np.nan), np.full(shape[1:], np.nan)
    placed = list(grid.placed_blocks())
    tasks = [(block, np.where(steps < 0, -1, row_of_step[steps])) for block, steps, *_ in placed]
    label = "Reading the grid" if progress and len(tasks) > 10 else None
    summaries: Iterator[tuple[np.ndarray, Peaks]] = parallel_map(
        _block_peaks, tasks, workers=workers, scheduler=scheduler, progress=label
    )
    for (rows, found), (_, _, norths, easts) in zip(summaries, placed, strict=True):
        cells = _selection(norths, easts)
        lowest[cells] = np.fmin(lowest[cells], found.lowest)
        for run, row in enumerate(rows):
            highest[row][cells] = np.fmax(highest[row][cells], found.highest[run])
            gaps[row][cells] += found.gaps[run]
            signs[row][cells] |= found.signs[run]
    return Peaks(highest, gaps, signs, lowest)


def _block_peaks(task: tuple[Block, np.ndarray]) -> tuple[np.ndarray, Peaks]:
    """For each run of a block's steps that share a row: that row, and their peaks."""
    block, row_of_step = task
    coded = block.read()
    values = block.coding.amounts(coded)
    starts = np.flatnonzero(np.diff(row_of_step, prepend=-2))
    ends, used = np.append(starts[1:], len(values)), row_of_step[starts] >= 0
    highest = np.empty((used.sum(), *values.shape[1:]))
    gaps, signs = np.zeros(highest.shape, np.int16), np.zeros(highest.shape, np.uint8)
    for number, steps in enumerate(map(slice, starts[used], ends[used])):
        run = values[steps]
        highest[number] = run.max(axis=0)
        if np.isnan(highest[number]).any():
            highest[number], gaps[number] = np.fmax.reduce(run, axis=0), np.isnan(run).sum(axis=0)
            signs[number] = _ABOVE_RANGE * block.coding.above_range(coded[steps]).any(axis=0)
        signs[number] |= _jumps(block, run, highest[number])
    signs |= _NEAR_RANGE * (highest >= NEAR_LIMIT * block.coding.high)
    lowest = block.in_mm(np.fmin.reduce(values, axis=0))
    return row_of_step[starts[used]], Peaks(block.in_mm(highest), gaps, signs, lowest)


def _jumps(block: Block, run: np.ndarray, highest: np.ndarray) -> np.ndarray:
    """A narrow packing makes an ordinary storm look large, so a jump must also outdo any melt."""
    jump = max(block.coding.span / 2, FAST_LOSS_MM["swe"] / block.mm_per_unit)
    signs, deep = np.zeros(highest.shape, np.uint8), highest > jump
    if deep.any():
        changes = np.diff(run[:, deep].astype(np.float32), axis=0)
        signs[deep] = _PLUNGE * (changes < -jump).any(axis=0) | _LEAP * (changes > jump).any(axis=0)
    return signs


def _selection(rows: np.ndarray, columns: np.ndarray) -> tuple[Any, ...]:
    """Slices where the block's cells are in order, or reversed, as they nearly always are."""
    slices = []
    for places in (rows, columns):
        step = 1 if places[-1] >= places[0] else -1
        if (np.diff(places) != step).any():
            return np.ix_(rows, columns)
        end = places[-1] + step
        slices.append(slice(places[0], None if end < 0 else end, step))
    return tuple(slices)
