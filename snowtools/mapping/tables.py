"""Users' tables of sites or places, from CSV, TSV or Excel, decoded as records are."""

import warnings
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from snowtools.errors import InputError, SnowtoolsWarning, blaming
from snowtools.files import PathLike
from snowtools.mapping.places import CF_UNITS, numbers
from snowtools.records import limits
from snowtools.records.named_columns import possible_readings, table_name
from snowtools.records.quantities import UNITS, unit_named, units_among, words
from snowtools.records.tables.headings import NAME_ROLES, heading
from snowtools.records.tables.numbers import decimal_mark, looks_like_value, number
from snowtools.records.tables.sheets import Row, cell_text
from snowtools.records.tables.table import Column, Header, Table
from snowtools.units import LOAD_UNITS

if TYPE_CHECKING:
    import xarray as xr

_TITLE_ROWS = 50
_NOTES_SHOWN = 5
_SUMMARIES = ("total", "totals", "grand total", "sum", "mean", "average", "median")
_MISSING_CODES = (-9999, -999.9, -999)
_ROLES = {"latitude": "latitude", "longitude": "longitude", "elevation_m": "elevation"}


def read_place_table(
    path: "PathLike | pd.DataFrame | pd.Series | xr.Dataset | xr.DataArray",
    *,
    columns: Sequence[str] = ("elevation_m",),
    load: str | None = None,
) -> pd.DataFrame:
    """Read and check a table of sites or places.

    Headings may be in any letter case, and 'Lat' or 'Elevation (ft)' are understood. An empty cell
    or −9999 is missing.

    Parameters
    ----------
    path : path, pandas.DataFrame, pandas.Series, xarray.Dataset or xarray.DataArray
        A CSV, TSV or Excel file, or the same table in memory. Named index levels and
        coordinates count as columns, and xarray's `units` attributes state units.
    columns : sequence of str
        The columns of numbers that are needed, beside `latitude` and `longitude`.
    load : str, optional
        The name of the column of loads, if one is needed. It keeps that name, so any other than
        "load" must also be the model's `target`.

    Returns
    -------
    pandas.DataFrame
        Numbers under those names, with elevation in metres; all other columns as text.
        ``attrs['unit']`` is the load's unit, from its heading or a column `unit`, or ''.

    Examples
    --------
    >>> table = {"Lat": [40], "Lon": [-106], "Elevation (ft)": [10000], "Load (psf)": [90]}
    >>> sites = read_place_table(pd.DataFrame(table), load="load")
    >>> sites.to_dict("records"), sites.attrs["unit"]
    ([{'latitude': 40.0, 'longitude': -106.0, 'elevation_m': 3048.0, 'load': 90.0}], 'psf')
    """
    names = list(dict.fromkeys(["latitude", "longitude", *columns, *([load] if load else [])]))
    with blaming(source := table_name(path)):
        table = _table(_with_our_units(path))
        stated = path.attrs.get("unit", "") if isinstance(path, pd.DataFrame) else ""
        places = _frame(table, names, load, stated)
    if isinstance(path, pd.DataFrame):
        places.index = path.index[table.lines - 2]  # Line 1 is the header.
    _warn_of_notes(table, source)
    return places


def read_named_places(source: Any, *, loads: Sequence[str] = ()) -> pd.DataFrame:
    """As `read_place_table`, for a table that may name its places instead of locating them.

    The result has `name`, and whichever of `id`, `latitude`, `longitude` and `elevation_m` the
    table has. Heights without a unit come as `elevation`, for the caller to settle. The first of
    `loads` that is a column comes as `load`, and ``attrs['load']`` says which it was.
    """
    with blaming(label := table_name(source)):
        table = _table(source, by_name=True)
        headings = table.header.headings
        load = next((name for name in loads if _candidates(table.header, name)), None)
        if loads and load is None:
            listed = ", ".join(h.text for h in headings[:40])
            raise InputError(f"no column is headed {' or '.join(loads)}, only: {listed}. Add one.")
        numeric = [name for name in _ROLES if _candidates(table.header, name)]
        if "elevation_m" in numeric:
            head = headings[_position(table.header, "elevation_m")]
            numeric[-1] = "elevation_m" if head.unit else head.text
        stated = source.attrs.get("unit", "") if isinstance(source, pd.DataFrame) else ""
        places = _frame(table, [*numeric, *filter(None, [load])], load, stated)
    # A place's own name is preferred to a station's id, which is kept beside it.
    names = [h.text for role in reversed(NAME_ROLES) for h in headings if h.role == role]
    renamed = dict(zip(names, ("name", "id"), strict=False)) | {load: "load"}
    renamed |= {name: "elevation" for name in numeric if name not in _ROLES}
    taken = [new for new in renamed.values() if new in places and new not in renamed]
    places = places.drop(columns=taken).rename(columns=renamed)
    places.attrs["load"] = load
    _warn_of_notes(table, label)
    return places if names else places.assign(name="")


