"""Small files in the providers' layouts, written from their format descriptions."""

import io
import json
import zipfile

import openpyxl

DENVER = "USW00023062"


def dly_line(element, days, year=2000, month=1, station=DENVER):
    """`days` holds a value, or a value and its three flags, for the first days of the month."""
    groups = [day if isinstance(day, tuple) else (day, "   ") for day in days]
    groups += [(-9999, "   ")] * (31 - len(groups))
    return f"{station}{year}{month:02}{element}{''.join(f'{v:5}{f}' for v, f in groups)}\n"


def station_line(station, latitude, longitude, elevation, state, name):
    return f"{station} {latitude:8.4f} {longitude:9.4f} {elevation:6.1f} {state} {name:44}\n"


def snotel_list(*stations):
    keys = ("stationTriplet", "name", "latitude", "longitude", "elevation")
    features = [{"properties": dict(zip(keys, station, strict=True))} for station in stations]
    return json.dumps({"features": features})


def awdb_reply(triplet, duration="DAILY", unit="in", **elements):
    data = [
        {
            "stationElement": {
                "elementCode": code,
                "durationName": duration,
                "storedUnitCode": unit,
            },
            "values": values,
        }
        for code, values in elements.items()
    ]
    return json.dumps([{"stationTriplet": triplet, "data": data}])


def workbook(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def told(record, text):
    return any(text in note for note in record.notes)
