"""Names that import their module on first use, so that `snowtools --help` stays quick."""

import importlib
import pkgutil
import sys
from collections.abc import Callable, Mapping
from typing import Any


def lazy_names(
    package: str, homes: Mapping[str, str]
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """The `__getattr__` and `__dir__` of a package, whose submodules become attributes too.

    `homes` maps each name to its module, as in a relative import: ".fits".
    """
    module = sys.modules[package]

    def submodules() -> dict[str, bool]:
        found = pkgutil.iter_modules(module.__path__)
        return {each.name: each.ispkg for each in found if not each.name.startswith("_")}

    def find(name: str) -> Any:
        if name in homes:
            return getattr(importlib.import_module(homes[name], package), name)
        if name in submodules():
            return importlib.import_module(f".{name}", package)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    def names() -> list[str]:
        subpackages = (name for name, is_package in submodules().items() if is_package)
        return sorted({*getattr(module, "__all__", ()), *subpackages})

    return find, names
