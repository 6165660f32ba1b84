"""The methods by name. Importing this module is cheap, so that the command line can list them."""

import importlib
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from snowtools.errors import require_choice


class Method(NamedTuple):
    package: str  # Its module `method` is a recipe, as recipe.py describes.
    title: str = ""  # of the study that it follows
    scenario: str = "national"  # the preset that applies unless the user gives another
    conversion: str = "default"  # likewise
    chooses_family: bool = False  # for each site, unless the user gives a fit
    options: tuple[str, ...] = ()  # the arguments of `design_loads` that it alone takes
    leaves_out_errors: bool = False  # the gross ones, of which the screens are sure


METHODS = {
    "national": Method("studies.national", "The 2020 National Snow Load Study (Bean et al. 2021)"),
    "colorado": Method(
        "studies.colorado",
        "Colorado (DeBock et al. 2017)",
        scenario="colorado",
        conversion="colorado",
        options=("clustering", "merge"),
    ),
    "crrel": Method(
        "studies.new_hampshire", "New Hampshire (Tobiasson et al. 2002)", conversion="tobiasson"
    ),
    "turkey": Method("studies.turkey", "Turkey (Temel 2020)"),
    "china": Method(
        "studies.china",
        "Northeast China (Mo et al. 2022)",
        conversion="mass-balance",
        chooses_family=True,
    ),
    "pooled": Method(
        "pooled", conversion="weather", options=("trend", "year"), leaves_out_errors=True
    ),
}
STUDIES = {
    method.package.rpartition(".")[2].replace("_", "-"): method.title
    for method in METHODS.values()
    if method.title
}


def study(method: str) -> ModuleType:
    require_choice("method", method, METHODS)
    return importlib.import_module(f"snowtools.{METHODS[method].package}.method")


def gathered(module: str, name: str) -> list[Any]:
    """All items of the list `name` in the studies' modules called `module`."""
    root = Path(__file__).parents[2]
    paths = sorted(root.glob(f"snowtools/studies/**/{module}.py"))
    dotted = (".".join(path.relative_to(root).with_suffix("").parts) for path in paths)
    return [item for each in dotted for item in getattr(importlib.import_module(each), name)]
