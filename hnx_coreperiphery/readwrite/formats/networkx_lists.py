"""What NetworkX's write_edgelist and write_adjlist write: ``u v {data}``, and ``u v w ...``."""

import ast
import re
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ..._support.checks import as_weights
from ..._support.keywords import keyword
from ..._support.labels import as_labels, factorize
from ...errors import InputError
from ..limits import check_brackets
from ..options import Contents, Options
from ..source import Source
from ..text.grid import refuse_faults, unquoted
from .links import Links, from_links

_LINE = re.compile(r"""(.*?)([\s,;|])\s*"?(\{.*\})"?[\s,;]*""")
_STRINGS = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"""


def read_edges(source: Source) -> Contents:
    ends: list[str] = []
    options, weights, numbers = source.options, [], []
    weight_in = cache(lambda data: _weight(data, options))
    for number, line in source.lines("" if options.comments is False else "#"):
        match = _LINE.fullmatch(line)
        mark = options.delimiter or (match[2] if match else " ")
        both = (match[1] if match else "").split(None if mark == " " else mark)
        if match is None or len(both) != 2:
            raise InputError(
                f"line {number}, {line[:60]!r}, is not two nodes and a dict. If labels hold "
                "spaces, write the graph with another delimiter, or as GraphML"
            )
        try:
            weights.append(weight_in(match[3]))
        except (SyntaxError, ValueError, RecursionError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"line {number} does not end in a dict: {match[3][:60]!r}") from None
        ends += map(unquoted, both)
        numbers.append(number)
    if options.weight_col is not None and numbers and weights.count(None) == len(weights):
        raise InputError(
            f"{keyword('weight_col')} is {options.weight_col!r}, but no link has that attribute"
        )
    stated = [1 if weight is None else weight for weight in weights]
    checked = as_weights(stated, lambda i: f"the weight in line {numbers[i]}")
    codes, vertices = factorize(np.array(ends, dtype=object))
    links = Links(vertices, codes[::2], codes[1::2], checked, pd.Index(numbers, dtype=np.int64))
    return from_links(links, options)._replace(merge=not options.two_mode)


def read_adjacency(source: Source) -> Contents:
    """Each line holds a vertex and then its neighbours."""
    grid = source.sheet.grid
    if any(text.startswith("{") and text.endswith(("}", ":")) for text in grid.texts[:1000]):
        raise InputError("NetworkX's multiline adjacency lists are not read: write an edge list")
    filled = grid.codes > 0
    # Empty cells borrow another cell's code, so that the empty text becomes no vertex.
    codes, texts = grid.distinct(np.where(filled, grid.codes, grid.codes.max(initial=0)))
    refuse_faults(texts)
    first_cells = grid.offsets[:-1]
    if not filled[first_cells].all():
        raise InputError(f"line {grid.lines[filled[first_cells].argmin()]} starts with no vertex")
    sources = np.repeat(codes[first_cells], grid.sizes)
    filled[first_cells] = False  # the neighbours are left
    return from_links(Links(as_labels(texts), sources[filled], codes[filled]), source.options)


def _weight(data: str, options: Options) -> Any:
    """The text is parsed and never run, so other values may be anything, such as dates."""
    check_brackets(data, _STRINGS, "dict", options)
    parsed = ast.parse(data, mode="eval").body
    if not isinstance(parsed, ast.Dict):
        raise ValueError(data)
    for key, value in zip(parsed.keys, parsed.values, strict=True):
        if getattr(key, "value", None) == (options.weight_col or "weight"):
            if isinstance(value, ast.Call) and len(value.args) == 1:  # such as np.float64(2.0)
                value = value.args[0]
            with suppress(ValueError, TypeError):
                return ast.literal_eval(value)
            return ast.unparse(value)
    return None
