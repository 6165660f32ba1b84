"""The studies by name. Importing this module is cheap, so that the command line can list them."""

import importlib
from types import ModuleType
from typing import NamedTuple

from snowtools.errors import require_choice


class Method(NamedTuple):
    module: str  # has the recipe `fit_sites`, and its usual FitMethod as FIT
    scenario: str = "national"  # the preset that applies unless the user gives another
    chooses_family: bool = False  # for each site, unless the user gives a fit


METHODS = {
    "national": Method("station_fit"),
    "colorado": Method("colorado", scenario="colorado"),
    "crrel": Method("crrel"),
    "turkey": Method("turkey_fit"),
    "china": Method("china", chooses_family=True),
}


def study(method: str) -> ModuleType:
    require_choice("method", method, METHODS)
    return importlib.import_module(f"{__package__}.{METHODS[method].module}")
