"""What the top k nodes of a ranking do: the edges that they reach, and what falls apart without."""

import numpy as np
import pandas as pd

from .._support.checks import check_number
from .._support.compiling import compiled_if_needed
from .._support.docstrings import documented
from .._support.runs import grouped, tally
from .._support.runtime import at_once, compute_task, fold_tasks, thread_count
from ..adapters.kinds import HypergraphLike, Weight
from ..adapters.partitioned import Partitioned, prepare
from ..edgesets import real_edges
from ..errors import InputError
from ..incidence import Incidence, SizeFactor, edge_arrays, edge_sizes, offsets_of
from ..solver.cluster import add_arrays
from ..solver.profile import rank_histograms
from .profiles import score_array
from .ranking import ranking, ranks
from .scores import Scores, Solution, hypernsm

_ROUNDING = 1e-9  # of a sum of weights, which must not cost a further node


@documented
def core_coverage(
    H: HypergraphLike,
    scores: Scores | Solution | None = None,
    *,
    weight: Weight = "weight",
    p: float = 11,
    q: float = 10,
    xi: SizeFactor | None = None,
    n_threads: int | None = None,
) -> pd.DataFrame:
    """Give, for every k, the edges that the top k nodes reach, and what is left without them.

    Parameters
    ----------
    scores : mapping or Solution, optional
        Any number for every node, such as its degree. The default is `core_score`. Of equal scores,
        the earlier label comes first.

    Returns
    -------
    pandas.DataFrame
        A row for each k from 1, with these columns:

        - ``node`` is the k-th node by score.
        - ``touched`` is the share of the edges' weight that has a member among the top k.
        - ``contained`` is the share that has all its members among them.
        - ``largest_component`` is the share of all the nodes that are in the largest connected
          piece once the top k are removed. A Dask DataFrame gives no such column.

    See Also
    --------
    plot_coverage : Draws the curves beside those of the degrees.
    detect_core : With `touch`, names the fewest top nodes that touch a given share.

    Notes
    -----
    Repeats of an edge count, and so do edges of one node. An edge of weight 0 joins nothing. To
    remove a node takes it out of its edges, as HyperNetX's ``remove_nodes`` does, so the other
    members stay joined. The curves are not in the paper. See docs/method.md#coverage.

    Examples
    --------
    >>> cp.core_coverage([[1, 2, 3], [1, 4], [1, 5], [4, 5]]).head(3).round(2)
       node  touched  contained  largest_component
    k
    1     1     0.75       0.00                0.4
    2     4     1.00       0.25                0.4
    3     5     1.00       0.75                0.4
    """
    source = prepare(H, weight)
    if scores is None:
        scores = hypernsm(source, p=p, q=q, xi=xi, n_threads=n_threads)
    order = ranking(score_array(scores, source.nodes))
    rank = ranks(order).astype(np.int32)
    steps = [lambda: _weight_by_rank(source, rank, least_size=1)]
    if isinstance(source, Incidence):
        steps.append(lambda: _largest_pieces(real_edges(source), rank))
    by_rank, *pieces = at_once(thread_count(n_threads), *steps)
    # The two totals have the same terms in another order, so each curve is scaled by its own.
    touched, contained = (sums / (sums.max(initial=0) or 1) for sums in by_rank.cumsum(axis=1))
    columns = {"node": source.nodes[order], "touched": touched, "contained": contained}
    if pieces:
        columns["largest_component"] = pieces[0] / len(order)
    return pd.DataFrame(columns, pd.RangeIndex(1, len(order) + 1, name="k"))


def check_touch(touch: float) -> float:
    if check_number("touch", touch, above=0) > 1:
        raise InputError(f"touch is a share, such as 0.9, so it cannot be {touch:g}")
    return touch


def fewest_to_touch(source: Incidence | Partitioned, order: np.ndarray, touch: float) -> int:
    """How many of the top nodes touch this share of the weight of the edges of two or more."""
    first_touched, _ = _weight_by_rank(source, ranks(order).astype(np.int32), least_size=2)
    # Summed from the far end, so that even the lightest edge counts against a share of 1.
    missed = first_touched[::-1].cumsum()
    return int(np.count_nonzero(missed > (1 - touch) * (1 + _ROUNDING) * missed.max(initial=0)))


def _weight_by_rank(
    source: Incidence | Partitioned, rank: np.ndarray, least_size: int
) -> np.ndarray:
    """The edges' weights, summed by the rank of their best member and by that of their worst."""
    if isinstance(source, Incidence):
        sums = _of_part(source, slice(None), rank, least_size)
    else:
        sums = compute_task(fold_tasks(add_arrays, source.map(_of_part, rank, least_size)))
    with np.errstate(over="ignore"):
        if sums[0].sum() == np.inf:
            raise InputError("the weights of the edges add up to more than a float holds")
    return sums


def _of_part(
    part: Incidence, positions: np.ndarray | slice, rank: np.ndarray, least_size: int
) -> np.ndarray:
    weights = part.weights * (edge_sizes(part) >= least_size)
    return rank_histograms(*edge_arrays(part), weights, rank[positions], len(rank))


def _largest_pieces(edges: Incidence, rank: np.ndarray) -> np.ndarray:
    """For each k from 1, the most nodes that stay connected without the top k.

    The nodes are put back from the last one up. The members of an edge that are back by then are
    joined through its worst member, which came back first.
    """
    offsets, members = edge_arrays(edges)
    own = rank[members]
    worst = np.repeat(np.maximum.reduceat(own, offsets[:-1]), edge_sizes(edges))
    starts = offsets_of(tally(own, len(rank)))
    return _join_up(starts, grouped(own, worst, starts.copy()))


@compiled_if_needed
def _join_up(starts: np.ndarray, neighbours: np.ndarray) -> np.ndarray:
    """Union-find on ranks, by size and with path halving."""
    n = len(starts) - 1
    parent, size = np.arange(n, dtype=np.int32), np.ones(n, dtype=np.int32)
    largest = np.zeros(n, dtype=np.int32)
    for node in range(n - 1, 0, -1):
        root = node
        for at in range(starts[node], starts[node + 1]):
            other = neighbours[at]
            while parent[other] != other:
                parent[other] = parent[parent[other]]
                other = parent[other]
            if other != root:
                if size[other] > size[root]:
                    root, other = other, root
                parent[other] = root
                size[root] += size[other]
        largest[node - 1] = max(largest[node], size[root])
    return largest
