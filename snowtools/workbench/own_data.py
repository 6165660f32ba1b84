"""The view of the user's own file, which asks about whatever the file leaves open."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import ipywidgets

from snowtools.datasets import load_records, read_bytes
from snowtools.datasets.loading import files_in
from snowtools.errors import InputError
from snowtools.loads.methods import METHODS
from snowtools.maxima import WinterRules
from snowtools.records import Network, Record
from snowtools.records.preview import preview
from snowtools.records.questions import AskingFlag, Question, UnclearInputError
from snowtools.views.controls import choice, text_box
from snowtools.views.explorer import Explorer, View
from snowtools.views.upload import Upload
from snowtools.workbench.answers import Answers
from snowtools.workbench.overview import Overview
from snowtools.workbench.page import Shared, Visit
from snowtools.workbench.record_page import RecordPage
from snowtools.workbench.region_request import OwnStations
from snowtools.workbench.starter import at_hand
from snowtools.workbench.words import markup


def own_data_explorer(path: str = "kutahya") -> Explorer:
    """Show the loads of your own file, in the same view as a station's.

    Upload a file, or type a path; whichever was given last is used. Where the file is ambiguous,
    the view asks, over a preview, which column, quantity and unit to read, and what a
    code or an unknown word means.

    Parameters
    ----------
    path : str, default "kutahya"
        The file, folder or station id with which the view opens. "kutahya" is a bundled example.

    Returns
    -------
    ipywidgets.Widget
        The view, to be displayed in a notebook. ``view.result`` is the `DesignLoads` that it shows.

    Examples
    --------
    >>> own_data_explorer("kutahya").result.table["site"].item()
    'Kütahya'
    """
    return OwnDataPage(path)


class OwnDataPage(RecordPage):
    # The path is not in the address: a link must not make the page read a file.
    prefix = "own"

    def __init__(self, path: str = "kutahya", visit: Visit = None) -> None:
        self.answers = Answers()
        self._question: Question | None = None
        self._read: tuple[object, Network] | None = None
        self._record: Record | None = None
        self._understood = self.panel()
        self.overview = Overview(self, self.on_site)
        upload = Upload().add_class("st-primary")
        typed = text_box("Or a path or station id", str(path), "file, folder or USW00023062")
        for source in (upload, typed):  # Before the page's own observers, so that it draws once.
            source.observe(self._use_only, "value")
        super().__init__(
            visit, upload=upload, path=typed.add_class("st-search"), site=choice("Site", [])
        )

    def load(self) -> None:
        lacking = "Kütahya is a real record that comes with snowtools. The other views need more."
        self.starter.offer(lacking * bool(self.visit and not at_hand("national_loads.csv")))

    def join(self, shared: Shared) -> None:
        shared.stations = self.shared.stations
        super().join(shared)

    def sections(self) -> tuple[list[ipywidgets.Widget], ...]:
        lead, more, body = super().sections()
        return lead, more, [self.overview.card, *body]

    def finders(self) -> tuple[list[ipywidgets.Widget], list[ipywidgets.Widget]]:
        return [*map(self.controls.get, ("upload", "path", "site")), self._understood], []

    def record_for(self, values: dict[str, Any]) -> Record:
        site, show = self.controls["site"], markup("own_data")
        site.layout.display = "none"
        self._understood.html = show.understood("", self.answers, {})
        network = self._network(values["upload"], values["path"])
        records = {record.station.id: record for record in network.records}
        if list(site.options) != list(records):
            with self.held():
                site.options = list(records)
                site.value = next(iter(records))
        site.layout.display = None if len(records) > 1 else "none"
        self._record = record = records[site.value]
        self._understood.html = show.understood(preview(record), self.answers, network.failures)
        self._question = next((f.question for f in record.flags if isinstance(f, AskingFlag)), None)
        return record

    def draw(self, **values: Any) -> View:
        """A heading that is not wholly understood gives its loads, with the question below them."""
        self._record = None
        try:
            view = super().draw(**values)
        finally:  # One station without loads does not hide the others.
            self._show_stations(values)
        if self._question:
            self.answer.html += self._asked(self._question)
        return view

    def _show_stations(self, values: dict[str, Any]) -> None:
        if not (self._record and self._read and len((network := self._read[1]).records) > 1):
            self.shared.stations = None
            self.overview.hide()
            return
        choices = self._for_all_records(self._choices(values, self._record))
        self.shared.stations = OwnStations(
            network, choices.rules or WinterRules(), choices.decisions
        )
        self.overview.show(network, choices, self._record.station.id)

    def on_site(self, site: str) -> None:
        if site in self.controls["site"].options:  # Colorado's method also lists merged sites.
            self.set(site=site)

    def on_overview(self, _value: str) -> None:
        self.overview.asked_for = self.shared.stations.network
        self.refresh()

    def on_study(self, _value: str) -> None:
        assert self.visit
        chosen = {name: self.controls[name].value for name in ("method", "conversion")}
        if chosen["method"] not in METHODS:  # A plain fit is no method of a study.
            del chosen["method"]
        self.visit("committee", study="own", state="", **chosen)

    def _asked(self, question: Question) -> str:
        return markup("own_data").question(question, self.answers.steps(question), self.answers)

    def inputs(self) -> dict[str, Any]:
        assert self._read is not None
        given = (
            self._read[1] if self.controls["upload"].value else _path(self.controls["path"].value)
        )
        return {"inputs": given, **self.answers.options()}

    def all_records(self) -> Sequence[Record]:
        assert self._read is not None
        return self._read[1].records

    def cautions(self, method: str) -> list[str]:
        sites = len(self.controls["site"].options)
        if method != "colorado" or sites == 1:
            return []
        return [
            f"This site is fitted alone here. Colorado's method merges and pools all {sites:,} "
            "sites in the report, the Excel file and the CSV file, so their loads can differ."
        ]

    def _network(self, upload: tuple[str, bytes] | None, path: str) -> Network:
        if upload is None and not path.strip():
            raise InputError("Upload a file, or type a path or a station id.")
        options = self.answers.options()
        key = upload or (path, _stamp(_path(path))), options
        if self._read is None or self._read[0] != key:
            if upload:
                self._read = key, read_bytes(upload[1], upload[0], **options)
            else:
                self._read = key, load_records(_path(path), **options)
        return self._read[1]

    def _show_error(self, error: Exception) -> None:
        super()._show_error(error)
        if isinstance(error, UnclearInputError):
            self._question = error.question
            self.answer.html = self._asked(error.question)

    def on_answer(self, value: str) -> None:
        if self._question is not None:
            self.answers = self.answers.with_answer(self._question, *value.split(":", 1))
            self.refresh()

    def on_ask_again(self, _value: str) -> None:
        self.answers = Answers()
        self.refresh()

    def _use_only(self, change: Any) -> None:
        """A new file has its own answers."""
        if not change["new"]:
            return
        self.answers = Answers()
        with self.held():
            if change["owner"] is self.controls["upload"]:
                self.controls["path"].value = ""
            else:
                self.controls["upload"].value = None


def _path(typed: str) -> str:
    return typed.strip().strip('"')


def _stamp(path: str) -> list[tuple[Path, int]]:
    """Changes when the file, or any file in the folder, is saved again."""
    try:
        given = Path(path).expanduser()
        files = files_in(given) if path and given.is_dir() else [given]
        return [(file, file.stat().st_mtime_ns) for file in files]
    except (OSError, ValueError, RuntimeError):
        return []
