"""Stations by id and NOAA's lists, each from the first of its sources that delivers."""

import datetime
import json
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

from snowtools.datasets import store
from snowtools.datasets.collection import file_name, station_of
from snowtools.datasets.download import BadReplyError, Watcher, downloaded
from snowtools.datasets.ghcn_csv import as_dly
from snowtools.datasets.services import (
    AWDB,
    BUCKET,
    NCEI,
    PINNED,
    REPORTS,
    Address,
    DownloadError,
    RateLimitError,
)
from snowtools.datasets.station_lists import GHCN_INVENTORY, GHCN_LIST, listed_station, lists_of
from snowtools.errors import DataUnavailableError, InputError
from snowtools.records import Network, Station, awdb, unpack
from snowtools.records.reading import read_content, read_file

_DLY_LINE = 269
_LIST_LINES = {
    GHCN_LIST: re.compile(rb"[\w-]{11} [ \d.-]{8} [ \d.-]{9} [ \d.-]{6} "),
    GHCN_INVENTORY: re.compile(rb"[\w-]{11} [ \d.-]{8} [ \d.-]{9} \S{4} \d{4} \d{4}"),
}


class _Route(NamedTuple):
    """Where to ask, how to check the reply, and under what name to keep it."""

    address: Address
    checked: Callable[[bytes], bytes]
    kept_as: str


def station_name(station: Station, *, live: bool = False) -> str:
    """A station's file in a data folder. `live` passes over pinned copies of NRCS's stations.

    A snow course's pinned copy ends in 2021, so it is taken only if it alone is at hand.
    """
    if station.network == "ghcn":
        return file_name(_as_listed(station))
    copy, reply = file_name(station), f"nrcs/{station.id}.json"
    if live or (station.network == "snow course" and store.find_local(reply)):
        return reply
    pinned = station.network == "snotel" and copy in store.registry().index
    return copy if pinned or store.find_local(copy) else reply


def _as_listed(station: Station) -> Station:
    """NOAA's servers heed case, and its list may hold spellings that are new to us."""
    with suppress(InputError):  # A damaged list must not keep `fetch` from replacing it.
        if not station.id[3:].isdigit() and not store.find_local(file_name(station)):
            return listed_station(station) or station
    return station


def station_path(station: Station) -> Path:
    """A station's local file. It and a list with its position are downloaded if need be."""
    path = local_path(station_name(station))
    for name in lists_for(station):
        with suppress(DataUnavailableError):  # The record then notes that its position is unknown.
            local_path(name)
    return path


def lists_for(station: Station) -> list[str]:
    """The lists that may hold the station; only those on this machine, if one of them does."""
    names = lists_of(station.network)
    here = [name for name in names if store.find_local(name)]
    with suppress(InputError):  # A damaged list
        if len(here) < len(names) and listed_station(station):
            return here
    return list(names)


def local_path(name: str) -> Path:
    return store.find_local(name) or download(name, Watcher())


def download(name: str, watcher: Watcher, *, stand_ins: bool = True) -> Path:
    """Download a file of the data folder's layout into the cache, replacing any copy there.

    A station's record is never replaced by one that ends earlier. Without `stand_ins`, only
    sources that give the same kind of file are asked.
    """
    if name.startswith("pinned/"):
        return store.download_pinned(name, watcher)
    label = name if name in _LIST_LINES else station_of(name).id
    errors: list[DownloadError] = []
    cached_end = "" if name in _LIST_LINES else _cached_end(name)
    for route in _routes(name):
        if route.kept_as != name and not stand_ins:
            continue
        try:
            content = downloaded(route.address, label, route.checked, watcher)
            # A checksum vouches for a pinned copy, so it is read only if its end matters.
            vouched = route.address.service is PINNED and not (cached_end or errors)
            end = "" if name in _LIST_LINES or vouched else _checked_end(label, content, route)
            if end < cached_end:
                raise _shorter_record(route.address, end, cached_end)
        except DownloadError as error:
            errors.append(error)
            if _is_final(error, route):
                break
        else:
            return _kept(name, content, route, errors, end)
    causes = "; ".join(dict.fromkeys(error.cause for error in errors))
    # A file that one service lacks may be at the one that failed, whose remedy then comes first.
    telling = min(errors, key=lambda error: "no such file" in error.cause)
    telling = next((error for error in errors if isinstance(error, _ShorterRecordError)), telling)
    raise DataUnavailableError(f"Cannot download {label}: {causes}. {telling.remedy}")


class _NoRecordError(DownloadError):
    """The reply is whole, but holds no snow record."""


class _ShorterRecordError(DownloadError):
    """The reply ends before the cached record does, as an object in NOAA's bucket can."""


def _cached_end(name: str) -> str:
    """The last day of the record that a download would replace; '' if none can be read."""
    for form in store.forms_of(name):
        if path := store.plain_or_gzipped(store.cache_folder() / form):
            with suppress(InputError):
                return _last_day(read_file(path))
    return ""


def _last_day(network: Network) -> str:
    """In ISO form, which sorts as dates do."""
    return max(str(record.values.index[-1])[:10] for record in network.records)


def _shorter_record(address: Address, end: str, cached_end: str) -> DownloadError:
    return _ShorterRecordError(
        f"{address.who} has a record that ends on {end}, and the cached one ends on {cached_end}",
        "The cached record is kept. Try again later, or delete it to take the shorter one.",
    )


