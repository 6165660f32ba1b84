"""The four views that `snowtools app` serves."""

import importlib
from collections.abc import Mapping
from typing import Any

import ipywidgets

from snowtools.maxima.decisions_file import HeldDecisions
from snowtools.views.address import Address, entries_opened_with
from snowtools.views.explorer import as_html, error_text
from snowtools.workbench.page import Page, Shared
from snowtools.workbench.starter import at_hand
from snowtools.workbench.words import for_page

# By their prefix in the address: each tab's title, module and class.
_PAGES = {
    "place": ("Place", "place", "PlacePage"),
    "station": ("Station", "station", "StationPage"),
    "own": ("Your data", "own_data", "OwnDataPage"),
    "committee": ("Committee", "committee", "CommitteePage"),
}


def workbench_tabs() -> ipywidgets.Widget:
    """Show the whole workbench: a place, a station, your own data and the committee's view.

    Returns
    -------
    ipywidgets.Tab
        The tabs, to be displayed in a notebook. Each view is built when it is first opened.
    """
    return Tabs()


class Tabs(ipywidgets.Tab):
    def __init__(self) -> None:
        self.pages: dict[str, Page] = {}
        self._address = Address("workbench", self._restore, self._recall)
        self.shared = Shared()
        self.shared.observe(self._keep, "decisions")
        sheets = [ipywidgets.VBox([ipywidgets.Label("Loading…")]) for _ in _PAGES]
        super().__init__(sheets, titles=[title for title, _, _ in _PAGES.values()])
        self.add_class("st-tabs")
        for sheet in sheets:
            sheet.add_class("st-sheet")
        # Tabs have no place for a widget of their own, so the first view carries it.
        self._unseen = [self._address]
        # Without data, the bundled record under "Your data" is the one real thing to show.
        first = {} if at_hand("national_loads.csv") else {"tab": "own"}
        self._restore(first | self._address.opened_with)
        self.observe(self._open, "selected_index")
        self.shared.observe(self._write_address, ["units", "showing"])
        self._open()

    def visit(self, name: str, **values: Any) -> None:
        self.selected_index = list(_PAGES).index(name)
        self.pages[name].set(**values)

    def _restore(self, entries: Mapping[str, str]) -> None:
        if entries.get("tab") in _PAGES:
            self.selected_index = list(_PAGES).index(entries["tab"])
        if entries.get("units") in ("psf", "kPa"):
            self.shared.units = entries["units"]

    def _write_address(self, _change: Any) -> None:
        entries = {"tab": self.shared.showing, "units": self.shared.units}
        self._address.entries = {key: value for key, value in entries.items() if value}

    def _keep(self, change: Any) -> None:
        self._address.kept = change["new"].text if change["new"] else ""

    def _recall(self, kept: str) -> None:
        self.shared.decisions = HeldDecisions(kept.encode("utf-8-sig"))

    def _open(self, _change: object = None) -> None:
        self.shared.showing = name = list(_PAGES)[self.selected_index]
        self._build(name)
        if name == "place" and entries_opened_with("committee"):  # Its proposal is in the link.
            self._build("committee")

    def _build(self, name: str) -> None:
        if name in self.pages:
            return
        _, module, kind = _PAGES[name]
        sheet = self.children[list(_PAGES).index(name)]
        try:
            page = getattr(importlib.import_module(f"snowtools.workbench.{module}"), kind)
            self.pages[name] = page(visit=self.visit)
            self.pages[name].join(self.shared)
        except Exception as error:  # The tab would otherwise be loading for ever.
            sheet.children = [ipywidgets.HTML(as_html(for_page(error_text(error))))]
            raise
        sheet.children = (*self._unseen, self.pages[name])
        self._unseen = []
