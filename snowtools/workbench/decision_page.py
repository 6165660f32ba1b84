"""The part of a record's view that takes a reviewer's decisions on its winters."""

import ipywidgets

from snowtools.errors import InputError
from snowtools.maxima.decisions import Decision
from snowtools.maxima.decisions_file import HeldDecisions, decisions_about, read_decisions
from snowtools.records import Record
from snowtools.workbench.page import Page, Visit
from snowtools.workbench.winters import Winters
from snowtools.workbench.words import markup


class DecisionPage(Page):
    """A subclass sets `winters` and `chosen` as it draws, and shows the panel `question`."""

    def __init__(self, visit: Visit, **controls: ipywidgets.Widget) -> None:
        self.decisions: HeldDecisions | None = None
        self._awaiting_reason: list[Decision] = []
        # By station, the checksum of the record on which the page's decisions were made.
        self._decided_on: dict[str, str] = {}
        self.winters: Winters | None = None
        self.chosen = (0, 0)  # the first and last winter whose days are shown
        self.question = self.panel("st-card", "st-asking")
        super().__init__(visit, **controls)

    def decide(self, made: list[Decision]) -> None:
        record, held = self._shown().record, self.decisions or HeldDecisions()
        if self._made_on_another(record):
            stale = read_decisions(self._decisions_at(record.station.id) or HeldDecisions())
            held = held.deciding([each._replace(decision="") for each in stale])
        self._decided_on[record.station.id] = record.source.sha256
        self.hold(held.deciding(made))

    def ask_reason(self, removals: list[Decision], what: str) -> None:
        """Nothing is removed until `on_reason` has been told why."""
        self._awaiting_reason = removals
        self.question.html = markup("record").reason(what)

    def on_reason(self, reason: str) -> None:
        if not reason.strip():
            raise InputError("Give the reason for the removal. The report shows it to the checker.")
        if self._awaiting_reason:
            self.decide([each._replace(reason=reason) for each in self._awaiting_reason])

    def on_cancel(self, _value: str = "") -> None:
        self._awaiting_reason, self.question.html = [], ""

    def on_apply_anyway(self, _value: str) -> None:
        self._decided_on.clear()
        self.refresh()

    def hold(self, decisions: HeldDecisions | None) -> None:
        self.decisions = decisions
        self.refresh()

    def on_decide(self, verdict: str) -> None:
        first, last = self.chosen
        made = self._shown().whole(range(first, last + 1), verdict)
        if verdict == "remove":
            self.ask_reason(
                made, f"winter {first}" if first == last else f"winters {first} to {last}"
            )
        else:
            self.decide(made)

    def on_remove_readings(self, _value: str) -> None:
        winter = self.chosen[0]
        self.ask_reason(self._shown().suspect_readings(winter), f"the suspect days of {winter}")

    def on_remove_suspect(self, _value: str) -> None:
        self.ask_reason(self._shown().whole(self._shown().suspect, "remove"), "the suspect winters")

    def on_undo_all(self, _value: str) -> None:
        self.decide([each._replace(decision="") for each in self._shown().decisions])

    def _decisions_at(self, *stations: str) -> HeldDecisions | None:
        return self.decisions and decisions_about(self.decisions, stations)

    def _made_on_another(self, record: Record) -> bool:
        """Whether its decisions were made on another file, which has a station of the same name."""
        station, checksum = record.station, record.source.sha256
        other = not station.network and self._decided_on.get(station.id, checksum) != checksum
        return other and self._decisions_at(station.id) is not None

    def _shown(self) -> Winters:
        if self.winters is None:
            raise InputError("No record is shown.")
        return self.winters

    def _decisions_file(self) -> bytes:
        return (self.decisions or HeldDecisions()).content

    def _load_decisions(self, name: str, content: bytes) -> None:
        def load() -> None:
            read_decisions(HeldDecisions(content, name))  # A bad file replaces nothing.
            self._decided_on.clear()
            self.hold(HeldDecisions(content))

        self.attempt(load)
