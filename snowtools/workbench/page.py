"""The frame of the workbench's views: controls at the side, the answer first, plots below."""

import threading
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import anywidget
import ipywidgets
import traitlets

from snowtools.errors import InputError
from snowtools.views.address import Address
from snowtools.views.controls import front_end
from snowtools.views.explorer import Explorer, View, error_text, summary_html
from snowtools.views.panel import Panel
from snowtools.workbench.background import Background, StillWorkingError
from snowtools.workbench.starter import StarterBanner
from snowtools.workbench.words import markup

if TYPE_CHECKING:
    from snowtools.mapping import PlaceError

# Among tabs: opens another view, by its prefix, with its controls at the given values.
Visit = Callable[..., None] | None


class Shared(traitlets.HasTraits):
    """What the views of one workbench have in common."""

    decisions = traitlets.Any(None)  # The HeldDecisions on the stations of the Station view.
    proposal = traitlets.Any(None)  # The Committee view's, from proposal.py, if it has one.
    stations = traitlets.Any(None)  # The OwnStations under Your data, if there are several.
    units = traitlets.Unicode()  # Empty until the user chooses.
    showing = traitlets.Unicode()  # The prefix of the view that is in sight.


class ChoiceError(InputError):
    """What was typed fits several things. `choices` maps their names to what to type for each."""

    def __init__(self, message: str, choices: Mapping[str, str]) -> None:
        super().__init__(message)
        self.choices = choices

    @classmethod
    def among_places(cls, error: "PlaceError") -> "ChoiceError":
        """A place's coordinates are shown only where its name is not enough."""
        names = [place.name for place in error.choices]
        labels = [str(p) if names.count(p.name) > 1 else p.name for p in error.choices]
        return cls(error.problem, dict(zip(labels, map(str, error.choices), strict=True)))


