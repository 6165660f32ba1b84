"""The facts of a result of format 1, which stored them only as sentences.

This is the one place that reads a sentence back. Its patterns are those that were stored, so they
do not follow later changes of wording.
"""

import calendar
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from snowtools.flags import Flag, Flags
from snowtools.loads.facts import Facts, flags_by_key, site_keys, winter_keys
from snowtools.loads.input_files import InputFile
from snowtools.loads.settings import Settings
from snowtools.maxima import WinterRules

_DETAILS = re.compile(r"\(.*?\)|\d[\d,. ]*(and \d+ more)?")  # These differ from site to site.
_KINDS = {"simulated data": "simulated", "low outlier": "low outlier"}
_MARKS = {"simulated": "simulated data", "estimated_elevation": "the elevation is an estimate"}
_MONTHS = list(calendar.month_name)


def flags_in(text: Any) -> Flags:
    def kind(part: str) -> str:
        return _KINDS.get(part.partition(":")[0]) or _DETAILS.sub("", part).replace(" ", "")

    parts = text.split("; ") if isinstance(text, str) and text else ()
    return tuple(Flag(kind(part), "{text}", values={"text": part}) for part in parts)


def marked_in(stations: pd.DataFrame, column: str) -> list[bool]:
    """A column of `station_loads` that earlier releases gave only in `reason` and `remarks`."""
    texts = stations["reason"] + "; " + stations["remarks"]
    return [_MARKS[column] in text.split("; ") for text in texts]


def facts_in(result: Any, table: pd.DataFrame) -> Facts:
    """Also for a result that a program put together from tables and words."""
    words, command = result.settings, result.arguments.get("command")
    settings = Settings(
        method=result.arguments.get("method") or "national",
        units=result.units,
        chosen_scenario=result.scenario,
        rules=getattr(result, "rules", None) or _season(words),
        study_removals="study's list" in words.get("Readings removed", ""),
        interval=_interval(words, command),
    )
    by_site: dict[str, Any] = {
        name: flags_by_key(site_keys(table), map(flags_in, table[column]))
        for name, column in (("flags", "reason"), ("remarks", "remarks"))
        if column in table
    }
    if "site" in table:
        reasons = map(flags_in, result.maxima["reason"])
        by_site["winter_flags"] = flags_by_key(winter_keys(result.maxima), reasons)
        by_site["files"] = {
            station: (InputFile(path, path, digest),)
            for station, path, digest in result.stations[["station", "path", "sha256"]].to_numpy()
            if digest and Path(path).is_file()
        }
        by_site["records"] = {each.station.id: each for each in getattr(result, "records", ())}
    tail = "tail regression" in words.get("Method", "") or settings.method == "pooled"
    return Facts(settings=settings, fits_tail=tail, command=command, **by_site)


def _season(words: Mapping[str, str]) -> WinterRules:
    named = re.findall("|".join(_MONTHS[1:]), words.get("Winters", ""))
    first, last = map(_MONTHS.index, named[:2] or ["October", "June"])
    return WinterRules(first_month=first, last_month=last)


def _interval(words: Mapping[str, str], command: str | None) -> float | None:
    """The words rounded it to a whole percent, and the command did not."""
    if not (rounded := re.match(r"(\d+)%", words.get("Intervals", ""))):
        return None
    exact = re.search(r" --interval (0\.\d+)", command or "")
    return float(exact[1]) if exact else int(rounded[1]) / 100
