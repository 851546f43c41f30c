"""UCINET's DL files, in the form of a full matrix."""

import re
from dataclasses import replace

import numpy as np

from ..._support.labels import typed_labels
from ...errors import InputError
from ...tables.arrays import from_matrix
from ...tables.numbers import Text, parse_weights
from ..limits import check_declared
from ..options import Contents
from ..source import Source
from ..text.decoding import line_at
from ..text.grid import unquoted

_WORD = re.compile(r'"[^"\n]*"|[^\s,]+')
_PART = re.compile(r"(?i)\b(?:(row|col(?:umn)?|level|matrix)\s+)?labels\s*(embedded\s*:?|:)")


def read(source: Source) -> Contents:
    text, options = source.text, source.options
    split = re.search(r"(?i)\bdata\s*:", text)
    if split is None:
        raise InputError("a DL file needs a line 'DATA:'")
    settings, *parts = _PART.split(text[: split.start()])
    lists: dict[str, str] = {}
    embedded: set[str] = set()
    for side, how, rest in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        sides = [side.lower()[:3]] if side else ["row", "col"]
        if how.lower().startswith("embedded"):
            embedded.update(sides)
            settings += " " + rest
        else:
            lists.update(dict.fromkeys(sides, rest))
    stated = dict(re.findall(r"\b(nr|nc|nm|n|format)[\s=]+(\w{1,18})", settings.lower()))
    if stated.get("format", "fullmatrix") not in ("fullmatrix", "fm"):
        raise InputError(
            f"DL files in the {stated['format']} format are not read: export a full matrix"
        )
    if stated.get("nm", "1") != "1":
        raise InputError(f"this DL file holds {stated['nm']} matrices: export one")
    shape = [stated.get(side, stated.get("n", "")) for side in ("nr", "nc")]
    if not all(map(str.isdecimal, shape)):
        raise InputError("a DL file must state N=, or NR= and NC=")
    n, m = map(int, shape)
    check_declared(n + m, options)

    words = list(_WORD.finditer(text, split.end()))
    no_diagonal = re.search(r"(?i)diagonal[\s=]+absent", settings) is not None and n == m
    width = m  # of a row of data, in cells
    if no_diagonal:
        width -= 1
    if "row" in embedded:
        width += 1
    rows, columns = (_labels(lists.get(side), count) for side, count in (("row", n), ("col", m)))
    if "col" in embedded:
        columns = [unquoted(word[0]) for word in words[:m]]
        words = words[m:]
    if len(words) != n * width:
        raise InputError(
            f"the DL file has {len(words):,} cells of data, where {n:,} rows of {width:,} are "
            "expected"
        )
    if "row" in embedded:
        rows = [unquoted(word[0]) for word in words[::width]]
        del words[::width]
    texts = [word[0] for word in words]
    values = parse_weights(
        texts, lambda i: f"an entry in line {line_at(text, words[i].start())}", ".", Text(" ")
    )
    matrix = np.zeros((n, m))
    is_listed = ~np.eye(n, dtype=np.bool_) if no_diagonal else np.ones((n, m), dtype=np.bool_)
    matrix[is_listed] = values
    if options.two_mode is None and (rows is None or rows == columns):
        options = replace(options, two_mode="n" not in stated)
    nodes, edges = (None if given is None else typed_labels(given) for given in (rows, columns))
    return Contents(*from_matrix(matrix, options, nodes, edges, first=1))


def _labels(text: str | None, count: int) -> list[str] | None:
    """One a line, or between commas, or between blanks."""
    if text is None:
        return None
    for pieces in (text.split("\n"), re.split("[,\n]", text), _WORD.findall(text)):
        labels = [unquoted(piece.strip().rstrip(",")) for piece in pieces if piece.strip()]
        if len(labels) == count:
            return labels
    raise InputError(f"the DL file lists {len(labels):,} labels, where {count:,} are expected")
