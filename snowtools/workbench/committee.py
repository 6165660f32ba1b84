"""The committee's view: a proposal's loads at the national study's sites, or in a region."""

import dataclasses
from collections.abc import Mapping
from functools import cache
from typing import Any

import ipywidgets
import pandas as pd

from snowtools.datasets.national_sites import national_sites
from snowtools.datasets.simulated import simulated_sites
from snowtools.errors import InputError, SnowtoolsError
from snowtools.reliability.scenario import CATEGORIES, PRESETS, Scenario
from snowtools.reliability.scenario_file import scenario_entries
from snowtools.units import load_factor
from snowtools.views.controls import button, choice, units_choice
from snowtools.views.download import DownloadButton
from snowtools.views.explorer import Explorer, View
from snowtools.views.plot import Click
from snowtools.views.upload import loading_button
from snowtools.workbench.assumptions import (
    OTHER_ASSUMPTIONS,
    Assumptions,
    assumption_controls,
    put_on_controls,
)
from snowtools.workbench.background import StillWorkingError
from snowtools.workbench.collection import StationCollection
from snowtools.workbench.comparison import Committee, Comparison, in_units, moving_most
from snowtools.workbench.comparison_map import SHOWN, ComparisonMap
from snowtools.workbench.page import Page, Shared, Visit, box, heading
from snowtools.workbench.proposal import RegionProposal, SitesProposal
from snowtools.workbench.region_sheet import RegionSheet, described
from snowtools.workbench.starter import at_hand
from snowtools.workbench.words import markup, state_name

_ROWS, _MORE_ROWS = 10, 40
_BASELINE = "baseline."
_STUDIES = {"the national study": "", "the state's records": "records", "your stations": "own"}


def committee_explorer() -> Explorer:
    """Show what a proposal does to the loads at the national study's sites, or in one state.

    The view opens on the national study, whose sites are all solved again as a control moves.
    Without the study's table, the sites are simulated and labelled so.

    ``view.set(state="CO", study="records", winters="last 30")`` makes the study of `region_study`
    instead, with towns, zones and downloads. In a notebook it runs aside and shows its progress;
    when it has ended, ``view.result`` is the `RegionStudy`.

    Returns
    -------
    ipywidgets.Widget
        The view, to be displayed in a notebook. ``view.set(beta=3.25)`` moves its controls.

    References
    ----------
    Bean et al. (2021), The 2020 National Snow Load Study, §2.2.

    Examples
    --------
    >>> view = committee_explorer()
    >>> view.set(beta=3.25)
    >>> "Category II loads change by +" in view.view.text
    True
    """
    return CommitteePage()


