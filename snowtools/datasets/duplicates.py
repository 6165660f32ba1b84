"""One station that arrives twice: it must count once, and nothing may vanish unannounced."""

from dataclasses import replace

import numpy as np

from snowtools.geo import distance_km
from snowtools.records import Network, Record
from snowtools.records.assemble import SNOW, counted
from snowtools.records.model import COLUMNS

_ROUNDING_MM = 1.5  # an export in inches against the same values in millimetres
_SAME_PLACE_KM = 1.0  # GHCN rounds SNOTEL positions to 0.01°
_SAME_NAME_KM = 10.0


def without_duplicates(network: Network) -> Network:
    """Each station once, with ids that are unique.

    Files of one provider's station are merged. Other records that share a name but not their
    values are all kept, the later ones as 'name (2)' and so on.
    """
    kept: dict[str, Record] = {}
    for record in network.records:
        name = record.station.id
        earlier = kept.get(name)
        if earlier is None:
            kept[name] = record
        elif earlier.values.equals(record.values):
            kept[name] = _noted(earlier, f"Given again as {record.source.path}; counted once.")
        elif _one_series(earlier, record):
            kept[name] = _merged(earlier, record)
        else:
            renamed = next(
                new
                for number in range(2, len(kept) + 2)
                if (new := f"{name} ({number})") not in kept
            )
            note = f"Renamed: {earlier.source.path} has other values under the name {name}."
            station = replace(record.station, id=renamed)
            kept[renamed] = _noted(replace(record, station=station), note)
    copies = _snotel_copies(list(kept.values()))
    records = tuple(record for name, record in kept.items() if name not in copies)
    return Network(records, {**network.failures, **copies})


def _noted(record: Record, *notes: str) -> Record:
    return replace(record, notes=tuple(dict.fromkeys(record.notes + notes)))


def _one_series(first: Record, second: Record) -> bool:
    alike = first.step == second.step and first.source.simulated == second.source.simulated
    return alike and bool(first.station.network)


def _merged(first: Record, second: Record) -> Record:
    values = first.values.combine_first(second.values)
    gaps = (first.values - second.values).filter(SNOW).abs()
    note = f"Merged with {second.source.path} (SHA-256 {second.source.sha256})"
    if differing := int((gaps > _ROUNDING_MM).any(axis=1).sum()):
        note += f"; they differ on {counted(differing, 'date')}, where {first.source.path} is used"
    values = values[[column for column in COLUMNS if column in values]]
    return _noted(replace(first, values=values), *second.notes, note + ".")


def _snotel_copies(records: list[Record]) -> dict[str, str]:
    """GHCN repeats SNOTEL stations under ids that begin USS. The longer record stands."""
    originals = [record for record in records if record.station.network == "snotel"]
    repeats = [r for r in records if r.station.network == "ghcn" and r.station.id[:3] == "USS"]
    if not originals or not repeats:
        return {}
    latitudes, longitudes = np.array(
        [(record.station.latitude, record.station.longitude) for record in originals]
    ).T
    names = np.array([record.station.name.lower() for record in originals])
    copies = {}
    for repeat in repeats:
        station = repeat.station
        apart = distance_km(station.latitude, station.longitude, latitudes, longitudes)
        named_alike = (names == station.name.lower()) & (apart < _SAME_NAME_KM)
        same = named_alike if named_alike.any() else apart < _SAME_PLACE_KM
        if same.any():
            original = originals[int(np.where(same, apart, np.inf).argmin())]
            shorter, longer = sorted((repeat, original), key=lambda record: len(record.values))
            copies[shorter.station.id] = (
                f"{shorter.station.id} is the same SNOTEL station as {longer.station.id}, whose "
                "record is used. Give it alone to see its own result."
            )
    return copies
