"""Groups that the user gives, in any of the ways that people hold them."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..._support.labels import a_type, as_mapping, label_at
from ...errors import InputError, warn

Partition = Iterable[Iterable[Hashable]] | Mapping[Any, Any]


def _groups_in(mapping: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """From a mapping of group to nodes, or of node to group, where NaN and None are no group."""
    if any(isinstance(value, set | frozenset | list) for value in mapping.values()):
        return mapping
    groups: dict[Any, list[Any]] = {}
    for node, name in mapping.items():
        is_nan = name != name
        if name is not None and not is_nan:
            groups.setdefault(name, []).append(node)
    return groups


def given_groups(partition: Any, nodes: pd.Index) -> tuple[np.ndarray, list[Any] | None]:
    """Each node's group number, and the user's own label for each group, if they have any."""
    if isinstance(partition, str) or not isinstance(partition, Iterable):
        raise InputError(
            f"partition must list sets of nodes or map nodes to groups, not be {a_type(partition)}"
        )
    labelled: Iterable[tuple[Any, Any]] = enumerate(partition)
    if is_named := isinstance(partition, Mapping | pd.Series):
        labelled = _groups_in(as_mapping(partition, "partition", "node")).items()
    group, labels = np.full(len(nodes), -1), list[Any]()
    position = dict(zip(nodes.tolist(), range(len(nodes)), strict=True))
    for label, members in labelled:
        number = len(labels)
        if isinstance(members, str) or not isinstance(members, Collection):
            raise InputError(
                f"each group in partition must be a collection of nodes, not {members!r}"
            )
        for node in members:
            if not isinstance(node, Hashable) or node not in position:
                raise InputError(f"{repr(node)[:60]} in partition is not a node")
            if group[position[node]] not in (-1, number):
                raise InputError(f"node {node!r} is in two groups of partition")
            group[position[node]] = number
        if len(members):
            labels.append(label)
    n_given, has_own_labels = len(labels), is_named or labels != list(range(len(labels)))
    if (left_out := group < 0).any():
        warn(
            f"partition leaves out {left_out.sum():,} node(s), such as "
            f"{label_at(nodes, left_out.argmax())}; they form the last group"
        )
        labels.append(None)
    return np.where(left_out, n_given, group), labels if has_own_labels else None
