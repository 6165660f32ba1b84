"""Several files or sheets of one station become one record, and nothing vanishes unannounced."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np
import pandas as pd

from snowtools.geo import distance_km
from snowtools.records.assemble import SNOW, counted, with_unrecorded_zeros
from snowtools.records.ghcn import flag_notes
from snowtools.records.identifiers import file_stem
from snowtools.records.model import COLUMNS, Record
from snowtools.records.network import Network
from snowtools.records.quantities import words
from snowtools.records.questions import snowless_in

_ROUNDING_MM = 1.5  # an export in inches against the same values in millimetres
_SAME_STATION_KM = 10.0
_NAMED = 3  # files, and dates
_FLAG_NOTE = re.compile(r"Values (.+?) \((.+?)\): (.+)\.")  # as `flag_notes` writes it


def each_station_once(network: Network) -> Network:
    """A file without a snow value is no failure beside its station's other files, but a note."""
    records = {record.station.id: record for record in _joined_records(network.records)}
    failures, empty = dict(network.failures), defaultdict(list)
    for name, reason in network.failures.items():
        if (snowless := snowless_in(reason)) and all(site in records for site, _ in snowless):
            del failures[name]
            for site, path in snowless:
                empty[site].append(path)
    for site, paths in empty.items():
        note = (
            f"No snow value in {counted(len(paths), 'file')} of this station "
            f"({_first_few(paths)}). That time stays missing; if it was snow-free, the loads are "
            "too high."
        )
        records[site] = replace(records[site], notes=(*records[site].notes, note))
    return Network(tuple(records.values()), failures)


def _first_few(texts: list[str]) -> str:
    return ", ".join(texts[:_NAMED]) + ", …" * (len(texts) > _NAMED)


def _joined_records(records: Iterable[Record]) -> list[Record]:
    """Ids are unique afterwards: a namesake that is another station becomes 'name (2)'."""
    groups: dict[str, list[list[Record]]] = {}
    order: list[tuple[int, list[Record]]] = []
    for record in records:
        namesakes = groups.setdefault(record.station.id, [])
        if group := next(
            (g for g in namesakes[:1] + namesakes[1:][-3:] if _belongs(record, g)), None
        ):
            group.append(record)
        else:
            order.append((len(namesakes), [record]))
            namesakes.append(order[-1][1])
    kept, numbers = [], dict.fromkeys(groups, 1)
    for rank, group in order:
        record = _merged(group)
        if rank:
            name = record.station.id
            while (renamed := f"{name} ({numbers[name] + 1})") in groups:
                numbers[name] += 1
            numbers[name] += 1
            first = groups[name][0][0]
            note = f"Renamed: {first.source.path} has other values under the name {name}."
            station = replace(record.station, id=renamed)
            record = replace(record, station=station, notes=(*record.notes, note))
        kept.append(record)
    return kept


def _belongs(record: Record, group: list[Record]) -> bool:
    first = group[0]
    if first.values.equals(record.values):
        return True
    if first.source.simulated != record.source.simulated:
        return False
    if first.station.network:
        return first.step == record.step
    if (first.step == "winter") != (record.step == "winter"):
        return False
    # Many a file is called snow_2001.csv, and every Series is called Series.
    if first.station.id == first.source.path or (
        (_named_by_file(first) or _named_by_file(record)) and _folder(first) != _folder(record)
    ):
        return False
    here, there = first.station, record.station
    apart = distance_km(here.latitude, here.longitude, there.latitude, there.longitude)
    if apart > _SAME_STATION_KM or len({here.state, there.state} - {""}) > 1:
        return False
    if first.source.format != "table" or record.source.format != "table":
        return first.source.format == record.source.format
    shared, differing = np.sum([_agreement(each, record) for each in group[-50:]], axis=0)
    return bool(differing <= shared / 10)


def _named_by_file(record: Record) -> bool:
    name, stem = record.station.id, file_stem(record.source.path)
    official = record.source.format != "table" and any(map(str.isdigit, name))
    return name == stem or (not official and set(words(name).split()) <= set(words(stem).split()))


def _folder(record: Record) -> Path:
    """Some services keep a folder for each year."""
    folder = Path(record.source.path).absolute().parent
    return folder.parent if re.fullmatch(r"(?:1[89]|20)\d\d", folder.name) else folder


