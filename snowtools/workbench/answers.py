"""The user's answers about an ambiguous file, and the options of the readers that they make."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from snowtools.records.quantities import QUANTITIES
from snowtools.records.questions import Question

_UNITS = {
    "depth": ("mm", "cm", "m", "in", "ft"),
    "swe": ("mm", "cm", "m", "in", "kg/m2"),
    "load": ("kPa", "psf", "kg/m2", "Pa"),
}
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_CODES = {"no_snow_codes": "no snow", "trace_codes": "a trace", "missing_codes": "missing"}
_ROLES = QUANTITIES | {"date": "date", "site": "station's name"}


class Step(NamedTuple):
    """One row of choices: their labels by value."""

    about: str
    prompt: str
    choices: dict[str, str]
    chosen: str = ""


@dataclass(frozen=True)
class Answers:
    """`draft` holds the part of an answer that the readers cannot take until it is whole."""

    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    date_order: str = ""
    codes: dict[str, str] = field(default_factory=dict)  # the option under which each is given
    override_file: bool = False
    draft: dict[str, str] = field(default_factory=dict)

    def options(self) -> dict[str, Any]:
        units = ",".join(f"{quantity}={unit}" for quantity, unit in self.units.items())
        given = {
            "columns": self.columns,
            "input_units": units,
            "date_order": self.date_order,
            "override_file": self.override_file,
            **{name: [code for code in self.codes if self.codes[code] == name] for name in _CODES},
        }
        return {name: value for name, value in given.items() if value}

    def in_words(self) -> list[str]:
        return [
            *(
                f"“{heading}” is the {_ROLES.get(role, role)}"
                for role, heading in self.columns.items()
            ),
            *(f"the {_ROLES.get(role, role)} is in {unit}" for role, unit in self.units.items()),
            *([f"dates are written {_ORDERS[self.date_order]}"] if self.date_order else []),
            *(f"{code} means {_CODES[name]}" for code, name in self.codes.items()),
            *(["the file's own units are wrong"] if self.override_file else []),
        ]

    def steps(self, question: Question) -> list[Step]:
        """What to ask: the rows that are answered, and then the next."""
        if step := _single_step(question):
            return [step]
        steps, known = [], question.quantity
        if question.about == "column":
            prompt = f"Which column holds the {_ROLES.get(known, known) or 'snow'}?"
            choices = {heading: heading for heading in question.choices}
            steps.append(Step("column", prompt, choices, self.draft.get("column", "")))
            if known or not steps[0].chosen:
                return steps
        elif not question.column:
            choices = {"": "all of them, each a site"} | {h: h for h in question.headings if h}
            steps.append(Step("column", "Which column?", choices, self.draft.get("column", "")))
        quantity = self._quantity(question)
        subject = self.draft.get("column") or question.column
        subject = f"“{subject}”" if subject else "the table"
        if question.about != "unit" or not known:
            steps.append(Step("quantity", f"What does {subject} hold?", QUANTITIES, quantity))
        if quantity and question.about != "column":
            units = question.choices if question.about == "unit" and known else _UNITS[quantity]
            prompt = f"In what unit is the {_ROLES.get(quantity, quantity)}?"
            steps.append(Step("unit", prompt, {unit: unit for unit in units}))
        return steps

    def with_answer(self, question: Question, about: str, value: str) -> "Answers":
        drafted = replace(self, draft=self.draft | {about: value})
        quantity, settled = drafted._quantity(question), replace(self, draft={})
        if about == "order":
            return replace(settled, date_order=value)
        if about == "code":
            return replace(settled, codes=self.codes | {question.choices[0]: value})
        if about == "confirm":
            return replace(settled, columns=self.columns | {question.quantity: value})
        if about == "true unit":
            units = self.units | {question.quantity: value}
            return replace(settled, units=units, override_file=value != question.choices[0])
        if about == "unit":
            column = {quantity: self.draft["column"]} if self.draft.get("column") else {}
            return replace(
                settled, columns=self.columns | column, units=self.units | {quantity: value}
            )
        if question.about == "column" and quantity and "column" in drafted.draft:
            return replace(settled, columns=self.columns | {quantity: drafted.draft["column"]})
        return drafted

    def _quantity(self, question: Question) -> str:
        return self.draft.get("quantity", question.quantity)


def _single_step(question: Question) -> Step | None:
    """For the questions that one answer settles."""
    if question.about == "date order":
        choices = {order: _ORDERS.get(order, order) for order in question.choices}
        return Step("order", "How are the dates written?", choices)
    if question.about == "code":
        return Step("code", f"What does {question.choices[0]} mean?", _CODES)
    if question.about == "contradiction":
        return Step("true unit", "Which unit is right?", {unit: unit for unit in question.choices})
    if question.about == "words":
        prompt = (
            f"Is it the {QUANTITIES[question.quantity]} on the ground, and not new snow or a mean?"
        )
        return Step("confirm", prompt, {question.column: "Yes, it is"})
    return None
