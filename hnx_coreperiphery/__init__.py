"""Core-periphery detection in hypergraphs, for HyperNetX and NetworkX.

The public API is what ``__all__`` lists here and in `datasets`. Other modules may change.
Each name is imported when it is first used; ``__init__.pyi`` says from where.
"""

import lazy_loader

from ._support import choices as _choices  # noqa: F401 (it reads the environment)
from ._support import moved as _moved
from ._support.version import __version__ as __version__

_moved.register_old_modules()

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
