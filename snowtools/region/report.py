"""The report of a region's study, as one HTML page."""

from typing import Any

import numpy as np
import pandas as pd

from snowtools.loads.table import RTL_COLUMNS, load_label
from snowtools.mapping.load_map import OK
from snowtools.region import drawing, findings
from snowtools.region.model import FOLDS
from snowtools.region.study import RegionStudy
from snowtools.report.page import TitleBlock, column_grid, picture, render, scenario_toml
from snowtools.report.text import load_text, range_text
from snowtools.units import length_unit

_HEIGHT_BANDS = 6
_BAND_STEPS = (50, 100, 200, 250, 500, 1000, 2000, 2500, 5000)
_WEAKEST_TOWNS = 10


def report_html(study: RegionStudy, title_block: TitleBlock) -> str:
    model, stations = study._model, study.stations
    compared = study.comparison is not None and study.comparison["change_percent"].notna().any()
    return render(
        "region.html",
        title_block,
        title=f"Ground snow loads for {study.name}",
        simulated=study.simulated,
        summary=findings.summary(study),
        accuracy=findings.accuracy(study),
        warnings=findings.cautions(study),
        basis=study.basis,
        load=load_label(study._zoning.load),
        contour_map=picture(drawing.contour_map(study)),
        adopted=study._adopted,
        snow_factor=study.scenario.snow_factor,
        change_map=picture(drawing.change_map(study)) if compared else "",
        comparison=_comparison(study) if study._adopted else None,
        folds=FOLDS,
        widening=round(100 * (model.stretch - 1)),
        uses_national_map=model.covariates.national is not None,
        errors=_errors(study.skill),
        exceedances=_exceedances(study.skill),
        left_out_plot=picture(drawing.left_out_plot(study)),
        uncertainty_map=picture(drawing.uncertainty_map(study)),
        height_bands=_height_bands(study),
        weakest_towns=_weakest_towns(study),
        towns=_towns(study),
        counties=_counties(study) if len(model.counties) else None,
        stations=_stations(study, stations[(stations["status"] != OK) | stations["outlier"]]),
        settings=study_settings(study),
        notes=model.notes,
        scenario=scenario_toml(study.scenario),
    )


def study_settings(study: RegionStudy) -> dict[str, str]:
    """Each choice in words."""
    model, result = study._model, study.station_loads
    covariates = ["position", "elevation", "the terrain"]
    covariates += ["NOAA's normals"] * model.covariates.normals
    covariates += ["the national study's map and precipitation"] * (
        model.covariates.national is not None
    )
    earlier = result.scenario.describe(result.units)
    return {
        "Area": study.name,
        **{name: text for name, text in result.settings.items() if name not in earlier},
        **study.scenario.describe(study.units),
        "Mapped from": ", ".join(covariates),
        "Elevation": f"{model.land.source}; the zones have cells of {model.cell_km:.2g} km",
    }


def _number(value: float, form: str) -> str:
    return "" if pd.isna(value) else format(value, form)


def _formatted(values: pd.Series, form: str) -> list[str]:
    return [_number(value, form) for value in values]


def _heights(study: RegionStudy, table: pd.DataFrame) -> dict[str, list[str]]:
    metres, name = length_unit(study.units)
    return {f"Elevation, {name}": _formatted(table["elevation_m"] / metres, ",.0f")}


def _loads(study: RegionStudy, values: pd.Series) -> list[str]:
    return [load_text(value, study.units) for value in values]


def _ranges(study: RegionStudy, low: pd.Series, high: pd.Series) -> list[str]:
    return [range_text(*ends, study.units) for ends in zip(low, high, strict=True)]


def _with_interval(study: RegionStudy, table: pd.DataFrame, load: str) -> dict[str, list[str]]:
    """A load, or 'CS' for a case study, and its interval."""
    cells = [text or "CS" for text in _loads(study, table[load])]
    interval = _ranges(study, table[f"{load}_lower"], table[f"{load}_upper"])
    label = load_label(load)
    return {
        f"{label}, {study.units}": cells,
        f"{label.removeprefix('Category ')}: interval": interval,
    }


def _remarks(table: pd.DataFrame) -> pd.Series:
    return table["reason"].mask(table["reason"] == "", table["status"]).replace(OK, "")


def _towns(study: RegionStudy) -> dict[str, Any]:
    towns = study.towns
    names = {"Town": towns["name"]} | ({"County": towns["county"]} if "county" in towns else {})
    others = [name for name in RTL_COLUMNS if name != "rtl_II"]
    columns = {
        **names,
        **_heights(study, towns),
        **_with_interval(study, towns, "load_50"),
        **_with_interval(study, towns, "rtl_II"),
        **{name.removeprefix("rtl_"): _loads(study, towns[name]) for name in others},
        "Case study": _remarks(towns),
    }
    return column_grid(columns, range(len(names), len(columns) - 1))


def _counties(study: RegionStudy) -> dict[str, Any]:
    counties = study.counties
    columns = {
        "County": counties["county"],
        "Heaviest town": counties["governing_place"].fillna(""),
        **_heights(study, counties),
        **_with_interval(study, counties, study._zoning.load),
        "On its land": _ranges(study, counties["land_lowest"], counties["land_highest"]),
        "Case study, % of land": _formatted(counties["case_study_percent"], ".0f"),
        "Case study, towns": counties["case_study_towns"],
    }
    return column_grid(columns, range(2, len(columns)))


