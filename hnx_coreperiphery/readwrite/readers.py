"""The two public readers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from .._support.choices import MAX_BYTES, MAX_DEPTH
from .._support.labels import as_labels
from ..adapters import hnx_out
from ..incidence import Incidence, stores_of, with_stores
from ..stores import Attribute, leaves, with_each_attribute
from ..tables.column_options import Name
from .options import Options
from .reading import PathLike, read

if TYPE_CHECKING:
    import hypernetx as hnx


def _options(arguments: dict[str, Any]) -> Options:
    """From a reader's ``locals()``. The readers spell out their options for editors and docs."""
    return Options(**{field.name: arguments[field.name] for field in fields(Options)})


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
) -> Incidence:
    r"""Read a hypergraph file into the prepared form. This is the way in for large data.

    Every option is found from the file unless it is given. Where a file could mean two things,
    the error names the option that settles it. Labels in text stay as typed, and become integers
    only if all are plain integers.

    Parameters
    ----------
    path : str or path
        A file, compressed or not, or the folder of a ``-nverts.txt`` and ``-simplices.txt`` pair.
        A table in Parquet or CSV parts can be a folder, a pattern or a list of paths.
    format : str, optional
        ``"edges"`` (one edge a line), ``"table"``, ``"graph"``, ``"matrix"``, ``"hif"``, or another
        of the names in docs/formats.md.
    encoding : str, optional
        By default UTF-8, UTF-16 or UTF-32, or else Windows-1252 with a warning.
    delimiter : str, optional
        One character. " " stands for any run of spaces and tabs.
    decimal : {".", ","}, optional
        The decimal mark in weights.
    header : bool, optional
        Whether the data have a header line.
    comments : bool, optional
        Whether lines that start with "#" are comments.
    edge_col, node_col, weight_col : str or int, optional
        A table's columns, by name or by position from 0. By default those named ``edge`` or
        ``edges``, ``node`` or ``nodes``, and ``weight``, in any letter case. `node_col` may list
        several columns.
    time_col : str or int, optional
        The column of times, for `track_core`. Repeats at different times then stay apart.
    node_sep : str, optional
        What separates several nodes in one cell. With this or with several node columns, and no
        edge column, each row is an edge.
    dayfirst : bool, optional
        Whether 01/02/2024 is in February.
    two_mode : bool, optional
        For a graph or a square matrix: whether one side holds the nodes and the other the edges.
    transpose : bool
        Swap nodes and edges.
    sheet : str, optional
        The sheet of a workbook.
    max_bytes : int or None
        The largest unpacked size, by default 4 GiB.
    max_depth : int or None
        The deepest nesting of JSON, XML and GML.
    cell_weight : True or str, optional
        Give each membership a weight: the file's own (HIF's, a matrix's values, a two-mode
        graph's, a column ``weight``), or those of this column or HIF attribute.
    role_col : str or int, optional
        A table's column of roles, for `core_by_role`.
    times_of : {"edges", "memberships"}, optional
        What it means that the rows of one edge have different times. With ``"edges"``, each time
        is an edge of its own, as each meeting of a committee is. With ``"memberships"`` the edge
        stays whole, as a viewer does who rates one film after another. By default the data decide.

    Returns
    -------
    Incidence

    Raises
    ------
    InputError
        For a broken or ambiguous file, with the line. `LimitError` beyond a limit.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("meetings.txt").write_text("ann bob\nbob ann\nann cy dee\n")
    >>> incidence = cp.read_incidence("meetings.txt")
    >>> incidence.nodes.tolist(), incidence.weights.tolist()
    (['ann', 'bob', 'cy', 'dee'], [2.0, 1.0])
    """
    options = _options(locals())
    return read(path, options, with_properties=False).incidence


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
) -> hnx.Hypergraph:
    r"""Read a hypergraph file into HyperNetX.

    The file's attributes, names and times become properties. HyperNetX holds neither isolated
    nodes nor empty edges; a warning counts those left out.

    Parameters
    ----------
    path, format, encoding, delimiter, decimal, header, comments
        As for `read_incidence`.
    edge_col, node_col, weight_col, time_col, node_sep, dayfirst, two_mode, transpose
        As for `read_incidence`.
    sheet, max_bytes, max_depth, cell_weight, role_col, times_of
        As for `read_incidence`.

    Returns
    -------
    hnx.Hypergraph

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("papers.csv").write_text("Paper;Author;Weight\np1;ann;2,5\np1;bob;2,5\n")
    >>> H = cp.read_hypergraph("papers.csv", edge_col="paper", node_col="author")
    >>> H.incidence_dict, H.edges["p1"].weight
    ({'p1': ['ann', 'bob']}, 2.5)
    """
    options = _options(locals())
    contents = read(path, options, with_properties=True)
    hnx_out.warn_of_losses(contents.incidence)
    stores = with_each_attribute(stores_of(contents.incidence), _fit_for_json)
    return hnx_out.build(
        with_stores(contents.incidence, **stores._asdict()),
        name=contents.name,
        of_nodes=contents.of_nodes,
        of_edges=contents.of_edges,
        of_pairs=contents.of_pairs,
    )


def _fit_for_json(attribute: Attribute) -> Attribute:
    """A column that nobody asked for must not stop ``hnx.to_hif``, as Parquet's dates would."""
    values = (leaf for value in attribute.values for leaf in leaves(value))
    if attribute.meaning or all(isinstance(value, str | int | float | None) for value in values):
        return attribute
    return attribute._replace(values=as_labels(map(_as_text, attribute.values)))


def _as_text(value: Any) -> Any:
    return tuple(map(_as_text, value)) if isinstance(value, tuple) else str(value)
