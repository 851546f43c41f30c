"""A core for each role."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._support.checks import check_choice
from .._support.choices import RULES
from .._support.docstrings import documented
from .._support.labels import a_type, as_labels, by_label, label_at, label_order, plain_form
from .._support.printing import (
    as_html,
    as_repr,
    counted,
    keyword,
    listing,
    passing,
    percent,
    printable,
)
from .._support.runs import tally
from .._support.runtime import at_once, thread_count
from ..adapters.convert import incidence_with_roles
from ..adapters.kinds import HypergraphLike, Weight
from ..edgesets import distinct_edges, lone_edges_in_words, select_edges
from ..errors import InputError
from ..incidence import (
    Incidence,
    SizeFactor,
    cell_weights,
    edge_arrays,
    edge_sizes,
    from_arrays,
    from_pairs,
    membership_rows,
    names_of,
    occurrences_of,
    offsets_of,
    stores_of,
)
from ..stores import DIRECTION, MOST_ROLES, ROLE, Attribute, Attributes, Memberships, leaves
from .cores.covers import hits
from .cores.cuts import Cut
from .cores.detection import WORTH_THREADS
from .cores.rules import cut_core
from .ranking import ranking
from .results import AboutNodes
from .scores import Scoring

_SHOWN = 5
_FEW_HOLDERS = 1 / 4  # of the nodes; to have such a role at all is then the main distinction


class Copies(NamedTuple):
    edges: Incidence  # its nodes are numbers: those of the first role, then of the second, ...
    spans: dict[Any, slice]  # of each role's copies
    node: np.ndarray  # of each copy, as a position in the hypergraph's own nodes


def copies_of(incidence: Incidence, role: str) -> Copies:
    """Each occurrence of a merged edge is an edge here, since its members' roles may differ."""
    rows = membership_rows(incidence)
    occurrence_edge, weights = occurrences_of(incidence)
    roles = _attribute_named(incidence, rows, occurrence_edge, role)
    _refuse_missing(incidence, rows, occurrence_edge, roles)
    spans, rows_by_role, copy_by_role, nodes, count = {}, [], [], [], 0
    for name, has_role in _roles_in(roles).items():
        its_rows = np.flatnonzero(has_role[roles.codes])
        node = np.ascontiguousarray(rows.node[its_rows], np.int32)
        is_holder = tally(node, len(incidence.nodes)) > 0
        nodes.append(np.flatnonzero(is_holder))
        rows_by_role.append(its_rows)
        copy_by_role.append((count - 1 + np.cumsum(is_holder, dtype=np.int32))[node])
        spans[name] = slice(count, count + len(nodes[-1]))
        count += len(nodes[-1])
    if not spans:
        raise InputError("there are no roles to compare: no edge joins two nodes")
    chosen = np.concatenate(rows_by_role)
    edges = from_pairs(
        pd.RangeIndex(count),
        pd.RangeIndex(len(weights)),
        weights,
        rows.occurrence[chosen],
        np.concatenate(copy_by_role),
        None if rows.weight is None else rows.weight[chosen],
    )
    return Copies(edges, spans, np.concatenate(nodes))


def _attribute_named(
    incidence: Incidence, rows: Memberships, occurrence_edge: np.ndarray, asked: str
) -> Attribute:
    """For each row. An attribute of an edge or of a node holds for all its memberships."""
    stores = stores_of(incidence)
    meant = list(stores.meant_as(ROLE))
    if asked == DIRECTION and len(meant) == 1 and DIRECTION not in map(str.casefold, meant):
        asked = meant[0]
    levels: list[tuple[Attributes, Callable[[], Any]]] = [
        (stores.of_memberships, lambda: slice(None)),
        (stores.of_occurrences, lambda: rows.occurrence),
        (stores.edges, lambda: occurrence_edge[rows.occurrence]),
        (stores.nodes, lambda: rows.node),
    ]
    for attributes, item_of_rows in levels:
        alike = [name for name in attributes if name.casefold() == asked.casefold()]
        if alike:
            return attributes[asked if asked in alike else alike[0]].take(item_of_rows())
    if known := list(stores.of_memberships):
        raise InputError(
            f"the memberships have no {asked!r}: pass {passing(role=...)} with one of {known}"
        )
    raise InputError(
        f"the memberships have no roles under {asked!r}. They come from a cell property, directed "
        f"data, several columns in {keyword('node_col')}, or the column that "
        f"{keyword('role_col')} names"
    )


