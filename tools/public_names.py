"""Add new public names to the snapshot of what is promised: python tools/public_names.py

It refuses to drop a name. For one that no release has had, delete its line from the snapshot first.
"""

import importlib
import inspect
import json
import re
import sys
from pathlib import Path

import click

import snowtools
from snowtools.cli import main
from snowtools.files import write_text
from snowtools.gallery import all_entries
from snowtools.loads.methods import STUDIES

ROOT = Path(__file__).parents[1]
SNAPSHOT = ROOT / "tests" / "project" / "public_names.json"
OUTPUT = ROOT / "docs" / "output.md"

# The methods and properties that are promised, by class. They pass to its subclasses, and the
# reference shows exactly these. A class's other methods are internal.
MEMBERS = {
    "Backtest": "summary plot",
    "Best": "predict_interval",
    "Calibration": "index indices replace",
    "CaseStudy": "tabulation",
    "ColoradoStudy": "loads design_loads cluster refitted",
    "Conversion": "name loads",
    "Distribution": (
        "return_level exceedance cdf density ppf sf pdf rvs frozen from_table to_table"
    ),
    "GridLoads": "table open",
    "Interpolator": "fit predict score",
    "Line": "at",
    "LoadMap": "fit predict nearest",
    "MassBalance": "days",
    "NationalMap": "predict grid",
    "PlaceLoads": "report export",
    "Network": "records",
    "RegionStudy": "name simulated basis towns counties stations station_loads comparison skill "
    "zones grid at replace plot file_names file save",
    "Result": "units summary plot report export save",
    "Scenario": "preset replace betas_around",
    "Score": "of",
    "SiteLoads": "simulated open",
    "TurkeyMap": "load_at zones",
}
# What each public constant is, since it cannot have a docstring.
CONSTANTS = {
    "__version__": "The release",
    "CONVERSIONS": "The names for `get_conversion`",
    "FOOT": "One foot, in m",
    "INCH": "One inch, in mm",
    "KPA_PER_MM_WATER": "The weight of one mm of water, in kPa",
    "MILE": "One mile, in km",
    "MODELS": "The names for `make_model`",
    "PSF": "One psf, in kPa",
}


def namespaces():
    """Each module that has an `__all__`, by name."""
    package = Path(snowtools.__file__).parent
    names = [
        ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__")
        for path in package.rglob("*.py")
        if re.search(r"^__all__\b", path.read_text(encoding="utf-8"), re.MULTILINE)
    ]
    return {name: importlib.import_module(name) for name in sorted(names)}


def parameters(function):
    """Their names in order, with '*' before those that can be given only by name."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):  # A constant, or an exception.
        return []
    named = [each for each in found if each.name != "self" and not each.name.startswith("_")]
    ordered = [each.name for each in named if each.kind is each.POSITIONAL_OR_KEYWORD]
    keywords = [each.name for each in named if each.kind is each.KEYWORD_ONLY]
    return [*ordered, "*", *keywords] if keywords else ordered


def members(value):
    """The promised methods and properties of a class; none for anything else."""
    classes = reversed(value.__mro__) if inspect.isclass(value) else ()
    return [name for each in classes for name in MEMBERS.get(each.__name__, "").split()]


def commands():
    context = click.Context(main)
    return {name: main.get_command(context, name) for name in main.list_commands(context)}


def columns():
    """The promised columns of each command, as the manual's table "By command" lists them."""
    table = OUTPUT.read_text(encoding="utf-8").split("### By command\n")[1].split("\n#")[0]
    rows = re.findall(r"^\| `([^`]+)` \|(.*)\|$", table, re.MULTILINE)
    return {call: re.findall(r"`(\w+)`", listed) for call, listed in rows}


def surface():
    """Public names and methods with their parameters; commands' flags and columns; labels."""
    found = {}
    for namespace, module in namespaces().items():
        for name in module.__all__:
            value = getattr(module, name)
            found[f"{namespace}.{name}"] = parameters(value)
            for member in members(value):
                found[f"{namespace}.{name}.{member}"] = parameters(getattr(value, member))
    for name, command in commands().items():
        options = [p for p in command.params if isinstance(p, click.Option)]
        found[f"snowtools {name}"] = ["*", *(f for p in options for f in p.opts + p.secondary_opts)]
    found |= {f"columns of {call}": ["*", *names] for call, names in columns().items()}
    drawn = [entry for entry in all_entries() if entry.draw]
    for study in STUDIES:
        found[f"labels of {study}"] = ["*", *(e.label for e in drawn if e.study == study)]
    return found


def broken(promised, present):
    """What a script written against `promised` can no longer rely on."""
    faults = [f"{name} is gone" for name in promised if name not in present]
    for name in promised.keys() & present.keys():
        old, new = promised[name], present[name]
        faults += [f"{name} has lost {word}" for word in old if word not in (*new, "*")]
        ordered = old[: old.index("*")] if "*" in old else old
        if set(ordered) <= set(new) and new[: len(ordered)] != ordered:
            faults.append(f"{name} no longer takes {', '.join(ordered)} in that order")
    return sorted(faults)


def snapshot():
    return json.loads(SNAPSHOT.read_text(encoding="utf-8"))


if __name__ == "__main__":
    present = surface()
    if faults := broken(snapshot() if SNAPSHOT.exists() else {}, present):
        sys.exit("\n".join(faults))
    lines = [f"{json.dumps(name)}: {json.dumps(present[name])}" for name in sorted(present)]
    write_text(SNAPSHOT, "{\n" + ",\n".join(lines) + "\n}\n")
    print(f"{SNAPSHOT.name}: {len(lines)} entries")
