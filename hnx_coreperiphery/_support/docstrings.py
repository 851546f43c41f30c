"""What the docstrings of the public functions have in common, written once."""

import inspect
import re
from collections.abc import Callable
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])

_PAPER = """F. Tudisco and D. J. Higham. "Core-periphery detection in hypergraphs." SIAM Journal on
   Mathematics of Data Science 5, 2023. https://doi.org/10.1137/22M1480926
   Preprint: https://arxiv.org/abs/2202.12769"""
_PARAMETERS = """\
H : hypergraph
    A HyperNetX or XGI hypergraph, a NetworkX graph, an `Incidence`, a table, a sparse matrix,
    or a dict or list of edges.
weight : str, mapping or None, default "weight"
    The name of the edge property that holds the weights, or a mapping of edge to weight. With
    None, every edge has weight 1.
n_threads : int, optional
    The number of threads, by default one per usable CPU core. The result does not depend on it.
q : float, default 10
    The norm within an edge, above 1. If it is large, only an edge's best member counts. Near 1,
    all members count alike, and the scores follow the degrees.
p : float, default 11
    The norm of the whole vector of scores. It must be above `q`. The nearer it is to `q`, the
    further the periphery's scores fall below the core's.
xi : callable, optional
    Says how much an edge of each size is worth, as in `core_score`. An edge that is worth 0 is
    left out.
ax : matplotlib.axes.Axes, optional
    Where to draw. By default a new figure is made.
seed : int or numpy.random.Generator, optional
    Pass one to get the same result on every run.
rule : str, default "auto"
    How a core is cut from the ranking. The default picks the rule that the data support, and
    `detect_core` lists the others.
progress : bool, optional
    Whether to show a progress bar. By default one appears on a terminal or in a notebook once
    the run has taken two seconds.
labels : mapping, optional
    The text for each node. By default that is the node's name if it has one, and else its
    label.
max_pairs : int or None, default 10,000,000
    The most pairs that the clique expansion may list, which guards against running out of
    memory. An edge of s nodes has s (s - 1) / 2. None lifts the limit.
dayfirst : bool, optional
    Whether the day comes first in a date, so that 01/02/2024 is in February. By default the
    other dates decide.
tol : float, default 1e-8
    The relative error to aim for in every score, including the smallest.
max_iter : int, optional
    The most passes over the data. The default follows from `p`, `q` and `tol`.
name : str
    One of the names that `names` lists.
as_incidence : bool, default False
    Return an `Incidence`, which is much quicker to build and keeps isolated nodes.
size : int, optional
    Take this many top nodes as the core, in place of a rule.
touch : float, optional
    Take the fewest top nodes that touch this share, such as 0.9, of the weight of the edges of two
    or more nodes. It stands in place of a rule.
null : {"degree", "size"}, default "degree"
    What the shuffles keep. "degree" keeps each node's degree and each edge's size, so a small
    p-value says that the core is more than a set of busy nodes. "size" keeps only the sizes, so
    uneven degrees alone can give a small p-value.
path : str, path or list
    The file, which may be compressed. For a table in Parquet or CSV parts, it is a folder, a
    pattern or a list of paths. The folder of a ``-nverts.txt`` and ``-simplices.txt`` pair also
    works.
format : str, optional
    The file's format, if the file does not state it: "edges" (one edge a line), "table",
    "graph", "matrix", "hif", or another of those in docs/format-reference.md#the-formats.
encoding : str, optional
    The code page, such as "cp1252", of text that is not UTF-8, UTF-16 or UTF-32.
delimiter : str, optional
    The character between cells. A space stands for any run of spaces and tabs.
decimal : {".", ","}, optional
    The decimal mark in weights.
header : bool, optional
    Whether the data have a header line.
comments : bool, optional
    Whether lines that start with "#" are comments.
two_mode : bool, optional
    True makes nodes of a graph's first side or a matrix's rows, and edges of the other side.
    False makes an edge of each link.
transpose : bool, default False
    Swap the nodes and the edges.
sheet : str, optional
    The sheet of a workbook to read.
max_bytes : int or None, default 4 GiB
    A file that is larger than this once unpacked is refused. None lifts the limit.
max_depth : int or None, default 100
    JSON, XML or GML that is nested deeper than this is refused. None lifts the limit.
cell_weight : True or str, optional
    Give each membership a weight. True takes the file's own, such as a matrix's values or a
    column ``weight``. A string names the column or the HIF attribute.
edge_col : str or int, optional
    The column of a table that names the edges, by name or by position from 0. By default it is
    the one called ``edge`` or ``edges``, in any letter case.
node_col : str, int or list, optional
    The column that names the nodes, by default the one called ``node`` or ``nodes``. It may be
    a list of columns, such as a mail's sender and its recipients.
weight_col : str or int, optional
    The column of edge weights, by default the one called ``weight``.
time_col : str or int, optional
    The column of times, for `track_core`. Repeats of an edge at different times stay apart.
node_sep : str, optional
    What separates several nodes in one cell, such as ";" in "Ann; Bo". With this or with
    several node columns, and no edge column, each row is an edge. "" splits no cell.
role_col : str or int, optional
    The column that holds each member's role, for `core_by_role`.
times_of : {"edges", "memberships"}, optional
    What it means when the rows of one edge have different times. With "edges", each time is an
    edge of its own, like each meeting of a committee. With "memberships", the edge stays whole,
    like a viewer who rates one film after another. By default the data decide.
weighted : bool, default False
    Count each edge by its weight over its size, as the score does. Otherwise each counts once.
x0 : mapping or array_like, optional
    Positive scores to start from. An array is in the order of ``to_incidence(H).nodes``. They
    change the number of passes, but not the result."""


def documented(function: _Function) -> _Function:
    """Complete a docstring, which need describe only the parameters that are its own.

    ``{paper}`` becomes the reference to the paper, and the examples begin with our import. The
    signature is shown without its annotations, because the docstring gives the types in words.
    """
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    function.__signature__ = inspect.Signature(bare)  # type: ignore[attr-defined]
    text = inspect.getdoc(function) or ""  # python -OO has none
    head, returns, tail = text.partition("Returns\n---")
    head, _, own = head.partition("Parameters\n----------\n")
    if bare and returns:
        entries = _entries(_PARAMETERS) | _entries(own)
        listed = "\n".join(entries[each.name] for each in bare if each.name in entries)
        head += f"Parameters\n----------\n{listed}\n\n"
    tail = tail.replace(">>> ", ">>> import hnx_coreperiphery as cp\n>>> ", 1)
    function.__doc__ = head + returns + tail.replace("{paper}", _PAPER)
    return function


def _entries(section: str) -> dict[str, str]:
    return {entry.partition(" :")[0]: entry for entry in re.split(r"\n(?=\S)", section.strip())}
