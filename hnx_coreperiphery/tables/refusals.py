"""Where the input does not state its meaning: show what is there, and give the fixed recipes."""

import pandas as pd

from .._support.keywords import passing
from .._support.printing import as_text, brief, counted
from ..errors import InputError
from .column_options import TableOptions
from .columns import typable
from .rows import Rows

_MOST_COLUMNS = 40  # a wider table is hardly one of memberships


def unknown_columns(rows: Rows, options: TableOptions) -> InputError:
    names = rows.names
    edge, node = [typable(names, at) for at in (0, 1)] if len(names) == 2 else [..., ...]
    recipes = [f"For a row per membership, pass {passing(edge_col=edge, node_col=node)}"]
    if len(names) == 2:
        recipes[0] += f", or the other way round {passing(edge_col=node, node_col=edge)}"
    recipes += [
        f"If a cell lists several nodes, pass {passing(node_col=..., node_sep=...)}",
        f"If several columns each hold a member, pass {passing(node_col=...)} with each of them",
        *(file_recipes() if options.is_of_file else []),
    ]
    question = "which columns hold the edges and the nodes?"
    return InputError(f"{question}\n{_columns_shown(rows)}\n{'. '.join(recipes)}")


def file_recipes() -> list[str]:
    return [
        f"For a graph's links, pass {passing(format='graph')}",
        f"For one edge a line, pass {passing(format='edges')}",
        matrix_recipe(),
    ]


def matrix_recipe() -> str:
    return (
        f"For a matrix, pass {passing(format='matrix')} if its rows are the nodes, "
        f"{passing(format='matrix', transpose=True)} if its columns are, or "
        f"{passing(format='matrix', two_mode=False)} if it is a graph's"
    )


def two_sides(first: pd.Index, second: pd.Index, recipes: list[str] | None = None) -> InputError:
    """For a graph whose links all run between these two sets. `recipes` replace those of a file."""
    of_first, of_second, as_graph = recipes or [
        passing(two_mode=True),
        passing(two_mode=True, transpose=True),
        passing(two_mode=False),
    ]
    one, other = (
        f"{counted(len(side), 'vertex', 'vertices')} such as {brief(repr(side.tolist()[0]))}"
        for side in (first, second)
    )
    return InputError(
        f"which side holds the nodes? Every link joins one of {one} to one of {other}. If the "
        f"first are the nodes and the others the edges, pass {of_first}. For the other way round, "
        f"pass {of_second}. If each link is an edge of two nodes, pass {as_graph}"
    )


def _columns_shown(rows: Rows) -> str:
    shown = []
    for at, name in enumerate(rows.names[:_MOST_COLUMNS]):
        try:
            values = rows.column(at).values
        except InputError:  # its cells are no labels
            values = pd.Index([])
        shown.append((brief(name or at), len(values), brief(values[0]) if len(values) else ""))
    lines = as_text(pd.DataFrame(shown, columns=["column", "distinct", "example"])).split("\n")
    if (n_more := len(rows.names) - _MOST_COLUMNS) > 0:
        lines.append(f"and {counted(n_more, 'more column')}")
    return "\n".join(f"  {line}" for line in lines)
