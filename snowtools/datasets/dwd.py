"""Two German summit stations with depth, water equivalent and weather (Deutscher Wetterdienst)."""

import hashlib

import pandas as pd

from snowtools.datasets.store import pinned_path
from snowtools.errors import require_choice
from snowtools.records import Record, Source, Station

GERMAN_STATIONS = {
    "fichtelberg": Station("fichtelberg", "Fichtelberg", 50.43, 12.95, 1213.0),
    "kahlerasten": Station("kahlerasten", "Kahler Asten", 51.18, 8.49, 839.0),
}
# The files state no units; the values fit cm, mm, mm, °C and m/s.
_ELEMENTS = {
    "depth_mm": ("snowht", 10.0),
    "swe_mm": ("snowwe", 1.0),
    "precipitation_mm": ("precip", 1.0),
    "tmean_c": ("temper", 1.0),
    "wind_m_s": ("windsp", 1.0),
}


def german_record(name: str) -> Record:
    """One of GERMAN_STATIONS, daily from 2002 to 2011."""
    require_choice("German station", name, GERMAN_STATIONS)
    columns, checksum = {}, hashlib.sha256()
    for column, (element, factor) in _ELEMENTS.items():
        path = pinned_path(f"pinned/dwd_{name}_{element}.txt")
        checksum.update(path.read_bytes())
        table = pd.read_csv(path, sep="\t", index_col="date", parse_dates=True)
        columns[column] = table[element].groupby("date").last() * factor  # Some days repeat.
    columns["precipitation_mm"] = columns["precipitation_mm"].shift(1, freq="D")
    return Record(
        GERMAN_STATIONS[name],
        pd.DataFrame(columns).sort_index(),
        Source(f"dwd_{name}_*.txt", "DWD daily values", checksum.hexdigest()),
        notes=("precipitation moved one day later, to the morning reading that ends its 24 hours",),
    )
