"""Pajek (.net). NetworkX's reader does not see the second mode, so this one is our own."""

import re
from typing import NamedTuple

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


class _Section(NamedTuple):
    name: str
    arguments: list[str]
    lines: list[Line]


def read(source: Source) -> Contents:
    sections = _sections(source)
    n, n_first = _counts(sections)
    check_declared(n, source.options)
    labels, first_mode = _vertices(sections[0].lines, n)
    if n_first is not None:
        first_mode = np.arange(n) < n_first

    by_section = [_links(name, lines, n, n_first) for name, _, lines in sections[1:]]
    found = [link for links in by_section for link in links]
    relations = _relations(sections[1:], list(map(len, by_section)))
    pairs = [(_position(line, u, n), _position(line, v, n)) for line, u, v, _ in found]
    ends = np.array(pairs, dtype=np.int64).reshape(-1, 2)
    texts = [weight for *_, weight in found]
    weights = parse_weights(
        texts, lambda i: f"the weight in line {found[i][0]}", source.options.decimal, Text(" ")
    )
    kinds = {section.name for section in sections[1:] if section.lines}
    directed = bool(kinds & {"arcs", "arcslist"})
    if kinds == {"matrix"} and n_first is None:
        entries = set(zip(*ends.T.tolist(), weights.tolist(), relations, strict=True))
        directed = entries != {(v, u, *rest) for u, v, *rest in entries}
        if not directed:  # a symmetric matrix holds each link twice
            upper = ends[:, 0] <= ends[:, 1]
            ends, weights, relations = ends[upper], weights[upper], relations[upper]

    modes = [False] * n if first_mode is None else first_mode.tolist()
    attributes = []
    if len(set(zip(labels, modes, strict=True))) < n:
        warn("two vertices have the same label, so all go by their numbers")
        labels, attributes = list(map(str, range(1, n + 1))), [{"name": text} for text in labels]
    names = list(dict.fromkeys(relations))
    if len(names) > 1:
        warn(
            f"the links of {len(names)} relations, {', '.join(map(repr, names[:6]))}, are read as "
            "one network. To analyse one relation, save it as a file of its own"
        )
    sources, targets = ends.T
    links = Links(
        as_labels(labels),
        sources,
        targets,
        weights,
        directed=directed,
        first_mode=first_mode,
        attributes=attributes,
        link_attributes=[{"relation": name} for name in relations] if len(names) > 1 else (),
    )
    return from_links(links, source.options)


def _relations(sections: list[_Section], n_links: list[int]) -> np.ndarray:
    """Each link's relation, which its section gives as in ``*Edges :2 "enemies"``."""
    numbers, names = [], {}
    for section in sections:
        stated = re.fullmatch(r":\s*(\d+)\s*(.*)", " ".join(section.arguments))
        number, name = stated.groups() if stated else ("", "")
        numbers.append(number)
        if name:
            names[number] = name
    labels = [names.get(number, number or "unnumbered") for number in numbers]
    return np.array(labels, dtype=object).repeat(n_links)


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
