"""What the Committee view asks of `region_study`: an area, records, a method and a period."""

import datetime
import re
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from snowtools.errors import InputError
from snowtools.mapping.progress import Progress
from snowtools.maxima import WinterRules
from snowtools.maxima.decisions_file import HeldDecisions
from snowtools.records import Network
from snowtools.reliability import Scenario

if TYPE_CHECKING:
    from snowtools.region.study import RegionStudy

_MARGIN_DEGREES = 0.1  # Around the outermost stations, so that their own towns are inside.
_LAST_MONTH_OF_WINTER = WinterRules().last_month


@dataclass(frozen=True)
class OwnStations:
    """The stations under Your data, with the season and the decisions that were chosen there."""

    network: Network
    rules: WinterRules
    decisions: HeldDecisions | None


@dataclass(frozen=True, kw_only=True)
class StudyRequest:
    """All that takes a new fit. `area` is a state, a file, or empty for the land around `records`.

    `files` are the paths given for `positions`, `towns` and `elevation`, by those names.
    """

    area: str
    records: Network | None
    method: str
    conversion: str | None
    flagged: bool
    rules: WinterRules
    decisions: HeldDecisions | None
    files: tuple[tuple[str, str], ...]
    units: str = field(compare=False)  # Of the stations' flags; the loads are converted later.

    def study(self, progress: Progress) -> "RegionStudy":
        """Under the usual scenario, so that the map never depends on where the sliders stood."""
        progress(0.0, "Starting")  # Before the import, which takes seconds.
        from snowtools.region.fitting import region_study

        return region_study(
            self.area or self._around_the_stations(),
            self.records,
            method=self.method,
            conversion=self.conversion,
            flagged=self.flagged,
            rules=self.rules,
            decisions=self.decisions,
            scenario=Scenario(),
            units=self.units,
            progress=progress,
            **dict[str, Any](self.files),
        )

    def _around_the_stations(self) -> Any:
        from snowtools.mapping.tables import read_named_places
        from snowtools.region.area import Area
        from snowtools.region.records import positioned

        assert self.records is not None
        network = self.records
        if path := dict(self.files).get("positions"):
            table = read_named_places(path)
            network = positioned(
                network,
                table.reindex(columns=["name", "id", "latitude", "longitude"])
                .fillna({"id": ""})
                .assign(elevation_m=np.nan),
            )
        points = np.array([(r.station.longitude, r.station.latitude) for r in network.records])
        if not len(points := points[np.isfinite(points).all(axis=1)]):
            raise InputError(
                "Your stations have no positions. Under Your files, load a table with each one's "
                "name, latitude, longitude and elevation."
            )
        outline = shapely.MultiPoint(points).convex_hull.buffer(_MARGIN_DEGREES)
        return Area("Your stations' area", outline)


def in_years(winters: str, today: datetime.date | None = None) -> str:
    """'last 30' as '1997-2026', so that a link keeps its meaning; other text as it is."""
    if not (count := re.fullmatch(r"(?:the )?last +([1-9]\d{0,2})(?: winters)?", winters.lower())):
        return winters
    today = today or datetime.date.today()
    last = today.year - (today.month <= _LAST_MONTH_OF_WINTER)
    return f"{last - int(count[1]) + 1}-{last}"


def within_period(rules: WinterRules, winters: str) -> WinterRules:
    """`winters` is empty or 'all', or a range of years with either end open."""
    if winters.lower() in ("", "all"):
        return rules
    if not (years := re.fullmatch(r"(\d{4})? *(?:-|–|to) *(\d{4})?", winters)):
        raise InputError(f"Cannot read the winters {winters!r}. Write 1991-2020, 1991- or last 30.")
    first, last = (year and int(year) for year in years.groups())
    return replace(rules, first_winter=first or None, last_winter=last or None)
