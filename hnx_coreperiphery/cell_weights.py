"""Weights that the input puts on memberships, where the user has not asked for those.

If they agree within each edge, they are exactly the edges' weights, whatever the source calls them.
"""

from typing import Any

import numpy as np
import pandas as pd

from .errors import warn


def weights_by_edge(cells: Any, edge_of: np.ndarray, n_edges: int) -> np.ndarray | None:
    """The weight that all the rows of each edge have. None if some differ, or are no weights."""
    values = np.asarray(pd.to_numeric(cells, errors="coerce"), dtype=np.float64)
    weights = np.ones(n_edges)
    weights[edge_of] = values
    agree = (weights[edge_of] == values) & (values >= 0) & (values < np.inf)
    return weights if agree.all() else None


def joint_weights(own: np.ndarray, in_cells: np.ndarray) -> np.ndarray:
    """The product, as with incidence weights. A source may also state one weight in both places."""
    is_twice = len(np.unique(own)) > 1 and np.allclose(
        own * in_cells.sum(), in_cells * own.sum(), atol=0
    )
    return own if is_twice or np.array_equal(own, in_cells) else own * in_cells


def with_those_in_cells(
    own: np.ndarray, cells: Any, edge_of: np.ndarray, remedy: str
) -> np.ndarray:
    """The edges' weights, joined by those of their rows if these agree. Otherwise it warns."""
    if (in_cells := weights_by_edge(cells, edge_of, len(own))) is not None:
        return joint_weights(own, in_cells)
    warn_of_cell_weights(remedy)
    return own


def warn_of_cell_weights(remedy: str) -> None:
    warn(
        "the incidence (cell) weights differ within edges, so they are no edge weights, and are "
        f"left out. To weigh each membership, {remedy}"
    )
