"""Two hypergraphs as one, so that their edges can be permuted between them."""

import numpy as np
import pandas as pd

from ..._support.labels import as_labels, positions_of
from ..._support.printing import brief, counted
from ...errors import InputError
from ...incidence import (
    Incidence,
    cell_weights,
    edge_arrays,
    edge_sizes,
    from_pairs,
    names_of,
    with_node_names,
)

_OTHER_UNITS = 4  # standard errors between the two sides' mean log weights; luck never gives that


def with_labels_alike(first: Incidence, second: Incidence) -> tuple[Incidence, Incidence]:
    """A file's labels are integers only if all are, so one word makes text of a whole side."""
    if {first.nodes.inferred_type, second.nodes.inferred_type} != {"integer", "string"}:
        return first, second
    return _with_text_labels(first), _with_text_labels(second)


def _with_text_labels(side: Incidence) -> Incidence:
    nodes = as_labels(map(str, side.nodes))
    edge_of = np.repeat(np.arange(len(side.edges)), edge_sizes(side))
    members = edge_arrays(side).members
    renamed = from_pairs(nodes, side.edges, side.weights, edge_of, members, cell_weights(side))
    return with_node_names(renamed, {str(node): name for node, name in names_of(side).items()})


def pooled(first: Incidence, second: Incidence) -> Incidence:
    """The edges of the first and then those of the second. Every weight must be positive."""
    in_first = positions_of(second.nodes, first.nodes)
    is_new = in_first < 0
    _refuse_twins(first.nodes[positions_of(first.nodes, second.nodes) < 0], second.nodes[is_new])
    nodes = as_labels(first.nodes.tolist() + second.nodes[is_new].tolist())
    position = np.where(is_new, len(first.nodes) + np.cumsum(is_new) - 1, in_first)
    node_of = np.append(edge_arrays(first).members, position[edge_arrays(second).members])
    sizes = np.append(edge_sizes(first), edge_sizes(second))
    cells = None
    if cell_weights(first) is not None or cell_weights(second) is not None:
        cells = np.append(_cells_or_ones(first), _cells_or_ones(second))
    weights = np.append(*_in_one_unit(first.weights, second.weights))
    edge_of = np.repeat(np.arange(len(sizes)), sizes)
    return from_pairs(nodes, pd.RangeIndex(len(sizes)), weights, edge_of, node_of, cells)


def _cells_or_ones(incidence: Incidence) -> np.ndarray:
    cells = cell_weights(incidence)
    return np.ones(len(edge_arrays(incidence).members)) if cells is None else cells


def _in_one_unit(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Weights in cents on one side and in dollars on the other are no difference of the cores.

    They are rescaled only if they clearly differ, since rescaling by luck would bias the test.
    """
    if len(first) == 0 or len(second) == 0:
        return first, second
    one, other = np.log(first), np.log(second)
    gap = one.mean() - other.mean()
    spread = np.append(one - one.mean(), other - other.mean()).std()
    if abs(gap) <= _OTHER_UNITS * spread * np.sqrt(1 / len(one) + 1 / len(other)):
        return first, second
    return np.exp(one - one.mean()), np.exp(other - other.mean())


def _refuse_twins(only_first: pd.Index, only_second: pd.Index) -> None:
    if only_first.dtype != object and only_second.dtype != object:
        return
    by_text = {str(label): label for label in only_first.tolist()}
    twins = [label for label in only_second.tolist() if str(label) in by_text]
    if twins:
        one, other = brief(repr(by_text[str(twins[0])])), brief(repr(twins[0]))
        raise InputError(
            f"{counted(len(twins), 'label')} of the two hypergraphs differ only in type, such as "
            f"{one} and {other}. Convert those of one side, or rename them if they are other nodes"
        )
