"""One site's part of the report, in words and tables."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from snowtools.drawing.site import result_figure
from snowtools.geo import PLACE
from snowtools.loads.comparison import methods_at, study_values, with_nothing_removed
from snowtools.loads.evidence import dated_maxima, site_records
from snowtools.loads.methods import METHODS
from snowtools.loads.removals import removed_winters
from snowtools.loads.result import Result, Site, position_text
from snowtools.loads.station_result import SiteLoads
from snowtools.loads.table import load_columns, load_columns_in, load_label
from snowtools.records import Record
from snowtools.reliability import Scenario
from snowtools.report.fit_quality import fit_quality
from snowtools.report.gap import CLOSER_TO_CODE, gap_text
from snowtools.report.load_tables import errors_text, trend_text
from snowtools.report.page import column_grid, picture, text_grid
from snowtools.report.removals import removal_cautions
from snowtools.report.text import load_text, range_text
from snowtools.report.winters import by_reason, conversions, removals, winter_tables
from snowtools.units import FOOT, load_factor

_COMPARED = load_columns((20, 50))
_FAR_FROM_THE_STUDY = 1.25
_OF_LOGS = ("mean of ln(load)", "standard deviation of ln(load)")
_FAMILIES = {
    "gev": ("Generalised extreme value", "location", "scale", "shape (positive: a heavy tail)"),
    "gumbel": ("Gumbel", "location", "scale", ""),
    "normal": ("Normal", "mean", "standard deviation", ""),
    "lognormal": ("Lognormal", *_OF_LOGS, ""),
    "loggamma": ("Log-gamma", *_OF_LOGS, "skewness of ln(load)"),
    "gamma": ("Gamma", "", "scale", "shape"),
}
_SHAPE_SOURCES = {
    "own": "the site's own record",
    "fixed": "the user",
    "regional": "the national study's sites nearby",
    "smoothed": "smoothing over this network",
}


def site_section(result: Result, site: Site, *, whole: bool) -> dict[str, Any]:
    """For calculation.html. The plots and the other methods, which are slow, only if `whole`."""
    row, unit, (records, changes) = site.row, result.units, site_records(result, site)
    maxima = dated_maxima(result, site, records)
    kept, has_load = maxima[maxima["kept"]], bool(pd.notna(row["load_50"]))
    quality = fit_quality(result, site) if row["load_50"] > 0 and len(kept) else None
    study = None
    if "site" in row and not result.simulated:
        study = study_values(pd.DataFrame([row[PLACE].astype(float)]), unit).iloc[0]
    others = methods_at(result, site, records) if whole and quality else None
    removed = removals(result, site, records)
    return {
        "title": site.title,
        "answer": _answer(row, result.interval_label) if has_load else None,
        "loads": _loads(row, result.interval_label, study) if has_load else None,
        "study": "" if study is None else _study_note(row, study, result.scenario),
        "cautions": [
            *removal_cautions(result, site),
            *_cautions(row, kept, study, quality, removed, result.scenario),
            *(f"The file {change}." for change in changes),
        ],
        "facts": _facts(result, row, kept),
        "picture": whole
        and len(kept)
        and picture(result_figure(result, site, unit, reliability=True)),
        "quality": quality,
        "comparison": None if others is None else _comparison(result, site, records, study, others),
        "conversions": conversions(result, row, kept, records),
        "removed": removed,
        "winters": winter_tables(kept, unit, records),
        "read": bool(records),
        "dropped": by_reason(maxima, removed_winters(result, site), unit),
    }


def _answer(row: pd.Series, level: str) -> dict[str, str]:
    name = "rtl_II" if pd.notna(row["rtl_II"]) else "load_50"
    ends = range_text(row.get(f"{name}_low", np.nan), row.get(f"{name}_high", np.nan), row["unit"])
    what = "Design ground snow load" if "site" in row else "The cell's targeted load"
    what += f" in {row['year']:.0f}" if trend_text(row) else ""
    return {
        "what": f"{what}, Risk Category II" if name == "rtl_II" else "50-year ground snow load",
        "load": f"{load_text(row[name], row['unit'])} {row['unit']}",
        "interval": ends and f"{level} interval {ends}",
    }


def _loads(row: pd.Series, level: str, study: pd.Series | None) -> dict[str, Any]:
    unit, names = row["unit"], load_columns_in(row.index)
    columns = {
        "": list(map(load_label, names)),
        f"Load ({unit})": [load_text(row[name], unit) or "withheld" for name in names],
    }
    for end in ("low", "high") if f"{names[0]}_low" in row else ():
        columns[f"{level} interval, {end}"] = [load_text(row[f"{n}_{end}"], unit) for n in names]
    if study is not None and study["found"]:
        columns["National study"] = [_published(study.get(name, np.nan), unit) for name in names]
    return column_grid(columns, range(1, len(columns)))


def _study_note(row: pd.Series, study: pd.Series, scenario: Scenario) -> str:
    if not study["found"]:
        return study["note"]
    note = f"{study['note']} Its loads (Bean et al. 2021) were published as whole psf."
    if scenario != Scenario():
        return (
            f"{note} Its targeted loads are for its own scenario, which is not the one used here."
        )
    gap = gap_text(row, study, row["unit"], "This report gives", "the study")
    return f"{note} {gap} {CLOSER_TO_CODE}" if gap else note


def sentence(text: str) -> str:
    first = text[:1].upper() if text.partition(" ")[0].isalpha() else text[:1]  # Not of a file.
    return first + text[1:] + "." * (not text.endswith("."))


def _cautions(
    row: pd.Series,
    kept: pd.DataFrame,
    study: pd.Series | None,
    quality: dict[str, Any] | None,
    removed: dict[str, Any],
    scenario: Scenario,
) -> list[str]:
    cautions = [sentence(row["reason"])] if row["reason"] else []
    if errors := errors_text(row):
        cautions.append(sentence(f"left out as gross errors: {errors}"))
    if quality and quality["misfit"]:
        cautions.append(quality["misfit"])
    if study is not None and study["found"] and study["load_50"] > 0 and row["load_50"] > 0:
        names = ["load_50", "rtl_II"] if scenario == Scenario() else ["load_50"]
        ratios = {name: row[name] / study[name] for name in names if row[name] > 0 < study[name]}
        cautions += [
            f"The {load_label(name)} load is {ratio:.2f} times the national study's."
            for name, ratio in ratios.items()
            if max(ratio, 1 / ratio) > _FAR_FROM_THE_STUDY
        ]
    if (converted := int((kept["source"] == "depth").sum())) > len(kept) / 2:
        cautions.append(
            f"{converted} of the {len(kept)} winters were converted from depth, so the loads "
            "depend on the conversion, whose equation is given below."
        )
    if removed["count"]:
        cautions.append(f"Readings removed before the fit: {removed['count']:,}. See below.")
    return cautions


def _facts(result: Result, row: pd.Series, kept: pd.DataFrame) -> dict[str, str]:
    stations = []
    if isinstance(result, SiteLoads):
        stations = result.stations["station"][result.stations["site"] == row["site"]].tolist()
    facts, height = {}, row.get("elevation_m", np.nan)
    place = [position_text(row["latitude"], row["longitude"])] if pd.notna(row["latitude"]) else []
    place += [f"{height:,.0f} m ({height / FOOT:,.0f} ft)"] if pd.notna(height) else []
    facts["Place"] = "; ".join(place) or "not given"
    facts["Method"] = result.settings["Method"]
    if len(stations) > 1:
        facts["Merged stations"] = ", ".join(stations)
    if len(kept):
        converted, first = int((kept["source"] == "depth").sum()), kept["winter"].min()
        span = f", from {first} to {kept['winter'].max()}" if first > 1 else ", without years"
        kinds = (
            f"{len(kept) - converted} measured as water or load, {converted} converted from depth"
        )
        facts["Winters used"] = f"{len(kept)}{span}" + f": {kinds}" * ("site" in row)
    if pd.notna(row.get("tier")):
        facts["Tier"] = (
            f"{row['tier']} of the national study's three tiers, where Tier 1 has the longest "
            "records"
        )
    if row.get("cluster_sites", 0) > 0:
        facts["Tail from"] = f"a cluster of {row['cluster_sites']} sites, in region {row['region']}"
    if pd.notna(row["load_50"] + row["scale"]):
        name, *terms = _FAMILIES.get(row["family"], (row["family"], "location", "scale", "shape"))
        values = zip(terms, row[["location", "scale", "shape"]], strict=True)
        listed = ", ".join(f"{term} {value:.4g}" for term, value in values if term)
        bare = f"; chance of a snow-free winter {row['prop_zero']:.3g}" * bool(row["prop_zero"])
        facts["Distribution"] = f"{name}, for loads in kPa: {listed}{bare}"
        if isinstance(source := row.get("shape_source"), str) and source:
            facts["Shape from"] = _SHAPE_SOURCES.get(source, source)
    if trend := trend_text(row):
        facts["Trend"] = trend
    if isinstance(remarks := row.get("remarks"), str) and remarks:
        facts["Remarks"] = remarks
    return facts


def _comparison(
    result: Result, site: Site, records: list[Record], study: pd.Series | None, others: pd.DataFrame
) -> dict[str, Any]:
    row, unit = site.row, result.units

    def line(name: str, loads: Any, text: Callable[[float, str], str] = load_text) -> list[str]:
        winters = "" if pd.isna(count := loads.get("winters")) else str(count)
        cells = [text(loads.get(load, np.nan), unit) for load in _COMPARED]
        change = 100 * (loads["load_50"] / row["load_50"] - 1)
        return [name, winters, *cells, "no load" if pd.isna(change) else f"{change:+z.0f}%"]

    ours = {"load_20": site.distribution.return_level(20)[0] / load_factor(unit)} | row.to_dict()
    rows, remarks = [[*line("This report", ours)[:-1], ""]], []
    if (before := with_nothing_removed(result, records)) is not None:
        rows.append(line("The same, without the decisions", before))
    if study is not None and study["found"]:
        rows.append(line("National study, as published", study, _published))
    for _, other in others.iterrows():
        name = _method_name(other["method"])
        rows.append(line(name, other))
        own = [str(flag) for flag in other["flags"] if flag not in site.flags]
        if other["status"] == "failed":  # An error's advice is for whoever runs that method.
            own = [text.split(". ")[0] for text in own]
        elif (lost := row["winters"] - other["winters"]) > 0:
            own.append(f"its own conversion or rules leave out {lost} of these winters")
        remarks += [f"{name}: {'; '.join(own).rstrip('.')}."] * bool(own)
    labels = [load_label(name).removeprefix("Category ") for name in _COMPARED]
    return {
        "table": text_grid(["", "Winters", *labels, "Change"], rows, range(1, 9)),
        "remarks": remarks,
        "from_maxima": others.attrs["from_maxima"],
    }


def _published(load: float, unit: str) -> str:
    return f"{load:.0f}" if unit == "psf" and pd.notna(load) else load_text(load, unit)


def _method_name(method: str) -> str:
    if method == "national":
        return "National method, one station"
    return f"{METHODS[method].title.partition(' (')[0] or method.capitalize()} method"
