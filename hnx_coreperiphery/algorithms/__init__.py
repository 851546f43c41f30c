"""The paper's scores and profiles, and a folder for each question that is answered from them."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any


class _Moved(ModuleType):
    """A module under the name by which pickles of versions 0.1 and 0.2 know it."""

    def __init__(self, old: str, folder: str) -> None:
        super().__init__(f"{__name__}.{old}")
        self._new = f"{__name__}.{folder}.{old}"

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # tools that look through sys.modules must import nothing
            raise AttributeError(name)
        return getattr(import_module(self._new), name)


for _old, _folder in (
    ("detection", "cores"), ("significance", "chance"), ("pairs", "groups"), ("tracking", "change"),
):  # fmt: skip
    sys.modules[f"{__name__}.{_old}"] = _Moved(_old, _folder)
