"""Getting the bytes at an address: with progress, time-outs, bounded retries and a check."""

import os
import time
from collections.abc import Callable
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from snowtools.errors import DataUnavailableError
from snowtools.records.limits import MAX_FILE_BYTES

if TYPE_CHECKING:
    import requests

CONNECT_SECONDS = 4.0
SILENCE_SECONDS = 30.0
WHOLE_FILE_SECONDS = 600.0
PAUSES_BEFORE_RETRY = (1.0, 3.0)
_PASSING_STATUSES = (408, 429, 500, 502, 503, 504)
_LEAVE_ALONE_SECONDS = 30.0
_FAILURES_IN_A_ROW = 3

# By host: downloads that failed in a row, and when the last did. A batch of a thousand stations
# must not wait for a dead server a thousand times.
_failures: dict[str, tuple[int, float]] = {}


class _PassingFaultError(Exception):
    """Another try may succeed."""


def offline() -> bool:
    return os.environ.get("SNOWTOOLS_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")


def downloaded(url: str, name: str, fault: Callable[[bytes], str], *, progress: bool) -> bytes:
    """The content of `url`, once `fault` finds nothing to say against it."""
    if offline():
        named = os.environ.get("SNOWTOOLS_DATA")
        now = f" It is now {named}, where ghcn/, snotel/ and pinned/ are expected." if named else ""
        raise DataUnavailableError(
            f"{name} is not on this machine and snowtools is offline. Run `snowtools fetch "
            f"{name}` with a network, or set SNOWTOOLS_DATA to a folder that holds it.{now}"
        )
    host = urlsplit(url).netloc
    failed, when = _failures.get(host, (0, 0.0))
    if failed >= _FAILURES_IN_A_ROW and time.monotonic() - when < _LEAVE_ALONE_SECONDS:
        raise _unreachable(name, host)
    for pause in (0.0, *PAUSES_BEFORE_RETRY):
        time.sleep(pause)
        try:
            content = _get(url, name, progress)
            reason = fault(content) if content.strip() else "the reply was empty"
        except _PassingFaultError as error:
            reason = str(error)
        if not reason:
            _failures.pop(host, None)
            return content
    _failures[host] = _failures.get(host, (0, 0.0))[0] + 1, time.monotonic()
    raise DataUnavailableError(
        f"Cannot download {name} from {url}: {reason} ({len(PAUSES_BEFORE_RETRY) + 1} tries). "
        "Try again later."
    )


def _get(url: str, name: str, progress: bool) -> bytes:
    import requests
    from urllib3.exceptions import ProtocolError

    try:
        reply = requests.get(url, stream=True, timeout=(CONNECT_SECONDS, SILENCE_SECONDS))
    except requests.ReadTimeout as error:
        raise _PassingFaultError("the server did not answer in time") from error
    except requests.exceptions.SSLError as error:
        raise DataUnavailableError(
            f"Cannot download {name}: no secure connection to {url}. Behind a company proxy, "
            "set REQUESTS_CA_BUNDLE to its certificate."
        ) from error
    except requests.ConnectionError as error:
        if error.args and isinstance(error.args[0], ProtocolError):
            raise _PassingFaultError("the server hung up") from error
        _failures[urlsplit(url).netloc] = _FAILURES_IN_A_ROW, time.monotonic()
        raise _unreachable(name, urlsplit(url).netloc) from error
    except requests.RequestException as error:
        raise DataUnavailableError(
            f"Cannot download {name}: {error}. Check the address."
        ) from error
    with reply:
        if reply.status_code in _PASSING_STATUSES:
            raise _PassingFaultError(f"the server answered HTTP {reply.status_code}")
        if reply.status_code != 200:
            raise DataUnavailableError(
                f"Cannot download {name}: {url} answered HTTP {reply.status_code}. If it is a "
                "station, check its id with `snowtools stations`."
            )
        try:
            return _body(reply, name, progress)
        except requests.RequestException as error:
            raise _PassingFaultError("the reply was cut off") from error


def _body(reply: "requests.Response", name: str, progress: bool) -> bytes:
    from tqdm import tqdm

    declared = reply.headers.get("Content-Length", "")
    size = int(declared) if declared.isdigit() and "Content-Encoding" not in reply.headers else 0
    content, deadline = bytearray(), time.monotonic() + WHOLE_FILE_SECONDS
    with tqdm(
        desc=name, total=size, unit="B", unit_scale=True, delay=0.5, disable=not progress
    ) as bar:
        for piece in reply.iter_content(1 << 14):
            content += piece
            bar.update(len(piece))
            if max(size, len(content)) > MAX_FILE_BYTES or time.monotonic() > deadline:
                raise DataUnavailableError(
                    f"Cannot download {name}: it passes the limit of {MAX_FILE_BYTES:,} bytes or "
                    f"{WHOLE_FILE_SECONDS:g} seconds. Download {reply.url} by hand."
                )
    if len(content) < size:
        raise _PassingFaultError("the reply was cut off")
    return bytes(content)


def _unreachable(name: str, host: str) -> DataUnavailableError:
    return DataUnavailableError(
        f"{name} is not on this machine, and {host} cannot be reached. Run `snowtools fetch "
        f"{name}` with a network, or set SNOWTOOLS_DATA to a folder that holds it."
    )