def _refuse_missing(
    incidence: Incidence, rows: Memberships, occurrence_edge: np.ndarray, roles: Attribute
) -> None:
    lacks_one = [any(role is None for role in leaves(value)) for value in roles.values]
    missing = np.array([*lacks_one, True])[roles.codes]  # the last entry is that of the code -1
    if missing.any():
        row = missing.argmax()
        node = label_at(incidence.nodes, rows.node[row])
        edge = label_at(incidence.edges, occurrence_edge[rows.occurrence[row]])
        raise InputError(
            f"{missing.sum():,} of {len(missing):,} memberships have no role, such as that of node "
            f"{node} in edge {edge}"
        )


def _roles_in(roles: Attribute) -> dict[Any, np.ndarray]:
    """Each role that some row has, with a flag for each of the attribute's values that holds it."""
    sets = [list(leaves(value)) for value in roles.values.tolist()]
    used = {role for code in pd.unique(roles.codes) for role in sets[code]}
    if len(used) > MOST_ROLES:
        raise InputError(
            f"there are {len(used):,} different roles, but at most {MOST_ROLES} are taken"
        )
    names = as_labels(dict.fromkeys(role for held in sets for role in held if role in used))
    _refuse_lookalikes(names.tolist())
    in_order = names.tolist()
    if not roles.ordered:
        in_order = sorted(names[label_order(names)].tolist(), key=lambda name: name != "tail")
    return {name: np.array([name in held for held in sets]) for name in in_order}


def _refuse_lookalikes(roles: list[Any]) -> None:
    """One role in two spellings would get two cores, each from a part of its edges."""
    seen: dict[str, str] = {}
    for role in filter(str.__instancecheck__, roles):
        if (first := seen.setdefault(plain_form(role).casefold(), role)) != role:
            raise InputError(
                f"the roles {first!a} and {role!a} differ only in letter case, spaces or Unicode "
                "form. Spell them one way if they are one role, and otherwise rename one"
            )


def in_role(edges: Incidence, span: slice) -> Incidence:
    """Each edge's members of one role, numbered from 0. Edges with none are left out."""
    offsets, members = edge_arrays(edges)
    has_role = (members >= span.start) & (members < span.stop)
    sizes = np.add.reduceat(has_role, offsets[:-1], dtype=np.int32) if len(members) else has_role
    filled, cells = sizes > 0, cell_weights(edges)
    labels = pd.RangeIndex(span.stop - span.start), pd.RangeIndex(np.count_nonzero(filled))
    arrays = offsets_of(sizes[filled]), members[has_role] - span.start
    return from_arrays(
        *labels, edges.weights[filled], *arrays, cells=None if cells is None else cells[has_role]
    )


