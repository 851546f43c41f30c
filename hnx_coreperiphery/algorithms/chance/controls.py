"""What a test holds fixed beside the degrees, and the groups that it asks about."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.util import hash_array

from ..._support.labels import label_at, positions_of
from ..._support.printing import keyword, passing
from ...adapters.categories import Categories, edge_categories, is_one_set, node_categories
from ...edgesets import first_copies, real_edges
from ...errors import InputError, warn
from ...generators.nulls import Strata, strata_of
from ...incidence import Incidence, degrees, edge_arrays, edge_sizes
from ...stores import Attribute
from ..groups.split import commonest_group, find_groups
from ..scores import PAPER_SCORING, Scoring

_WIDENING = 1.5  # of each class of sizes from seven on, where single sizes are rare


class Controls(NamedTuple):
    scoring: Scoring = PAPER_SCORING
    node_strata: pd.Series | None = None  # a number for each node, by label
    edge_strata: pd.Series | None = None  # likewise
    groups: Attribute | None = None  # by the position of the node

    @property
    def has_strata(self) -> bool:
        return self.node_strata is not None or self.edge_strata is not None

    def strata_for(self, data: Incidence, null: str) -> Strata | None:
        """`data` are some of the edges, on some of the nodes."""
        if not self.has_strata:
            return None
        if null == "size" and self.edge_strata is not None:
            raise InputError(
                f"{keyword('edge_strata')} keeps each node's degree in each stratum, so it needs "
                f"{passing(null='degree')}"
            )
        of_nodes = _numbers_for(self.node_strata, data.nodes)
        of_edges = _numbers_for(self.edge_strata, data.edges)
        is_fixed = np.repeat(_is_alone(of_edges), edge_sizes(data))
        is_fixed |= _is_alone(of_nodes)[edge_arrays(data).members]
        if is_fixed.mean() > 1 / 2:
            warn(
                "most members cannot be shuffled, because their node or their edge is alone in its "
                "stratum. Use fewer and larger strata"
            )
        return strata_of(data, of_nodes, of_edges)


NO_CONTROLS = Controls()


def sizes_and_communities(data: Incidence, rng: np.random.Generator, n_threads: int) -> Strata:
    """The strata within which groups are judged, unless the user gives others.

    Plain shuffles would flag any group whose nodes sit in large edges, and any busy community.
    """
    sizes = edge_sizes(data)
    size_class = np.where(sizes < 7, sizes, 7 + np.log(sizes / 7) // np.log(_WIDENING)).astype(int)
    community, _ = find_groups(data, rng, n_threads)
    of_edges = commonest_group(data, community) * (size_class.max() + 1) + size_class
    return strata_of(data, np.zeros(len(data.nodes), dtype=np.int64), of_edges)


def controls_of(
    H: Any,
    incidence: Incidence,
    scoring: Scoring,
    groups: Categories,
    node_strata: Categories,
    edge_strata: Categories,
) -> Controls:
    """From the user's arguments. `incidence` is H, with the properties that they name."""
    controls = Controls(scoring)
    if groups is not None:
        controls = controls._replace(groups=node_categories(incidence, groups, "groups"))
    if node_strata is not None:
        of_nodes = _node_strata(incidence, node_strata, scoring)
        controls = controls._replace(node_strata=pd.Series(of_nodes, incidence.nodes))
        if controls.groups is not None:
            _check_groups_cross_strata(controls.groups, of_nodes)
    if edge_strata is not None:
        of_edges = _edge_strata(H, scoring.scored_edges(incidence), edge_strata)
        controls = controls._replace(edge_strata=pd.Series(of_edges, incidence.edges))
    return controls


def _node_strata(incidence: Incidence, given: Categories, scoring: Scoring) -> np.ndarray:
    found = node_categories(incidence, given, "node_strata")
    codes = found.codes.astype(np.int64)
    is_missing = (codes < 0) & (degrees(real_edges(scoring.scored_edges(incidence), 2)) > 0)
    if is_missing.any() and not is_one_set(found):
        raise InputError(
            f"{keyword('node_strata')} has no value for node "
            f"{label_at(incidence.nodes, is_missing.argmax())}. Give such nodes a stratum too"
        )
    return codes + 1


def _edge_strata(H: Any, incidence: Incidence, given: Categories) -> np.ndarray:
    """The test takes repeats as one edge. Its stratum is then the set of all of theirs."""
    edge, categories = edge_categories(H, incidence, given, "edge_strata")
    if is_one_set(categories):
        categories = Attribute(categories.codes + 1, pd.RangeIndex(2))
    is_tested = incidence.weights > 0
    is_used = is_tested[edge] & (categories.codes >= 0)
    edge, codes = edge[is_used], categories.codes[is_used]
    is_missing = is_tested & (np.bincount(edge, minlength=len(is_tested)) == 0)
    if is_missing.any():
        raise InputError(
            f"{keyword('edge_strata')} has no value for edge "
            f"{label_at(incidence.edges, is_missing.argmax())}. Give such edges a stratum too"
        )
    first, n_values = first_copies(*edge_arrays(incidence)), len(categories.values)
    edge, codes = np.divmod(pd.unique(first[edge] * n_values + codes), max(n_values, 1))
    hash_of_set = np.zeros(len(first), dtype=np.uint64)
    np.add.at(hash_of_set, edge, hash_array(codes + 1))
    return pd.factorize(hash_of_set[first])[0]


def _check_groups_cross_strata(groups: Attribute, strata: np.ndarray) -> None:
    """A group that is made of whole strata keeps its place in every edge, whatever is shuffled."""
    is_mixed = pd.Series(groups.codes).groupby(strata).transform("nunique").to_numpy() > 1
    in_a_group = groups.codes >= 0
    fixed = np.setdiff1d(groups.codes[in_a_group], groups.codes[is_mixed])
    if len(fixed):
        problem = (
            f"the group {label_at(groups.values, fixed[0])} is made of whole strata, so no shuffle "
            f"exchanges its nodes for others, and it cannot be tested with this "
            f"{keyword('node_strata')}"
        )
        if not (in_a_group & is_mixed).any():
            raise InputError(problem)
        warn(problem)


def _numbers_for(strata: pd.Series | None, labels: pd.Index) -> np.ndarray:
    if strata is None:
        return np.zeros(len(labels), dtype=np.int64)
    return strata.to_numpy()[positions_of(labels, strata.index)]


def _is_alone(strata: np.ndarray) -> np.ndarray:
    return np.bincount(strata)[strata] == 1
