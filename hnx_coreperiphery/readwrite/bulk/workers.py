"""Have Dask's workers read a table, so that the caller never holds its rows.

What depends on the whole table is settled here, between the workers' steps: the columns, the
numbers of the rows, how numbers and lists are spelled, and whether labels are integers.
"""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ..._support.keywords import keyword
from ..._support.labels import as_labels
from ...adapters.convert import incidence_of
from ...adapters.partitioned import Partitioned, from_pieces
from ...errors import InputError, held_warnings, import_extra, warn
from ...incidence import Incidence
from ...tables.columns import Columns
from ...tables.conversion import columns_of, link_columns
from ...tables.memberships import in_words, members_of
from ...tables.numbers import Text, spellings
from ...tables.outcome import example
from ...tables.rows import Column, Rows, numbered
from ...tables.samples import sampled_texts
from ..formats import graph
from ..options import Options
from ..reading import PathLike, check_options, naming
from .blocks import Irregular
from .large import Plan, plan_of, read_rows, spans_of
from .parts import Whole, parts_of, rows_in, whole_of

_PIECE_BYTES = 1 << 26  # of text for one task: long enough to repay Dask's cost for a task


class _Head(NamedTuple):
    """What the start of a file says."""

    title: str
    names: list[str]
    spans: tuple[Plan, list[range]] | None


class _PieceInfo(NamedTuple):
    """What the caller needs to know of a piece."""

    options: Options
    columns: Columns
    text: Text | None
    n_rows: int
    witnesses: dict[int, list[Any]]


class _Piece(NamedTuple):
    """What stays on a worker between reading a piece and making a frame of it."""

    columns: dict[int, Column]
    numbers: pd.Index
    is_span: bool  # its lines are numbered as if it were the start of its file


class OnWorkers(NamedTuple):
    hypergraph: Partitioned
    n_edges: int
    reading: str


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
        if missing := [path for path in paths if not path.is_file()]:
            raise InputError(f"cannot read {missing[0].name}: there is no such file")
        _, first_lines = _run([partial(_head, path, options) for path in paths])
        heads = dict(zip(paths, first_lines, strict=True))
        whole = whole_of([(path, head.title, head.names) for path, head in heads.items()])
        piece_paths, pieces, infos = _read_pieces(paths, heads, whole, options)
        is_one_file = paths == [given[0].absolute()]
        frames, kinds = _run(_frame_jobs(whole.names, piece_paths, infos, is_one_file), pieces)
        types = _common_types(kinds, is_text=infos[0].text is not None)
        frames = [dask.delayed(_finished)(frame, types, options.transpose) for frame in frames]
        found = from_pieces(frames, partial(_convert, min_size=min_size, max_size=max_size))
    counts, examples = dask.compute(
        [dask.delayed(len)(part.edges) for part in found.parts],
        [dask.delayed(example)(part) for part in found.parts],
    )
    nodes_are, edges_are = in_words(whole.names, infos[0].columns, infos[0].options)
    if options.transpose:
        nodes_are, edges_are = edges_are, nodes_are
    reading = (
        f"Read as {heads[paths[0]].title}, in {len(pieces):,} piece(s) on Dask. "
        f"Nodes: {nodes_are}. Edges: {edges_are}."
    )
    one_edge = next(filter(None, examples), "").replace("The first edge", "One edge")
    return OnWorkers(found, sum(counts), reading + one_edge)


def _frame_jobs(
    names: list[str], paths: list[Path], infos: list[_PieceInfo], is_one_file: bool
) -> list[Callable[..., Any]]:
    """A call of `_frame` for each piece, with what it must know of the other pieces."""
    witnesses = {
        at: sampled_texts(as_labels({cell for info in infos for cell in info.witnesses[at]}))
        for at in infos[0].witnesses
    }
    jobs: list[Callable[..., Any]] = []
    n_before, n_before_in_file = 0, dict.fromkeys(paths, 0)
    for path, info in zip(paths, infos, strict=True):
        start = None if is_one_file else n_before + 1
        jobs.append(
            partial(_frame, names, info, witnesses, path.name, n_before_in_file[path], start)
        )
        n_before += info.n_rows
        n_before_in_file[path] += info.n_rows
    return jobs


def _common_types(kinds: list[dict[str, str]], is_text: bool) -> dict[str, type]:
    """For columns whose type differs by piece. In text, labels are integers only if all are."""
    types: dict[str, type] = {}
    for name in ("edge", "node"):
        seen = {of_piece[name] for of_piece in kinds if of_piece}
        if len(seen) > 1:
            types[name] = str if is_text and "string" in seen else object
    return types


