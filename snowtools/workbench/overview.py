"""All of the user's stations in one list and on one map, above the view of the chosen one."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import ipywidgets
import pandas as pd

from snowtools.errors import SnowtoolsError
from snowtools.loads.stations import design_loads
from snowtools.records import Network
from snowtools.reliability import targeted_loads
from snowtools.units import load_factor
from snowtools.views.map import Map, around, coloured, load_ticks, located, ring
from snowtools.views.plot import Click, label_text
from snowtools.workbench.page import Page, box
from snowtools.workbench.record_loads import Choices, usual_scenario
from snowtools.workbench.words import load_text, markup

_FITTED_UNASKED = 200  # More stations than these take too long to fit at every change.


class Overview:
    """`choose` takes a station's id. The list calls the page's `on_site` and `on_overview`."""

    def __init__(self, page: Page, choose: Callable[[str], None]) -> None:
        self._page, self._choose = page, choose
        self.asked_for: Network | None = None
        self._list = page.panel("st-listing", "st-overview")
        self.map = Map("Map of your stations", self._pick)
        self._map_card = box([self.map], "st-card")
        self.card: ipywidgets.Widget = box(
            [box([self._list], "st-card"), self._map_card], "st-pair"
        )
        self.hide()

    def hide(self) -> None:
        self.card.layout.display = "none"

    def show(self, network: Network, choices: Choices, chosen: str) -> None:
        show, linked, units = markup("own_data"), bool(self._page.visit), choices.units
        positions = (each.station.latitude + each.station.longitude for each in network.records)
        is_fitted = len(network.records) <= _FITTED_UNASKED or network is self.asked_for
        is_mapped = is_fitted and any(map(math.isfinite, positions))
        self.card.layout.display = None
        self._map_card.layout.display = None if is_mapped else "none"
        (self.card.remove_class if is_mapped else self.card.add_class)("st-alone")
        if not is_fitted:
            self._list.html = show.unfitted(len(network.records), linked)
            return
        result = _fitted(network, replace(choices, scenario=usual_scenario(choices.method)))
        if isinstance(result, SnowtoolsError):
            self._list.html = markup("parts").cautions([str(result)])
            self._map_card.layout.display = "none"
            return
        solved = targeted_loads(result.distribution, choices.scenario)[:, 1] / load_factor(units)
        table = result.table
        table = table.assign(rtl_II=pd.Series(solved, table.index).where(table["rtl_II"].notna()))
        self._list.html = show.overview(table, units, chosen, linked)
        self._placed = placed = table.dropna(subset=["latitude", "longitude"])
        if len(placed):
            self._show_map(placed, units, placed[placed["site"] == chosen], result.simulated)

    def _show_map(
        self, placed: pd.DataFrame, units: str, chosen: pd.DataFrame, simulated: bool
    ) -> None:
        place, loads = (placed["latitude"], placed["longitude"]), placed["rtl_II"].to_numpy(float)
        pairs = zip(placed["site"], loads, strict=True)
        words = [f"{label_text(site)}: {load_text(load, units)} {units}" for site, load in pairs]
        colours = coloured(loads, "Viridis", load_ticks(units), f"Category II ({units})", log=True)
        self.map.show_within(
            around(*place, 0.3),
            watermark="Simulated data" * simulated,
            stations=located(*place)
            | colours
            | {"marker.size": 9, "text": words, "hoverinfo": "text"},
            chosen=ring(chosen["latitude"], chosen["longitude"]),
        )

    def _pick(self, click: Click) -> None:
        if click.trace == "stations":
            self._choose(self._placed["site"].iloc[click.point])


@lru_cache(4)
def _fitted(network: Network, choices: Choices) -> Any:
    """The DesignLoads, or the error that refused them."""
    try:
        return design_loads(network, **choices.arguments())
    except SnowtoolsError as error:
        return error
