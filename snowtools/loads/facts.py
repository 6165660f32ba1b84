"""What a result knows of itself, as data. `settings`, `arguments` and `reason` are derived."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from snowtools.fitting import Distribution, FitMethod
from snowtools.flags import Flag, Flags
from snowtools.loads.input_files import InputFile
from snowtools.loads.settings import Settings
from snowtools.maxima import WinterRules
from snowtools.records import Record
from snowtools.records.options import ReadOptions

Resample = Callable[[int, int], Distribution | None]

_FLAG_TABLES = ("flags", "remarks", "winter_flags")
# The inputs and the choices that exist only in Python are told by `command` and the words.
_STORED_SETTINGS = (
    *("method", "units", "study_removals", "remove_suspects", "us_data", "shape"),
    *("return_periods", "interval", "seed", "trend", "year", "merge"),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Facts:
    """The flags are by `site_keys`, and those of winters by site and winter."""

    settings: Settings
    flags: Mapping[Any, Flags] = field(default_factory=dict)
    remarks: Mapping[Any, Flags] = field(default_factory=dict)
    winter_flags: Mapping[Any, Flags] = field(default_factory=dict)
    fits_tail: bool = False  # Only the heavy winters were fitted.
    files: Mapping[str, tuple[InputFile, ...]] = field(default_factory=dict)  # by station
    records: Mapping[str, Record] = field(default_factory=dict)  # those that were kept in memory
    command: str | None = None  # of a result that was opened
    resample: Resample | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"resample": None}  # A closure cannot be pickled.

    def to_json(self) -> dict[str, Any]:
        settings = self.settings
        return {
            "settings": {name: getattr(settings, name) for name in _STORED_SETTINGS},
            "conversion": settings.conversion if isinstance(settings.conversion, str) else None,
            "reading": settings.reading.chosen(),
            "rules": dataclasses.asdict(settings.rules),
            "fit": settings.fit and dataclasses.asdict(settings.fit),
            "fits_tail": self.fits_tail,
            "files": self.files,
        } | {
            name: [[key, list(map(vars, flags))] for key, flags in getattr(self, name).items()]
            for name in _FLAG_TABLES
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any], scenario: Any, command: str | None) -> "Facts":
        def flags(listed: list[dict[str, Any]]) -> Flags:
            return tuple(Flag(**each).of(each["winters"]) for each in listed)

        settings = Settings(
            **stored["settings"],
            chosen_scenario=scenario,
            conversion=stored["conversion"],
            reading=ReadOptions(**stored["reading"]),
            rules=WinterRules(**stored["rules"]),
            fit=stored["fit"] and fit_from_json(stored["fit"]),
        )
        tables: dict[str, Any] = {
            name: {tuple(k) if isinstance(k, list) else k: flags(v) for k, v in stored[name]}
            for name in _FLAG_TABLES
        }
        files = {at: tuple(map(InputFile._make, each)) for at, each in stored["files"].items()}
        return cls(
            settings=settings, fits_tail=stored["fits_tail"], files=files, command=command, **tables
        )


def fit_from_json(stored: dict[str, Any]) -> FitMethod:
    limits = stored.pop("shape_limits")
    return FitMethod(**stored, shape_limits=limits and tuple(limits))


def site_keys(table: pd.DataFrame) -> list[Any]:
    """Each row's site, or its cell's position."""
    if "site" in table:
        return table["site"].tolist()
    return list(zip(table["latitude"].tolist(), table["longitude"].tolist(), strict=True))


def flags_by_key(keys: Iterable[Any], cells: Iterable[Flags]) -> dict[Any, Flags]:
    return {key: flags for key, flags in zip(keys, cells, strict=True) if flags}


def winter_keys(maxima: pd.DataFrame) -> Iterable[tuple[str, int]]:
    """Winter 0 is the row of a station that has none."""
    return zip(maxima["site"].tolist(), maxima["winter"].fillna(0).tolist(), strict=True)
