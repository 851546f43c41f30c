"""Each node's and each group's rank, beside its ranks in the shuffles.

The data are standardised together with the shuffles, so that they stay exchangeable. Ranks are
doubled, which makes those of ties whole: their sums are then exact in any order of the threads.
"""

import threading

import numpy as np
import pandas as pd

from ..._support.labels import label_order, positions_of
from ..._support.printing import brief, counted, passing
from ...adapters.categories import ONE_GROUP
from ...errors import LimitError
from ...incidence import Incidence, degrees
from ...stores import Attribute
from ..verdicts import LEVEL

NODE_COLUMNS = ["degree", "rank", "expected_rank", "z_score", "p_value"]
GROUP_COLUMNS = ["size", "mean_rank", "expected_rank", "z_score", "p_value", "adjusted_p"]
_ROUNDING = 1e-9  # z-scores this close are equal
_MOST_FIGURES = 100_000_000  # one for each group in each shuffle, in several copies of 8 bytes
_NAMED = 5  # groups of each kind


class Standings:
    """Running totals, so that the memory for the nodes does not grow with the shuffles.

    `data` has those of the `nodes` that are in a tested edge. The others share the last ranks.
    """

    def __init__(
        self,
        nodes: pd.Index,
        data: Incidence,
        doubled_ranks: np.ndarray,
        groups: Attribute | None,
        n_shuffles: int,
    ) -> None:
        self.nodes, self.data, self.doubled_ranks = nodes, data, doubled_ranks
        self.tested = positions_of(data.nodes, nodes)
        self.groups, self.n_shuffles = groups, n_shuffles
        # Of the fall from a node's rank in the data to its rank in a shuffle.
        self.total, self.total_square = np.zeros((2, len(data.nodes)), dtype=np.int64)
        self.n_falls, self.n_rises = np.zeros((2, len(data.nodes)), dtype=np.int32)
        n_groups = len(groups.values) if groups else 0
        if n_groups * n_shuffles > _MOST_FIGURES:
            raise LimitError(
                f"{n_groups:,} groups in {n_shuffles:,} shuffles need too much memory: pass at "
                f"most {passing(n_samples=_MOST_FIGURES // n_groups)}"
            )
        self.by_group = np.zeros((1 + n_shuffles, n_groups))
        self._lock = threading.Lock()

    def add(self, index: int, doubled_ranks: np.ndarray) -> None:
        fall = doubled_ranks - self.doubled_ranks
        if self.groups:  # row 0 is that of the data, in which nothing has fallen
            self.by_group[1 + index] = _totals(self.groups.take(self.tested), fall)
        with self._lock:
            self.total += fall
            self.total_square += fall * fall
            self.n_falls += fall > 0
            self.n_rises += fall < 0

    def node_table(self) -> pd.DataFrame:
        n_sets, rank = 1 + self.n_shuffles, self._ranks()
        mean = self.total / n_sets
        spread = np.sqrt(np.maximum(self.total_square / n_sets - mean**2, 0))
        as_extreme = n_sets - np.maximum(self.n_falls, self.n_rises)
        columns = (
            self._of_all(degrees(self.data).astype(np.int64), 0),
            rank,
            rank + self._of_all(self.total / (2 * self.n_shuffles), 0),
            self._of_all(_ratio(mean, spread), 0),
            self._of_all(np.minimum(2 * as_extreme / n_sets, 1), 1),
        )
        table = pd.DataFrame(dict(zip(NODE_COLUMNS, columns, strict=True)))
        return table.set_axis(self.nodes.rename("node")).sort_values("rank", kind="stable")

    def group_table(self) -> pd.DataFrame | None:
        """After the public columns, ``low`` and ``high`` enclose 19 in 20 of the chance ranks."""
        if self.groups is None:
            return None
        sizes = _totals(self.groups, np.ones(len(self.nodes))).astype(np.int64)
        used = np.flatnonzero(sizes)
        used = used[label_order(self.groups.values[used])]
        mean_rank = _totals(self.groups, self._ranks())[used] / sizes[used]
        falls = self.by_group[:, used]
        z = _ratio(falls.mean(axis=0) - falls, falls.std(axis=0))
        overdispersion = self._overdispersion()
        z[0] /= overdispersion
        to_reach = np.abs(z[0]) - _ROUNDING
        largest = np.abs(z).max(axis=1, keepdims=True)  # Westfall and Young's adjustment
        in_shuffles = mean_rank + falls[1:] / (2 * sizes[used])
        expected = in_shuffles.mean(axis=0)
        columns = (
            sizes[used],
            mean_rank,
            expected,
            z[0],
            (np.abs(z) >= to_reach).mean(axis=0),
            (largest >= to_reach).mean(axis=0),
        )
        ends = np.quantile(in_shuffles - expected, [LEVEL / 2, 1 - LEVEL / 2], axis=0)
        low, high = expected + overdispersion * ends
        table = pd.DataFrame(dict(zip(GROUP_COLUMNS, columns, strict=True)))
        return table.assign(low=low, high=high).set_axis(self.groups.values[used].rename("group"))

    def _overdispersion(self) -> float:
        """How many times as far single nodes are from their expected ranks as the shuffles allow.

        Any set of such nodes has a mean that varies that much more. What a group's nodes have in
        common is taken out first, so that it does not count against them.
        """
        assert self.groups is not None
        mean = self.total / (1 + self.n_shuffles)
        variance = self.total_square / (1 + self.n_shuffles) - mean**2
        group = self.groups.codes[self.tested].astype(np.int64) + 1
        own = mean - (np.bincount(group, mean) / np.maximum(np.bincount(group), 1))[group]
        return float(np.sqrt(max(np.square(own).sum() / max(variance.sum(), _ROUNDING), 1)))

    def _ranks(self) -> np.ndarray:
        return self._of_all(self.doubled_ranks / 2, (len(self.tested) + 1 + len(self.nodes)) / 2)

    def _of_all(self, values: np.ndarray, otherwise: float) -> np.ndarray:
        full = np.full(len(self.nodes), otherwise, dtype=values.dtype)
        full[self.tested] = values
        return full