@dataclass(frozen=True, eq=False, repr=False)
class CoreRoles(AboutNodes):
    """What `core_by_role` returns.

    `node_table` has three columns for each role, such as ``tail_score``, ``tail_rank`` and
    ``tail_core``. A node that never has the role scores 0 in it, and ranks last.

    Attributes
    ----------
    cores : dict
        Maps each role to the frozenset of its core nodes, which is empty if it has no core.
    scores : dict
        Role to a dict of node to score, for the nodes that have the role. Scores compare only
        within a role.
    summary : str
        The size and reach of each role's core.
    """

    cores: dict[Any, frozenset[Hashable]]
    scores: dict[Any, dict[Hashable, float]]
    summary: str
    _table: pd.DataFrame
    _nodes: pd.Index
    _ranked: dict[Any, tuple[np.ndarray, np.ndarray, np.ndarray]]  # positions, scores and flags
    _names: Mapping[Hashable, str] | None = None

    def to_dataframe(self) -> pd.DataFrame:
        """A row for each role.

        ``nodes`` counts those that have the role, and ``edges`` the distinct edges that hold it;
        edges with the same members in other roles are distinct.
        ``touched`` is the share of those edges in which a core node has it. ``rule`` and
        ``beats_chance`` are as in `CorePeriphery`, and ``core_nodes`` names a few.
        """
        return self._table.copy()

    def _prefixes(self) -> dict[Any, str]:
        """For each role's columns. Of roles that print alike, such as 1 and "1", text is quoted."""
        counts = Counter(map(str, self.cores))
        return {role: repr(role) if counts[str(role)] > 1 else str(role) for role in self.cores}

    def _by_node(self) -> pd.DataFrame:
        n, columns = len(self._nodes), dict[str, np.ndarray]()
        prefix = self._prefixes()
        for role, (order, scores, core) in self._ranked.items():
            of_role = {
                "score": np.zeros(n),
                "rank": np.full(n, len(order) + 1),
                "core": np.zeros(n, bool),
            }
            of_role["score"][order], of_role["core"][order] = scores, core
            of_role["rank"][order] = np.arange(1, len(order) + 1)
            columns |= {f"{prefix[role]}_{name}": values for name, values in of_role.items()}
        table = pd.DataFrame(columns, self._nodes.rename("node"))
        # Core nodes come first, by their best rank, and then those that have a role at all.
        keys = []
        for role in self.cores:
            rank, core, score = (
                table[f"{prefix[role]}_{name}"] for name in ("rank", "core", "score")
            )
            keys.append(rank + np.where(core, 0, n) + np.where(score == 0, n, 0))
        return table.iloc[np.argsort(np.min(keys, axis=0), kind="stable")]

    def _shown(self) -> pd.DataFrame:
        return self._table.drop(columns=["rule", "beats_chance"]).round(2)

    def __repr__(self) -> str:
        return as_repr(self.summary, self._shown(), "{:.2f}")

    def _repr_html_(self) -> str:
        return as_html(self.summary, self._shown())


