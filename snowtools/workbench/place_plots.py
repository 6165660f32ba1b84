"""The two plots of a place: the map around it, and its stations against elevation."""

from functools import lru_cache
from typing import Any

import numpy as np

from snowtools.mapping.towns import us_towns
from snowtools.studies.national.map.model import NationalMap
from snowtools.studies.national.map.place import PlaceLoads
from snowtools.units import length_unit, load_factor
from snowtools.views.map import (
    UNITED_STATES,
    Extent,
    Map,
    coloured,
    load_ticks,
    located,
    relief,
    watermarked,
)
from snowtools.views.plot import Plot, band, label_text
from snowtools.workbench.words import site_name

NUMBERED = 5  # the stations that the explanation speaks of
_PLACE = {"mode": "markers", "marker.symbol": "star", "marker.size": 17, "marker.color": "#D55E00"}
_PLACE |= {"marker.line.color": "#fff", "marker.line.width": 1}


def show_map(
    plot: Map, national_map: NationalMap, found: PlaceLoads | None, extent: Extent, units: str
) -> None:
    traces = {"sites": _sites(national_map, units)}
    if extent != UNITED_STATES:
        traces["towns"] = _towns(extent)
    if found is not None:
        first, row = found.nearest[:NUMBERED], found.loads.iloc[0]
        traces["numbers"] = located(first["latitude"], first["longitude"]) | {
            "mode": "text",
            "text": [f" <b>{number + 1}</b>" for number in range(len(first))],
            "textposition": "middle right",
            "hoverinfo": "skip",
        }
        traces["place"] = located(row["latitude"], row["longitude"]) | _PLACE
        traces["place"]["hoverinfo"] = "skip"
    watermark = "Simulated data" * national_map.simulated
    plot.show_within(extent, watermark=watermark, under=_relief(national_map), **traces)


@lru_cache(2)
def _relief(national_map: NationalMap) -> dict[str, Any] | None:
    return None if national_map.simulated else relief(*national_map.ground.cells)


def _towns(extent: Extent) -> dict[str, Any]:
    """The largest in view, as many as can be named without touching each other or the middle."""
    west, east, south, north = extent
    towns = us_towns()
    x, y = (
        (towns["longitude"] - west) / (east - west),
        (towns["latitude"] - south) / (north - south),
    )
    taken, rows = [(0.5, 0.5)], []
    for row in np.flatnonzero(x.between(0, 1) & y.between(0, 1)):
        here = x.iloc[row], y.iloc[row]
        if all(abs(here[0] - a) > 0.3 or abs(here[1] - b) > 0.12 for a, b in taken):
            taken.append(here)
            rows.append(row)
    named = towns.iloc[rows]
    return located(named["latitude"], named["longitude"]) | {
        "mode": "text",
        "text": list(map(label_text, named["name"])),
        "textposition": "top center",
        "textfont.size": 11,
        "textfont.style": "italic",
        "opacity": 0.75,
        "hoverinfo": "skip",
    }


@lru_cache(4)
def _sites(national_map: NationalMap, units: str) -> dict[str, Any]:
    sites = national_map.load_map.sites
    loads, (factor, length) = sites["rtl_II"].to_numpy() / load_factor(units), length_unit(units)
    return (
        located(sites["latitude"], sites["longitude"])
        | coloured(loads, "Viridis", load_ticks(units), f"Category II load ({units})", log=True)
        | {
            "marker.size": 8,
            "marker.line.width": 0,
            "text": [label_text(site_name(name)) for name in sites["name"]],
            "hover.0": loads,
            "hover.1": sites["elevation_m"].to_numpy() / factor,
            "hovertemplate": f"<b>%{{text}}</b><br>%{{customdata[0]:.3~r}} {units} at "
            f"%{{customdata[1]:,.0f}} {length}<extra></extra>",
        }
    )


def show_profile(plot: Plot, found: PlaceLoads) -> None:
    units, stations, profile = found.unit, found.nearest, found.profile
    factor, length = length_unit(units)
    heights, reading = profile["elevation_m"].to_numpy() / factor, f"%{{y:.3~r}} {units}"
    at = f"{reading} at %{{x:,.0f}} {length}"
    traces: dict[str, Any] = {}
    if "rtl_II_lower" in profile:
        traces["interval"] = band(heights, profile["rtl_II_lower"], profile["rtl_II_upper"])
    traces["map"] = {
        "name": "The map here",
        "x": heights,
        "y": profile["rtl_II"].to_numpy(),
        "mode": "lines",
        "line.color": "#0072B2",
        "hovertemplate": f"The map here: {at}<extra></extra>",
    }
    far = stations["distance_km"].to_numpy() / (1.609344 if units == "psf" else 1)
    traces["stations"] = {
        "name": "The study's sites",
        "x": stations["elevation_m"].to_numpy() / factor,
        "y": stations["rtl_II"].to_numpy(),
        "mode": "markers+text",
        "text": [str(n + 1) if n < NUMBERED else "" for n in range(len(stations))],
        "textposition": "top center",
        "marker.color": "#667",
        "marker.size": np.interp(far, [far.min(), far.max() + 1e-9], [12, 5]),
        "hover.0": [label_text(site_name(name)) for name in stations["name"]],
        "hover.1": far,
        "hovertemplate": f"<b>%{{customdata[0]}}</b><br>{at}<br>%{{customdata[1]:.1f}} "
        f"{'miles' if units == 'psf' else 'km'} away<extra></extra>",
    }
    if found.records and len(used := found.records.used):
        traces["records"] = {
            "name": "Records",
            "x": used["elevation_m"].to_numpy() / factor,
            "y": used["rtl_II"].to_numpy(float),
            "mode": "markers",
            "marker.symbol": "triangle-up-open",
            "marker.size": 9,
            "marker.color": "#009E73",
            "text": [label_text(site_name(name)) for name in used["name"]],
            "hovertemplate": f"<b>%{{text}}</b>, by its record<br>{at}<extra></extra>",
        }
    traces["place"] = _PLACE | {
        "name": "This place",
        "x": [found.elevation_m / factor],
        "y": [float(found.loads["rtl_II"].item())],
        "hovertemplate": f"This place: {at}<extra></extra>",
    }
    layout = {
        "xaxis.title.text": f"Elevation ({length})",
        "xaxis.tickformat": ",",
        "yaxis.title.text": f"Category II load ({units})",
        "yaxis.rangemode": "tozero",
        "uirevision": f"{found.location} {units}",
        "annotations": watermarked("Simulated data" * found.simulated),
    }
    plot.show(layout, **traces)
