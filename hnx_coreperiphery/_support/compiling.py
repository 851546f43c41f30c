"""Compiled loops. Each adds to a newcomer's first wait, so none is compiled before it must be.

numba's cache watches only a loop's own file, so loops that call each other stand in one file. Two
processes that compile at once can mix up a loop's signatures, so each loop has only one.
"""

import time
import zlib
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

# Of LLVM's fast-math options only "contract" is on, which allows fused multiply-adds. The others
# would reorder sums, and results would then differ between machines.
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract"},
    "no_cfunc_wrapper": True,
}
_SMALL_ARRAY = 2_000  # entries; plain Python gets through this many in a few milliseconds
_COMPILE_SECONDS = 0.25  # about what it takes to compile one small loop


def compiled(function: Function, **options: Any) -> Function:
    """Compile on first use, and keep the result on disk."""
    if numba.config.DISABLE_JIT:
        return _as_python(function)
    try:
        return numba.njit(cache=True, **_OPTIONS | options)(function)
    except RuntimeError:  # no folder is writable
        return numba.njit(**_OPTIONS | options)(function)


def _as_python(function: Function) -> Function:
    """As quiet as compiled code, in which hashes wrap round and log(0) is -inf."""

    @wraps(function)
    def run(*arguments: Any, **keywords: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*arguments, **keywords)

    return cast(Function, run)


def inlined(function: Function) -> Function:
    """Compile into each caller, to be unrolled and vectorised there."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def compiled_if_needed(function: Function) -> Function:
    """Run as plain Python on small arrays, until compiling would have been as quick.

    Only for a loop that gives the same to the bit either way: integers and plain arithmetic.
    """
    in_python, seconds_in_python = _as_python(function), 0.0

    @cache
    def copy_for(kinds: tuple[Any, ...]) -> tuple[Any, bool]:
        """A copy with a name of its own for each signature, and whether it is on disk."""
        copy = FunctionType(function.__code__, function.__globals__)
        copy.__qualname__ += f"_{zlib.crc32(repr(kinds).encode()):x}"
        loop: Any = compiled(copy, fastmath=False)
        folder = loop.stats.cache_path if hasattr(loop, "stats") else None
        return loop, folder is not None and any(Path(folder).glob(f"*.{copy.__qualname__}-*"))

    @wraps(function)
    def run(*arguments: Any) -> Any:
        nonlocal seconds_in_python
        loop, is_cached = copy_for(tuple(map(_kind, arguments)))
        is_small = not is_cached and max(map(np.size, arguments)) <= _SMALL_ARRAY
        if not is_small or seconds_in_python >= _COMPILE_SECONDS:
            return loop(*arguments)
        start = time.perf_counter()
        result = in_python(*arguments)
        seconds_in_python += time.perf_counter() - start
        return result

    return cast(Function, run)


def _kind(value: Any) -> Any:
    """What sets numba's types apart. Its own `typeof` would take longer than a small loop."""
    if isinstance(value, np.ndarray):
        return value.dtype.char, value.ndim, value.flags.writeable, value.flags.c_contiguous
    return type(value)


@numba.extending.intrinsic
def _prefetch(context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        from llvmlite import ir

        array_value, index_value = values
        data = context.make_array(array)(context, builder, array_value).data
        address = builder.bitcast(builder.gep(data, [index_value]), ir.IntType(8).as_pointer())
        # LLVM's three flags: it is for reading, should stay in the nearest cache, and is no code.
        arguments = [address, *(ir.IntType(32)(flag) for flag in (0, 3, 1))]
        kind = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
        intrinsic = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(intrinsic, arguments)

    return numba.void(array, index), generate


# prefetch(array, index), in compiled code: start to load an entry that will be needed soon.
prefetch: Callable[[np.ndarray, Any], None] = (
    (lambda array, index: None) if numba.config.DISABLE_JIT else _prefetch
)
