"""The Committee view's study of a region: towns first, then zones, and the files to take away."""

import io
import zipfile
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

import ipywidgets
import pandas as pd

from snowtools.errors import DataUnavailableError, InputError, SnowtoolsError
from snowtools.loads.methods import METHODS
from snowtools.mapping.load_map import OK
from snowtools.mapping.towns import search_key
from snowtools.maxima import WinterRules
from snowtools.reliability import Scenario
from snowtools.views.controls import choice, text_box
from snowtools.views.download import DownloadButton
from snowtools.views.explorer import View
from snowtools.views.panel import Panel
from snowtools.views.plot import Click
from snowtools.workbench.own_files import KINDS, OwnFiles
from snowtools.workbench.page import Page, box
from snowtools.workbench.record_loads import CONVERSION_CHOICES, LABELS
from snowtools.workbench.region_request import StudyRequest, in_years, within_period
from snowtools.workbench.starter import at_hand
from snowtools.workbench.title_block import TitleFields
from snowtools.workbench.words import markup
from snowtools.workbench.zone_map import ZoneMap

if TYPE_CHECKING:
    from snowtools.region.study import RegionStudy

_ROWS, _MORE_ROWS = 10, 40
_TABLE = "table"
_IN_FORCE = {
    "the national study": "national",
    "50-year load × 1.6": "50-year",
    "New Hampshire, 2002": "new-hampshire",
    "your table": _TABLE,
}
_FACTORS = {"by its heading": 0.0, "1.0": 1.0, "1.5": 1.5, "1.6": 1.6}
_DOWNLOADS = {
    "towns.csv": "Towns (CSV)",
    "report.html": "Report (HTML)",
    "counties.csv": "Counties (CSV)",
    "comparison.csv": "Comparison (CSV)",
    "stations.csv": "Stations (CSV)",
    "map.pdf": "Map (PDF)",
    "map.png": "Map (PNG)",
    "zones.geojson": "Zones (GeoJSON)",
    "loads.nc": "Grid (NetCDF)",
}
_PLACE = ["name", "latitude", "longitude", "elevation_m"]


