"""The limits on size and nesting, which every format obeys before it spends memory."""

import re
from collections.abc import Callable
from typing import Any
from xml.parsers import expat

import numpy as np

from .._support.checks import check_limit
from .._support.keywords import keyword
from ..errors import InputError, LimitError
from .options import Options

_BYTES_AN_ITEM = 100  # about what scoring spends on a node, even on one in no edge
_NOT_BRACKETS = bytes(set(range(128)) - set(b"[]{}()"))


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


def checked_matrix(matrix: Any, options: Options) -> Any:
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise InputError(f"this is no matrix of real numbers: {matrix.shape}, {matrix.dtype}")
    check_declared(sum(matrix.shape), options)
    return matrix


def check_brackets(text: str, strings: str, what: str, options: Options) -> None:
    """`strings` is a pattern for the text in which brackets do not count."""
    outside = re.sub(strings, "", text).encode("ascii", "ignore").translate(None, _NOT_BRACKETS)
    opens = np.isin(np.frombuffer(outside, "u1"), list(b"[{("))
    _check_depth(np.cumsum(np.where(opens, 1, -1)).max(initial=0), what, options)


def scan_xml(
    data: bytes,
    options: Options,
    on_start: Callable[[str, dict[str, str], int], None] = lambda tag, attributes, depth: None,
    on_text: Callable[[str], None] | None = None,
) -> None:
    """Refuse entities and deep nesting, before any other parser sees the document."""
    depth = 0
    limit = check_limit("max_depth", options.max_depth)

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > limit:
            _check_depth(depth, "XML", options)
        on_start(tag.rpartition(":")[2], attributes, depth)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse_entity(name: str, *details: Any) -> None:
        raise InputError(f"the XML declares the entity {name!r}, and entities are never expanded")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler, parser.CharacterDataHandler = refuse_entity, on_text
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        raise InputError(f"this is not valid XML: {error}") from None


def _check_depth(depth: int, what: str, options: Options) -> None:
    limit = check_limit("max_depth", options.max_depth)
    if depth > limit:
        raise LimitError(f"the {what} is nested deeper than {keyword('max_depth')} = {limit:.0f}")