def _agreement(first: Record, second: Record) -> tuple[int, int]:
    """On how many dates both have snow, and on how many of those they differ."""
    times = first.values.index, second.values.index
    if max(each[0] for each in times) > min(each[-1] for each in times):
        return 0, 0
    a, b = first.values.filter(SNOW).align(second.values.filter(SNOW), join="inner")
    snowy, differing = (a + b > 0).any(axis=1), ((a - b).abs() > _ROUNDING_MM).any(axis=1)
    return int(snowy.sum()), int(differing.sum())


def _merged(group: list[Record]) -> Record:
    """Where files differ, the first given is used."""
    first = group[0]
    if len(group) == 1:
        return first
    same = [each.values.equals(first.values) for each in group[1:]]
    again = list(compress(group[1:], same))
    others = [each for each, is_same in zip(group[1:], same, strict=True) if not is_same]
    notes = _summarised(note for each in (first, *others) for note in each.notes)
    notes += dict.fromkeys(f"Given again as {each.source.path}; counted once." for each in again)
    if not others:
        return replace(first, notes=tuple(notes))
    parts = [first, *others]
    stacked = pd.concat([each.values for each in parts])
    values = stacked.groupby(level=0).first()[[name for name in COLUMNS if name in stacked]]
    notes += _merge_note(first, others)
    owners = np.repeat(np.arange(len(parts)), [len(each.values) for each in parts])
    gaps = (stacked.filter(SNOW) - values.filter(SNOW).reindex(stacked.index)).abs()
    if (overruled := (gaps > _ROUNDING_MM).any(axis=1).to_numpy()).any():
        dates = stacked.index[overruled].unique().sort_values()
        shown = _first_few([str(date)[:10] for date in dates])
        losers = [parts[at].source.path for at in np.unique(owners[overruled])[:_NAMED]]
        notes.append(
            f"The files differ on {counted(len(dates), 'date')} ({shown}), where the file given "
            f"first is used instead of {', '.join(losers)}."
        )
    step = max(parts, key=lambda each: len(each.values)).step
    placed = next((each for each in parts if not np.isnan(each.station.latitude)), first)
    if placed is not first:
        notes = [note for note in notes if "position is unknown" not in note]
    flags = tuple(dict.fromkeys(flag for each in parts for flag in each.flags))
    return with_unrecorded_zeros(
        replace(
            first, station=placed.station, values=values, step=step, notes=tuple(notes), flags=flags
        )
    )


def _merge_note(first: Record, others: list[Record]) -> list[str]:
    sources = [each.source for each in others if each.source.path != first.source.path]
    if len(sources) <= _NAMED:
        return [f"Merged with {each.path} (SHA-256 {each.sha256})." for each in sources]
    checksum = hashlib.sha256("".join(each.sha256 for each in sources).encode()).hexdigest()
    return [
        f"Merged with {len(sources):,} more files, {sources[0].path} to {sources[-1].path} "
        f"(SHA-256 of their joined checksums {checksum})."
    ]


def _flags_added_up(notes: Iterable[str]) -> list[str]:
    others = []
    flagged: dict[str, Counter[tuple[str, str]]] = defaultdict(Counter)
    for note in notes:
        if match := _FLAG_NOTE.fullmatch(note):
            effect, reason, counts = match.groups()
            for count, series in re.findall(r"([\d,]+) ('.*?'|.+?)(?:, |$)", counts):
                flagged[effect][reason, series] += int(count.replace(",", ""))
        else:
            others.append(note)
    return others + [note for effect in flagged for note in flag_notes(flagged[effect], effect)]


def _summarised(notes: Iterable[str]) -> list[str]:
    """Thirty yearly files would otherwise tell the same thing thirty times, in other numbers."""
    alike: dict[str, list[str]] = {}
    for note in dict.fromkeys(_flags_added_up(notes)):
        alike.setdefault(re.sub(r"\d[\d,]*|s\b", "", note), []).append(note)
    return [
        note
        for own in alike.values()
        for note in (own if len(own) < _NAMED else [f"{own[0]} The same holds for other files."])
    ]
