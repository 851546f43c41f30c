"""HyperNetX's own error class, without the seconds that importing all of HyperNetX takes.

Its module `hypernetx.exception` imports nothing, so it is run on its own. If HyperNetX is
imported later it is handed that same module, and there is still only one class.
"""

import importlib
import sys
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, module_from_spec
from types import ModuleType
from typing import Any

_NAME = "hypernetx.exception"


class _Handover:
    """A finder and loader of one module that has already run. It leaves once it has served."""

    def __init__(self, module: ModuleType, origin: str | None) -> None:
        self._module, self._origin = module, origin

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader, origin=self._origin) if name == _NAME else None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return self._module

    def exec_module(self, module: ModuleType) -> None:
        """It has run, and running it again would make a second class."""
        self.withdraw()

    def withdraw(self) -> None:
        # A new list, because another thread may be going through the old one.
        sys.meta_path = [finder for finder in sys.meta_path if finder is not self]


def hypernetx_error() -> Any:
    """The class ``hypernetx.HyperNetXError``, by the ordinary import where that costs nothing."""
    if _NAME in sys.modules and "hypernetx" not in sys.modules:  # left by an interrupted import
        return sys.modules[_NAME].HyperNetXError
    package = None if "hypernetx" in sys.modules else find_spec("hypernetx")
    spec = package and PathFinder.find_spec(_NAME, package.submodule_search_locations)
    if spec is None or spec.loader is None:
        return importlib.import_module("hypernetx").HyperNetXError
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    sys.meta_path.insert(0, handover := _Handover(module, spec.origin))
    if "hypernetx" in sys.modules:  # another thread began the import meanwhile
        error = importlib.import_module("hypernetx").HyperNetXError
        handover.withdraw()
        return error
    return module.HyperNetXError
