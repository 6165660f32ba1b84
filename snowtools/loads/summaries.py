"""Inputs to a Review. Each daily record becomes a small summary in a worker, and is then let go."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from snowtools.datasets.duplicates import without_duplicates
from snowtools.datasets.loading import expand_inputs, read_located
from snowtools.errors import InputError
from snowtools.files import is_result_file
from snowtools.geo import EARTH_RADIUS_KM, unit_vectors
from snowtools.loads.input_files import InputFile
from snowtools.loads.review import Review, Reviewer, Summary
from snowtools.loads.settings import Settings
from snowtools.maxima.decisions_file import is_decisions_file
from snowtools.parallel import parallel_map
from snowtools.records import Network, Record, Station
from snowtools.records.network import joined
from snowtools.records.questions import snowless_in

Item = Path | Record

_ITEMS_PER_TASK = 16
_FEWEST_FILES_FOR_WORKERS = 400  # Fewer are done before the workers have started.
# So few records cost about 20 MB, and their result still works once temporary files are gone.
_MOST_FILES_HELD = 50
_TWIN_KM = 10.0  # as far as `without_duplicates` looks


class _Outcome(NamedTuple):
    summaries: list[Summary]
    failures: Mapping[str, str]


def review_inputs(settings: Settings, *, absolute: bool = False) -> Review:
    """Every station once, in the order given. `absolute` paths hold in any working folder."""
    reviewer = Reviewer(settings)
    items, unfound = expand_inputs(settings.inputs, settings.reading)
    if not (items := [item for item in items if not _is_our_output(item)]):
        raise InputError("The inputs hold only results and decisions. Give records.")
    if absolute:
        items = [_absolute(item) if isinstance(item, Path) else item for item in items]
    outcomes = _run(reviewer, [[item] for item in items], "Reading and screening")
    place: dict[object, int] = {}  # by id; a station that is renamed is found by its source
    for number, each in enumerate(chain.from_iterable(part.summaries for part in outcomes)):
        place.setdefault(each.findings.station.id, number)
        place.setdefault(each.findings.source, number)
    # Files that hold the same station have to be read again, together.
    if shared := _sharing_stations(outcomes):
        groups = [[items[row] for row in rows] for rows in shared]
        repeated = set(chain.from_iterable(shared))
        outcomes = [part for row, part in enumerate(outcomes) if row not in repeated]
        outcomes += _run(reviewer, groups, "Merging repeated stations")
    summaries = [summary for part in outcomes for summary in part.summaries]
    summaries.sort(key=lambda s: place.get(s.findings.station.id, place[s.findings.source]))
    unread = joined(Network((), failures) for failures in (unfound, *(f for _, f in outcomes)))
    if not summaries:
        raise unread.refusal()
    return Review(reviewer, tuple(summaries), unread.failures)


def _is_our_output(item: Item) -> bool:
    """It may be kept among the records."""
    return isinstance(item, Path) and (
        is_result_file(item) or (item.suffix != ".gz" and is_decisions_file(item))
    )


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 - a link keeps its own name and folder


def _run(reviewer: Reviewer, groups: list[list[Item]], label: str) -> list[_Outcome]:
    settings, workers = reviewer.settings, reviewer.settings.workers
    files = sum(isinstance(item, Path) for group in groups for item in group)
    # A user's own conversion may not survive the trip to another process.
    alone = files < _FEWEST_FILES_FOR_WORKERS or not isinstance(settings.conversion, str | None)
    if alone and workers is None and settings.scheduler is None:
        workers = 1
    tasks = [groups[i : i + _ITEMS_PER_TASK] for i in range(0, len(groups), _ITEMS_PER_TASK)]
    task = partial(_task, reviewer, files <= _MOST_FILES_HELD)
    done = parallel_map(task, tasks, workers=workers, scheduler=settings.scheduler)
    outcomes: Iterable[_Outcome] = chain.from_iterable(done)
    if settings.progress:
        from tqdm import tqdm

        outcomes = tqdm(outcomes, label, len(groups), unit=" files", mininterval=0.5)
    return list(outcomes)


def _task(reviewer: Reviewer, hold: bool, groups: Iterable[Sequence[Item]]) -> list[_Outcome]:
    return [_summarise_group(reviewer, group, hold) for group in groups]


def _summarise_group(reviewer: Reviewer, group: Sequence[Item], hold: bool) -> _Outcome:
    parts, files = [], []
    for item in group:
        if isinstance(item, Record):
            parts.append(Network((item,)))
            hold = True  # It cannot be read again.
            continue
        parts.append(read_located(item, reviewer.settings.reading))
        for record in parts[-1].records[:1]:
            files.append(InputFile(str(item), str(_absolute(item)), record.source.sha256))
    network = without_duplicates(joined(parts))
    summaries = [
        reviewer.summarise(record)._replace(files=tuple(files), record=record if hold else None)
        for record in network.records
    ]
    return _Outcome(summaries, network.failures)


def _sharing_stations(outcomes: Sequence[_Outcome]) -> list[list[int]]:
    """The groups of outcomes that are linked by an id, or by GHCN's copy of a SNOTEL station."""
    stations = [
        (row, each.findings.station) for row, part in enumerate(outcomes) for each in part.summaries
    ]
    first: dict[str, int] = {}
    links = [(row, first.setdefault(station.id, row)) for row, station in stations]
    links += [
        (row, first[site])
        for row, part in enumerate(outcomes)
        for site, _ in chain.from_iterable(map(snowless_in, part.failures.values()))
        if site in first
    ]
    links = [(row, other) for row, other in (*links, *_snotel_twins(stations)) if row != other]
    if not links:
        return []
    from scipy.sparse import coo_array, csgraph

    graph = coo_array((np.ones(len(links)), np.transpose(links)), shape=(len(outcomes),) * 2)
    groups: dict[int, list[int]] = {}
    for row, group in enumerate(csgraph.connected_components(graph, directed=False)[1].tolist()):
        groups.setdefault(group, []).append(row)
    return [rows for rows in groups.values() if len(rows) > 1]


def _snotel_twins(stations: Sequence[tuple[int, Station]]) -> list[tuple[int, int]]:
    placed = [(row, s) for row, s in stations if not math.isnan(s.latitude + s.longitude)]
    originals = [(row, s) for row, s in placed if s.network == "snotel"]
    copies = [(row, s) for row, s in placed if s.id.startswith("USS")]
    if not (originals and copies):
        return []
    from scipy.spatial import KDTree

    copy_tree, original_tree = (
        KDTree(unit_vectors(*np.transpose([(s.latitude, s.longitude) for _, s in each])))
        for each in (copies, originals)
    )
    near = copy_tree.query_ball_tree(original_tree, _TWIN_KM / EARTH_RADIUS_KM)
    return [(copies[at][0], originals[i][0]) for at, found in enumerate(near) for i in found]
