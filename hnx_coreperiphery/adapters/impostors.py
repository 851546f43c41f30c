"""Iterables that would pass for a list of edges, but hold something else."""

from collections.abc import Collection, Iterator, Mapping, MappingView, Sequence, Set
from numbers import Number
from typing import Any

from .._support.labels import a_type
from ..errors import InputError

_PARTS_OF_NETWORKS = ("nodes", "get_nodes", "vertices", "simplices", "cells", "get_edges")
_EDGES_OF = {
    (
        "hypergraphx",
        "Hypergraph",
    ): "H.get_edges(), and any weights as a mapping of position to weight",
    ("hypergraphx", "DirectedHypergraph"): "[tail + head for tail, head in H.get_edges()]",
    ("hypergraphx", "TemporalHypergraph"): "[edge for time, edge in H.get_edges()]",
    ("toponetx", "SimplicialComplex"): "H.get_all_maximal_simplices()",
    ("toponetx", "CellComplex"): "list(map(list, H.cells))",
    ("toponetx", "CombinatorialComplex"): "[cell for cell in H.cells if len(cell) > 1]",
    ("toponetx", "ColoredHyperGraph"): "[cell for cell, key in H.cells]",
}
_AS_LINKS = "If each pair is an edge of two nodes, pass [list(pair) for pair in H]"


def refuse_other_networks(H: Any, items: list[Any]) -> None:
    """Another library's object may iterate over its nodes, or over all of its faces."""
    if isinstance(H, Sequence | Set | MappingView | Iterator) or not items:
        return
    has_parts = any(hasattr(H, name) for name in _PARTS_OF_NETWORKS)
    are_nodes = len(items) > 1 and all(_is_lone_node(item) for item in items)
    if not (are_nodes or (has_parts and not _are_its_edges(H, items))):
        return
    kinds = ((kind.__module__.partition(".")[0], kind.__name__) for kind in type(H).__mro__)
    call = next(
        filter(None, map(_EDGES_OF.get, kinds)), "a list of its edges, each a list of nodes"
    )
    raise InputError(
        f"cannot take {a_type(H)} as a hypergraph: it gives items such as {repr(items[0])[:60]}, "
        f"which need not be its edges. Pass {call}. If those items are its edges, pass list(H)"
    )


def _is_lone_node(item: Any) -> bool:
    return isinstance(item, Collection) and not isinstance(item, str) and len(item) == 1


def _are_its_edges(H: Any, items: list[Any]) -> bool:
    edges = getattr(H, "edges", None)
    edges = list(edges.values()) if isinstance(edges, Mapping) else edges
    return isinstance(edges, Sequence | Set) and list(edges) == items


def refuse_pairs_with_edges(items: list[Any]) -> None:
    """Pairs of an edge and a value would be read as edges of two nodes, one of them a tuple."""
    if not items or not any(map(_is_edge, items[0] if _is_pair(items[0]) else ())):
        return
    if not all(map(_is_pair, items)):
        return
    firsts, seconds = zip(*items, strict=True)
    example = f"each pair, such as {repr(items[0])[:60]},"
    if all(map(_is_edge, firsts + seconds)):
        if len(set(map(len, firsts + seconds))) > 1:
            raise InputError(
                f"{example} could be two nodes. If it is the tail and the head of an edge, pass "
                f"[[*tail, *head] for tail, head in H]. {_AS_LINKS}"
            )
        return
    if all(map(_is_edge, firsts)) and not any(map(_is_edge, seconds)):
        how = (
            "If it is an edge and a value, pass [edge for edge, _ in H]. If that value is a "
            "weight, call to_incidence([edge for edge, _ in H], "
            "weight=dict(enumerate(w for _, w in H)))"
        )
    elif all(map(_is_edge, seconds)) and not any(map(_is_edge, firsts)):
        call = "[edge for _, edge in H]" if _has_repeats(firsts) else "dict(H)"
        how = f"If it is a label and an edge, pass {call}"
    else:
        return
    raise InputError(f"{example} seems to hold an edge. {how}. {_AS_LINKS}")


def refuse_weighted_links(items: list[Any]) -> None:
    """NetworkX's (u, v, weight) would be read as an edge of three nodes, one of them a number."""
    if not items or not all(isinstance(item, tuple | list) and len(item) == 3 for item in items):
        return
    firsts, seconds, thirds = (set(map(type, column)) for column in zip(*items, strict=True))
    if all(issubclass(kind, Number | dict) for kind in thirds) and thirds - firsts - seconds:
        raise InputError(
            f"each triple, such as {repr(items[0])[:60]}, seems to be a link and its weight. If it "
            "is, pass pandas.DataFrame(H, columns=['source', 'target', 'weight']), or a NetworkX "
            "graph. If it is three nodes, pass list(map(set, H))"
        )


def _is_pair(item: Any) -> bool:
    return isinstance(item, tuple) and len(item) == 2


def _is_edge(value: Any) -> bool:
    return isinstance(value, tuple | frozenset | list | set)


def _has_repeats(labels: Sequence[Any]) -> bool:
    try:
        return len(set(labels)) < len(labels)
    except TypeError:  # they are lists
        return False


def refuse_edges_as_keys(H: Any) -> None:
    """Such as a ``Counter`` of edges."""
    if len(H) and all(_is_edge(key) and isinstance(value, Number) for key, value in H.items()):
        raise InputError(
            "H maps edges to numbers, and not labels to edges. If those are their weights, call "
            "to_incidence({edge: edge for edge in H.keys()}, weight=H)"
        )
