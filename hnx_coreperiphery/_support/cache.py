"""numba's cache of compiled code, made safe against damaged files and against upgrades.

This module extends private classes of numba. `compiling` imports it inside a ``try``, and works
without a cache if they have changed.
"""

import hashlib
import os
import pickle
import sys
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import caching, serialize

from .version import __version__


def _digest_of_sources() -> str:
    """A hash of the whole package.

    numba checks only the file in which a function stands. But its machine code also holds the
    functions and the constants that it takes from other files.
    """
    digest = hashlib.sha256(__version__.encode())
    for path in sorted(Path(__file__).parent.parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


_SOURCES = _digest_of_sources()


class _CheckedCode(caching.CompileResultCacheImpl):
    """Stores machine code with the sources that it came from, and with a checksum."""

    def reduce(self, result: Any) -> tuple[str, int, bytes]:
        data = serialize.dumps(super().reduce(result))
        return _SOURCES, zlib.crc32(data), data

    def rebuild(self, context: Any, payload: tuple[str, int, bytes]) -> Any:
        sources, checksum, data = payload
        if sources != _SOURCES:
            raise ValueError("the cached code was compiled from other sources")
        # Damaged machine code would unpickle without complaint, and then crash the process.
        if zlib.crc32(data) != checksum:
            raise ValueError("the cached code is damaged")
        return super().rebuild(context, pickle.loads(data))


@cache
def _say_why_it_is_slow() -> None:
    with suppress(AttributeError, ValueError, OSError):
        if sys.stderr.isatty():
            print("Compiling for this machine. That happens only once.", file=sys.stderr)


class MendingCache(caching.FunctionCache):
    """Compiles again whatever it cannot trust, and never lets a fault of its own stop the work."""

    _impl_class = _CheckedCode

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        if not isinstance(self._impl, _CheckedCode):
            raise RuntimeError("this numba would load cached code without our checks")

    @property
    def is_filled(self) -> bool:
        try:
            return os.path.exists(self._cache_file._index_path)
        except AttributeError:
            return False

    def load_overload(self, *arguments: Any, **keywords: Any) -> Any:
        try:
            found = super().load_overload(*arguments, **keywords)
        except Exception:  # unpickling damaged bytes can raise anything
            found = None
            with suppress(Exception):
                self.flush()
        if found is None:
            _say_why_it_is_slow()
        return found

    def save_overload(self, *arguments: Any, **keywords: Any) -> None:
        with suppress(Exception):  # a full disk, or an index beyond repair, only costs time
            super().save_overload(*arguments, **keywords)
