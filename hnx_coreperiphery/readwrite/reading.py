"""Read a file: check the options, recognise it, and finish what its format's reader gives."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from .._support.checks import check_choice, check_limit
from .._support.choices import FORMATS
from .._support.keywords import keyword
from .._support.labels import label_at, label_order
from .._support.runtime import thread_count
from .._support.times import as_times
from ..edgesets import merge_repeats
from ..errors import InputError, warn
from ..incidence import (
    cell_weights,
    derive,
    stores_of,
    with_edge_attributes,
)
from ..stores import TIME, attribute_of_index
from ..tables.outcome import finished
from .bulk.large import large_rows
from .bulk.parts import joined_rows, parts_of
from .formats.registry import Format
from .options import Contents, Options
from .recognition import recognise
from .source import Source, read_text
from .text import delimited

PathLike = str | os.PathLike[str]


def read(
    file: PathLike | Sequence[PathLike],
    options: Options,
    *,
    with_properties: bool = False,
) -> Contents:
    check_options(options)
    with naming(file) as paths:
        found, contents = _read_any(paths, options, with_properties)
        if options.time_col is not None and not stores_of(contents.incidence).meant_as(TIME):
            contents = _with_times(contents, options)
        if options.cell_weight and cell_weights(contents.incidence) is None:
            raise InputError(
                f"{keyword('cell_weight')} is {options.cell_weight!r}, but {found.title} has no "
                "such weights"
            )
        if options.transpose:
            contents = _transposed(contents)
        incidence = merge_repeats(contents.incidence) if contents.merge else contents.incidence
    if len(incidence.edges) == 0 and found.name != "hif":
        warn("the file holds no edges")
    incidence = finished(incidence, found.title, contents.nodes_are, contents.edges_are)
    return contents._replace(incidence=incidence)


def _read_any(
    paths: list[Path], options: Options, with_properties: bool
) -> tuple[Format, Contents]:
    parts = parts_of(paths) if options.format != "simplices" or len(paths) > 1 else []
    in_rows = joined_rows(parts, options) if parts else large_rows(paths[0], options)
    if in_rows:
        found, rows, options = in_rows
        assert found.rows is not None
        return found, found.rows.build(rows, options)
    found = recognise(source := Source(paths[0], options, with_properties))
    return found, found.contents(source)


def read_labels(file: PathLike, options: Options) -> list[str]:
    """A list of nodes, one a line."""
    with naming(file) as (path,):
        grid = delimited.to_sheet(read_text(path, options), Options(delimiter="\t")).grid
        return grid.distinct(grid.codes[grid.codes > 0])[1]


def _with_times(contents: Contents, options: Options) -> Contents:
    """Where edges have attributes and no columns, `time_col` names one of those."""
    edges = contents.incidence.edges
    of_edges = contents.of_edges or {}
    values = [of_edges.get(edge, {}).get(str(options.time_col)) for edge in edges]
    times = as_times(
        pd.Series(values, dtype=object),
        lambda e: f"{options.time_col!r} of edge {label_at(edges, e)}",
        options.dayfirst,
    )
    named = {str(options.time_col): attribute_of_index(times, TIME)}
    return contents._replace(incidence=with_edge_attributes(contents.incidence, named))


def _transposed(contents: Contents) -> Contents:
    # The edges are sorted first, since a reader gives its nodes in label order.
    in_order = derive(contents.incidence, edges=label_order(contents.incidence.edges))
    pairs: dict[Any, Any] = dict(contents.of_pairs or {})
    return Contents(
        in_order.dual(),
        nodes_are=contents.edges_are,
        edges_are=contents.nodes_are,
        name=contents.name,
        of_nodes=contents.of_edges,
        of_edges=contents.of_nodes,
        of_pairs={(node, edge): attributes for (edge, node), attributes in pairs.items()},
    )


@contextmanager
def naming(file: PathLike | Sequence[PathLike]) -> Iterator[list[Path]]:
    """Put the file's name before every error."""
    files: list[Any] = list(file) if isinstance(file, list | tuple) and file else [file]
    if not all(isinstance(path, str | os.PathLike) and "\0" not in str(path) for path in files):
        raise InputError(f"path must be a string or a path, not {file!r}")
    try:
        yield [Path(path).expanduser() for path in files]
    except InputError as error:
        if len(files) > 1:
            raise  # it names the part
        raise type(error)(f"{files[0]}: {error}") from error.__cause__


def check_options(options: Options) -> None:
    if options.format is not None:
        check_choice("format", options.format, FORMATS)
    if options.decimal is not None:
        check_choice("decimal", options.decimal, (".", ","))
    delimiter = options.delimiter
    if delimiter is not None and not re.fullmatch('[^"\r\n]', str(delimiter)):
        raise InputError(f"delimiter must be one character, and no quote, not {delimiter!r}")
    if options.transpose and options.time_col is not None:
        raise InputError(
            f"times belong to edges, so pass only one of transpose and {keyword('time_col')}"
        )
    check_limit("max_bytes", options.max_bytes)
    check_limit("max_depth", options.max_depth)
    thread_count(options.n_threads)
