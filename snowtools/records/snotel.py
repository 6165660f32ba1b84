"""The SNOTEL collection's files, `date,wteq_cm,snwd_cm`, read straight from their bytes.

This is only the quick way: a file that was edited or saved again goes to the table reader.
"""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from snowtools.records import limits
from snowtools.records.assemble import counted, make_record
from snowtools.records.days import day_numbers, whole_numbers
from snowtools.records.identifiers import file_stem, station_named
from snowtools.records.model import Source
from snowtools.records.network import Network

_HEADER = re.compile(rb"date,wteq_cm,snwd_cm\r?\n")
_DATE_WIDTH = 10
_KEEP_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], np.uint64)
_PLAIN_NUMBERS = re.compile(rb"(?:(?:-?\d{1,4}\.\d+|nan|),)*")


def read_snotel(content: bytes, source: Source) -> Network | None:
    """None unless the content is in exactly this layout."""
    if not _HEADER.match(content) or len(content) > 10 * limits.MAX_ROWS:
        return None
    padded = content + (b"" if content.endswith(b"\n") else b"\n") + bytes(_DATE_WIDTH)
    characters = np.frombuffer(padded, np.uint8)
    words = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))  # eight bytes from anywhere
    marks = np.flatnonzero((characters == ord(",")) | (characters == ord("\n")))
    breaks = np.flatnonzero(characters[marks] == ord("\n"))
    last = breaks[1:][np.diff(breaks) == 3]
    starts, first_comma, second_comma = marks[last - 3] + 1, marks[last - 2], marks[last - 1]
    ends = marks[last] - (characters[marks[last] - 1] == ord("\r"))

    dated = first_comma - starts == _DATE_WIDTH
    damaged = len(breaks) - 1 - int(dated.sum())
    if not dated.any() or damaged > max(1, len(breaks) // 1000):
        return None
    if (first_comma - starts > _DATE_WIDTH).any() or (np.diff(breaks) > 3).any():
        return None
    if damaged:
        starts, second_comma, ends = starts[dated], second_comma[dated], ends[dated]

    days = _days(characters, words, starts)
    swe = _millimetres(words, starts + _DATE_WIDTH + 1, second_comma)
    depth = _millimetres(words, second_comma + 1, ends)
    if days is None or swe is None or depth is None:
        return None
    record = make_record(
        station_named(file_stem(source.path)),
        days,
        {"depth_mm": depth, "swe_mm": swe},
        replace(source, format="SNOTEL daily CSV"),
        notes=[f"{counted(damaged, 'cut-off row')} left out."] if damaged else [],
    )
    return Network((record,))


def _days(characters: np.ndarray, words: np.ndarray, starts: np.ndarray) -> np.ndarray | None:
    codes, distinct = pd.factorize(words[starts], size_hint=1024)
    months = distinct.view(np.uint8).reshape(-1, 8)  # "2024-02-"
    day = whole_numbers(np.stack([characters[starts + 8], characters[starts + 9]]).T)
    year, month = whole_numbers(months[:, :4]), whole_numbers(months[:, 5:7])
    days, real = day_numbers(year[codes], month[codes], day)
    return days if real.all() and (months[:, [4, 7]] == ord("-")).all() else None


def _millimetres(words: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray | None:
    """A record has few distinct cells, so each is parsed once."""
    widths = ends - starts
    if widths.max() > 8:
        return None
    codes, distinct = pd.factorize(words[starts] & _KEEP_BYTES[widths], size_hint=1024)
    cells = distinct.view("S8").tolist()
    if not _PLAIN_NUMBERS.fullmatch(b",".join(cells) + b","):
        return None
    return (np.array([float(cell or "nan") for cell in cells]) * 10)[codes]
