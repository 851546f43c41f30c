"""The two public readers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from .._support.choices import MAX_BYTES, MAX_DEPTH
from .._support.docstrings import documented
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


@documented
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


@documented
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

    The file's attributes, names and times become properties.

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
