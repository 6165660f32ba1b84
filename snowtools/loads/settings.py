"""The user's choices, checked once for every way into the chain, and kept by the result."""

import dataclasses
import inspect
import math
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from snowtools.arguments import require_number, require_switch, require_type
from snowtools.datasets.loading import is_one_input
from snowtools.density import Conversion
from snowtools.errors import SettingError, require_choice
from snowtools.files import PathLike
from snowtools.fitting import FitMethod
from snowtools.fitting.bootstrap import check_level, check_seed
from snowtools.fitting.distribution import checked_periods
from snowtools.loads.methods import METHODS
from snowtools.maxima import WinterRules
from snowtools.maxima.decisions_file import HeldDecisions
from snowtools.records.options import NO_OPTIONS, ReadOptions
from snowtools.reliability import Scenario
from snowtools.reliability.scenario import as_scenario
from snowtools.units import load_unit


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The fields are the public functions' arguments; None leaves a choice to the method.

    A method raises SettingError for a choice that it cannot honour; it never ignores one.
    """

    inputs: Any = None  # A snapshot. A result that was opened has none.
    reading: ReadOptions = NO_OPTIONS
    method: str = "national"
    units: str = "kPa"
    chosen_scenario: Scenario | str | None = None
    decisions: PathLike | HeldDecisions | None = None
    study_removals: bool = False
    remove_suspects: bool = False
    us_data: bool = False
    conversion: str | Conversion | None = None
    rules: WinterRules = field(default_factory=WinterRules)
    fit: FitMethod | None = None
    shape: float | str | None = None
    return_periods: Sequence[float] = ()
    interval: float | None = None
    seed: int = 0
    workers: int | None = None
    scheduler: str | None = None
    progress: bool = False
    # Of one method alone; METHODS says which.
    trend: bool = False
    year: int | None = None
    clustering: Any = None
    merge: bool | None = None
    # Of grids alone.
    variable: str | None = None
    dates: str | None = None

    def __post_init__(self) -> None:
        require_choice("method", self.method, METHODS)
        object.__setattr__(self, "inputs", _snapshot(self.inputs))
        object.__setattr__(self, "units", load_unit(self.units))
        object.__setattr__(self, "return_periods", _rounded_periods(self.return_periods))
        _ = self.scenario  # A wrong one is refused before any file is read.
        require_type("rules", self.rules, WinterRules, "a snowtools.WinterRules(...)")
        require_type("the fit", self.fit, FitMethod | None, "a snowtools.FitMethod(...)")
        file = str | os.PathLike | HeldDecisions | None
        require_type("the decisions", self.decisions, file, "their file's name")
        require_switch("trend", self.trend)
        if not isinstance(self.shape, str | None):
            require_number("the shape", self.shape)
            if math.isnan(self.shape):
                raise SettingError("The shape is not a number. Give one, or leave it out.")
        if self.interval is not None:
            check_level(self.interval)
            check_seed(self.seed)
        for owner, method in METHODS.items():
            for name in set(method.options) - set(METHODS[self.method].options):
                if getattr(self, name) != getattr(Settings, name):
                    raise SettingError(
                        f"The {self.method} method takes no {name}: use --method {owner} "
                        f"(method={owner!r})."
                    )

    @cached_property
    def scenario(self) -> Scenario:
        return as_scenario(self.chosen_scenario, METHODS[self.method].scenario)

    def periods(self, usual: Sequence[float] = (20, 50)) -> list[float]:
        return sorted({*usual, *self.return_periods})

    def fixed_shape(self) -> float | None:
        """For a method that has no shapes by name."""
        if isinstance(self.shape, str):
            raise SettingError(
                f"The {self.method} method has no {self.shape!r} shape. Leave the shape out."
            )
        return self.shape

    def as_arguments(self, function: Callable[..., Any]) -> dict[str, Any]:
        """The call of a public function that repeats the calculation."""
        values = vars(self) | dataclasses.asdict(self.reading)
        values["scenario"] = self.chosen_scenario
        values["shape_limits"] = self.fit and self.fit.shape_limits
        values["inputs"] = _snapshot(self.inputs, list)
        names = inspect.signature(function).parameters.keys() - {"reading"}
        return {
            name: value for name, value in values.items() if name in names
        } | self.reading.chosen()


def _snapshot(inputs: Any, sequence: type = tuple) -> Any:
    """A copy, so that no later change to the user's list or table reaches the result."""
    if isinstance(inputs, pd.DataFrame | pd.Series):
        return inputs.copy()
    if is_one_input(inputs):
        return inputs
    return sequence(_snapshot(each) if is_one_input(each) else each for each in inputs)


def _rounded_periods(periods: Any) -> tuple[float, ...]:
    """The user's return periods, one or many, rounded as their columns' names are."""
    listed = () if periods is None else periods
    years = checked_periods(list(listed) if isinstance(listed, Iterator) else listed)
    return tuple(float(f"{period:g}") for period in years.ravel())
