"""The roles in a table: its several node columns, or a column that names each row's."""

import re
from itertools import pairwise

import numpy as np

from ..errors import InputError
from ..member_roles import DIRECTION, MOST_ROLES, Members, Roles, of_codes
from .columns import Columns
from .rows import Rows

_LOOKED_THROUGH = 200_000  # rows; in a longer table only a column that says so holds roles


def roles_in(
    rows: Rows,
    columns: Columns,
    counts: list[int],
    row_of: np.ndarray | slice,
    blank: Roles,
    members: Members,
) -> dict[str, Roles] | None:
    """`members` are all of them: `counts` from each node column, in the rows `row_of`."""
    found = {}
    if len(counts) > 1 and columns.role is None:
        names = [rows.names[at] if rows.names else at for at in columns.nodes]
        spans = [slice(*bounds) for bounds in pairwise(np.cumsum([0, *counts]))]
        edge, node, cells = members
        parts = [
            Members(edge[span], node[span], None if cells is None else cells[span])
            for span in spans
        ]
        stems = {re.sub(r"\d+", "", str(name)) for name in names}  # member1 and member2 are alike
        if len(set(names)) == len(names):
            found[DIRECTION] = blank._replace(
                members=dict(zip(names, parts, strict=True)), meant=len(stems) > 1
            )
    for at in [columns.role] if columns.role is not None else range(len(rows.names)):
        name = rows.names[at] if rows.names else str(at)
        meant = at == columns.role or (
            at not in columns.used and name.casefold() in (DIRECTION, "role")
        )
        could_be = (
            columns.edge is not None
            and at not in columns.used
            and rows.all_columns
            and len(rows.numbers) <= _LOOKED_THROUGH
        )
        try:
            if meant or (could_be and 1 < len(rows.column(at).values) <= MOST_ROLES):
                codes, values = rows.column(at)
                edge_of, node_of, cells = members
                roles = of_codes(
                    blank.nodes, blank.edges, edge_of, node_of, codes[row_of], values, cells
                )
                found[name] = roles._replace(meant=meant)
        except InputError:
            if at == columns.role:  # any other column may be unreadable, as long as it is not used
                raise
    return found or None
