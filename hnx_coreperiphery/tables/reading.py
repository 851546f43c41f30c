"""What a reader gives, and the sentences that say how the input was read, or why it was not."""

import unicodedata
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from .._support.labels import label_at
from .._support.printing import as_text, brief, counted, listing, passing
from ..edgesets import merge_repeats
from ..errors import InputError
from ..incidence import Incidence, edge_arrays, names_of, with_stores
from .column_options import TableOptions
from .columns import typable
from .rows import Rows

Dicts = Mapping[Hashable, Mapping[str, Any]]
_SHOWN_MEMBERS = 5
_MOST_COLUMNS = 40  # a wider table is hardly one of memberships


class Reading(NamedTuple):
    incidence: Incidence
    title: str  # what the input was read as
    nodes_are: str  # what in it became nodes, in words
    edges_are: str
    merge: bool = False  # the edges have no names of their own, so repeats become weight
    notes: tuple[str, ...] = ()  # sentences on what was merged or left out
    is_transposed: bool = False  # the reader has obeyed `transpose` itself
    # What only an hnx.Hypergraph has room for.
    name: str | None = None
    of_nodes: Dicts | None = None
    of_edges: Dicts | None = None
    of_pairs: Dicts | None = None

    def noting(self, *notes: str) -> "Reading":
        return self._replace(notes=(*self.notes, *filter(None, notes)))


def finished(reading: Reading) -> Incidence:
    """The last step of every reading. The result says how it was read."""
    _refuse_lookalikes(reading.incidence.nodes)
    incidence = merge_repeats(reading.incidence) if reading.merge else reading.incidence
    if (n_edges := len(incidence.edges)) < (n_listed := len(reading.incidence.edges)):
        reading = reading.noting(
            f"Of the {n_listed:,} that are listed, those with the same members are merged, which "
            f"leaves {counted(n_edges, 'edge')} with the sums of their weights."
        )
    how = f"Read as {reading.title}. Nodes: {reading.nodes_are}. Edges: {reading.edges_are}."
    sentences = filter(None, [how, *reading.notes, example(incidence)])
    return with_stores(incidence, reading=" ".join(sentences))


def example(incidence: Incidence, which: str = "The first") -> str:
    """A sentence about the first edge, by which the user can check how the input was read."""
    if len(incidence.edges) == 0:
        return ""
    offsets, members = edge_arrays(incidence)
    nodes = incidence.nodes[members[: min(offsets[1], _SHOWN_MEMBERS)]].tolist()
    has = listing(nodes, int(offsets[1]), names_of(incidence)) or "no node"
    weighs = "" if incidence.weights[0] == 1 else f", with weight {incidence.weights[0]:g}"
    return f"{which} edge (labelled {label_at(incidence.edges, 0)[:60]}) has {has}{weighs}."


def normal_form(text: str) -> str:
    """Text that looks the same is then the same: NFC, with a space for a no-break space."""
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("\u202f", " ")


def _refuse_lookalikes(nodes: pd.Index) -> None:
    """Labels from text are in normal form. Those of objects are the user's keys, and stay."""
    if nodes.inferred_type != "string" or all(map(str.isascii, nodes.to_numpy())):
        return
    if (twice := (normal := nodes.map(normal_form)).duplicated()).any():
        one, other = nodes[normal == normal[twice][0]][:2]
        raise InputError(
            f"the nodes {one!a} and {other!a} look the same, but differ in Unicode form or in the "
            "kind of space. Spell them one way, as unicodedata.normalize('NFKC', label) does"
        )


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