class CommitteePage(Page):
    prefix = "committee"
    linked = (
        *("category", "state", "units", "shown", "listing", "order", "site"),
        *("study", "method", "conversion", "winters", "flagged", "against", "against_factor"),
    )
    follows = ("decisions", "stations")

    def __init__(self, visit: Visit = None) -> None:
        self.baseline = self.proposal = self._loaded = Assumptions()
        self._rows = _ROWS
        self.map = ComparisonMap(self._pick)
        self._listing, self._site = self.panel("st-listing"), self.panel("st-card", "st-site")
        self._origin, self.region = self.panel(), RegionSheet(self)
        super().__init__(
            visit,
            **assumption_controls(),
            **self.region.controls,
            study=choice("Loads from", _STUDIES),
            category=choice("Risk category", CATEGORIES, "II"),
            state=choice("State", {"All states": ""}),
            units=units_choice(),
            shown=choice("The map shows", SHOWN),
            # These three are set by clicks on the table and the map.
            listing=choice("The list", ("sites", "states", "assumptions")),
            order=choice("The order", ("difference", "change", "baseline", "proposal")),
            site=ipywidgets.Text(),
        )

    def load(self) -> None:
        real = at_hand("national_loads.csv", "national_fits.rds", "ecoregions_level3.geojson")
        self._stations = cache(StationCollection)
        sites = national_sites() if real else simulated_sites()
        self.committee = Committee(sites.assign(simulated=not real))
        self.starter.offer("" if real else "These sites are simulated.")
        states = sorted((state_name(code), code) for code in sites["state"].unique() if code)
        self.controls["state"].options = [("All states", ""), *states]
        self.controls["state"].value = ""

    def join(self, shared: Shared) -> None:
        shared.proposal = self.shared.proposal
        super().join(shared)

    def sections(self) -> tuple[list[ipywidgets.Widget], ...]:
        self.actions = {
            "pin": button("Pin as baseline", lambda: self.act("pin")),
            "reset": button("Back to baseline", lambda: self._take(self.baseline)),
            "save": DownloadButton("Save scenario", "scenario.toml", self._toml),
            "load": loading_button("Load scenario", self._load_scenario),
            "report": DownloadButton("Report (HTML)", "comparison.html", self._report),
            "sites": DownloadButton("Sites (CSV)", "comparison.csv", self._csv),
        } | self.region.actions
        controls = self.controls
        left = box([controls["shown"].add_class("st-wide"), self.map], "st-card")
        right = box([box([self._listing], "st-card"), self._site], "st-stack")
        self._sheets = box([left, right], "st-pair", "st-loose", "st-result"), self.region.cards()
        self._files = self.region.files_card()
        lead = [heading("Look at"), *map(controls.get, ("study", "state", "category", "units"))]
        upload = box([self.region.files.buttons["against"]], "st-files")
        self._own_table = box([upload, controls["against_factor"]], "st-stack", "st-close")
        lead += [controls["against"], self._own_table, heading("The proposal")]
        lead += map(controls.get, ("method", "conversion", "winters", "flagged", "beta"))
        others = [controls[name] for name in self.baseline.on_controls() if name != "beta"]
        buttons = [self.actions[name] for name in self.actions if name not in self.region.actions]
        self._show_sheet(region=False)
        return (
            lead,
            [*others, self._origin, box(buttons, "st-actions")],
            [*self._sheets, self._files],
        )

    def draw(self, **values: Any) -> View:
        is_region = bool(values["study"])
        self._show_controls(is_region, values["against"] == "table")
        self.proposal = self._loaded.moved_to(values)
        pinned = self.baseline != Assumptions()
        origin = markup("committee").origin
        self._origin.html = origin(is_region, PRESETS, pinned, _without_controls(self.proposal))
        view = self._draw_region(values) if is_region else self._draw_sites(values)
        self._show_sheet(region=is_region)  # Until now the earlier answer has stood, dimmed.
        return view

    def _show_controls(self, is_region: bool, has_table: bool) -> None:
        controls, actions = self.controls, self.actions
        names = "method", "conversion", "winters", "flagged", "against"
        _display(is_region, *map(controls.get, names), self._files)
        _display(is_region and has_table, self._own_table)
        _display(not is_region, controls["least_shape"], controls["most_shape"])
        _display(not is_region, actions["report"], actions["sites"])

    def _show_sheet(self, *, region: bool) -> None:
        _display(not region, self._sheets[0])
        _display(region, self._sheets[1])

    def _draw_region(self, values: dict[str, Any]) -> View:
        # The stations are fitted by the chosen method, which has its own shape limits.
        self.proposal = Assumptions(self.proposal.scenario)
        request = self.region.request(values)
        waiting = RegionProposal(self.proposal, described(request))
        try:
            view = self.region.draw(request, self.proposal.scenario, values)
        except StillWorkingError:
            self.shared.proposal = waiting
            raise
        self.shared.proposal = dataclasses.replace(waiting, study=view.result)
        return view

    def _draw_sites(self, values: dict[str, Any]) -> View:
        self.background.stop()
        units, show, proposal = values["units"], markup("committee"), self.proposal
        is_proposed = proposal != Assumptions() and not self.committee.simulated
        self.shared.proposal = SitesProposal(proposal, self.committee) if is_proposed else None
        comparison = self.committee.compare(
            self.baseline, proposal, values["category"], values["state"]
        )
        sites = in_units(comparison.sites, units)
        chosen = sites[sites["site"] == values["site"]] if values["site"] else sites[:0]
        self.map.show_comparison(comparison, sites, chosen, values["shown"], units)
        spreads = {
            name: comparison.spread(name) / (1 if name == "change" else load_factor(units))
            for name in ("change", "difference", "baseline", "proposal")
        }
        former = comparison.former_design() if values["shown"] == "beta_50" else ""
        self.answer.html = show.answer(comparison, spreads, units, former)
        # Before anything has moved, the heaviest loads lead.
        unmoved = not comparison.changed and values["order"] in ("difference", "change")
        order = "baseline" if unmoved else values["order"]
        table = self._listed(comparison, sites, values["listing"], order, units)
        self._listing.html = show.listing(
            comparison, table, values | {"order": order}, len(table) < len(sites)
        )
        self._site.html = self._site_card(comparison, chosen, units) if len(chosen) else ""
        lines = ["Simulated data."] * self.committee.simulated + comparison.headline(units)
        return View(None, "\n".join(lines), table, (comparison, units))

    def _show_error(self, error: Exception) -> None:
        super()._show_error(error)
        if not isinstance(error, StillWorkingError):
            self.background.stop()
            self.shared.proposal = None

    def _listed(
        self, comparison: Comparison, sites: pd.DataFrame, listing: str, order: str, units: str
    ) -> pd.DataFrame:
        if listing == "assumptions":
            by = "change" if order == "change" else "difference"
            return in_units(moving_most(comparison.effects, by), units)
        if listing == "states":
            sides = comparison.baseline, comparison.proposal
            everywhere = self.committee.compare(*sides, comparison.category)
            return in_units(moving_most(everywhere.by_state, order), units)
        return moving_most(sites, order).head(self._rows)

    def _site_card(self, comparison: Comparison, chosen: pd.DataFrame, units: str) -> str:
        before, after = (
            self.committee.loads(side)[chosen.index[0]] / load_factor(units)
            for side in (comparison.baseline, comparison.proposal)
        )
        rows = list(zip(CATEGORIES, before, after, strict=True))
        linked = bool(self.visit) and not self.committee.simulated
        record = self._stations().labels_at(chosen)[0] if linked else ""
        return markup("committee").site(chosen.iloc[0], rows, comparison, units, linked, record)

    def entries(self) -> dict[str, str]:
        # An impossible scenario leaves the last possible one in the address.
        return self.proposal.link() | self.baseline.link(_BASELINE) | super().entries()

    def restore(self, entries: Mapping[str, str]) -> None:
        own = {key: text for key, text in entries.items() if key not in self.linked}
        pinned = [key for key in own if key.startswith(_BASELINE)]
        baseline = Assumptions.from_link({key[len(_BASELINE) :]: own.pop(key) for key in pinned})
        self._take(Assumptions.from_link(own))
        self.baseline = baseline
        super().restore(entries)

    def on_pin(self, _value: str) -> None:
        _ = self.result  # Refuses while there is none.
        self.baseline = self.proposal
        if self.controls["study"].value:
            self.region.pin()
        else:
            self.refresh()

    def on_preset(self, name: str) -> None:
        self._take(Assumptions(Scenario.preset(name)))

    def on_study(self, study: str) -> None:
        self.set(study=study)

    def on_unpin(self, _value: str) -> None:
        self.baseline = Assumptions()
        self.refresh()

    def on_listing(self, listing: str) -> None:
        self.set(listing=listing)

    def on_order(self, order: str) -> None:
        self.set(order=order)

    def on_more(self, _value: str) -> None:
        self._rows += _MORE_ROWS
        self.refresh()

    def on_state(self, state: str) -> None:
        self.set(state=state, listing="sites")

    def on_site(self, site: str) -> None:
        self.set(site=site)

    def on_visit(self, site: str) -> None:
        assert self.visit
        row = self.committee.sites.set_index("site").loc[site]
        place = f"{row['latitude']:.4f}, {row['longitude']:.4f}"
        self.visit("place", place=place, elevation=f"{row['elevation_m']:.0f} m")

    def on_record(self, station: str) -> None:
        assert self.visit
        self.visit("station", station=station)

    def _pick(self, click: Click) -> None:
        if click.trace == "sites" and self.view:
            self.set(site=self.result[0].sites["site"].iloc[click.point])

    def _take(self, assumptions: Assumptions) -> None:
        with self.held():
            self._loaded = assumptions
            put_on_controls(assumptions, self.controls)
        self.refresh()

    def _load_scenario(self, name: str, content: bytes) -> None:
        def load() -> None:
            try:
                self._take(Assumptions.from_entries(scenario_entries(content)))
            except SnowtoolsError as error:
                raise InputError(f"{name} was not loaded. {error}") from error

        self.attempt(load)

    def _toml(self) -> str:
        _ = self.result  # Refuses while there is none.
        return self.proposal.toml()

    # The report's module brings matplotlib and cartopy, which the first picture does not need.
    def _report(self) -> str:
        from snowtools.workbench.comparison_report import comparison_html

        return comparison_html(*self.result)

    def _csv(self) -> str:
        from snowtools.workbench.comparison_report import comparison_csv

        return comparison_csv(*self.result)


def _display(shown: bool, *widgets: Any) -> None:
    for widget in widgets:
        widget.layout.display = None if shown else "none"


def _without_controls(proposal: Assumptions) -> list[str]:
    """Where the proposal differs from the study in ways that no control shows."""
    study, scenario = Assumptions(), proposal.scenario
    found = [
        f"{label.lower()} {proposal.value(name)}"
        for name, label in OTHER_ASSUMPTIONS.items()
        if proposal.value(name) != study.value(name)
    ]
    if scenario.betas != study.scenario.betas_around(scenario.betas[1]):
        found.append(f"targets of {', '.join(f'{beta:g}' for beta in scenario.betas)}")
    return found
