"""Each sample, saved in each of the ways that people do, gives what the clean file gives."""

import csv
import datetime
import gzip
import io
import re

import pandas as pd
import pytest
from station_samples import workbook

ISO = re.compile(r"\d{4}-\d\d-\d\d")
NUMBER = re.compile(r" *-?\d+(\.\d+)?")


def written(rows, delimiter=",", **options):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, **options).writerows(rows)
    return stream.getvalue()


def changed(rows, pattern, change):
    return [[change(c) if re.fullmatch(pattern, c) else c for c in row] for row in rows]


def dated(spelling):
    def respell(cell):
        return datetime.date.fromisoformat(cell).strftime(spelling)

    return lambda rows: written(changed(rows, ISO, respell))


def typed(cell):
    if ISO.fullmatch(cell):
        return datetime.datetime.fromisoformat(cell)
    return float(cell) if NUMBER.fullmatch(cell) else cell or None


def serial(cell):
    return str((datetime.date.fromisoformat(cell) - datetime.date(1899, 12, 30)).days)


WAYS = {
    "byte-order mark": lambda rows: written(rows).encode("utf-8-sig"),
    "UTF-16 with tabs": lambda rows: written(rows, "\t").encode("utf-16"),
    "UTF-16 unmarked": lambda rows: written(rows).encode("utf-16-le"),
    "Windows-1252": lambda rows: ("Kütahya, °C\n" + written(rows)).encode("cp1252"),
    "gzip": lambda rows: gzip.compress(written(rows).encode()),
    "old Mac line ends": lambda rows: written(rows, lineterminator="\r"),
    "all quoted": lambda rows: written(rows, quoting=csv.QUOTE_ALL),
    "decimal commas": lambda rows: written(
        changed(rows, NUMBER, lambda c: c.replace(".", ",")), ";"
    ),
    "sep line": lambda rows: "sep=;\n" + written(rows, ";"),
    "title rows": lambda rows: written([["Our station"], ["Date", "2024-05-01"], [], *rows]),
    "empty rows": lambda rows: written([row for full in rows for row in (full, [""] * 3, [])]),
    "footer": lambda rows: written([*rows, [], ["Source: the field book"]]),
    "trailing separators": lambda rows: written([[*row, "", ""] for row in rows]),
    "lower case": lambda rows: written(rows).lower(),
    "upper case": lambda rows: written(rows).upper(),
    "day first": dated("%d/%m/%Y"),
    "month first": dated("%m/%d/%Y"),
    "dots": dated("%d.%m.%Y"),
    "month names": dated("%d-%b-%Y"),
    "long dates": dated("%A, %B %d, %Y"),
    "compact dates": dated("%Y%m%d"),
    "times": dated("%Y/%m/%d 07:00"),
    "serial dates": lambda rows: written(changed(rows, ISO, serial)),
    "Excel": lambda rows: workbook(data=[[typed(cell) for cell in row] for row in rows]),
    "Excel text": lambda rows: workbook(data=rows),
}
REAL = {
    "formats/cdo_inches_attributes.csv": "in",
    "formats/cdo_inches_denver.csv": "in",
    "formats/cdo_metric_detroit.csv": "mm",
    "formats/ghcn_by_station_USW00014739.csv.gz": None,
    "formats/nrcs_report_daily.txt": None,
    "formats/nrcs_report_monthly.csv": None,
    "formats/turkey_17074.csv": "mm",
    "snotel/415_CO_SNTL.csv.gz": None,
}
DAYS = pd.date_range("2001-01-05", periods=20)


def assert_same(record, clean):
    pd.testing.assert_frame_equal(record.values, clean.values)
    assert (record.station.id, record.step) == (clean.station.id, clean.step)


@pytest.mark.parametrize("way", WAYS)
def test_a_plain_table(one, way):
    rows = [["date", "Snow depth (cm)", "SWE (mm)"]]
    rows += [[f"{day:%Y-%m-%d}", f"{n}.5", f"{2 * n}"] for n, day in enumerate(DAYS)]
    rows += [["2001-01-25", "T", "M"], ["2001-01-26", "-9999", "7"]]
    values = one(WAYS[way](rows)).values
    assert list(values.index[:20]) == list(DAYS)
    assert values["depth_mm"].fillna(-1).tolist() == [*range(5, 205, 10), 0, -1]
    assert values["swe_mm"].fillna(-1).tolist() == [*range(0, 40, 2), -1, 7]


@pytest.mark.parametrize("name", REAL)
def test_the_providers_samples(data, one, name):
    content = (data / name).read_bytes()
    lines = (gzip.decompress(content) if name.endswith(".gz") else content).decode().splitlines()
    top = 0 if "by_station" in name else 1 + sum(line.startswith("#") for line in lines[:99])
    snowy = re.compile(r"2010-0[12]-|,1978020[6-8],|^2012,01,|^\w{3} 2010")
    rows = list(csv.reader(lines[:top] + [line for line in lines if snowy.search(line)][:40]))
    clean = one(written(rows), input_units=REAL[name])
    assert clean.values.filter(["depth_mm", "swe_mm"]).max().max() > 0
    for way, save in WAYS.items():
        print(way)
        assert_same(one(save(rows), input_units=REAL[name]), clean)
