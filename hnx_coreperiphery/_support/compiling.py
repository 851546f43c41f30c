"""Compiled loops. Each adds to a newcomer's first wait, so none is compiled before it must be."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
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
    """Compile on first use, and keep the result on disk if any cache folder is writable."""
    if numba.config.DISABLE_JIT:
        return _as_python(function)
    dispatcher = numba.njit(**_OPTIONS | options)(function)
    # Without a writable folder, or with a numba whose private classes have changed, there is no
    # cache. numba's own is no fallback, because it can outlive an upgrade.
    with suppress(Exception):
        from .cache import MendingCache

        dispatcher._cache = MendingCache(function, _OPTIONS | options)  # in place of cache=True
    return dispatcher


def _as_python(function: Function) -> Function:
    """As quiet as compiled code, in which hashes wrap round and log(0) is -inf."""

    @wraps(function)
    def run(*arguments: Any, **keywords: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*arguments, **keywords)

    return cast(Function, run)


def in_place(function: Function) -> Function:
    """As `compiled`, for a loop that allocates no array, which spares the reference counting."""
    return compiled(function, _nrt=False)


def inlined(function: Function) -> Function:
    """Compile into each caller, to be unrolled and vectorised there. It may make no array."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function)


def compiled_if_needed(function: Function) -> Function:
    """Run as plain Python on small arrays, until compiling would have been as quick.

    Only for a loop that gives the same to the bit either way: integers and plain arithmetic.
    """
    dispatcher: Any = compiled(function, fastmath=False)
    in_python, seconds_in_python = _as_python(function), 0.0
    is_compiled: bool | None = None  # unknown until the first call looks at the cache

    @wraps(function)
    def run(*arguments: Any) -> Any:
        nonlocal seconds_in_python, is_compiled
        if is_compiled is None:
            is_compiled = _is_cached(dispatcher)
        if (
            is_compiled
            or seconds_in_python >= _COMPILE_SECONDS
            or max(map(np.size, arguments)) > _SMALL_ARRAY
        ):
            is_compiled = True
            return dispatcher(*arguments)
        start = time.perf_counter()
        result = in_python(*arguments)
        seconds_in_python += time.perf_counter() - start
        return result

    return cast(Function, run)


def _is_cached(dispatcher: Any) -> bool:
    return getattr(getattr(dispatcher, "_cache", None), "is_filled", False)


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
