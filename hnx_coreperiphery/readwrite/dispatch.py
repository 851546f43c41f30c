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
from .._support.labels import label_at, label_order
from .._support.printing import keyword
from .._support.runtime import thread_count
from .._support.times import as_times
from ..errors import InputError, warn
from ..incidence import cell_weights, derive, stores_of, with_edge_attributes
from ..stores import TIME, attribute_of_index
from ..tables.reading import Reading, finished
from .cells import from_file_rows
from .formats import recognise
from .grid import without_comments
from .options import Options
from .parts import joined_rows, parts_of
from .source import Source
from .text import split

PathLike = str | os.PathLike[str]


def read(file: PathLike | Sequence[PathLike], options: Options) -> Reading:
    check_options(options)
    with naming(file) as paths:
        reading = _read_any(paths, options)
        if options.time_col is not None and not stores_of(reading.incidence).meant_as(TIME):
            reading = _with_times(reading, options)
        if options.cell_weight and cell_weights(reading.incidence) is None:
            raise InputError(
                f"{keyword('cell_weight')} is {options.cell_weight!r}, but {reading.title} has no "
                "such weights"
            )
        if options.transpose and not reading.is_transposed:
            reading = _transposed(reading)
        if len(reading.incidence.edges) == 0 and reading.title != "HIF":
            warn("the file holds no edges")
        return reading._replace(incidence=finished(reading))


def _read_any(paths: list[Path], options: Options) -> Reading:
    if parts := parts_of(paths):
        reading = from_file_rows(joined_rows(parts, options), options)
        return reading._replace(title=f"{reading.title} in {len(parts):,} part(s)")
    source = Source(paths[0], options)
    return recognise(source).read(source)


def read_labels(file: PathLike, options: Options) -> list[str]:
    """A list of nodes, one a line."""
    with naming(file) as (path,):
        grid = without_comments(split(Source(path, options), "\t"), options.comments)
        return list(map(str, grid.cells.values))


def _with_times(reading: Reading, options: Options) -> Reading:
    """Where edges have attributes and no columns, `time_col` names one of those."""
    edges = reading.incidence.edges
    of_edges = reading.of_edges or {}
    values = [of_edges.get(edge, {}).get(str(options.time_col)) for edge in edges]
    times = as_times(
        pd.Series(values, dtype=object),
        lambda e: f"{options.time_col!r} of edge {label_at(edges, e)}",
        options.dayfirst,
    )
    named = {str(options.time_col): attribute_of_index(times, TIME)}
    return reading._replace(incidence=with_edge_attributes(reading.incidence, named))


def _transposed(reading: Reading) -> Reading:
    # The edges are sorted first, since a reader gives its nodes in label order.
    in_order = derive(reading.incidence, edges=label_order(reading.incidence.edges))
    pairs: dict[Any, Any] = dict(reading.of_pairs or {})
    return Reading(
        in_order.dual(),
        reading.title,
        notes=reading.notes,
        nodes_are=reading.edges_are,
        edges_are=reading.nodes_are,
        name=reading.name,
        of_nodes=reading.of_edges,
        of_edges=reading.of_nodes,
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
