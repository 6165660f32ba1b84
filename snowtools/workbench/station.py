"""The view of a station, chosen by name or on a map."""

import base64
from typing import Any

import ipywidgets
import numpy as np

from snowtools.drawing.style import BLUE, ORANGE
from snowtools.maxima.decisions_file import HeldDecisions
from snowtools.records import Record
from snowtools.views.controls import search_box
from snowtools.views.explorer import Explorer, View
from snowtools.views.map import UNITED_STATES, Extent, Map, around, located, ring
from snowtools.views.plot import Click, label_text
from snowtools.workbench.collection import StationCollection
from snowtools.workbench.neighbours import neighbours_html
from snowtools.workbench.page import Shared, Visit, box
from snowtools.workbench.record_page import RecordPage
from snowtools.workbench.words import markup


def station_explorer() -> Explorer:
    """Show a station's loads, and let its record be questioned winter by winter.

    The loads are those of ``snowtools loads --method pooled --interval 0.9``, or of any other
    method. A click on a winter shows its days, and offers to keep it, or to remove it for a reason.
    These decisions save to and load from the decisions file. With no records on this machine, the
    stations are simulated and labelled so.

    Returns
    -------
    ipywidgets.Widget
        The view, to be displayed in a notebook. ``view.set(station="Algona")`` moves its
        controls, and ``view.result`` is the `DesignLoads` that it shows.

    Examples
    --------
    >>> view = station_explorer()
    >>> view.set(method="national", units="kPa")
    >>> view.result.units
    'kPa'
    """
    return StationPage()


class StationPage(RecordPage):
    prefix = "station"
    linked = ("station", *RecordPage.linked)

    def __init__(self, visit: Visit = None) -> None:
        self.map, self._key = Map("Map of the stations", self._pick), self.panel()
        self._extent: Extent = UNITED_STATES
        self._id = self._clicked = ""
        self._neighbours = self.panel()
        super().__init__(
            visit, station=search_box("Station, town or id", [], "").add_class("st-search")
        )

    def load(self) -> None:
        self.collection = collection = StationCollection()
        placed = collection.placed
        self._points = located(placed["latitude"], placed["longitude"]) | {
            "marker.size": 6,
            "marker.color": (placed["network"] == "snotel").to_numpy(float),
            "marker.symbol": np.where(placed["network"] == "snotel", "triangle-up", "circle"),
            "marker.colorscale": [[0, ORANGE], [1, BLUE]],
            "marker.cmin": 0,
            "marker.cmax": 1,
            "text": list(map(label_text, placed["label"])),
            "hoverinfo": "text",
        }
        if not placed["here"].all():
            self._points["marker.opacity"] = np.where(placed["here"], 1, 0.3)
        self._key.html = markup("record").map_key(collection.stations["here"])
        self.starter.offer("These stations are simulated." * collection.simulated)
        self.controls["station"].options = list(collection.stations["label"])
        self._usual["station"] = self.controls["station"].value = collection.first
        self._show_map([], [])

    def finders(self) -> tuple[list[ipywidgets.Widget], list[ipywidgets.Widget]]:
        return [self.controls["station"]], [self.map, self._key]

    def sections(self) -> tuple[list[ipywidgets.Widget], ...]:
        lead, controls, cards = super().sections()
        card = box([self._neighbours], "st-card", "st-result", "st-neighbours")
        cards.insert(cards.index(self._record_cards) + 1, card)
        return lead, controls, cards

    def draw(self, **values: Any) -> View:
        view = super().draw(**values)
        self._neighbours.html = neighbours_html(self.collection, self._shown(), self.chosen[0])
        return view

    def record_for(self, values: dict[str, Any]) -> Record:
        record = self.collection.record(self.collection.id_of(values["station"]))
        station = record.station
        known = int(np.isfinite(station.latitude + station.longitude))
        place = [station.latitude] * known, [station.longitude] * known
        if known and station.id not in (self._id, self._clicked):  # A click leaves the map be.
            self._extent = around(*place, 2.0)
        self._id = station.id
        self._show_map(*place)
        return record

    def inputs(self) -> dict[str, Any]:
        return {"inputs": self.result.records[0] if self.collection.simulated else self._id}

    def join(self, shared: Shared) -> None:
        super().join(shared)
        shared.observe(self._follow, "decisions")
        self._follow()

    def _follow(self, _change: object = None) -> None:
        if self.shared.decisions != self.decisions:
            self.hold(self.shared.decisions)

    def hold(self, decisions: HeldDecisions | None) -> None:
        super().hold(decisions)
        self.shared.decisions = decisions
        if not self.visit:  # Among tabs, the workbench keeps them for all its views.
            self.address.kept = base64.b64encode(decisions.content).decode() if decisions else ""

    def recall(self, kept: str) -> None:
        self.hold(HeldDecisions(base64.b64decode(kept)))

    def on_choose(self, station: str) -> None:
        self.set(station=station)

    def on_country(self, _value: str) -> None:
        self._extent = UNITED_STATES
        self.refresh()

    def _show_map(self, latitude: list[float], longitude: list[float]) -> None:
        self.map.show_within(
            self._extent,
            watermark="Simulated" * self.collection.simulated,
            stations=self._points,
            chosen=ring(latitude, longitude),
        )

    def _pick(self, click: Click) -> None:
        if click.trace == "stations":
            self._clicked, label = self.collection.placed[["id", "label"]].iloc[click.point]
            self.set(station=label)