@documented
def core_by_role(
    H: HypergraphLike,
    *,
    role: str = "direction",
    rule: str = "auto",
    p: float = 11,
    q: float = 10,
    weight: Weight = "weight",
    n_threads: int | None = None,
    xi: SizeFactor | None = None,
) -> CoreRoles:
    """Name a core for each role, such as senders and recipients, or substrates and products.

    In an office, managers may send most of the mail while help desks receive most of it.
    `detect_core` would put both in one core, and this function tells them apart.

    Parameters
    ----------
    H : hypergraph
        Anything that `to_incidence` takes, a NetworkX ``DiGraph``, or XGI's ``DiHypergraph``.
    role : str, default "direction"
        The cell property or column that holds each membership's role, or a list of its roles. In
        directed data, the default gives the roles "tail" (where an arrow starts) and "head". In a
        table with several node columns, it makes each column a role.

    Returns
    -------
    CoreRoles
        A core and scores for each role.

    Raises
    ------
    InputError
        If there are no roles, or some memberships have none.

    See Also
    --------
    plot_core_roles : Draws the result.
    detect_core : Takes no notice of roles.

    Notes
    -----
    This is the library's own extension of the paper's score [1]_. Each node gets a copy for each of
    its roles, and the copies are scored together, so an edge needs a core member in only one role.
    Each role's core is then cut against members drawn at random from the nodes that have that role.
    Elliott and others [2]_ also give a directed graph one core for each direction, but find them by
    other methods. See docs/method.md#roles.

    References
    ----------
    .. [1] {paper}
    .. [2] A. Elliott, A. Chiu, M. Bazzi, G. Reinert and M. Cucuringu. "Core-periphery structure in
       directed networks." Proceedings of the Royal Society A 476(2241), 20190783, 2020.
       https://doi.org/10.1098/rspa.2019.0783

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.DiGraph([("boss", v) for v in range(20)] + [(v, "desk") for v in range(20)])
    >>> cp.core_by_role(G).cores
    {'tail': frozenset({'boss'}), 'head': frozenset({'desk'})}
    """
    check_choice("rule", rule, RULES)
    if not isinstance(role, str):
        raise InputError(f"role must name a cell property or a column, not be {a_type(role)}")
    incidence = incidence_with_roles(H, weight, role)
    nodes, names = incidence.nodes, names_of(incidence)
    copies = copies_of(select_edges(incidence, edge_sizes(incidence) > 1), role)
    scoring = Scoring(p, q, xi)
    solution = scoring.solve(copies.edges, n_threads)
    n_threads = thread_count(n_threads) if len(copies.node) > WORTH_THREADS else 1
    joining, scores = at_once(
        n_threads,
        lambda: distinct_edges(scoring.scored_edges(copies.edges), least_size=2),
        lambda: {
            name: by_label(nodes[copies.node[span]], solution.scores[span])
            for name, span in copies.spans.items()
        },
    )
    tasks = (
        partial(_cut_role, joining, solution.log_scores, p, span, rule)
        for span in copies.spans.values()
    )
    cores, ranked, rows = {}, {}, []
    for (name, span), (cut, order, n_edges, touched) in zip(
        copies.spans.items(), at_once(n_threads, *tasks), strict=True
    ):
        ranked[name] = copies.node[span][order], solution.scores[span][order], cut.core[order]
        core = nodes[ranked[name][0][cut.core[order]]].tolist()
        cores[name] = frozenset(core)
        top = listing(core[:_SHOWN], len(core), names)
        rows.append((len(order), n_edges, len(core), touched, cut.rule, bool(cut.is_core), top))
    columns = ["nodes", "edges", "core_size", "touched", "rule", "beats_chance", "core_nodes"]
    table = pd.DataFrame(rows, pd.Index(list(cores), name="role", tupleize_cols=False), columns)
    summary = f"{summary_of_roles(table, cores, len(nodes))} {lone_edges_in_words(incidence)}"
    return CoreRoles(cores, scores, summary.rstrip(), table, nodes, ranked, names)


def _cut_role(
    joining: Incidence, z: np.ndarray, p: float, span: slice, rule: str
) -> tuple[Cut, np.ndarray, int, float]:
    """The cut, the ranking, the number of edges that hold the role, and the share touched."""
    edges, order = in_role(joining, span), ranking(z[span])
    cut, n_edges = cut_core(edges, z[span], p, rule, order), len(edges.edges)
    return cut, order, n_edges, np.count_nonzero(hits(edges, cut.core)) / max(n_edges, 1)


def summary_of_roles(
    table: pd.DataFrame,
    cores: dict[Any, frozenset[Hashable]],
    n_nodes: int,
    counts_edges: bool = True,
) -> str:
    sentences = []
    for role, row in table.iterrows():
        name, nodes = printable(repr(role)), counted(row.nodes, "node")
        edges = counted(row.edges, "distinct edge") if counts_edges else "distinct edges"
        lucky = "" if row.beats_chance else ", which is no better than chance"
        if row.core_size:
            sentences.append(
                f"As {name}, a core of {row.core_size:,} among {nodes} is in "
                f"{percent(row.touched)} of the {edges} with that role{lucky}."
            )
        else:
            sentences.append(f"As {name}, there is no core among {nodes}.")
        if row.nodes <= _FEW_HOLDERS * n_nodes:
            have = "has" if row.nodes == 1 else "have"
            sentences.append(
                f"Only {row.nodes:,} of the {n_nodes:,} nodes {have} that role at all."
            )
    if len(filled := [core for core in cores.values() if core]) > 1:
        shared = len(frozenset.intersection(*filled))
        who = counted(shared, "node is", "nodes are") if shared else "No node is"
        sentences.append(f"{who} in {'both' if len(filled) == 2 else f'all {len(filled)}'} cores.")
    return " ".join(sentences)