def _comparison(study: RegionStudy) -> dict[str, Any]:
    assert study.comparison is not None
    towns = study.comparison.sort_values("change_percent", ascending=False, kind="stable")
    ends = zip(
        *(_formatted(towns[f"beta_{end}"], ".2f") for end in ("lower", "upper")), strict=True
    )
    columns = {
        "Town": towns["name"],
        **_heights(study, towns),
        "Adopted": _loads(study, towns["adopted"]),
        "On this basis": _loads(study, towns["adopted_equivalent"]),
        **_with_interval(study, towns, "rtl_II"),
        "Change, %": _formatted(towns["change_percent"], "+.0f"),
        "β of the adopted load": _formatted(towns["beta"], ".2f"),
        "β: interval": [f"{low} to {high}" if low else "" for low, high in ends],
        "Not compared": _remarks(towns),
    }
    return column_grid(columns, range(1, len(columns) - 1))


def _errors(skill: pd.DataFrame) -> dict[str, Any]:
    columns = {
        "Stations left out": skill["group"].str.capitalize(),
        "Count": skill["stations"],
        "Mean |ln(map ÷ own)|": _formatted(skill["mean_log_error"], ".3f"),
        "Median map ÷ own": _formatted(skill["median_ratio"], ".2f"),
        "50-year interval holds, %": _formatted(100 * skill["covered"], ".0f"),
        "Category II interval holds, %": _formatted(100 * skill["covered_rtl_II"], ".0f"),
    }
    return column_grid(columns, range(1, len(columns)))


def _exceedances(skill: pd.DataFrame) -> dict[str, Any]:
    margins = {
        load: _formatted(skill[f"margin_{load}_percent"], ".0f") for load in ("50", "rtl_II")
    }
    ends = zip(skill["ratio_low"], skill["ratio_high"], strict=True)
    columns = {
        "Stations left out": skill["group"].str.capitalize(),
        "Winters": _formatted(skill["winters"], ",.0f"),
        "Expected": _formatted(skill["promised"], ".1f"),
        "Exceeded": skill["exceeded"],
        "Ratio": _formatted(skill["ratio"], ".2f"),
        "90 % interval": [f"{low:.2f} to {high:.2f}" for low, high in ends],
        "Margin, 50-year, %": [text or "unknown" for text in margins["50"]],
        "β of Category II": _formatted(skill["beta"], ".2f"),
        "Margin, Category II, %": [text or "over 300" for text in margins["rtl_II"]],
    }
    return column_grid(columns, range(1, len(columns)))


def _height_bands(study: RegionStudy) -> dict[str, Any]:
    """Land, towns and stations by elevation: a band with towns and no station is a gap."""
    model, (metres, name) = study._model, length_unit(study.units)
    cells, stations = model.cells.query("inside"), model.stations
    tables = cells, model.towns.dropna(subset="level"), stations.query("distance_km == 0"), stations
    span = np.ptp(cells["elevation_m"]) / metres
    step = next((step for step in _BAND_STEPS if span / step <= _HEIGHT_BANDS), _BAND_STEPS[-1])
    bands = [table["elevation_m"] / metres // step * step for table in tables]
    counts = pd.concat([band.value_counts() for band in bands], axis=1, keys=range(4))
    counts = counts[counts[[0, 1]].notna().any(axis=1)].sort_index().fillna(0).astype(int)
    withheld = (cells["status"] != OK).groupby(bands[0]).mean().reindex(counts.index)
    columns = {
        f"Elevation, {name}": [f"{low:,.0f} to {low + step:,.0f}" for low in counts.index],
        "Land, %": _formatted(100 * counts[0] / len(cells), ".0f"),
        "Towns": counts[1],
        "Stations inside": counts[2],
        "With those around": counts[3],
        "Case study, % of the band": _formatted(100 * withheld, ".0f"),
    }
    return column_grid(columns, range(1, len(columns)))


def _weakest_towns(study: RegionStudy) -> dict[str, Any]:
    towns = study._model.towns.nlargest(_WEAKEST_TOWNS, "station_km")
    columns = {
        "Town": towns["name"],
        "Nearest station, km": _formatted(towns["station_km"], ".0f"),
        **_with_interval(study, study.towns.loc[towns.index], "load_50"),
    }
    return column_grid(columns, range(1, len(columns)))


def _stations(study: RegionStudy, stations: pd.DataFrame) -> dict[str, Any]:
    far_off = np.where(stations["outlier"], "Far from what the others predict. ", "")
    columns = {
        "Station": (stations["site"] + " " + stations["name"].fillna("")).str.strip(),
        f"50-year, {study.units}": _loads(study, stations["load_50"]),
        "From the others": _loads(study, stations["left_out_50"]),
        "Mapped": stations["mapped"].map({True: "yes", False: "no"}),
        "Why it is listed": far_off + stations["reason"].fillna("").str.replace("`", ""),
    }
    return column_grid(columns, range(1, 3))