def _warn_of_notes(table: Table, source: str) -> None:
    if (more := len(table.notes) - _NOTES_SHOWN) > 0:
        table.notes[_NOTES_SHOWN:] = [f"{more:,} more lines were left out."]
    for text in table.notes:
        warnings.warn(f"{source}: {text}", SnowtoolsWarning, stacklevel=3)


def _with_our_units(source: Any) -> Any:
    """A map grid's 'lbf ft-2' as 'psf'."""
    if not hasattr(source, "coords"):
        return source
    ours, source = {cf: unit for unit, cf in CF_UNITS.items()}, source.copy(deep=False)
    for variable in source.variables.values() if hasattr(source, "variables") else [source]:
        if variable.attrs.get("units") in ours:
            variable.attrs = variable.attrs | {"units": ours[variable.attrs["units"]]}
    return source


def _table(source: Any, by_name: bool = False) -> Table:
    readings, notes = possible_readings(source)
    headers = list(filter(None, (_header(rows, mark, by_name) for mark, rows in readings)))
    if not headers:
        wanted = "latitude and longitude" + ", or name or town" * by_name
        raise InputError(f"no row has the headings {wanted}. Add such a header.")
    if not headers[0].delimiter and len(headers) > 1:
        raise InputError("several sheets hold places. Save the one that you mean on its own.")
    header = headers[0]
    rows = list(_place_rows(header, notes))
    if not rows:
        raise InputError("there are no rows of data under the header.")
    lines, cells = zip(*rows, strict=True)
    columns = {}
    for at, column in enumerate(zip(*cells, strict=True)):
        codes, distinct = pd.factorize(np.array(column, object))
        columns[at] = Column(codes, list(distinct))
    return Table(header, columns, np.array(lines), notes)


def _place_rows(header: Header, notes: list[str]) -> Iterator[Row]:
    """Rows as wide as the header. The records' rule would take the town of Max for a summary."""
    names = [h.text for h in header.headings]
    width, count, latitude = len(names), 0, _candidates(header, "latitude")
    for line, cells in header.rows:
        cells = cells + [""] * (width - len(cells))
        texts = [cell_text(cell) for cell in cells]
        filled = [text for text in texts if text]
        if not any(character.isalnum() for text in filled for character in text):
            continue
        placed = any(texts[at] and looks_like_value(texts[at]) for at in latitude)
        remark = not placed and (len(filled) == 1 or filled[0].startswith("#"))
        if remark or words(filled[0]) in _SUMMARIES or texts[:width] == names:
            notes.append(f"Line {line} is a remark, a heading or a total, and was left out.")
        elif any(texts[width:]):
            raise InputError(f"line {line} has more cells than the header. Head every column.")
        else:
            count += width
            limits.require_within(count, limits.MAX_CELLS, "cells")
            yield line, cells[:width]


def _header(rows: Iterator[Row], delimiter: str, by_name: bool) -> Header | None:
    try:
        for _, cells in islice(rows, _TITLE_ROWS):
            limits.require_within(len(cells), limits.MAX_COLUMNS, "columns")
            texts = [cell_text(cell) for cell in cells]
            roles = [heading(text).role for text in texts if text]
            named = by_name and len(roles) > 1 and not set(roles).isdisjoint(NAME_ROLES)
            if named or {"latitude", "longitude"} <= set(roles):
                while not texts[-1]:
                    texts.pop()
                return Header(tuple(map(heading, texts)), "", rows, delimiter)
    except InputError:  # Under another delimiter than its own, quotation marks do not pair up.
        return None
    return None


