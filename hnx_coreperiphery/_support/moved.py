"""The hooks by which stored pickles reach `migrations`, which is loaded only when one needs it."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_PACKAGE = "hnx_coreperiphery"
_OLD_MODULES = (
    "roles",
    "algorithms.detection",
    "algorithms.significance",
    "algorithms.pairs",
    "algorithms.tracking",
    "algorithms.layers.model",
    "algorithms.roles.by_role",
)


def migration(name: str) -> Any:
    if name.startswith("_"):  # tools that look through sys.modules must import nothing
        raise AttributeError(name)
    return getattr(import_module(f"{_PACKAGE}.migrations"), name)


def register_old_modules() -> None:
    for name in _OLD_MODULES:
        module = sys.modules[f"{_PACKAGE}.{name}"] = ModuleType(f"{_PACKAGE}.{name}")
        vars(module)["__getattr__"] = migration
