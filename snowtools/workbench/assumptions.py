"""A committee's assumptions: on the controls, in a TOML file and in the page's address."""

import dataclasses
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import ipywidgets
import tomli_w

from snowtools.errors import InputError
from snowtools.fitting import FitMethod
from snowtools.reliability import Scenario
from snowtools.reliability.ground_to_roof import GROUND_TO_ROOF, NAMED_MODELS
from snowtools.reliability.scenario_file import scenario_from_dict, scenario_to_dict
from snowtools.studies.national.regional_shape import STUDY_LIMITS
from snowtools.units import PSF
from snowtools.views.controls import slider
from snowtools.views.scenario import scenario_controls

# Those that only a file or a link can change.
OTHER_ASSUMPTIONS = {
    "dead_bias": "Dead load bias",
    "dead_cov": "Dead load COV",
    "resistance_distribution": "Resistance distribution",
    "dead_factor": "Dead load factor",
    "snow_factor": "Snow load factor",
    "nominal_ground_to_roof": "Nominal ground-to-roof ratio",
    "reference_period": "Reference period",
    "independent_years": "Independent years",
}
_OWN_MODEL = "as loaded"


@dataclass(frozen=True)
class Assumptions:
    scenario: Scenario = field(default_factory=Scenario)
    shape_limits: tuple[float, float] = STUDY_LIMITS

    def __post_init__(self) -> None:
        FitMethod(shape_limits=self.shape_limits)  # refuses impossible limits

    def value(self, name: str) -> object:
        return self.shape_limits if name == "shape_limits" else getattr(self.scenario, name)

    def replace(self, name: str, value: object) -> "Assumptions":
        if name == "shape_limits":
            return dataclasses.replace(self, shape_limits=value)  # type: ignore[arg-type]
        return dataclasses.replace(self, scenario=self.scenario.replace(**{name: value}))

    def describe(self, units: str) -> dict[str, str]:
        limits = "{:g} to {:g}".format(*self.shape_limits)
        return self.scenario.describe(units) | {"GEV shape limits": limits}

    def changes(self, units: str) -> list[str]:
        """In words, each part that is not the national study's."""
        usual = Assumptions().describe(units)
        parts = self.describe(units).items()
        return [f"{name}: {text}" for name, text in parts if text != usual.get(name)]

    def entries(self) -> dict[str, Any]:
        """As a scenario file has them, with the shape limits if they are not the study's."""
        limits = {"shape_limits": list(self.shape_limits)}
        return scenario_to_dict(self.scenario) | (
            {} if self.shape_limits == STUDY_LIMITS else limits
        )

    @classmethod
    def from_entries(cls, entries: Mapping[str, Any]) -> "Assumptions":
        rest = dict(entries)
        limits = rest.pop("shape_limits", STUDY_LIMITS)
        numeric = isinstance(limits, list | tuple) and {*map(type, limits)} <= {int, float}
        if not numeric or len(limits) != 2:
            raise InputError("Give shape_limits as two numbers, such as [0, 0.25].")
        scenario = Scenario() if entries and not rest else scenario_from_dict(rest)
        return cls(scenario, (float(limits[0]), float(limits[1])))

    def toml(self) -> str:
        return tomli_w.dumps(self.entries())

    def link(self, prefix: str = "") -> dict[str, str]:
        """What differs from the national study, as the entries of an address."""
        usual = Assumptions().entries()
        return {
            prefix + key: value if isinstance(value, str) else _compact(value).strip("[]")
            for key, value in self.entries().items()
            if value != usual.get(key)
        }

    @classmethod
    def from_link(cls, entries: Mapping[str, str]) -> "Assumptions":
        return (
            cls.from_entries({k: _parsed(text) for k, text in entries.items()})
            if entries
            else cls()
        )

    def on_controls(self) -> dict[str, Any]:
        scenario = self.scenario
        named = NAMED_MODELS.get(scenario.roof_model.name) == scenario.roof_model
        return {
            "beta": scenario.betas[1],
            "phi": scenario.phi,
            "dead_load_psf": round(scenario.dead_load_kpa / PSF, 6),
            "resistance_bias": scenario.resistance_bias,
            "resistance_cov": scenario.resistance_cov,
            "ground_to_roof": scenario.roof_model.name if named else _OWN_MODEL,
            "least_shape": self.shape_limits[0],
            "most_shape": self.shape_limits[1],
        }

    def moved_to(self, values: Mapping[str, Any]) -> "Assumptions":
        """With the controls' values. What no control has moved stays exactly as it was loaded."""
        changes: dict[str, Any] = {
            name: new if isinstance(new, str) else round(new, 9)  # A slider's steps leave dust.
            for name, old in self.on_controls().items()
            if not _same(new := values[name], old)
        }
        least, most = self.shape_limits
        limits = changes.pop("least_shape", least), changes.pop("most_shape", most)
        if "beta" in changes:
            changes["betas"] = self.scenario.betas_around(changes.pop("beta"))
        if "dead_load_psf" in changes:
            changes["dead_load_kpa"] = changes.pop("dead_load_psf") * PSF
        return Assumptions(self.scenario.replace(**changes), limits)


def assumption_controls() -> dict[str, ipywidgets.Widget]:
    controls = scenario_controls() | {
        "beta": slider("Target β (II)", Scenario().betas[1], 2.0, 4.0, 0.05),
        "dead_load_psf": slider("Dead load (psf)", 15.0, 0.0, 100.0, 0.5),
        "least_shape": slider("Smallest GEV shape", STUDY_LIMITS[0], -0.2, 0.1, 0.01),
        "most_shape": slider("Largest GEV shape", STUDY_LIMITS[1], 0.1, 0.4, 0.01),
    }
    controls["ground_to_roof"].add_class("st-wide")
    return controls


def put_on_controls(assumptions: Assumptions, controls: Mapping[str, ipywidgets.Widget]) -> None:
    """A slider is lengthened for a value beyond its ends, which it would clip."""
    for name, value in assumptions.on_controls().items():
        control = controls[name]
        if name == "ground_to_roof":
            control.options = list(dict.fromkeys([*GROUND_TO_ROOF, value]))
        else:
            control.min, control.max = min(control.min, value), max(control.max, value)
        control.value = value


def _same(new: Any, old: Any) -> bool:
    return new == old if isinstance(old, str) else math.isclose(new, old, abs_tol=1e-9)


def _compact(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"))


def _parsed(text: str) -> Any:
    try:
        values = json.loads(f"[{text}]")
    except ValueError:
        return text
    return values[0] if len(values) == 1 else values
