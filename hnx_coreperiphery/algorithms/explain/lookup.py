"""Find the node that a user means."""

from collections.abc import Hashable
from difflib import get_close_matches
from itertools import islice
from typing import Any

import numpy as np

from ..._support.labels import as_labels, plain_form, positions_of
from ..._support.printing import brief
from ...errors import InputError
from ...incidence import Incidence, degrees, names_of

_SUGGESTED = 5
_MOST_SEARCHED = 50_000  # nodes, the busiest first; an error should come within a second or so


def position_of_node(incidence: Incidence, node: Any) -> int:
    """A label counts before a name."""
    if not isinstance(node, Hashable):
        raise InputError(f"node must be one label or name, not {brief(node)}")
    names = names_of(incidence)
    position = int(positions_of(as_labels([node]), incidence.nodes)[0])
    if position >= 0:
        return position
    named = [label for label, name in names.items() if name == node]
    if len(named) == 1:
        return int(positions_of(as_labels(named), incidence.nodes)[0])
    if named:
        labels = ", ".join(brief(repr(label)) for label in named[:_SUGGESTED])
        raise InputError(f"{len(named):,} nodes are named {node!r}: pass a label, as in {labels}")
    nearest = _nearest(incidence, _folded(node))
    advice = f"; the nearest are {', '.join(nearest)}" if nearest else ""
    raise InputError(f"there is no node {brief(repr(node))}{advice}")


def _folded(label: Any) -> str:
    return plain_form(str(label)).casefold()


def _nearest(incidence: Incidence, text: str) -> list[str]:
    """Nodes whose label or name is the text but for case or type, holds it, or is like it."""
    names = names_of(incidence)
    busiest = np.argsort(-degrees(incidence), kind="stable")[:_MOST_SEARCHED]
    by_text: dict[str, Hashable] = {}
    for label in incidence.nodes[busiest].tolist():
        by_text.setdefault(_folded(label), label)
        by_text.setdefault(_folded(names.get(label, label)), label)
    matches = [text] if text in by_text else []
    matches += islice((known for known in by_text if text in known), _SUGGESTED)
    matches += get_close_matches(text, by_text, _SUGGESTED)
    labels = list(dict.fromkeys(by_text[match] for match in matches))[:_SUGGESTED]
    return [
        brief(repr(label)) + (f" ({brief(names[label])})" if label in names else "")
        for label in labels
    ]