def _candidates(header: Header, name: str) -> list[int]:
    """The columns called `name`, or else those that mean it."""
    headings = header.headings
    for matches in (
        [h.text == name for h in headings],
        [words(h.text) == words(name) for h in headings],
        [h.role == _ROLES.get(name) or bool(_unit_after(h.text, name)) for h in headings],
    ):
        if any(matches):
            return [at for at, match in enumerate(matches) if match]
    return []


def _position(header: Header, name: str) -> int:
    found = _candidates(header, name)
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(f"several columns could be {name!r}. Rename all but one.")
    listed = ", ".join(h.text for h in header.headings[:40])
    raise InputError(f"there is no column {name!r}, only: {listed}. Add or rename it.")


def _unit_after(text: str, name: str) -> str:
    """'psf' if `text` is 'Load (psf)' and `name` is 'load'."""
    rest = words(text).removeprefix(f"{words(name)} ")
    return unit_named(rest) if rest != words(text) else ""


def _frame(table: Table, names: list[str], load: str | None, load_unit: str) -> pd.DataFrame:
    header = table.header
    wanted = {_position(header, name): name for name in names}
    if len(wanted) < len(names):
        raise InputError(f"one column is named twice among {', '.join(names)}. Name each once.")
    mark = decimal_mark(chain(*(table.columns[at].cells for at in wanted)), header.delimiter)
    frame: dict[str, np.ndarray] = {}
    units: set[str] = set()
    for at, head in enumerate(header.headings):
        if at not in wanted:
            label = "region" if words(head.text) == "region" else head.text
            while label in frame or label in names:
                label += "_"
            if head.text or any(table.columns[at].cells):
                frame[label or f"column_{at + 1}"] = table.columns[at].texts()
            continue
        name = wanted[at]
        frame[name], stated = _numbers(table, at, mark)
        stated |= {head.unit or _unit_after(head.text, name)} - {""}
        if name == "elevation_m":
            # A heading may contradict itself, as xarray's elevation_m with the units 'ft' does.
            stated |= {unit for unit, _ in units_among(words(head.text))} & set(UNITS["elevation"])
            if len(stated) != 1 or not stated <= set(UNITS["elevation"]):
                raise InputError(
                    f"column {head.text!r} needs one unit. Head it elevation_m or elevation_ft."
                )
            frame[name] *= UNITS["elevation"][stated.pop()]
        elif name == load:
            units = stated | ({load_unit} - {""}) | _stated_units(table.column("unit"), frame[name])
    if len(units) > 1:
        raise InputError(f"the loads are in {' and '.join(sorted(units))}. Use one unit for all.")
    places = pd.DataFrame(frame)
    for name in names:
        numbers(places, name)
    places.attrs["unit"] = "".join(units)
    return places


def _numbers(table: Table, at: int, mark: str) -> tuple[np.ndarray, set[str]]:
    """A column's values, and the units written in its cells."""
    column, parsed = table.columns[at], []
    for code, cell in enumerate(column.cells):
        try:
            if cell_text(cell).isalpha() and number(cell, mark)[0] == 0:
                raise InputError(f"{cell!r} is not a number. Write one, or leave the cell empty.")
            parsed.append(number(cell, mark))
        except InputError as error:
            line, text = (
                table.lines[np.argmax(column.codes == code)],
                table.header.headings[at].text,
            )
            cause = str(error).replace("T for a trace, or M or nothing", "or nothing")
            raise InputError(f"line {line}, column {text!r}: {cause}") from error
    values = np.array([value for value, _ in parsed])
    values[np.isin(values, _MISSING_CODES)] = np.nan
    return values[column.codes], {unit for _, unit in parsed if unit}


def _stated_units(column: Column | None, loads: np.ndarray) -> set[str]:
    if column is None:
        return set()
    return set(map(unit_named, column.texts()[~np.isnan(loads)])) & set(LOAD_UNITS)
