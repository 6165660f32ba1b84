"""The step that runs in workers: each daily record to a small summary, and is then let go."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from tqdm import tqdm

from snowtools.datasets.duplicates import without_duplicates
from snowtools.datasets.loading import Inputs, expand_inputs, read_located
from snowtools.density import Conversion, get_conversion
from snowtools.errors import InputError
from snowtools.geo import EARTH_RADIUS_KM, unit_vectors
from snowtools.loads.result_folder import is_result_file
from snowtools.loads.review import Findings, Review, Reviewer
from snowtools.loads.settings import Settings
from snowtools.maxima.candidates import Candidates, station_candidates
from snowtools.maxima.decisions_file import is_decisions_file
from snowtools.parallel import parallel_map
from snowtools.records import Network, Record, Station
from snowtools.records.network import joined
from snowtools.records.options import ReadOptions
from snowtools.records.questions import snowless_in

Item = Path | Record

_ITEMS_PER_TASK = 16
_FEWEST_ITEMS_FOR_WORKERS = 400  # Fewer are done before the workers have started.
_TWIN_KM = 10.0  # as far as `without_duplicates` looks


class Summary(NamedTuple):
    """`candidates` is None if the record gave none, and `failure` then says why."""

    findings: Findings
    candidates: Candidates | None
    failure: str


Outcome = tuple[list[Summary], Mapping[str, str]]


def _summarise(record: Record, reviewer: Reviewer, conversion: Conversion) -> Summary:
    record, findings = reviewer(record)
    try:
        candidates = station_candidates(record, conversion, reviewer.settings.rules)
    except InputError as error:
        return Summary(findings, None, str(error))
    describe = getattr(conversion, "describe", None)
    if describe and _needs_depth(candidates.rows) and (text := describe(record)):
        findings = findings._replace(notes=(*findings.notes, f"Depth to load: {text}."))
    return Summary(findings, candidates, "")


def _needs_depth(rows: np.ndarray) -> bool:
    """Whether a winter with snow lacks a covered, measured maximum."""
    snowy = rows[rows["load"] > 0]
    settled = snowy["winter"][snowy["measured"] & (snowy["missing"] == 0)]
    return bool(set(snowy["winter"][~snowy["measured"]].tolist()) - set(settled.tolist()))


def summarised(
    inputs: Inputs,
    settings: Settings,
    *,
    workers: int | None,
    scheduler: str | None,
    progress: bool,
) -> tuple[list[Summary], Review]:
    """As `chain.reviewed`, without holding the records: every station once, sorted by id."""
    reviewer, conversion = Reviewer(settings), get_conversion(settings.conversion or "default")
    items, unfound = expand_inputs(inputs, ReadOptions(**settings.reading))
    items = [item for item in dict.fromkeys(map(_absolute, items)) if not _is_our_own(item)]

    def run(groups: list[list[Item]], label: str) -> list[Outcome]:
        few = workers is None and scheduler is None and len(groups) < _FEWEST_ITEMS_FOR_WORKERS
        tasks = [groups[i : i + _ITEMS_PER_TASK] for i in range(0, len(groups), _ITEMS_PER_TASK)]
        done = parallel_map(
            partial(_task, reviewer, conversion),
            tasks,
            workers=1 if few else workers,
            scheduler=scheduler,
        )
        shown = {"desc": label, "unit": " files", "mininterval": 0.5, "disable": not progress}
        return list(tqdm(chain.from_iterable(done), total=len(groups), **shown))

    outcomes = run([[item] for item in items], "Reading and screening")
    # Files that hold the same station have to be read again, together.
    if shared := _sharing_stations(outcomes):
        again = run([[items[row] for row in rows] for rows in shared], "Merging repeated stations")
        repeated = set(chain.from_iterable(shared))
        outcomes = [part for row, part in enumerate(outcomes) if row not in repeated] + again
    summaries = [summary for part, _ in outcomes for summary in part]
    summaries.sort(key=lambda summary: summary.findings.station.id)
    unread = joined(Network((), failures) for failures in (unfound, *(f for _, f in outcomes)))
    if not summaries:
        reasons = unread.summary_of_failures()
        raise InputError(reasons or "The inputs hold only results and decisions. Give records.")
    return summaries, Review(reviewer, tuple(each.findings for each in summaries), unread.failures)


def _is_our_own(item: Item) -> bool:
    """Our own output may be kept among the records."""
    return isinstance(item, Path) and (
        is_result_file(item) or (item.suffix != ".gz" and is_decisions_file(item))
    )


def _absolute(item: Item) -> Item:
    """A worker may have another working folder. A link keeps its own name and folder."""
    return Path(os.path.abspath(item)) if isinstance(item, Path) else item  # noqa: PTH100


def _task(
    reviewer: Reviewer, conversion: Conversion, groups: Iterable[Sequence[Item]]
) -> list[Outcome]:
    def outcome(group: Sequence[Item]) -> Outcome:
        network = without_duplicates(joined(map(read, group)))
        return [
            _summarise(each, reviewer, conversion) for each in network.records
        ], network.failures

    def read(item: Item) -> Network:
        if isinstance(item, Record):
            return Network((item,))
        return read_located(item, ReadOptions(**reviewer.settings.reading))

    return list(map(outcome, groups))


def _sharing_stations(outcomes: Sequence[Outcome]) -> list[list[int]]:
    """The groups of outcomes that are linked by an id, or by GHCN's copy of a SNOTEL station."""
    stations = [
        (row, each.findings.station) for row, part in enumerate(outcomes) for each in part[0]
    ]
    first: dict[str, int] = {}
    links = [(row, first.setdefault(station.id, row)) for row, station in stations]
    links += [
        (row, first[site])
        for row, (_, failures) in enumerate(outcomes)
        for site, _ in chain.from_iterable(map(snowless_in, failures.values()))
        if site in first
    ]
    placed = [(row, s) for row, s in stations if not math.isnan(s.latitude + s.longitude)]
    originals = [(row, s) for row, s in placed if s.network == "snotel"]
    copies = [(row, s) for row, s in placed if s.id.startswith("USS")]
    if originals and copies:
        near = _tree(copies).query_ball_tree(_tree(originals), _TWIN_KM / EARTH_RADIUS_KM)
        links += [
            (row, originals[i][0])
            for (row, _), rows in zip(copies, near, strict=True)
            for i in rows
        ]
    ends = np.array(links, int).reshape(-1, 2).T
    graph = coo_array((np.ones(len(links)), tuple(ends)), shape=(len(outcomes), len(outcomes)))
    groups: dict[int, list[int]] = {}
    for row, group in enumerate(connected_components(graph, directed=False)[1].tolist()):
        groups.setdefault(group, []).append(row)
    return [rows for rows in groups.values() if len(rows) > 1]


def _tree(stations: Sequence[tuple[int, Station]]) -> KDTree:
    return KDTree(unit_vectors(*np.transpose([(s.latitude, s.longitude) for _, s in stations])))
