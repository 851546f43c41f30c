"""Pajek (.net). NetworkX misses the second mode, and igraph pads a short matrix in silence."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._support.labels import as_labels
from ..errors import InputError
from ..tables.links import Links, from_links
from ..tables.numbers import Text, parse_weights
from ..tables.reading import Reading
from .options import check_declared
from .source import Source

Line = tuple[int, list[str]]
Link = tuple[int, str, str, str]  # the line, the two ends and the weight
_LINKS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_VERTEX_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")
_WORD = re.compile(r'"((?:[^"\\]|\\.)*)"(?!\S)|(\S+)')


class _Section(NamedTuple):
    name: str
    arguments: list[str]
    lines: list[Line]


def read(source: Source) -> Reading:
    sections, options = _sections(source), source.options
    n, n_first = _counts(sections)
    check_declared(n, options)
    relations = {re.sub(r"\D", "", "".join(own.arguments)[:4]) for own in sections[1:] if own.lines}
    if len(relations) > 1:
        raise InputError(f"it has {len(relations)} relations: save one as a file of its own")
    labels, first_side = _vertices(sections[0].lines, n)
    if n_first is not None:
        first_side = np.arange(n) < n_first
    if options.two_mode is None and (n_first is not None or first_side is None):
        options = replace(options, two_mode=n_first is not None)  # as *Vertices states
    found = [link for name, _, lines in sections[1:] for link in _links(name, lines, n, n_first)]
    pairs = [(_position(line, u, n), _position(line, v, n)) for line, u, v, _ in found]
    ends = np.array(pairs, dtype=np.int64).reshape(-1, 2)
    texts = [weight for *_, weight in found]
    weights = parse_weights(
        texts, lambda at: f"the weight in line {found[at][0]}", options.decimal, Text(" ")
    )
    kinds = {section.name for section in sections[1:] if section.lines}
    directed = bool(kinds & {"arcs", "arcslist"})
    if kinds == {"matrix"} and n_first is None:
        entries = set(zip(*ends.T.tolist(), weights.tolist(), strict=True))
        directed = entries != {(v, u, weight) for u, v, weight in entries}
        if not directed:  # a symmetric matrix holds each link twice
            is_upper = ends[:, 0] <= ends[:, 1]
            ends, weights = ends[is_upper], weights[is_upper]
    sides = [False] * n if first_side is None else first_side.tolist()
    names = []
    if len(set(zip(labels, sides, strict=True))) < n:  # then all go by their numbers
        labels, names = list(map(str, range(1, n + 1))), [{"name": text} for text in labels]
    links = Links(as_labels(labels), ends[:, 0], ends[:, 1], weights, directed, first_side, names)
    return from_links(links, "a Pajek network", options)


def _counts(sections: list[_Section]) -> tuple[int, int | None]:
    """The number of vertices, and of those in the first mode if there are two."""
    names = [section.name for section in sections]
    if names.count("vertices") > 1:
        raise InputError("this Pajek project holds several networks: save one as .net")
    if names[:1] != ["vertices"]:
        raise InputError("a Pajek file must hold one network, which starts with *Vertices")
    counts = sections[0].arguments
    if not re.fullmatch(r"[0-9]{1,18}( [0-9]{1,18})?", " ".join(counts)):
        raise InputError(f"*Vertices must be followed by one or two counts, not by {counts}")
    n = int(counts[0])
    n_first = int(counts[1]) if len(counts) > 1 else None
    if n_first is not None and n_first > n:
        raise InputError(f"*Vertices counts {n_first:,} in the first mode, but {n:,} in all")
    return n, n_first


def _vertices(lines: list[Line], n: int) -> tuple[list[str], np.ndarray | None]:
    """The labels, and flags for the first mode if NetworkX has marked every vertex."""
    labels, marks = list(map(str, range(1, n + 1))), {}
    for line, (number, *rest) in lines:
        at = _position(line, number, n)
        if rest and rest[0].strip():
            labels[at] = rest[0].strip()
        if "bipartite" in rest[1:-1]:
            marks[at] = rest[rest.index("bipartite", 1) + 1] == "0"
    return labels, np.array([marks[at] for at in range(n)]) if 0 < len(marks) == n else None


def _position(line: int, text: str, n: int) -> int:
    if not (text.isdecimal() and len(text) < 19 and 1 <= int(text) <= n):
        raise InputError(f"line {line} has {text[:40]!r}, but the vertices are 1 to {n:,}")
    return int(text) - 1


def _sections(source: Source) -> list[_Section]:
    """The parts of the network, each of which starts with a line such as ``*Edges``."""
    sections: list[_Section] = []
    in_vertex_data = False  # in a project's data about the vertices, which may come before or after
    for number, line in source.lines("%#"):
        words = line.split()
        if '"' in line:
            words = [
                re.sub(r'\\(["\\])', r"\1", quoted) or bare for quoted, bare in _WORD.findall(line)
            ]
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
                sections.append(_Section(name, words[1:], []))
        elif in_vertex_data:
            continue
        elif not sections or any(word.startswith('"') for word in words if '\\"' not in line):
            raise InputError(
                f"line {number}, {line[:40]!r}, is outside any section or has a stray quote"
            )
        elif re.match(r"\d+:", line):
            raise InputError(
                f"line {number}, {line[:40]!r}, starts with the number of a relation, which is not "
                "read. Save one relation as a file of its own"
            )
        else:
            sections[-1].lines.append((number, words))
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
