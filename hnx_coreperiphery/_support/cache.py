"""numba's cache of compiled code, made to rebuild itself when its files are damaged."""

import os
import pickle
import sys
import zlib
from contextlib import suppress
from functools import cache
from typing import Any

from numba.core import caching, serialize


class _Checksummed(caching.CompileResultCacheImpl):
    """Damaged machine code would unpickle without complaint, and then crash the process."""

    def reduce(self, result: Any) -> tuple[int, bytes]:
        data = serialize.dumps(super().reduce(result))
        return zlib.crc32(data), data

    def rebuild(self, context: Any, payload: tuple[int, bytes]) -> Any:
        checksum, data = payload
        if zlib.crc32(data) != checksum:
            raise ValueError("the cached code is damaged")
        return super().rebuild(context, pickle.loads(data))


@cache
def _say_why_it_is_slow() -> None:
    with suppress(AttributeError, ValueError, OSError):
        if sys.stderr.isatty():
            print("Compiling for this machine. That happens only once.", file=sys.stderr)


class MendingCache(caching.FunctionCache):
    _impl_class = _Checksummed

    @property
    def is_filled(self) -> bool:
        return os.path.exists(self._cache_file._index_path)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            found = super().load_overload(signature, context)
        except Exception:  # unpickling damaged bytes can raise anything
            with suppress(OSError):
                self.flush()
            found = None
        if found is None:
            _say_why_it_is_slow()
        return found

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):  # a full disk, or an index beyond repair, only costs time
            super().save_overload(signature, result)
