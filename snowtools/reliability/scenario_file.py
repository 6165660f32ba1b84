"""Scenarios as TOML files."""

import dataclasses
import tomllib
from pathlib import Path
from typing import Any

import tomli_w

from snowtools.arguments import require_type
from snowtools.errors import InputError, SettingError, SnowtoolsError
from snowtools.files import PathLike, write_text
from snowtools.reliability.ground_to_roof import NAMED_MODELS, SquareRootNormal
from snowtools.reliability.scenario import PRESETS, Scenario, as_scenario
from snowtools.units import PSF, parse_load

FORMAT_VERSION = 1
_LARGEST_FILE = 1 << 20


def scenario_to_dict(scenario: Scenario) -> dict[str, Any]:
    """Every assumption in plain types, so that a later change of a default changes nothing."""
    entries = dataclasses.asdict(scenario) | {"betas": list(scenario.betas)}
    del entries["dead_load_kpa"]
    dead = float(scenario.dead_load_kpa)
    psf = round(dead / PSF, 6)
    model = scenario.roof_model
    if NAMED_MODELS.get(model.name) == model:
        entries["ground_to_roof"] = model.name
    elif not isinstance(model, SquareRootNormal):
        raise SettingError(
            f"The ground-to-roof model {model.name!r} is Python code and cannot be saved. "
            "Use a named model or a SquareRootNormal."
        )
    plain = {
        key: value.item() if hasattr(value, "item") else value for key, value in entries.items()
    }
    dead_load = f"{psf!r} psf" if psf * PSF == dead else f"{dead!r} kPa"
    return {"format_version": FORMAT_VERSION, "dead_load": dead_load} | plain


def scenario_from_dict(entries: dict[str, Any]) -> Scenario:
    """What is left out comes from `preset`, or else from the national study."""
    if not entries:
        raise InputError("It is empty. Write the assumptions to change, such as phi = 0.9.")
    changes = dict(entries)
    version = changes.pop("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise InputError(
            f"Its format_version is {version!r} and this release reads {FORMAT_VERSION}. "
            "Upgrade snowtools."
        )
    if "shape_limits" in changes:  # The committee's view saves them, where they were moved.
        raise InputError(
            "Its shape_limits belong to the fit, not to the roof. Delete that line, and give "
            "--shape-limits LOW,HIGH (fit=FitMethod(shape_limits=(LOW, HIGH)))."
        )
    if "dead_load" in changes:
        if "dead_load_kpa" in changes:
            raise InputError("It gives both dead_load and dead_load_kpa. Keep one.")
        changes["dead_load_kpa"] = parse_load(changes.pop("dead_load"))
    if isinstance(terms := changes.get("ground_to_roof"), dict):
        terms.setdefault("name", "custom")
        try:
            changes["ground_to_roof"] = SquareRootNormal(**terms)
        except TypeError as error:
            raise InputError("Give ground_to_roof an intercept, slope and deviation.") from error
    return Scenario.preset(changes.pop("preset", "national")).replace(**changes)


def save_scenario(scenario: Scenario | str, path: PathLike) -> None:
    """Write every assumption of a scenario as TOML, for `load_scenario` and `--scenario`.

    Parameters
    ----------
    scenario : Scenario or str
        The scenario, or a preset's name.
    path : path-like
        The file, which is replaced whole.
    """
    kinds = Scenario | str if scenario in tuple(PRESETS) else Scenario
    require_type("the scenario", scenario, kinds, "a snowtools.Scenario(...), then the file")
    write_text(path, tomli_w.dumps(scenario_to_dict(as_scenario(scenario))))


def scenario_entries(content: bytes) -> dict[str, Any]:
    """A scenario file's keys and values, however an editor encoded it."""
    if len(content) > _LARGEST_FILE:
        raise InputError("It is too large to be a scenario. Give a small TOML file.")
    wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = content.decode("utf-16" if wide else "utf-8-sig", errors="replace")
    try:
        return tomllib.loads("\n".join(text.splitlines()))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{error}. Write TOML, with lines like phi = 0.9.") from error


def load_scenario(path: PathLike) -> Scenario:
    """Read a scenario from TOML.

    Parameters
    ----------
    path : path-like
        A file as `save_scenario` writes it. What it leaves out comes from its `preset`, or else
        from the national study.

    Returns
    -------
    Scenario
        With the dead load in kPa, whatever unit the file gives.
    """
    try:
        with Path(path).open("rb") as file:
            content = file.read(_LARGEST_FILE + 1)
        return scenario_from_dict(scenario_entries(content))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give a scenario's TOML file.") from error
    except SnowtoolsError as error:
        raise type(error)(f"{path}: {error}") from error
