"""The two public readers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._support.choices import MAX_BYTES, MAX_DEPTH
from ..adapters import hnx_out
from ..incidence import Incidence
from .options import Column, Options
from .reading import PathLike, read

if TYPE_CHECKING:
    import hypernetx as hnx


def read_incidence(
    path: PathLike,
    *,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    comments: bool | None = None,
    edge_col: Column = None,
    node_col: Column = None,
    weight_col: Column = None,
    sheet: str | None = None,
    max_bytes: float | None = MAX_BYTES,
    max_depth: int | None = MAX_DEPTH,
) -> Incidence:
    r"""Read a hypergraph file into the prepared form. This is the way in for large data.

    Every option is found from the file unless it is given. Where a file could mean two things,
    the error names the option that settles it. Labels in text stay as typed, and become integers
    only if all are plain integers.

    Parameters
    ----------
    path : str or path
        A file, gzipped or not, or the folder of a ``-nverts.txt`` and ``-simplices.txt`` pair.
    format : {"edges", "table", "hif", "simplices"}, optional
        One edge a line; a row for each (edge, node) pair, as text, Excel or Parquet; HIF JSON; or
        the pair of files.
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
        A table's columns, by name or by position from 0. By default those named ``edge``,
        ``node`` and ``weight``, in any letter case.
    sheet : str, optional
        The sheet of a workbook.
    max_bytes : int or None
        The largest unpacked size, by default 4 GiB.
    max_depth : int or None
        The deepest nesting of JSON.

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
    options = Options(
        format, encoding, delimiter, decimal, header, comments,
        edge_col, node_col, weight_col, sheet, max_bytes, max_depth,
    )  # fmt: skip
    return read(path, options, with_properties=False).incidence


def read_hypergraph(
    path: PathLike,
    *,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    comments: bool | None = None,
    edge_col: Column = None,
    node_col: Column = None,
    weight_col: Column = None,
    sheet: str | None = None,
    max_bytes: float | None = MAX_BYTES,
    max_depth: int | None = MAX_DEPTH,
) -> hnx.Hypergraph:
    r"""Read a hypergraph file into HyperNetX.

    The attributes in a HIF file, and the names in a ``-node-labels.txt`` file, become
    properties. HyperNetX holds neither isolated nodes nor empty edges; a warning counts those
    left out.

    Parameters
    ----------
    path, format, encoding, delimiter, decimal, header, comments
        As for `read_incidence`.
    edge_col, node_col, weight_col, sheet, max_bytes, max_depth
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
    options = Options(
        format, encoding, delimiter, decimal, header, comments,
        edge_col, node_col, weight_col, sheet, max_bytes, max_depth,
    )  # fmt: skip
    contents = read(path, options, with_properties=True)
    hnx_out.warn_of_losses(contents.incidence)
    return hnx_out.build(**contents._asdict())
