"""A hash of all that goes into a compiled loop, and of nothing else.

Machine code holds the functions that the loop calls and the constants that it reads, from whatever
file. So the hash follows the loop's global names. It is taken from the objects in memory, which
are what gets compiled, and so neither a comment nor an unrelated edit changes it.
"""

import hashlib
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any
from weakref import WeakKeyDictionary

import numba
import numpy as np

# What these offer changes only with their versions.
_LIBRARIES = ("builtins", "llvmlite", "math", "numba", "numpy", "operator", "typing")
_PLAIN = (bool, int, float, complex, str, bytes, type(None), type(...), slice, np.generic, np.dtype)
# numba's settings that change the machine code.
_SETTINGS = ("OPT", "BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "SLP_VECTORIZE")
_first_digests: WeakKeyDictionary[FunctionType, str] = WeakKeyDictionary()


def fingerprint(function: FunctionType, options: dict[str, Any]) -> str:
    """Raises TypeError if the hash might not be that of the machine code."""
    settings = [repr(getattr(numba.config, name, None)) for name in _SETTINGS]
    return _digest((numba.__version__, np.__version__, settings, options, function), frozenset())


def _digest(value: Any, callers: frozenset[FunctionType]) -> str:
    return hashlib.sha256(repr(list(_parts(value, callers))).encode()).hexdigest()


def _parts(value: Any, callers: frozenset[FunctionType]) -> Iterator[Any]:
    yield type(value).__name__
    if isinstance(value, _PLAIN):
        yield repr(value)
    elif isinstance(value, np.ndarray):
        yield value.dtype.str, value.shape, value.tobytes()
    elif isinstance(value, set | frozenset):
        yield sorted(map(repr, value))
    elif isinstance(value, tuple | list | dict):
        yield len(value), getattr(value, "_fields", None)
        for item in value.items() if isinstance(value, dict) else value:
            yield from _parts(item, callers)
    elif isinstance(value, type) and issubclass(value, tuple):  # a class of named tuples
        yield value.__qualname__, getattr(value, "_fields", None)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames, value.co_argcount
        yield from _parts(value.co_consts, callers)
    elif hasattr(value, "py_func"):  # another compiled loop
        yield from _parts((value.targetoptions, value.py_func), callers)
    elif hasattr(value, "_defn"):  # an intrinsic
        yield from _parts(value._defn, callers)
    elif isinstance(value, ModuleType | np.ufunc) or _is_of_a_library(value):
        yield getattr(value, "__name__", None) or repr(value)
    elif isinstance(value, FunctionType):
        yield value.__module__, value.__qualname__
        if value not in callers:
            yield (digest := _digest(_ingredients(value), callers | {value}))
            # After a reload it sees new constants, but numba would link the code that it has.
            if _first_digests.setdefault(value, digest) != digest:
                raise TypeError(f"{value.__qualname__} has changed since it was first compiled")
    else:
        raise TypeError(f"cannot tell whether {value!r} has changed")


def _is_of_a_library(value: Any) -> bool:
    return str(getattr(value, "__module__", "")).partition(".")[0] in _LIBRARIES


def _ingredients(function: FunctionType) -> list[Any]:
    """Its code, and every value that the code can reach by a name."""
    names = sorted(set(_names_in(function.__code__)))
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    reached = [function.__globals__[name] for name in names if name in function.__globals__]
    values = [_within(value, names, ()) for value in enclosed + reached]
    return [function.__code__, function.__defaults__, values]


def _within(value: Any, names: list[str], outer: tuple[ModuleType, ...]) -> Any:
    """In place of a module of our own, what it holds under any of these names."""
    if not isinstance(value, ModuleType) or value in outer:
        return value
    if value.__name__.partition(".")[0] in _LIBRARIES:
        return value
    held = vars(value)
    return {name: _within(held[name], names, (*outer, value)) for name in names if name in held}


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
