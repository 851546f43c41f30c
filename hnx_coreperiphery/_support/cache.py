"""numba's cache of compiled code, made safe against edits, damaged files and other processes.

This module extends private classes of numba. `compiling` imports it inside a ``try``, and works
without a cache if they have changed.
"""

import os
import pickle
import sys
import zlib
from contextlib import suppress
from functools import cache, partial
from typing import Any

from numba.core import caching, serialize

from .fingerprints import fingerprint
from .version import __version__


class _CheckedCode(caching.CompileResultCacheImpl):
    """Stores machine code with a checksum, and with the key under which it is looked up.

    numba keeps the keys in an index, and the code in numbered files. Two processes that compile at
    once can pick the same number, and the index of one then leads to the code of the other.
    """

    key: Any  # of the code that is being stored or loaded, under numba's lock on compiling

    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        """Without numba's line number, which any edit above the function would change."""
        name = fullname.replace("<", "").replace(">", "")
        return f"{name}.py{sys.version_info.major}{sys.version_info.minor}{abiflags}"

    def reduce(self, result: Any) -> tuple[Any, int, bytes]:
        data = serialize.dumps(super().reduce(result))
        return self.key, zlib.crc32(data), data

    def rebuild(self, context: Any, payload: tuple[Any, int, bytes]) -> Any:
        key, checksum, data = payload
        if key != self.key:
            raise ValueError("the cached code is for other types, sources or processors")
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

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        super().__init__(function)
        if not isinstance(self._impl, _CheckedCode):
            raise RuntimeError("this numba would load cached code without our checks")
        # Later, because the functions that it calls may stand further down in its file.
        self._fingerprint = partial(fingerprint, function, options)
        # numba empties the index when this changes, by default with every edit of the file.
        self._cache_file._source_stamp = __version__

    def _index_key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        return signature, codegen.magic_tuple(), self._fingerprint()

    @property
    def is_filled(self) -> bool:
        try:
            return os.path.exists(self._cache_file._index_path)
        except AttributeError:
            return False

    def load_overload(self, signature: Any, context: Any, *more: Any, **keywords: Any) -> Any:
        try:
            self._impl.key = self._index_key(signature, context.codegen())
            found = super().load_overload(signature, context, *more, **keywords)
        except Exception:  # unpickling damaged bytes can raise anything
            found = None
            with suppress(Exception):
                self.flush()
        if found is None:
            _say_why_it_is_slow()
        return found

    def save_overload(self, signature: Any, result: Any, *more: Any, **keywords: Any) -> None:
        with suppress(Exception):  # a full disk, or an index beyond repair, only costs time
            self._impl.key = self._index_key(signature, result.codegen)
            super().save_overload(signature, result, *more, **keywords)
