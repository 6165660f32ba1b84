"""Many stations' records, beside the inputs that could not be read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from snowtools.records.model import Record


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """`failures` maps each input or station that gave no record to the reason."""

    records: tuple[Record, ...] = ()
    failures: Mapping[str, str] = field(default_factory=dict)

    def __repr__(self) -> str:
        shown = ", ".join(record.station.id for record in self.records[:5])
        more = ", …" if len(self.records) > 5 else ""
        failed = f"; {len(self.failures):,} not read" if self.failures else ""
        return f"<Network of {len(self.records):,}: {shown}{more}{failed}>"


def joined(parts: Iterable[Network]) -> Network:
    """The records and failures of all parts. Two failures of one name are both told."""
    records: list[Record] = []
    failures: dict[str, str] = {}
    for part in parts:
        records += part.records
        for name, reason in part.failures.items():
            earlier = failures.get(name, reason)
            failures[name] = reason if earlier == reason else f"{earlier} {reason}"
    return Network(tuple(records), failures)