class RegionSheet:
    """The page holds its `controls` among its own, and shows its `cards` while it is in use."""

    def __init__(self, page: Page) -> None:
        self.page, self.files = page, OwnFiles(self._use_file)
        self._rows, self._order, self._chosen = _ROWS, "population", ""
        self._towns = pd.DataFrame()
        search = text_box("Find a town", "", "a town or a county").add_class("st-find")
        search.continuous_update = True
        self.controls = {
            "method": choice("Method", {LABELS[key]: key for key in LABELS if key in METHODS}),
            "conversion": choice("Depth to load", CONVERSION_CHOICES),
            "winters": text_box("Winters", "", "all, 1991-2020, last 30"),
            "flagged": choice("Flagged stations", {"mapped": True, "left out": False}),
            "against": choice("Loads in force", _IN_FORCE),
            "against_factor": choice("Their load factor", _FACTORS),
            "search": search,
        }
        self.actions = {
            name: DownloadButton(label, name, partial(self._file, name))
            for name, label in _DOWNLOADS.items()
        } | {"study.zip": DownloadButton("All files (ZIP)", "study.zip", self._archive)}
        self.map, self.title = ZoneMap(self._pick), TitleFields()
        self._listing, self._town = self._panel("st-listing"), self._panel("st-card", "st-town")
        self._caption, self._evidence, self._loaded = (self._panel() for _ in range(3))
        self._listing.add_class("st-towns")
        self._list_files()

    def _panel(self, *classes: str) -> Panel:
        def act(action: str, value: str) -> None:
            self.page.attempt(lambda: getattr(self, f"on_{action}")(value))

        return Panel(act, *classes)

    def cards(self) -> ipywidgets.Widget:
        show, text = markup("region"), self.page.text
        towns = box([self.controls["search"], self._listing], "st-card")
        zones = box([self._caption, self.map], "st-card")
        downloads = [text(show.downloads_caption()), box(self.actions.values(), "st-files")]
        left = box([towns, self._town, box(downloads, "st-card")], "st-stack")
        pair = box([left, zones], "st-pair", "st-loose")
        below = box([self._evidence], "st-card"), self.title.card(self.page)
        return box([pair, *below], "st-cards", "st-result")

    def files_card(self) -> ipywidgets.Widget:
        """It stays when the study fails, since a file may be the cause or the remedy."""
        buttons = [button for kind, button in self.files.buttons.items() if kind != "against"]
        return box([self._loaded, box(buttons, "st-files")], "st-card")

    def request(self, values: dict[str, Any]) -> StudyRequest:
        own, shared = values["study"] == "own", self.page.shared
        area = self.files.path("area") or values["state"]
        if own and shared.stations is None:
            raise InputError("First give a file or folder of several stations under Your data.")
        if not own and not at_hand("national_loads.csv"):
            raise DataUnavailableError("A study of a state's records needs the starter set.")
        if not own and not area:
            raise InputError("Choose a state, or load an outline under Your files.")
        winters = in_years(values["winters"].strip())
        with self.page.held():
            self.controls["winters"].value = winters
        kinds = ["towns", "elevation"] + ["positions"] * own
        return StudyRequest(
            area=area,
            flagged=values["flagged"],
            units=values["units"],
            records=shared.stations.network if own else None,
            method=values["method"],
            conversion=values["conversion"] or None,
            rules=within_period(shared.stations.rules if own else WinterRules(), winters),
            decisions=shared.stations.decisions if own else shared.decisions,
            files=tuple((kind, path) for kind in kinds if (path := self.files.path(kind))),
        )

    def fitted(self, request: StudyRequest) -> "RegionStudy":
        try:
            return self.page.background.result(request, request.study)
        except InputError as error:
            raise InputError(self.files.by_name(str(error))) from error

    def draw(self, request: StudyRequest, scenario: Scenario, values: dict[str, Any]) -> View:
        fitted, show = self.fitted(request), markup("region")
        from snowtools.region import findings  # It has been imported aside by now.

        compared, problem = self._compared(fitted, values["against"], values["against_factor"])
        load = f"rtl_{values['category']}"
        study = _proposed(compared, scenario, values["units"], load)
        self._towns = towns = _town_rows(study, load)
        found = _ordered(_matching(towns, values["search"]), self._order, load)
        chosen = towns[towns["key"] == self._chosen]
        evidence = _evidence(study)
        self.page.answer.html = show.answer(
            study, values["category"], described(request), findings.comparison(study), problem
        ) + show.cautions(list(map(self.files.by_name, evidence["cautions"])))
        self._listing.html = show.listing(
            study, found[: self._rows], len(found), load, self._order, self._chosen
        )
        self._town.html = show.town(study, chosen, bool(self.page.visit)) if len(chosen) else ""
        self._caption.html = show.map_caption(study)
        self._evidence.html = show.evidence(study, evidence["accuracy"])
        self.map.show_study(study, towns, load, chosen)
        for name in _DOWNLOADS:
            self.actions[name].layout.display = None if name in study.file_names else "none"
        text = "\n".join(["Simulated data."] * study.simulated + findings.summary(study))
        shown = ["name", "elevation_m", load, f"{load}_lower", f"{load}_upper", "unit", "status"]
        return View(None, text, found[shown][: self._rows], study)

    def _compared(self, fitted: "RegionStudy", against: str, factor: float) -> tuple[Any, str]:
        """With the loads in force; or without them and with the reason why."""
        if against == "national" and not fitted._model.area.in_conterminous_us:
            with self.page.held():
                against = self.controls["against"].value = "50-year"
        if against != _TABLE:
            factor = 0.0
        elif not (against := self.files.path("against")):
            return fitted, f"Upload your table of the loads in force. {KINDS['against'][1]}."
        try:
            return _with_loads_in_force(fitted, against, factor or None), ""
        except SnowtoolsError as error:
            return fitted, f"Nothing is compared. {self.files.by_name(str(error))}"

    def pin(self) -> None:
        """The proposal's towns become the table of loads in force."""
        study = self.page.result
        towns = study.towns.drop_duplicates("name", keep=False)[["name", "rtl_II", "snow_factor"]]
        content = towns.rename(columns={"rtl_II": f"rtl_II_{study.units}"}).to_csv(index=False)
        self.files.keep("against", "the pinned proposal", content.encode())

    def on_order(self, order: str) -> None:
        self._order = order
        self.page.refresh()

    def on_more(self, _value: str) -> None:
        self._rows += _MORE_ROWS
        self.page.refresh()

    def on_town(self, key: str) -> None:
        self._chosen = key
        self.page.refresh()

    def on_visit(self, key: str) -> None:
        assert self.page.visit
        town = self._towns[self._towns["key"] == key].iloc[0]
        place = f"{town['latitude']:.5f}, {town['longitude']:.5f}"
        # A town may need a case study for its elevation's sake, which must not pass as known.
        elevation = f"{town['elevation_m']:.1f} m" if town["status"] == OK else ""
        self.page.visit("place", place=place, elevation=elevation)

    def on_remove(self, kind: str) -> None:
        del self.files.paths[kind]
        self._use_file(kind)

    def _use_file(self, kind: str) -> None:
        self._list_files()
        chosen = {"against": _TABLE if kind in self.files.paths else "national"}
        self.page.set(**(chosen | {"against_factor": 0.0} if kind == "against" else {}))

    def _list_files(self) -> None:
        self._loaded.html = markup("region").files(KINDS, self.files.paths)

    def _pick(self, click: Click) -> None:
        if click.trace == "towns":
            self.on_town(self._towns["key"].iloc[click.point])

    def _file(self, name: str) -> bytes:
        return self.page.result.file(name, **self.title.values())

    def _archive(self) -> bytes:
        study, content = self.page.result, io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            for name in study.file_names:
                archive.writestr(name, self._file(name))
        return content.getvalue()