def _run(jobs: list[Any], *inputs: list[Any]) -> tuple[list[Any], list[Any]]:
    """Run jobs on the workers, each with its entry of each of `inputs`, and repeat their warnings.

    A job gives a large result, which stays on its worker, and a small one, which is fetched.
    """
    dask = import_extra("dask", "dask")
    tasks = (
        dask.delayed(partial(_holding_warnings, job))(*arguments)
        for job, *arguments in zip(jobs, *inputs, strict=True)
    )
    done = dask.persist(*tasks)
    fetched = dask.compute(*(result[1] for result in done))
    for message in dict.fromkeys(message for _, warnings in fetched for message in warnings):
        warn(message)
    return [result[0] for result in done], [small for small, _ in fetched]


def _holding_warnings(job: Callable[..., tuple[Any, Any]], *inputs: Any) -> tuple[Any, Any]:
    with held_warnings() as warnings:
        large, small = job(*inputs)
    return large, (small, warnings)


def _head(path: Path, options: Options) -> tuple[None, _Head]:
    if plan := plan_of(path, options):
        return None, _Head(plan.format.title, plan.names, spans_of(path, plan, _PIECE_BYTES))
    found, rows, _ = rows_in(path, options)
    return None, _Head(found.title, rows.names, None)


def _read_pieces(
    paths: list[Path], heads: dict[Path, _Head], whole: Whole, options: Options
) -> tuple[list[Path], list[Any], list[_PieceInfo]]:
    """Large text is read in spans. Where one is irregular, its file is read whole."""
    spans = {path: head.spans for path, head in heads.items() if head.spans}
    while True:
        places: list[tuple[Path, Any]] = []
        for path in paths:
            if path in spans:
                plan, ranges = spans[path]
                places += [(path, (plan, span)) for span in ranges]
            else:
                places.append((path, None))
        pieces, infos = _run([partial(_piece, *place, whole, options) for place in places])
        if all(infos):
            return [path for path, _ in places], pieces, infos
        failed = {path for (path, _), info in zip(places, infos, strict=True) if not info}
        spans = {path: file_spans for path, file_spans in spans.items() if path not in failed}


def _piece(
    path: Path, span: tuple[Plan, range] | None, whole: Whole, options: Options
) -> tuple[Any, _PieceInfo | None]:
    try:
        if span is None:
            found, rows, options = rows_in(path, options)
        else:
            plan, byte_range = span
            found = plan.format
            rows = read_rows(path, plan, byte_range)
            options = plan.options
    except Irregular:
        return None, None
    rows = whole.align(rows, path)
    is_graph = found.name == "graph" or (found.name != "table" and graph.is_wanted(rows, options))
    columns = (link_columns if is_graph else columns_of)(rows, options)
    cells = {at: rows.column(at) for at in columns.used}
    witnesses = {at: sampled_texts(cells[at].values) for at in columns.nodes if options.node_sep}
    if columns.weight is not None:
        witnesses[columns.weight] = spellings(cells[columns.weight].values) if rows.text else []
    info = _PieceInfo(options, columns, rows.text, len(rows.numbers), witnesses)
    return _Piece(cells, rows.numbers, span is not None), info


def _frame(
    names: list[str],
    info: _PieceInfo,
    witnesses: dict[int, list[Any]],
    file: str,
    offset: int,
    start: int | None,
    piece: _Piece,
) -> tuple[pd.DataFrame, dict[str, str]]:
    """A row for each membership of a piece, and the types of its labels.

    `offset` rows of its file come before it. Parts number their rows through, from `start`.
    """
    options, columns = info.options, info.columns
    numbers = piece.numbers + offset if piece.is_span else piece.numbers
    lines = numbered(names, piece.columns.__getitem__, numbers, info.text)
    numbers = lines.numbers if start is None else pd.RangeIndex(start, start + info.n_rows)
    rows = Rows(
        names,
        lines.column,
        numbers,
        lambda row: f"{lines.place(row)} of {file}",
        info.text,
        witnesses,
    )
    rows = rows.with_nodes(columns.nodes, 2 if columns.are_links else 1)
    members = members_of(rows, columns, options)
    row_of, node_of, nodes = members.row_of, members.node_of, members.nodes
    edge_of, edges = (
        (slice(None), rows.numbers) if columns.edge is None else rows.filled(columns.edge, "edge")
    )
    labels = {"edge": rows.labels(edges), "node": rows.labels(nodes)}
    frame = pd.DataFrame(
        {
            "edge": labels["edge"].to_numpy()[edge_of][row_of],
            "node": labels["node"].to_numpy()[node_of],
        }
    )
    if columns.weight is not None:
        frame["weight"] = rows.weights(columns.weight, options)[row_of]
    return frame, {
        name: "string" if index.inferred_type == "string" else str(index.dtype)
        for name, index in labels.items()
        if len(frame)
    }


def _finished(frame: pd.DataFrame, types: dict[str, type], transpose: bool) -> pd.DataFrame:
    frame = frame.astype(types)
    return pd.DataFrame({"edge": frame["node"], "node": frame["edge"]}) if transpose else frame


def _convert(rows: pd.DataFrame, min_size: int | None, max_size: int | None) -> Incidence:
    with held_warnings():  # one part may well be left with no edges
        return incidence_of(rows, "weight", min_size, max_size)
