"""Is there an inner and an outer core?"""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    """Pickles of version 0.2 look for `CoreLayers` here."""
    if name != "CoreLayers":
        raise AttributeError(name)
    return import_module(".model", __name__).CoreLayers
