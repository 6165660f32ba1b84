"""The view of a place: the study's map beside the records, and why the stations differ."""

import re
from functools import cache
from typing import TYPE_CHECKING, Any

import ipywidgets
import pandas as pd

from snowtools.datasets.fetching import failure_summary, fetch
from snowtools.datasets.normals import NORMAL_GRIDS
from snowtools.errors import DataUnavailableError, InputError, SnowtoolsError
from snowtools.mapping import Location, PlaceError
from snowtools.mapping.gazetteer import find_place, nearest_town
from snowtools.mapping.progress import Progress
from snowtools.studies.national.map import site_tables
from snowtools.studies.national.map.model import RESEARCH_ONLY, NationalMap
from snowtools.studies.national.map.place import AT_HAND, OffTheMapError, PlaceLoads, loads_at
from snowtools.units import parse_elevation
from snowtools.views.controls import choice, text_box, units_choice
from snowtools.views.download import DownloadButton
from snowtools.views.explorer import Explorer, View
from snowtools.views.map import UNITED_STATES, Extent, Map, around, position_of
from snowtools.views.plot import Click, Plot
from snowtools.workbench import place_plots
from snowtools.workbench.collection import StationCollection, listed_near
from snowtools.workbench.page import ChoiceError, Page, Visit, box
from snowtools.workbench.starter import at_hand
from snowtools.workbench.title_block import TitleFields
from snowtools.workbench.words import height_text, markup

if TYPE_CHECKING:
    from snowtools.studies.national.map.inputs import MapInputs

_NEAREST = 25
_THOUSANDS = re.compile(r"^\s*([1-9]\d?),(\d{3})(?!\d)")
_FILES: tuple[str, ...] = ("national_loads.csv", "ecoregions_level3.geojson", "prism_elevation.rda")
_FILES += tuple(name.removeprefix("pinned/") for name in NORMAL_GRIDS.values())


def place_explorer(inputs: "MapInputs | None" = None) -> Explorer:
    """Show the site study at a town, at coordinates or at a click on the map.

    The loads are those of ``snowtools site``: the national study's map beside what the records
    nearby give. Below them stand the stations against elevation, and why they differ from the map.

    Parameters
    ----------
    inputs : MapInputs, optional
        The sites, regions and elevation grid to map. By default they are the national study's; if
        those are not on this machine, the view offers to download them.

    Returns
    -------
    ipywidgets.Widget
        The view, to be displayed in a notebook. ``view.set(place="Bozeman, MT",
        elevation="4820 ft")`` moves its controls.

    References
    ----------
    Bean et al. (2021), The 2020 National Snow Load Study, ch. 7.
    """
    return PlacePage(inputs)