def _totals(groups: Attribute, values: np.ndarray) -> np.ndarray:
    """By group. Nodes in none have the code -1."""
    return np.bincount(groups.codes.astype(np.int64) + 1, values, len(groups.values) + 1)[1:]


def _ratio(distance: np.ndarray, spread: np.ndarray) -> np.ndarray:
    """A z-score, which is 0 for a rank that never varies."""
    return np.divide(distance, spread, out=np.zeros(distance.shape), where=spread > 0)


def groups_in_words(table: pd.DataFrame, null: str, has_strata: bool) -> str:
    """Which groups differ from the shuffles, at the 5% level for all of them together."""
    kept = "their degrees and strata" if has_strata else "their degrees, edge sizes and communities"
    than = f"than {kept} explain" if null == "degree" else "than chance gives"
    differing = table[table["adjusted_p"] <= LEVEL].sort_values("z_score", key=lambda z: -z.abs())
    if differing.empty:
        least = f"p = {table['adjusted_p'].min():.2g}"
        if len(table) == 1:
            return (
                f"The {_members(table)} are not shown to be more or less central {than} ({least})."
            )
        return (
            f"In none of the {len(table):,} groups are the nodes shown to be more or less central "
            f"{than} (at best, adjusted {least})."
        )
    p = "p" if len(table) == 1 else "adjusted p"
    sentences = []
    for word, sign in (("more", 1), ("less", -1)):
        found = differing[sign * differing["z_score"] > 0]
        for at, row in enumerate(found.head(_NAMED).itertuples()):
            sentences.append(
                f"The {_members(found.iloc[[at]])} are {word} central {than}: their mean rank is "
                f"{row.mean_rank:,.1f}, against {row.expected_rank:,.1f} in the shuffles "
                f"({p} = {row.adjusted_p:.2g})."
            )
        if len(found) > _NAMED:
            sentences.append(f"So are those of {counted(len(found) - _NAMED, 'other group')}.")
    if n_others := len(table) - len(differing):
        others = counted(n_others, "other group is", "other groups are")
        sentences.append(f"{others} not shown to differ.")
    return " ".join(sentences)


def _members(row: pd.DataFrame) -> str:
    (label,) = row.index.tolist()
    return "nodes of the group" if label == ONE_GROUP else f"nodes of group {brief(repr(label))}"
