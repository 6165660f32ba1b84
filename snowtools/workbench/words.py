"""The pages' text: templates, loads as they are printed, and messages without their flags."""

import math
import re
from typing import Any

import jinja2

from snowtools.mapping.towns import state_names
from snowtools.units import length_unit

_COMMAND = re.compile(r"(?<![\w-])--[a-z]|`snowtools|\bsnowtools [a-z]+ -|SNOWTOOLS_[A-Z]")
_CAPITALS = re.compile(r"(?<![a-z])(?:[ns][ns]?[ew]|[ew][ns][ew]|ap|afb|nws|wso)\b", re.I)
# What the page offers in place of a flag or a command.
_ON_THE_PAGE = {
    "--season": "choose another season",
    "--no-coverage": "choose to use partial winters",
    "--source": "choose other readings",
    "--conversion": "choose another conversion",
    "--method": "choose another method",
    "`snowtools screen": "click a marked winter to review it",
}
# Those that have sites in the national study.
_PROVINCES = {
    "AB": "Alberta",
    "BC": "British Columbia",
    "MB": "Manitoba",
    "NB": "New Brunswick",
    "NS": "Nova Scotia",
    "ON": "Ontario",
    "QC": "Quebec",
    "SK": "Saskatchewan",
}


def for_page(message: str) -> str:
    """A message without the clauses that name a command or a flag, which a page has not."""
    return "\n".join(filter(None, map(_line, message.splitlines())))


def _line(line: str) -> str:
    if not _COMMAND.search(line):
        return line
    sentences = re.split(r"(?<=[.?]) (?=[A-Z`-])", line)
    return " ".join(filter(None, map(_sentence, sentences)))


def _sentence(sentence: str) -> str:
    if not _COMMAND.search(sentence):
        return sentence
    clauses, kept = re.split(r"(?<=[:;]) ", sentence.rstrip(".")), []
    for clause in clauses:
        if not _COMMAND.search(clause):
            kept.append(clause)
        elif remedy := next((ours for flag, ours in _ON_THE_PAGE.items() if flag in clause), ""):
            kept.append((remedy if kept else remedy.capitalize()) + ";" * clause.endswith(";"))
        elif kept and clause.endswith(";"):
            kept[-1] = kept[-1][:-1] + ";"
    text = " ".join(kept).rstrip(":;")
    return text + "." * (bool(text) and sentence.endswith("."))


def load_text(value: float, units: str, sign: str = "") -> str:
    """With the decimals that the command line prints."""
    return number_text(value, 1 if units == "psf" else 3, sign)


def number_text(value: float | None, decimals: int = 0, sign: str = "") -> str:
    if value is None or math.isnan(value):
        return "–"
    return f"{value:{sign}z,.{decimals}f}".replace("-", "−")


def height_text(metres: float, units: str) -> str:
    """In feet beside loads in psf, and in metres beside kPa."""
    size, length = length_unit(units)
    return f"{number_text(metres / size)} {length}"


def site_name(name: str) -> str:
    """A provider's name in capitals as it reads best: 'Bozeman 6 NW Exp Farm'."""
    return _CAPITALS.sub(lambda word: word[0].upper(), name.title()) if name.isupper() else name


def state_name(code: str) -> str:
    return state_names().get(code) or _PROVINCES.get(code, code)


def as_sentence(text: str) -> str:
    return text and text[0].upper() + text[1:].rstrip(".") + "."


_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("snowtools.workbench"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_TEMPLATES.filters |= {
    "load": load_text,
    "height": height_text,
    "number": number_text,
    "for_page": for_page,
    "sentence": as_sentence,
    "site": site_name,
    "state": state_name,
}
_TEMPLATES.globals["us_states"] = state_names
# A decision that does nothing was probably meant to.
_TEMPLATES.tests["idle_decision"] = lambda note: "matches no reading" in note


def markup(template: str) -> Any:
    """The macros of a file in templates/, as functions that escape what they are given."""
    return _TEMPLATES.get_template(f"{template}.html").module