def _is_final(error: DownloadError, route: _Route) -> bool:
    """NOAA's sources hold the same values, and a pinned copy is worth waiting for."""
    if route.address.service in (NCEI, BUCKET):
        return isinstance(error, _NoRecordError)
    return isinstance(error, RateLimitError) and route.address.service is PINNED


def _kept(name: str, content: bytes, route: _Route, errors: list[DownloadError], end: str) -> Path:
    served_by = f"{route.address.service.label}, {route.address.public_url}"
    note = f"Downloaded from {route.address.who}, since {errors[0].cause}." if errors else ""
    if errors and end:
        note += f" The record ends on {end}."
    if errors and route.kept_as != name and not name.startswith("nrcs/"):
        note += (
            " NRCS revises and extends its records, so results can differ from the pinned copy's."
        )
    path = store.cached(route.kept_as, content, store.Origin(served_by, note))
    for other in set(store.forms_of(name)) - {route.kept_as}:
        with suppress(OSError):
            (store.cache_folder() / f"{other}.gz").unlink()
    return path


def _routes(name: str) -> list[_Route]:
    if name in _LIST_LINES:
        path, checked = name.removeprefix("ghcn/"), partial(_whole_list, _LIST_LINES[name])
        moved = "NOAA has moved it. Name a mirror in SNOWTOOLS_NOAA_URL."
        return [_Route(Address(service, path, moved), checked, name) for service in (NCEI, BUCKET)]
    station = station_of(name)
    if station.network == "ghcn":
        packed = f"by_station/{Path(name).stem}.csv.gz"
        return [
            _Route(Address(NCEI, packed), _unpacked_dly, name),
            _Route(Address(BUCKET, f"csv.gz/{packed}"), _unpacked_dly, name),
            _Route(Address(NCEI, f"all/{Path(name).name}"), _whole_dly, name),
        ]
    stand_in = store.forms_of(name)[-1]
    if not name.startswith("nrcs/"):
        first = [_pinned_route(name)] if name in store.registry().index else []
        return [*first, _Route(_awdb_address(station), _whole_json, stand_in)]
    routes = [
        _Route(_awdb_address(station), _whole_json, name),
        _Route(_report_address(station), _whole_report, stand_in),
    ]
    if station.network == "snow course" and file_name(station) in store.registry().index:
        routes.append(_pinned_route(file_name(station)))
    return routes


def _pinned_route(name: str) -> _Route:
    return _Route(store.pinned_address(name), partial(store.as_pinned, name), name)


def _awdb_address(station: Station) -> Address:
    course = station.network == "snow course"
    query = {
        "stationTriplets": station.id.replace("_", ":"),
        "elements": "WTEQ,SNWD" if course else ",".join(awdb.KINDS),
        "duration": "SEMIMONTHLY" if course else "DAILY",
        "beginDate": "1900-01-01",
        "endDate": datetime.date.today().isoformat(),
        "periodRef": "START",  # as Report Generator; END would shift each reading by a day
        "returnFlags": "true",
    }
    return Address(AWDB, f"data?{urlencode(query, safe=':,')}")


def _report_address(station: Station) -> Address:
    report, elements = "customSingleStationReport/daily", "WTEQ::value,SNWD::value"
    period = "POR_BEGIN,POR_END"
    if station.network == "snow course":
        report, period = "customGroupByMonthReport/monthly", f"{period}:1,2,3,4,5,6"
        elements = "WTEQ::collectionDate,SNWD::value,WTEQ::value"
    site = f"{station.id.replace('_', ':')}%7Cid=%22%22%7Cname"
    return Address(REPORTS, f"view_csv/{report}/{site}/{period}/{elements}")


def _checked_end(station_id: str, content: bytes, route: _Route) -> str:
    """The last day in a reply. One that cannot be read must not replace a copy that can."""
    address, pinned = route.address, route.address.service is PINNED
    try:  # A pinned copy may name its station only in its file name.
        network = read_content(content, route.kept_as if pinned else "the reply")
    except InputError as error:
        raise _NoRecordError(f"{address.who} sent no usable record", f"In {error}") from error
    ids = [record.station.id for record in network.records]
    if not pinned and [each.upper() for each in ids] != [station_id.upper()]:
        raise DownloadError(f"{address.who} sent {', '.join(ids[:3])} instead", "Try again later.")
    return _last_day(network)


def _unpacked_dly(content: bytes) -> bytes:
    try:
        return as_dly(unpack.gunzipped(content))
    except (ValueError, OverflowError) as error:
        raise BadReplyError("sent a reply that is cut off or is not a station's table") from error


def _whole_dly(content: bytes) -> bytes:
    if not content.endswith(b"\n") or {*map(len, content.splitlines())} != {_DLY_LINE}:
        raise BadReplyError("sent a reply that is cut off or is not a .dly file")
    return content


def _whole_list(line: re.Pattern[bytes], content: bytes) -> bytes:
    if not (content.endswith(b"\n") and line.match(content)):
        raise BadReplyError("sent a reply that is cut off or is not a station list")
    return content


def _whole_report(content: bytes) -> bytes:
    if not (content.endswith(b"\n") and content.lstrip().startswith(b"#")):
        raise BadReplyError("sent a reply that is cut off or is not a report")
    return content


def _whole_json(content: bytes) -> bytes:
    try:
        json.loads(content, object_hook=len)  # Only the syntax matters here.
    except (ValueError, RecursionError) as error:
        raise BadReplyError("sent a reply that is cut off or is not JSON") from error
    return content
