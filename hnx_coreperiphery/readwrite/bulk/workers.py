"""Have Dask's workers read a table, so that the caller never holds its rows."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...adapters.convert import to_incidence
from ...adapters.partitioned import Partitioned, from_pieces
from ...errors import InputError, held_warnings, import_extra, warn
from ...incidence import Incidence
from ...tables.memberships import in_words, members_of
from ...tables.reading import columns_of, link_columns
from ...tables.rows import Rows
from ..formats import graph
from ..formats.registry import Format
from ..options import Options
from ..reading import PathLike, check_options, example, naming
from .blocks import Irregular
from .large import Plan, read_rows, spans_of
from .parts import parts_of, refuse_unlike, rows_in

_PIECE_BYTES = 1 << 26


class _About(NamedTuple):
    """What the caller needs to know of a piece."""

    kind: tuple[str, list[str]]  # the format, and the columns
    roles: tuple[str, str]
    is_text: bool
    worded: set[str]  # which of "edge" and "node" are not all integers
    warnings: list[str]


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
    if options.two_mode or options.time_col is not None:
        raise InputError("neither two_mode nor time_col can be used on Dask")
    dask = import_extra("dask", "dask")
    with naming(file) as given:
        paths = [
            path.absolute() for path in (given if len(given) > 1 else parts_of(given[0]) or given)
        ]
        if missing := [path for path in paths if not path.is_file()]:
            raise InputError(f"cannot read {missing[0].name}: there is no such file")
        paths = [path for path in paths if path.stat().st_size] or paths
        pieces, abouts = _read_pieces(paths, options)
        refuse_unlike([(path, *about.kind) for path, about in abouts])
        for message in dict.fromkeys(message for _, about in abouts for message in about.warnings):
            warn(message)
        first = abouts[0][1]
        # In text, labels are integers only if those of every piece are.
        as_text = {name for _, about in abouts for name in about.worded if first.is_text}
        frames = [dask.delayed(_finished)(piece, as_text, options.transpose) for piece in pieces]
        whole = from_pieces(frames, partial(_convert, min_size=min_size, max_size=max_size))
    counts, examples = dask.compute(
        [dask.delayed(len)(part.edges) for part in whole.parts],
        [dask.delayed(example)(part) for part in whole.parts],
    )
    nodes_are, edges_are = first.roles[:: -1 if options.transpose else 1]
    reading = (
        f"Read as {first.kind[0]}, in {len(pieces):,} piece(s) on Dask. Nodes: {nodes_are}. "
        f"Edges: {edges_are}."
    )
    return OnWorkers(
        whole,
        sum(counts),
        reading + next(filter(None, examples), "").replace("The first edge", "One edge"),
    )


def _read_pieces(
    paths: list[Path], options: Options
) -> tuple[list[Any], list[tuple[Path, _About]]]:
    """Large text is read in spans. Where one is irregular or broken, its file is read whole."""
    dask, whole = import_extra("dask", "dask"), set[Path]()
    while True:
        jobs: list[tuple[Path, Any]] = []
        for path in paths:
            split = None if path in whole else spans_of(path, options, _PIECE_BYTES)
            jobs += (
                [(path, partial(_in_span, path, split[0], span)) for span in split[1]]
                if split
                else [(path, partial(rows_in, path, options))]
            )
        pieces = dask.persist(
            *(dask.delayed(partial(_piece, job, number))() for number, (_, job) in enumerate(jobs))
        )
        abouts = list(
            zip(
                (path for path, _ in jobs),
                dask.compute(*(piece[1] for piece in pieces)),
                strict=True,
            )
        )
        if not (failed := {path for path, about in abouts if about is None}):
            return list(pieces), abouts
        whole |= failed


def _in_span(path: Path, plan: Plan, span: range) -> tuple[Format, Rows, Options]:
    return plan.format, read_rows(path, plan, span), plan.options


def _piece(job: partial[Any], number: int) -> tuple[pd.DataFrame | None, _About | None]:
    try:
        with held_warnings() as warnings:
            found, rows, options = job()
            is_graph = found.name == "graph" or (
                found.name != "table" and graph.is_wanted(rows, options)
            )
            columns = (link_columns if is_graph else columns_of)(rows, options)
            rows = rows.with_nodes(columns.nodes, 1 + is_graph)
            row_of, node_of, nodes = members_of(rows, columns, options)
            nodes = rows.labels(nodes)
            if columns.edge is None:  # rows are edges, and get labels that no other piece has
                edges = (number << 40) + np.arange(1, len(rows.numbers) + 1)
            else:
                codes, labels = rows.filled(columns.edge, "edge")
                edges = rows.labels(labels).to_numpy()[codes]
            frame = pd.DataFrame({"edge": edges[row_of], "node": nodes.to_numpy()[node_of]})
            if columns.weight is not None:
                frame["weight"] = rows.weights(columns.weight, options)[row_of]
    except (Irregular, InputError):
        if job.func is not _in_span:
            raise
        return None, None  # a span does not know its line numbers
    worded = {name for name in ("edge", "node") if len(frame) and frame[name].dtype == object}
    return frame, _About(
        (found.title, rows.names),
        in_words(rows.names, columns, options),
        rows.text is not None,
        worded,
        warnings,
    )


def _finished(
    piece: tuple[pd.DataFrame, _About], as_text: set[str], transpose: bool
) -> pd.DataFrame:
    frame = piece[0].astype(dict.fromkeys(as_text - piece[1].worded, str))
    return pd.DataFrame({"edge": frame["node"], "node": frame["edge"]}) if transpose else frame


def _convert(rows: pd.DataFrame, min_size: int | None, max_size: int | None) -> Incidence:
    if "weight" in rows and rows["weight"].isna().any():  # it may stand in any row of its edge
        stated = rows.groupby("edge", sort=False)["weight"].transform("first")
        rows = rows.assign(weight=rows["weight"].fillna(stated).fillna(1))
    with held_warnings():  # one part may well be left with no edges
        return to_incidence(rows, min_size=min_size, max_size=max_size)
