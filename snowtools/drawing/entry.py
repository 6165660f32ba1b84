"""One figure or table of a study: what it draws from, and what it depends on.

A study's `gallery` modules list theirs in ENTRIES. The gallery, the lessons and the interactive
views all draw them through `Entry.on`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from snowtools.drawing.parameters import Parameter
from snowtools.drawing.style import labelled
from snowtools.errors import SettingError

# "ERA5" can be drawn, but the gallery has no picture of it: the data needs the user's account.
Basis = Literal["real data", "printed table", "equations", "simulation", "ERA5", "not drawn"]


class Exhibit(NamedTuple):
    """A figure or a table. A view shows `text`, and any table beside a figure, under it."""

    figure: Figure | None = None
    text: str = ""
    table: pd.DataFrame | None = None


Draw = Callable[..., Figure | pd.DataFrame | Exhibit]


@dataclass(frozen=True, eq=False)
class Source:
    """The data behind some entries.

    real: what the gallery draws from; raises DataUnavailableError if it is absent.
    example: what a lesson draws from, if not `real`: quick, and simulated if it must be.
    own: makes the same kind of data from a user's records or results, which `takes` names.
    settings: the values of the parameters with which a user's result was made.
    """

    real: Callable[[], Any]
    example: Callable[[], Any] | None = None
    _: KW_ONLY
    own: Callable[[Any], Any] | None = None
    takes: str = ""
    settings: Callable[[Any], Mapping[str, Any]] = lambda _data: {}


@dataclass(frozen=True, eq=False)
class Entry:
    """`draw` takes the data of `source`, if there is one, and each parameter by its name.

    note: how ours is made, where that is not the paper's way; or why it is not drawn.
    disagrees: where ours does not show what the paper's shows.
    stand_in: names the places shown where they are not the study's; it is printed on the figure.
    fixed: why there is no control, or none but the units.
    """

    study: str  # a key of STUDIES
    label: str  # "Figure 6.1", "Table A.4"
    title: str
    basis: Basis
    draw: Draw | None = None
    source: Source | None = None
    parameters: Sequence[Parameter] = ()
    _: KW_ONLY
    note: str = ""
    disagrees: str = ""
    stand_in: str = ""
    fixed: str = ""

    @property
    def is_ours(self) -> bool:
        """Whether we add it to what the paper has; it is then labelled by its subject."""
        return not self.label.startswith(("Figure", "Table", "Appendix", "Section"))

    def __str__(self) -> str:
        return f"{self.label} of the {self.study} study" if self.study else self.label

    def on(self, given: Any = None) -> "Drawing":
        """Ready to draw from a user's records or results; with none, from the lessons' data."""
        if self.draw is None:
            raise SettingError(f"{self} is not redrawn. {self.note}")
        source = self.source
        if given is None:
            return self.on_data(source and (source.example or source.real)())
        if not (source and source.own):
            raise SettingError(f"{self} is not drawn from records or results. Leave them out.")
        data = source.own(given)
        return self.on_data(data, source.settings(data))

    def on_real_data(self) -> "Drawing":
        return self.on_data(self.source and self.source.real())

    def on_data(self, data: Any, made_with: Mapping[str, Any] | None = None) -> "Drawing":
        made_with = made_with or {}
        offered = {
            each.name: each.fitted_to(data, made_with.get(each.name))
            for each in self.parameters
            if each.applies(data)
        }
        start = {name: made_with.get(name, each.value) for name, each in offered.items()}
        return Drawing(self, data, offered, start)


@dataclass(frozen=True, eq=False)
class Drawing:
    """An entry with its data. Call it with the parameters that are to differ from `start`."""

    entry: Entry
    data: Any
    parameters: dict[str, Parameter]
    start: dict[str, Any]  # the paper's values, or those with which the data was made

    @property
    def simulated(self) -> bool:
        return holds_simulated(self.data)

    def values(self, **changes: Any) -> dict[str, Any]:
        for name in changes.keys() - self.parameters.keys():
            if any(each.name == name for each in self.entry.parameters):
                raise SettingError(
                    f"The data given has settled {name} already. Leave {name} out, or give the "
                    "records that the result was made from."
                )
            known = ", ".join(self.parameters) or "none"
            raise SettingError(f"{self.entry} has no parameter {name!r}. It has: {known}.")
        values = self.start | changes
        return {name: self.parameters[name].checked(value) for name, value in values.items()}

    def __call__(self, **changes: Any) -> Exhibit:
        assert self.entry.draw
        data = () if self.entry.source is None else (self.data,)
        drawn = self.entry.draw(*data, **self.values(**changes))
        if isinstance(drawn, pd.DataFrame):
            drawn = Exhibit(table=drawn.copy())
        elif isinstance(drawn, Figure):
            drawn = Exhibit(drawn)
        if drawn.figure is not None:
            labelled(drawn.figure, self.simulated)
        elif drawn.table is not None and self.simulated:
            return drawn._replace(table=_marked_simulated(drawn.table))
        return drawn


def _marked_simulated(table: pd.DataFrame) -> pd.DataFrame:
    """With a column `data`. The paper's own rows, beside ours, are not simulated."""
    printed = table["source"] == "paper" if "source" in table else False
    return table.assign(data=np.where(printed, "printed", "simulated").tolist())


def holds_simulated(data: Any) -> bool:
    """Whether any part of a record, a result, a table, or a collection of them is simulated."""
    if isinstance(data, Mapping):
        data = list(data.values())
    if isinstance(data, tuple | list):
        return any(map(holds_simulated, data))
    if isinstance(data, pd.DataFrame):
        return "simulated" in data and bool(data["simulated"].any())
    return bool(getattr(getattr(data, "source", data), "simulated", False))


class Entries(list[Entry]):
    """One study's entries, declared in the order of its paper."""

    def __init__(self, study: str) -> None:
        super().__init__()
        self.study = study

    def add(
        self,
        label: str,
        title: str,
        basis: Basis,
        source: Source | None = None,
        parameters: Sequence[Parameter] = (),
        **remarks: str,
    ) -> Callable[[Draw], Entry]:
        """A decorator that makes an Entry of the function that draws it, and lists it."""

        def listed(draw: Draw) -> Entry:
            entry = Entry(self.study, label, title, basis, draw, source, parameters, **remarks)
            self.append(entry)
            return entry

        return listed

    def printed(
        self, label: str, title: str, table: Callable[[], pd.DataFrame], note: str = ""
    ) -> None:
        """A table as the paper prints it."""
        self.add(label, title, "printed table", note=note, fixed="it is as printed")(table)

    def omitted(self, label: str, title: str, why: str) -> None:
        self.append(Entry(self.study, label, title, "not drawn", note=why))
