"""The calculation report: one printable HTML file that a reviewing engineer can check."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from snowtools.errors import SettingError
from snowtools.files import PathLike, write_text
from snowtools.flags import Flag, Flags, sentences
from snowtools.loads.comparison import study_values
from snowtools.loads.facts import site_keys
from snowtools.loads.result import Result, SiteChoice, as_result, site_title
from snowtools.loads.station_result import DesignLoads, SiteLoads
from snowtools.loads.table import load_columns_in, load_label
from snowtools.maxima.decisions_file import HeldDecisions
from snowtools.report.command import SCENARIO_FILE, repeating_command
from snowtools.report.load_tables import errors_text
from snowtools.report.neighbours import neighbours_section, run_verdicts
from snowtools.report.page import TitleBlock, column_grid, picture, render, scenario_toml, text_grid
from snowtools.report.site_section import sentence, site_section
from snowtools.report.spreadsheet import data_table
from snowtools.report.text import load_text

MOST_PLOTTED = 50
_FEW_SITES, _MOST_CELLS_LISTED, _MOST_NOTES = 12, 500, 200
_LEFT_OUT = Flag("gross errors", "left out: {errors}")


def write_report(
    result: Result,
    path: PathLike,
    *,
    sites: Sequence[SiteChoice] | None = None,
    project: str = "",
    author: str = "",
    checker: str = "",
) -> None:
    """Write the calculation report: one printable HTML file, which needs no network.

    The loads and their cautions come first. Each site that is worked through then has its record,
    the conversion's equation, the removed readings, the goodness of fit, and the national study's
    and the other methods' loads. The settings, checksums and a command that repeats it come last.

    Parameters
    ----------
    result : DesignLoads, NetworkLoads, GridLoads or ColoradoStudy
        Compute it with `interval=0.9` to have intervals in the tables.
    path : str or path
        The HTML file.
    sites : list, optional
        The sites to work through, by id or name; for a grid, (latitude, longitude) pairs. By
        default every station, or three sites of a network or grid that has more than 12: those
        with the largest, the median and the smallest load.
    project, author, checker : str, optional
        For the report's title block, which otherwise has blanks to fill in.

    Examples
    --------
    >>> import pathlib, tempfile, snowtools
    >>> result = snowtools.design_loads("kutahya", method="turkey", units="kPa", interval=0.9)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     snowtools.write_report(result, path := pathlib.Path(folder, "report.html"))
    ...     "Goodness of fit" in path.read_text(encoding="utf-8")
    True
    """
    write_text(path, report_html(result, sites, TitleBlock(project, author, checker)))


def report_html(
    result: Result, sites: Sequence[SiteChoice] | None = None, title_block: TitleBlock | None = None
) -> str:
    result = as_result(result)
    table, of_stations = result.full_table(), isinstance(result, SiteLoads)
    rows = _worked_rows(result, table) if sites is None else _chosen_rows(result, sites)
    verdicts = run_verdicts(result)
    sections = [
        site_section(result, result.site_at(row), whole=place < MOST_PLOTTED)
        | {"neighbours": neighbours_section(verdicts, row, result.units)}
        for place, row in enumerate(rows)
    ]
    held = result.facts.settings.decisions
    alone = len(table) == 1 == len(sections)
    return render(
        "calculation.html",
        title_block,
        title="Ground snow load" + (f" at {sections[0]['title']}" if alone else "s"),
        units=result.units,
        simulated=result.simulated,
        snow_factor=f"{result.scenario.snow_factor:g}",
        kind="site" if of_stations else "cell",
        overview=None if alone else _overview(result, table),
        sites=sections,
        sampled=sites is None and len(rows) < table["load_50"].count(),
        unplotted=len(rows) > MOST_PLOTTED,
        most_plotted=MOST_PLOTTED,
        notes=result.notes[:_MOST_NOTES],
        more_notes=max(len(result.notes) - _MOST_NOTES, 0),
        settings=result.settings,
        sources=_sources(result),
        command=repeating_command(result),
        decisions=held.text if isinstance(held, HeldDecisions) else "",
        usage=result.scenario.usage_notes(),
        scenario_file=SCENARIO_FILE,
        scenario=scenario_toml(result.scenario),
    )


def _chosen_rows(result: Result, sites: Any) -> list[int]:
    position = not isinstance(result, SiteLoads) and np.ndim(sites) == 1 and len(sites) == 2
    one = isinstance(sites, str | int) or (position and not isinstance(sites[0], str))
    if not (chosen := [sites] if one else list(sites)):
        raise SettingError("No site is named. Name some, or leave `sites` out.")
    return list(dict.fromkeys(map(result.row_of, chosen)))


def _worked_rows(result: Result, table: pd.DataFrame) -> list[int]:
    if isinstance(result, DesignLoads):
        return np.flatnonzero(table["site"].isin(result.maxima["site"])).tolist()
    loads = table["load_50"].reset_index(drop=True).dropna()
    if len(loads) <= _FEW_SITES:
        return loads.index.tolist()
    order = (loads[loads > 0] if (loads > 0).any() else loads).sort_values().index
    return list(dict.fromkeys(order[[-1, len(order) // 2, 0]].tolist()))


def _overview(result: Result, table: pd.DataFrame) -> dict[str, Any]:
    """The answer for many sites: their range, their cautions, and a row for each."""
    unit, names, of_stations = result.units, load_columns_in(table), isinstance(result, SiteLoads)
    records = table.to_dict("records")
    titles = list(map(site_title, records))
    spread = table[names].agg(["min", "median", "max"]).set_axis(["Least", "Median", "Largest"])
    labels = [load_label(name).removeprefix("Category ") for name in names]
    columns = {"Site" if of_stations else "Cell": titles, "Winters": table["winters"].tolist()}
    if of_stations:
        columns["From depth"] = table["depth_winters"].tolist()
    for name, label in zip(names, labels, strict=True):
        columns[label] = [load_text(load, unit) for load in table[name]]
    if of_stations and not result.simulated:
        study = study_values(table, unit)
        if study["found"].any():
            columns["Study's II"] = [load_text(load, unit) for load in study["rtl_II"]]
    if "trend_percent" in table:
        columns["In"] = ["" if pd.isna(year) else f"{year:.0f}" for year in table["year"]]
        trends = table["trend_percent"]
        columns["% a decade"] = ["" if pd.isna(each) else f"{each:+z.1f}" for each in trends]
    columns["Status"] = table["status"].tolist()
    listed = of_stations or len(table) <= _MOST_CELLS_LISTED
    said = [
        (title, row["status"], flags)
        for title, row, key in zip(titles, records, site_keys(table), strict=True)
        if (flags := result.facts.flags.get(key, ()) + _left_out(row))
    ]
    own = [
        f"{title} ({status}): {sentences([flags])[0].rstrip('.')}." for title, status, flags in said
    ]
    counts = table["status"].value_counts()
    return {
        "count": len(table),
        "statuses": ", ".join(f"{count:,} {status}" for status, count in counts.items()),
        "spread": len(table) > _FEW_SITES
        and text_grid(
            ["", *labels],
            [[which, *(load_text(x, unit) for x in row)] for which, row in spread.iterrows()],
            range(1, len(names) + 1),
        ),
        "cautions": own
        if len(own) <= _FEW_SITES
        else _by_kind(said, "sites" if of_stations else "cells"),
        "map": None if of_stations else _map(result),
        "table": listed and column_grid(columns, range(1, len(columns) - 1)),
        "reasons": own if len(own) > _FEW_SITES and not isinstance(result, DesignLoads) else [],
        "long": len(table) > _FEW_SITES,
        "with_study": "Study's II" in columns,
    }


def _left_out(row: dict[Any, Any]) -> Flags:
    return (_LEFT_OUT.of(errors=errors),) if (errors := errors_text(row)) else ()


def _by_kind(said: list[tuple[str, str, Flags]], kind: str) -> list[str]:
    """From each site's title, status and flags: the kinds of caution, the commonest first."""
    groups: dict[str, list[tuple[str, Flag]]] = {}
    for title, _, flags in said:
        for flag in flags:
            groups.setdefault(flag.kind, []).append((title, flag))
    lines = []
    for group in sorted(groups.values(), key=len, reverse=True):
        title, text = group[0]
        opening = f"{len(group):,} {kind if len(group) > 1 else kind[:-1]}"
        like = f", such as {title}" if len(group) > 1 else f", {title}"
        lines.append(sentence(f"{opening}{like}: {text}"))
    return lines


def _map(result: Any) -> str:
    from snowtools.drawing.grids import cell_map

    targeted = bool(result.cells["rtl_II"].notnull().any())
    return picture(cell_map(result, "rtl_II" if targeted else "load_50"))


def _sources(result: Result) -> list[dict[Any, Any]]:
    if not isinstance(result, SiteLoads):
        return []  # A grid's files are among its settings.
    return [{k: v for k, v in row.items() if v} for row in data_table(result).to_dict("records")]