class Page(Explorer):
    """A subclass gives its controls, `sections` and `draw`, which fills its panels and plots.

    An element with `data-action="x"` in one of its panels calls the method `on_x(value)`. The
    controls in `linked` live in the address, under `prefix`. It is drawn again when the units, or
    the traits of `Shared` that it `follows`, have changed and it is in sight.
    """

    prefix: ClassVar[str]
    linked: ClassVar[tuple[str, ...]] = ()
    follows: ClassVar[tuple[str, ...]] = ()

    def __init__(self, visit: Visit, **controls: ipywidgets.Widget) -> None:
        self.visit, self.shared = visit, Shared()
        self.controls, self._held, self._lock = controls, True, threading.RLock()
        self._usual = {name: controls[name].value for name in self.linked}
        self.answer = self.panel("st-answer", "snowtools-summary")
        self.notice = self.panel("st-notice")
        self.progress = self.panel("st-card", "st-progress")
        self.background = Background(self._show_progress, self._refresh_when_free)
        self._outdated = False
        self.starter = StarterBanner(self._with_new_data)
        self.address = Address(
            self.prefix,
            lambda entries: self.attempt(lambda: self._restore(entries)),
            lambda kept: self.attempt(lambda: self.recall(kept)),
        )
        self.load()
        if entries := self.address.opened_with:
            self.attempt(lambda: self._restore(entries))
        super().__init__(self.draw, **controls)
        self.add_class("st-page")

    def load(self) -> None:
        """Read the data at hand; called again when more has been downloaded."""

    def join(self, shared: Shared) -> None:
        """Become one of a workbench's tabs."""
        self.shared, units = shared, self.controls["units"]
        if not shared.units and units.value != self._usual["units"]:  # From this view's own link.
            shared.units = units.value
        units.observe(lambda change: setattr(shared, "units", change["new"]), "value")
        shared.observe(self._catch_up, ["units", "showing", *self.follows])
        self._outdated = any(getattr(shared, name) for name in self.follows)
        self._catch_up({"name": "showing"})

    def _catch_up(self, change: Any) -> None:
        shared, units = self.shared, self.controls["units"]
        with self._lock:
            if shared.units not in ("", units.value):
                with self.held():
                    units.value = shared.units
                self._outdated = True
            self._outdated |= change["name"] in self.follows
            if self._outdated and shared.showing == self.prefix:
                self.refresh()

    def sections(self) -> tuple[list[ipywidgets.Widget], ...]:
        """The controls that lead, the other controls, and what stands under the answer."""
        raise NotImplementedError

    def draw(self, **values: Any) -> View:
        raise NotImplementedError

    def entries(self) -> dict[str, str]:
        """What the address holds: whatever is not as the page starts."""
        values = {name: self.controls[name].value for name in self.linked}
        return {name: _written(v) for name, v in values.items() if v != self._usual[name]}

    def restore(self, entries: Mapping[str, str]) -> None:
        for name in self.linked:
            if name in entries:
                self.controls[name].value = _read(self.controls[name], entries[name])

    def recall(self, kept: str) -> None:
        """Take back what was put in `address.kept` before a reload."""

    def panel(self, *classes: str) -> Panel:
        return Panel(self.act, *classes)

    def text(self, html: str) -> Panel:
        """A panel that never changes."""
        panel = self.panel()
        panel.html = html
        return panel

    def act(self, action: str, value: str = "") -> None:
        self.attempt(lambda: getattr(self, f"on_{action}")(value))

    def attempt(self, action: Callable[[], object]) -> None:
        """Do what the user asked for; if it is refused, say why and leave the page as it is."""
        self.notice.html = ""
        try:
            action()
        except Exception as error:  # The kernel would otherwise swallow it into a log.
            self.notice.html = markup("parts").notice(error_text(error))

    def on_dismiss(self, _value: str) -> None:
        """`attempt` has cleared the notice."""

    def refresh(self, _change: object = None) -> None:
        if self._held:
            return
        with self._lock:
            self.add_class("st-busy")
            self._outdated = False
            super().refresh()
            if not isinstance(self.error, StillWorkingError):
                self.progress.html = ""
                self.remove_class("st-working")
            self.address.entries = self.entries()
            self.remove_class("st-busy")

    def _refresh_when_free(self) -> None:
        with self._lock:
            self.refresh()

    def _show_progress(self, share: float, step: str) -> None:
        self.progress.html = markup("parts").working(step, share)

    def _restore(self, entries: Mapping[str, str]) -> None:
        try:
            with self.held():
                self.restore(entries)
        except ValueError as error:
            raise InputError(f"The link was not restored in full. {error}") from error
        finally:
            self.refresh()

    def _with_new_data(self) -> None:
        with self._lock:
            with self.held():
                self.attempt(self.load)
            self.refresh()

    def _arranged(self) -> list[ipywidgets.Widget]:
        lead, more, body = self.sections()
        side = box([box(lead, "st-lead"), box(more, "st-more")], "st-side")
        main = box([self.notice, self.progress, self.answer, box(body, "st-body")], "st-main")
        return [Watch(), self.address, self.starter, box([side, main], "st-columns")]

    def _show(self, view: View, notes: list[str]) -> None:
        self.remove_class("st-failed")
        simulated = view.text.startswith("Simulated")
        (self.add_class if simulated else self.remove_class)("st-simulated")

    def _show_error(self, error: Exception) -> None:
        if isinstance(error, StillWorkingError):  # Any earlier answer stays, dimmed.
            self.add_class("st-working")
            if self.answer.html and "st-failed" not in self._dom_classes:
                return
            self.answer.html = ""
        else:
            choices = getattr(error, "choices", {})
            self.answer.html = markup("parts").refusal(error_text(error), choices)
        self.add_class("st-failed")

    def _at_rest(self) -> dict[str, str]:
        return {"text/html": summary_html(self.view or View(text=str(self.error)))}


class Watch(anywidget.AnyWidget):
    """Warns when the kernel does not answer. It also brings the workbench's style sheet."""

    _esm = front_end("watch")
    _css = (Path(__file__).parent / "static" / "workbench.css").read_text(encoding="utf-8")

    def __init__(self) -> None:
        super().__init__(_dom_classes=("st-panel", "st-watch"))
        self.on_msg(lambda *_question: self.send({}))


def box(children: Iterable[ipywidgets.Widget], *classes: str) -> ipywidgets.Widget:
    return ipywidgets.Box(list(children), _dom_classes=classes)


def heading(text: str) -> ipywidgets.Widget:
    return ipywidgets.Label(text).add_class("st-heading")


def _written(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(value)
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _read(control: ipywidgets.Widget, text: str) -> Any:
    """The value that `_written` wrote. A slider would clip one that is out of range, unseen."""
    refusal = InputError(f"{control.description or 'A setting'} cannot be {text!r}.")
    if isinstance(control, ipywidgets.Text | ipywidgets.Combobox):
        return text
    if hasattr(control, "options"):
        options = [each[1] if isinstance(each, tuple) else each for each in control.options]
        several = isinstance(control.value, tuple)
        chosen = tuple(filter(None, text.split(","))) if several else (text,)
        by_text = {_written(option): option for option in options}
        if not set(chosen) <= set(by_text):
            raise refusal
        return chosen if several else by_text[text]
    try:
        number = type(control.value)(text)
    except ValueError:
        raise refusal from None
    if not control.min <= number <= control.max:
        raise refusal
    return number