def described(request: StudyRequest) -> str:
    """The method, conversion and period in words."""
    first, last = request.rules.first_winter, request.rules.last_winter
    ends = [f"from {first}"] * bool(first) + [f"to {last}"] * bool(last)
    parts = [
        f"{LABELS[request.method]} method",
        " ".join(["winters" if ends else "all winters", *ends]),
    ]
    parts += [f"{request.conversion} conversion"] * bool(request.conversion)
    parts += ["without flagged stations"] * (not request.flagged)
    return ", ".join(parts + ["with your decisions on winters"] * bool(request.decisions))


# A study works its tables out once. These hand back the same study while its choices stay.
@lru_cache(4)
def _with_loads_in_force(fitted: "RegionStudy", against: str, factor: float | None) -> Any:
    study = fitted.replace(against=against, against_factor=factor)
    _ = study.comparison  # A table is matched with the towns only now.
    return study


@lru_cache(4)
def _proposed(study: "RegionStudy", scenario: Scenario, units: str, load: str) -> "RegionStudy":
    return study.replace(scenario=scenario, units=units, load=load)


@lru_cache(4)
def _evidence(study: "RegionStudy") -> dict[str, list[str]]:
    from snowtools.region import findings

    cautions = [*findings.cautions(study), *study._model.notes]
    return {"cautions": cautions, "accuracy": findings.accuracy(study)}


@lru_cache(4)
def _town_rows(study: "RegionStudy", load: str) -> pd.DataFrame:
    """The towns. For Category II, those that are compared stand as the comparison has them."""
    towns, compared = study.towns, study.comparison
    if compared is not None and load == "rtl_II":
        others = towns[_PLACE + list(towns.columns.difference(compared.columns))]
        compared = compared.merge(others.drop_duplicates(_PLACE), "left", _PLACE)
        rest = towns[~towns["name"].map(search_key).isin(compared["name"].map(search_key))]
        towns = pd.concat([compared, rest], ignore_index=True) if len(rest) else compared
        people = study.towns.groupby("name")["population"].max()
        towns["population"] = towns["population"].fillna(towns["name"].map(people))
    county = towns["county"].fillna("") if "county" in towns else ""
    keys = [f"{name} {y:.4f} {x:.4f} {z:.0f}" for name, y, x, z in towns[_PLACE].to_numpy()]
    words = (towns["name"] + " " + county).map(search_key)
    return towns.assign(county=county, key=keys, words=words)


def _matching(towns: pd.DataFrame, typed: str) -> pd.DataFrame:
    return towns[[search_key(typed) in words for words in towns["words"]]] if len(towns) else towns


def _ordered(towns: pd.DataFrame, order: str, load: str) -> pd.DataFrame:
    """By name; or the largest first, and for a change the largest either way."""
    column = order if order in towns else load
    if column in ("name", "beta"):
        return towns.sort_values(column, kind="stable")
    return towns.sort_values(column, key=abs, ascending=False, kind="stable")
