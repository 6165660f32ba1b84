"""What the HTML reports share: one template folder, with all text escaped."""

import base64
import datetime
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import jinja2
import markupsafe
import pandas as pd
import tomli_w
from matplotlib.figure import Figure

from snowtools import __version__
from snowtools.drawing.style import compact_png, to_png
from snowtools.errors import SettingError
from snowtools.reliability import Scenario
from snowtools.reliability.scenario_file import scenario_to_dict
from snowtools.report.text import column_cells, is_numeric

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("snowtools.report"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


_IN_WORDS = {
    "depth_mm": "depth",
    "swe_mm": "water equivalent",
    "swe": "water equivalent",
    "SNWD": "depth (SNWD)",
    "WESD": "water equivalent (WESD)",
    "prop_zero": "share of snow-free winters",
    "elevation_m": "elevation",
}
_OPTION = r"(?<![\w-])--[a-z][a-z-]*"


def _prose(text: str) -> markupsafe.Markup:
    """One of the package's own messages: commands as code, and columns' names as words."""
    parts = str(markupsafe.escape(text)).split("`")
    names = rf"(?<![\w=/.-])(?<!--source )({'|'.join(_IN_WORDS)})(?![\w=/-]|\.\w)"
    parts[::2] = [re.sub(names, lambda name: _IN_WORDS[name[0]], part) for part in parts[::2]]
    parts[::2] = [re.sub(_OPTION, r'<code class="option">\g<0></code>', p) for p in parts[::2]]
    parts[1::2] = [f"<code>{part}</code>" for part in parts[1::2]]
    return markupsafe.Markup("".join(parts))


_TEMPLATES.filters["prose"] = _prose


class TitleBlock(NamedTuple):
    """Whose report it is. What is left empty is printed as a blank to fill in."""

    project: str = ""
    author: str = ""
    checker: str = ""


def render(template: str, title_block: TitleBlock | None = None, **content: Any) -> str:
    today = datetime.date.today().isoformat()
    content["title_block"] = title_block or TitleBlock()
    return _TEMPLATES.get_template(template).render(version=__version__, today=today, **content)


def picture(figure: Figure) -> str:
    """A data URI, which keeps the page in one file."""
    figure.set_dpi(130)
    return "data:image/png;base64," + base64.b64encode(compact_png(to_png(figure))).decode()


def grid(table: pd.DataFrame, unit: str = "") -> dict[str, Any]:
    """A table for the template's `table` macro. `unit` is that of its loads."""
    columns = [column_cells(str(name), values, unit) for name, values in table.items()]
    return {
        "headings": list(table.columns),
        "numeric": [is_numeric(values) for _, values in table.items()],
        "rows": list(zip(*columns, strict=True)),
    }


def text_grid(headings: list[str], rows: Iterable[Sequence[Any]], numbers: range) -> dict[str, Any]:
    """As `grid`, from cells that are text already. `numbers` are the columns set to the right."""
    numeric = [column in numbers for column in range(len(headings))]
    return {"headings": headings, "numeric": numeric, "rows": list(rows)}


def column_grid(columns: Mapping[str, Iterable[Any]], numbers: range) -> dict[str, Any]:
    """As `text_grid`, from the cells under each heading."""
    return text_grid(list(columns), zip(*columns.values(), strict=True), numbers)


def scenario_toml(scenario: Scenario) -> str:
    try:
        return tomli_w.dumps(scenario_to_dict(scenario))
    except SettingError as error:
        return f"# {error}"
