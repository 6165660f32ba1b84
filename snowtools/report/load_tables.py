"""A table of loads for people: in a terminal, and in a notebook."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from snowtools.flags import Flag, Flags, by_remedy
from snowtools.loads.facts import Facts, site_keys
from snowtools.loads.result import site_title
from snowtools.loads.table import load_columns_in, load_label
from snowtools.report.screen import wrapped
from snowtools.report.terminal import Column, fitted, span
from snowtools.report.text import load_text, printable, range_text, table_cells


def loads_text(
    table: pd.DataFrame,
    width: int,
    level: str = "",
    facts: Facts | None = None,
    *,
    most: int | None = None,
) -> str:
    """Loads with their sites' names, any intervals, and under each site what to know about it."""
    shown, unit, names = table.iloc[:most], str(table["unit"].iloc[0]), load_columns_in(table)
    rows, ranged = shown.to_dict("records"), f"{names[0]}_low" in table
    interval = f"{level} interval".strip()
    shared = _list_flags(rows, site_keys(shown), facts) if facts else []
    if len(table) == 1:
        return "\n".join(_one_site(rows[0], names, interval * ranged, width))
    caption = f"Ground snow loads in {unit}" + f", each over its {interval}" * ranged
    caption += ". I to IV: reliability-targeted, by risk category."
    labels = [load_label(name).removeprefix("Category ") for name in names]
    leading = _leading(shown)
    columns = [*leading]
    for name, label in zip(names, labels, strict=True):
        ends = (name, f"{name}_low", f"{name}_high")[: 3 if ranged else 1]
        stacked = ["\n".join(load_text(row[end], unit) for end in ends) for row in rows]
        columns.append(Column(label, [text.rstrip("\n") for text in stacked], True))
    if ranged:
        marks = ["\nlow\nhigh" if pd.notna(row["load_50_low"]) else "" for row in rows]
        columns.insert(len(leading), Column("", marks))
    columns.append(Column("status", shown["status"].tolist()))
    under, over = [_cautions(row) for row in rows], None
    if span(columns) > width and "site" in table:  # The names get a line of their own.
        columns = [each for each in columns if each.heading not in ("site", "name")]
        over = [printable(site_title(row)) for row in rows]
    if span(columns) > width and len(set(columns[-1].cells)) == 1:
        caption += f" The status of all is {columns.pop().cells[0]}."
    lines = [*wrapped(caption, width), *fitted(columns, under, width, over)]
    lines += [line for text in shared for line in wrapped(printable(text), width)]
    if len(shown) < len(table):
        lines += wrapped(f"... and {len(table) - len(shown):,} more, in summary().", width)
    return "\n".join(lines)


def _list_flags(rows: list[dict[Any, Any]], keys: Sequence[Any], facts: Facts) -> list[str]:
    """Give each row its own `reasons` and `remarks`, and return the lines that hold for all."""
    flags, remarks = (
        [by_site.get(k, ()) for k in keys] for by_site in (facts.flags, facts.remarks)
    )
    all_flagged = all(row["status"] == "flagged" for row in rows)
    warned, remarked = _common(flags) if all_flagged else [], _common(remarks)
    for row, own_flags, own_remarks in zip(rows, flags, remarks, strict=True):
        if own_flags:
            row["reasons"] = by_remedy(flag for flag in own_flags if flag not in warned)
        if own_remarks:
            row["remarks"] = "; ".join(str(each) for each in own_remarks if each not in remarked)
    lines = [f"Warning on each: {text}" for text in by_remedy(warned)]
    return lines + [f"Remark on each: {'; '.join(map(str, remarked))}"] * bool(remarked)


def _common(by_row: list[Flags]) -> list[Flag]:
    if len(by_row) < 2:
        return []
    return [flag for flag in by_row[0] if all(flag in each for each in by_row)]


def _leading(table: pd.DataFrame) -> list[Column]:
    """Who or where each row is, and its winters."""
    names = ["site", "name", "winters"] if "site" in table else ["winters"]
    cells = table_cells(table[[name for name in names if name in table]])
    columns = [
        Column(name, texts, name == "winters") for name, texts in cells.items() if any(texts)
    ]
    if "site" in table:
        return columns
    place = table[["latitude", "longitude"]].to_numpy()
    digits = next((n for n in range(4) if np.allclose(place.round(n), place, 0, 1e-5)), 4)
    return [Column("lat, lon", [f"{y:.{digits}f}, {x:.{digits}f}" for y, x in place]), *columns]


def _one_site(row: dict[Any, Any], names: list[str], interval: str, width: int) -> list[str]:
    unit, facts = row["unit"], [f"{row['winters']} winters"] if "winters" in row else []
    columns = [
        Column("", list(map(load_label, names))),
        Column(f"load ({unit})", [load_text(row[name], unit) or "none" for name in names], True),
    ]
    if interval:
        ends = [range_text(row[f"{name}_low"], row[f"{name}_high"], unit) for name in names]
        columns.append(Column(interval, ends, True))
    title = f"{printable(site_title(row))}: {', '.join([*facts, row['status']])}"
    cautions = [line for text in _cautions(row) for line in wrapped(text, width)]
    return [*wrapped(title, width), *fitted(columns, [[]] * len(names), width), *cautions]


def _cautions(row: dict[Any, Any]) -> list[str]:
    word = "Warning" if row["status"] == "flagged" else "Reason"
    said = [
        *((word, text) for text in row.get("reasons", [row["reason"]])),
        ("Left out", errors_text(row)),
        ("Trend", trend_text(row)),
        ("Remark", row.get("remarks")),
    ]
    return [printable(f"{k}: {text}") for k, text in said if isinstance(text, str) and text]


def errors_text(row: Any) -> str:
    """The gross errors that the method left out, and the loads with them."""
    if not isinstance(errors := row.get("left_out_errors"), str) or not errors:
        return ""
    loads = [
        f"the {load_label(name)} load would be {text} {row['unit']}"
        for name in ("load_50", "rtl_II")
        if (text := load_text(row[f"{name}_with_errors"], row["unit"]))
    ]
    return errors + (f". If kept, {' and '.join(loads)}" if loads else "")


def trend_text(row: Any) -> str:
    if pd.isna(row.get("trend_percent")):
        return ""
    middle, low, high = (f"{row[f'trend_percent{end}']:+z.1f}%" for end in ("", "_low", "_high"))
    return f"{middle} a decade ({low} to {high}); the loads are those of {row['year']:.0f}"


def loads_html(summary: pd.DataFrame, level: str, *, most: int) -> str:
    """For a notebook: the columns under their own names, with each interval beside its load."""
    shown, unit = summary.head(most), str(summary["unit"].iloc[0])
    cells = table_cells(shown)
    for name in [name for name in cells if f"{name}_low" in cells]:
        ends = zip(cells[name], cells.pop(f"{name}_low"), cells.pop(f"{name}_high"), strict=True)
        cells[name] = [f"{load} ({low} to {high})" if low else load for load, low, high in ends]
    filled = {name: column for name, column in cells.items() if any(column) and name != "unit"}
    caption = f"Loads in {unit}" + (f", with {level} intervals" if level else "")
    if len(summary) > most:
        caption += f"; the first {most} of {len(summary):,} rows of summary()"
    with pd.option_context("display.max_colwidth", None):
        return f"<p>{html.escape(caption)}</p>{pd.DataFrame(filled).to_html(index=False)}"