class PlacePage(Page):
    prefix = "place"
    linked = ("place", "elevation", "model", "units")
    follows = ("decisions", "proposal")

    def __init__(self, inputs: "MapInputs | None" = None, visit: Visit = None) -> None:
        self._given, self._clicked = inputs, ""
        self._extent: Extent = UNITED_STATES
        self._map = Map("Map of the study's sites", self._pick, anywhere=True).add_class("st-tall")
        self._profile = Plot("The nearby stations' loads against elevation").add_class("st-tall")
        self._guess, self._why = self.panel("st-result"), self.panel("st-card", "st-result")
        self._records, self.title = self.panel("st-card", "st-result"), TitleFields()
        self._offered: set[str] = set()  # the stations that an error offers
        place = text_box("Town or coordinates", "Denver, CO", "Bozeman, MT  or  45.68, -111.04")
        elevation = text_box("Elevation", "", "4820 ft or 1470 m")
        place.observe(self._forget_elevation, "value")
        super().__init__(
            visit,
            place=place.add_class("st-search"),
            elevation=elevation.add_class("st-search"),
            units=units_choice(),
            model=choice("Model", {"best, with an interval": "best", "the study's": "rgam"}),
        )

    def load(self) -> None:
        self._stations = cache(StationCollection)
        self._lacking = self._given is None and not at_hand(*_FILES)
        self.starter.offer("There is no map to read." * self._lacking)
        simulated = self._given is not None and self._given.simulated
        # Invented sites are not worth the wait for the best model.
        self._usual["model"] = self.controls["model"].value = "rgam" if simulated else "best"

    def sections(self) -> tuple[list[ipywidgets.Widget], ...]:
        show = markup("place")
        cards = [
            box([self.text(show.map_caption()), self._map], "st-card"),
            box([self.text(show.profile_caption()), self._profile], "st-card", "st-result"),
        ]
        place, elevation, units, model = self.controls.values()
        self._plots = box(cards, "st-pair")
        self._plots.layout.display = "none"  # until there is a map
        self.actions = {
            "report": DownloadButton("Report (HTML)", "site.html", self._report),
            "excel": DownloadButton("Excel", "site.xlsx", lambda: self._exported(".xlsx")),
            "csv": DownloadButton("CSV", "site.csv", lambda: self._exported(".csv")),
        }
        actions = box(self.actions.values(), "st-actions", "st-downloads")
        return (
            [place, elevation, self._guess],
            [units, model, actions, self.text(show.about(RESEARCH_ONLY))],
            [self._plots, self._records, self._why, self.title.card(self)],
        )

    def draw(self, place: str, elevation: str, units: str, model: str) -> View:  # type: ignore[override]
        if view := self._by_proposal_alone(place, elevation, units):
            return view
        if self._lacking:
            raise DataUnavailableError(
                "The loads at a place need the national study's sites. Until you have them, open "
                "Your data, which works with a bundled record or with your own."
            )
        national_map = self._fitted(model)
        self._plots.layout.display = None
        try:
            found = self._loads(place, self._metres(elevation, units), national_map, units)
        except SnowtoolsError:
            self.controls["elevation"].placeholder = "4820 ft or 1470 m"
            place_plots.show_map(self._map, national_map, None, self._extent, units)
            raise
        location = found.location
        assert location is not None
        if place != self._clicked:  # A click leaves the map where it is.
            reach = found.nearest["distance_km"][: place_plots.NUMBERED].max() / 35  # degrees
            self._extent = around([location.latitude], [location.longitude], max(reach, 0.3))
        show, row, proposal = markup("place"), found.loads.iloc[0], self.shared.proposal
        proposed = proposal and proposal.loads_at(row, units)
        name = _name_of(location)
        self.answer.html = show.answer(found, row, name, site_tables, proposal, proposed)
        self._records.html = show.records(found, site_tables, bool(self.visit))
        self._guess.html = show.guess(found)
        self.controls["elevation"].placeholder = (
            f"a guess: {height_text(found.elevation_m, units)}" * found.elevation_guessed
        )
        place_plots.show_map(self._map, national_map, found, self._extent, units)
        place_plots.show_profile(self._profile, found)
        linked = self.visit and not found.simulated
        records = self._stations().labels_at(found.nearest) if linked else [""] * _NEAREST
        self._why.html = show.why(found, records)
        return View(None, f"{found} The nearest stations:", found.nearest.loc[:4, :"unit"], found)

    def _by_proposal_alone(self, place: str, elevation: str, units: str) -> View | None:
        """Without the national map, a study of the user's own stations may cover the place."""
        proposal = self.shared.proposal
        study = getattr(proposal, "study", None)
        if study is None or (study._model.area.in_conterminous_us and not self._lacking):
            return None
        try:
            location = find_place(place)
        except SnowtoolsError:  # The site study has the better message.
            return None
        position = {"latitude": location.latitude, "longitude": location.longitude}
        if not study._model.area.contains(**position):
            return None
        if (metres := self._metres(elevation, units)) is None:
            raise InputError(f"The committee's proposal covers {location}. Give its elevation.")
        loads = proposal.loads_at(pd.Series(position | {"elevation_m": metres}), units)
        if loads is None:
            return None
        self.answer.html = markup("place").proposal_alone(location, metres, proposal, loads, units)
        self._plots.layout.display = "none"
        self._records.html = self._why.html = self._guess.html = ""
        return View(None, f"{location}, by the committee's proposal:", loads.to_frame().T)

    def _metres(self, elevation: str, units: str) -> float | None:
        elevation = _THOUSANDS.sub(r"\1\2", elevation)  # as the page itself writes them
        if re.fullmatch(r"-?[\d.]+", elevation.strip()):
            # The unit is written in, so that a change of units cannot change the height.
            elevation = f"{elevation.strip()} {'ft' if units == 'psf' else 'm'}"
            with self.held():
                self.controls["elevation"].value = elevation
        return parse_elevation(elevation) if elevation.strip() else None

    def _loads(
        self, place: str, metres: float | None, fitted: NationalMap, units: str
    ) -> PlaceLoads:
        if not place.strip():
            raise InputError("Type a town or coordinates, or click the map.")
        try:
            options = {"units": units, "nearest": _NEAREST, "decisions": self.shared.decisions}
            return loads_at(place, None, metres, national_map=fitted, records=AT_HAND, **options)
        except OffTheMapError as error:
            if error.location is None or not self.visit:
                raise
            offer = listed_near(error.location, "The map covers only the conterminous US. ")
            self._offered = set(getattr(offer, "choices", {}).values())
            raise offer from error
        except PlaceError as error:
            raise ChoiceError.among_places(error) from error

    def _fitted(self, model: str) -> NationalMap:
        def fit(progress: Progress) -> NationalMap:
            def show(share: float, step: str) -> None:
                progress(share, f"Fitting the national map, once only: {step}")

            return NationalMap.cached(
                model, inputs=self._given, progress=None if self._given else show
            )

        return self.background.result(model, fit)

    def on_choose(self, place: str) -> None:
        if place in self._offered:
            self.on_station(place)
        else:
            self.set(place=place)

    def on_fetch_records(self, _value: str) -> None:
        self.add_class("st-busy")
        try:
            problem = failure_summary(fetch(self.result.records.absent, progress=False))
        finally:
            self.refresh()
        if problem:
            raise DataUnavailableError(problem)

    def on_committee(self, _value: str) -> None:
        assert self.visit
        self.visit("committee")

    def on_guess(self, _value: str) -> None:
        self.set(elevation="")

    def on_country(self, _value: str) -> None:
        self._extent, self._clicked = UNITED_STATES, self.controls["place"].value
        self.refresh()

    def on_station(self, station: str) -> None:
        assert self.visit
        self.visit("station", station=station)

    def _site_study(self) -> PlaceLoads:
        if self.result is None:
            raise InputError("There is no site study here. Use the proposal's own downloads.")
        return self.result

    # The report's module is slow to import, and the first picture does not need it.
    def _report(self) -> str:
        from snowtools.report.page import TitleBlock
        from snowtools.studies.national.map.site_report import site_report

        return site_report(self._site_study(), TitleBlock(**self.title.values()))

    def _exported(self, suffix: str) -> bytes:
        from snowtools.studies.national.map.site_report import site_export

        return site_export(self._site_study(), suffix)

    def _pick(self, click: Click) -> None:
        self._clicked = "{:.4f}, {:.4f}".format(*position_of(click))
        self.set(place=self._clicked)

    def _forget_elevation(self, _change: Any) -> None:
        with self.held():
            self.controls["elevation"].value = ""


def _name_of(location: Location) -> str:
    if location.name:
        return location.name
    town, km = nearest_town(location.latitude, location.longitude)
    return f"Near {town.name}" if km < 50 else str(location)
