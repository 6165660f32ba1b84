"""A site study as a report that a checker can sign, and as a spreadsheet."""

import shlex

import pandas as pd
from matplotlib.figure import Figure

from snowtools import __version__
from snowtools.drawing.site import winters_figure
from snowtools.drawing.style import BLUE, GREY, VERMILION, labelled, legend, new_figure
from snowtools.records.csv_text import as_csv
from snowtools.report.page import TitleBlock, picture, render, text_grid
from snowtools.report.spreadsheet import FORMAT_VERSION, data_table, workbook
from snowtools.studies.national.map import site_tables
from snowtools.studies.national.map.model import RESEARCH_ONLY
from snowtools.studies.national.map.place import PlaceLoads
from snowtools.units import length_unit

_SITES_LISTED = 5  # Those that the explanation speaks of.


def site_report(place: PlaceLoads, title_block: TitleBlock | None = None) -> str:
    records, row = place.records, place.loads.iloc[0]
    listed = records is not None and len(records.stations) > 0
    results = records.results if records else {}
    cautions = [*place.cautions, place.elevation_note, *site_tables.record_remarks(place)]
    return render(
        "site.html",
        title_block,
        title=f"Site study: {row['place'] or place.location}",
        simulated=place.simulated,
        place=place,
        heading=site_tables.heading(place),
        sources=site_tables.sources(place),
        cautions_said=list(filter(None, cautions)),
        loads=_grid(site_tables.side_by_side(place), 1),
        meanings=[site_tables.LOAD_FACTOR, *site_tables.interval_meanings(place)],
        picture=picture(_height_figure(place)),
        records=listed and _grid(site_tables.record_rows(place), 2),
        decided=[
            picture(winters_figure(result, result.site_at(0), place.unit))
            for result in results.values()
            if len(result.decisions)
        ],
        sites=_grid(site_tables.site_rows(place).head(_SITES_LISTED), 2),
        files=_files(place).to_dict("records"),
        command=repeating_command(place),
        decisions=records and records.decisions and records.decisions.text,
    )


def site_export(place: PlaceLoads, suffix: str) -> bytes:
    loads = place.loads.assign(data="simulated") if place.simulated else place.loads
    if suffix == ".csv":
        return as_csv(loads).encode()
    notes = [*place.cautions, place.elevation_note, *place.reconciliation, site_tables.LOAD_FACTOR]
    notes += [*site_tables.interval_meanings(place), RESEARCH_ONLY]
    settings = {
        "Command": repeating_command(place),
        "snowtools version": __version__,
        "Format version": str(FORMAT_VERSION),
    }
    records = {"Records": place.records.stations.assign(unit=place.unit)} if place.records else {}
    return workbook(
        {"Loads": loads, **records, "Study's sites": place.nearest}
        | {
            "Settings": pd.DataFrame(settings.items(), columns=["setting", "value"]),
            "Data": _files(place),
            "Notes": pd.DataFrame({"note": list(filter(None, notes))}),
        }
    )


def repeating_command(place: PlaceLoads) -> str:
    """Empty for a simulated map, which no command gives."""
    location, records = place.location, place.records
    if place.simulated or location is None:
        return ""
    words = [str(location)] if location.name else [f"{location.latitude}, {location.longitude}"]
    words += ["--elevation", f"{place.elevation_m:.8g}m"] * (not place.elevation_guessed)
    words += ["--units", place.unit, *["--model", place.model] * (place.model != "best")]
    words += ["--interpolate-covariates"] * place.interpolate_covariates
    words += ["--no-records"] * (records is None)
    words += ["--decisions", str(records.decisions)] if records and records.decisions else []
    return shlex.join(["snowtools", "site", *words, "--report", "site.html"])


def _grid(table: pd.DataFrame, first_number: int) -> dict:
    rows = table.itertuples(index=False)
    return text_grid(list(table.columns), rows, range(first_number, table.shape[1]))


def _files(place: PlaceLoads) -> pd.DataFrame:
    tables = list(map(data_table, place.records.results.values() if place.records else ()))
    if not tables:
        return pd.DataFrame(columns=["File", "Format", "SHA-256", "Stations"])
    return pd.concat(tables).drop_duplicates().fillna("")


def _height_figure(place: PlaceLoads) -> Figure:
    """Category II against elevation: the map here, both kinds of station, and both answers."""
    figure, ax = new_figure(size=(8.5, 3.6))
    size, length = length_unit(place.unit)
    profile, row = place.profile, place.loads.iloc[0]
    heights = profile["elevation_m"] / size
    if "rtl_II_lower" in profile:
        ends = profile["rtl_II_lower"], profile["rtl_II_upper"]
        ax.fill_between(
            heights, *ends, color=BLUE, alpha=0.12, lw=0, label="the map's 90 % interval"
        )
    ax.plot(heights, profile["rtl_II"], color=BLUE, label="the map at this position")
    kinds = [(place.nearest, "o", GREY, "the study's sites")]
    if place.records and len(place.records.used):
        kinds.append((place.records.used, "^", VERMILION, "the records' stations"))
    for stations, marker, colour, label in kinds:
        x, y = stations["elevation_m"] / size, stations["rtl_II"]
        ax.plot(x, y, marker, color=colour, mfc="none", label=label)
    answers = (("", "*", 14, BLUE, "the map"), ("records_", "D", 8, VERMILION, "the records"))
    for prefix, marker, points, colour, name in answers:
        if pd.notna(load := row.get(f"{prefix}rtl_II")):
            x = place.elevation_m / size
            ax.plot(x, load, marker, ms=points, color=colour, label=f"here, by {name}")
    ax.set(
        xlabel=f"Elevation ({length})", ylabel=f"Category II load ({place.unit})", ylim=(0, None)
    )
    legend(ax, loc="center left", bbox_to_anchor=(1, 0.5))
    return labelled(figure, place.simulated)
