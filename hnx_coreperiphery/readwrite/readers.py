"""The two public readers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from .._support.choices import MAX_BYTES, MAX_DEPTH
from .._support.labels import as_labels
from ..adapters import hnx_out
from ..incidence import Incidence, stores_of, with_stores
from ..stores import Attribute, leaves, with_each_attribute
from ..tables.column_options import Name
from .dispatch import PathLike, read
from .options import Options

if TYPE_CHECKING:
    import hypernetx as hnx


def _options(arguments: dict[str, Any]) -> Options:
    """From a reader's ``locals()``. The readers spell out their options for editors and docs."""
    return Options(**{name: value for name, value in arguments.items() if name != "path"})


def read_incidence(
    path: PathLike | Sequence[PathLike],
    *,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    comments: bool | None = None,
    edge_col: Name | None = None,
    node_col: Name | Sequence[Name] | None = None,
    weight_col: Name | None = None,
    time_col: Name | None = None,
    node_sep: str | None = None,
    dayfirst: bool | None = None,
    two_mode: bool | None = None,
    transpose: bool = False,
    sheet: str | None = None,
    max_bytes: float | None = MAX_BYTES,
    max_depth: int | None = MAX_DEPTH,
    cell_weight: bool | str | None = None,
    role_col: Name | None = None,
    times_of: str | None = None,
    n_threads: int | None = None,
) -> Incidence:
    r"""Read a hypergraph file into the prepared form that every function takes.

    The form of the file, such as its delimiter or a title, needs no option. If the file does not
    say what it means, the error shows what is in it, and names the options that would say so.

    Parameters
    ----------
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
    dayfirst : bool, optional
        Whether the day comes first in a date, so that 01/02/2024 is in February. By default the
        other dates decide.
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
    role_col : str or int, optional
        The column that holds each member's role, for `core_by_role`.
    times_of : {"edges", "memberships"}, optional
        What it means when the rows of one edge have different times. With "edges", each time is an
        edge of its own, like each meeting of a committee. With "memberships", the edge stays whole,
        like a viewer who rates one film after another. By default the data decide.
    n_threads : int, optional
        The number of threads, by default one per usable CPU core. The result does not depend on it.

    Returns
    -------
    Incidence
        The hypergraph, ready for any function of this library.

    Raises
    ------
    InputError
        For a broken or ambiguous file, with the line. `LimitError` beyond a limit.

    See Also
    --------
    read_hypergraph : Gives an ``hnx.Hypergraph``, which is slower to build.
    to_incidence : Takes a table that is already in memory.

    Notes
    -----
    Labels stay as they were typed, and become integers only if all of them are plain integers. For
    the options that common files need, see docs/formats.md#what-to-type-for-your-file.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("meetings.txt").write_text("ann bob\nbob ann\nann cy dee\n")
    >>> incidence = cp.read_incidence("meetings.txt")
    >>> incidence.nodes.tolist(), incidence.weights.tolist()
    (['ann', 'bob', 'cy', 'dee'], [2.0, 1.0])
    """
    options = _options(locals())
    return read(path, options).incidence


def read_hypergraph(
    path: PathLike | Sequence[PathLike],
    *,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    comments: bool | None = None,
    edge_col: Name | None = None,
    node_col: Name | Sequence[Name] | None = None,
    weight_col: Name | None = None,
    time_col: Name | None = None,
    node_sep: str | None = None,
    dayfirst: bool | None = None,
    two_mode: bool | None = None,
    transpose: bool = False,
    sheet: str | None = None,
    max_bytes: float | None = MAX_BYTES,
    max_depth: int | None = MAX_DEPTH,
    cell_weight: bool | str | None = None,
    role_col: Name | None = None,
    times_of: str | None = None,
    n_threads: int | None = None,
) -> hnx.Hypergraph:
    r"""Read a hypergraph file into HyperNetX.

    The options are those of `read_incidence`, which describes them. The file's attributes, names
    and times become properties.

    Parameters
    ----------
    path : str, path or list
        The file, which may be compressed. For a table in Parquet or CSV parts, it is a folder, a
        pattern or a list of paths. The folder of a ``-nverts.txt`` and ``-simplices.txt`` pair also
        works.

    Returns
    -------
    hnx.Hypergraph
        A new hypergraph.

    See Also
    --------
    read_incidence : Is much quicker on large files.

    Notes
    -----
    HyperNetX holds neither isolated nodes nor empty edges, so a warning counts those that are left
    out. For the options that common files need, see docs/formats.md#what-to-type-for-your-file.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("papers.csv").write_text("Paper;Author;Weight\np1;ann;2,5\np1;bob;2,5\n")
    >>> H = cp.read_hypergraph("papers.csv", edge_col="paper", node_col="author")
    >>> H.incidence_dict, H.edges["p1"].weight
    ({'p1': ['ann', 'bob']}, 2.5)
    """
    options = _options(locals())
    contents = read(path, replace(options, with_properties=True))
    hnx_out.warn_of_losses(contents.incidence)
    stores = with_each_attribute(stores_of(contents.incidence), _fit_for_json)
    return hnx_out.build(
        with_stores(contents.incidence, **stores._asdict()),
        name=contents.name,
        of_nodes=contents.of_nodes,
        of_edges=contents.of_edges,
        of_pairs=contents.of_pairs,
        instead="call read_incidence",
    )


def _fit_for_json(attribute: Attribute) -> Attribute:
    """A column that nobody asked for must not stop ``hnx.to_hif``, as Parquet's dates would."""
    values = (leaf for value in attribute.values for leaf in leaves(value))
    if attribute.meaning or all(isinstance(value, str | int | float | None) for value in values):
        return attribute
    return attribute._replace(values=as_labels(map(_as_text, attribute.values)))


def _as_text(value: Any) -> Any:
    return tuple(map(_as_text, value)) if isinstance(value, tuple) else str(value)
