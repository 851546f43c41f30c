"""Have Dask's workers read a table, so that the caller never holds its rows.

Each worker splits its piece and finds the members as any reader does. What depends on the whole
table is settled here: its columns, the numbers of its rows, and whether labels are integers.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._support.printing import keyword
from ..adapters.convert import incidence_of
from ..adapters.partitioned import Partitioned, from_pieces
from ..errors import InputError, held_warnings, import_extra, warn
from ..incidence import Incidence
from ..tables.columns import Columns
from ..tables.meaning import columns_of, has_two_sides
from ..tables.memberships import in_words, members_of
from ..tables.reading import example
from ..tables.rows import Rows, sampled_texts
from .cells import table_header
from .dispatch import PathLike, check_options, naming
from .formats import CELLS, recognise
from .options import Options
from .parts import aligned, all_names, parts_of, rows_in, with_keys
from .sheets import Header, Sheet, without_repeated_header
from .source import HEAD, PACKINGS, Source

_PIECE_BYTES = 1 << 26  # of text for one task: long enough to repay Dask's cost for a task


class OnWorkers(NamedTuple):
    hypergraph: Partitioned
    n_edges: int
    reading: str


class _Piece(NamedTuple):
    """A whole file, or some lines of a large text."""

    path: Path
    header: Header | None = None
    span: range = range(0)  # of bytes
    first_line: int = 1


class _Plan(NamedTuple):
    pieces: list[_Piece]
    names: list[str]
    some_lists: list[str]


class _Found(NamedTuple):
    columns: Columns
    types: dict[str, str]  # of the labels
    n_rows: int  # that are edges, which are numbered through the pieces


def read_on_workers(
    file: PathLike | Sequence[PathLike],
    options: Options,
    min_size: int | None,
    max_size: int | None,
) -> OnWorkers:
    """The workers must see the files under the same paths."""
    check_options(options)
    if options.two_mode or options.cell_weight or options.time_col is not None:
        raise InputError(
            f"none of {keyword('two_mode')}, {keyword('cell_weight')} and {keyword('time_col')} "
            "can be used on Dask"
        )
    dask = import_extra("dask", "dask")
    with naming(file) as given:
        paths = [path.absolute() for path in parts_of(given) or given]
        _, plans = _run([partial(_pieces_of, path, options) for path in paths])
        pieces = [piece for plan in plans for piece in plan.pieces]
        names = all_names([plan.names for plan in plans])
        lists = sampled_texts(pd.Index([cell for plan in plans for cell in plan.some_lists]))
        options = replace(options, some_lists=tuple(lists))
        frames, found = _run(
            [partial(_frame, own, own is pieces[0], names, options) for own in pieces]
        )
        types, columns = _common_types([own.types for own in found]), found[0].columns
        starts = accumulate((own.n_rows for own in found), initial=0)
        frames = [
            dask.delayed(_finished)(frame, types, start, options.transpose)
            for frame, start in zip(frames, starts, strict=False)
        ]
        whole = from_pieces(frames, partial(_convert, min_size=min_size, max_size=max_size))
    counts, examples = dask.compute(
        [dask.delayed(len)(part.edges) for part in whole.parts],
        [dask.delayed(example)(part, "One") for part in whole.parts],
    )
    nodes_are, edges_are = in_words(names, columns, options)[:: -1 if options.transpose else 1]
    reading = (
        f"Read as a table, in {len(pieces):,} piece(s) on Dask. Nodes: {nodes_are}. "
        f"Edges: {edges_are}. {next(filter(None, examples), '')}"
    )
    return OnWorkers(whole, sum(counts), reading.rstrip())


def _run(jobs: Sequence[Callable[[], tuple[Any, Any]]]) -> tuple[list[Any], list[Any]]:
    """Each job gives a large result, which stays on its worker, and a small one to fetch."""
    dask = import_extra("dask", "dask")
    done = dask.persist(*(dask.delayed(partial(_holding_warnings, job))() for job in jobs))
    fetched = dask.compute(*(result[1] for result in done))
    for message in dict.fromkeys(message for _, warnings in fetched for message in warnings):
        warn(message)
    return [result[0] for result in done], [small for small, _ in fetched]


def _holding_warnings(job: Callable[[], tuple[Any, Any]]) -> tuple[Any, Any]:
    with held_warnings() as warnings:
        large, small = job()
    return large, (small, warnings)


def _pieces_of(path: Path, options: Options) -> tuple[None, _Plan]:
    """Cut a large plain text at line ends that are outside quotes."""
    if not path.is_file() or path.stat().st_size <= _PIECE_BYTES:
        return None, _plan([_Piece(path)], rows_in(path, options), options)
    with open(path, "rb") as file:
        start = file.read(HEAD) + file.readline()
        source = Source(path, options, start)
        is_plain = not any(re.match(magic, start) for magic in (*PACKINGS, b"PAR1", b"PK"))
        is_text = is_plain and source.encoding.startswith("utf-8") and recognise(source) is CELLS
        header = table_header(Sheet(source)) if is_text else None
        if header is None:
            return None, _plan([_Piece(path)], rows_in(path, options), options)
        file.seek(0)
        ends, lines, n_lines, n_quotes = [0], [1], 1, 0
        while block := file.read(_PIECE_BYTES) + file.readline():
            n_lines, n_quotes = n_lines + block.count(b"\n"), n_quotes + block.count(b'"')
            if n_quotes % 2 == 0 or not file.peek(1):
                ends.append(file.tell())
                lines.append(n_lines)
    headers = [header, *[header._replace(n_skipped=0)] * (len(ends) - 2)]
    spans = map(range, ends, ends[1:])
    pieces = list(map(partial(_Piece, path), headers, spans, lines))
    return None, _plan(pieces, with_keys(Sheet(source).rows(header), path), options)


def _plan(pieces: list[_Piece], rows: Rows, options: Options) -> _Plan:
    listed = columns_of(rows, options).nodes if options.node_sep else []
    lists = [cell for at in listed for cell in sampled_texts(rows.column(at).values)]
    return _Plan(pieces, rows.names, lists)


def _rows_of(piece: _Piece, options: Options) -> Rows:
    if piece.header is None:
        return rows_in(piece.path, options)
    with open(piece.path, "rb") as file:
        file.seek(piece.span.start)
        source = Source(piece.path, options, file.read(len(piece.span)))
    return with_keys(Sheet(source).rows(piece.header, piece.first_line), piece.path)


def _frame(
    piece: _Piece, is_first: bool, names: list[str], options: Options
) -> tuple[pd.DataFrame, _Found]:
    """A row for each membership of a piece."""
    own = aligned(_rows_of(piece, options), names)
    rows = own._replace(
        numbers=pd.RangeIndex(1, len(own.numbers) + 1),
        place=lambda row: f"{own.place(row)} of {piece.path.name}",
    )
    columns = columns_of(rows, options)
    rows = without_repeated_header(rows, columns.nodes[0])
    rows = rows.with_nodes(columns.nodes, 2 if columns.are_links else 1)
    if is_first and columns.are_links and options.two_mode is None and options.format != "graph":
        has_two_sides(rows, columns, replace(options, transpose=False))  # which refuses those
    members = members_of(rows, columns, options)
    edge_of, edges = np.arange(len(rows.numbers)), rows.numbers
    if columns.edge is not None:
        edge_of, edges = rows.filled(columns.edge, "edge")
    labels = {"edge": rows.labels(edges), "node": rows.labels(members.nodes)}
    frame = pd.DataFrame(
        {
            "edge": labels["edge"].to_numpy()[edge_of[members.row_of]],
            "node": labels["node"].to_numpy()[members.node_of],
        }
    )
    if columns.weight is not None:
        frame["weight"] = rows.weights(columns.weight, options)[members.row_of]
    is_text = {name: rows.text and own.inferred_type == "string" for name, own in labels.items()}
    types = {name: "text" if is_text[name] else str(own.dtype) for name, own in labels.items()}
    n_rows = len(own.numbers) if columns.edge is None else 0
    return frame, _Found(columns, types if len(frame) else {}, n_rows)


def _common_types(kinds: list[dict[str, str]]) -> dict[str, type]:
    """For columns whose type differs by piece. In text, labels are integers only if all are."""
    seen = {name: {own[name] for own in kinds if own} for name in ("edge", "node")}
    return {name: str if "text" in own else object for name, own in seen.items() if len(own) > 1}


def _finished(
    frame: pd.DataFrame, types: dict[str, type], start: int, transpose: bool
) -> pd.DataFrame:
    frame = (frame.assign(edge=frame["edge"] + start) if start else frame).astype(types)
    return pd.DataFrame({"edge": frame["node"], "node": frame["edge"]}) if transpose else frame


def _convert(rows: pd.DataFrame, min_size: int | None, max_size: int | None) -> Incidence:
    with held_warnings():  # one part may well be left with no edges
        return incidence_of(rows, "weight", min_size, max_size)
