"""A record's loads under the page's choices. Every number comes from `design_loads`."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from snowtools.density.registry import CONVERSIONS
from snowtools.density.trained import Trained
from snowtools.errors import SnowtoolsError
from snowtools.fitting import FitMethod
from snowtools.loads.comparison import keeping_all, same_winters
from snowtools.loads.methods import METHODS
from snowtools.loads.settings import Settings
from snowtools.loads.station_result import DesignLoads
from snowtools.loads.stations import design_loads
from snowtools.maxima import WinterRules
from snowtools.maxima.decisions_file import HeldDecisions
from snowtools.records import Record
from snowtools.reliability import Scenario
from snowtools.workbench.record_plots import BAND_PERIODS
from snowtools.workbench.winters import Winters

LEVEL = 0.9
_NAMES = {
    "pooled": "Pooled",
    "national": "National (2020)",
    "colorado": "Colorado",
    "crrel": "New Hampshire",
    "turkey": "Turkey",
    "china": "Northeast China",
}
# Plain fits to the national method's maxima.
_FITS = {
    "lognormal-tail": ("Lognormal, top third", FitMethod("lognormal", "tail", point_mass=False)),
    "gev-lmoments": ("GEV, free shape", FitMethod("gev", "lmoments", shape_limits=None)),
    "gumbel": ("Gumbel", FitMethod("gumbel", "likelihood")),
    "lognormal": ("Lognormal", FitMethod("lognormal", "likelihood")),
}
# Each method and fit by its key, the one that leads first.
LABELS = {key: _NAMES.get(key, key) for key in sorted(METHODS, key=lambda key: key != "pooled")}
LABELS |= {key: label for key, (label, _) in _FITS.items()}
# Not those that must first be trained, on records that would have to be downloaded.
CONVERSION_CHOICES = {"the method's own": ""} | {
    name: name for name, each in CONVERSIONS.items() if not isinstance(each, Trained)
}


@dataclass(frozen=True)
class Choices:
    """`method` is a key of LABELS."""

    method: str
    units: str
    scenario: Scenario
    rules: WinterRules | None
    conversion: str | None
    decisions: HeldDecisions | None

    def arguments(self) -> dict[str, Any]:
        """For `design_loads`."""
        plain = {"method": "national", "fit": _FITS[self.method][1]} if self.method in _FITS else {}
        return vars(self) | plain


def usual_scenario(method: str) -> Scenario:
    return Scenario.preset(METHODS["national" if method in _FITS else method].scenario)


@lru_cache(128)
def loads_of(record: Record, choices: Choices, interval: float | None = LEVEL) -> Any:
    """The DesignLoads, or the error that refused them."""
    try:
        return design_loads(record, interval=interval, **choices.arguments())
    except SnowtoolsError as error:
        return error


def compared_loads(record: Record, choices: Choices, method: str) -> Any:
    """As `loads_of` by another `method`, on the winters that the chosen one used."""
    same, rules, decisions = _same_winters(record, _any_roof(choices))
    return loads_of(same, replace(choices, method=method, rules=rules, decisions=decisions), None)


@lru_cache(32)
def _same_winters(record: Record, choices: Choices) -> tuple[Record, WinterRules, HeldDecisions]:
    result = _band(record, choices) or loads_of(record, choices)
    same, rules = same_winters(result, result.site_at(0), record)
    return same, rules, keeping_all(same)


def band_of(record: Record, choices: Choices) -> Any:
    return _band(record, _any_roof(choices))


def winters_of(record: Record, choices: Choices) -> Winters:
    return _winters(record, _any_roof(choices))


def _any_roof(choices: Choices) -> Choices:
    """For what the roof does not change, so that it is not worked out again as a slider moves."""
    return replace(choices, scenario=usual_scenario(choices.method))


@lru_cache(32)
def _band(record: Record, choices: Choices) -> Any:
    try:
        return design_loads(
            record, interval=LEVEL, return_periods=BAND_PERIODS, **choices.arguments()
        )
    except SnowtoolsError:
        return None


@lru_cache(32)
def _winters(record: Record, choices: Choices) -> Winters:
    result: DesignLoads | None = _band(record, choices)
    settings = Settings(
        method=choices.arguments()["method"],
        units=choices.units,
        rules=choices.rules or WinterRules(),
        conversion=choices.conversion,
        decisions=choices.decisions,
    )
    return Winters(record, settings, result and result.maxima)
