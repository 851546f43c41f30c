"""What every reader takes, and the limits on size and nesting that it obeys."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._support.checks import check_limit
from .._support.choices import MAX_BYTES, MAX_DEPTH
from .._support.printing import keyword
from ..errors import HyperNetXError, InputError, LimitError
from ..tables.column_options import TableOptions

_BYTES_AN_ITEM = 100  # about what scoring spends on a node, even on one in no edge
_NOT_MARKS = bytes(set(range(256)) - set(b'[]{}()"'))


@dataclass(frozen=True, kw_only=True)
class Options(TableOptions):
    """The keyword arguments of `read_incidence`, which describes them."""

    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    comments: bool | None = None
    sheet: str | None = None
    max_bytes: float | None = MAX_BYTES
    max_depth: int | None = MAX_DEPTH
    n_threads: int | None = None
    with_properties: bool = False  # for HyperNetX, which also holds those of each membership

    is_of_file: ClassVar[bool] = True


def byte_limit(options: Options) -> float:
    return check_limit("max_bytes", options.max_bytes)


def check_size(size: float, options: Options) -> None:
    if size > byte_limit(options):
        raise LimitError(
            f"unpacked, the file is larger than {keyword('max_bytes')} = {byte_limit(options):,.0f}"
        )


def check_declared(count: int, options: Options) -> None:
    """A few bytes can declare billions of nodes or edges. Small counts cost nothing."""
    if count > 10_000 and count * _BYTES_AN_ITEM > byte_limit(options):
        raise LimitError(
            f"the file declares {count:,} nodes and edges, which need more than "
            f"{keyword('max_bytes')} = {byte_limit(options):,.0f}"
        )


def check_brackets(data: bytes, what: str, options: Options) -> None:
    """For JSON, GML and Python's dicts. Brackets between double quotes do not count."""
    if b"\\" in data:
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(data.translate(None, _NOT_MARKS), np.uint8)
    is_quote = marks == ord('"')
    brackets = marks[~(is_quote | np.logical_xor.accumulate(is_quote))]
    _check_depth(np.where(np.isin(brackets, list(b"[{(")), 1, -1), what, options)


def check_xml(data: bytes, options: Options) -> None:
    """Refuse entities and deep nesting, before a parser sees the document."""
    if b"<!ENTITY" in data:
        raise InputError("the XML declares an entity, and entities are never expanded")
    text = np.frombuffer(data, np.uint8)
    starts, ends = np.flatnonzero(text[:-1] == ord("<")), np.flatnonzero(text == ord(">"))
    if len(ends):
        after, closing = text[starts + 1], ends.take(ends.searchsorted(starts), mode="clip")
        opens = ~np.isin(after, list(b"/!?")) & (text[closing - 1] != ord("/"))
        _check_depth(opens.astype(np.int8) - (after == ord("/")), "XML", options)


@contextmanager
def unreadable_as(title: str) -> Iterator[None]:
    """Libraries raise many kinds of error for a damaged file, and warn of what they assume."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (HyperNetXError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"this is no readable {title}: {type(error).__name__}: {error}") from error


def _check_depth(steps: np.ndarray, what: str, options: Options) -> None:
    limit = check_limit("max_depth", options.max_depth)
    if np.cumsum(steps).max(initial=0) > limit:
        raise LimitError(f"the {what} is nested deeper than {keyword('max_depth')} = {limit:.0f}")
