"""Pajek (.net). NetworkX's reader does not see the second mode, so this one is our own."""

import re

import numpy as np

from ..._support.labels import as_labels
from ...errors import InputError, warn
from ...tables.numbers import Text, parse_weights
from ..limits import check_declared
from ..options import Contents
from ..source import Source
from .links import Links, from_links

Line = tuple[int, list[str]]
Link = tuple[int, str, str, str]  # the line, the two ends and the weight
_LINKS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_VERTEX_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")
_WORD = re.compile(r'"((?:[^"\\]|\\.)*)"(?!\S)|(\S+)')


def read(source: Source) -> Contents:
    sections = _sections(source)
    if (count := [name for name, _, _ in sections].count("vertices")) > 1:
        raise InputError("this Pajek project holds several networks: save one as .net")
    if not count or sections[0][0] != "vertices":
        raise InputError("a Pajek file must hold one network, which starts with *Vertices")
    _, counts, listed = sections[0]
    if not re.fullmatch(r"[0-9]{1,18}( [0-9]{1,18})?", " ".join(counts)):
        raise InputError(f"*Vertices must be followed by one or two counts, not by {counts}")
    n, n_first = int(counts[0]), int(counts[1]) if len(counts) > 1 else None
    if n_first is not None and n_first > n:
        raise InputError(f"*Vertices counts {n_first:,} in the first mode, but {n:,} in all")
    check_declared(n, source.options)

    def position(line: int, text: str) -> int:
        if not (text.isdecimal() and len(text) < 19 and 1 <= int(text) <= n):
            raise InputError(f"line {line} has {text[:40]!r}, but the vertices are 1 to {n:,}")
        return int(text) - 1

    labels, marks = list(map(str, range(1, n + 1))), {}
    for line, (number, *rest) in listed:
        at = position(line, number)
        labels[at] = (rest[0].strip() if rest else "") or labels[at]
        if "bipartite" in rest[1:-1]:  # as NetworkX writes an attribute
            marks[at] = rest[rest.index("bipartite", 1) + 1] == "0"
    first_mode = None if n_first is None else np.arange(n) < n_first
    if first_mode is None and 0 < len(marks) == n:
        first_mode = np.array([marks[at] for at in range(n)])

    found = [link for name, _, lines in sections[1:] for link in _links(name, lines, n, n_first)]
    ends = np.array([(position(at, u), position(at, v)) for at, u, v, _ in found], dtype=np.int64)
    ends = ends.reshape(-1, 2)
    texts = [link[3] for link in found]
    weights = parse_weights(
        texts, lambda i: f"the weight in line {found[i][0]}", source.options.decimal, Text(" ")
    )
    kinds = {name for name, _, lines in sections[1:] if lines}
    keep, directed = weights >= 0, bool(kinds & {"arcs", "arcslist"})
    if kinds == {"matrix"} and n_first is None:
        entries = set(zip(*ends.T.tolist(), weights.tolist(), strict=True))
        directed = entries != {(v, u, w) for u, v, w in entries}
        keep = (ends[:, 0] <= ends[:, 1]) | directed
    modes = [False] * n if first_mode is None else first_mode.tolist()
    names = []
    if len(set(zip(labels, modes, strict=True))) < n:
        warn("two vertices have the same label, so all go by their numbers")
        labels, names = list(map(str, range(1, n + 1))), [{"name": text} for text in labels]
    sources, targets = ends[keep].T
    links = Links(
        as_labels(labels), sources, targets, weights[keep], None, directed, first_mode, names
    )
    return from_links(links, source.options)


def _sections(source: Source) -> list[tuple[str, list[str], list[Line]]]:
    """The name, the arguments and the lines of each part of the network."""
    sections: list[tuple[str, list[str], list[Line]]] = []
    in_vertex_data = False  # in a project's data about the vertices, which may come before or after
    for number, line in source.lines("%#"):
        words = (
            [re.sub(r'\\(["\\])', r"\1", a) or b for a, b in _WORD.findall(line)]
            if '"' in line
            else line.split()
        )
        if line.startswith("*"):
            name = words[0][1:].lower()
            in_vertex_data = name in _VERTEX_DATA or (in_vertex_data and name != "network")
            if in_vertex_data:
                continue
            if name not in ("network", "vertices", *_LINKS):
                raise InputError(
                    f"line {number} starts the Pajek section {words[0]}, which is not read"
                )
            if name != "network":
                sections.append((name, words[1:], []))
        elif in_vertex_data:
            continue
        elif not sections or any(word.startswith('"') for word in words if '\\"' not in line):
            raise InputError(
                f"line {number}, {line[:40]!r}, is outside any section or has a stray quote"
            )
        else:
            sections[-1][2].append((number, words))
    return sections


def _links(name: str, lines: list[Line], n: int, n_first: int | None) -> list[Link]:
    if name.endswith("list"):
        return [(line, first, other, "1") for line, (first, *rest) in lines for other in rest]
    if name == "matrix":
        cells = [(line, word) for line, words in lines for word in words]
        height, skipped = n_first or n, n_first or 0
        if len(cells) != height * (width := n - skipped):
            raise InputError(f"*Matrix has {len(cells):,} entries, not {height:,} by {width:,}")
        return [
            (line, str(at // width + 1), str(at % width + 1 + skipped), word)
            for at, (line, word) in enumerate(cells)
            if word.strip("0.")
        ]
    for line, words in lines:
        if len(words) < 2:
            raise InputError(
                f"line {line}, {words[0][:40]!r}, does not have the two ends of a link"
            )
    # After the ends comes a weight, or a word that starts the drawing options.
    return [
        (line, u, v, rest[0] if rest and not rest[0].isalpha() else "1")
        for line, (u, v, *rest) in lines
    ]
