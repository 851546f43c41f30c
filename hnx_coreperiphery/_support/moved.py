"""Pickles name the module of each class, so a module that moves must keep its old name too."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_PACKAGE = "hnx_coreperiphery"
_NEW_NAMES = {
    "algorithms.detection": "algorithms.cores.detection",
    "algorithms.significance": "algorithms.chance.significance",
    "algorithms.pairs": "algorithms.groups.pairs",
    "algorithms.tracking": "algorithms.change.tracking",
    "roles": "old_pickles",
}


class _MovedModule(ModuleType):
    """Stands under the old name, and imports the new module only when something is asked of it."""

    def __init__(self, old_name: str, new_name: str) -> None:
        super().__init__(old_name)
        self._new_name = new_name

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # tools that look through sys.modules must import nothing
            raise AttributeError(name)
        return getattr(import_module(self._new_name), name)


def register_old_names() -> None:
    for old, new in _NEW_NAMES.items():
        sys.modules[f"{_PACKAGE}.{old}"] = _MovedModule(f"{_PACKAGE}.{old}", f"{_PACKAGE}.{new}")
