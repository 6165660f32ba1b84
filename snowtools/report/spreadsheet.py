"""Results as CSV and Excel files."""

import io
from pathlib import Path

import pandas as pd

from snowtools import __version__
from snowtools.errors import SettingError
from snowtools.files import PathLike, written_whole
from snowtools.loads.result import Result, as_result
from snowtools.loads.station_result import SiteLoads
from snowtools.records.csv_text import as_csv
from snowtools.report.command import repeating_command
from snowtools.report.text import printable

FORMAT_VERSION = 1
_MOST_ROWS = 1_048_575  # Excel's limit, less the headings


def export(result: Result, path: PathLike) -> None:
    """Write a result for a spreadsheet. Nothing is rounded, and no text becomes a formula.

    Parameters
    ----------
    result : DesignLoads, NetworkLoads, GridLoads or ColoradoStudy
        Its loads are written in its own unit, which a column names.
    path : str or path
        Ending in .csv for the loads alone, or in .xlsx for the sheets Loads, Winters, Settings,
        Data and Notes.

    Examples
    --------
    >>> import pandas, pathlib, tempfile, snowtools
    >>> result = snowtools.design_loads("kutahya", method="turkey")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     snowtools.export(result, path := pathlib.Path(folder, "loads.xlsx"))
    ...     list(pandas.read_excel(path, sheet_name=None))
    ['Loads', 'Winters', 'Settings', 'Data', 'Notes']
    """
    content = exported(as_result(result), check_suffix(path))
    with written_whole(path) as draft:
        draft.write_bytes(content)


def check_suffix(path: PathLike) -> str:
    if (suffix := Path(path).suffix.lower()) not in (".csv", ".xlsx"):
        raise SettingError(f"Cannot tell how to save {path}. End its name with .csv or .xlsx.")
    return suffix


def exported(result: Result, suffix: str) -> bytes:
    if suffix == ".csv":
        return as_csv(result.full_table()).encode()
    settings = result.settings | {
        "Command": repeating_command(result) or "",
        "snowtools version": __version__,
        "Format version": str(FORMAT_VERSION),
    }
    if result.simulated:
        settings["Data"] = "simulated"
    winters, notes = result.all_winters(), result.notes
    if len(winters) > _MOST_ROWS:
        notes += (f"Excel cannot hold the {len(winters):,} winters. `save` stores them all.",)
        winters = winters.head(0)
    return workbook(
        {
            "Loads": result.full_table(),
            "Winters": winters,
            "Settings": pd.DataFrame(settings.items(), columns=["setting", "value"]),
            "Data": data_table(result),
            "Notes": pd.DataFrame({"note": notes}),
        }
    )


def data_table(result: Result) -> pd.DataFrame:
    """Each file behind the result, with its checksum and its stations."""
    headings = ["File", "Format", "SHA-256", "Stations"]
    if not isinstance(result, SiteLoads):
        return pd.DataFrame([(result.settings.get("Data", ""), "grid", "", "")], columns=headings)
    ids: dict[tuple[str, ...], list[str]] = {}
    files = result.stations[["station", "path", "format", "sha256"]].itertuples(index=False)
    for station, *source in files:
        ids.setdefault(tuple(source), []).append(station)
    rows = [(*source, ", ".join(stations)) for source, stations in ids.items()]
    rows += [(name, "data set", digest, "") for name, digest in result.checksums.items()]
    table = pd.DataFrame(rows, columns=headings)
    origins = result.stations.get("origin", pd.Series(dtype=str))
    if (origins != "").any():
        table["Origin"] = table["File"].map(
            dict(zip(result.stations["path"], origins, strict=True))
        )
    return table.fillna("")


def workbook(sheets: dict[str, pd.DataFrame]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    if any(len(table) > _MOST_ROWS for table in sheets.values()):
        raise SettingError("The result has more rows than Excel holds. Save it as .csv.")
    book = Workbook(write_only=True)

    def cell(value: object) -> object:
        if not isinstance(value, str):
            return None if pd.isna(value) else value
        text = WriteOnlyCell(sheet, printable(value))
        text.data_type = "s"  # Otherwise '=1+1' is a formula.
        return text

    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for number, (heading, values) in enumerate(table.items(), 1):
            lengths = [len(text) for text in (heading, *values.head(50)) if isinstance(text, str)]
            sheet.column_dimensions[get_column_letter(number)].width = min(max(9, *lengths) + 2, 90)
        for row in (table.columns, *table.astype(object).to_numpy()):
            sheet.append([cell(value) for value in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
